//! Stations on a one-way ring, with a token or contending.

pub(super) mod events;
mod machine;
pub(super) mod notes;
mod rules;
mod scene;
mod theory;

use crate::scenario::keys::{LAMBDA, LOAD};
use crate::scenario::text::pair;
use crate::sim::metrics::{BIT_RATE, DELAY, EFFICIENCY, FAIRNESS, THROUGHPUT, WAIT};
use crate::sim::{Comparison, Model, Role, Seat, Settings, Span, Tab};

const GUIDE: &[&str] = &[
    "They are David Feldmeier's, but we have only a summary of his paper, so these rules are ours.",
    "A station may start whenever it is not forwarding, and has one packet outstanding. The attempt succeeded if it \
     is back whole one latency after it was sent.",
    "A sender that yields stops at once and forwards what comes. Its fragment travels on until its source, or a \
     sender that does not yield, removes it. A sender that does not yield discards what comes.",
    "In contention-token, a sender without the token yields to any header, and one that the token reaches keeps it \
     until its packet ends. After one failure a packet waits for the token. An undecided station passes the token on.",
    "In contention-priority, each attempt draws a random priority and the lower yields. A failed packet retries as \
     soon as it may.",
];

pub static MODEL: Model = Model {
    name: "ring",
    protocols: rules::protocols,
    resolve: rules::resolve,
    metrics: &[&EFFICIENCY, &FAIRNESS],
    tab: Tab {
        title: "Ring",
        seat: Seat::In("Shared media"),
        summary: "Stations pass packets one way round a ring, and take turns or contend.",
        preset: "model=ring load=0.4 stations=16 size=125 propagation=200us",
        headline: &[&THROUGHPUT, &BIT_RATE, &DELAY, &WAIT, &EFFICIENCY],
        charts: [&THROUGHPUT, &DELAY],
        breakdown: None,
        charts_stations: true,
        axis: &LOAD,
        span: |settings| Span::of_load(settings, 1.0),
        comparisons,
        guide: &[("The contention rings are a reconstruction", GUIDE)],
    },
};

/// The other rings, and Ethernet on request.
fn comparisons(settings: &Settings) -> Vec<Comparison> {
    let under = |name: &str, protocol: &str, role| Comparison {
        name: name.into(),
        changes: vec![pair(super::PROTOCOL.key, protocol), pair(LAMBDA.key, settings.lambda)],
        role,
    };
    let others = super::protocols_of(&MODEL).iter().filter(|protocol| protocol.word != settings.protocol.word);
    let with_bus = Role::OnRequest { label: "With bus", help: "Add Ethernet with the same stations and traffic" };
    let curves = others.map(|protocol| under(protocol.about.title, protocol.word.name, Role::Curve));
    curves.chain([under("CSMA/CD (802.3)", "802.3", with_bus)]).collect()
}

#[cfg(test)]
mod tests;
