//! Each station's own metrics.

use super::doubts::LEAST_EVENTFUL_BATCHES;
use super::{Cell, Measurement};

use crate::sim::theory::Exact;
use crate::sim::{Books, Metric, Run};
use crate::traffic::Pattern;

/// A station that is stable amid instability has intervals once it has had this many times 1/(1 − ρ)² packets, which is 100
/// relaxation times of M/M/1.
const LONG_ENOUGH: f64 = 400.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Flow {
    pub metrics: Vec<(&'static Metric, Measurement)>,
    /// Whether its own backlog grows without end.
    pub is_unstable: bool,
}

impl Flow {
    pub fn measure(&self, metric: &Metric) -> Measurement {
        self.metrics.iter().find(|(own, _)| *own == metric).map(|(_, found)| *found).unwrap_or_default()
    }

    pub fn has_no_steady(&self, metric: &Metric) -> bool {
        metric.grows && self.is_unstable
    }

    pub fn cell(&self, metric: &Metric) -> Cell {
        Cell::measured(self.measure(metric), metric.unit).with_caveat(if self.has_no_steady(metric) {
            "unstable"
        } else {
            ""
        })
    }
}

/// `whole` is what the report gives for all stations together. Where that has no value or interval, no station has, unless
/// it is stable and the whole is not.
pub fn of(run: &Run, exact: &Exact, whole: &[(&Metric, Measurement)], is_unstable: bool) -> Vec<Flow> {
    let settings = run.settings();
    let flows = run.books_of_flows();
    let measure = |metric: &'static Metric, books: &Books, exact: &Exact, has_settled: bool| {
        let of_all = whole.iter().find(|(other, _)| *other == metric).map(|(_, found)| *found).unwrap_or_default();
        if flows.len() == 1 {
            return (metric, of_all);
        }
        let estimate = metric
            .estimate_from(books, settings)
            .filter(|found| of_all.value.is_some() && metric.allows(found.value, settings));
        // A quiet station can have too few events of its own, however many the others have.
        let eventful = metric.unscaled().eventful_batches(books.batches, settings).unwrap_or(0);
        let is_eventful = eventful >= LEAST_EVENTFUL_BATCHES;
        let has_interval = of_all.ci95.map_or(has_settled && is_eventful, |width| width == 0.0 || is_eventful);
        let ci95 = estimate.and_then(|found| found.ci95).filter(|_| has_interval);
        (metric, Measurement { value: estimate.map(|found| found.value), ci95, theory: metric.exact(exact, settings) })
    };
    let flow = |(station, books): (usize, &Books)| {
        let exact = settings.rules.exact_at(station, exact, settings);
        let load = is_unstable
            .then(|| settings.rules.load_met_by(station, settings))
            .flatten()
            .filter(|&load| load < 1.0 - 1e-12);
        let workload = &settings.workload;
        let is_tame = workload.sizes.has_moment(4.0) && workload.pattern == Pattern::POISSON;
        let needed = |load: f64| {
            LONG_ENOUGH * workload.variability().unwrap_or(2.0).max(2.0) / 2.0 / ((1.0 - load) * (1.0 - load))
        };
        let has_settled = is_tame && load.is_some_and(|load| books.latest.delivered >= needed(load));
        Flow {
            metrics: settings.metrics_of_flows().map(|metric| measure(metric, books, &exact, has_settled)).collect(),
            is_unstable: is_unstable && load.is_none(),
        }
    };
    flows.iter().enumerate().map(flow).collect()
}
