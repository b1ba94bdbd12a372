use crate::testing::*;

#[test]
fn each_station_sends_only_in_its_own_slot() {
    // Slots of 100 bit times, in the order A, B, C.
    let staged =
        Staged::new("protocol=tdma stations=3 size=100bit").send(0.0, 0).send(0.0, 0).send(110.0, 1).send(200.0, 2);
    let starts: Vec<String> = staged.timeline().into_iter().filter(|line| line.ends_with("starts")).collect();
    assert_eq!(starts, ["0 A starts", "200 C starts", "300 A starts", "400 B starts"]);
}

#[test]
fn the_wait_is_half_a_round_over_one_less_the_load() {
    for (stations, load) in [(1, 0.5), (4, 0.2), (10, 0.8), (100, 0.5)] {
        let report =
            report(&format!("protocol=tdma stations={stations} size=1000bit rate=1Mb/s load={load} packets=6e5"));
        assert_close(
            report.metric("wait").unwrap().theory.unwrap(),
            f64::from(stations) * 1e-3 / (2.0 * (1.0 - load)),
            1e-12,
        );
        assert_meets_theory(
            &report,
            &["wait", "delay", "in_system", "in_queue", "throughput", "utilization", "efficiency"],
        );
    }
    assert_meets_theory(
        &report("protocol=tdma stations=5 propagation=100us load=0.5 packets=3e5"),
        &["wait", "in_queue"],
    );
}

#[test]
fn a_busy_station_cannot_use_the_slots_of_a_quiet_one() {
    let (whole, stations) = flows("protocol=tdma shares=1;3 size=1000bit rate=1Mb/s load=0.4 packets=4e5");
    for (station, rho) in stations.iter().zip([0.2, 0.6]) {
        assert_close(station.metric("wait").unwrap().theory.unwrap(), 1e-3 / (1.0 - rho), 1e-12);
        assert_meets_theory(station, &["wait", "delay", "throughput"]);
    }
    assert_meets_theory(&whole, &["wait"]);
    assert_eq!(settings("protocol=tdma shares=1;3 load=0.7").is_unstable(), Some(true));
}

#[test]
fn saturated_stations_fill_every_slot() {
    assert_close(value(&report("protocol=tdma arrivals=saturated packets=1e4"), "throughput"), 1.0, 1e-3);
    assert!(refusal("protocol=tdma sizes=exponential").contains("one frame time"));
}
