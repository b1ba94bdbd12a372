//! What a reader should know about a run.

use super::Run;
use super::calibration::TableSource;
use super::run::{Ending, MOST_EVENTS, MOST_PRESENT};
use crate::scenario::{Model, Protocol, Scope, Settings, Unit, significant};
use crate::theory;
use crate::traffic::{Pattern, Spread};

/// Fewer batches than this give no interval; see `stats`.
const LEAST_PACKETS_FOR_INTERVALS: u64 = 128;

pub fn of(run: &Run) -> Vec<String> {
    let settings = &run.settings;
    let model_notes = match settings.model() {
        Model::Queue => Vec::new(),
        Model::Bus => bus(run),
        Model::Ring => ring(settings),
        Model::Fast => fast(run),
    };
    [instability(run)].into_iter().chain(model_notes).chain(traffic(settings)).chain(ending(run)).flatten().collect()
}

fn instability(run: &Run) -> Option<String> {
    let settings = &run.settings;
    let load = significant(settings.load, 4);
    let growth = match theory::growth(settings) * settings.clock.seconds(run.now()) / 2.0 {
        mean if settings.model() == Model::Queue && mean >= 1.0 => {
            format!(" The mean number present is about (λ − μ)T/2 = {}.", significant(mean, 3))
        }
        _ => String::new(),
    };
    run.is_unstable().then(|| {
        format!("This run is unstable: at load {load} with no limit, the backlog grows without end, so delay and length have no steady value and no interval.{growth}")
    })
}

fn ending(run: &Run) -> [Option<String>; 2] {
    let reason = run.ending.and_then(|ending| match ending {
        Ending::AsAsked => None,
        Ending::Precise => Some("Stopped when delay and throughput were known to 1%.".into()),
        Ending::EventCap => Some(format!("Stopped at the cap of {MOST_EVENTS:e} events, short of 1% precision. Give packets or duration to run longer.")),
        Ending::Unstable => Some("Stopped once the growth was plain.".into()),
        Ending::Backlog => Some(format!("Stopped early at the limit of {MOST_PRESENT} waiting packets.")),
        Ending::Horizon => Some("Stopped early at the limit of simulated time.".into()),
        Ending::Drained if run.offered() == 0 => Some("There is no traffic, so there is nothing to measure.".into()),
        Ending::Drained => Some("Stopped when the trace's last packet had left.".into()),
    });
    let shortfall = match run.is_finished() && run.offered() > 0 {
        true if !run.is_warm => Some("The run ended within its warm-up, so nothing was measured.".into()),
        true if run.measured() < LEAST_PACKETS_FOR_INTERVALS => {
            Some("Too few packets for confidence intervals.".into())
        }
        _ => None,
    };
    [reason, shortfall]
}

fn traffic(settings: &Settings) -> [Option<String>; 3] {
    let workload = &settings.workload;
    let is_heavy = |spread: Spread| matches!(spread, Spread::Pareto { shape } if shape <= 4.0);
    let has_heavy_tail =
        is_heavy(workload.sizes) || matches!(workload.pattern, Pattern::Renewal(gaps) if is_heavy(gaps));
    let speed = workload.trace.as_ref().map_or(1.0, |trace| workload.total_rate() / trace.rate());
    let ignored: Vec<&str> = settings
        .complete
        .entries()
        .filter(|(parameter, _)| !parameter.scope.has(settings.protocol))
        .map(|(parameter, _)| parameter.key)
        .collect();
    [
        has_heavy_tail.then(|| "Pareto's tail makes means settle slowly, so the intervals may be too narrow.".into()),
        ((speed - 1.0).abs() > 1e-6)
            .then(|| format!("The trace is replayed at {} times its own speed.", significant(speed, 3))),
        (!ignored.is_empty()).then(|| format!("{} does not use: {}.", settings.protocol.name(), ignored.join(", "))),
    ]
}

fn bus(run: &Run) -> Vec<Option<String>> {
    let (settings, unheard) = (&run.settings, run.world.meter.unheard);
    let (sending, round_trip) =
        (settings.service() + settings.bus.preamble / settings.rate, 2.0 * settings.propagation);
    let [sending_text, round_trip_text] = [sending, round_trip].map(|seconds| Unit::Seconds.show(seconds));
    let is_short = Scope::DETECTING.has(settings.protocol) && sending < round_trip && settings.stations > 1;
    let has_guard = settings.protocol == Protocol::SlottedAloha && settings.propagation > 0.0;
    vec![
        is_short.then(|| format!("Frames are too short for this cable: sending takes {sending_text}, but a collision can take {round_trip_text} to come back, so a sender can finish without hearing it.")),
        (unheard > 0).then(|| format!("{unheard} frames collided unheard by their senders and were lost; they count as given up.")),
        departures_from_standard(settings),
        has_guard.then(|| "Each slot is one frame time plus the propagation, so that neighbouring slots do not overlap on the cable.".into()),
    ]
}

fn departures_from_standard(settings: &Settings) -> Option<String> {
    let rules = &settings.bus;
    let checks = [
        (
            !(64.0..=1518.0).contains(&settings.size) || settings.workload.sizes != Spread::Fixed,
            "frames of 64 to 1,518 bytes",
        ),
        (2.0 * settings.propagation * settings.rate > rules.slot + 1e-6, "a round trip within one slot"),
        (rules.preamble != 64.0, "a 64-bit preamble"),
        (rules.gap != 96.0, "a 96-bit gap"),
        (rules.jam != 32.0, "a 32-bit jam"),
        (rules.slot != 512.0, "a 512-bit slot"),
        (rules.attempts != 16, "16 attempts"),
        (rules.linear_backoff || rules.continuous_backoff, "exponential backoff in whole slots"),
    ];
    let broken: Vec<&str> = checks.into_iter().filter(|(is_broken, _)| *is_broken).map(|(_, rule)| rule).collect();
    (settings.protocol == Protocol::Ethernet && !broken.is_empty())
        .then(|| format!("Outside the 802.3 standard, which has {}.", broken.join("; ")))
}

fn ring(settings: &Settings) -> Vec<Option<String>> {
    let is_crowded = settings.protocol != Protocol::ContentionPriority
        && settings.ring.token > settings.ring_latency() * settings.rate + 1e-6;
    vec![
        Scope::CONTENTION.has(settings.protocol).then(|| {
            "The contention rules are a reconstruction from a summary of Feldmeier's paper, not his own.".into()
        }),
        is_crowded.then(|| "The token is longer than the ring. A real ring would add a buffer to hold it.".into()),
    ]
}

fn fast(run: &Run) -> Vec<Option<String>> {
    let (settings, off_table) = (&run.settings, run.world.meter.off_table);
    let is_other_traffic = run.table.is_some() && settings.workload.pattern != Pattern::POISSON;
    vec![
        matches!(run.table, Some(TableSource::Calibrated(_))).then(|| "The shipped table does not cover this bus, so one was calibrated for it with the detailed 802.3 model.".into()),
        (off_table > 0).then(|| format!("For {off_table} packets the monitor's load or size lay outside the table, and its nearest edge was used.")),
        is_other_traffic.then(|| "The table was measured with Poisson arrivals, and sees other traffic only through its load and mean size.".into()),
        (settings.protocol == Protocol::EasyFast).then(|| "Only one stream is generated. Counts, delay and loss are its own; throughput and utilization are scaled up to the whole link.".into()),
        (settings.protocol == Protocol::Base).then(|| "Base delivers every packet after its sending time, with no protocol. It is there for timing.".into()),
    ]
}
