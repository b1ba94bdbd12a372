//! Which other scenarios are shown beside the user's own.

use crate::scenario::{Model, Protocol, Scenario, Settings, Value};

const MOST_PINS: usize = 4;

#[derive(Default)]
pub struct Comparisons {
    pins: Vec<Scenario>,
    /// Whether a ring is also compared with Ethernet.
    pub with_bus: bool,
}

fn under(protocol: Protocol, scenario: &Scenario) -> Scenario {
    scenario
        .clone()
        .with("model", Value::Word(protocol.model().name()))
        .with("protocol", Value::Word(protocol.name()))
        .without_foreign_keys()
}

/// The run whose numbers stand where theory's would, and its name.
pub fn beside(scenario: &Scenario, settings: &Settings) -> Option<(&'static str, Scenario)> {
    if settings.model() == Model::Fast {
        let room = ["capacity", "buffer"].into_iter().find_map(|key| Some((key, settings.complete.get(key)?.clone())));
        let detailed = room
            .into_iter()
            .fold(under(Protocol::Ethernet, scenario), |detailed, (key, value)| detailed.with(key, value));
        return Some(("802.3", detailed));
    }
    (settings.complete.word("arrivals") == Some("trace"))
        .then(|| ("Poisson", scenario.clone().with("arrivals", Value::Word("poisson"))))
}

/// What sets a pinned scenario apart from the present one.
fn difference(pinned: &Scenario, present: &Settings) -> String {
    let Ok(Settings { complete, protocol, .. }) = pinned.resolve() else { return String::new() };
    if protocol != present.protocol {
        return format!("{} (pinned)", protocol.name());
    }
    let differs = |key: &str, value: &Value| {
        present.complete.get(key) != Some(value) && !["lambda", "load", "warmup", "buffer"].contains(&key)
    };
    let changed = complete.entries().filter(|(parameter, value)| differs(parameter.key, value));
    let names: Vec<String> = changed
        .take(2)
        .map(|(parameter, value)| format!("{} {:.16}", parameter.key, parameter.kind.show(value)))
        .collect();
    format!("{} (pinned)", names.join(", "))
}

impl Comparisons {
    pub fn has_pins(&self) -> bool {
        !self.pins.is_empty()
    }

    pub fn pin(&mut self, scenario: &Scenario) {
        self.pins.insert(0, scenario.clone());
        self.pins.truncate(MOST_PINS);
    }

    pub fn unpin(&mut self) {
        self.pins.clear();
    }

    /// The scenario's own curve first. It goes unnamed when it is alone.
    pub fn curves(&self, scenario: &Scenario, settings: &Settings) -> Vec<(String, Scenario)> {
        let mut others: Vec<(String, Scenario)> =
            beside(scenario, settings).map(|(name, other)| (name.into(), other)).into_iter().collect();
        if settings.model() == Model::Ring {
            // Beside a trace's Poisson twin, the other rings would be too much.
            let rings = if others.is_empty() { Model::Ring.protocols() } else { &[] };
            let protocols = rings.iter().copied().chain(self.with_bus.then_some(Protocol::Ethernet));
            others.extend(
                protocols
                    .filter(|&other| other != settings.protocol)
                    .map(|other| (other.name().into(), under(other, scenario))),
            );
        }
        others.extend(self.pins.iter().map(|pinned| (difference(pinned, settings), pinned.clone())));
        let name = match (others.is_empty(), settings.model()) {
            (true, _) => "",
            _ if settings.complete.word("arrivals") == Some("trace") => "trace",
            (_, Model::Queue) => "present",
            _ => settings.protocol.name(),
        };
        [(name.into(), scenario.clone())].into_iter().chain(others).collect()
    }
}
