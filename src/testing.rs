//! What the unit tests share.

use crate::experiment::{Report, Run, metric};
use crate::scenario::{Scenario, Settings, Unit};
use crate::sim::{Event, EventKind};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// With `seed=1` unless the text has a seed.
pub fn settings(text: &str) -> Settings {
    let seed = if text.contains("seed=") { "" } else { " seed=1" };
    Scenario::parse(&format!("{text}{seed}"))
        .and_then(|scenario| scenario.resolve())
        .unwrap_or_else(|error| panic!("{text}: {error}"))
}

pub fn report(text: &str) -> Report {
    Run::new(settings(text)).finish()
}

pub fn refusal(text: &str) -> String {
    Scenario::parse(text).and_then(|scenario| scenario.resolve()).expect_err(text).to_string()
}

pub fn value(report: &Report, key: &str) -> f64 {
    report.metric(key).and_then(|found| found.value).unwrap_or_else(|| panic!("no {key} for {}", report.scenario))
}

pub fn interval(report: &Report, key: &str) -> f64 {
    let ci95 = report.metric(key).and_then(|found| found.ci95);
    ci95.unwrap_or_else(|| panic!("no interval of {key} for {}: {:?}", report.scenario, report.notes()))
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
}

/// Twice the 95% interval is four standard errors. `rounding` is half a unit in the reference's last digit.
#[track_caller]
pub fn assert_meets(report: &Report, key: &str, expected: f64, rounding: f64) {
    let (found, width) = (value(report, key), interval(report, key));
    assert!(
        (found - expected).abs() <= 2.0 * width + rounding,
        "{key} is {found} ± {width}, not {expected}, for {}",
        report.scenario
    );
    // A share can be expected to be 0. A time is held to a tenth of itself, however short it is.
    let least_width = if metric(key).unwrap().unit == Unit::Fraction && expected < 0.02 { 0.002 } else { 0.0 };
    assert!(
        width <= 0.1 * expected + least_width,
        "{key} is too uncertain to test: {found} ± {width} for {}",
        report.scenario
    );
}

/// Each of these metrics has an exact value, and meets it.
#[track_caller]
pub fn assert_meets_theory(report: &Report, keys: &[&str]) {
    for key in keys {
        let theory =
            report.metric(key).unwrap().theory.unwrap_or_else(|| panic!("no theory of {key} for {}", report.scenario));
        assert_meets(report, key, theory, 1e-9);
    }
}

/// Property tests draw the same cases every time.
pub fn cases(count: u32) -> ProptestConfig {
    ProptestConfig { cases: count, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

/// Every event of a run, with its report.
pub fn watch(settings: Settings) -> (Vec<Event>, Report) {
    let mut run = Run::new(settings).watched();
    while !run.is_finished() {
        run.advance(u64::MAX);
    }
    (run.take_events(), run.report())
}

/// A run with no traffic at 1 bit/s, so that seconds are bit times. Packets are sent by hand.
pub struct Staged(pub Run);

impl Staged {
    pub fn new(text: &str) -> Self {
        Self(Run::new(settings(&format!("{text} rate=1 load=0"))).watched().endless())
    }

    pub fn send(mut self, time: f64, station: usize) -> Self {
        self.0.advance_until(self.0.settings().clock.instant(time), u64::MAX);
        self.0.send_from(station);
        self
    }

    pub fn draws(mut self, station: usize, slots: u32) -> Self {
        self.0.choose_backoff(station, Some(slots));
        self
    }

    /// Runs until nothing is left to happen. Stations are lettered from A.
    pub fn timeline(mut self) -> Vec<String> {
        let clock = self.0.settings().clock;
        self.0.advance_until(clock.instant(1e7), 1_000_000);
        let letter = |station: usize| char::from(b'A' + station as u8);
        let bits = |instant| clock.time_of(instant).round();
        let line = |event: Event| {
            let kind = match event.kind {
                EventKind::Started { .. } => "starts".into(),
                EventKind::Collided { jam_from, until, .. } => format!("jams {}-{}", bits(jam_from), bits(until)),
                EventKind::BackedOff { until, .. } => format!("backs off to {}", bits(until)),
                EventKind::Delivered { .. } => "delivered".into(),
                EventKind::GaveUp { .. } => "gives up".into(),
                EventKind::LostUnheard { .. } => "lost unheard".into(),
                EventKind::Failed => "failed".into(),
                EventKind::Yielded { to } => format!("yields to {}", letter(to)),
                EventKind::Absorbing { source, .. } if source == event.station => "removes its own".into(),
                EventKind::Absorbing { source, .. } => format!("discards {}", letter(source)),
                EventKind::TokenTaken => "takes the token".into(),
                EventKind::TokenReleased => "releases the token".into(),
                _ => return None,
            };
            Some(format!("{} {} {kind}", bits(event.time), letter(event.station)))
        };
        self.0.take_events().into_iter().filter_map(line).collect()
    }
}

fn one_of(options: &'static [&'static str]) -> impl Strategy<Value = &'static str> {
    proptest::sample::select(options)
}

/// Any workload, load, room and seed.
pub fn any_traffic() -> impl Strategy<Value = String> {
    let arrivals = one_of(&[
        "poisson",
        "poisson",
        "uniform",
        "normal",
        "pareto",
        "constant",
        "in-phase",
        "out-of-phase",
        "skewed",
        "saturated",
    ]);
    let room = one_of(&["capacity=inf", "capacity=inf", "buffer=0", "buffer=5", "buffer=3000B", "capacity=4000B"]);
    (arrivals, one_of(&["open", "open", "closed"]), 5..200u32, room, 0..1000u32).prop_map(
        |(arrivals, closed, load, room, seed)| {
            format!("arrivals={arrivals} loop={closed} load={load}% {room} seed={seed}")
        },
    )
}

fn any_sizes() -> impl Strategy<Value = &'static str> {
    one_of(&["fixed", "fixed", "exponential", "uniform", "pareto"])
}

pub fn any_queue() -> impl Strategy<Value = String> {
    (one_of(&["1", "1", "2", "5"]), one_of(&["1", "1", "4"]), any_sizes(), one_of(&["off", "off", "2"])).prop_map(
        |(servers, sources, sizes, observers)| {
            format!("model=queue servers={servers} stations={sources} sizes={sizes} observers={observers}")
        },
    )
}

/// With frames both long enough and too short for the cable.
pub fn any_bus(protocols: &'static [&'static str]) -> impl Strategy<Value = String> {
    let cable = (one_of(&["0", "1us", "10us", "25.6us", "200us"]), one_of(&["even", "random", "clustered"]));
    let rules = one_of(&[
        "",
        "",
        "gap=0 preamble=0",
        "attempts=3",
        "backoff=linear",
        "timing=continuous",
        "jam=4bit gap=20bit",
    ]);
    (one_of(protocols), 1..12u32, one_of(&["8", "64", "512"]), any_sizes(), cable, rules).prop_map(
        |(protocol, stations, size, sizes, (propagation, placement), rules)| {
            let sizes = if protocol == "slotted-aloha" { "fixed" } else { sizes };
            format!("protocol={protocol} stations={stations} size={size} sizes={sizes} propagation={propagation} placement={placement} {rules}")
        },
    )
}

pub const BUS_PROTOCOLS: &[&str] =
    &["802.3", "802.3", "distributed", "non-persistent", "csma", "aloha", "slotted-aloha"];

/// With packets both longer and shorter than the ring.
pub fn any_ring() -> impl Strategy<Value = String> {
    let rules = (one_of(&["limited", "gated", "exhaustive"]), one_of(&["early", "late"]));
    let protocol = one_of(&["token", "contention-token", "contention-priority"]);
    (protocol, 2..20u32, one_of(&["8", "64", "1500"]), any_sizes(), one_of(&["0", "3us", "500us"]), one_of(&["1bit", "40bit"]), rules).prop_map(
        |(protocol, stations, size, sizes, propagation, header, (service, release))| {
            format!("protocol={protocol} stations={stations} size={size} sizes={sizes} propagation={propagation} header={header} service={service} release={release}")
        },
    )
}

pub fn any_scenario() -> impl Strategy<Value = String> {
    let detailed = (prop_oneof![any_queue(), any_bus(BUS_PROTOCOLS), any_ring()], any_traffic())
        .prop_map(|(model, traffic)| format!("{model} {traffic}"));
    let fast = (one_of(&["fast", "easy-fast", "base"]), 5..300u32, 1..9u32)
        .prop_map(|(protocol, load, capacity)| format!("protocol={protocol} load={load}% capacity={capacity} seed=1"));
    prop_oneof![9 => detailed, 1 => fast]
}

/// A trace with this text, named `trace.csv`.
pub fn with_trace(text: &str, trace: &str) -> Settings {
    let trace = crate::traffic::trace::TraceReader::read_all(trace.into()).unwrap();
    Scenario::parse(&format!("{text} seed=1")).unwrap().with_trace("trace.csv", trace.into()).resolve().unwrap()
}
