//! What the page itself has to say, as data and in words.

use crate::scenario::{Wording, excerpt, plural, significant};
use crate::traffic::trace::TraceError;

pub enum Refusal<'a> {
    Trace { name: &'a str, error: TraceError },
    LogWhilePreparing,
    BrowserMadeNoFile,
}

/// The stage's line of narration, where the scene has none.
pub enum Caption {
    TrafficIsOff,
    AboutToBegin,
    NothingToSkipTo,
    NextBackoff { station: usize, slots: Option<u32> },
    AtLimit,
}

pub enum Status<'a> {
    Reading {
        name: &'a str,
        share: f64,
    },
    Preparing(f64),
    Running {
        packets: u64,
        seed: u64,
        is_final: bool,
    },
    /// A model's error against its reference: of throughput as a difference, of delay as a ratio. And its speed-up.
    Verdict {
        reference: &'a str,
        throughput: Option<f64>,
        delay: Option<f64>,
        speed: Option<f64>,
    },
}

impl Wording for Refusal<'_> {
    fn words(&self) -> String {
        match self {
            Self::Trace { name, error } => format!("{} {}", excerpt(name), error.words()),
            Self::LogWhilePreparing => "The event log can be saved once the table has been calibrated.".into(),
            Self::BrowserMadeNoFile => "This browser would not make the file.".into(),
        }
    }
}

impl Wording for Caption {
    fn words(&self) -> String {
        match *self {
            Self::TrafficIsOff => "Traffic is off.".into(),
            Self::AboutToBegin => "The run is about to begin.".into(),
            Self::NothingToSkipTo => "There was none to skip to. Try more traffic.".into(),
            Self::NextBackoff { station, slots: None } => {
                format!("Station {}'s next backoff will be random.", station + 1)
            }
            Self::NextBackoff { station, slots: Some(slots) } => format!(
                "Station {}'s next backoff will be {}, or the most that its window allows.",
                station + 1,
                plural(slots, "slot")
            ),
            Self::AtLimit => "This run has reached its limit of waiting packets or of time. Restart it.".into(),
        }
    }
}

impl Wording for Status<'_> {
    fn words(&self) -> String {
        match *self {
            Self::Reading { name, share } => format!("Reading {}: {:.0}%", excerpt(name), 100.0 * share),
            Self::Preparing(share) => format!("Calibrating a table for this scenario: {:.0}%", 100.0 * share),
            Self::Running { packets, seed, is_final } => {
                let packets = match packets as f64 {
                    count if count >= 1e6 => format!("{} M", significant(count / 1e6, 2)),
                    count if count >= 1e4 => format!("{:.0} k", count / 1e3),
                    count => count.to_string(),
                };
                format!("{packets} packets, seed {seed}, {}", if is_final { "final" } else { "refining…" })
            }
            Self::Verdict { reference, throughput, delay, speed } => {
                let parts = [
                    throughput.map(|difference| format!("throughput {:+.1} points", 100.0 * difference)),
                    delay.map(|ratio| format!("delay {:+.1}%", 100.0 * (ratio - 1.0))),
                    speed.map(|factor| format!("{} times as quick along the curve", significant(factor, 2))),
                ];
                format!("Against {reference}: {}.", parts.into_iter().flatten().collect::<Vec<_>>().join(", "))
            }
        }
    }
}
