//! The queue's keys, and how they go together.

use super::machine::Queue;
use super::notes::Reason;
use super::scene::QueueScene;
use crate::engine::Clock;
use crate::scenario::Unit::{Count, PerSecond, Plain, Seconds};
use crate::scenario::keys::{BUFFER, CAPACITY, LOAD, MOST_STATIONS, RATE, SIZE, SIZES, STATION_SIZES, STATIONS};
use crate::scenario::{BitRate, Control, Error, Key, Kind, Section, Size, Typed, Value, Word, significant};
use crate::sim::scene::Scene;
use crate::sim::{About, Capacity, Draft, Keys, Link, Machine, Metric, Profile, Protocol, Rules, Settings, Totals};
use crate::traffic::{Distribution, Pattern};

const OFF: Word = Word::new("off");
const ON: Word = Word::new("on");

pub static MU: Key<f64> = Key::new(
    "mu",
    "Service rate μ",
    Kind::between(PerSecond, 1e-9, 1e12),
    "Packets per second that one server can send: another way to give size and rate.",
)
.section(Section::Service)
.synonyms(&["μ", "µ"])
.twins(&[&RATE.parameter])
.linking_twins()
.derivable()
.slider(0.1, 4.0, 0.05);
pub static SERVICE_TIME: Key<f64> = Key::new(
    "service_time",
    "Service time",
    Kind::between(Seconds, 1e-12, 1e9),
    "The mean time that a server takes for a packet: another way to give μ, as 1/μ.",
)
.section(Section::Service)
.twins(&[&MU.parameter, &RATE.parameter])
.control(Control::IfGiven);
pub static SERVERS: Key<usize> =
    Key::new("servers", "Servers", Kind::between(Count, 1.0, MOST_STATIONS), "Servers that share the one queue.")
        .section(Section::Service)
        .linking_twins()
        .slider(1.0, 8.0, 1.0);
pub static OBSERVERS: Key<Observers> = Key::new(
    "observers",
    "Observers",
    Kind::Quantity { unit: Plain, least: 0.01, most: 1000.0, words: &[OFF, ON] },
    "Poisson observers that sample the queue, at this multiple of the arrival rate. On means 5.",
)
.stops(&["off", "1", "2", "5", "10"]);

/// Their rate as a multiple of the arrival rate, if there are any.
pub struct Observers(Option<f64>);

impl Typed for Observers {
    fn from_value(value: &Value) -> Option<Self> {
        Some(Self(if *value == ON.into_value() { Some(5.0) } else { value.number() }))
    }

    fn into_value(self) -> Value {
        self.0.map_or(OFF.into_value(), Value::Number)
    }
}

#[derive(Debug)]
pub struct QueueRules {
    /// Their rate as a multiple of the arrival rate.
    pub observers: Option<f64>,
}

pub fn protocols() -> Vec<Protocol> {
    let keys = Keys::common()
        .with(&LOAD, "0.9")
        .with(&MU, "1")
        .optional(&[&SERVICE_TIME])
        .with(&SERVERS, "1")
        .with(&STATIONS, "1")
        .with(&SIZE, "1500")
        .with(&SIZES, "exponential")
        .with(&OBSERVERS, "off")
        .prominent(&[&MU, &SERVERS, &CAPACITY, &BUFFER]);
    vec![Protocol { word: Word::new("queue"), about: About::new("Queue", ""), keys }]
}

pub fn resolve(mut draft: Draft) -> Result<Settings, Error> {
    if let Some(seconds) = draft.get(&SERVICE_TIME) {
        draft.derive(&MU, 1.0 / seconds, &SERVICE_TIME)?;
    }
    draft.take_from_lists()?;
    draft.take_from_trace(1)?;
    if let Some(seconds) = draft.all.trace().and_then(|trace| trace.mean_service())
        && !draft.all.has(&RATE)
    {
        draft.put_if_absent(&MU, 1.0 / seconds);
    }
    // A queue that is given a size is a link, whose service rate follows from the link's rate.
    if draft.all.has(&SIZE) {
        draft.fill_default(&RATE)?;
    }
    draft.fill_default(&MU)?;
    draft.fill_defaults()?;
    let link = link(&mut draft)?;
    let mut traffic = draft.traffic(link)?;
    if traffic.workload.pattern == Pattern::Saturated {
        if traffic.workload.mean_lengths.is_some() {
            return Err(draft.refusal(&STATION_SIZES, Reason::SaturatedSourcesAreAlike));
        }
        traffic.workload.stations = link.servers;
    }
    let clock = Clock::for_queue(link.service, traffic.workload.mean_gap());
    let rules = QueueRules { observers: draft.need(&OBSERVERS).0 };
    let profile = Profile {
        events_per_packet: 2.0 + rules.observers.unwrap_or(0.0),
        is_transient: traffic.capacity == Capacity::Unlimited && !traffic.workload.is_closed() && traffic.load >= 1.0,
        sources_per_buffer: traffic.workload.stations,
        has_stations: false,
        ..Profile::default()
    };
    draft.settle(traffic, clock, profile, rules)
}

/// Any two of μ, size and rate give the third.
fn link(draft: &mut Draft) -> Result<Link, Error> {
    let size = draft.need(&SIZE);
    match (draft.get(&MU), draft.get(&RATE)) {
        (None, Some(rate)) => draft.put(&MU, rate.bits_per_second() / size.bits()),
        (Some(mu), Some(rate)) if !draft.given.has(&SIZE) && !draft.given.has(&STATION_SIZES) => {
            draft.put(&SIZE, Size::from_bits(rate.bits_per_second() / mu))
        }
        (Some(mu), Some(rate)) => {
            let implied = rate.bits_per_second() / size.bits();
            if !Draft::agree(mu, implied) {
                return Err(draft.all.contradiction(
                    &MU,
                    &RATE,
                    Reason::RateGivesMu { size: draft.all.pair(&SIZE), mu: implied },
                ));
            }
        }
        (_, None) => {}
    }
    let (size, mu) = (draft.need(&SIZE), draft.need(&MU));
    let rate = draft.get(&RATE).unwrap_or(BitRate::per_second(size.bits() * mu));
    Ok(Link { size, rate, service: 1.0 / mu, servers: draft.need(&SERVERS) })
}

/// Whether a saturated queue may hold too few bytes to keep all its servers busy.
pub fn servers_may_lack_room(settings: &Settings) -> bool {
    let Capacity::Bytes { size, with_sending: true } = settings.capacity else { return false };
    let all_fit = settings.workload.has_one_length() && size >= settings.size * settings.servers as f64;
    settings.is_saturated() && settings.servers > 1 && !all_fit
}

impl Rules for QueueRules {
    /// Kendall's notation, where the letters apply.
    fn facts(&self, settings: &Settings) -> String {
        let workload = &settings.workload;
        let letter = |distribution| match distribution {
            Distribution::Exponential => "M",
            Distribution::Fixed => "D",
            _ => "G",
        };
        let arrivals = match workload.pattern {
            _ if workload.is_closed() || workload.trace.is_some() || settings.is_silent() => return String::new(),
            Pattern::POISSON => "M",
            Pattern::Renewal(gaps) if workload.stations == 1 => letter(gaps),
            _ => "G",
        };
        let service = if workload.mean_lengths.is_some() { "G" } else { letter(workload.sizes) };
        let places =
            if let Capacity::Packets(places) = settings.capacity { format!("/{places}") } else { String::new() };
        format!("{arrivals}/{service}/{}{places}, ρ = {}", settings.servers, significant(settings.load, 3))
    }

    fn machine(&self, settings: &Settings) -> Box<dyn Machine> {
        Box::new(Queue::new(settings, self))
    }

    fn scene(&self, settings: &Settings) -> Box<dyn Scene> {
        Box::new(QueueScene::new(settings))
    }

    fn reports(&self, _metric: &Metric) -> bool {
        self.observers.is_some()
    }

    fn busy_time(&self, totals: &Totals) -> f64 {
        totals.serving
    }
}
