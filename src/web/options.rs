//! How an element looks, from its attributes or its link.

use crate::experiment::Plot;
use crate::scenario::{Error, Kind, known_parameter, text};

pub const PANELS: [&str; 6] = ["tabs", "toolbar", "controls", "readouts", "stage", "charts"];

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    /// All, if absent.
    pub panels: Option<Vec<&'static str>>,
    /// The keys that get a control; the usual ones, if absent.
    pub controls: Option<Vec<&'static str>>,
    pub charts: Vec<Plot>,
    /// The system's choice, if absent.
    pub is_dark: Option<bool>,
    /// If absent, unless the user prefers reduced motion.
    pub autoplay: Option<bool>,
}

fn one_of(key: &str, text: &str, words: &'static [&'static str]) -> Result<&'static str, Error> {
    let kind = Kind::Choice(words);
    match kind.parse(text) {
        Ok(crate::scenario::Value::Word(word)) => Ok(word),
        other => Err(kind.refusal(key, text, &other.err().unwrap_or_default())),
    }
}

impl Options {
    /// These options, changed by any view keys among `pairs`.
    pub fn with(mut self, pairs: &[(String, String)]) -> Result<Self, Error> {
        for (key, text) in pairs {
            let words = || text.split([' ', ',']).filter(|word| !word.is_empty());
            match key.as_str() {
                "panels" => {
                    self.panels = Some(words().map(|word| one_of(key, word, &PANELS)).collect::<Result<_, _>>()?)
                }
                "controls" => {
                    self.controls =
                        Some(words().map(|word| known_parameter(word).map(|p| p.key)).collect::<Result<_, _>>()?)
                }
                "charts" => self.charts = words().take(2).map(Plot::parse).collect::<Result<_, _>>()?,
                "theme" => {
                    self.is_dark = Some(one_of(key, text, &["auto", "light", "dark"])?)
                        .filter(|&theme| theme != "auto")
                        .map(|theme| theme == "dark")
                }
                "autoplay" => self.autoplay = Some(text.is_empty() || one_of(key, text, &["true", "false"])? == "true"),
                _ => {}
            }
        }
        Ok(self)
    }

    pub fn shows(&self, panel: &str) -> bool {
        self.panels.as_ref().is_none_or(|panels| panels.contains(&panel))
    }

    /// The inverse of [`Self::with`].
    pub fn pairs(&self) -> Vec<(String, String)> {
        let charts: Vec<String> = self.charts.iter().map(|plot| plot.key()).collect();
        let values = [
            self.panels.as_ref().map(|panels| panels.join(",")),
            self.controls.as_ref().map(|keys| keys.join(",")),
            (!charts.is_empty()).then(|| charts.join(",")),
            self.is_dark.map(|is_dark| if is_dark { "dark" } else { "light" }.into()),
            self.autoplay.map(|autoplay| autoplay.to_string()),
        ];
        text::VIEW_KEYS.into_iter().zip(values).filter_map(|(key, value)| Some((key.into(), value?))).collect()
    }
}
