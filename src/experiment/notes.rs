//! What a reader should know about a run. `wording.rs` puts each note into words.

use super::doubts::{Doubt, Doubts};
use super::run::Ending;
use super::unused;
use super::{Metric, Run};
use crate::models::fast::calibration::TableSource;
use crate::scenario::{Capacity, Model, Protocol, Scope, Settings};
use crate::sim::theory::{self, Growth};
use crate::traffic::{Distribution, Pattern};

/// Fewer packets make fewer batches than give an interval; see `stats`.
const LEAST_PACKETS_FOR_INTERVALS: u64 = 128;
/// In bit/s. Half-duplex Ethernet has a longer slot above the first, and does not exist above the second.
const FAST_ETHERNET: f64 = 100e6;
const GIGABIT_ETHERNET: f64 = 1e9;
/// Delay is interpolated well between cells of the fast model's table that differ by less than this factor.
const GENTLE_RISE: f64 = 4.0;
/// Below this load the table has few cells, which serve only a bus that delivers more than this share there.
const COARSE_BELOW: f64 = 0.3;
const LOSSY_BELOW: f64 = 0.85;

/// Times are in seconds.
#[derive(Clone, Debug, PartialEq)]
pub enum Note {
    Unstable {
        load: f64,
        growth: Option<Growth>,
    },
    /// These metrics have no interval.
    NoInterval {
        doubt: Doubt,
        metrics: Vec<&'static str>,
    },
    BarelyLongEnough,
    /// This share of the measured packets went into building up the backlog.
    ShortWarmUp(f64),
    /// These metrics came out at values that cannot be, and are left out.
    Impossible {
        metrics: Vec<&'static str>,
    },
    Ended {
        ending: Ending,
        has_interval: bool,
    },
    NoTraffic,
    NoArrival,
    EndedInWarmUp,
    TooFewPackets,
    Replications(usize),
    Unused {
        reason: &'static str,
        keys: Vec<&'static str>,
    },
    TraceSpeed(f64),
    ServersLackRoom,
    ShortFrames {
        sending: f64,
        round_trip: f64,
    },
    Unheard(u64),
    /// What the standard has instead.
    OutsideStandard(Vec<&'static str>),
    NoSharedMediumAtThisRate,
    GuardedSlots,
    Reconstructed,
    TokenLongerThanRing,
    Calibrated,
    OffTable(u64),
    SteepTable {
        factor: f64,
    },
    CoarseTable,
    UnsettledTable,
    TableIsForPoisson,
    LossIgnoresSize,
    PaperPredictor,
    OneStream,
    NoProtocol,
}

impl Note {
    /// Whether two notes say the same thing, if with other figures.
    pub fn is_like(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::NoInterval { doubt, .. }, Self::NoInterval { doubt: other, .. }) => doubt == other,
            (Self::Unused { .. } | Self::Ended { .. } | Self::OutsideStandard(_), _) => self == other,
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }

    /// The note for a reader who sees only these metrics, if any of it concerns them.
    pub fn for_metrics(&self, shown: &[&Metric]) -> Option<Self> {
        let seen = |keys: &[&'static str]| {
            let seen: Vec<&str> =
                keys.iter().copied().filter(|key| shown.iter().any(|metric| metric.key == *key)).collect();
            (!seen.is_empty()).then_some(seen)
        };
        match self {
            Self::NoInterval { doubt: Doubt::Unsettled, .. } => Some(self.clone()),
            Self::NoInterval { doubt, metrics } => Some(Self::NoInterval { doubt: *doubt, metrics: seen(metrics)? }),
            Self::Impossible { metrics } => Some(Self::Impossible { metrics: seen(metrics)? }),
            Self::BarelyLongEnough if shown.iter().all(|metric| !metric.grows) => None,
            _ => Some(self.clone()),
        }
    }

    /// One note for each doubt, with the metrics that it concerns.
    pub fn of_doubts(doubted: &[(&'static str, Doubt)]) -> Vec<Self> {
        let explained = doubted.iter().filter(|(_, doubt)| *doubt != Doubt::Unstable).copied();
        grouped(explained).into_iter().map(|(doubt, metrics)| Self::NoInterval { doubt, metrics }).collect()
    }
}

/// Keys by their reason, in order of first appearance.
fn grouped<Reason: PartialEq>(keys: impl Iterator<Item = (&'static str, Reason)>) -> Vec<(Reason, Vec<&'static str>)> {
    let mut groups: Vec<(Reason, Vec<&'static str>)> = Vec::new();
    for (key, reason) in keys {
        match groups.iter_mut().find(|(other, _)| *other == reason) {
            Some((_, keys)) => keys.push(key),
            None => groups.push((reason, vec![key])),
        }
    }
    groups
}

/// `doubted` are the metrics whose intervals are withheld.
pub fn of(run: &Run, doubts: &Doubts, doubted: &[(&'static str, Doubt)]) -> Vec<Note> {
    let settings = &run.settings;
    let mut notes = Vec::new();
    if run.is_unstable() {
        let from = settings.clock.time_of(run.now()) - run.measured_seconds();
        let growth = theory::growth(settings, from, settings.clock.time_of(run.now()));
        notes.push(Note::Unstable { load: settings.load, growth });
    }
    match settings.model() {
        Model::Queue => notes.extend(settings.servers_may_lack_room().then_some(Note::ServersLackRoom)),
        Model::Bus => bus(run, &mut notes),
        Model::Ring => ring(settings, &mut notes),
        Model::Fast => fast(run, &mut notes),
    }
    let speed = settings.workload.trace.as_ref().map_or(1.0, |trace| settings.workload.total_rate() / trace.rate());
    if (speed - 1.0).abs() > 1e-6 {
        notes.push(Note::TraceSpeed(speed));
    }
    notes.extend(
        grouped(unused::keys(settings).into_iter()).into_iter().map(|(reason, keys)| Note::Unused { reason, keys }),
    );
    notes.extend(Note::of_doubts(doubted));
    let has_interval = doubted.iter().all(|(key, _)| *key != "delay");
    if has_interval && doubts.is_barely_long_enough() {
        notes.push(Note::BarelyLongEnough);
    }
    let has_settled = !run.is_unstable() && doubted.iter().all(|(_, doubt)| *doubt != Doubt::Unsettled);
    if has_settled && settings.workload.trace.is_none() {
        notes.extend(run.backlog().and_then(|backlog| backlog.share_built_up()).map(Note::ShortWarmUp));
    }
    if let Some(ending) = run.ending {
        end(run, Note::Ended { ending, has_interval }, &mut notes);
    }
    notes
}

fn end(run: &Run, ended: Note, notes: &mut Vec<Note>) {
    let is_silent = run.settings.workload.lambda == 0.0 && !run.settings.is_saturated();
    if run.offered() == 0 {
        return notes.push(if is_silent { Note::NoTraffic } else { Note::NoArrival });
    }
    if run.ending != Some(Ending::AsAsked) {
        notes.push(ended);
    }
    if !run.is_warm {
        notes.push(Note::EndedInWarmUp);
    } else if run.measured() < LEAST_PACKETS_FOR_INTERVALS {
        notes.push(Note::TooFewPackets);
    }
}

fn bus(run: &Run, notes: &mut Vec<Note>) {
    let (settings, unheard) = (&run.settings, run.world.meter.unheard);
    let sending = settings.service() + settings.bus.preamble / settings.rate;
    let round_trip = 2.0 * settings.propagation;
    if Scope::DETECTING.has(settings.protocol) && sending < round_trip && settings.stations > 1 {
        notes.push(Note::ShortFrames { sending, round_trip });
    }
    if unheard > 0 {
        notes.push(Note::Unheard(unheard));
    }
    if settings.protocol == Protocol::Ethernet {
        notes.extend(departure_from_standard(settings));
    }
    if settings.protocol == Protocol::SlottedAloha && settings.propagation > 0.0 {
        notes.push(Note::GuardedSlots);
    }
}

fn departure_from_standard(settings: &Settings) -> Option<Note> {
    if settings.rate > GIGABIT_ETHERNET {
        return Some(Note::NoSharedMediumAtThisRate);
    }
    let (rules, is_gigabit) = (&settings.bus, settings.rate > FAST_ETHERNET);
    let has_standard_sizes = (64.0..=1518.0).contains(&settings.size) && settings.workload.sizes == Distribution::Fixed;
    let checks = [
        (!has_standard_sizes, "frames of 64 to 1,518 bytes"),
        (is_gigabit && settings.size < 512.0, "carrier extension to 512 bytes at 1 Gb/s, which is not simulated"),
        (2.0 * settings.propagation * settings.rate > rules.slot + 1e-6, "a round trip within one slot"),
        (rules.preamble != 64.0, "a 64-bit preamble"),
        (rules.gap != 96.0, "a 96-bit gap"),
        (rules.jam != 32.0, "a 32-bit jam"),
        (!is_gigabit && rules.slot != 512.0, "a 512-bit slot up to 100 Mb/s"),
        (is_gigabit && rules.slot != 4096.0, "a 4,096-bit slot at 1 Gb/s"),
        (rules.attempts != 16, "16 attempts"),
        (rules.linear_backoff || rules.continuous_backoff, "exponential backoff in whole slots"),
    ];
    let broken: Vec<&str> = checks.into_iter().filter(|(is_broken, _)| *is_broken).map(|(_, rule)| rule).collect();
    (!broken.is_empty()).then_some(Note::OutsideStandard(broken))
}

fn ring(settings: &Settings, notes: &mut Vec<Note>) {
    if Scope::CONTENTION.has(settings.protocol) {
        notes.push(Note::Reconstructed);
    }
    let has_token = settings.protocol != Protocol::ContentionPriority;
    if has_token && settings.ring.token > settings.ring_latency() * settings.rate + 1e-6 {
        notes.push(Note::TokenLongerThanRing);
    }
}

fn fast(run: &Run, notes: &mut Vec<Note>) {
    let (settings, off_table) = (&run.settings, run.world.meter.off_table);
    if settings.protocol == Protocol::Base {
        return notes.push(Note::NoProtocol);
    }
    if matches!(run.table, Some(TableSource::Calibrated(_))) {
        notes.push(Note::Calibrated);
    }
    if settings.rate > GIGABIT_ETHERNET {
        notes.push(Note::NoSharedMediumAtThisRate);
    } else if settings.rate > FAST_ETHERNET {
        notes.push(Note::OutsideStandard(vec!["a 4,096-bit slot at 1 Gb/s, where the table's bus keeps 512"]));
    }
    if settings.paper_predictor {
        notes.push(Note::PaperPredictor);
    } else if let Some(table) = run.table() {
        let cells = crate::models::fast::machine::cells_in_use(&table, settings);
        let delays = || cells.iter().map(|cell| cell.mean_delay);
        let factor = delays().fold(0.0, f64::max) / delays().fold(f64::INFINITY, f64::min);
        if cells.iter().any(|cell| !cell.is_settled) {
            notes.push(Note::UnsettledTable);
        } else if factor > GENTLE_RISE {
            notes.push(Note::SteepTable { factor });
        } else if settings.load < COARSE_BELOW && cells.iter().any(|cell| cell.delivered < LOSSY_BELOW) {
            notes.push(Note::CoarseTable);
        }
    }
    if off_table > 0 {
        notes.push(Note::OffTable(off_table));
    }
    if settings.workload.pattern != Pattern::POISSON {
        notes.push(Note::TableIsForPoisson);
    }
    // A real bus loses more long frames to a buffer of bytes, and more short ones to a long cable.
    let favours_a_size =
        matches!(settings.capacity, Capacity::Bytes { .. }) || settings.propagation > 0.05 * settings.service();
    if settings.workload.sizes != Distribution::Fixed && favours_a_size {
        notes.push(Note::LossIgnoresSize);
    }
    if settings.protocol == Protocol::EasyFast {
        notes.push(Note::OneStream);
    }
}
