//! The labs. They are data, in `labs.json`: sweeps with a few sentences and questions.

use super::Sweep;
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

    /// The lab that a link names, with any sweeps that it changes. `None` if the link is not to a lab.
    pub fn from_link(pairs: &[(String, String)]) -> Option<Result<Self, Error>> {
        let value = |wanted: &str| pairs.iter().find(|(key, _)| key == wanted).map(|(_, value)| value);
        Some(Self::named(value("lab")?).map(|mut lab| {
            for (nth, part) in (1..).zip(&mut lab.parts) {
                part.sweep = value(&format!("sweep{nth}")).unwrap_or(&part.sweep).clone();
            }
            lab
        }))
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
    pub fn studies(&self) -> Result<Vec<super::Study>, Error> {
        self.sweeps(&[])?.into_iter().map(super::Study::new).collect()
    }
}
