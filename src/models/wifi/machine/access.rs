//! When a station may send: rules 1 to 4, and 6. Idle slots are never stepped through. A countdown is the instant at which
//! it will reach zero, and becomes a number of slots again only when it is frozen.

use super::{Air, Gaps, Node};
use crate::engine::Instant;
use crate::models::wifi::events::WifiEvent;
use crate::sim::World;

#[derive(Clone, Copy, PartialEq)]
pub enum State {
    /// No backoff runs. An access point stays so.
    Idle,
    /// A frame has found none running, and goes after one gap if the medium stays idle.
    Listening,
    Backoff,
    /// It is sending, or awaits a reply.
    Exchange,
}

#[derive(Clone, Copy)]
pub struct Access {
    pub state: State,
    pub has_frame: bool,
    /// Whether its last reception was spoilt, and if the medium has been idle since, when the EIFS ends.
    pub has_heard_error: bool,
    pub eifs_until: Instant,
    slots: u32,
    /// When the gap ends, and when the count reaches zero. Both are `NEVER` while it hears a signal.
    counts_from: Instant,
    zero_at: Instant,
}

impl Access {
    pub const IDLE: Self = Self {
        state: State::Idle,
        has_frame: false,
        has_heard_error: false,
        eifs_until: Instant::LONG_AGO,
        slots: 0,
        counts_from: Instant::NEVER,
        zero_at: Instant::NEVER,
    };

    /// When it will send, if the medium stays idle.
    pub fn due(&self) -> Instant {
        if self.has_frame { self.zero_at } else { Instant::NEVER }
    }

    pub fn enter(&mut self, state: State, slots: u32) {
        (self.state, self.slots, self.counts_from, self.zero_at) = (state, slots, Instant::NEVER, Instant::NEVER);
    }
}

impl Air {
    /// A frame has come to the head of an empty buffer.
    pub(super) fn contend(&mut self, world: &mut World, station: usize) {
        let (radio, access) = (&self.nodes[station].radio, &self.nodes[station].access);
        let is_backing_off = access.state == State::Backoff && access.zero_at >= world.now;
        let is_busy = !radio.hears_nothing() || radio.nav > world.now;
        self.nodes[station].access.has_frame = true;
        if is_backing_off {
            return;
        }
        if is_busy {
            self.back_off(world, station);
        } else {
            self.nodes[station].access.enter(State::Listening, 0);
            self.nodes[station].resume(world, &self.gaps);
        }
    }

    pub(super) fn back_off(&mut self, world: &mut World, station: usize) {
        let window = self.stations[station].window;
        let slots = self.picks.take(station, window + 1).unwrap_or_else(|| self.stream.below(window + 1));
        world.emit_own(station, WifiEvent::Drew { slots, window });
        self.nodes[station].access.enter(State::Backoff, slots);
        if self.nodes[station].radio.hears_nothing() {
            self.nodes[station].resume(world, &self.gaps);
        }
    }
}

impl Node {
    /// It hears nothing. Its NAV, if that runs, needs no event: the gap simply begins when that ends.
    #[inline]
    pub fn resume(&mut self, world: &mut World, gaps: &Gaps) {
        let Self { radio, access, number } = self;
        if std::mem::take(&mut access.has_heard_error) {
            access.eifs_until = world.now + gaps.eifs;
        }
        if !matches!(access.state, State::Listening | State::Backoff) {
            return;
        }
        let gap_from = world.now.max(radio.nav);
        let (is_eifs, slots) = (access.eifs_until > gap_from + gaps.difs, access.slots);
        access.counts_from = access.eifs_until.max(gap_from + gaps.difs);
        access.zero_at = access.counts_from + gaps.slot * i64::from(slots);
        world.emit_own(
            (*number).into(),
            WifiEvent::Listens { gap_from, counts_from: access.counts_from, is_eifs, slots },
        );
    }

    /// It has begun to hear a signal. Returns whether it had no backoff, and must now draw one.
    #[inline]
    pub fn freeze(&mut self, world: &mut World, gaps: &Gaps) -> bool {
        let access = &mut self.access;
        // One that is due at this very instant sends all the same.
        if access.zero_at == Instant::NEVER || access.due() == world.now {
            return false;
        }
        if access.zero_at <= world.now {
            access.enter(State::Idle, 0);
            return false;
        }
        let counted = if world.now > access.counts_from {
            (world.now - access.counts_from).ticks() / gaps.slot.ticks()
        } else {
            0
        };
        let (was_listening, slots) = (access.state == State::Listening, access.slots - counted as u32);
        access.enter(State::Backoff, slots);
        world.emit_own(self.number.into(), WifiEvent::Froze { slots });
        was_listening
    }
}
