//! Cables, rings and traffic that a model cannot simulate.

use super::table::MOST_LOAD;
use super::{Error, Model, Protocol, Scenario, Scope, Settings, significant};
use crate::traffic::Distribution;

/// A cable longer than this many bits would leave too few ticks for a run.
const MOST_BITS_IN_FLIGHT: f64 = 1e9;
/// The cost of an event on a bus grows with the signals that are on it at once.
const MOST_SIGNALS_ON_A_BUS: f64 = 1000.0;
/// The preamble and jam of the 802.3 bus that the fast model is calibrated with.
const STANDARD_FRAGMENT_BITS: f64 = 96.0;

/// More places than this, at all stations together, take too long to fill for the fast model's table to be measured.
pub const MOST_FAST_PLACES: f64 = 10_000.0;

/// A load that 802.3 surely carries, so that its buffers never fill. It allows each frame its preamble and gap, and
/// twice the e contention slots of the textbook.
fn safe_load(settings: &Settings) -> f64 {
    let slot = (2.0 * settings.propagation * settings.rate).max(512.0);
    8.0 * settings.size / (8.0 * settings.size + 160.0 + 2.0 * std::f64::consts::E * slot)
}

fn outgrows_fast_model(settings: &Settings) -> bool {
    let places = settings.places().unwrap_or(0) as f64 * settings.stations as f64;
    let uses_table = Scope::PREDICTING.has(settings.protocol) && !settings.paper_predictor;
    uses_table && places > MOST_FAST_PLACES && settings.load > safe_load(settings)
}

/// A frame, or what is left of one after a collision.
fn shortest_signal_bits(settings: &Settings) -> f64 {
    let (rules, frame) = (&settings.bus, 8.0 * settings.size);
    match settings.model() {
        Model::Fast => frame.min(STANDARD_FRAGMENT_BITS),
        _ if Scope::DETECTING.has(settings.protocol) => rules.preamble + frame.min(rules.jam),
        _ => rules.preamble + frame,
    }
}

pub fn check(settings: &Settings, scenario: &Scenario) -> Result<(), Error> {
    let (is_ring, bits) = (settings.model() == Model::Ring, settings.propagation * settings.rate);
    let longest = if is_ring {
        MOST_BITS_IN_FLIGHT
    } else {
        (MOST_SIGNALS_ON_A_BUS * shortest_signal_bits(settings)).min(MOST_BITS_IN_FLIGHT)
    };
    let (key, reason) = if bits > longest {
        ("propagation", format!("at {} puts more than the limit of {longest} bits in flight", scenario.pair("rate")))
    } else if is_ring && settings.stations < 2 {
        ("stations", "makes no ring: a packet needs another station to go to. Allowed: 2 to 1024".into())
    } else if is_ring && settings.clock.duration(settings.ring_latency()).ticks() < settings.stations as i64 {
        ("header", format!("and {} make a ring of zero latency: one must be above 0", scenario.pair("propagation")))
    } else if is_ring && 8.0 * settings.size < settings.ring.header {
        ("size", format!("is shorter than its {}: a packet contains its header", scenario.pair("header")))
    } else if settings.protocol == Protocol::SlottedAloha && settings.workload.sizes != Distribution::Fixed {
        ("sizes", "does not fit slotted-aloha, whose slot is one frame time. Allowed: fixed".into())
    } else if outgrows_fast_model(settings) {
        let (most, safe) = ((MOST_FAST_PLACES / settings.stations as f64) as u32, significant(safe_load(settings), 2));
        let key = if scenario.get("capacity").is_some() { "capacity" } else { "buffer" };
        (
            key,
            format!(
                "is over the fast model's limit of {most} packets for each of {} stations, which holds above load {safe}. Use protocol=802.3",
                settings.stations
            ),
        )
    } else if scenario.number("stream").is_some_and(|stream| stream * settings.service() > MOST_LOAD) {
        ("stream", format!("makes a load over the limit of {MOST_LOAD}"))
    } else if Scope::PREDICTING.has(settings.protocol) && settings.is_closed() {
        let key = if settings.is_saturated() { "arrivals" } else { "loop" };
        (key, "does not suit the fast model, whose table is for open-loop traffic. Use model=bus".into())
    } else {
        return Ok(());
    };
    Err(scenario.refusal(key, &reason))
}
