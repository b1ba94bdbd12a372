//! Recorded arrivals: reading them from a file as people save it, and replaying them.

mod columns;
mod decode;
mod field;
mod reader;
mod replay;

pub use decode::decode_text;
#[cfg(not(target_arch = "wasm32"))]
pub use reader::MOST_BYTES;
pub use reader::{TraceError, TraceReader};
pub use replay::Replay;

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

#[cfg(test)]
mod tests;
