//! What the queue has to say: its notes, refusals and narration, as data and in words.

use super::rules::{QueueRules, servers_may_lack_room};
use super::theory::{self, Growth};
use crate::scenario::keys::STATIONS;
use crate::scenario::{Parameter, Unit, Wording, plural, rounded, significant};
use crate::sim::metrics::{IN_QUEUE, LOSS, WAIT};
use crate::sim::{Commentary, Metric, OwnNote, Run, Settings};

#[derive(Debug, PartialEq)]
pub enum Note {
    Grows(Growth),
    ServersLackRoom,
}

#[derive(Debug, PartialEq)]
pub enum Reason {
    RateGivesMu { size: String, mu: f64 },
    OneSourceForEachServer,
    SaturatedSourcesAreAlike,
}

pub enum Narration {
    /// `place` is its place in line from 1, or 0 at a server.
    Arrives {
        packet: u64,
        place: usize,
    },
    Leaves {
        packet: u64,
        seconds: f64,
    },
    Dropped {
        packet: u64,
    },
    Observed {
        found: u64,
    },
}

impl Commentary for QueueRules {
    fn notes(&self, run: &Run) -> Vec<OwnNote> {
        let (settings, mut notes) = (run.settings(), Vec::new());
        if run.is_unstable() {
            let to = settings.clock.time_of(run.now());
            notes.extend(theory::growth(settings, to - run.measured_seconds(), to).map(Note::Grows));
        }
        if servers_may_lack_room(settings) {
            notes.push(Note::ServersLackRoom);
        }
        notes.into_iter().map(OwnNote::new).collect()
    }

    fn no_effect(&self, parameter: &Parameter, settings: &Settings) -> Option<OwnNote> {
        (*parameter == *STATIONS && settings.is_saturated()).then(|| OwnNote::new(Reason::OneSourceForEachServer))
    }

    fn is_fixed(&self, metric: &Metric, settings: &Settings) -> Option<bool> {
        if *metric == LOSS {
            Some(!settings.can_overflow())
        } else if ![&WAIT, &IN_QUEUE].contains(&metric) {
            None
        } else if settings.is_closed() {
            Some(settings.workload.stations <= settings.servers)
        } else {
            Some(settings.places() == Some(settings.servers))
        }
    }
}

impl Wording for Note {
    fn words(&self) -> String {
        match *self {
            Self::Grows(Growth::Linear { per_second, mean }) => format!("The backlog grows by the arrival rate less the servers' rate, {} packets a second, so the mean number present is about {}.", significant(per_second, 3), significant(mean, 3)),
            Self::Grows(Growth::SquareRoot { mean }) => format!("At load 1 the backlog grows as the square root of time, so over many such runs the mean number present is about {}.", significant(mean, 2)),
            Self::ServersLackRoom => "The capacity may hold too few bytes for every server. A saturated source whose packet is dropped offers its next when a packet leaves.".into(),
        }
    }
}

impl Wording for Reason {
    fn words(&self) -> String {
        match self {
            Self::RateGivesMu { size, mu } => format!("with {size} that rate gives mu={}", rounded(*mu, 6)),
            Self::OneSourceForEachServer => "a saturated queue has one source for each server".into(),
            Self::SaturatedSourcesAreAlike => {
                "does not suit a saturated queue, which has one source for each server".into()
            }
        }
    }
}

impl Wording for Narration {
    fn words(&self) -> String {
        match *self {
            Self::Arrives { packet, place: 0 } => format!("Packet {packet} arrives and is served at once."),
            Self::Arrives { packet, place: 1 } => format!("Packet {packet} arrives and is first in line."),
            Self::Arrives { packet, place } => {
                format!("Packet {packet} arrives and waits behind {}.", plural(place as u64 - 1, "other"))
            }
            Self::Leaves { packet, seconds } => {
                format!("Packet {packet} leaves after {} in the system.", Unit::Seconds.show(seconds))
            }
            Self::Dropped { packet } => format!("Packet {packet} finds no room and is dropped."),
            Self::Observed { found } => format!("An observer finds {}.", plural(found, "packet")),
        }
    }
}
