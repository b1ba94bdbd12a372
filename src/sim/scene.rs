//! What the stage needs of each model's view. A scene knows the run only through its stream of events.

use super::pace::Pace;
use crate::draw::{Pen, Point};
use crate::experiment::{Report, Run};
use crate::scenario::Settings;
use crate::sim::Event;

/// How much an event deserves the one line of narration.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Weight {
    Routine,
    Notable,
    Trouble,
}

#[derive(Default)]
pub struct Reaction {
    pub sentence: Option<(Weight, String)>,
    /// Whether "next collision", or its like, stops here.
    pub is_landmark: bool,
    /// Whether the first screen should open here: shortly before something happens.
    pub is_opening: bool,
}

impl Reaction {
    pub fn says(weight: Weight, sentence: String) -> Self {
        Self { sentence: Some((weight, sentence)), ..Self::default() }
    }

    pub fn landmark(self, is_landmark: bool) -> Self {
        Self { is_landmark, ..self }
    }

    pub fn opening(self, is_opening: bool) -> Self {
        Self { is_opening, ..self }
    }
}

/// What a scene needs to draw one instant.
pub struct View<'a> {
    pub run: &'a Run,
    /// Ticks.
    pub now: f64,
    pub pace: &'a Pace,
    /// Ticks a second, if the speed is constant.
    pub constant_rate: Option<f64>,
    /// Ticks a second at present; 0 when paused.
    pub rate: f64,
    /// Real seconds since the last drawing, for things that glide. Infinite if they should jump.
    pub elapsed: f64,
    pub selected: usize,
    /// The detailed bus under the same load, for the fast model.
    pub detailed: Option<&'a Report>,
    /// The user's α, for the fast model.
    pub alpha: Option<f64>,
}

pub trait Scene {
    fn pace(&self) -> Pace;

    /// Ticks a second at constant speed.
    fn constant_rate(&self) -> f64 {
        self.pace().slow_rate
    }

    fn see(&mut self, event: &Event, pace: &mut Pace) -> Reaction;

    /// Returns whether anything is still gliding to its place.
    fn draw(&mut self, pen: &Pen, view: &View) -> bool;

    /// The picture in words.
    fn describe(&self, selected: usize) -> String;

    /// Each swatch's class in www/lanlab.css, and its meaning.
    fn legend(&self) -> Vec<(&'static str, &'static str)>;

    /// The label of the button that skips to the next landmark.
    fn landmark(&self) -> Option<&'static str> {
        None
    }

    /// The most ticks that one step may take while something travels.
    fn longest_step(&self) -> f64 {
        f64::INFINITY
    }

    fn station_at(&self, _point: Point) -> Option<usize> {
        None
    }

    /// The share of the cable at this x, if stations can be dragged.
    fn share_at(&self, _x: f64) -> Option<f64> {
        None
    }

    /// The run goes on under a new load.
    fn follow(&mut self, _settings: &Settings) {}

    /// Full-speed work of the scene's own.
    fn has_work(&self) -> bool {
        false
    }

    fn work(&mut self) {}
}

pub fn plural(count: impl Into<u64>, noun: &str) -> String {
    let count = count.into();
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
