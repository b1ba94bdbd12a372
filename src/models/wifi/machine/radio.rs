//! What one node hears: its carrier sense, the frame that it is receiving, and its NAV.

use crate::engine::Instant;

#[derive(Clone, Copy, PartialEq)]
enum Reception {
    None,
    /// Of a frame that began alone.
    Clean {
        from: u16,
        since: Instant,
    },
    Spoilt {
        from: u16,
    },
}

pub enum Outcome {
    NotReceived,
    Whole,
    Spoilt,
}

#[derive(Clone, Copy)]
pub struct Radio {
    /// Those that it hears, with its own.
    signals: u16,
    reception: Reception,
    pub nav: Instant,
    /// After an RTS the NAV runs only until it would be cleared, and is extended to this if a frame begins by then.
    nav_if_confirmed: Option<Instant>,
}

impl Radio {
    pub const SILENT: Self =
        Self { signals: 0, reception: Reception::None, nav: Instant::LONG_AGO, nav_if_confirmed: None };

    pub fn hears_nothing(&self) -> bool {
        self.signals == 0
    }

    pub fn is_receiving_from(&self, node: usize) -> bool {
        matches!(self.reception, Reception::Clean { from, .. } if usize::from(from) == node)
    }

    /// `from` is `None` for its own signal. Returns whether that has extended the NAV.
    #[inline]
    pub fn begin(&mut self, from: Option<usize>, now: Instant) -> bool {
        self.reception = match (self.reception, from) {
            (_, Some(from)) if self.signals == 0 => Reception::Clean { from: from as u16, since: now },
            // Frames that begin together start no reception.
            (Reception::Clean { since, .. }, _) if since == now => Reception::None,
            (Reception::Clean { from, .. }, _) => Reception::Spoilt { from },
            (reception, _) => reception,
        };
        self.signals += 1;
        let confirmed = self.nav_if_confirmed.take().filter(|_| now <= self.nav);
        self.nav = confirmed.unwrap_or(self.nav);
        confirmed.is_some()
    }

    #[inline]
    pub fn end(&mut self, sender: usize) -> Outcome {
        self.signals -= 1;
        let outcome = match self.reception {
            Reception::Clean { from, .. } if usize::from(from) == sender => Outcome::Whole,
            Reception::Spoilt { from } if usize::from(from) == sender => Outcome::Spoilt,
            _ => return Outcome::NotReceived,
        };
        self.reception = Reception::None;
        outcome
    }

    /// Returns whether the NAV has become longer.
    #[inline]
    pub fn reserve(&mut self, until: Instant, cleared_at: Option<Instant>) -> bool {
        if until <= self.nav {
            return false;
        }
        self.nav = cleared_at.unwrap_or(until).max(self.nav);
        self.nav_if_confirmed = cleared_at.map(|_| until);
        true
    }
}
