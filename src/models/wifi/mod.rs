//! The 802.11 DCF: senders and access points on a plane, where each hears only those within range.

mod events;
mod keys;
mod machine;
mod metrics;
mod notes;
mod phy;
mod plan;
mod rules;
mod scene;
mod theory;

use crate::scenario::keys::{LOAD, STATIONS};
use crate::sim::metrics::{AIRTIME, BIT_RATE, COLLISIONS, DELAY, EFFICIENCY, FAIRNESS, LOSS, OVERHEAD, THROUGHPUT};
use crate::sim::{Model, Seat, Settings, Span, Tab};
use metrics::{AIR, GAPS, NO_TRAFFIC};

const GUIDE: &[&str] = &[
    "A radio cannot hear while it sends, so Wi-Fi avoids collisions and acknowledges every frame. A station waits for a \
     DIFS of quiet, counts a random backoff down while the quiet lasts, and sends at zero. With no ACK it doubles its window.",
    "With RTS/CTS a short request and its answer go first. Whoever hears either sets its NAV, and keeps quiet until the \
     exchange is over.",
    "Everything within 100 m is heard, and nothing beyond. There is no noise, capture or propagation delay.",
];

pub static MODEL: Model = Model {
    name: "wifi",
    protocols: keys::protocols,
    resolve: rules::resolve,
    metrics: &[&EFFICIENCY, &FAIRNESS, &OVERHEAD, &COLLISIONS, &GAPS, &NO_TRAFFIC, &AIRTIME],
    tab: Tab {
        title: "Wi-Fi",
        seat: Seat::In("Shared media"),
        summary: "Stations share the air, and frames collide at a receiver.",
        preset: "model=wifi load=0.45 stations=4 size=1000 capacity=8",
        headline: &[&THROUGHPUT, &BIT_RATE, &DELAY, &LOSS, &EFFICIENCY],
        charts: [&THROUGHPUT, &DELAY],
        breakdown: Some(&AIR),
        charts_stations: true,
        axis: &LOAD,
        span,
        comparisons: |_| Vec::new(),
        guide: &[("Wi-Fi", GUIDE)],
    },
};

fn span(settings: &Settings) -> Span {
    if settings.is_saturated() {
        Span { parameter: &STATIONS, most: 50.0, steps: 25 }
    } else {
        Span::of_load(settings, 1.0)
    }
}

#[cfg(test)]
mod tests;
