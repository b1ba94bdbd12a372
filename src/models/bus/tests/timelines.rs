//! Worked by hand, in bit times. A 64-byte frame with its preamble takes 576.

use crate::models::bus::events::{BusEvent, Draw};
use crate::sim::EventKind;
use crate::testing::*;

const TWO: &str = "stations=2 size=64 propagation=100";

fn ethernet(rest: &str) -> Staged {
    Staged::new(&format!("protocol=802.3 {rest}"))
}

#[test]
fn deferral_waits_for_the_carrier_to_pass_and_then_a_gap() {
    let timeline = ethernet(TWO).send(0.0, 0).send(200.0, 1).timeline();
    assert_eq!(timeline, ["0 A starts", "576 A delivered", "772 B starts", "1348 B delivered"]);
}

#[test]
fn collision_jam_and_backoff() {
    let timeline = ethernet(&format!("{TWO} picks=1:0;2:1")).send(0.0, 0).send(90.0, 1).timeline();
    let expected = [
        "0 A starts",
        "90 B starts",
        // B is 10 bits into its preamble, and finishes it first.
        "100 B jams 154-186",
        "186 B backs off to 698",
        "190 A jams 190-222",
        "222 A backs off to 222",
        // B's jam has passed A at 286.
        "382 A starts",
        "958 A delivered",
        "1154 B starts",
        "1730 B delivered",
    ];
    assert_eq!(timeline, expected);
}

#[test]
fn a_signal_is_sensed_only_after_the_instant_it_arrives() {
    assert_eq!(ethernet(TWO).send(0.0, 0).send(100.0, 1).timeline()[1..3], ["100 B starts", "100 B jams 164-196"]);
    assert_eq!(ethernet(TWO).send(0.0, 0).send(101.0, 1).timeline()[1..3], ["576 A delivered", "772 B starts"]);
}

/// A and B stand together. C's frame, sent at 0 from far away, passes them from 1000 to 1576.
fn with_a_far_frame() -> Staged {
    ethernet("size=64 propagation=1000 positions=0;0;1").send(0.0, 2)
}

fn starts_of(station: &str, staged: Staged) -> Vec<String> {
    staged.timeline().into_iter().filter(|line| line.ends_with(&format!("{station} starts"))).collect()
}

#[test]
fn carrier_in_the_first_two_thirds_of_the_gap_restarts_it() {
    // A's frame ends at 937, so C's comes 63 bits into B's gap.
    assert_eq!(starts_of("B", with_a_far_frame().send(361.0, 0).send(500.0, 1)), ["1672 B starts"]);
}

#[test]
fn carrier_in_the_last_third_is_ignored() {
    assert_eq!(starts_of("B", with_a_far_frame().send(360.0, 0).send(500.0, 1))[0], "1032 B starts");
}

#[test]
fn the_gap_after_a_stations_own_frame_ignores_carrier() {
    assert_eq!(
        starts_of("A", with_a_far_frame().send(400.0, 0).send(400.0, 0))[..2],
        ["400 A starts", "1072 A starts"]
    );
}

#[test]
fn a_station_gives_up_after_sixteen_attempts() {
    let staged = ethernet(&format!("{TWO} sends=1@0;2@0 picks={}", ["1:0;2:0"; 15].join(";")));
    // Each round: hear at 100, stop at 132, the other's jam has passed at 232, and the gap ends at 328.
    let timeline = staged.timeline();
    let starts: Vec<String> = (0..16).map(|round| format!("{} A starts", 328 * round)).collect();
    assert_eq!(timeline.iter().filter(|line| line.ends_with("A starts")).cloned().collect::<Vec<_>>(), starts);
    let mut last = timeline[timeline.len() - 2..].to_vec();
    last.sort();
    assert_eq!(last, ["5052 A gives up", "5052 B gives up"]);
}

#[test]
fn the_window_doubles_up_to_1024_slots() {
    let mut staged = ethernet(&format!("{TWO} sends=1@0;2@0 picks={}", ["1:0;2:0"; 15].join(";")));
    staged.0.advance_until(staged.0.settings().clock.instant(1e7), 1000);
    let largest = |event: crate::sim::Event<BusEvent>| match event.kind {
        EventKind::Own(BusEvent::BackedOff { draw: Draw::Slots { choices, .. }, .. }) if event.station == 0 => {
            Some(choices - 1)
        }
        _ => None,
    };
    let largest: Vec<u32> = take_as::<BusEvent>(&mut staged.0).into_iter().filter_map(largest).collect();
    assert_eq!(largest, [1, 3, 7, 15, 31, 63, 127, 255, 511, 1023, 1023, 1023, 1023, 1023, 1023]);
}

#[test]
fn a_frame_too_short_for_the_cable_is_lost_unheard() {
    let timeline = ethernet("stations=2 size=64 propagation=400 picks=2:1").send(0.0, 0).send(300.0, 1).timeline();
    let expected = [
        "0 A starts",
        "300 B starts",
        "400 B jams 400-432",
        "432 B backs off to 944",
        "576 A lost unheard",
        "1072 B starts",
        "1648 B delivered",
    ];
    assert_eq!(timeline, expected);
}

#[test]
fn a_frame_can_be_hit_after_its_sender_has_finished() {
    let timeline = ethernet("stations=2 size=64 propagation=1000 attempts=1").send(0.0, 0).send(900.0, 1).timeline();
    assert_eq!(
        timeline,
        ["0 A starts", "900 B starts", "1000 B jams 1000-1032", "1032 B gives up", "1096 A lost unheard"]
    );
}

#[test]
fn csma_sends_a_collided_frame_to_its_end() {
    let timeline = Staged::new(&format!("protocol=csma attempts=1 {TWO}")).send(0.0, 0).send(50.0, 1).timeline();
    assert_eq!(
        timeline,
        ["0 A starts", "50 B starts", "576 A failed", "576 A gives up", "626 B failed", "626 B gives up"]
    );
}

#[test]
fn non_persistent_backs_off_from_a_busy_cable() {
    let timeline =
        Staged::new(&format!("protocol=non-persistent {TWO} picks=2:1")).send(0.0, 0).send(200.0, 1).timeline();
    assert_eq!(
        timeline,
        ["0 A starts", "200 B backs off to 1224", "576 A delivered", "1224 B starts", "1800 B delivered"]
    );
}

#[test]
fn aloha_frames_may_touch_but_not_overlap() {
    let aloha = |second: f64| {
        Staged::new("protocol=aloha stations=2 size=100bit attempts=1").send(0.0, 0).send(second, 1).timeline()
    };
    assert_eq!(aloha(100.0), ["0 A starts", "100 A delivered", "100 B starts", "200 B delivered"]);
    assert_eq!(aloha(99.0)[2..], ["100 A failed", "100 A gives up", "199 B failed", "199 B gives up"]);
}

#[test]
fn slotted_aloha_retries_whole_slots_later() {
    let staged = Staged::new("protocol=slotted-aloha stations=2 size=100bit picks=1:0;2:1").send(10.0, 0).send(90.0, 1);
    let timeline: Vec<String> =
        staged.timeline().into_iter().filter(|line| line.ends_with("starts") || line.ends_with("delivered")).collect();
    assert_eq!(
        timeline,
        ["100 A starts", "100 B starts", "200 A starts", "300 A delivered", "300 B starts", "400 B delivered"]
    );
}

/// Two stations 245 bit times apart start together, jam 48 bits, and pick 0 and 1.
const WORKED_CASE: &str = "stations=2 size=64 propagation=245 jam=48bit sends=1@0;2@0 picks=1:0;2:1";

/// Counted from the first start, which the textbook's listening puts off by a gap.
fn starts_and_backoffs(text: &str, first_start: u32) -> Vec<String> {
    let timeline =
        Staged::new(text).timeline().into_iter().filter(|line| line.ends_with("starts") || line.contains("backs off"));
    let from_start = |word: &str| word.parse::<u32>().map_or(word.into(), |time| (time - first_start).to_string());
    timeline.map(|line| line.split(' ').map(from_start).collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn in_the_worked_case_the_textbook_holds_back_where_the_standard_collides() {
    for protocol in ["802.3", "distributed timing=slots"] {
        let common = ["0 A starts", "0 B starts", "293 A backs off to 293", "293 B backs off to 805", "634 A starts"];
        let mut by_textbook = starts_and_backoffs(&format!("protocol={protocol} {WORKED_CASE} deference=textbook"), 96);
        let mut by_standard = starts_and_backoffs(&format!("protocol={protocol} {WORKED_CASE}"), 0);
        by_textbook[2..4].sort();
        by_standard[2..4].sort();
        // The frame passes the second station from 879 to 1455, and a gap follows.
        assert_eq!(by_textbook, [&common[..], &["1551 B starts"]].concat(), "{protocol}");
        assert_eq!(by_standard[..6], [&common[..], &["805 B starts"]].concat(), "{protocol}");
    }
}

#[test]
fn by_the_textbook_a_carrier_late_in_the_gap_restarts_it() {
    // The first starts at 96, and reaches the second at 196, which has listened since 110.
    let timeline = ethernet(&format!("{TWO} deference=textbook sends=1@0;2@110")).timeline();
    assert_eq!(timeline, ["96 A starts", "672 A delivered", "868 B starts", "1444 B delivered"]);
}

#[test]
fn by_the_textbook_a_lone_station_waits_one_gap_longer() {
    assert_meets_theory(
        &report("model=bus stations=1 size=64 load=0.5 deference=textbook packets=2e5"),
        &["wait", "delay"],
    );
}

#[test]
fn picks_that_are_unused_or_outside_their_window_are_noted() {
    let notes = report("model=bus stations=3 lambda=0 sends=1@0;2@0 picks=1:0;2:5;3:1").notes().join(" ");
    assert!(notes.contains("1 draw of picks unused") && notes.contains("1 draw larger than the window"), "{notes}");
}
