//! A sweep's settings as a form. It serves the labs and users' own sweeps alike.

use crate::app::Action;
use crate::experiment::{Plot, Sweep};
use crate::models::parameters;
use crate::scenario::keys::TRACE;
use crate::scenario::{Error, Section, text};
use crate::web::dom::Node;

pub struct Form {
    root: Node,
    /// The key and the values of the x axis, and of the series.
    axes: [(Node, Node); 2],
    rest: Node,
    replications: Node,
}

fn text_field(parent: &Node, label: &str) -> Node {
    parent
        .add("label")
        .text(label)
        .add("input")
        .attribute("type", "text")
        .attribute("spellcheck", "false")
        .attribute("autocomplete", "off")
}

impl Form {
    pub fn new(parent: &Node, index: usize, is_open: bool) -> Self {
        let details = parent.add("details").flag("open", is_open);
        details.add("summary").text("Settings");
        // Not a <form>, which a sandboxed frame may not submit.
        let root = details.add("div.sweep-form").acts("rerun-on-enter", &index.to_string());
        let keys = || {
            parameters()
                .iter()
                .filter(|parameter| parameter.key != TRACE.key && parameter.section != Section::Trace)
                .map(|parameter| (parameter.key, parameter.key))
        };
        let axes = [["X axis", "X values"], ["Series", "Series values"]].map(|[key, values]| {
            (
                root.add("label").text(key).add("select").options([("", "none")].into_iter().chain(keys())),
                text_field(&root, values),
            )
        });
        let replications = text_field(&root, "Replications");
        let rest = text_field(&root, "Other settings, as key=value");
        let metrics = root.add("fieldset");
        metrics.add("legend").text("Charts");
        for plot in Plot::all() {
            add_checkbox(&metrics, plot);
        }
        root.add_button("Run", "rerun", &index.to_string()).attribute("class", "primary");
        root.add("p.error").attribute("role", "alert");
        Self { root, axes, rest, replications }
    }

    pub fn show(&self, sweep: &Sweep) {
        for (index, (key, values)) in self.axes.iter().enumerate() {
            key.set_value(sweep.axes.get(index).map_or("", |axis| axis.parameter.key));
            values.set_value(sweep.axes.get(index).map_or("", |axis| &axis.text));
        }
        let more_axes = sweep.axes.iter().skip(2).map(|axis| text::pair(axis.parameter.key, &axis.text));
        self.rest.set_value(&text::join(&sweep.base.pairs().into_iter().chain(more_axes).collect::<Vec<_>>(), " "));
        self.replications.set_value(&sweep.replications.to_string());
        let plots = sweep.plots();
        for &plot in &plots {
            if self.root.all(&format!("[value={}]", plot.key())).iter().all(|node| node.get("type").is_none()) {
                add_checkbox(&self.root.find("fieldset"), plot);
            }
        }
        for checkbox in self.root.all("fieldset input") {
            checkbox.set_property("checked", plots.iter().any(|plot| plot.key() == checkbox.value()));
        }
    }

    /// The action that runs this part as the form now stands.
    pub fn rerun(&self, part: usize) -> Action {
        let mut pairs: Vec<(String, String)> = self
            .axes
            .iter()
            .map(|(key, values)| (key.value(), values.value()))
            .filter(|(key, _)| !key.is_empty())
            .collect();
        pairs.extend(pairs.first().map(|(key, _)| ("x".into(), key.clone())));
        let metrics: Vec<String> = self.root.all("fieldset input:checked").iter().map(Node::value).collect();
        pairs.extend((!metrics.is_empty()).then(|| ("metrics".into(), metrics.join(","))));
        pairs.push(("replications".into(), self.replications.value()));
        Action::Rerun { part, text: self.rest.value(), pairs }
    }

    pub fn show_fault(&self, fault: Option<&Error>) {
        self.root.find(".error").text(&fault.map(Error::to_string).unwrap_or_default());
    }
}

fn add_checkbox(parent: &Node, plot: Plot) {
    let label = parent.add("label");
    label.add("input").attribute("type", "checkbox").attribute("value", &plot.key());
    label.add("span").text(&plot.label());
}
