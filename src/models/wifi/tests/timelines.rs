//! The eight rules, worked by hand. Times are µs. At 54 Mb/s a payload of 100 bytes takes 44, and each control frame 28.

use crate::models::wifi::events::WifiEvent;
use crate::sim::{Event, EventKind};
use crate::testing::*;

/// Frames, deliveries and failures. Nodes are lettered from A.
fn timeline(text: &str) -> Vec<String> {
    let size = if text.contains("size") { "" } else { "size=100" };
    let settings = settings(&format!("model=wifi load=0 {size} {text}"));
    let microseconds = |instant| (settings.clock.time_of(instant) * 1e6).round();
    let line = |event: &Event<WifiEvent>| {
        let what = match event.kind {
            EventKind::Own(WifiEvent::Sent { kind, .. }) => kind.name(),
            EventKind::Own(WifiEvent::Duplicate { .. }) => "duplicate",
            EventKind::Own(WifiEvent::Declines) => "declines",
            EventKind::Own(WifiEvent::NeverAcknowledged { .. }) => "never knows",
            EventKind::Delivered { .. } => "delivered",
            EventKind::Failed => "fails",
            EventKind::GaveUp { .. } => "gives up",
            _ => return None,
        };
        Some(format!("{} {} {what}", microseconds(event.time), char::from(b'A' + event.station as u8)))
    };
    watch_as(settings.clone()).0.iter().filter_map(line).collect()
}

fn only(what: &str, text: &str) -> Vec<String> {
    timeline(text).into_iter().filter(|line| line.ends_with(what)).collect()
}

#[test]
fn rule_1_the_medium_is_busy_while_a_signal_is_heard_the_nav_runs_or_a_reply_is_awaited() {
    // During A's data, and in the SIFS after it, B must back off. The ACK ends at 122.
    for arrival in ["50us", "80us"] {
        assert_eq!(only("DATA", &format!("stations=2 sends=1@0;2@{arrival} picks=2:3")), ["34 A DATA", "183 B DATA"]);
    }
    // Out of range, A awaits its ACK until 78 + 45, and only then begins a DIFS.
    assert_eq!(only("DATA", "places=150:0 attempts=2 sends=1@0 picks=1:0"), ["34 A DATA", "157 A DATA"]);
}

#[test]
fn rule_2_a_frame_goes_a_difs_after_its_arrival_unless_the_medium_is_taken_meanwhile() {
    assert_eq!(timeline("stations=1 sends=1@1ms"), ["1034 A DATA", "1078 A delivered", "1094 B ACK"]);
    assert_eq!(only("DATA", "stations=2 sends=1@0;2@1us picks=2:2"), ["34 A DATA", "174 B DATA"]);
}

#[test]
fn rule_3_a_backoff_counts_idle_slots_freezes_and_collides_at_a_tie() {
    // Both count from 156. B sends after 2 slots, and C has 3 left after that exchange ends at 262.
    assert_eq!(
        only("DATA", "stations=3 sends=1@0;2@40us;3@40us picks=2:2;3:5"),
        ["34 A DATA", "174 B DATA", "323 C DATA"]
    );
    assert_eq!(
        only("fails", "stations=3 sends=1@0;2@40us;3@40us picks=2:2;3:2;2:0;3:9"),
        ["263 B fails", "263 C fails"]
    );
    // A slot that is cut short does not count: C starts at 170, when B has counted 1 of 4.
    assert_eq!(only("B DATA", "stations=3 sends=1@0;2@40us;3@136us picks=2:4"), ["319 B DATA"]);
}

#[test]
fn rule_4_the_window_doubles_up_to_its_limit_and_a_backoff_follows_every_packet() {
    let window = |event: &Event<WifiEvent>| {
        if let EventKind::Own(WifiEvent::Drew { window, .. }) = event.kind { Some(window) } else { None }
    };
    let (events, _) = watch_as(settings("model=wifi load=0 places=150:0 attempts=8 sends=1@0"));
    assert_eq!(events.iter().filter_map(window).collect::<Vec<_>>(), [31, 63, 127, 255, 511, 1023, 1023, 15]);
    // The backoff after the first packet runs from 156 to 246 with nothing to send.
    assert_eq!(only("DATA", "stations=1 sends=1@0;1@240us picks=1:10"), ["34 A DATA", "246 A DATA"]);
    assert_eq!(only("DATA", "stations=1 sends=1@0;1@247us picks=1:10"), ["34 A DATA", "281 A DATA"]);
}

#[test]
fn rule_5_replies_follow_a_sifs_later_and_a_cts_needs_a_clear_nav() {
    assert_eq!(
        timeline("stations=1 rts=on sends=1@0"),
        ["34 A RTS", "78 B CTS", "122 A DATA", "166 A delivered", "182 B ACK"]
    );
    assert_eq!(only("RTS", "station_sizes=100;101 rts=100 sends=1@0;2@1ms"), ["1034 B RTS"]);
    // The access points hear each other, and each only its own station. C's CTS sets D's NAV until 210.
    let apart = "places=-130:0;130:0 access_points=-40:0;40:0 rts=on sends=1@0;2@80us picks=2:0";
    assert_eq!(timeline(apart)[2..6], ["114 B RTS", "122 A DATA", "142 D declines", "166 A delivered"]);
    assert_eq!(only("fails", apart), ["187 B fails"]);
}

#[test]
fn rule_6_eifs_follows_a_spoilt_reception_but_not_frames_that_begin_together() {
    // A and B are hidden from each other, and C hears both.
    let of_c = |second: &str| {
        only("C DATA", &format!("places=-80:0;80:0;0:30 attempts=1 sends=1@0;2@{second};3@50us picks=3:0"))
    };
    assert_eq!(of_c("10us"), ["182 C DATA"]);
    assert_eq!(of_c("0"), ["112 C DATA"]);
}

#[test]
fn rule_7_the_nav_covers_the_exchange_and_an_unanswered_rts_is_forgotten() {
    // B hears only the CTS, and keeps quiet until the ACK ends at 210.
    assert_eq!(only("RTS", "layout=hidden stations=2 rts=on sends=1@0;2@130us picks=2:1"), ["34 A RTS", "253 B RTS"]);
    // Only B hears A's RTS, which ends at 62. Its NAV is cleared 32 + 28 + 20 + 18 later.
    assert_eq!(
        only("RTS", "places=160:0;80:0 rts=on attempts=1 sends=1@0;2@40us picks=2:0"),
        ["34 A RTS", "194 B RTS"]
    );
    // B never hears the CTS, but A's data begins in time, so its NAV holds until 210.
    assert_eq!(only("RTS", "layout=exposed rts=on sends=1@0;2@40us picks=2:0"), ["34 A RTS", "244 B RTS"]);
}

#[test]
fn rule_8_a_packet_whose_ack_is_lost_is_delivered_once() {
    // Both start at 34. B's longer frame spoils A's ACK at A, and ends at 138.
    let exposed = "layout=exposed station_sizes=100;520 sends=1@0;2@0 picks=1:0";
    let lines = timeline(exposed);
    assert_eq!(lines[2..6], ["78 A delivered", "94 C ACK", "123 A fails", "138 B delivered"]);
    // A's repeat in turn spoils B's ACK.
    assert_eq!(lines[6..10], ["154 D ACK", "172 A DATA", "183 B fails", "216 C duplicate"]);
    let report = report(&format!("model=wifi load=0 attempts=1 {exposed}"));
    assert_eq!((report.count("delivered"), report.count("given_up")), (Some(2), Some(0)));
    assert_eq!(only("never knows", &format!("attempts=1 {exposed}")), ["123 A never knows"]);
}

#[test]
fn hidden_stations_collide_at_the_access_point() {
    let (events, _) =
        watch_as::<WifiEvent>(settings("model=wifi layout=hidden stations=2 load=0 sends=1@0;2@100us attempts=1"));
    let collided = events.iter().filter(|event| event.kind == EventKind::Own(WifiEvent::Collided { at: 2 }));
    assert_eq!(collided.map(|event| event.station).collect::<Vec<_>>(), [0, 1]);
}
