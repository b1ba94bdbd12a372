//! What happens only on the air. An event's station is a node: access points come after the stations.

use crate::engine::{Clock, Instant};
use crate::sim::{LogEntry, OwnEvent};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FrameKind {
    Rts,
    Cts,
    Data,
    Ack,
}

impl FrameKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Rts => "RTS",
            Self::Cts => "CTS",
            Self::Data => "DATA",
            Self::Ack => "ACK",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WifiEvent {
    Sent {
        kind: FrameKind,
        to: usize,
        until: Instant,
    },
    /// The frame that this node is sending overlaps another signal at its receiver.
    Collided {
        at: usize,
    },
    /// The node will answer a SIFS from now.
    Answers {
        at: Instant,
    },
    /// An access point's NAV forbids it to answer an RTS.
    Declines,
    AwaitsReply {
        until: Instant,
    },
    Drew {
        slots: u32,
        window: u32,
    },
    /// The medium is idle. The station waits from `gap_from` until `counts_from`, and then counts these slots down.
    Listens {
        gap_from: Instant,
        counts_from: Instant,
        is_eifs: bool,
        slots: u32,
    },
    /// The medium is busy, with so many slots left.
    Froze {
        slots: u32,
    },
    /// Where an RTS set it, `until` is at first the instant at which it is cleared if no frame begins.
    Nav {
        until: Instant,
        set_by: FrameKind,
    },
    /// The access point already has this packet, whose ACK was lost.
    Duplicate {
        packet: u64,
    },
    /// The station stops trying, and does not know that its packet was delivered.
    NeverAcknowledged {
        packet: u64,
    },
}

impl OwnEvent for WifiEvent {
    fn log_entry(&self, clock: Clock) -> Option<LogEntry> {
        Some(match *self {
            Self::Sent { kind, to, until } => {
                LogEntry::new("sent", format!("frame={} to={} until={}", kind.name(), to + 1, clock.time_of(until)))
            }
            Self::Collided { at } => LogEntry::new("collided", format!("at={}", at + 1)),
            Self::Answers { .. } | Self::AwaitsReply { .. } => return None,
            Self::Declines => LogEntry::new("declined", ""),
            Self::Drew { slots, window } => LogEntry::new("backed_off", format!("slots={slots} window={window}")),
            Self::Listens { counts_from, is_eifs, slots, .. } => LogEntry::new(
                if is_eifs { "eifs" } else { "difs" },
                format!("until={} slots={slots}", clock.time_of(counts_from)),
            ),
            Self::Froze { slots } => LogEntry::new("froze", format!("slots={slots}")),
            Self::Nav { until, .. } => LogEntry::new("nav", format!("until={}", clock.time_of(until))),
            Self::Duplicate { packet } => LogEntry::new("duplicate", "").of(packet),
            Self::NeverAcknowledged { packet } => LogEntry::new("never_acknowledged", "").of(packet),
        })
    }
}
