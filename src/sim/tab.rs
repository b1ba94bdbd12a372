//! What the page shows of a model, besides its scene.

use super::{Metric, Model, Settings};
use crate::scenario::keys::{LOAD, STATIONS};
use crate::scenario::{Key, Pairs, Parameter};

pub struct Tab {
    pub title: &'static str,
    pub seat: Seat,
    /// What it shows, in one sentence.
    pub summary: &'static str,
    /// What the tab opens on: settings under which something happens soon.
    pub preset: &'static str,
    /// The read-outs that are always on show.
    pub headline: &'static [&'static Metric],
    /// What is charted unless the user chooses otherwise, here and in a sweep.
    pub charts: [&'static Metric; 2],
    pub breakdown: Option<&'static Breakdown>,
    /// Whether attempts and each station's share are worth a chart.
    pub charts_stations: bool,
    /// What the slider of λ moves and curves are drawn against: `lambda`, or `load`, which stays put when stations or
    /// sizes change.
    pub axis: &'static Key<f64>,
    pub span: fn(&Settings) -> Span,
    pub comparisons: fn(&Settings) -> Vec<Comparison>,
    /// For Help: headings, each with its paragraphs.
    pub guide: &'static [(&'static str, &'static [&'static str])],
}

#[derive(Clone, Copy)]
pub enum Seat {
    /// It has a tab, in the group of this name.
    In(&'static str),
    /// Its protocols are in the menu of another model's tab.
    With(&'static Model),
}

/// Parts that add up to a whole, for one chart.
#[derive(Debug, PartialEq)]
pub struct Breakdown {
    pub key: &'static str,
    pub label: &'static str,
    /// Each with its name in the legend and its colour's place in the palette.
    pub parts: &'static [(&'static Metric, &'static str, usize)],
}

/// What a curve runs along, from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    pub parameter: &'static Parameter,
    pub most: f64,
    pub steps: usize,
}

impl Span {
    pub fn new(parameter: &'static Parameter, most: f64) -> Self {
        Self { parameter, most, steps: 20 }
    }

    /// The load up to `most`; or further for a closed loop; or the number of stations, if they are saturated.
    pub fn of_load(settings: &Settings, most: f64) -> Self {
        if settings.is_saturated() {
            Self::new(&STATIONS, 40.0)
        } else {
            Self::new(&LOAD, if settings.workload.closed { 3.0 } else { most })
        }
    }
}

/// A switch between two versions of a scenario.
pub struct Variant {
    pub label: &'static str,
    pub is_on: bool,
    /// What pressing it changes.
    pub changes: Pairs,
    /// Of the version on show, and how the other differs.
    pub explanation: &'static str,
}

/// Another scenario that is shown with the user's.
pub struct Comparison {
    pub name: String,
    /// What makes it from the user's.
    pub changes: Pairs,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Curve,
    /// A curve that a button adds.
    OnRequest {
        label: &'static str,
        help: &'static str,
    },
    /// A curve, whose numbers also stand where theory's would.
    Beside,
    /// The same, and the model's error and speed are measured against it.
    Reference,
}
