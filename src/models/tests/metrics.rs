//! Rates, deadlines and each station's metrics, in every model.

use crate::testing::*;

#[test]
fn the_late_share_of_a_queue_is_the_tail_of_its_delay() {
    let single = report("lambda=0.5 mu=1 deadline=4 packets=4e5");
    assert_close(single.metric("late").unwrap().theory.unwrap(), (-2f64).exp(), 1e-12);
    assert_meets_theory(&single, &["late"]);
    assert_eq!(watch(settings("lambda=0.5 mu=1 deadline=4 packets=4e5")).1, single);
    for queue in ["load=0.8 servers=3", "load=1.2 capacity=6"] {
        assert_meets_theory(&report(&format!("{queue} deadline=3 packets=4e5")), &["late"]);
    }
    assert_eq!(report("packets=100").metric("late"), None);
}

#[test]
fn a_packet_that_meets_the_deadline_exactly_is_not_late() {
    let late = |deadline| value(&report(&format!("protocol=base deadline={deadline} packets=1000")), "late");
    assert_eq!([late("409.6us"), late("409.5us")], [0.0, 1.0]);
}

#[test]
fn rates_are_the_throughput_in_bits_and_in_packets() {
    for (scenario, bits, packets) in [
        ("size=1000 rate=1Mb/s servers=2 load=0.5", 1e6, 125.0),
        ("protocol=token size=125 load=0.4", 4e6, 4000.0),
        ("protocol=802.3 size=125 load=0.2", 2e6, 2000.0),
        ("protocol=easy-fast size=125 load=0.2 stream=30", 2e6, 2000.0),
    ] {
        let report = report(&format!("{scenario} packets=1e5"));
        for (key, expected) in [("bit_rate", bits), ("packet_rate", packets)] {
            assert_meets(&report, key, expected, 0.0);
            assert_close(report.metric(key).unwrap().theory.unwrap_or(expected), expected, 1e-6);
        }
    }
}
