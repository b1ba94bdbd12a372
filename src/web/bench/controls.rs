//! The controls, made from the table of parameters.

use crate::draw::round_step;
use crate::experiment::survey::Span;
use crate::scenario::{
    Error, Kind, Model, PARAMETERS, Parameter, Protocol, Scenario, Settings, Slider, Unit, Value, parameter,
};
use crate::web::dom::Node;
use crate::web::options::Options;

struct Control {
    parameter: &'static Parameter,
    field: Node,
    slider: Option<Node>,
    error: Node,
}

pub struct Controls {
    root: Node,
    controls: Vec<Control>,
    /// Each control's key and whether it is prominent. They are rebuilt only when this changes, so that a slider
    /// under the hand stays there.
    layout: Vec<(&'static str, bool)>,
}

/// The key and text that a slider's position stands for. The λ slider of a LAN moves its load, which then stays put
/// when stations or sizes change.
pub fn slid_to<'a>(key: &'a str, position: &str, settings: &Settings) -> (&'a str, String) {
    match parameter(key).and_then(|parameter| parameter.slider) {
        Some(Slider::Stops(stops)) => {
            (key, position.parse().ok().and_then(|index: usize| stops.get(index).copied()).unwrap_or_default().into())
        }
        _ if key == "lambda" && settings.model() != Model::Queue => ("load", position.into()),
        _ => (key, position.into()),
    }
}

fn is_relevant(parameter: &Parameter, scenario: &Scenario, settings: &Settings) -> bool {
    let complete = &settings.complete;
    match parameter.key {
        "model" | "trace" => false,
        "lambda" | "load" if settings.is_saturated() => false,
        "shape" | "skew" => complete.get(parameter.key).is_some(),
        "positions" | "spacing" | "service_time" => scenario.get(parameter.key).is_some(),
        _ => parameter.scope.has(settings.protocol),
    }
}

impl Control {
    fn new(parent: &Node, parameter: &'static Parameter, has_slider: bool) -> Self {
        let (key, row) = (parameter.key, parent.add("div.control").attribute("title", parameter.help));
        row.add("label").attribute("for", key).text(parameter.label);
        let field = match parameter.kind {
            Kind::Choice(_) => row.add("select"),
            _ => row
                .add("input")
                .attribute("type", "text")
                .attribute("autocomplete", "off")
                .attribute("spellcheck", "false"),
        };
        let described_by = format!("{key}-help {key}-error");
        field.attribute("id", key).attribute("aria-describedby", &described_by).acts("edit", key);
        let slider = has_slider.then(|| {
            row.add("input")
                .attribute("type", "range")
                .attribute("aria-label", &format!("{} slider", parameter.label))
                .acts("slide", key)
        });
        row.add("p.help").attribute("id", &format!("{key}-help")).text(parameter.help);
        Self {
            parameter,
            field,
            slider,
            error: row.add("p.error").attribute("id", &format!("{key}-error")).attribute("role", "alert"),
        }
    }

    fn show(&self, settings: &Settings, span: Span) {
        let (parameter, value) = (self.parameter, settings.complete.get(self.parameter.key));
        let mut text = value.map(|value| parameter.kind.show(value)).unwrap_or_default();
        if parameter.kind.unit() == Some(Unit::PerSecond) && !text.is_empty() {
            text += " /s";
        }
        if let Kind::Choice(words) = parameter.kind {
            let is_offered = |word: &&str| match parameter.key {
                "protocol" => Protocol::named(word).is_some_and(|protocol| protocol.model() == settings.model()),
                "arrivals" if settings.workload.trace.is_some() => ["trace", "poisson"].contains(word),
                _ => *word != "trace",
            };
            let offered: Vec<&str> = words.iter().copied().filter(is_offered).collect();
            self.field.list("option", &offered);
        }
        self.field.set_value(&text).attribute("aria-invalid", "false");
        self.error.text("");
        if let Some(slider) = &self.slider {
            let (least, most, step, position) = slider_state(parameter, value, settings, span);
            for (name, number) in [("min", least), ("max", most), ("step", step)] {
                slider.attribute(name, &number.to_string());
            }
            slider.set_value(&position.to_string()).attribute("aria-valuetext", &text);
        }
    }
}

/// A slider's least, most, step and position.
fn slider_state(parameter: &Parameter, value: Option<&Value>, settings: &Settings, span: Span) -> (f64, f64, f64, f64) {
    let number = |value: Option<&Value>| match value {
        Some(Value::Number(number)) => *number,
        Some(Value::Bytes(bytes)) => bytes / settings.size,
        Some(Value::Word("off")) | None => 0.0,
        _ => 1e300,
    };
    match parameter.slider {
        Some(Slider::Linear { least, most, step }) => {
            (least.min(number(value)), most.max(number(value)), step, number(value))
        }
        Some(Slider::Stops(stops)) => {
            let distance = |stop: &&str| (number(parameter.parse(stop).ok().as_ref()) - number(value)).abs();
            let nearest = (0..).zip(stops).min_by(|a, b| distance(a.1).total_cmp(&distance(b.1)));
            (0.0, stops.len() as f64 - 1.0, 1.0, nearest.map_or(0.0, |(index, _)| f64::from(index)))
        }
        None if parameter.key == "lambda" && settings.model() == Model::Queue => {
            let most = span.most * settings.servers as f64 / (settings.stations as f64 * settings.service());
            let step = crate::scenario::rounded(round_step(most / 200.0), 1);
            (step, crate::scenario::rounded(most, 6), step, settings.lambda)
        }
        None => (0.01, span.most, 0.01, settings.load),
    }
}

impl Controls {
    pub fn new(root: Node) -> Self {
        Self { root, controls: Vec::new(), layout: Vec::new() }
    }

    pub fn show(&mut self, scenario: &Scenario, settings: &Settings, span: Span, options: &Options) {
        let place = |parameter: &Parameter| match &options.controls {
            Some(keys) => keys.contains(&parameter.key).then_some((parameter.key, true)),
            None => Some((parameter.key, parameter.prominent.has(settings.protocol))),
        };
        let layout: Vec<_> = PARAMETERS
            .iter()
            .filter(|parameter| is_relevant(parameter, scenario, settings))
            .filter_map(place)
            .collect();
        if layout != self.layout {
            self.rebuild(layout);
        }
        self.controls.iter().for_each(|control| control.show(settings, span));
        self.root
            .find(".trace")
            .show(scenario.trace_name().is_some())
            .find("span")
            .text(scenario.trace_name().unwrap_or_default());
    }

    fn rebuild(&mut self, layout: Vec<(&'static str, bool)>) {
        let focused =
            self.controls.iter().find(|control| control.field.has_focus()).map(|control| control.parameter.key);
        let [prominent, advanced] = [".prominent", ".advanced > div"].map(|selector| self.root.find(selector).clear());
        let has_lambda = layout.iter().any(|(key, _)| *key == "lambda");
        let control = |&(key, is_prominent): &(&str, bool)| {
            let parameter = parameter(key)?;
            let has_slider = parameter.slider.is_some() || key == if has_lambda { "lambda" } else { "load" };
            Some(Control::new(if is_prominent { &prominent } else { &advanced }, parameter, has_slider))
        };
        self.controls = layout.iter().filter_map(control).collect();
        self.controls
            .iter()
            .filter(|control| Some(control.parameter.key) == focused)
            .for_each(|control| control.field.focus());
        self.root.find(".advanced").show(layout.iter().any(|(_, is_prominent)| !is_prominent));
        self.layout = layout;
    }

    /// What was typed stays in the field, to be corrected.
    pub fn show_error(&self, key: &str, error: &Error) {
        for control in self.controls.iter().filter(|control| control.parameter.key == key) {
            control.field.attribute("aria-invalid", "true");
            control.error.text(&error.to_string());
        }
    }
}
