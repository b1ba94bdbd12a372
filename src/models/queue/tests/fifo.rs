use crate::models::queue::events::Pending;
use crate::models::queue::machine::Queue;
use crate::sim::Run;
use crate::testing::*;

const MEANS: [&str; 7] = ["utilization", "throughput", "delay", "wait", "in_system", "in_queue", "idle"];

#[test]
fn two_arrivals_worked_by_hand() {
    let report = Run::new(with_trace("model=queue duration=4", "time,service\n1,2\n1,2")).finish();
    assert_eq!((value(&report, "utilization"), value(&report, "in_system")), (0.75, 1.25));
    assert_eq!((report.count("delivered"), report.count("present")), (Some(1), Some(1)));
}

#[test]
fn a_departure_frees_its_place_for_an_arrival_at_the_same_instant() {
    let report = Run::new(with_trace("model=queue capacity=1", "time,service\n1,2\n2,2\n3,2")).finish();
    assert_eq!((report.count("delivered"), report.count("overflowed")), (Some(2), Some(1)));
    assert_eq!(value(&report, "in_system"), 0.8, "the dropped packet never enters the length");
}

#[test]
fn every_formula_is_met() {
    for scenario in [
        "lambda=0.5 mu=1",
        "lambda=1.8 mu=2",
        "load=0.7 size=12000bit rate=1Mb/s",
        "load=0.8 capacity=5",
        "load=1 capacity=10",
        "load=1.5 capacity=6",
        "load=0.8 servers=3",
        "load=1.2 servers=3 buffer=4",
        "load=0.7 sizes=fixed",
        "load=0.7 sizes=uniform",
        "load=0.7 sizes=pareto shape=5",
        "load=0.9 servers=4 buffer=0 sizes=fixed",
        "load=1.1 stations=6 servers=2 loop=closed",
    ] {
        let report = report(&format!("model=queue {scenario} packets=1e6"));
        assert_meets_theory(&report, &MEANS);
        assert_meets_theory(&report, &["loss"]);
    }
}

#[test]
fn percentiles_are_met() {
    for scenario in ["load=0.6", "load=0.7 servers=3", "load=0.5 servers=2", "load=1.2 capacity=6"] {
        let report = report(&format!("model=queue {scenario} packets=2e6"));
        for key in ["delay_p50", "delay_p95", "delay_p99"] {
            assert_close(value(&report, key) / report.metric(key).unwrap().theory.unwrap(), 1.0, 0.02);
        }
    }
    // The delay of M/M/1 is exponential, so its deviation is its mean.
    assert_close(value(&report("load=0.5 packets=2e6"), "jitter"), 2.0, 0.03);
}

#[test]
fn capacity_counts_the_packet_in_service_and_buffer_does_not() {
    assert_meets(&report("load=1 capacity=10 packets=4e6"), "loss", 1.0 / 11.0, 0.0);
    assert_meets(&report("load=1 buffer=10 packets=4e6"), "loss", 1.0 / 12.0, 0.0);
}

#[test]
fn room_in_bytes_is_room_in_packets_when_sizes_are_fixed() {
    let counts = |room: &str| {
        report(&format!("model=queue size=1500 rate=3Mb/s sizes=fixed load=1.1 {room} packets=1e4")).counts
    };
    assert_eq!(counts("buffer=4500B"), counts("buffer=3"));
    assert_eq!(counts("capacity=4500B"), counts("capacity=3"));
    assert_eq!(counts("capacity=4499B"), counts("capacity=2"));
}

#[test]
fn observers_and_poisson_arrivals_see_time_averages() {
    let report = report("load=0.7 observers=on packets=4e5");
    assert_meets_theory(&report, &["observed_in_system", "observed_idle", "arrivals_in_system", "arrivals_idle"]);
    assert_close(report.count("events").unwrap() as f64 / 4e5, 7.0, 0.05);
}

#[test]
fn regular_arrivals_see_less_than_observers_do() {
    let report = report("load=0.5 arrivals=constant observers=5 packets=4e5");
    assert_meets(&report, "observed_idle", 0.5, 0.0);
    // In D/M/1 an arrival finds the queue empty with chance 1 − σ, where σ = exp(−2(1 − σ)).
    assert_meets(&report, "arrivals_idle", 0.7968, 5e-5);
    assert_close(report.metric("arrivals_idle").unwrap().theory.unwrap(), 0.7968, 5e-5);
}

#[test]
fn an_unstable_queue_says_so_and_grows() {
    let report = report("lambda=1.2 mu=1 duration=1e6");
    assert!(report.notes()[0].contains("unstable"));
    let length = report.metric("in_system").unwrap();
    assert_eq!((length.ci95, length.theory), (None, None));
    assert_close(length.value.unwrap(), 0.2 * 1e6 / 2.0, 3000.0);
    assert!(crate::testing::report("load=1").is_unstable);
}

#[test]
fn the_note_on_instability_gives_the_growth() {
    use crate::experiment::Note;
    use crate::models::queue::theory::Growth;
    let growth = |report: &crate::Report| match &report.notes[..] {
        [Note::Unstable { .. }, Note::Own(note), ..] => match note.get()? {
            crate::models::queue::notes::Note::Grows(growth) => Some(*growth),
            _ => None,
        },
        _ => None,
    };
    let three_servers = report("lambda=4 mu=1 servers=3 duration=1e5");
    let Some(Growth::Linear { per_second, mean }) = growth(&three_servers) else { panic!() };
    assert_close(per_second, 1.0, 1e-9);
    assert_close(value(&three_servers, "in_system") / mean, 1.0, 0.03);

    let runs: Vec<_> = (1..=300).map(|seed| report(&format!("load=1 duration=1e4 seed={seed}"))).collect();
    let Some(Growth::SquareRoot { mean }) = growth(&runs[0]) else { panic!() };
    assert_close(runs.iter().map(|run| value(run, "in_system")).sum::<f64>() / 300.0 / mean, 1.0, 0.12);
}

#[test]
fn an_unstable_queue_stops_before_memory_runs_out() {
    let report = report("load=100 packets=1e10");
    assert_eq!(report.count("present"), Some(2_000_000));
    assert!(report.notes().iter().any(|note| note.contains("limit of 2000000 waiting packets")));
}

#[test]
fn changing_lambda_keeps_the_packets_and_changes_the_rate() {
    let mut run = Run::new(settings("lambda=2")).endless();
    let clock = run.settings().clock;
    run.advance_until(clock.instant(1e4), u64::MAX);
    let (offered, before) = (run.offered(), run.report().count("present"));
    assert!(run.change_load(&settings("lambda=0.5")));
    assert_eq!(run.report().count("present"), before);
    run.advance_until(clock.instant(2e4), u64::MAX);
    assert_close((run.offered() - offered) as f64, 5000.0, 4.0 * 5000f64.sqrt());
}

#[test]
fn pending_events_are_listed_in_the_order_they_run() {
    let mut run = Run::new(with_trace("model=queue", "time,service\n1,2\n3,2")).watched();
    run.advance(1);
    let three = run.settings().clock.instant(3.0);
    assert_eq!(
        run.machine::<Queue>().unwrap().pending(run.next_arrival()),
        [(three, Pending::Departure { packet: 1 }), (three, Pending::Arrival)]
    );
}

#[test]
fn a_saturated_source_with_no_room_waits_for_a_departure() {
    let report = report("model=queue arrivals=saturated servers=2 capacity=1500B sizes=fixed duration=10");
    assert_eq!((report.simulated_time, report.count("delivered")), (10.0, Some(10)));
    assert_eq!((value(&report, "utilization"), report.metric("utilization").unwrap().theory), (0.5, None));
}

#[test]
fn very_dense_arrivals_keep_their_rate() {
    let report = report("servers=1024 load=1000 arrivals=in-phase buffer=0 duration=0.1");
    assert_close(report.count("offered").unwrap() as f64 / 102_400.0, 1.0, 0.005);
}

#[test]
fn the_chain_balances_and_sums_to_one() {
    for text in ["load=0.8 servers=3", "load=1.3 servers=2 capacity=9", "load=0.9 servers=1000"] {
        let chain = crate::models::queue::theory::Chain::new(&settings(text)).unwrap();
        let p = |state| chain.probability(state).unwrap();
        assert_close((0..3000).map(p).sum(), 1.0, 1e-9);
        for state in 0..9 {
            assert_close(p(state) * chain.birth(state), p(state + 1) * chain.death(state + 1), 1e-12);
        }
    }
}
