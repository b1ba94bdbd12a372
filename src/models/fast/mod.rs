//! Ethernet without collisions (Wang and Keshav, sections 5 to 7): each packet's delay or drop is drawn from a table
//! that the detailed bus has measured.

mod calibration;
mod events;
mod machine;
pub(super) mod notes;
mod rules;
mod scene;

use crate::scenario::keys::{BUFFER, CAPACITY, LAMBDA, LOAD};
use crate::scenario::text::pair;
use crate::sim::metrics::{DELAY, DELAY_P95, EFFICIENCY, FAIRNESS, JITTER, LOSS, THROUGHPUT};
use crate::sim::{Comparison, Model, Role, Seat, Settings, Span, Tab};

/// The protocol that it stands for.
const DETAILED: &str = "802.3";

pub static MODEL: Model = Model {
    name: "fast",
    protocols: rules::protocols,
    resolve: rules::resolve,
    metrics: &[&EFFICIENCY, &FAIRNESS],
    tab: Tab {
        title: "Fast model",
        seat: Seat::With(&super::bus::MODEL),
        summary: "A shortcut for the Ethernet bus: delays are looked up in a table, and no collision is simulated.",
        preset: "model=fast load=1",
        headline: &[&THROUGHPUT, &DELAY, &DELAY_P95, &JITTER, &LOSS],
        charts: [&THROUGHPUT, &DELAY],
        breakdown: None,
        charts_stations: false,
        axis: &LOAD,
        span: |settings| Span::of_load(settings, 3.0),
        comparisons,
        guide: &[],
    },
};

/// The detailed bus with the same traffic and buffers.
fn comparisons(settings: &Settings) -> Vec<Comparison> {
    let room = if settings.complete.has(&CAPACITY) { &CAPACITY } else { &BUFFER };
    let mut changes = vec![pair(super::PROTOCOL.key, DETAILED), pair(LAMBDA.key, settings.lambda)];
    changes.extend(settings.complete.value(room).map(|value| pair(room.key, room.kind.write(value))));
    vec![Comparison { name: DETAILED.into(), changes, role: Role::Reference }]
}

#[cfg(test)]
mod tests;
