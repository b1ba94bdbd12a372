//! What happens only in a queue.

use crate::engine::Clock;
use crate::sim::{LogEntry, OwnEvent};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum QueueEvent {
    /// An observer counts the packets present.
    Observed { found: u64 },
}

impl OwnEvent for QueueEvent {
    fn log_entry(&self, _clock: Clock) -> Option<LogEntry> {
        let Self::Observed { found } = self;
        Some(LogEntry::new("observed", format!("found={found}")))
    }
}

/// An event that has yet to happen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pending {
    Arrival,
    Departure { packet: u64 },
    Observer,
}
