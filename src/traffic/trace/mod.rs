//! Recorded arrivals: reading them from a file as people save it, and replaying them.

mod columns;
mod decode;
mod field;
mod reader;

pub use decode::decode_text;
#[cfg(not(target_arch = "wasm32"))]
pub use reader::MOST_BYTES;
pub use reader::{TraceError, TraceReader};

use super::{Pattern, Workload};
use crate::engine::{Clock, Duration, Instant, Purpose, Stream};
use std::sync::Arc;

/// At least one arrival, in time order. Each optional column is either empty or as long as `times`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Trace {
    /// Seconds.
    times: Vec<f64>,
    /// Bytes, or seconds of service if `lengths_are_seconds`.
    lengths: Vec<f64>,
    lengths_are_seconds: bool,
    total_length: f64,
    /// Numbered from 0.
    stations: Vec<u32>,
    station_count: usize,
}

impl Trace {
    pub fn rows(&self) -> usize {
        self.times.len()
    }

    /// Packets/s of all stations together. A trace whose packets all arrive at time 0 counts as one second long.
    pub fn rate(&self) -> f64 {
        self.rows() as f64 / self.times.last().copied().filter(|&last| last > 0.0).unwrap_or(1.0)
    }

    fn mean_length(&self) -> Option<f64> {
        (!self.lengths.is_empty()).then(|| self.total_length / self.rows() as f64)
    }

    /// In bytes, if the file gives sizes.
    pub fn mean_size(&self) -> Option<f64> {
        self.mean_length().filter(|_| !self.lengths_are_seconds)
    }

    /// In seconds, if the file gives service times.
    pub fn mean_service(&self) -> Option<f64> {
        self.mean_length().filter(|_| self.lengths_are_seconds)
    }

    pub fn station_count(&self) -> Option<usize> {
        (self.station_count > 0).then_some(self.station_count)
    }
}

/// A position in a trace, with its times and lengths scaled to the workload's rate and mean length.
pub struct Replay {
    trace: Arc<Trace>,
    row: usize,
    /// The row's time, in the trace's seconds.
    time: f64,
    /// Draws the gaps, if the recorded times are replaced by Poisson ones.
    poisson: Option<Stream>,
    ticks_per_time: f64,
    ticks_per_length: f64,
    least_length: Duration,
}

impl Replay {
    pub fn new(trace: Arc<Trace>, workload: &Workload, clock: Clock, seed: u64) -> Self {
        let mut replay = Self {
            row: 0,
            time: 0.0,
            poisson: (workload.pattern != Pattern::Recorded).then(|| Stream::new(seed, Purpose::Arrivals)),
            ticks_per_time: clock.ticks_per_second * trace.rate() / workload.total_rate(),
            ticks_per_length: clock.ticks_per_second * workload.mean_length / trace.mean_length().unwrap_or(1.0),
            least_length: clock.duration(workload.least_length).max(Duration::TICK),
            trace,
        };
        replay.find_time();
        replay
    }

    fn find_time(&mut self) {
        match (&mut self.poisson, self.trace.times.get(self.row)) {
            (Some(gaps), _) => self.time += gaps.exponential() / self.trace.rate(),
            (None, Some(&time)) => self.time = time,
            (None, None) => {}
        }
    }

    pub fn next_time(&self) -> Instant {
        if self.row < self.trace.rows() {
            Instant::START + Duration::nearest(self.time * self.ticks_per_time)
        } else {
            Instant::NEVER
        }
    }

    /// The next row's station and length, where the file has them.
    pub fn pop(&mut self) -> (Option<u32>, Option<Duration>) {
        let row = self.row;
        self.row += 1;
        self.find_time();
        let ticks = |length: &f64| Duration::nearest(length * self.ticks_per_length).max(self.least_length);
        (self.trace.stations.get(row).copied(), self.trace.lengths.get(row).map(ticks))
    }
}

#[cfg(test)]
mod tests;
