//! Which other scenarios are shown beside the user's own.

use crate::models::choices_of;
use crate::scenario::keys::{ARRIVALS, Arrivals, BUFFER, LAMBDA, LOAD, WARMUP};
use crate::scenario::{Parameter, Scenario, Value, text};
use crate::sim::{Comparison, Role, Settings};

const MOST_PINS: usize = 4;

#[derive(Default)]
pub struct Comparisons {
    pins: Vec<Scenario>,
    /// Whether the curves that the model offers on request are on show.
    pub shows_extra: bool,
}

fn replays_trace(settings: &Settings) -> bool {
    settings.complete.get(&ARRIVALS) == Some(Arrivals::Trace)
}

/// The run whose numbers stand where theory's would: the model's own choice, or else a trace at Poisson times.
pub fn beside(settings: &Settings) -> Option<Comparison> {
    let own = (settings.model.tab.comparisons)(settings)
        .into_iter()
        .find(|other| matches!(other.role, Role::Beside | Role::Reference));
    let poisson = || Comparison {
        name: "Poisson",
        changes: vec![text::pair(ARRIVALS.key, Arrivals::Poisson.word().name)],
        role: Role::Beside,
    };
    own.or_else(|| replays_trace(settings).then(poisson))
}

/// What sets a pinned scenario apart from the present one.
fn difference(pinned: &Scenario, present: &Settings) -> String {
    let Ok(Settings { complete, protocol, .. }) = pinned.resolve() else { return String::new() };
    if protocol.word != present.protocol.word {
        return format!("{} (pinned)", protocol.word.name);
    }
    let unnamed: [&Parameter; 4] = [&LAMBDA, &LOAD, &WARMUP, &BUFFER];
    let differs = |(parameter, value): &(&Parameter, &Value)| {
        present.complete.value(parameter) != Some(value) && !unnamed.contains(parameter)
    };
    let names: Vec<String> = complete
        .entries()
        .filter(differs)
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

    /// The label and help of the button for more curves, if the model has any.
    pub fn extra(settings: &Settings) -> Option<(&'static str, &'static str)> {
        (settings.model.tab.comparisons)(settings).into_iter().find_map(|other| match other.role {
            Role::OnRequest { label, help } => Some((label, help)),
            _ => None,
        })
    }

    /// The scenario's own curve first. It goes unnamed when it is alone.
    pub fn curves(&self, scenario: &Scenario, settings: &Settings) -> Vec<(String, Scenario)> {
        let is_shown = |other: &Comparison| match other.role {
            // Beside a trace's Poisson twin, more curves would be too much.
            Role::Curve => !replays_trace(settings),
            Role::OnRequest { .. } => self.shows_extra,
            Role::Beside | Role::Reference => false,
        };
        let shown =
            beside(settings).into_iter().chain((settings.model.tab.comparisons)(settings).into_iter().filter(is_shown));
        let mut others: Vec<(String, Scenario)> =
            shown.filter_map(|other| Some((other.name.into(), scenario.edited(&other.changes).ok()?))).collect();
        others.extend(self.pins.iter().map(|pinned| (difference(pinned, settings), pinned.clone())));
        let name = if others.is_empty() {
            ""
        } else if replays_trace(settings) {
            "trace"
        } else if choices_of(settings.model).is_empty() {
            "present"
        } else {
            settings.protocol.word.name
        };
        [(name.into(), scenario.clone())].into_iter().chain(others).collect()
    }
}
