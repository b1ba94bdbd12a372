//! One plain sentence for each event on the bus.

use super::{Activity, BusScene};
use crate::models::bus::events::BusEvent;
use crate::models::bus::keys::Protocol;
use crate::scenario::{Unit, Wording, plural};
use crate::sim::scene::{Reaction, Weight};
use crate::sim::{Event, EventKind};

struct Narration {
    station: usize,
    deed: Deed,
}

/// Times are in seconds, and `heard` is the other station of a collision.
enum Deed {
    Gets { held: usize },
    Drops,
    AwaitsSlot,
    AwaitsOwnSlot,
    AwaitsGap,
    LetsPass { slots: u32 },
    Starts { attempt: u32 },
    StartsUnaware,
    StartsOverAnother,
    Jams { heard: Option<usize> },
    JamsForOthers,
    BacksOff { cause: Cause, slots: Option<u32>, seconds: f64 },
    GivesUp { attempts: u32 },
    LosesUnheard { sending: f64, round_trip: f64 },
    Delivers { delay: f64 },
}

#[derive(Clone, Copy)]
enum Cause {
    BusyCable,
    Collision { heard: Option<usize> },
    NoAcknowledgement,
}

/// The scene has already taken the event in.
pub fn of(scene: &BusScene, event: &Event<BusEvent>, is_collision: bool) -> Reaction {
    let (this, clock, protocol) = (&scene.stations[event.station], scene.clock, scene.protocol);
    let (weight, deed) = match event.kind {
        EventKind::Arrived { .. } => (Weight::Routine, Deed::Gets { held: this.held }),
        EventKind::Overflowed { .. } => (Weight::Routine, Deed::Drops),
        EventKind::Started { attempt, .. } => (Weight::Notable, Deed::Starts { attempt }),
        EventKind::GaveUp { .. } => (Weight::Trouble, Deed::GivesUp { attempts: this.attempt }),
        EventKind::Delivered { delay, .. } => (Weight::Notable, Deed::Delivers { delay: clock.seconds(delay) }),
        EventKind::Own(own) => match own {
            BusEvent::Deferred if protocol == Protocol::SlottedAloha => (Weight::Routine, Deed::AwaitsSlot),
            BusEvent::Deferred if protocol == Protocol::Tdma => (Weight::Routine, Deed::AwaitsOwnSlot),
            BusEvent::Paused { slots, .. } => (Weight::Routine, Deed::LetsPass { slots }),
            BusEvent::Deferred => (Weight::Routine, Deed::AwaitsGap),
            BusEvent::Overlapped { .. } if is_collision && protocol.listens() => (Weight::Trouble, Deed::StartsUnaware),
            BusEvent::Overlapped { .. } if is_collision => (Weight::Trouble, Deed::StartsOverAnother),
            BusEvent::Collided { .. } if this.activity == Activity::Jamming => {
                (Weight::Trouble, Deed::Jams { heard: this.heard })
            }
            BusEvent::Collided { .. } => (Weight::Notable, Deed::JamsForOthers),
            BusEvent::BackedOff { draw, until, from_busy_cable } => {
                let (weight, cause) = match (from_busy_cable, protocol.detects()) {
                    (true, _) => (Weight::Notable, Cause::BusyCable),
                    (false, true) => (Weight::Trouble, Cause::Collision { heard: this.heard }),
                    (false, false) => (Weight::Trouble, Cause::NoAcknowledgement),
                };
                (
                    weight,
                    Deed::BacksOff {
                        cause,
                        slots: draw.map(|(slots, _)| slots),
                        seconds: clock.seconds(until - event.time),
                    },
                )
            }
            BusEvent::LostUnheard { .. } => {
                let (sending, round_trip) = (scene.preamble + scene.frame, 2.0 * scene.length);
                (
                    Weight::Trouble,
                    Deed::LosesUnheard {
                        sending: sending / clock.ticks_per_second,
                        round_trip: round_trip / clock.ticks_per_second,
                    },
                )
            }
            BusEvent::Overlapped { .. } | BusEvent::Passed { .. } | BusEvent::Changed { .. } => {
                return Reaction::default();
            }
        },
        EventKind::Stopped | EventKind::Released | EventKind::Failed => return Reaction::default(),
    };
    Reaction::says(weight, Narration { station: event.station, deed })
}

impl Wording for Narration {
    fn words(&self) -> String {
        let show = |seconds: f64| Unit::Seconds.show(seconds);
        let other =
            |heard: Option<usize>| heard.map_or("another signal".into(), |other| format!("station {}", other + 1));
        let rest = match self.deed {
            Deed::Gets { held } => format!(" gets a frame, and now holds {held}."),
            Deed::Drops => " has no room for a new frame, and drops it.".into(),
            Deed::AwaitsSlot => " waits for the next slot.".into(),
            Deed::AwaitsOwnSlot => " waits for its own slot.".into(),
            Deed::LetsPass { slots } => format!(" could send, but by chance lets {} pass.", plural(slots, "slot")),
            Deed::AwaitsGap => " waits for the cable to be quiet for a whole gap.".into(),
            Deed::Starts { attempt: 1 } => " starts to send.".into(),
            Deed::Starts { attempt } => format!(" tries again: attempt {attempt}."),
            Deed::StartsUnaware => " starts too, before it could know of another sender: they will collide.".into(),
            Deed::StartsOverAnother => " starts while another is sending: both frames are spoiled.".into(),
            Deed::Jams { heard } => format!(" hears {}, stops its frame and jams.", other(heard)),
            Deed::JamsForOthers => " meets a second signal while receiving, and jams.".into(),
            Deed::BacksOff { cause, slots, seconds } => {
                let cause = match cause {
                    Cause::BusyCable => "finds the cable busy".into(),
                    Cause::Collision { heard } => format!("hears {}, jams", other(heard)),
                    Cause::NoAcknowledgement => "learns that its frame was spoiled".into(),
                };
                format!(
                    " {cause}, and backs off {}.",
                    slots.map_or_else(|| show(seconds), |slots| plural(slots, "slot"))
                )
            }
            Deed::GivesUp { attempts } => format!(" gives its frame up after {}.", plural(attempts, "attempt")),
            Deed::LosesUnheard { sending, round_trip } => format!(
                "'s frame collided unheard and is lost: it is too short. Sending takes {}, but news of a collision can take {}.",
                show(sending),
                show(round_trip)
            ),
            Deed::Delivers { delay } => format!("'s frame is delivered, {} after it arrived.", show(delay)),
        };
        format!("Station {}{rest}", self.station + 1)
    }
}
