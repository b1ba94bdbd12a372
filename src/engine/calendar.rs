//! The list of future events.
//!
//! **Tie rule.** Events run in order of time, then of [`Rank`], then in the order they were scheduled.

use super::{NEVER, Ticks};

/// The order of events within one instant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    /// Departures and the ends of signals come first, so that what they free is free at that instant.
    Ending,
    Arrival,
    /// A token reaches a station, which may use it for a packet that arrived at the same instant.
    Token,
    /// A header reaches a ring station. The station has it in its buffer, so it does not start to send.
    Header,
    Beginning,
    /// A signal reaches a bus station, too late to stop one that starts at the same instant.
    Hearing,
}

/// An instant, and a place within it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Moment {
    pub time: Ticks,
    pub rank: Rank,
}

impl Moment {
    pub const NEVER: Self = Self { time: NEVER, rank: Rank::Hearing };
}

/// Names a scheduled event, to cancel it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Handle {
    pub time: Ticks,
    serial: u32,
}

impl Handle {
    pub const NONE: Self = Self { time: NEVER, serial: 0 };
}

#[derive(Clone, Copy)]
struct Entry<E> {
    time: Ticks,
    serial: u32,
    rank: Rank,
    event: E,
}

/// A sorted array with the next event last. Our models hold few events and schedule most of them near the front,
/// where this beats a heap. It allocates only when it grows past its largest size so far.
pub struct Calendar<E> {
    entries: Vec<Entry<E>>,
    serial: u32,
}

impl<E> Default for Calendar<E> {
    fn default() -> Self {
        Self { entries: Vec::new(), serial: 0 }
    }
}

impl<E: Copy> Calendar<E> {
    #[inline(always)]
    pub fn schedule(&mut self, time: Ticks, rank: Rank, event: E) -> Handle {
        self.serial = self.serial.wrapping_add(1);
        let entry = Entry { time, serial: self.serial, rank, event };
        let mut place = self.entries.len();
        self.entries.push(entry);
        let entries = self.entries.as_mut_slice();
        while place > 0 {
            let other = entries[place - 1];
            if other.time > time || (other.time == time && other.rank > rank) {
                break;
            }
            entries[place] = other;
            place -= 1;
        }
        entries[place] = entry;
        Handle { time, serial: self.serial }
    }

    /// Does nothing if the event has run or was cancelled.
    pub fn cancel(&mut self, handle: Handle) {
        if handle == Handle::NONE {
            return;
        }
        if let Some(place) = self.entries.iter().rposition(|e| e.serial == handle.serial && e.time == handle.time) {
            self.entries.remove(place);
        }
    }

    #[inline(always)]
    pub fn next(&self) -> Moment {
        self.entries.last().map_or(Moment::NEVER, |entry| Moment { time: entry.time, rank: entry.rank })
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<E> {
        self.entries.pop().map(|entry| entry.event)
    }

    /// The events in the order in which they will run.
    pub fn pending(&self) -> impl Iterator<Item = (Ticks, E)> + '_ {
        self.entries.iter().rev().map(|entry| (entry.time, entry.event))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn drain(mut calendar: Calendar<char>) -> String {
        std::iter::from_fn(|| calendar.pop()).collect()
    }

    #[test]
    fn time_then_rank_then_order_of_scheduling() {
        let mut calendar = Calendar::default();
        calendar.schedule(5, Rank::Hearing, 'e');
        calendar.schedule(5, Rank::Beginning, 'c');
        calendar.schedule(6, Rank::Ending, 'f');
        calendar.schedule(5, Rank::Beginning, 'd');
        calendar.schedule(5, Rank::Ending, 'b');
        calendar.schedule(4, Rank::Hearing, 'a');
        assert_eq!(drain(calendar), "abcdef");
    }

    #[test]
    fn cancelling_removes_that_event_only_and_only_once() {
        let mut calendar = Calendar::default();
        calendar.schedule(1, Rank::Ending, 'a');
        let handle = calendar.schedule(1, Rank::Ending, 'x');
        calendar.schedule(1, Rank::Ending, 'b');
        calendar.cancel(handle);
        calendar.cancel(handle);
        calendar.cancel(Handle::NONE);
        assert_eq!(drain(calendar), "ab");
    }

    #[test]
    fn a_steady_flow_of_events_does_not_allocate() {
        let mut calendar = Calendar::default();
        for time in 0..20 {
            calendar.schedule(time, Rank::Ending, 'a');
        }
        let storage = (calendar.entries.as_ptr(), calendar.entries.capacity());
        for time in 20..10_000 {
            calendar.pop();
            calendar.schedule(time, Rank::Ending, 'a');
        }
        assert_eq!(storage, (calendar.entries.as_ptr(), calendar.entries.capacity()));
    }
}
