//! A field, a menu or a slider for each key.

use crate::app::bench::Bench;
use crate::app::bench::controls::ControlState;
use crate::scenario::{Error, Parameter};
use crate::web::dom::Node;

struct Control {
    parameter: &'static Parameter,
    field: Node,
    slider: Option<Node>,
    error: Node,
}

pub struct ControlsView {
    root: Node,
    controls: Vec<Control>,
    /// Each control's key and whether it is prominent. They are rebuilt only when this changes, so that a slider
    /// under the hand stays there.
    layout: Vec<(&'static str, bool)>,
}

impl Control {
    fn new(parent: &Node, state: &ControlState) -> Self {
        let parameter = state.parameter;
        let (key, row) = (parameter.key, parent.add("div.control").attribute("title", parameter.help));
        row.add("label").attribute("for", key).text(parameter.label);
        let field = if state.choices.is_empty() {
            row.add("input").attribute("type", "text").attribute("autocomplete", "off").attribute("spellcheck", "false")
        } else {
            row.add("select")
        };
        let described_by = format!("{key}-help {key}-error");
        field.attribute("id", key).attribute("aria-describedby", &described_by).acts("edit", key);
        let slider = state.slider.map(|_| {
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

    fn show(&self, state: &ControlState) {
        if !state.choices.is_empty() {
            self.field.list("option", &state.choices);
        }
        self.field.set_value(&state.text).attribute("aria-invalid", "false");
        self.error.text("");
        if let Some((slider, travel)) = self.slider.as_ref().zip(state.slider) {
            for (name, number) in [("min", travel.least), ("max", travel.most), ("step", travel.step)] {
                slider.attribute(name, &number.to_string());
            }
            slider.set_value(&travel.position.to_string()).attribute("aria-valuetext", &state.text);
        }
    }
}

impl ControlsView {
    pub fn new(root: Node) -> Self {
        Self { root, controls: Vec::new(), layout: Vec::new() }
    }

    pub fn show(&mut self, bench: &Bench) {
        let states = bench.controls();
        let layout: Vec<_> = states.iter().map(|state| (state.parameter.key, state.is_prominent)).collect();
        if layout != self.layout {
            self.layout = layout;
            self.rebuild(&states);
        }
        for (control, state) in self.controls.iter().zip(&states) {
            control.show(state);
        }
        let trace = bench.scenario.trace_name();
        self.root.find(".trace").show(trace.is_some()).find("span").text(trace.unwrap_or_default());
    }

    fn rebuild(&mut self, states: &[ControlState]) {
        let focused = self.controls.iter().find(|control| control.field.has_focus()).map(|control| control.parameter);
        let [prominent, advanced] = [".prominent", ".advanced > div"].map(|selector| self.root.find(selector).clear());
        let control =
            |state: &ControlState| Control::new(if state.is_prominent { &prominent } else { &advanced }, state);
        self.controls = states.iter().map(control).collect();
        if let Some(control) = self.controls.iter().find(|control| Some(control.parameter) == focused) {
            control.field.focus();
        }
        self.root.find(".advanced").show(states.iter().any(|state| !state.is_prominent));
    }

    /// What was typed stays in the field, to be corrected.
    pub fn show_error(&self, parameter: &Parameter, error: &Error) {
        for control in self.controls.iter().filter(|control| control.parameter == parameter) {
            control.field.attribute("aria-invalid", "true");
            control.error.text(&error.to_string());
        }
    }
}
