//! The one table of parameters. Controls, links, attributes, help and the reference are all made from it.

use super::protocol::{Model, Protocol, Scope};
use super::units::Unit;
use super::value::{INFINITE, Kind};

pub const MOST_STATIONS: f64 = 1024.0;
pub const MOST_PACKETS: f64 = 1e10;
pub const MOST_LOAD: f64 = 1000.0;

/// A slider's travel. Typed values may lie beyond it.
#[derive(Clone, Copy, Debug)]
pub enum Slider {
    Linear { least: f64, most: f64, step: f64 },
    Stops(&'static [&'static str]),
}

pub struct Parameter {
    pub key: &'static str,
    pub label: &'static str,
    pub kind: Kind,
    /// The protocols that use it. Others of the same model accept and ignore it, so that a sweep can cross them.
    pub scope: Scope,
    /// The first that matches holds. A key with none is optional or derived.
    pub defaults: &'static [(Scope, &'static str)],
    /// The keys that say the same thing another way.
    pub twins: &'static [&'static str],
    /// Where its control is shown without opening the advanced settings.
    pub prominent: Scope,
    pub slider: Option<Slider>,
    pub help: &'static str,
}

impl Parameter {
    const fn new(key: &'static str, label: &'static str, kind: Kind, scope: Scope, help: &'static str) -> Self {
        Self { key, label, kind, scope, defaults: &[], twins: &[], prominent: Scope::NONE, slider: None, help }
    }

    const fn defaults(self, defaults: &'static [(Scope, &'static str)]) -> Self {
        Self { defaults, ..self }
    }

    const fn twins(self, twins: &'static [&'static str]) -> Self {
        Self { twins, ..self }
    }

    const fn prominent(self, prominent: Scope) -> Self {
        Self { prominent, ..self }
    }

    const fn slider(self, least: f64, most: f64, step: f64) -> Self {
        Self { slider: Some(Slider::Linear { least, most, step }), ..self }
    }

    const fn stops(self, stops: &'static [&'static str]) -> Self {
        Self { slider: Some(Slider::Stops(stops)), ..self }
    }

    pub fn default_for(&self, protocol: Protocol) -> Option<&'static str> {
        self.defaults.iter().find(|(scope, _)| scope.has(protocol)).map(|(_, text)| *text)
    }
}

pub fn parameter(key: &str) -> Option<&'static Parameter> {
    PARAMETERS.iter().find(|parameter| parameter.key == key)
}

/// A saved report holds both of each pair of twins, and one of them would contradict a change to a key that links
/// them. These are the ones to work out again.
pub fn stale_twins(has: impl Fn(&str) -> bool, is_changed: impl Fn(&str) -> bool) -> Vec<&'static str> {
    const DERIVED_AND_KEPT: [(&str, &str); 5] = [
        ("lambda", "load"),
        ("buffer", "capacity"),
        ("mu", "rate"),
        ("service_time", "rate"),
        ("propagation", "spacing"),
    ];
    if !["stations", "servers", "size", "rate", "mu"].into_iter().any(&is_changed) {
        return Vec::new();
    }
    let both = DERIVED_AND_KEPT.into_iter().filter(|(derived, kept)| has(derived) && has(kept) && !is_changed(kept));
    both.map(|(derived, _)| derived).collect()
}

/// The keys that [`super::Scenario::resolve`] may work out from a key beside them, and so put past their own bounds.
pub fn sources_of(derived: &str) -> &'static [&'static str] {
    match derived {
        "lambda" => &["load"],
        "capacity" => &["buffer"],
        "propagation" => &["spacing"],
        "mu" => &["rate", "service_time", "trace"],
        "size" => &["mu", "trace"],
        _ => &[],
    }
}

const fn between(unit: Unit, least: f64, most: f64) -> Kind {
    Kind::Quantity { unit, least, most, words: &[] }
}

const fn or_word(unit: Unit, least: f64, most: f64, words: &'static [&'static str]) -> Kind {
    Kind::Quantity { unit, least, most, words }
}

const BIT: f64 = 0.125;
const ALL: Scope = Scope::ALL;
const QUEUE: Scope = Scope::QUEUE;
const LAN: Scope = Scope::LAN;
const BUS: Scope = Scope::BUS;
const DISTRIBUTED: Scope = Scope::of(&[Protocol::Distributed]);
const TOKEN: Scope = Scope::of(&[Protocol::Token]);
const EASY_FAST: Scope = Scope::of(&[Protocol::EasyFast]);
const ARRIVALS: [&str; 10] =
    ["poisson", "uniform", "normal", "pareto", "constant", "in-phase", "out-of-phase", "skewed", "saturated", "trace"];

use Kind::Choice;
use Unit::{Bits, BitsPerSecond, Bytes, Count, Fraction, PerSecond, Plain, Propagation, Seconds};

#[rustfmt::skip]
pub static PARAMETERS: [Parameter; 42] = [
    Parameter::new("model", "Model", Choice(&Model::NAMES), ALL,
        "What is simulated. Left out, it follows from the protocol, or is the queue."),
    Parameter::new("protocol", "Protocol", Choice(&Protocol::NAMES), LAN,
        "How stations share the medium.")
        .defaults(&[(BUS, "802.3"), (Scope::RING, "token"), (Scope::FAST, "fast")]).prominent(LAN),
    Parameter::new("lambda", "Arrival rate λ", between(PerSecond, 0.0, 1e12), ALL,
        "Packets per second at each station. In a closed loop, one over the mean idle time. 0 turns traffic off.")
        .twins(&["load"]).prominent(ALL),
    Parameter::new("load", "Offered load", between(Fraction, 0.0, MOST_LOAD), ALL,
        "All stations' traffic as a fraction of capacity: another way to give λ.")
        .defaults(&[(QUEUE, "0.9"), (LAN, "0.5")]).twins(&["lambda"]).prominent(ALL),
    Parameter::new("mu", "Service rate μ", between(PerSecond, 1e-9, 1e12), QUEUE,
        "Packets per second that one server can send: another way to give size and rate.")
        .defaults(&[(QUEUE, "1")]).twins(&["rate", "service_time"]).prominent(QUEUE).slider(0.1, 4.0, 0.05),
    Parameter::new("service_time", "Service time", between(Seconds, 1e-12, 1e9), QUEUE,
        "The mean time that a server takes for a packet: another way to give μ, as 1/μ.")
        .twins(&["mu", "rate"]),
    Parameter::new("servers", "Servers", between(Count, 1.0, MOST_STATIONS), QUEUE,
        "Servers that share the one queue.")
        .defaults(&[(QUEUE, "1")]).prominent(QUEUE).slider(1.0, 8.0, 1.0),
    Parameter::new("stations", "Stations", between(Count, 1.0, MOST_STATIONS), ALL,
        "Stations on the medium, or sources that feed the queue.")
        .defaults(&[(QUEUE, "1"), (LAN, "20")]).prominent(BUS.and(Scope::RING)).slider(2.0, 100.0, 1.0),
    Parameter::new("size", "Frame size", between(Bytes, BIT, 1e7), ALL,
        "The mean size of a packet, without preamble.")
        .defaults(&[(QUEUE, "1500"), (LAN, "512")]).prominent(LAN)
        .stops(&["8", "16", "32", "64", "96", "125", "192", "256", "384", "512", "768", "1024", "1500"]),
    Parameter::new("rate", "Link rate", between(BitsPerSecond, 1e-3, 1e12), ALL,
        "The speed of the link.")
        .defaults(&[(ALL, "10Mb/s")]).twins(&["mu", "service_time"]).stops(&["1e6", "3e6", "4e6", "1e7", "16e6", "1e8", "1e9"]),
    Parameter::new("capacity", "Capacity", Kind::Capacity { least: 1.0 }, ALL,
        "All places at a station, with the packets being sent. A packet that finds none is dropped.")
        .defaults(&[(Scope::PREDICTING, "8"), (ALL, INFINITE)]).twins(&["buffer"]).prominent(QUEUE.and(Scope::PREDICTING))
        .stops(&["1", "2", "3", "4", "5", "6", "8", "10", "12", "16", "20", "30", "40", INFINITE]),
    Parameter::new("buffer", "Buffer", Kind::Capacity { least: 0.0 }, ALL,
        "Waiting places at a station, without the packets being sent: another way to give capacity.")
        .twins(&["capacity"]).prominent(QUEUE),
    Parameter::new("propagation", "Propagation", between(Propagation, 0.0, 1e6), LAN,
        "A signal's time from end to end of the bus, or once round the ring. Or give the length: a kilometre takes 5 µs.")
        .defaults(&[(Scope::ALOHA, "0"), (LAN, "10us")]).twins(&["spacing"])
        .stops(&["0", "1us", "2.5us", "5us", "10us", "15us", "25us", "30us", "50us", "100us", "250us", "500us"]),
    Parameter::new("spacing", "Spacing", between(Propagation, 0.0, 1e3), LAN,
        "The propagation between neighbours: another way to give it, with which the cable grows with the stations.")
        .twins(&["propagation"]),
    Parameter::new("arrivals", "Arrivals", Choice(&ARRIVALS), ALL,
        "The gaps between a station's packets, or a periodic pattern. Saturated: a packet is always waiting. With a trace: its own times (trace), or its packets at Poisson times.")
        .defaults(&[(ALL, "poisson")]),
    Parameter::new("sizes", "Sizes", Choice(&["exponential", "fixed", "uniform", "pareto"]), ALL,
        "How packet sizes, and so service times, vary about their mean.")
        .defaults(&[(QUEUE, "exponential"), (LAN, "fixed")]),
    Parameter::new("shape", "Pareto shape", between(Plain, 1.05, 100.0), ALL,
        "The tail index of Pareto gaps and sizes. At 2 or less their variance is infinite.")
        .defaults(&[(ALL, "2.5")]).slider(1.1, 5.0, 0.1),
    Parameter::new("skew", "Skew", between(Fraction, 0.0, 1.0), ALL,
        "Skewed arrivals all fall within this first part of each period.")
        .defaults(&[(ALL, "0.1")]).slider(0.0, 1.0, 0.01),
    Parameter::new("loop", "Loop", Choice(&["open", "closed"]), ALL,
        "Open: packets arrive whatever happens. Closed: a station's next gap starts when its packet has left.")
        .defaults(&[(ALL, "open")]),
    Parameter::new("observers", "Observers", or_word(Plain, 0.01, 1000.0, &["off", "on"]), QUEUE,
        "Poisson observers that sample the queue, at this multiple of the arrival rate. On means 5.")
        .defaults(&[(QUEUE, "off")]).stops(&["off", "1", "2", "5", "10"]),
    Parameter::new("placement", "Placement", Choice(&["even", "random", "clustered"]), BUS,
        "Where stations stand on the cable. Clustered makes three groups: at the ends and in the middle.")
        .defaults(&[(BUS, "even")]).twins(&["positions"]),
    Parameter::new("positions", "Positions", Kind::Shares, BUS,
        "Each station's place as a fraction of the cable, in place of a placement. Dragging a station sets it.")
        .twins(&["placement"]),
    Parameter::new("preamble", "Preamble", between(Bits, 0.0, 1e6), Scope::LISTENING,
        "Sent before each frame, and always sent whole.")
        .defaults(&[(BUS, "64bit")]),
    Parameter::new("gap", "Gap", between(Bits, 0.0, 1e6), Scope::LISTENING,
        "The silence that a station waits for before it sends.")
        .defaults(&[(BUS, "96bit")]),
    Parameter::new("jam", "Jam", between(Bits, BIT, 1e6), Scope::DETECTING,
        "Sent on hearing a collision, so that every station notices it.")
        .defaults(&[(BUS, "32bit")]),
    Parameter::new("slot", "Slot", between(Bits, BIT, 1e6), Scope::LISTENING,
        "The unit of backoff. In ALOHA it is one frame time, and in CSMA too unless it is given.")
        .defaults(&[(Scope::DETECTING, "512bit")]),
    Parameter::new("attempts", "Attempts", or_word(Count, 1.0, 1e6, &[INFINITE]), BUS,
        "A station gives a frame up after this many collisions.")
        .defaults(&[(BUS, "16")]).stops(&["1", "2", "4", "8", "16", "32", INFINITE]),
    Parameter::new("backoff", "Backoff", Choice(&["exponential", "linear"]), BUS,
        "Whether the backoff window doubles with each collision or grows by one slot.")
        .defaults(&[(BUS, "exponential")]),
    Parameter::new("timing", "Backoff timing", Choice(&["slots", "continuous"]), Scope::DETECTING,
        "Backoff in whole slots, or any time within a window that starts at twice the propagation.")
        .defaults(&[(DISTRIBUTED, "continuous"), (BUS, "slots")]),
    Parameter::new("jammers", "Who jams", Choice(&["all", "senders"]), DISTRIBUTED,
        "Whether receiving stations jam too when they meet a collision.")
        .defaults(&[(BUS, "all")]),
    Parameter::new("header", "Header", between(Bits, 0.0, 1e6), Scope::RING,
        "What each station buffers before passing a signal on. It adds to the ring's latency at every station.")
        .defaults(&[(TOKEN, "1bit"), (Scope::CONTENTION, "40bit")]).prominent(Scope::RING)
        .stops(&["1bit", "2bit", "4bit", "8bit", "16bit", "24bit", "40bit", "64bit"]),
    Parameter::new("token", "Token", between(Bits, 0.0, 1e6), TOKEN.and(Scope::of(&[Protocol::ContentionToken])),
        "The size of the token. The holder's packet takes its place, so it adds nothing to the walk time.")
        .defaults(&[(Scope::RING, "8bit")]),
    Parameter::new("service", "Service", Choice(&["limited", "gated", "exhaustive"]), TOKEN,
        "The holder sends one packet, those that were waiting when the token came, or until it has none.")
        .defaults(&[(Scope::RING, "limited")]),
    Parameter::new("release", "Token release", Choice(&["early", "late"]), TOKEN,
        "The token goes on straight after the last bit, or once that bit has come back round.")
        .defaults(&[(Scope::RING, "early")]),
    Parameter::new("predictor", "Predictor", Choice(&["quantile", "paper"]), Scope::PREDICTING,
        "Quantile uses curves measured for each capacity. Paper multiplies a one-packet hyperbola by the capacity.")
        .defaults(&[(Scope::FAST, "quantile")]).prominent(Scope::PREDICTING),
    Parameter::new("stream", "Stream rate", between(PerSecond, 1e-9, 1e12), EASY_FAST,
        "Packets per second of the one application that crosses the loaded link. Left out, it is λ.")
        .prominent(EASY_FAST),
    Parameter::new("duration", "Duration", between(Seconds, 1e-9, 1e12), ALL,
        "Stop at this simulated time. Of several stops, the first reached holds."),
    Parameter::new("packets", "Packets", between(Count, 1.0, MOST_PACKETS), ALL,
        "Stop when this many packets have been offered."),
    Parameter::new("events", "Events", between(Count, 1.0, 1e11), ALL,
        "Stop after this many events. With no stop given, a run ends at 1% precision or at 1e8 events."),
    Parameter::new("warmup", "Warm-up", between(Seconds, 0.0, 1e12), ALL,
        "Simulated time left out of the metrics. Left out, it is about 2,000 packets and at most 5% of the run."),
    Parameter::new("seed", "Seed", between(Count, 0.0, 9e15), ALL,
        "The same seed gives the same numbers. Left out, a fresh one is drawn."),
    Parameter::new("trace", "Trace", Kind::Text, ALL,
        "A file of recorded arrivals, in place of generated ones. A load or λ given with it replays it faster or slower."),
];
