//! Plays one real run in slow motion into a scene.

use crate::app::HostClock;
use crate::app::wording::Caption;
use crate::engine::{Duration, Instant};
use crate::scenario::Wording;
use crate::sim::pace::Pace;
use crate::sim::scene::{Reaction, Scene, Weight};
use crate::sim::{Run, SLICE_SECONDS, Settings};
use std::rc::Rc;

/// Beyond this in one frame the stage falls behind instead of the page.
const MOST_EVENTS_A_FRAME: u64 = 3000;
const MOST_EVENTS_TO_SEEK: u64 = 200_000;
/// Real seconds for which a sentence is safe from lesser ones; an equal one may replace it after half of that.
const SENTENCE_HOLD: f64 = 1.6;

/// Says whether there is time for one more event. It looks at the clock now and then, as events can be costly.
fn within_budget(host: HostClock) -> impl FnMut() -> bool {
    let (deadline, mut events) = (host() + 10.0 * SLICE_SECONDS, 0);
    move || {
        events += 1;
        events <= MOST_EVENTS_A_FRAME && (events % 32 != 0 || host() < deadline)
    }
}

pub struct Player {
    pub run: Run,
    pub scene: Box<dyn Scene>,
    pub pace: Pace,
    /// Ticks. Between events it is ahead of the run's clock by a fraction.
    pub now: f64,
    pub sentence: Rc<dyn Wording>,
    weight: Weight,
    sentence_age: f64,
    /// The sentence to show once the present one has been up long enough to read.
    queued: Option<(Weight, Rc<dyn Wording>)>,
    /// While skipping to a landmark, the count of events at which to give up.
    seek_until: Option<u64>,
    host: HostClock,
}

impl Player {
    pub fn new(settings: &Settings, host: HostClock) -> Self {
        let scene = settings.rules.scene(settings);
        let run = Run::new(settings.clone()).watched().endless();
        let sentence = if run.next_time() > Instant::HORIZON { Caption::TrafficIsOff } else { Caption::AboutToBegin };
        Self {
            run,
            pace: scene.pace(),
            scene,
            now: 0.0,
            sentence: Rc::new(sentence),
            weight: Weight::Routine,
            sentence_age: f64::MAX,
            queued: None,
            seek_until: None,
            host,
        }
    }

    pub fn is_waiting(&self) -> bool {
        self.run.next_time() > Instant::HORIZON || self.run.is_finished() || self.run.preparing().is_some()
    }

    /// Whether the picture would change if time went on.
    pub fn has_more_to_show(&self) -> bool {
        !self.is_waiting()
            || self.queued.is_some()
            || (self.now < self.pace.slow_until() && self.pace.slow_until() < f64::MAX && !self.run.is_finished())
    }

    /// Hands new events to the scene, and returns what stood out. `is_deliberate` lets any sentence through.
    pub fn show_events(&mut self, is_deliberate: bool) -> Reaction {
        let mut outcome = Reaction::default();
        for event in self.run.take_events() {
            let reaction = self.scene.see(&event, &mut self.pace);
            outcome.is_landmark |= reaction.is_landmark;
            outcome.is_opening |= reaction.is_opening;
            if reaction.sentence.as_ref().map(|said| said.0) >= outcome.sentence.as_ref().map(|said| said.0) {
                outcome.sentence = reaction.sentence;
            }
        }
        if let Some(said) = outcome.sentence.clone().filter(|said| {
            is_deliberate || self.queued.as_ref().is_none_or(|queued| said.0 >= queued.0.min(Weight::Notable))
        }) {
            self.queued = Some(said);
        }
        let hold = |weight: Weight| match weight.cmp(&self.weight) {
            std::cmp::Ordering::Less => SENTENCE_HOLD,
            std::cmp::Ordering::Equal => SENTENCE_HOLD / 2.0,
            std::cmp::Ordering::Greater => 0.0,
        };
        // The last word before all falls still is never kept waiting.
        let is_urgent = is_deliberate || (self.is_waiting() && self.weight < Weight::Trouble);
        if let Some((weight, sentence)) = self.queued.take_if(|said| is_urgent || self.sentence_age >= hold(said.0)) {
            (self.weight, self.sentence, self.sentence_age) = (weight, sentence, 0.0);
        }
        outcome
    }

    fn run_until(&mut self, time: f64, events: u64, is_deliberate: bool) -> Reaction {
        let until = (Instant::START + Duration::from_ticks(time as i64)).clamp(self.run.now(), Instant::HORIZON);
        let (last_event, deadline) = (self.run.events() + events, (self.host)() + SLICE_SECONDS);
        loop {
            let before = self.run.events();
            self.run.advance_until(until, (last_event - before).min(self.run.events_between_looks()));
            if [before, last_event].contains(&self.run.events()) || (self.host)() >= deadline {
                break;
            }
        }
        self.now = if self.run.now() == until { time.min(Instant::HORIZON.as_f64()) } else { self.run.now().as_f64() };
        self.show_events(is_deliberate)
    }

    fn next_event(&mut self) -> Reaction {
        self.run.advance(1);
        self.now = self.now.max(self.run.now().as_f64());
        self.show_events(true)
    }

    /// `speed` is a multiple of the normal speed.
    pub fn play(&mut self, elapsed: f64, speed: f64, is_constant: bool) {
        self.sentence_age += elapsed;
        if self.is_waiting() && self.now >= self.pace.slow_until() {
            self.show_events(false);
            return;
        }
        let (mut seconds, last_event) = (elapsed * speed, self.run.events() + MOST_EVENTS_A_FRAME);
        if is_constant {
            self.run_until(self.now + seconds * self.scene.constant_rate(), MOST_EVENTS_A_FRAME, false);
            return;
        }
        // An event may slow the pace, so the run is taken only as far as the pace is certain.
        let deadline = (self.host)() + SLICE_SECONDS;
        while seconds > 1e-9 && self.run.events() < last_event && self.has_more_to_show() && (self.host)() < deadline {
            let (wanted, before) = (self.pace.after(self.now, seconds), self.pace.shown(self.now));
            let certain = self.pace.slow_until().max(self.run.next_time().as_f64());
            if wanted <= certain || self.is_waiting() {
                self.run_until(wanted, last_event - self.run.events(), false);
                return;
            }
            self.run_until(certain, last_event - self.run.events(), false);
            seconds -= (self.pace.shown(self.now) - before).max(1e-6);
        }
    }

    /// On to the next event that has something to say, or part of the way while a signal travels.
    pub fn step(&mut self) {
        let limit =
            if self.now < self.pace.slow_until() { self.now + self.scene.longest_step() } else { f64::INFINITY };
        let mut has_time = within_budget(self.host);
        while has_time() {
            if self.is_waiting() || self.run.next_time().as_f64() > limit {
                if limit.is_finite() {
                    self.run_until(limit, 1, true);
                }
                return;
            }
            if self.next_event().sentence.is_some() {
                return;
            }
        }
    }

    /// Runs what is due at this very instant, such as the start of a packet just added by hand.
    pub fn step_within_instant(&mut self) {
        self.run_until(self.now, MOST_EVENTS_A_FRAME, true);
    }

    /// Skips the quiet start, unless nothing happens for long.
    pub fn open(&mut self) {
        let mut has_time = within_budget(self.host);
        while !self.is_waiting() && has_time() && !self.next_event().is_opening {}
    }

    pub fn start_seeking(&mut self) {
        self.seek_until = Some(self.run.events() + MOST_EVENTS_TO_SEEK);
    }

    pub fn is_seeking(&self) -> bool {
        self.seek_until.is_some()
    }

    /// One frame's worth of skipping to the next landmark.
    pub fn seek(&mut self) {
        let mut has_time = within_budget(self.host);
        while has_time() {
            if self.is_waiting() || self.seek_until.is_none_or(|until| self.run.events() >= until) {
                self.seek_until = None;
                self.sentence = Rc::new(Caption::NothingToSkipTo);
                (self.weight, self.sentence_age) = (Weight::Trouble, 0.0);
                return;
            }
            if self.next_event().is_landmark {
                self.seek_until = None;
                return;
            }
        }
    }
}
