//! When a confidence interval cannot be trusted, and so is not given. docs/validation.md has the measured coverage.
//!
//! Most rules look at the scenario, not at the run. A run that has missed the long busy periods looks precise, so a
//! rule that kept the runs that look precise would keep just the wrong ones.

use super::{Metric, Run, metric};
use crate::models::fast::machine::monitor;
use crate::scenario::{Capacity, Model, Protocol, Scope, Settings};
use crate::sim::theory::{self, Exact};
use crate::traffic::{Distribution, Pattern};

/// In relaxation times: below the first no interval holds, below the second none of delay, length or loss does, and
/// from the third on they hold as often as they should.
const LEAST_FOR_ANY: f64 = 10.0;
const LEAST_FOR_DELAY: f64 = 20.0;
const LONG_ENOUGH: f64 = 100.0;
/// In between, an interval of the wait that is narrower than this share of what diffusion predicts shows that the run
/// has not yet met a long busy period.
const LEAST_SHARE_OF_PREDICTED_WIDTH: f64 = 0.6;
/// Losses come in bursts, so it is the batches that have any that are counted.
const LEAST_EVENTFUL_BATCHES: usize = 12;
/// Contention has no formula for its relaxation time. These are packets for each station, with few places and with many.
const CONTENTION_RELAXATION: [f64; 2] = [7.5, 40.0];
const FEW_PLACES: usize = 10;
/// Backoff gives delay a long tail, made by the few frames whose window grows to its full size. Where delay varies by
/// more than this share of its mean, the run must have seen that many of them, or else have that many packets.
const LONG_TAIL_VARIATION: f64 = 0.8;
const FULL_WINDOW_ATTEMPTS: usize = 10;
const LEAST_FULL_WINDOWS: u64 = 20;
const PACKETS_DESPITE_TAIL: u64 = 90_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Doubt {
    Unstable,
    /// The backlog is limited, but was still rising.
    Unsettled,
    HeavyTail,
    ShortRun,
    /// Periodic stations keep the phases that the seed gave them, so one run never averages over others.
    FixedPhases,
    FewEvents,
}

pub struct Doubts<'a> {
    run: &'a Run,
    exact: &'a Exact,
    is_unstable: bool,
    is_rising: bool,
    relaxation_times: f64,
    has_missed_the_tail: bool,
}

impl<'a> Doubts<'a> {
    pub fn of(run: &'a Run, exact: &'a Exact) -> Self {
        let is_unstable = run.is_unstable();
        let relaxation_times = if is_unstable { f64::INFINITY } else { relaxation_times(run) };
        let is_judged_by_width = theory::relaxation(&run.settings).is_some() && relaxation_times < LONG_ENOUGH;
        let predicted_width = 1.96 / libm::sqrt(relaxation_times);
        let is_too_narrow = |width: f64| width < LEAST_SHARE_OF_PREDICTED_WIDTH * predicted_width;
        Self {
            run,
            exact,
            is_unstable,
            is_rising: !is_unstable && run.backlog().is_some_and(|backlog| backlog.is_rising()),
            relaxation_times,
            has_missed_the_tail: (is_judged_by_width && run.relative_width_of("wait").is_some_and(is_too_narrow))
                || has_missed_long_backoffs(run),
        }
    }

    /// The first that applies to a metric which has an interval.
    pub fn about(&self, metric: &Metric) -> Option<Doubt> {
        let (settings, workload) = (&self.run.settings, &self.run.settings.workload);
        let eventful = metric.eventful_batches(self.run)?;
        let is_exact_by_overload = self.is_unstable && metric.exact(self.exact, settings).is_some();
        if is_exact_by_overload || (eventful == 0 && self.is_certain(metric)) {
            return None;
        }
        let batches = self.run.batches.snapshots().len() - 1;
        let follows_backlog = metric.grows || metric.key == "loss";
        let is_short = self.relaxation_times < LEAST_FOR_ANY
            || (follows_backlog && self.relaxation_times < LEAST_FOR_DELAY)
            || (metric.grows && self.has_missed_the_tail);
        // The mean wait is made of the sizes' squares, so its variance needs their fourth moment.
        let has_heavy_tail = !workload.sizes.has_moment(if follows_backlog { 4.0 } else { 2.0 })
            || matches!(workload.pattern, Pattern::Renewal(gaps) if !gaps.has_moment(2.0));
        let doubts = [
            (self.is_unstable && metric.grows, Doubt::Unstable),
            (has_heavy_tail, Doubt::HeavyTail),
            (self.is_rising && self.relaxation_times >= LEAST_FOR_DELAY, Doubt::Unsettled),
            (is_short, Doubt::ShortRun),
            (has_fixed_phases(settings), Doubt::FixedPhases),
            (eventful < LEAST_EVENTFUL_BATCHES.min(batches) && !is_clockwork(settings), Doubt::FewEvents),
        ];
        doubts.into_iter().find(|(applies, _)| *applies).map(|(_, doubt)| doubt)
    }

    /// Whether a run of contending stations is long enough for intervals, but only just.
    pub fn is_barely_long_enough(&self) -> bool {
        has_contention(&self.run.settings) && (LEAST_FOR_DELAY..LONG_ENOUGH).contains(&self.relaxation_times)
    }

    /// Whether what never happened in this run, such as a loss or a wait, cannot happen in any.
    fn is_certain(&self, metric: &Metric) -> bool {
        let settings = &self.run.settings;
        if let Some(theory) = metric.exact(self.exact, settings) {
            return theory == 0.0
                || (theory == 1.0 && metric.estimate(self.run).is_some_and(|found| found.value == 1.0));
        }
        let is_alone = settings.stations == 1 || settings.protocol == Protocol::Token;
        is_clockwork(settings)
            || match metric.key {
                "loss" => !can_lose(settings),
                "efficiency" | "collisions" => is_alone,
                "overhead" => settings.bus.preamble + settings.bus.gap == 0.0,
                "wait" | "in_queue" => !can_wait(settings),
                _ => settings.is_saturated() || self.is_unstable,
            }
    }
}

fn has_fixed_phases(settings: &Settings) -> bool {
    let workload = &settings.workload;
    workload.pattern == Pattern::Renewal(Distribution::Fixed) && workload.stations > 1 && !workload.closed
}

/// Whether the traffic is the same whatever the seed, and never brings two packets at once.
fn is_clockwork(settings: &Settings) -> bool {
    let is_periodic = matches!(settings.workload.pattern, Pattern::Renewal(Distribution::Fixed) | Pattern::OutOfPhase);
    let is_drawn = Scope::PREDICTING.has(settings.protocol);
    is_periodic && settings.workload.sizes == Distribution::Fixed && !has_fixed_phases(settings) && !is_drawn
}

fn can_lose(settings: &Settings) -> bool {
    // A closed loop has one packet from each station, and in a queue they share the room.
    let sharing = if settings.model() == Model::Queue { settings.workload.stations } else { 1 };
    let can_overflow = match settings.capacity {
        Capacity::Unlimited => false,
        Capacity::Packets(places) => !settings.is_closed() || places < sharing,
        Capacity::Bytes { .. } => true,
    };
    let can_give_up = settings.bus.attempts < u32::MAX || settings.may_collide_unheard();
    match settings.model() {
        Model::Bus => can_overflow || (settings.stations > 1 && can_give_up),
        _ => can_overflow && settings.protocol != Protocol::Base,
    }
}

fn can_wait(settings: &Settings) -> bool {
    match settings.protocol {
        Protocol::Fifo if settings.is_closed() => settings.workload.stations > settings.servers,
        Protocol::Fifo => settings.places() != Some(settings.servers),
        Protocol::Aloha => settings.bus.attempts > 1 || !(settings.is_closed() || settings.places() == Some(1)),
        protocol => protocol != Protocol::Base,
    }
}

fn has_contention(settings: &Settings) -> bool {
    (Scope::BUS.has(settings.protocol) && settings.stations > 1 && settings.bus.attempts > 1)
        || settings.protocol == Protocol::ContentionPriority
}

fn has_missed_long_backoffs(run: &Run) -> bool {
    let (settings, meter) = (&run.settings, &run.world.meter);
    let value = |key: &str| Some(metric(key)?.estimate(run)?.value);
    let backs_off_far = has_contention(settings)
        && settings.model() == Model::Bus
        && settings.bus.attempts as usize > FULL_WINDOW_ATTEMPTS;
    // It is the frames that queue up behind such a one that make it matter.
    let can_queue = !settings.is_closed() && settings.places().is_none_or(|places| places > 2);
    backs_off_far
        && can_queue
        && run.measured() < PACKETS_DESPITE_TAIL
        && meter.attempts_taken[FULL_WINDOW_ATTEMPTS - 1..].iter().sum::<u64>() < LEAST_FULL_WINDOWS
        && value("jitter").zip(value("delay")).is_some_and(|(jitter, delay)| jitter > LONG_TAIL_VARIATION * delay)
}

/// How many times over the measured part of the run has forgotten its past.
fn relaxation_times(run: &Run) -> f64 {
    let (settings, packets) = (&run.settings, run.measured() as f64);
    if has_contention(settings) {
        let has_few_places = settings.is_closed() || settings.places().is_some_and(|places| places <= FEW_PLACES);
        // Beyond a hundred, more stations do not make more of them contend at once. Long queues settle as slowly
        // at a few stations as at twenty.
        let stations = settings.stations.clamp(if has_few_places { 1 } else { 20 }, 100) as f64;
        return packets / (CONTENTION_RELAXATION[usize::from(!has_few_places)] * stations);
    }
    match settings.protocol {
        // The monitor's reading is an average over its window, and is renewed in about a fifth of that.
        Protocol::Fast => 5.0 * run.measured_seconds() / monitor::window_seconds(settings),
        _ => theory::relaxation(settings).map_or(f64::INFINITY, |relaxation| packets / relaxation),
    }
}
