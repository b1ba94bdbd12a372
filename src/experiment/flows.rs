//! Each station's own metrics.

use super::Measurement;
use super::doubts::LEAST_EVENTFUL_BATCHES;
use crate::sim::metrics::OF_FLOW;
use crate::sim::theory::Exact;
use crate::sim::{Books, Metric, Run};

pub type Flow = Vec<(&'static Metric, Measurement)>;

/// `whole` is what the report gives for all stations together. Where that has no value or interval, no station has.
pub fn of(run: &Run, exact: &Exact, whole: &[(&Metric, Measurement)]) -> Vec<Flow> {
    let settings = run.settings();
    let flows = run.books_of_flows();
    let measure = |metric: &'static Metric, books: &Books, exact: &Exact| {
        let of_all = whole.iter().find(|(other, _)| *other == metric).map(|(_, found)| *found).unwrap_or_default();
        if flows.len() == 1 {
            return (metric, of_all);
        }
        let estimate = metric
            .estimate_from(books, settings)
            .filter(|found| of_all.value.is_some() && metric.allows(found.value, settings));
        // A quiet station can have too few events of its own, however many the others have.
        let eventful = metric.unscaled().eventful_batches(books.batches, settings).unwrap_or(0);
        let has_interval = of_all.ci95.is_some_and(|width| width == 0.0 || eventful >= LEAST_EVENTFUL_BATCHES);
        let ci95 = estimate.and_then(|found| found.ci95).filter(|_| has_interval);
        (metric, Measurement { value: estimate.map(|found| found.value), ci95, theory: metric.exact(exact, settings) })
    };
    let flow = |(station, books)| {
        let exact = settings.rules.exact_at(station, exact, settings);
        OF_FLOW.iter().map(|metric| measure(metric, books, &exact)).collect()
    };
    flows.iter().enumerate().map(flow).collect()
}
