//! One plain sentence for each event on the bus.

use super::{Activity, BusScene};
use crate::engine::Duration;
use crate::scenario::{Protocol, Scope, Unit};
use crate::sim::scene::{Reaction, Weight, plural};
use crate::sim::{Event, EventKind};

/// The scene has already taken the event in.
pub fn of(scene: &BusScene, event: &Event, is_collision: bool) -> Reaction {
    let (this, name) = (&scene.stations[event.station], format!("Station {}", event.station + 1));
    let show = |ticks: Duration| Unit::Seconds.show(scene.clock.seconds(ticks));
    let other = this.heard.map_or("another signal".into(), |other| format!("station {}", other + 1));
    let listens = Scope::LISTENING.has(scene.protocol);
    let (weight, rest) = match event.kind {
        EventKind::Arrived { .. } => (Weight::Routine, format!(" gets a frame, and now holds {}.", this.held)),
        EventKind::Overflowed { .. } => (Weight::Routine, " has no room for a new frame, and drops it.".into()),
        EventKind::Deferred if scene.protocol == Protocol::SlottedAloha => {
            (Weight::Routine, " waits for the next slot.".into())
        }
        EventKind::Deferred => (Weight::Routine, " waits for the cable to be quiet for a whole gap.".into()),
        EventKind::Started { .. } if is_collision && listens => {
            (Weight::Trouble, " starts too, before it could know of another sender: they will collide.".into())
        }
        EventKind::Started { .. } if is_collision => {
            (Weight::Trouble, " starts while another is sending: both frames are spoiled.".into())
        }
        EventKind::Started { attempt: 1, .. } => (Weight::Notable, " starts to send.".into()),
        EventKind::Started { attempt, .. } => (Weight::Notable, format!(" tries again: attempt {attempt}.")),
        EventKind::Collided { .. } if this.activity == Activity::Jamming => {
            (Weight::Trouble, format!(" hears {other}, stops its frame and jams."))
        }
        EventKind::Collided { .. } => (Weight::Notable, " meets a second signal while receiving, and jams.".into()),
        EventKind::BackedOff { draw, until, from_busy_cable } => {
            let wait = draw.map_or_else(|| show(until - event.time), |(slots, _)| plural(slots, "slot"));
            match (from_busy_cable, Scope::DETECTING.has(scene.protocol)) {
                (true, _) => (Weight::Notable, format!(" finds the cable busy, and backs off {wait}.")),
                (false, true) => (Weight::Trouble, format!(" hears {other}, jams, and backs off {wait}.")),
                (false, false) => {
                    (Weight::Trouble, format!(" learns that its frame was spoiled, and backs off {wait}."))
                }
            }
        }
        EventKind::GaveUp { .. } => {
            (Weight::Trouble, format!(" gives its frame up after {}.", plural(this.attempt, "attempt")))
        }
        EventKind::LostUnheard { .. } => {
            let (sending, round_trip) =
                (show(Duration::nearest(scene.preamble + scene.frame)), show(Duration::nearest(2.0 * scene.length)));
            (
                Weight::Trouble,
                format!(
                    "'s frame collided unheard and is lost: it is too short. Sending takes {sending}, but news of a collision can take {round_trip}."
                ),
            )
        }
        EventKind::Delivered { delay, .. } => {
            (Weight::Notable, format!("'s frame is delivered, {} after it arrived.", show(delay)))
        }
        _ => return Reaction::default(),
    };
    Reaction::says(weight, name + &rest)
}
