//! The labs. They are data, in `labs.json`: sweeps with a few sentences and questions.

mod wording;

use crate::experiment::{Study, Sweep, json};
use crate::models::{EXAMPLE_SWEEP, Manner, changed};
use crate::scenario::saved::{scenario_pairs, text_of};
use crate::scenario::{Error, text};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::sync::LazyLock;
use wording::Refusal;

pub const CUSTOM: &str = "custom";

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lab {
    pub name: String,
    pub group: String,
    pub title: String,
    pub summary: String,
    pub introduction: String,
    pub questions: Vec<String>,
    pub parts: Vec<Part>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Part {
    pub title: String,
    pub sweep: String,
    #[serde(default)]
    pub published: Vec<Published>,
}

/// Figures from elsewhere, to draw into a metric's chart.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Published {
    pub metric: String,
    pub name: String,
    pub points: Vec<(f64, f64)>,
}

pub fn all() -> &'static [Lab] {
    static LABS: LazyLock<Vec<Lab>> =
        LazyLock::new(|| serde_json::from_str(include_str!("labs.json")).expect("a test reads labs.json"));
    &LABS
}

impl Lab {
    /// The frame for a user's own sweep.
    pub fn custom(sweep: &str) -> Self {
        Self {
            name: CUSTOM.into(),
            group: String::new(),
            title: "Your own sweep".into(),
            summary: "Any key along the x axis, another as the series, and any metrics.".into(),
            introduction: "Choose what varies and what is measured. Values are a list such as 64,512,1500 or a range such as 0.1..2:0.1.".into(),
            questions: Vec::new(),
            parts: vec![Part { title: "Sweep".into(), sweep: sweep.into(), published: Vec::new() }],
        }
    }

    pub fn named(name: &str) -> Result<Self, Error> {
        if name == CUSTOM {
            return Ok(Self::custom(EXAMPLE_SWEEP));
        }
        all()
            .iter()
            .find(|lab| lab.name.eq_ignore_ascii_case(name))
            .cloned()
            .ok_or_else(|| Error::new(Refusal::UnknownLab(name)))
    }

    /// Whether a key of a link names the lab or one of its sweeps.
    pub fn is_own_key(key: &str) -> bool {
        key == "lab" || key.starts_with("sweep")
    }

    /// The lab that a link names. `sweep1` and so on replace its sweeps, and any other key replaces theirs, as on the
    /// command line. `None` if the link is not to a lab.
    pub fn from_link(pairs: &[(String, String)]) -> Option<Result<Self, Error>> {
        let (_, name) = pairs.iter().find(|(key, _)| key == "lab")?;
        Some(Self::named(name).and_then(|lab| lab.changed_by(pairs)))
    }

    fn changed_by(mut self, pairs: &[(String, String)]) -> Result<Self, Error> {
        let mut changes = Vec::new();
        for (key, value) in pairs.iter().filter(|(key, _)| key != "lab" && !text::is_view_key(key)) {
            let Some(nth) = key.strip_prefix("sweep") else {
                changes.push((key.clone(), value.clone()));
                continue;
            };
            let count = self.parts.len();
            let part = nth.parse().ok().and_then(|nth: usize| self.parts.get_mut(nth.checked_sub(1)?));
            let unknown = || Error::new(Refusal::NoSuchPart { key, count });
            part.ok_or_else(unknown)?.sweep = value.clone();
        }
        if !changes.is_empty() {
            let sweeps = self.sweeps(&changes)?;
            for (part, sweep) in self.parts.iter_mut().zip(sweeps) {
                // A lab's trace is attached later, and its runs are checked then.
                if sweep.base.trace_name().is_none() {
                    sweep.runs()?;
                }
                part.sweep = sweep.to_string();
            }
        }
        Ok(self)
    }

    /// The inverse of [`Self::from_link`]. It spells out every sweep, so that it outlives changes to the lab.
    pub fn link_pairs(&self) -> Vec<(String, String)> {
        let sweeps = (1..).zip(&self.parts).map(|(nth, part)| (format!("sweep{nth}"), part.sweep.clone()));
        [("lab".into(), self.name.clone())].into_iter().chain(sweeps).collect()
    }

    /// The lab of a saved lab or sweep, as it was run. `None` if the JSON is neither.
    pub fn from_saved(json: &str) -> Option<Result<Self, Error>> {
        let saved: Value = serde_json::from_str(json).ok()?;
        if saved["points"].is_array() {
            return Some(Sweep::parse(json).map(|sweep| Self::custom(&sweep.to_string())));
        }
        let lab = Self::named(saved["lab"].as_str()?);
        let part = |part: &Value| {
            let sweep = Sweep::from_pairs(&scenario_pairs(&saved, part)?)?;
            Ok((text_of(&part["title"]), sweep.to_string()))
        };
        let sweeps: Result<Vec<(String, String)>, Error> =
            saved["parts"].as_array().into_iter().flatten().map(part).collect();
        Some(lab.and_then(|lab| Ok(lab.with_parts(sweeps?))))
    }

    /// Replaces the parts by these titles and sweeps. Published figures stay with the part of the same title.
    pub fn with_parts(self, parts: Vec<(String, String)>) -> Self {
        let part = |(title, sweep): (String, String)| {
            let published = self.parts.iter().find(|part| part.title == title).map(|part| part.published.clone());
            Part { title, sweep, published: published.unwrap_or_default() }
        };
        Self { parts: parts.into_iter().map(part).collect(), ..self.clone() }
    }

    /// Each part's sweep, with `changes` in place of its own keys.
    pub fn sweeps(&self, changes: &[(String, String)]) -> Result<Vec<Sweep>, Error> {
        let sweep = |part: &Part| Sweep::from_pairs(&changed(text::pairs(&part.sweep)?, changes, Manner::Override));
        self.parts.iter().map(sweep).collect()
    }

    /// `studies` are the results of its parts, in order.
    pub fn to_json(&self, studies: &[&Study]) -> String {
        #[derive(Serialize)]
        struct PartJson<'a> {
            title: &'a str,
            #[serde(flatten)]
            study: json::StudyJson<'a>,
        }
        #[derive(Serialize)]
        struct LabJson<'a> {
            lab: &'a str,
            parts: Vec<PartJson<'a>>,
        }
        let parts = self
            .parts
            .iter()
            .zip(studies)
            .map(|(part, study)| PartJson { title: &part.title, study: json::of_study(study) });
        json::write(LabJson { lab: &self.name, parts: parts.collect() })
    }

    #[cfg(test)]
    pub fn studies(&self) -> Result<Vec<Study>, Error> {
        self.sweeps(&[])?.into_iter().map(Study::new).collect()
    }
}

#[cfg(test)]
mod tests;
