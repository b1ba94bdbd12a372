//! What a run needs of a model: its next event, and what that and an arrival do.

use super::{Packet, World};
use crate::engine::{Instant, Moment, Rank};
use crate::traffic::Arrival;
use std::any::Any;

/// A model runs until the first of these is reached. The counts are totals since the start.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Events at this instant still run.
    pub until: Instant,
    pub events: u64,
    pub offered: u64,
}

/// A model's state, with no clock of the host and no I/O.
pub trait Machine: Any + Send {
    /// The moment of the model's next event, arrivals apart.
    fn next(&self) -> Moment;

    /// Runs that event. The world's clock already shows its time.
    fn step(&mut self, world: &mut World);

    fn arrive(&mut self, world: &mut World, station: usize, packet: Packet);

    /// Runs many events at once with the same result as stepping, or returns false.
    fn run_fast_path(&mut self, _world: &mut World, _limits: Limits) -> bool {
        false
    }

    /// Brings the meter up to the world's clock, for a model that books lazily.
    fn settle(&mut self, _world: &mut World) {}

    /// For a model that books lazily, the instant by which its last packet will have left.
    fn empty_at(&self) -> Option<Instant> {
        None
    }

    /// Whether an exchange goes on though its packet has been delivered.
    fn is_finishing(&self) -> bool {
        false
    }

    /// The copies of packets that it holds besides those present, if it makes any.
    fn copies(&self) -> Option<u64> {
        None
    }

    /// Tells the model that the total arrival rate was multiplied by this in mid-run.
    fn scale_traffic(&mut self, _factor: f64) {}

    #[inline(always)]
    fn offer(&mut self, world: &mut World, arrival: Arrival) {
        let packet = world.number(arrival);
        self.arrive(world, arrival.station, packet);
    }

    /// Runs events in order up to the limits. If time is the limit reached, the clock moves on to it.
    fn advance(&mut self, world: &mut World, limits: Limits) {
        while self.run_fast_path(world, limits) {}
        while world.meter.events < limits.events && world.meter.offered < limits.offered {
            let own = self.next();
            let arrival = world.source.next_time();
            let time = own.time.min(arrival);
            if time > limits.until {
                world.now = limits.until;
                break;
            }
            world.now = time;
            world.meter.events += 1;
            if own.time < arrival || (own.time == arrival && own.rank < Rank::Arrival) {
                self.step(world);
            } else {
                let arrival = world.source.pop();
                self.offer(world, arrival);
            }
        }
        self.settle(world);
    }
}
