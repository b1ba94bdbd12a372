//! A scenario in the typed form that models, theory and reports read.

use super::{Model, Protocol, Scenario};
use crate::engine::Clock;
use crate::traffic::{Distribution, Pattern, Placement, Workload};

/// How much a station, or the queue, can hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Capacity {
    Unlimited,
    /// With those being sent.
    Packets(usize),
    /// Bytes, with or without those of the packets being sent.
    Bytes {
        bytes: f64,
        with_sending: bool,
    },
}

/// The bus's access rules. Sizes are in bits.
#[derive(Clone, Debug, PartialEq)]
pub struct BusRules {
    pub preamble: f64,
    pub gap: f64,
    pub jam: f64,
    pub slot: f64,
    /// `u32::MAX` for no limit.
    pub attempts: u32,
    pub linear_backoff: bool,
    pub continuous_backoff: bool,
    pub receivers_jam: bool,
    pub placement: Placement,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Service {
    Limited,
    Gated,
    Exhaustive,
}

/// Sizes are in bits.
#[derive(Clone, Debug, PartialEq)]
pub struct RingRules {
    pub header: f64,
    pub token: f64,
    pub service: Service,
    pub late_release: bool,
}

/// When a run ends. With none of these it ends by precision.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stop {
    /// Seconds.
    pub duration: Option<f64>,
    pub packets: Option<u64>,
    pub events: Option<u64>,
}

#[derive(Clone, Debug)]
pub struct Settings {
    /// Every key that matters, with defaults and seed.
    pub complete: Scenario,
    pub protocol: Protocol,
    pub stations: usize,
    pub servers: usize,
    /// Packets/s per station.
    pub lambda: f64,
    pub load: f64,
    /// The mean size in bytes.
    pub size: f64,
    /// bit/s.
    pub rate: f64,
    /// Seconds.
    pub propagation: f64,
    pub capacity: Capacity,
    /// The traffic that is generated: all of it, except in `easy-fast`.
    pub workload: Workload,
    pub bus: BusRules,
    pub ring: RingRules,
    /// The observers' rate as a multiple of the arrival rate.
    pub observers: Option<f64>,
    pub paper_predictor: bool,
    pub stop: Stop,
    /// Seconds.
    pub warmup: f64,
    pub seed: u64,
    pub clock: Clock,
}

impl Settings {
    pub fn model(&self) -> Model {
        self.protocol.model()
    }

    /// Seconds to send the mean packet.
    pub fn service(&self) -> f64 {
        self.workload.mean_length
    }

    pub fn is_saturated(&self) -> bool {
        self.workload.pattern == Pattern::Saturated
    }

    /// Whether a station's next packet comes only after its last has left.
    pub fn is_closed(&self) -> bool {
        self.workload.closed || self.is_saturated()
    }

    /// Whether nothing limits the number of packets waiting.
    pub fn can_grow(&self) -> bool {
        self.capacity == Capacity::Unlimited && !self.is_closed()
    }

    /// Whether a saturated queue may hold too few bytes to keep all its servers busy.
    pub fn servers_may_lack_room(&self) -> bool {
        let Capacity::Bytes { bytes, with_sending: true } = self.capacity else { return false };
        let all_fit = self.workload.sizes == Distribution::Fixed && bytes >= self.servers as f64 * self.size;
        self.is_saturated() && self.servers > 1 && !all_fit
    }

    /// Whether a frame on a bus can end before a collision gets back to its sender.
    pub fn may_collide_unheard(&self) -> bool {
        let sizes_vary = self.workload.sizes != Distribution::Fixed || self.workload.trace.is_some();
        sizes_vary || self.service() <= 2.0 * self.propagation
    }

    /// How many times slower this link is than Ethernet at 10 Mb/s, in its bits or in its frames; at least 1. The fast
    /// model's monitor looks that much further back, so that it always sees hundreds of frames.
    pub fn slowness(&self) -> f64 {
        (10e6 / self.rate * (self.size / 1518.0).max(1.0)).max(1.0)
    }

    /// Seconds for a bit to go once round the ring.
    pub fn ring_latency(&self) -> f64 {
        self.propagation + self.stations as f64 * self.ring.header / self.rate
    }

    /// The packets of the mean size that a station holds, with the one being sent.
    pub fn places(&self) -> Option<usize> {
        match self.capacity {
            Capacity::Unlimited => None,
            Capacity::Packets(places) => Some(places),
            Capacity::Bytes { bytes, with_sending } => {
                Some((bytes / self.size).min(1e9) as usize + if with_sending { 0 } else { self.servers })
            }
        }
    }
}
