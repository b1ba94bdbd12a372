//! The notes of a report, in words.

use super::doubts::Doubt;
use super::notes::Note;
use super::run::{Ending, MOST_EVENTS, MOST_PRESENT};
use crate::scenario::{Unit, significant};
use crate::sim::theory::Growth;

/// As in "a, b and c".
pub fn listed(items: &[impl AsRef<str>]) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

fn growth(growth: Option<Growth>) -> String {
    match growth {
        Some(Growth::Linear { per_second, mean }) => format!(
            " It grows by the arrival rate less the servers' rate, {} packets a second, so the mean number present is about {}.",
            significant(per_second, 3),
            significant(mean, 3)
        ),
        Some(Growth::SquareRoot { mean }) => format!(
            " At load 1 it grows as the square root of time, so over many such runs the mean number present is about {}.",
            significant(mean, 2)
        ),
        None => String::new(),
    }
}

fn no_interval(doubt: Doubt, metrics: &[&str]) -> String {
    let metrics = if metrics.len() > 6 { "most metrics".into() } else { listed(metrics) };
    match doubt {
        Doubt::Unstable => format!("No interval for {metrics}: the run is unstable."),
        Doubt::Unsettled => format!(
            "This run never settled: its backlog was still building up, so these are not the steady values. No interval for {metrics}. Run longer, with a longer warmup."
        ),
        Doubt::HeavyTail => format!(
            "No interval for {metrics}: with Pareto's heavy tail, rare huge values decide the mean, and most runs fall short of it."
        ),
        Doubt::ShortRun => {
            format!("No interval for {metrics}: the run is too short to settle at this load. Give more packets.")
        }
        Doubt::FixedPhases => format!(
            "No interval for {metrics}: the stations keep the phases that this seed gave them, and other phases give other results. Use a sweep with replications."
        ),
        Doubt::FewEvents => format!(
            "No interval for {metrics}: too few of the events that decide it were seen. Even a value of 0 only means rare."
        ),
    }
}

fn ended(ending: Ending, has_interval: bool) -> String {
    match ending {
        Ending::AsAsked => "Stopped as asked.".into(),
        Ending::Precise if has_interval => "Stopped when delay and throughput were known to 1%.".into(),
        Ending::Precise => {
            "Stopped when this run's delay and throughput held steady to 1%. The true values may be further off.".into()
        }
        Ending::EventCap => format!(
            "Stopped at the cap of {MOST_EVENTS:e} events, short of 1% precision. Give packets or duration to run longer."
        ),
        Ending::Unstable => "Stopped once the growth was plain.".into(),
        Ending::Backlog => format!("Stopped early at the limit of {MOST_PRESENT} waiting packets."),
        Ending::Horizon => "Stopped early at the limit of simulated time.".into(),
        Ending::Drained => "Stopped when the trace's last packet had left.".into(),
    }
}

impl Note {
    pub fn sentence(&self) -> String {
        let seconds = |seconds: &f64| Unit::Seconds.show(*seconds);
        match self {
            Self::Unstable { load, growth: how } => format!("This run is unstable: at load {} with no limit, the backlog grows without end, so delay and length have no steady value and no interval.{}", significant(*load, 4), growth(*how)),
            Self::NoInterval { doubt, metrics } => no_interval(*doubt, metrics),
            Self::BarelyLongEnough => "This run is short for contending stations, so the intervals of delay may be too narrow.".into(),
            Self::ShortWarmUp(share) => format!("The backlog had not settled when the warm-up ended. {}% of the measured packets went into building it up, so loss, throughput and delay may be low. Give a longer warmup.", significant(100.0 * share, 2)),
            Self::LossIgnoresSize => "Outside the fast model's range: it drops frames of any size alike, where this bus would lose more of some sizes.".into(),
            Self::Impossible { metrics } => format!("No value for {}: it came out below 0 or above 1, which is outside this model's range or needs a longer run.", listed(metrics)),
            Self::Ended { ending, has_interval } => ended(*ending, *has_interval),
            Self::NoTraffic => "There is no traffic, so there is nothing to measure.".into(),
            Self::NoArrival => "The run ended before its first packet arrived.".into(),
            Self::EndedInWarmUp => "The run ended within its warm-up, so nothing was measured.".into(),
            Self::TooFewPackets => "Too few packets for confidence intervals.".into(),
            Self::Replications(count) => format!("The mean of {count} replications with consecutive seeds; counts are their sum."),
            Self::Unused { reason, keys } => format!("No effect from {}: {reason}.", listed(keys)),
            Self::TraceSpeed(speed) => format!("The trace is replayed at {} times its own speed.", significant(*speed, 3)),
            Self::ServersLackRoom => "The capacity may hold too few bytes for every server. A saturated source whose packet is dropped offers its next when a packet leaves.".into(),
            Self::ShortFrames { sending, round_trip } => format!("Frames are too short for this cable: sending takes {}, but a collision can take {} to come back, so a sender can finish without hearing it.", seconds(sending), seconds(round_trip)),
            Self::Unheard(frames) => format!("{frames} frames collided unheard by their senders and were lost; they count as given up."),
            Self::OutsideStandard(rules) => format!("Outside the 802.3 standard, which has {}.", rules.join("; ")),
            Self::NoSharedMediumAtThisRate => "Outside the 802.3 standard, which has no CSMA/CD above 1 Gb/s: those links are full duplex.".into(),
            Self::GuardedSlots => "Each slot is one frame time plus the propagation, so that neighbouring slots do not overlap on the cable.".into(),
            Self::Reconstructed => "The contention rules are a reconstruction from a summary of Feldmeier's paper, not his own.".into(),
            Self::TokenLongerThanRing => "The token is longer than the ring. A real ring would add a buffer to hold it.".into(),
            Self::Calibrated => "The shipped table does not cover this bus, so one was calibrated for it with the detailed 802.3 model.".into(),
            Self::OffTable(packets) => format!("Outside the fast model's range: for {packets} packets the monitor's load or size lay outside the table, and its nearest edge was used."),
            Self::SteepTable { factor } => format!("Outside the fast model's range: near this load, delay differs {} times between the cells that are mixed, so delay and loss may be rough. Use protocol=802.3.", significant(*factor, 2)),
            Self::CoarseTable => "Outside the fast model's range: this bus loses much at light load, where the table has few cells. Use protocol=802.3.".into(),
            Self::UnsettledTable => "Outside the fast model's range: near this load, the buffers of the table's bus were still filling when it was measured. Use protocol=802.3.".into(),
            Self::TableIsForPoisson => "Outside the fast model's range: the table was measured with Poisson arrivals, and sees other traffic only through its load and mean size.".into(),
            Self::PaperPredictor => "The paper's predictor multiplies a one-packet delay by the capacity. That is outside the range of 802.3's delay at most loads, often by several times.".into(),
            Self::OneStream => "Only one stream is generated. Counts, delay and loss are its own; throughput and utilization are scaled up to the whole link.".into(),
            Self::NoProtocol => "Base delivers every packet after its sending time, with no protocol. It is there for timing.".into(),
        }
    }
}
