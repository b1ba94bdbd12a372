//! The stage's time. It runs at a steady slow rate for a while after anything worth seeing, and then ever faster until
//! the next such thing, so that a long frame or a long silence takes a second or two however long it is.
//!
//! Shown time is in seconds of play at normal speed. The space-time diagram uses it as its axis.

use std::collections::VecDeque;

/// Seconds of play in which a hurrying stage speeds up by a factor of e.
const HASTE: f64 = 0.14;
const REMEMBERED: usize = 512;

#[derive(Clone, Copy)]
struct SlowSpell {
    /// Ticks.
    from: f64,
    until: f64,
    shown_from: f64,
}

pub struct Pace {
    /// Ticks in a second of slow motion.
    pub slow_rate: f64,
    /// Oldest first; never empty.
    spells: VecDeque<SlowSpell>,
}

impl Pace {
    pub fn new(slow_rate: f64) -> Self {
        Self { slow_rate, spells: [SlowSpell { from: 0.0, until: 0.0, shown_from: 0.0 }].into() }
    }

    /// A pace that never hurries.
    pub fn steady(rate: f64) -> Self {
        let mut pace = Self::new(rate);
        pace.slow_down(0.0, f64::MAX);
        pace
    }

    fn latest(&self) -> SlowSpell {
        self.spells[self.spells.len() - 1]
    }

    pub fn slow_until(&self) -> f64 {
        self.latest().until
    }

    pub fn slow_down(&mut self, from: f64, until: f64) {
        let shown_from = self.shown(from);
        match self.spells.back_mut() {
            Some(spell) if from <= spell.until => spell.until = spell.until.max(until),
            _ => self.spells.push_back(SlowSpell { from, until, shown_from }),
        }
        if self.spells.len() > REMEMBERED {
            self.spells.pop_front();
        }
    }

    pub fn shown(&self, time: f64) -> f64 {
        let spell = self.spells[self.spells.partition_point(|spell| spell.from <= time).saturating_sub(1)];
        let hurried = (time - spell.until).max(0.0) / self.slow_rate;
        spell.shown_from
            + (time.min(spell.until) - spell.from) / self.slow_rate
            + HASTE * libm::log(1.0 + hurried / HASTE)
    }

    /// The time that will be shown `seconds` after `time`, if nothing happens meanwhile.
    pub fn after(&self, time: f64, seconds: f64) -> f64 {
        let until = self.slow_until();
        let slow = ((until - time) / self.slow_rate).clamp(0.0, seconds);
        let growth = libm::exp(((seconds - slow) / HASTE).min(50.0)) - 1.0;
        time + slow * self.slow_rate + ((time - until).max(0.0) + HASTE * self.slow_rate) * growth
    }

    /// Ticks a second at this time.
    pub fn rate(&self, time: f64) -> f64 {
        self.slow_rate + (time - self.slow_until()).max(0.0) / HASTE
    }

    /// The spans that were or are being hurried through, latest first.
    pub fn hurried(&self, now: f64) -> impl Iterator<Item = (f64, f64)> {
        let ends = [now].into_iter().chain(self.spells.iter().rev().map(|spell| spell.from));
        self.spells.iter().rev().zip(ends).map(|(spell, end)| (spell.until, end)).filter(|(from, to)| from < to)
    }
}
