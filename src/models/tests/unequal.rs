//! Stations that differ in their shares and sizes.

use crate::sim::EventKind;
use crate::testing::*;

#[test]
fn arrivals_divide_by_the_shares_under_every_pattern() {
    for arrivals in ["poisson", "uniform", "constant", "in-phase", "out-of-phase", "skewed"] {
        let (events, report) = watch(settings(&format!("shares=3;0;5 lambda=0.1 arrivals={arrivals} duration=1e5")));
        let count = |station| {
            events
                .iter()
                .filter(|event| event.station == station && matches!(event.kind, EventKind::Arrived { .. }))
                .count() as f64
        };
        assert_eq!(count(1), 0.0, "{arrivals}");
        assert_close(report.metric("throughput").unwrap().theory.unwrap(), 0.3, 1e-12);
        assert_close(count(0), 11_250.0, 4.0 * 11_250f64.sqrt());
        assert_close(count(2), 18_750.0, 4.0 * 18_750f64.sqrt());
    }
}

#[test]
fn a_mixture_of_sizes_waits_as_pollaczek_and_khinchine_say() {
    // Services of 1.5 s and 0.5 s, one to three: a mean of 0.75 s and a mean square of 0.75 s².
    let report = report("station_sizes=1500;500 shares=1;3 rate=8000 sizes=fixed load=0.6 packets=4e5");
    assert_close(report.metric("wait").unwrap().theory.unwrap(), 0.8 * 0.75 / (2.0 * 0.4), 1e-9);
    assert_meets_theory(&report, &["wait", "delay", "utilization"]);
    assert_eq!(crate::run(&report.to_json()).unwrap().to_json(), report.to_json());
}

#[test]
fn theory_is_given_only_where_it_still_holds() {
    for (scenario, holds, lacks) in [
        ("station_sizes=1500;500 load=0.6", &["wait"][..], &["delay_p95"][..]),
        ("station_sizes=1500;500 load=0.6 servers=2", &["utilization"], &["wait"]),
        ("station_sizes=1500;500 load=0.9 servers=2 buffer=0", &["loss", "throughput"], &["delay_p95"]),
        ("station_sizes=1500;500 load=0.9 capacity=4", &[], &["loss", "wait"]),
        ("shares=1;9 load=0.9 capacity=4", &["loss", "wait"], &[]),
        ("shares=1;9 load=0.9 loop=closed", &[], &["wait", "utilization"]),
        ("protocol=token shares=1;1;8 load=0.5", &["throughput"], &["wait"]),
        ("protocol=token shares=2;2;2 load=0.5", &["throughput", "wait"], &[]),
        ("protocol=aloha attempts=1 shares=1;9", &[], &["throughput"]),
    ] {
        let report = report(&format!("{scenario} packets=2e5"));
        assert_meets_theory(&report, holds);
        assert!(lacks.iter().all(|key| report.metric(key).unwrap().theory.is_none()), "{scenario}");
    }
}

#[test]
fn a_token_rings_busiest_station_sets_its_limit() {
    // A rotation adds 1,000 bits to packets of 1,000, and 80% of them need one each: the limit is 1 / 1.8.
    let ring = |load| {
        settings(&format!(
            "protocol=token shares=1;1;8 size=1000bit header=0 propagation=100us load={load} packets=2e5"
        ))
    };
    let present = |load| crate::sim::Run::new(ring(load)).finish().count("present").unwrap();
    assert_eq!([ring(0.55).is_unstable(), ring(0.56).is_unstable()], [Some(false), Some(true)]);
    assert!(present(0.53) < 200 && present(0.58) > 2000);
}

#[test]
fn a_buffer_of_bytes_holds_a_packet_of_exactly_its_size() {
    for model in ["queue", "bus", "ring"] {
        let report = report(&format!(
            "model={model} station_sizes=1500;100 shares=1;2 sizes=fixed capacity=1500B load=0.001 packets=1000"
        ));
        assert!(report.count("overflowed").unwrap() < 10, "{model}");
    }
}

#[test]
fn lists_that_cannot_be_are_refused() {
    for (scenario, cause) in [
        ("shares=0;0", "no station any traffic"),
        ("shares=1;-1", "negative"),
        ("shares=1;2 stations=3", "each of 3 stations"),
        ("shares=1;2 station_sizes=1;2;3", "each of 2 stations"),
        ("station_sizes=1500;500 size=512", "size=1000"),
        ("station_sizes=1500;500 capacity=1200B", "cannot hold"),
        ("station_sizes=1500;500 arrivals=saturated", "saturated queue"),
        ("station_sizes=1500;500 protocol=slotted-aloha", "one frame time"),
        ("station_sizes=1500;2 protocol=contention-token", "header"),
        ("shares=1;2 protocol=easy-fast", "one stream"),
        ("shares=1;2 trace=a.csv", "a trace fixes"),
    ] {
        assert!(refusal(scenario).contains(cause), "{}", refusal(scenario));
    }
}
