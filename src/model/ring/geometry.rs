//! Distances round the ring, and where a free token is.

use crate::engine::Ticks;
use crate::scenario::Settings;

#[derive(Clone, Copy, Debug)]
pub struct Geometry {
    pub stations: usize,
    /// From one station to the next: propagation and one header.
    pub hop: Ticks,
}

/// A token that left a station at some instant, and has not been taken since.
#[derive(Clone, Copy, Debug)]
pub struct FreeToken {
    pub left: usize,
    pub at: Ticks,
}

impl Geometry {
    pub fn new(settings: &Settings) -> Self {
        let hop = settings.clock.ticks(settings.ring_latency() / settings.stations as f64);
        Self { stations: settings.stations, hop }
    }

    #[inline(always)]
    pub fn latency(self) -> Ticks {
        self.hop * self.stations as Ticks
    }

    #[inline(always)]
    pub fn after(self, station: usize) -> usize {
        if station + 1 == self.stations { 0 } else { station + 1 }
    }

    /// From a station to itself is once round.
    #[inline(always)]
    pub fn distance(self, from: usize, to: usize) -> Ticks {
        self.hop * (if to > from { to - from } else { to + self.stations - from }) as Ticks
    }

    /// The token at the start of a run: it reaches station 0 at time 0.
    pub fn first_token(self) -> FreeToken {
        FreeToken { left: self.stations - 1, at: -self.hop }
    }

    /// The first instant from `now` on at which a free token reaches a station, however often it has gone round.
    #[inline(always)]
    pub(super) fn token_reaches(self, token: FreeToken, station: usize, now: Ticks) -> Ticks {
        let first = token.at + self.distance(token.left, station);
        if first >= now { first } else { first + (now - first + self.latency() - 1) / self.latency() * self.latency() }
    }

    /// The first station that a free token reaches from `now` on.
    pub(super) fn next_stop(self, token: FreeToken, now: Ticks) -> usize {
        let hops = ((now - token.at + self.hop - 1) / self.hop).max(1);
        ((token.left as Ticks + hops) % self.stations as Ticks) as usize
    }
}
