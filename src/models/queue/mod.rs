//! A queue with one or more servers, and a discipline that says who is served next.

mod events;
mod keys;
mod machine;
mod metrics;
mod notes;
mod rules;
mod scene;
mod theory;

use crate::scenario::keys::{LAMBDA, LOAD};
use crate::sim::metrics::{DELAY, IN_SYSTEM, LOSS, UTILIZATION, WAIT};
use crate::sim::{Model, Seat, Settings, Span, Tab};
use metrics::{ARRIVALS_IDLE, ARRIVALS_IN_SYSTEM, AT_OCCUPANCY, FINAL_LENGTH, OBSERVED_IDLE, OBSERVED_IN_SYSTEM};

pub static MODEL: Model = Model {
    name: "queue",
    protocols: rules::protocols,
    resolve: rules::resolve,
    metrics: &[&OBSERVED_IN_SYSTEM, &OBSERVED_IDLE, &ARRIVALS_IN_SYSTEM, &ARRIVALS_IDLE, &AT_OCCUPANCY, &FINAL_LENGTH],
    tab: Tab {
        title: "Queue",
        seat: Seat::In("One link"),
        summary: "Packets arrive at random, wait their turn, and are served.",
        preset: "model=queue lambda=0.9 mu=1",
        headline: &[
            &UTILIZATION,
            &DELAY,
            &WAIT,
            &IN_SYSTEM,
            &LOSS,
            &OBSERVED_IN_SYSTEM,
            &ARRIVALS_IN_SYSTEM,
            &AT_OCCUPANCY,
            &FINAL_LENGTH,
        ],
        charts: [&UTILIZATION, &DELAY],
        breakdown: None,
        charts_stations: false,
        axis: &LAMBDA,
        span,
        comparisons: |_| Vec::new(),
        guide: &[],
    },
};

fn span(settings: &Settings) -> Span {
    if settings.is_saturated() {
        Span::new(&keys::SERVERS, 10.0)
    } else if settings.can_grow() && settings.workload.stations == 1 {
        Span { parameter: &LOAD, most: 1.2, steps: 24 }
    } else {
        Span::of_load(settings, 2.0)
    }
}

#[cfg(test)]
mod tests;
