//! The table of metrics: what each means, how it is measured, and its exact value where there is one.

use super::Run;
use crate::scenario::{Protocol, Scope, Settings, Unit};
use crate::sim::Totals;
use crate::sim::theory::{Exact, PERCENTILES};
use crate::stats::{Estimate, fairness};

/// The error that floating point can leave in a ratio of totals.
const ROUNDING: f64 = 1e-12;

/// Two running totals whose ratio is the metric.
type Parts = fn(&Totals, &Settings) -> (f64, f64);

#[derive(Clone, Copy)]
enum Method {
    Ratio(Parts),
    /// One of [`PERCENTILES`].
    Percentile(usize),
    Deviation,
    Fairness,
    /// Not among a report's `metrics`, but can be plotted: a count, or a timing.
    Extra,
}

pub struct Metric {
    pub key: &'static str,
    pub label: &'static str,
    pub unit: Unit,
    pub help: &'static str,
    scope: Scope,
    needs_observers: bool,
    /// Whether it has no steady value when the backlog grows without end.
    pub grows: bool,
    method: Method,
    theory: fn(&Exact) -> Option<f64>,
}

impl std::fmt::Debug for Metric {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(self.key)
    }
}

impl PartialEq for Metric {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl Metric {
    const fn new(key: &'static str, label: &'static str, unit: Unit, method: Method, help: &'static str) -> Self {
        let grows = matches!(unit, Unit::Seconds | Unit::Plain) && !matches!(method, Method::Extra);
        Self { key, label, unit, help, scope: Scope::ALL, needs_observers: false, grows, method, theory: |_| None }
    }

    const fn only(self, scope: Scope) -> Self {
        Self { scope, ..self }
    }

    const fn observed(self) -> Self {
        Self { scope: Scope::QUEUE, needs_observers: true, ..self }
    }

    const fn theory(self, theory: fn(&Exact) -> Option<f64>) -> Self {
        Self { theory, ..self }
    }

    /// Whether a report of this scenario lists it.
    pub fn applies(&self, settings: &Settings) -> bool {
        self.scope.has(settings.protocol) && (settings.observers.is_some() || !self.needs_observers) && !self.is_extra()
    }

    pub fn is_extra(&self) -> bool {
        matches!(self.method, Method::Extra)
    }

    pub fn exact(&self, exact: &Exact, settings: &Settings) -> Option<f64> {
        // Only Poisson arrivals see time averages.
        let is_biased = self.key.starts_with("arrivals_") && !settings.workload.is_poisson();
        (self.theory)(exact).filter(|value| value.is_finite() && !is_biased)
    }

    /// The batches in which it was neither 0 nor, for a share, 1. `None` for a metric that has no interval.
    pub(super) fn eventful_batches(&self, run: &Run) -> Option<usize> {
        let Method::Ratio(parts) = self.method else { return None };
        let batches = run.batches.ratios(&|totals| parts(totals, &run.settings));
        let count = |is_eventful: fn(f64) -> bool| batches.iter().filter(|&&ratio| is_eventful(ratio)).count();
        let below_one =
            if self.unit == Unit::Fraction { count(|ratio| (ratio - 1.0).abs() > ROUNDING) } else { usize::MAX };
        Some(count(|ratio| ratio.abs() > ROUNDING).min(below_one))
    }

    /// Whether it can have this value.
    pub(super) fn allows(&self, value: f64, settings: &Settings) -> bool {
        // Base has no medium to share, so it carries any load.
        let most = if self.unit == Unit::Fraction && settings.protocol != Protocol::Base { 1.0 } else { f64::MAX };
        (0.0..=most).contains(&value)
    }

    pub(super) fn estimate(&self, run: &Run) -> Option<Estimate> {
        let (settings, meter) = (&run.settings, &run.world.meter);
        let bare = |value: f64| Estimate { value, ci95: None };
        let estimate = match self.method {
            Method::Ratio(_) if self.key == "efficiency" && Scope::FAST.has(settings.protocol) => None,
            Method::Ratio(parts) => {
                let up_to = |totals: Totals| run.batches.ratio(&totals, &|totals| parts(totals, settings));
                let whole = up_to(meter.totals(run.now()))?;
                // A frame that began in the warm-up counts whole, which makes up for the one unfinished at the end.
                // Where that passes a bound, only its measured part counts.
                if self.allows(without_rounding(whole.value), settings) {
                    Some(whole)
                } else {
                    up_to(meter.totals_without_early(run.now())).map(|part| Estimate { value: part.value, ..whole })
                }
            }
            Method::Percentile(nth) => meter.delays.quantiles(&PERCENTILES[nth..=nth]).pop().map(bare),
            Method::Deviation => meter.delays.deviation().map(bare),
            Method::Fairness => {
                let shares: Vec<f64> = meter.shares.iter().map(|&share| share as f64).collect();
                fairness(&shares[..settings.workload.stations]).map(bare)
            }
            Method::Extra => None,
        }?;
        let unit = if self.unit == Unit::Seconds { settings.clock.ticks_per_second } else { 1.0 };
        let value =
            if self.allows(estimate.value, settings) { estimate.value } else { without_rounding(estimate.value) };
        Some(Estimate { value: value / unit, ci95: estimate.ci95.map(|width| width / unit) })
    }
}

/// Totals are whole numbers but their ratios are not, so one that is exactly 0 or 1 can come out just beside it.
fn without_rounding(ratio: f64) -> f64 {
    [0.0, 1.0].into_iter().find(|bound| (ratio - bound).abs() <= ROUNDING).unwrap_or(ratio)
}

pub fn metric(key: &str) -> Option<&'static Metric> {
    METRICS.iter().find(|metric| metric.key == key)
}

/// The ticks that the medium could have been sending what is generated. In `easy-fast` that is only a part of the
/// link's traffic, which stands for the whole.
fn capacity(totals: &Totals, settings: &Settings) -> f64 {
    let generated = match settings.protocol {
        Protocol::EasyFast if settings.lambda > 0.0 => {
            settings.workload.total_rate() / (settings.lambda * settings.stations as f64)
        }
        _ => 1.0,
    };
    totals.time * settings.servers as f64 * generated
}

fn utilization(totals: &Totals, settings: &Settings) -> (f64, f64) {
    (if settings.protocol == Protocol::Fifo { totals.serving } else { totals.occupied }, capacity(totals, settings))
}

fn idle(totals: &Totals, settings: &Settings) -> (f64, f64) {
    let time = capacity(totals, settings) / settings.servers as f64;
    (time - totals.occupied, time)
}

use Method::{Deviation, Extra, Fairness, Percentile, Ratio};
use Unit::{Count, Fraction, Plain, Seconds};

#[rustfmt::skip]
pub static METRICS: [Metric; 23] = [
    Metric::new("utilization", "Utilization", Fraction, Ratio(utilization),
        "The share of time that the servers are busy or the medium is in use, collisions and gaps included.")
        .theory(|exact| exact.utilization),
    Metric::new("throughput", "Throughput", Fraction, Ratio(|t, settings| (t.carried, capacity(t, settings))),
        "Delivered frame bits over capacity, without preamble or gap.")
        .theory(|exact| exact.throughput),
    Metric::new("delay", "Delay", Seconds, Ratio(|t, _| (t.delay, t.delivered)),
        "The mean time from arrival to delivery, of delivered packets.")
        .theory(|exact| exact.delay),
    Metric::new("delay_p50", "Median delay", Seconds, Percentile(0),
        "Half of the delivered packets take less than this.")
        .theory(|exact| exact.delay_percentiles[0]),
    Metric::new("delay_p95", "Delay, 95%", Seconds, Percentile(1),
        "95% of the delivered packets take less than this.")
        .theory(|exact| exact.delay_percentiles[1]),
    Metric::new("delay_p99", "Delay, 99%", Seconds, Percentile(2),
        "99% of the delivered packets take less than this.")
        .theory(|exact| exact.delay_percentiles[2]),
    Metric::new("jitter", "Jitter", Seconds, Deviation,
        "The standard deviation of delay."),
    Metric::new("wait", "Wait", Seconds, Ratio(|t, _| (t.wait, t.delivered)),
        "The mean time from arrival to the start of the attempt that succeeds.")
        .theory(|exact| exact.wait),
    Metric::new("in_system", "In system", Plain, Ratio(|t, _| (t.present, t.time)),
        "The mean number of packets present, over time.")
        .theory(|exact| exact.in_system),
    Metric::new("in_queue", "In queue", Plain, Ratio(|t, _| (t.present - t.serving, t.time)),
        "The mean number of packets that have yet to start their successful attempt, over time.")
        .theory(|exact| exact.in_queue),
    Metric::new("idle", "Idle", Fraction, Ratio(idle),
        "The share of time that the queue is empty or the medium unused.")
        .theory(|exact| exact.idle),
    Metric::new("loss", "Loss", Fraction, Ratio(|t, _| (t.overflowed + t.given_up, t.offered)),
        "The share of offered packets that overflow or are given up.")
        .theory(|exact| exact.loss),
    Metric::new("efficiency", "Efficiency", Fraction, Ratio(|t, _| (t.delivered, t.attempts)),
        "Successes over attempts. The fast model makes no attempts, so it has none.")
        .only(Scope::LAN).theory(|exact| exact.efficiency),
    Metric::new("fairness", "Fairness", Fraction, Fairness,
        "Jain's index of the stations' delivered packets: 1 if all are equal, 1/n if one station has everything.")
        .only(Scope::LAN),
    Metric::new("overhead", "Overhead", Fraction, Ratio(|t, _| (t.overhead, t.time)),
        "The share of the cable's time spent on delivered frames' preambles and on gaps.")
        .only(Scope::BUS),
    Metric::new("collisions", "Collisions", Fraction, Ratio(|t, _| (t.occupied - t.carried - t.overhead, t.time)),
        "The share of the cable's time spent on attempts that fail.")
        .only(Scope::BUS),
    Metric::new("delay_all", "Delay with frames given up", Seconds,
        Ratio(|t, _| (t.delay + t.abandoned, t.delivered + t.given_up)),
        "The mean time from arrival until a frame is delivered or given up.")
        .only(Scope::BUS),
    Metric::new("observed_in_system", "Observers find", Plain, Ratio(|t, _| (t.observers.found, t.observers.count)),
        "The mean number of packets that observers find.")
        .observed().theory(|exact| exact.in_system),
    Metric::new("observed_idle", "Observers' idle share", Fraction, Ratio(|t, _| (t.observers.found_empty, t.observers.count)),
        "The share of observers that find the queue empty.")
        .observed().theory(|exact| exact.idle),
    Metric::new("arrivals_in_system", "Arrivals find", Plain, Ratio(|t, _| (t.arrivals.found, t.arrivals.count)),
        "The mean number of packets that arrivals find: the time average only if they are Poisson.")
        .observed().theory(|exact| exact.in_system),
    Metric::new("arrivals_idle", "Arrivals' idle share", Fraction, Ratio(|t, _| (t.arrivals.found_empty, t.arrivals.count)),
        "The share of arrivals that find the queue empty.")
        .observed().theory(|exact| exact.idle),
    Metric::new("overflowed", "Packets dropped", Count, Extra,
        "The packets that found no room, over the whole run."),
    Metric::new("cost", "Computing time per packet", Seconds, Extra,
        "This computer's time for each offered packet. It differs from run to run."),
];
