//! The stage: the animation and its transport.

mod player;

use super::dom::{Node, now};
use crate::draw::{Look, Pen, Point};
use crate::experiment::Report;
use crate::models::fast::scene as fast;
use crate::scenario::{Model, Scope, Settings, Unit, significant};
use crate::sim::scene::{self, View};
use crate::web::surface::{Painting, Surface};
use player::Player;

/// Real seconds between renewals of the clock's text and of the picture's description.
const CLOCK_INTERVAL: f64 = 0.08;
const DESCRIPTION_INTERVAL: f64 = 1.0;

pub struct Stage {
    root: Node,
    surface: Surface,
    player: Player,
    is_playing: bool,
    /// A multiple of the normal speed.
    speed: f64,
    is_constant: bool,
    pub selected: usize,
    alpha: Option<f64>,
    /// Whether the picture is out of date even if time stands still.
    is_stale: bool,
    texts_due: [f64; 2],
}

impl Stage {
    pub fn new(root: Node, settings: &Settings) -> Self {
        let (surface, player) = (Surface::new(&root.find("canvas")), Player::new(settings));
        Self {
            root,
            surface,
            player,
            is_playing: false,
            speed: 1.0,
            is_constant: false,
            selected: 0,
            alpha: None,
            is_stale: true,
            texts_due: [0.0; 2],
        }
    }

    pub fn settings(&self) -> &Settings {
        self.player.run.settings()
    }

    /// Starts afresh: at time 0, or shortly before the first thing worth seeing.
    pub fn restart(&mut self, settings: &Settings, skips_quiet_start: bool) {
        self.player = Player::new(settings);
        if skips_quiet_start {
            self.player.open();
        }
        self.selected = self.selected.min(settings.stations - 1);
        self.fit_controls();
    }

    /// Goes on under a new load, keeping every packet where it is.
    pub fn change_load(&mut self, settings: &Settings) {
        if !self.player.run.change_load(settings) {
            return self.restart(settings, true);
        }
        self.player.scene.follow(settings);
        self.invalidate();
    }

    fn fit_controls(&mut self) {
        let (root, settings, scene) = (&self.root, self.player.run.settings(), &self.player.scene);
        let (model, is_silent) = (settings.model(), settings.lambda == 0.0 && !settings.is_saturated());
        let has_stations = matches!(model, Model::Bus | Model::Ring);
        root.attribute("data-model", model.name()).attribute("data-protocol", settings.protocol.name());
        root.find("[data-action=seek]").text(scene.landmark().unwrap_or("Next")).show(scene.landmark().is_some());
        root.find("[data-action=by-hand]").pressed(is_silent).show(has_stations && !settings.is_saturated());
        root.find(".constant").show(model != Model::Fast);
        root.find(".by-hand").show(has_stations && is_silent);
        root.all(".bus-only").iter().for_each(|control| _ = control.show(model == Model::Bus));
        root.find(".fit").show(Scope::PREDICTING.has(settings.protocol));
        root.find("[data-action=select-station]").attribute("max", &settings.stations.to_string());
        let legend = root.find(".legend").clear();
        for (class, meaning) in scene.legend() {
            legend.add(&format!("li.{class}")).text(meaning);
        }
        self.select(self.selected);
    }

    pub fn select(&mut self, station: usize) {
        let settings = self.player.run.settings();
        self.selected = station.min(settings.stations - 1);
        let share = settings.bus.placement.shares(settings.stations, settings.seed)[self.selected];
        self.root.find("[data-action=select-station]").set_value(&(self.selected + 1).to_string());
        self.root.find("[data-action=move-station]").set_value(&share.to_string());
        self.invalidate();
    }

    pub fn invalidate(&mut self) {
        (self.is_stale, self.texts_due) = (true, [0.0; 2]);
    }

    pub fn measure(&mut self) {
        self.surface.measure();
        self.invalidate();
    }

    pub fn is_playing(&self) -> bool {
        self.is_playing
    }

    pub fn set_playing(&mut self, is_playing: bool) {
        self.is_playing = is_playing;
        self.root.find("[data-action=play]").text(if is_playing { "Pause" } else { "Play" });
        // Read aloud only when the user sets the pace.
        self.root.find(".narration").attribute("aria-live", if is_playing { "off" } else { "polite" });
        self.invalidate();
    }

    pub fn step(&mut self) {
        self.set_playing(false);
        self.player.step();
    }

    pub fn seek(&mut self) {
        self.player.start_seeking();
    }

    pub fn set_speed(&mut self, doublings: f64) {
        self.speed = libm::exp2(doublings);
        self.root
            .find("[data-action=speed]")
            .attribute("aria-valuetext", &format!("{} times normal", significant(self.speed, 2)));
        self.invalidate();
    }

    pub fn set_constant(&mut self, is_constant: bool) {
        self.is_constant = is_constant;
        self.invalidate();
    }

    /// The slider counts the nines of α, as most fits lie between 0.9 and 0.999. `None` follows the best fit.
    pub fn set_alpha(&mut self, nines: Option<f64>) {
        self.alpha = nines.map(|nines| 1.0 - libm::exp10(-nines));
        self.invalidate();
    }

    pub fn send(&mut self) {
        self.player.run.send_from(self.selected);
        self.player.show_events(true);
        self.player.step_within_instant();
        self.invalidate();
    }

    pub fn choose_backoff(&mut self, slots: Option<u32>) {
        self.player.run.choose_backoff(self.selected, slots);
        let choice = slots.map_or("be random".into(), |slots| {
            format!("be {}, or the most that its window allows", scene::plural(slots, "slot"))
        });
        self.player.sentence = format!("Station {}'s next backoff will {choice}.", self.selected + 1);
        self.invalidate();
    }

    fn locate(&self, event: &web_sys::MouseEvent, look: Look) -> Point {
        let (x, y) = self.surface.locate(event);
        (x / look.zoom, y / look.zoom)
    }

    pub fn station_at(&self, event: &web_sys::MouseEvent, look: Look) -> Option<usize> {
        self.player.scene.station_at(self.locate(event, look))
    }

    pub fn share_at(&self, event: &web_sys::MouseEvent, look: Look) -> Option<f64> {
        self.player.scene.share_at(self.locate(event, look).0)
    }

    pub fn has_work(&self) -> bool {
        self.player.scene.has_work()
    }

    pub fn work(&mut self) {
        self.player.scene.work();
        self.is_stale = true;
    }

    fn rate(&self) -> f64 {
        self.speed
            * if self.is_constant { self.player.scene.constant_rate() } else { self.player.pace.rate(self.player.now) }
    }

    /// Plays on and draws. Returns whether another frame is wanted.
    pub fn draw(&mut self, elapsed: f64, look: Look, detailed: Option<&Report>) -> bool {
        if self.surface.size.0 == 0.0 {
            return false;
        }
        let is_calibrating = self.player.run.calibrating().is_some();
        if is_calibrating {
            self.player.run.advance(0);
        }
        let is_running = self.is_playing && self.player.has_more_to_show();
        if self.player.is_seeking() {
            self.player.seek();
            self.invalidate();
        } else if is_running {
            self.player.play(elapsed, self.speed, self.is_constant);
        } else if !self.is_stale && !is_calibrating {
            return false;
        }
        let rate = if is_running { self.rate() } else { 0.0 };
        let Player { run, scene, pace, now, .. } = &mut self.player;
        let view = View {
            run,
            now: *now,
            pace,
            constant_rate: self.is_constant.then(|| scene.constant_rate()),
            rate,
            elapsed: if look.reduced_motion { f64::INFINITY } else { elapsed * self.speed.max(1.0) },
            selected: self.selected,
            detailed,
            alpha: self.alpha,
        };
        let is_gliding = scene.draw(&Pen::new(&Painting::new(&self.surface, look.zoom), look.palette), &view);
        self.write_texts(is_running, detailed);
        // One more frame after the last movement brings the texts up to date.
        self.is_stale = is_gliding || is_running || is_calibrating;
        self.is_stale || self.player.is_seeking()
    }

    fn write_texts(&mut self, is_running: bool, detailed: Option<&Report>) {
        let time = now();
        if time >= self.texts_due[0] || !is_running {
            self.texts_due[0] = time + CLOCK_INTERVAL;
            let ticks_per_second = self.settings().clock.ticks_per_second;
            // The clock keeps one unit and fixed decimals, so that it does not jump about.
            let (unit, symbol) = Unit::Seconds.fitting(self.player.pace.slow_rate / ticks_per_second);
            let clock = format!("t = {:.2} {symbol}", self.player.now / ticks_per_second / unit);
            let speed = if is_running {
                format!("{} per second", Unit::Seconds.show_to(self.rate() / ticks_per_second, 2))
            } else if self.is_playing {
                "at rest".into()
            } else {
                "paused".into()
            };
            self.root.find(".clock").text(&clock);
            self.root.find(".rate").text(&speed);
            let has_ended = self.player.run.is_finished();
            self.root.find(".narration").text(if has_ended {
                "This run has reached its limit of waiting packets or of time. Restart it."
            } else {
                &self.player.sentence
            });
        }
        if time >= self.texts_due[1] || !is_running {
            self.texts_due[1] = time + DESCRIPTION_INTERVAL;
            self.root.find("canvas").attribute("aria-label", &self.player.scene.describe(self.selected));
            if let Some(alpha) = self.alpha.or_else(|| detailed.and_then(fast::best_alpha)) {
                let slider = self.root.find("[data-action=alpha]").attribute("aria-valuetext", &format!("{alpha:.4}"));
                slider.set_value(&format!("{:.2}", -libm::log10(1.0 - alpha)));
            }
        }
    }
}
