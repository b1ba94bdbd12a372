//! The share of time that a queue spends at each length, read from the event stream of a run of its own.

use super::Run;
use crate::engine::Ticks;
use crate::model::EventKind;
use crate::scenario::Settings;

/// Longer queues count towards the total only.
const STATES: usize = 1024;
const EVENTS: u64 = 2_000_000;

pub struct Occupancy {
    run: Run,
    ticks: Vec<Ticks>,
    state: usize,
    since: Ticks,
}

impl Occupancy {
    pub fn new(settings: &Settings) -> Self {
        Self { run: Run::new(settings.clone()).watched().endless(), ticks: vec![0; STATES], state: 0, since: 0 }
    }

    pub fn is_finished(&self) -> bool {
        self.run.is_finished() || self.run.events() >= EVENTS
    }

    pub fn advance(&mut self, events: u64) {
        self.run.advance(events);
        for event in self.run.take_events() {
            let next = match event.kind {
                EventKind::Arrived { .. } => self.state + 1,
                EventKind::Delivered { .. } => self.state - 1,
                _ => continue,
            };
            if let Some(ticks) = self.ticks.get_mut(self.state) {
                *ticks += event.time - self.since;
            }
            (self.state, self.since) = (next, event.time);
        }
    }

    pub fn share(&self, state: usize) -> f64 {
        self.ticks.get(state).map_or(0.0, |&ticks| ticks as f64 / self.since.max(1) as f64)
    }
}

#[test]
fn the_shares_are_the_chains_probabilities() {
    let settings = crate::testing::settings("load=0.8 servers=2 capacity=6");
    let (mut occupancy, chain) = (Occupancy::new(&settings), crate::theory::Chain::new(&settings).unwrap());
    while !occupancy.is_finished() {
        occupancy.advance(10_000);
    }
    (0..8).for_each(|state| {
        crate::testing::assert_close(occupancy.share(state), chain.probability(state).unwrap(), 0.003)
    });
}
