use crate::testing::*;

#[test]
fn saturated_slotted_aloha_carries_a_frame_when_just_one_station_takes_the_slot() {
    for (stations, chance, throughput) in
        [(1, 0.3, 0.3), (2, 0.5, 0.5), (4, 0.25, 0.421875), (3, 0.8, 0.096), (50, 0.02, 0.371602)]
    {
        let report = report(&format!(
            "protocol=slotted-aloha arrivals=saturated stations={stations} persistence={chance} packets=1e5"
        ));
        assert_close(report.metric("throughput").unwrap().theory.unwrap(), throughput, 1e-6);
        assert_meets_theory(&report, &["throughput", "efficiency"]);
    }
    assert_meets_theory(
        &report("protocol=slotted-aloha arrivals=saturated persistence=0.05 propagation=100us packets=1e5"),
        &["throughput"],
    );
}

#[test]
fn with_persistence_a_collision_is_followed_by_no_backoff() {
    let staged = Staged::new("protocol=slotted-aloha stations=2 size=100bit persistence=1 attempts=2")
        .send(30.0, 0)
        .send(60.0, 1);
    let of_a: Vec<String> = staged.timeline().into_iter().filter(|line| line.contains(" A ")).collect();
    assert_eq!(of_a, ["100 A starts", "200 A failed", "200 A starts", "300 A failed", "300 A gives up"]);
}
