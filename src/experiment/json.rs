//! Reports as JSON. docs/formats.md describes format 1; fields may be added to it, but none changed or removed.

use super::{Report, Study, VERSION, draws};
use crate::lab::Lab;
use crate::scenario::{Parameter, Value};

pub const FORMAT: u32 = 1;

/// JSON that keeps the order of its fields.
pub enum Json {
    Null,
    Number(f64),
    Text(String),
    List(Vec<Json>),
    Object(Vec<(&'static str, Json)>),
}

impl Json {
    pub fn optional(number: Option<f64>) -> Self {
        number.map_or(Self::Null, Self::Number)
    }

    fn numbers(numbers: &[f64]) -> Self {
        Self::List(numbers.iter().copied().map(Self::Number).collect())
    }

    /// An object that opens with the format and version.
    pub fn document(fields: Vec<(&'static str, Self)>) -> Self {
        let heading = [("format", Self::Number(FORMAT.into())), ("version", Self::Text(VERSION.into()))];
        Self::Object(heading.into_iter().chain(fields).collect())
    }

    pub fn text(&self) -> String {
        self.indented("\n")
    }

    /// Written here because serde_json's own tables for printing floats would add to the download.
    /// `margin` is a line end and the indentation. What is short stays on one line.
    fn indented(&self, margin: &str) -> String {
        let inner = format!("{margin}  ");
        let (items, [open, close]): (Vec<String>, _) = match self {
            Self::Number(number) if number.fract() == 0.0 && number.abs() <= 9e15 => {
                return (*number as i64).to_string();
            }
            Self::Number(number) if number.is_finite() => return format!("{number:?}"),
            Self::Null | Self::Number(_) => return "null".into(),
            Self::Text(text) => return serde_json::to_string(text).unwrap_or_default(),
            Self::List(items) => (items.iter().map(|item| item.indented(&inner)).collect(), ['[', ']']),
            Self::Object(fields) => (
                fields.iter().map(|(key, value)| format!("\"{key}\": {}", value.indented(&inner))).collect(),
                ['{', '}'],
            ),
        };
        if items.iter().map(String::len).sum::<usize>() < 90 && !items.iter().any(|item| item.contains('\n')) {
            return format!("{open}{}{close}", items.join(", "));
        }
        format!("{open}{inner}{}{margin}{close}", items.join(&format!(",{inner}")))
    }
}

impl Report {
    /// The report as `lanlab run --json` prints it.
    pub fn to_json(&self) -> String {
        self.json(false).text()
    }

    #[cfg(not(target_arch = "wasm32"))]
    pub(crate) fn to_detailed_json(&self) -> String {
        self.json(true).text()
    }

    pub(super) fn scenario_json(&self) -> Json {
        let field = |(parameter, value): (&Parameter, &Value)| match value {
            Value::Number(number) => (parameter.key, Json::Number(*number)),
            _ => (parameter.key, Json::Text(parameter.kind.write(value))),
        };
        Json::Object(self.scenario.entries().map(field).collect())
    }

    fn json(&self, with_details: bool) -> Json {
        let metrics = self.metrics.iter().map(|(metric, found)| {
            let fields = [("value", found.value), ("ci95", found.ci95), ("theory", found.theory)];
            (metric.key, Json::Object(fields.map(|(key, number)| (key, Json::optional(number))).into()))
        });
        let mut fields = vec![
            ("scenario", self.scenario_json()),
            ("simulated_time", Json::Number(self.simulated_time)),
            ("counts", Json::Object(self.counts.map(|(key, count)| (key, Json::Number(count as f64))).into())),
            ("metrics", Json::Object(metrics.collect())),
            ("notes", Json::List(self.notes().iter().cloned().map(Json::Text).collect())),
        ];
        if with_details {
            let distribution =
                self.details.delay_distribution.iter().map(|&(delay, share)| Json::numbers(&[delay, share]));
            let details = vec![
                ("delay_distribution", Json::List(distribution.collect())),
                ("attempts", Json::numbers(&self.details.attempts)),
                ("stations", Json::numbers(&self.details.stations)),
            ];
            fields.push(("details", Json::Object(details)));
        }
        fields.extend(self.host_seconds.map(|seconds| ("host_seconds", Json::Number(seconds))));
        Json::document(fields)
    }
}

/// The page's curves: the scenario's own report, with every point's under `curves`.
pub fn of_curves(focus: &Report, points: &[&Report]) -> String {
    let Json::Object(mut fields) = focus.json(true) else { return String::new() };
    fields.push(("curves", Json::List(points.iter().map(|point| point.json(false)).collect())));
    Json::Object(fields).text()
}

impl Study {
    #[cfg(not(target_arch = "wasm32"))]
    pub fn to_json(&self) -> String {
        Json::document(self.fields()).text()
    }

    fn fields(&self) -> Vec<(&'static str, Json)> {
        let scenario = self.sweep.pairs().into_iter().map(|(key, text)| (key, Json::Text(text)));
        let with_details = self.sweep.plots().iter().any(|plot| plot.is_distribution());
        let points = self.points().iter().map(|point| point.report.json(with_details)).collect();
        let mut fields = vec![("scenario", Json::Object(scenario.collect())), ("points", Json::List(points))];
        fields.extend(draws::of(&self.sweep).map(|draws| ("draws", Json::numbers(&draws.values))));
        fields
    }
}

impl Lab {
    /// `studies` are the results of the lab's parts, in order.
    pub fn to_json(&self, studies: &[&Study]) -> String {
        let part = |(part, study): (&crate::lab::Part, &&Study)| {
            Json::Object([("title", Json::Text(part.title.clone()))].into_iter().chain(study.fields()).collect())
        };
        let parts = self.parts.iter().zip(studies).map(part).collect();
        Json::document(vec![("lab", Json::Text(self.name.clone())), ("parts", Json::List(parts))]).text()
    }
}
