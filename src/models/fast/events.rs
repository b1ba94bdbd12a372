//! What happens only in the fast model.

use crate::engine::{Clock, Duration};
use crate::sim::{LogEntry, OwnEvent};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FastEvent {
    /// The verdict on the packet that has just arrived, and the load and size (bytes) behind it.
    Predicted { load: f32, size: f32, delay: Option<Duration> },
}

impl OwnEvent for FastEvent {
    fn log_entry(&self, _clock: Clock) -> Option<LogEntry> {
        let Self::Predicted { load, size, .. } = self;
        Some(LogEntry::new("predicted", format!("load={load} size={size}")))
    }
}
