//! Scenarios: the table of parameters, parsing, and validation into [`Settings`].

mod error;
mod medium;
mod protocol;
#[cfg(not(target_arch = "wasm32"))]
pub mod reference;
mod resolve;
pub mod saved;
mod settings;
mod stop;
pub mod synonyms;
mod table;
pub mod text;
mod units;
mod value;

pub use error::{Error, excerpt};
pub use medium::MOST_FAST_PLACES;
pub use protocol::{Model, Protocol, Scope};
pub use settings::{Capacity, Service, Settings};
pub use table::{PARAMETERS, Parameter, Slider, parameter};
pub use units::{Unit, rounded, significant};
pub use value::{INFINITE, Kind, Value, nearest};

use crate::engine::fresh_seed;
use crate::traffic::trace::Trace;
use std::sync::Arc;

/// The keys that a user has given, each valid on its own. [`Scenario::resolve`] checks them together.
#[derive(Clone, Debug, Default)]
pub struct Scenario {
    /// In the order of the table.
    given: Vec<(&'static str, Value)>,
    trace: Option<Arc<Trace>>,
}

impl PartialEq for Scenario {
    fn eq(&self, other: &Self) -> bool {
        self.given == other.given && self.trace.as_ref().map(Arc::as_ptr) == other.trace.as_ref().map(Arc::as_ptr)
    }
}

/// The parameter of this name, or an error that suggests the nearest.
pub fn known_parameter(key: &str) -> Result<&'static Parameter, Error> {
    parameter(&synonyms::key(key)).ok_or_else(|| {
        let keys = || PARAMETERS.iter().map(|parameter| parameter.key);
        let advice = match nearest(key, keys()) {
            Some(nearest) => format!("did you mean \"{nearest}\"?"),
            None => format!("the keys are {}", keys().collect::<Vec<_>>().join(", ")),
        };
        Error::new(format!("unknown key \"{}\"; {advice}", excerpt(key)))
    })
}

impl Parameter {
    pub fn parse(&self, text: &str) -> Result<Value, Error> {
        self.kind.parse(text).map_err(|reason| self.kind.refusal(self.key, text, &reason).about(self.key))
    }
}

impl Scenario {
    /// Reads a link, `key=value` text, or the JSON of a saved report.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::from_pairs(&saved::pairs(text)?)
    }

    pub fn from_pairs(pairs: &[(String, String)]) -> Result<Self, Error> {
        let mut scenario = Self::default();
        for (key, text) in pairs.iter().filter(|(key, _)| !text::is_view_key(key)) {
            let parameter = known_parameter(key)?;
            // A report holds derived keys too. Resolving checks them against what they follow from.
            let is_derived = pairs.iter().any(|(other, _)| table::sources_of(key).contains(&other.as_str()));
            let value = match parameter.parse(text) {
                Err(error) => parameter.kind.parse_unbounded(text).filter(|_| is_derived).ok_or(error)?,
                Ok(value) => value,
            };
            if scenario.get(key).is_some_and(|earlier| *earlier != value) {
                let (earlier, later) = (scenario.pair(parameter.key), excerpt(text));
                return Err(Error::at(
                    parameter.key,
                    format!("{earlier} and {key}={later} contradict each other: give one"),
                ));
            }
            scenario.insert(parameter.key, value);
        }
        Ok(scenario)
    }

    pub fn get(&self, key: &str) -> Option<&Value> {
        self.given.iter().find(|(given, _)| *given == key).map(|(_, value)| value)
    }

    pub fn number(&self, key: &str) -> Option<f64> {
        match self.get(key) {
            Some(Value::Number(number)) => Some(*number),
            _ => None,
        }
    }

    pub fn word(&self, key: &str) -> Option<&'static str> {
        match self.get(key) {
            Some(Value::Word(word)) => Some(word),
            _ => None,
        }
    }

    /// Gives a key a value beside any twin, with which it must then agree.
    pub fn insert(&mut self, key: &'static str, value: Value) {
        self.remove(key);
        let rank = |key: &str| PARAMETERS.iter().position(|parameter| parameter.key == key);
        let place = self.given.partition_point(|(other, _)| rank(other) < rank(key));
        self.given.insert(place, (key, value));
    }

    pub fn remove(&mut self, key: &str) {
        self.given.retain(|(given, _)| *given != key);
        if key == "trace" {
            self.trace = None;
        }
    }

    /// Gives a key a value, in place of any that it or its twin had.
    pub fn set(&mut self, key: &'static str, value: Value) {
        for twin in parameter(key).into_iter().flat_map(|parameter| parameter.twins) {
            self.remove(twin);
        }
        self.insert(key, value);
    }

    pub fn with(mut self, key: &'static str, value: Value) -> Self {
        self.set(key, value);
        self
    }

    pub fn with_number(self, key: &'static str, number: f64) -> Self {
        self.with(key, Value::Number(number))
    }

    pub fn without(mut self, keys: &[&str]) -> Self {
        keys.iter().for_each(|key| self.remove(key));
        self
    }

    /// Leaves out the keys that this scenario's model does not have.
    pub fn without_foreign_keys(self) -> Self {
        let scope = self.protocol().model().scope();
        let foreign: Vec<&str> = self
            .entries()
            .filter(|(parameter, _)| !parameter.scope.meets(scope))
            .map(|(parameter, _)| parameter.key)
            .collect();
        self.without(&foreign)
    }

    /// This scenario with the keys of `changes` in place of its own. A change of model takes along what it can.
    pub fn changed(mut self, changes: &Self) -> Self {
        if changes.get("model").or(changes.get("protocol")).is_some()
            && changes.protocol().model() != self.protocol().model()
        {
            self = self
                .without(&["protocol", "lambda"])
                .with("model", Value::Word(changes.protocol().model().name()))
                .without_foreign_keys();
        }
        // All twins go first, so that a pair of twins in `changes` stays a pair and is checked.
        let twins: Vec<&str> = changes.entries().flat_map(|(parameter, _)| parameter.twins).copied().collect();
        let stale =
            table::stale_twins(|key| self.get(key).is_some(), |key| changes.get(key).is_some() || twins.contains(&key));
        self = self.without(&twins).without(&stale);
        changes.given.iter().for_each(|(key, value)| self.insert(key, value.clone()));
        self
    }

    /// Draws a seed if there is none, so that all runs made from this scenario share it.
    pub fn seeded(self) -> Result<Self, Error> {
        if self.get("seed").is_some() {
            return Ok(self);
        }
        let seed =
            fresh_seed().ok_or_else(|| Error::at("seed", "this system has no source of randomness: give a seed"))?;
        Ok(self.with_number("seed", seed as f64))
    }

    pub fn trace_name(&self) -> Option<&str> {
        match self.get("trace") {
            Some(Value::Text(name)) => Some(name),
            _ => None,
        }
    }

    pub fn with_trace(mut self, name: &str, trace: Arc<Trace>) -> Self {
        self.insert("trace", Value::Text(name.into()));
        self.trace = Some(trace);
        self
    }

    pub fn entries(&self) -> impl Iterator<Item = (&'static Parameter, &Value)> {
        self.given.iter().filter_map(|(key, value)| Some((parameter(key)?, value)))
    }

    pub fn pairs(&self) -> Vec<(&'static str, String)> {
        self.entries().map(|(parameter, value)| (parameter.key, parameter.kind.write(value))).collect()
    }

    /// One `key=value`, for a message.
    fn pair(&self, key: &str) -> String {
        let value = self.pairs().into_iter().find(|(given, _)| *given == key).map(|(_, value)| value);
        format!("{key}={}", excerpt(&value.unwrap_or_default()))
    }

    fn refusal(&self, key: &'static str, reason: &str) -> Error {
        Error::at(key, format!("{} {reason}", self.pair(key)))
    }

    /// The protocol named, or else the model's default.
    pub fn protocol(&self) -> Protocol {
        let model = self.word("model").and_then(Model::named).unwrap_or(Model::Queue);
        self.word("protocol").and_then(Protocol::named).unwrap_or(model.protocols()[0])
    }

    pub fn resolve(&self) -> Result<Settings, Error> {
        resolve::resolve(self)
    }
}

impl std::fmt::Display for Scenario {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&text::join(&self.pairs(), " "))
    }
}

#[cfg(test)]
mod tests;
