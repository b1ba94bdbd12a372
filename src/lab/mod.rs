//! The labs. They are data, in `labs.json`: sweeps with a few sentences and questions.

use crate::experiment::Sweep;
use crate::scenario::saved::{scenario_pairs, text_of};
use crate::scenario::{Error, excerpt, nearest, text};
use serde_json::Value;
use std::sync::LazyLock;

pub const CUSTOM: &str = "custom";

#[derive(Clone, Debug)]
pub struct Lab {
    pub name: String,
    pub group: String,
    pub title: String,
    pub summary: String,
    pub introduction: String,
    pub questions: Vec<String>,
    pub parts: Vec<Part>,
}

#[derive(Clone, Debug)]
pub struct Part {
    pub title: String,
    pub sweep: String,
    pub published: Vec<Published>,
}

/// Figures from elsewhere, to draw into a metric's chart.
#[derive(Clone, Debug)]
pub struct Published {
    pub metric: String,
    pub name: String,
    pub points: Vec<(f64, f64)>,
}

fn list_of<T>(value: &Value, read: impl Fn(&Value) -> T) -> Vec<T> {
    value.as_array().into_iter().flatten().map(read).collect()
}

pub fn all() -> &'static [Lab] {
    static LABS: LazyLock<Vec<Lab>> = LazyLock::new(|| {
        let point = |pair: &Value| (pair[0].as_f64().unwrap_or(0.0), pair[1].as_f64().unwrap_or(0.0));
        let published = |entry: &Value| Published {
            metric: text_of(&entry["metric"]),
            name: text_of(&entry["name"]),
            points: list_of(&entry["points"], point),
        };
        let part = |part: &Value| Part {
            title: text_of(&part["title"]),
            sweep: text_of(&part["sweep"]),
            published: list_of(&part["published"], published),
        };
        list_of(&serde_json::from_str(include_str!("labs.json")).unwrap_or_default(), |lab| Lab {
            name: text_of(&lab["name"]),
            group: text_of(&lab["group"]),
            title: text_of(&lab["title"]),
            summary: text_of(&lab["summary"]),
            introduction: text_of(&lab["introduction"]),
            questions: list_of(&lab["questions"], text_of),
            parts: list_of(&lab["parts"], part),
        })
    });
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
            return Ok(Self::custom("model=bus load=0.1..1.5:0.1 stations=4,16,64 capacity=8 packets=2e4 seed=1"));
        }
        all().iter().find(|lab| lab.name.eq_ignore_ascii_case(name)).cloned().ok_or_else(|| {
            let names = || all().iter().map(|lab| lab.name.as_str());
            let advice =
                nearest(name, names()).map(|near| format!("; did you mean {near}?")).unwrap_or_else(|| ".".into());
            Error::new(format!(
                "lab \"{}\" is unknown{advice} The labs are: {}",
                excerpt(name),
                names().collect::<Vec<_>>().join(", ")
            ))
        })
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
            let unknown = || Error::new(format!("{} is no part of this lab, whose last is sweep{count}", excerpt(key)));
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
        let sweeps: Result<Vec<(String, String)>, Error> = list_of(&saved["parts"], part).into_iter().collect();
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
        let sweep = |part: &Part| Sweep::from_pairs(&text::replaced(text::pairs(&part.sweep)?, changes));
        self.parts.iter().map(sweep).collect()
    }

    #[cfg(test)]
    pub fn studies(&self) -> Result<Vec<crate::experiment::Study>, Error> {
        self.sweeps(&[])?.into_iter().map(crate::experiment::Study::new).collect()
    }
}

#[cfg(test)]
mod tests;
