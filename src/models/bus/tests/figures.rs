//! Figures from arithmetic, formulas and other simulations of the same rules.

use crate::models::bus::events::BusEvent;
use crate::sim::EventKind;
use crate::testing::*;

#[test]
fn one_saturated_station() {
    for (size, frames_per_second) in [(64, 14_880.95), (1518, 812.74)] {
        let report = report(&format!("model=bus stations=1 arrivals=saturated size={size} duration=100 warmup=0"));
        assert_close(report.count("delivered").unwrap() as f64 / 100.0, frames_per_second, 0.015);
        assert_close(value(&report, "idle") + value(&report, "collisions"), 0.0, 2e-5);
    }
}

#[test]
fn two_fresh_colliders_collide_again_by_halves() {
    let report = report("model=bus stations=2 size=64 arrivals=in-phase lambda=1 packets=4e5");
    let beyond = |attempts: usize| report.details.attempts[attempts..].iter().sum::<f64>();
    assert_close(beyond(1), 1.0, 1e-12);
    for (attempts, chance) in [(1, 0.5), (2, 0.25), (3, 0.125)] {
        let pairs = 2e5 * beyond(attempts);
        assert_close(beyond(attempts + 1) / beyond(attempts), chance, 4.0 * (chance * (1.0 - chance) / pairs).sqrt());
    }
}

#[test]
fn twenty_stations_at_half_and_full_load() {
    let half = report("model=bus stations=20 size=512 propagation=10us capacity=8 load=0.5 packets=5e5");
    assert_meets(&half, "throughput", 0.500, 5e-4);
    assert_meets(&half, "delay", 0.86e-3, 5e-6);
    assert_meets(&half, "efficiency", 0.61, 5e-3);
    let full = report("model=bus stations=20 size=512 propagation=10us capacity=8 load=1 packets=5e5");
    assert_meets(&full, "throughput", 0.775, 5e-4);
    assert_meets(&full, "delay", 28.2e-3, 5e-5);
    assert_meets(&full, "efficiency", 0.309, 5e-4);
    assert_close(full.count("overflowed").unwrap() as f64 / 5e5, 0.22, 5e-3);
}

#[test]
fn twenty_four_saturated_stations() {
    assert_meets(
        &report("model=bus stations=24 size=64 propagation=4.6us arrivals=saturated packets=5e5"),
        "throughput",
        0.694,
        5e-4,
    );
}

#[test]
fn gonsalvess_configuration() {
    let at = |size: u32| {
        report(&format!(
            "model=bus propagation=30us capacity=1 loop=closed arrivals=uniform load=3 size={size} packets=5e4"
        ))
    };
    assert_meets(&at(64), "throughput", 0.41, 5e-3);
    assert_meets(&at(512), "throughput", 0.77, 5e-3);
    let long = at(1500);
    assert_meets(&long, "throughput", 0.88, 5e-3);
    assert_meets(&long, "delay", 10.1e-3, 5e-5);
    assert_meets(&long, "loss", 0.04, 5e-3);
}

#[test]
fn a_lone_station_is_a_queue() {
    assert_meets_theory(
        &report("model=bus stations=1 size=64 sizes=uniform load=0.5 packets=3e5"),
        &["wait", "delay", "throughput"],
    );
}

#[test]
fn aloha_formulas() {
    for load in [0.25, 0.5, 1.0, 2.0] {
        for (protocol, vulnerable) in [("aloha", 2.0), ("slotted-aloha", 1.0)] {
            let many = report(&format!("protocol={protocol} stations=1024 attempts=1 load={load} packets=1e5"));
            assert_meets(&many, "throughput", load * f64::exp(-vulnerable * load), 0.0);
            let few = report(&format!("protocol={protocol} stations=5 attempts=1 load={load} packets=1e5"));
            assert_meets_theory(&few, &["throughput", "efficiency"]);
        }
    }
    assert_meets_theory(
        &report("protocol=slotted-aloha attempts=1 load=1 propagation=100us packets=1e5"),
        &["throughput"],
    );
}

#[test]
fn linear_backoff_grows_by_one_slot() {
    let (events, _) = watch_as::<BusEvent>(settings(
        "protocol=slotted-aloha backoff=linear attempts=inf load=1 capacity=1 packets=2000",
    ));
    let (mut attempt, mut largest) = ([0; 20], 0);
    for event in events {
        match event.kind {
            EventKind::Started { attempt: nth, .. } => attempt[event.station] = nth,
            EventKind::Own(BusEvent::BackedOff {
                draw: crate::models::bus::events::Draw::Slots { slots, choices },
                ..
            }) => {
                assert!(choices == attempt[event.station] && slots < choices);
                largest = largest.max(choices);
            }
            EventKind::GaveUp { .. } => panic!("attempts=inf never gives up"),
            _ => {}
        }
    }
    assert!(largest > 16);
}

#[test]
fn an_overloaded_bus_with_no_limit_is_seen_to_be_unstable() {
    assert!(report("model=bus load=1 packets=1e5").is_unstable);
    assert!(!report("model=bus load=0.7 packets=1e5").is_unstable);
    assert!(!report("model=bus load=2 capacity=8 packets=1e5").is_unstable);
}

#[test]
fn with_no_gap_a_sender_can_start_again_while_others_wait_for_its_last_frame() {
    let report = report("model=bus load=0.7 stations=8 capacity=2 rate=100Mb/s propagation=30us gap=0 packets=3e4");
    assert!(report.count("delivered").unwrap() > 10_000);
}

#[test]
fn settings_outside_the_standard_are_pointed_out() {
    let notes = report("model=bus size=16 propagation=25us jam=48bit load=0.2 packets=1e4").notes().join(" ");
    assert!(
        ["too short for this cable", "collided unheard", "64 to 1,518 bytes", "32-bit jam"]
            .iter()
            .all(|part| notes.contains(part)),
        "{notes}"
    );
}

#[test]
fn the_standard_follows_the_rate() {
    let departure = |keys: &str| {
        let notes = report(&format!("model=bus propagation=1us packets=100 {keys}")).notes().to_vec();
        notes.into_iter().find(|note| note.contains("802.3 standard")).unwrap_or_default()
    };
    for standard in ["rate=10Mb/s", "rate=100Mb/s", "rate=1Gb/s slot=4096bit"] {
        assert_eq!(departure(standard), "");
    }
    assert!(departure("rate=100Mb/s slot=4096bit").contains("512-bit slot"));
    assert!(departure("rate=1Gb/s").contains("4,096-bit slot"));
    assert!(departure("rate=1Gb/s slot=4096bit size=64").contains("carrier extension"));
    assert!(departure("rate=10Gb/s slot=4096bit").contains("no CSMA/CD"));
}

#[test]
fn a_thousand_stations_run_and_idle_ones_add_no_events() {
    let events = |stations: u32| {
        report(&format!("model=bus stations={stations} load=0.3 packets=2e4")).count("events").unwrap() as f64
    };
    assert_close(events(1024) / events(10), 1.0, 0.15);
    for protocol in ["802.3", "distributed", "csma", "non-persistent"] {
        assert!(
            value(&report(&format!("protocol={protocol} stations=1024 load=0.2 packets=1000")), "throughput") > 0.17
        );
    }
}
