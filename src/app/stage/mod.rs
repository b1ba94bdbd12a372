//! The stage: the animation and its transport.

mod player;

use super::wording::Caption;
use super::{HostClock, StageAction};
use crate::draw::Pen;
use crate::scenario::{Unit, Wording};
use crate::sim::Settings;
use crate::sim::scene::{Dial, Scene, View};
use player::Player;
use std::rc::Rc;

pub struct Stage {
    pub is_playing: bool,
    /// A multiple of the normal speed.
    pub speed: f64,
    pub selected: usize,
    /// The delay distribution of the run beside the scenario's.
    pub reference: Vec<(f64, f64)>,
    /// Goes up when there is a new scene.
    pub revision: u64,
    /// Whether the picture is out of date even if time stands still.
    pub is_stale: bool,
    player: Player,
    is_constant: bool,
    dial: Option<f64>,
    now: HostClock,
}

impl Stage {
    pub fn new(settings: &Settings, now: HostClock) -> Self {
        let mut player = Player::new(settings, now);
        player.open();
        Self {
            is_playing: false,
            speed: 1.0,
            selected: 0,
            reference: Vec::new(),
            revision: 0,
            is_stale: true,
            player,
            is_constant: false,
            dial: None,
            now,
        }
    }

    pub fn settings(&self) -> &Settings {
        self.player.run.settings()
    }

    pub fn scene(&self) -> &dyn Scene {
        &*self.player.scene
    }

    /// Starts afresh: at time 0, or shortly before the first thing worth seeing.
    pub fn restart(&mut self, settings: &Settings, skips_quiet_start: bool) {
        self.player = Player::new(settings, self.now);
        self.player.scene.set_dial(self.dial);
        if skips_quiet_start {
            self.reference.clear();
            self.player.open();
        }
        self.selected = self.selected.min(settings.stations - 1);
        self.revision += 1;
        self.is_stale = true;
    }

    /// Goes on under a new load, keeping every packet where it is.
    pub fn change_load(&mut self, settings: &Settings) {
        if !self.player.run.change_load(settings) {
            return self.restart(settings, true);
        }
        self.player.scene.follow(settings);
        self.is_stale = true;
    }

    pub fn apply(&mut self, action: StageAction) {
        self.is_stale = true;
        match action {
            StageAction::Play => self.is_playing = true,
            StageAction::Pause => self.is_playing = false,
            StageAction::TogglePlay => self.is_playing ^= true,
            StageAction::Step => {
                self.is_playing = false;
                self.player.step();
            }
            StageAction::Seek => self.player.start_seeking(),
            StageAction::SetSpeed { doublings } => self.speed = libm::exp2(doublings),
            StageAction::SetConstant(is_constant) => self.is_constant = is_constant,
            StageAction::SetDial(position) => {
                self.dial = position;
                self.player.scene.set_dial(position);
            }
            StageAction::Select(station) => self.selected = station.min(self.settings().stations - 1),
            StageAction::Send => {
                self.player.run.send_from(self.selected);
                self.player.show_events(true);
                self.player.step_within_instant();
            }
            StageAction::ChooseBackoff(slots) => {
                self.player.run.choose_backoff(self.selected, slots);
                self.player.sentence = Rc::new(Caption::NextBackoff { station: self.selected, slots });
            }
        }
    }

    pub fn work(&mut self) {
        self.player.scene.work();
        self.is_stale = true;
    }

    pub fn is_running(&self) -> bool {
        self.is_playing && self.player.has_more_to_show()
    }

    /// Ticks a second.
    fn rate(&self) -> f64 {
        let normal =
            if self.is_constant { self.scene().constant_rate() } else { self.player.pace.rate(self.player.now) };
        self.speed * normal
    }

    /// Plays on for this many real seconds. Returns whether there is anything new to draw.
    pub fn play(&mut self, elapsed: f64) -> bool {
        if self.player.run.preparing().is_some() {
            self.player.run.advance(0);
        } else if self.player.is_seeking() {
            self.player.seek();
        } else if self.is_running() {
            self.player.play(elapsed, self.speed, self.is_constant);
        } else {
            return self.is_stale;
        }
        true
    }

    /// `elapsed` is infinite if nothing should glide. Returns whether another frame is wanted.
    pub fn draw(&mut self, pen: &Pen, elapsed: f64) -> bool {
        let is_running = self.is_running();
        let rate = if is_running { self.rate() } else { 0.0 };
        let Player { run, scene, pace, now, .. } = &mut self.player;
        let view = View {
            run,
            now: *now,
            pace,
            constant_rate: self.is_constant.then(|| scene.constant_rate()),
            rate,
            elapsed: elapsed * self.speed.max(1.0),
            selected: self.selected,
            reference: &self.reference,
        };
        let is_gliding = scene.draw(pen, &view);
        self.is_stale = is_gliding || is_running || run.preparing().is_some();
        self.is_stale || self.player.is_seeking()
    }

    /// It keeps one unit and fixed decimals, so that it does not jump about.
    pub fn clock(&self) -> String {
        let ticks_per_second = self.settings().clock.ticks_per_second;
        let (unit, symbol) = Unit::Seconds.fitting(self.player.pace.slow_rate / ticks_per_second);
        format!("t = {:.2} {symbol}", self.player.now / ticks_per_second / unit)
    }

    pub fn pace(&self) -> String {
        if self.is_running() {
            format!("{} per second", Unit::Seconds.show_to(self.rate() / self.settings().clock.ticks_per_second, 2))
        } else {
            if self.is_playing { "at rest" } else { "paused" }.into()
        }
    }

    pub fn narration(&self) -> String {
        if self.player.run.is_finished() { Caption::AtLimit.words() } else { self.player.sentence.words() }
    }

    pub fn dial(&self) -> Option<Dial> {
        self.scene().dial(&self.reference)
    }
}
