use super::{Action, Input, Signal, State, transition};
use crate::experiment::Run;
use crate::model::What;
use crate::testing::*;
use proptest::prelude::*;
use std::collections::{BTreeMap, BTreeSet};

use State::{
    Idle, Receiving, ReceivingAndWaitForBackoffEnd as ReceivingBackoff, Sending, WaitForBackoffEnd as Backoff,
    WaitForBackoffEndAndJamEnd as BackoffJam, WaitForJamEnd as JamEnd,
};

const TRANSITIONS: [(State, Input, State, Action); 23] = [
    (Idle, Input::Send, Sending, Action::SendFrame),
    (Idle, Input::Data, Receiving, Action::None),
    (Idle, Input::Jam, JamEnd, Action::None),
    (Sending, Input::Sent, Idle, Action::FinishFrame),
    (Sending, Input::Data, BackoffJam, Action::AbortFrame),
    (Sending, Input::Jam, BackoffJam, Action::AbortFrame),
    (Receiving, Input::Data, JamEnd, Action::Jam),
    (Receiving, Input::Jam, JamEnd, Action::Jam),
    (Receiving, Input::Idle, Idle, Action::None),
    (JamEnd, Input::Data, JamEnd, Action::None),
    (JamEnd, Input::Jam, JamEnd, Action::None),
    (JamEnd, Input::Idle, Idle, Action::None),
    (Backoff, Input::Data, ReceivingBackoff, Action::None),
    (Backoff, Input::Jam, BackoffJam, Action::None),
    (Backoff, Input::BackoffEnd, Idle, Action::None),
    (BackoffJam, Input::Data, BackoffJam, Action::None),
    (BackoffJam, Input::Jam, BackoffJam, Action::None),
    (BackoffJam, Input::Idle, Backoff, Action::None),
    (BackoffJam, Input::BackoffEnd, JamEnd, Action::None),
    (ReceivingBackoff, Input::Data, BackoffJam, Action::Jam),
    (ReceivingBackoff, Input::Jam, BackoffJam, Action::Jam),
    (ReceivingBackoff, Input::Idle, Backoff, Action::None),
    (ReceivingBackoff, Input::BackoffEnd, Receiving, Action::None),
];

#[test]
fn these_are_all_the_transitions() {
    for state in [Idle, Sending, Receiving, JamEnd, Backoff, BackoffJam, ReceivingBackoff] {
        for input in [Input::Send, Input::Sent, Input::Data, Input::Jam, Input::Idle, Input::BackoffEnd] {
            let expected = TRANSITIONS.iter().find(|row| (row.0, row.1) == (state, input)).map(|row| (row.2, row.3));
            assert_eq!(transition(state, input), expected, "{input:?} in {state:?}");
        }
    }
}

#[test]
fn a_busy_bus_takes_every_change_of_state() {
    let (events, _) = watch(settings(
        "protocol=distributed stations=8 size=64 propagation=25us placement=random load=0.8 capacity=2 packets=4000",
    ));
    let change =
        |what| if let What::Changed { from, input, .. } = what { Some((from as u8, input as u8)) } else { None };
    let taken: BTreeSet<_> = events.iter().filter_map(|event| change(event.what)).collect();
    assert_eq!(taken, TRANSITIONS.iter().filter(|row| row.0 != row.2).map(|row| (row.0 as u8, row.1 as u8)).collect());
}

#[test]
fn the_station_between_two_senders_jams_first() {
    let staged =
        Staged::new("protocol=distributed stations=3 size=64 propagation=200 attempts=1").send(0.0, 0).send(50.0, 2);
    let expected = [
        "0 A starts",
        "50 C starts",
        "150 B jams 150-182",
        "200 C jams 200-232",
        "232 C gives up",
        "250 A jams 250-282",
        "282 A gives up",
    ];
    assert_eq!(staged.timeline(), expected);
}

#[test]
fn with_the_same_rules_it_is_ethernet_and_receivers_jams_explain_the_rest() {
    for (size, load) in [(64, 3.0), (512, 0.5), (512, 3.0), (1500, 3.0)] {
        let bus = format!("stations=20 propagation=25us capacity=1 timing=slots size={size} load={load} packets=3e4");
        let [ethernet, senders, all] = ["802.3", "distributed jammers=senders", "distributed"]
            .map(|protocol| report(&format!("protocol={protocol} {bus}")));
        let throughput = |report| value(report, "throughput");
        assert_close(throughput(&senders), throughput(&ethernet), 0.01);
        assert!(throughput(&all) < throughput(&senders) + 0.002);
        assert!(size == 64 || throughput(&ethernet) - throughput(&all) < 0.03);
    }
}

#[test]
fn clustered_it_is_as_near_gonsalves_as_the_papers_simulator() {
    let at = |size: u32| {
        report(&format!(
            "protocol=distributed placement=clustered propagation=30us capacity=1 loop=closed arrivals=uniform load=3 size={size} packets=4e4"
        ))
    };
    let long = at(1500);
    assert_close(value(&at(64), "throughput"), 0.26, 0.10);
    assert_close(value(&at(512), "throughput"), 0.70, 0.01);
    assert_close(value(&long, "throughput"), 0.82, 0.01);
    assert_meets(&long, "delay_all", 19.6e-3, 0.07 * 19.6e-3);
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn no_station_or_signal_is_left_stuck(bus in any_bus(&["distributed"]), traffic in any_traffic(), jammers in "all|senders") {
        let mut run = Run::new(settings(&format!("{bus} {traffic} jammers={jammers}"))).watched().endless();
        run.advance(5000);
        run.stop_traffic();
        run.advance(20_000_000);
        let (mut states, mut links) = (BTreeMap::new(), BTreeMap::new());
        for event in run.take_events() {
            match event.what {
                What::Changed { to, .. } => _ = states.insert(event.station, to),
                What::Passed { signal, to, .. } => _ = links.insert((event.station, to), signal),
                _ => {}
            }
        }
        prop_assert!(states.values().all(|&state| state == Idle) && links.values().all(|&signal| signal == Signal::Idle));
        prop_assert_eq!(run.report().count("present"), Some(0));
    }
}
