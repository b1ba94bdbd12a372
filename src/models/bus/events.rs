//! What happens only on a bus.

use super::machine::distributed::{Input, Signal, State};
use crate::engine::{Clock, Duration, Instant};
use crate::sim::{LogEntry, OwnEvent};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BusEvent {
    /// The attempt just started will meet the signal that another station began at this instant. Nobody has heard that yet.
    Overlapped {
        with: usize,
        started: Instant,
    },
    /// The frame was hit on the cable, but its sender had finished and heard nothing.
    LostUnheard {
        packet: u64,
    },
    /// The station has a frame and waits for the cable.
    Deferred,
    /// The station could send, but by chance lets slots pass.
    Paused {
        slots: u32,
        until: Instant,
    },
    /// The station hears a collision, and jams between these instants.
    Collided {
        with: Option<usize>,
        jam_from: Instant,
        until: Instant,
    },
    /// From a busy cable, the station waits one slot more than it draws.
    BackedOff {
        draw: Draw,
        until: Instant,
        from_busy_cable: bool,
    },
    /// A station of the distributed bus passes a signal to its neighbour.
    Passed {
        signal: Signal,
        to: usize,
        arrives: Instant,
    },
    Changed {
        from: State,
        input: Input,
        to: State,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Draw {
    /// One of 0 to `choices` − 1, unless it was fixed by hand.
    Slots { slots: u32, choices: u32 },
    /// Any time within the window.
    Time { window: Duration },
}

impl Draw {
    pub fn slots(self) -> Option<u32> {
        if let Self::Slots { slots, .. } = self { Some(slots) } else { None }
    }
}

impl OwnEvent for BusEvent {
    fn log_entry(&self, clock: Clock) -> Option<LogEntry> {
        Some(match *self {
            Self::Overlapped { .. } => return None,
            Self::LostUnheard { packet } => LogEntry::new("lost_unheard", "").of(packet),
            Self::Deferred => LogEntry::new("deferred", ""),
            Self::Paused { slots, until } => {
                LogEntry::new("paused", format!("until={} slots={slots}", clock.time_of(until)))
            }
            Self::Collided { with, .. } => {
                LogEntry::new("collided", with.map(|other| format!("with={}", other + 1)).unwrap_or_default())
            }
            Self::BackedOff { draw, until, from_busy_cable } => {
                let slots = draw
                    .slots()
                    .map(|slots| format!(" slots={}", slots + u32::from(from_busy_cable)))
                    .unwrap_or_default();
                LogEntry::new("backed_off", format!("until={}{slots}", clock.time_of(until)))
            }
            Self::Passed { signal, to, .. } => {
                LogEntry::new("passed", format!("signal={} to={}", signal.name(), to + 1))
            }
            Self::Changed { from, to, .. } => {
                LogEntry::new("changed", format!("from={} to={}", from.name(), to.name()))
            }
        })
    }
}
