//! A switch with one station on each port: the learning switch, and four ways to build its fabric.

mod events;
mod keys;
mod machine;
mod metrics;
mod notes;
mod rules;
mod scene;
mod theory;

use crate::scenario::keys::{LAMBDA, LOAD, SHARES, STATION_SIZES, STATIONS};
use crate::scenario::text::pair;
use crate::sim::metrics::{BIT_RATE, DELAY, LOSS, THROUGHPUT};
use crate::sim::{Comparison, Model, Role, Seat, Settings, Span, Tab};
use keys::Protocol;
use metrics::{FLOODED, WAIT_SLOTS};

const GUIDE: &[&str] = &[
    "Each station has a link of its own in each direction, so nothing collides. The switch notes the port on which each \
     sender is heard. It floods a frame for a station that it does not know to all other ports.",
    "The other protocols show the inside of a switch, where cells of one size cross a fabric in slots. An output takes one \
     cell in a slot. If cells wait in one line at their input, the first can block others whose outputs are idle.",
    "Load and throughput are those of one port.",
];

pub static MODEL: Model = Model {
    name: "switch",
    protocols: keys::protocols,
    resolve: rules::resolve,
    metrics: &[&FLOODED, &WAIT_SLOTS],
    tab: Tab {
        title: "Switch",
        seat: Seat::In("Packet switching"),
        summary: "Each station has its own port, and many send at once.",
        preset: "model=switch load=0.3 stations=5 capacity=8",
        headline: &[&THROUGHPUT, &BIT_RATE, &DELAY, &LOSS, &FLOODED, &WAIT_SLOTS],
        charts: [&THROUGHPUT, &DELAY],
        breakdown: None,
        charts_stations: false,
        axis: &LOAD,
        span,
        comparisons,
        guide: &[("The switch", GUIDE)],
    },
};

fn is_learning(settings: &Settings) -> bool {
    settings.protocol.word == Protocol::Learning.word()
}

/// A bus with the same traffic has the same λ, but another load.
fn span(settings: &Settings) -> Span {
    if is_learning(settings) && !settings.is_saturated() {
        Span::new(&LAMBDA, 1.0 / settings.service())
    } else {
        Span::of_load(settings, 1.0)
    }
}

/// The bus beside the learning switch, and each fabric beside the others.
fn comparisons(settings: &Settings) -> Vec<Comparison> {
    let under = |name: &str, protocol: &str| Comparison {
        name: name.into(),
        changes: vec![pair(super::PROTOCOL.key, protocol)],
        role: Role::Curve,
    };
    if is_learning(settings) {
        let mut bus = under("CSMA/CD bus", "802.3");
        bus.changes.push(pair(LAMBDA.key, settings.lambda));
        let has_lists = settings.complete.has(&SHARES) || settings.complete.has(&STATION_SIZES);
        bus.changes.extend((!has_lists).then(|| pair(STATIONS.key, settings.stations)));
        return vec![bus];
    }
    let others = super::protocols_of(&MODEL)
        .iter()
        .filter(|other| ![settings.protocol.word, Protocol::Learning.word()].contains(&other.word));
    others.map(|other| under(other.about.title, other.word.name)).collect()
}

#[cfg(test)]
mod tests;
