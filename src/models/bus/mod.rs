//! Stations on a shared cable: ALOHA, CSMA and Ethernet.

pub(super) mod events;
mod keys;
mod machine;
mod metrics;
pub(super) mod notes;
mod rules;
mod scene;
mod theory;
mod words;

pub(super) use rules::MOST_SIGNALS;

use crate::scenario::keys::LOAD;
use crate::sim::metrics::{BIT_RATE, COLLISIONS, DELAY, EFFICIENCY, FAIRNESS, LOSS, OVERHEAD, THROUGHPUT, UTILIZATION};
use crate::sim::{Model, Seat, Span, Tab};
use metrics::{CABLE_TIME, DELAY_ALL};

const GUIDE: &str = "An 802.3 station waits for a quiet gap and sends. If it hears another signal it jams, then waits a \
    random number of slots, from a window that doubles with each collision. It gives up after 16 attempts. The \
    distributed protocol follows Wang and Keshav; its transitions are derived from their text.";
const EFFICIENCY_GUIDE: &str = "The textbook's efficiency is the throughput of a saturated cable, about 1/(1 + 5a). There a is \
    the time that a signal takes from end to end, over the time that a frame takes to send.";

pub static MODEL: Model = Model {
    name: "bus",
    protocols: keys::protocols,
    resolve: rules::resolve,
    metrics: &[&EFFICIENCY, &FAIRNESS, &OVERHEAD, &COLLISIONS, &DELAY_ALL],
    tab: Tab {
        title: "Bus",
        seat: Seat::In("Shared media"),
        summary: "Stations share one cable, and frames that overlap on it collide.",
        preset: "model=bus load=0.7 stations=8 capacity=8",
        headline: &[&UTILIZATION, &THROUGHPUT, &BIT_RATE, &DELAY, &LOSS, &EFFICIENCY],
        charts: [&THROUGHPUT, &DELAY],
        breakdown: Some(&CABLE_TIME),
        charts_stations: true,
        axis: &LOAD,
        span: |settings| Span::of_load(settings, 2.0),
        comparisons: |_| Vec::new(),
        guide: &[("The bus", &[GUIDE, EFFICIENCY_GUIDE])],
    },
};

#[cfg(test)]
mod tests;
