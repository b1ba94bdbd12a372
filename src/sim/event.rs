//! The one stream of what happens in a run. Views, the event log and tests all read it.

use crate::engine::{Duration, Instant};
use crate::models::bus::machine::distributed::{Input, Signal, State};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Event {
    pub time: Instant,
    /// Numbered from 0. In the queue it is the server for what a server does, else the source.
    pub station: usize,
    pub kind: EventKind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EventKind {
    /// The packet was let in.
    Arrived {
        packet: u64,
        length: Duration,
    },
    Overflowed {
        packet: u64,
        length: Duration,
    },
    /// An attempt to send begins, and will last `until` unless it is cut short.
    Started {
        packet: u64,
        attempt: u32,
        until: Instant,
    },
    /// The station's signal ends.
    Stopped,
    /// The packet at the head of the station's buffer leaves it, whatever its fate.
    Released,
    Delivered {
        packet: u64,
        delay: Duration,
    },
    GaveUp {
        packet: u64,
    },
    /// The frame was hit on the cable, but its sender had finished and heard nothing.
    LostUnheard {
        packet: u64,
    },
    /// The sender learns after the event that its attempt failed.
    Failed,
    /// An observer counts the packets in the queue.
    Observed {
        found: u64,
    },

    /// The station has a frame and waits for the cable.
    Deferred,
    /// The station hears a collision, and jams between these instants.
    Collided {
        with: Option<usize>,
        jam_from: Instant,
        until: Instant,
    },
    /// `draw` is the number of slots and the number of choices, unless backoff is continuous.
    BackedOff {
        draw: Option<(u32, u32)>,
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

    /// A ring transmission gets its number, destination and priority (from 0 to 1). Follows [`EventKind::Started`].
    Launched {
        transmission: u64,
        destination: usize,
        priority: Option<f32>,
    },
    Yielded {
        to: usize,
    },
    /// The header has reached this station, which takes the transmission off the ring instead of forwarding it.
    Absorbing {
        transmission: u64,
        source: usize,
    },
    /// The transmission's last bit has left the ring.
    Removed {
        transmission: u64,
    },
    TokenTaken,
    TokenReleased,

    /// The fast model's verdict on the packet that has just arrived, and the load and size (bytes) behind it.
    Predicted {
        load: f32,
        size: f32,
        delay: Option<Duration>,
    },
}
