//! How an element looks, from its attributes or its link.

use crate::experiment::Plot;
use crate::models::known_parameter;
use crate::scenario::{Choice, Error, Key, Pairs, Parameter, choice, text};

choice! {
    /// Each name is also the panel's class in www/element.html.
    pub enum Panel {
        Tabs = "tabs",
        Toolbar = "toolbar",
        Controls = "controls",
        Readouts = "readouts",
        Stage = "stage",
        Charts = "charts",
    }
}

choice! {
    pub enum Theme {
        Auto = "auto",
        Light = "light",
        Dark = "dark",
    }
}

choice! {
    pub enum Switch {
        On = "true",
        Off = "false",
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    /// All, if absent.
    pub panels: Option<Vec<Panel>>,
    /// The keys that get a control; the usual ones, if absent.
    pub controls: Option<Vec<&'static Parameter>>,
    pub charts: Vec<Plot>,
    /// The system's choice, if absent.
    pub is_dark: Option<bool>,
    /// If absent, unless the user prefers reduced motion.
    pub autoplay: Option<bool>,
}

fn one_of<T: Choice>(key: &'static str, text: &str) -> Result<T, Error> {
    let value = Key::<T>::choice(key, "", "").parse(text)?;
    Ok(T::from_value(&value).expect("a choice parses to one of its own words"))
}

impl Options {
    /// These options, changed by any view keys among `pairs`.
    pub fn with(mut self, pairs: &[(String, String)]) -> Result<Self, Error> {
        for (key, text) in pairs {
            let words = || text.split([' ', ',']).filter(|word| !word.is_empty());
            match key.as_str() {
                "panels" => self.panels = Some(words().map(|word| one_of("panels", word)).collect::<Result<_, _>>()?),
                "controls" => self.controls = Some(words().map(known_parameter).collect::<Result<_, _>>()?),
                "charts" => self.charts = words().take(2).map(Plot::parse).collect::<Result<_, _>>()?,
                "theme" => {
                    let theme: Theme = one_of("theme", text)?;
                    self.is_dark = (theme != Theme::Auto).then_some(theme == Theme::Dark);
                }
                "autoplay" => {
                    self.autoplay = Some(text.is_empty() || one_of::<Switch>("autoplay", text)? == Switch::On)
                }
                _ => {}
            }
        }
        Ok(self)
    }

    pub fn shows(&self, panel: Panel) -> bool {
        self.panels.as_ref().is_none_or(|panels| panels.contains(&panel))
    }

    /// The inverse of [`Self::with`].
    pub fn pairs(&self) -> Pairs {
        let charts: Vec<String> = self.charts.iter().map(|plot| plot.key()).collect();
        let values = [
            self.panels
                .as_ref()
                .map(|panels| panels.iter().map(|panel| panel.word().name).collect::<Vec<_>>().join(",")),
            self.controls.as_ref().map(|keys| keys.iter().map(|parameter| parameter.key).collect::<Vec<_>>().join(",")),
            (!charts.is_empty()).then(|| charts.join(",")),
            self.is_dark.map(|is_dark| if is_dark { Theme::Dark } else { Theme::Light }.word().name.into()),
            self.autoplay.map(|autoplay| autoplay.to_string()),
        ];
        text::VIEW_KEYS.into_iter().zip(values).filter_map(|(key, value)| Some((key.into(), value?))).collect()
    }
}
