//! One run of one scenario. Warm-up, batches and stops fall at fixed times and packet counts, so how the run is
//! sliced changes nothing.

use super::backlog::Backlog;
use super::{Report, Stopwatch, metrics};
use crate::engine::{Duration, Instant};
use crate::models::bus::machine::{Bus, distributed::Distributed};
use crate::models::fast::calibration::TableSource;
use crate::models::fast::machine::Fast;
use crate::models::queue::machine::Queue;
use crate::models::ring::machine::{ContentionRing, TokenRing};
use crate::scenario::{Model, Protocol, Scope, Settings};
use crate::sim::theory;
use crate::sim::{Event, Limits, Machine, Pending, Totals, World};
use crate::stats::Batches;
use crate::traffic::Arrival;

/// A run ends with this many packets waiting, which take about 64 MB.
pub const MOST_PRESENT: u64 = 2_000_000;
/// The rest apply to a run with no stop of its own.
pub const MOST_EVENTS: u64 = 100_000_000;
const PRECISION: f64 = 0.01;
const LEAST_PACKETS: u64 = 1 << 15;
const UNSTABLE_PACKETS: u64 = 1 << 19;
/// A slice of work ends at the first look at the host's clock after this long.
pub const SLICE_SECONDS: f64 = 0.003;
const EVENTS_BETWEEN_LOOKS: u64 = 1 << 17;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    /// At the scenario's own stop.
    AsAsked,
    Precise,
    EventCap,
    Unstable,
    Backlog,
    Horizon,
    /// No packet is left and none will come.
    Drained,
}

pub struct Run {
    pub settings: Settings,
    pub world: World,
    /// Absent while the fast model waits for its table.
    machine: Option<Box<dyn Machine>>,
    pub table: Option<TableSource>,
    /// From time 0 during the warm-up, so that there is something rough to show, and afresh after it.
    pub batches: Batches<Totals>,
    pub is_warm: bool,
    pub ending: Option<Ending>,
    is_endless: bool,
}

impl Run {
    pub fn new(settings: Settings) -> Self {
        let mut run = Self {
            world: World::new(&settings),
            machine: None,
            table: Scope::PREDICTING.has(settings.protocol).then(|| TableSource::covering(&settings)),
            batches: Batches::starting_from(Totals::default()),
            is_warm: settings.clock.duration(settings.warmup) == Duration::ZERO,
            ending: None,
            is_endless: false,
            settings,
        };
        run.prepare(0);
        run
    }

    /// Keeps every event for [`Self::take_events`].
    pub fn watched(mut self) -> Self {
        self.world.log = Some(Vec::new());
        self
    }

    /// Ignores the scenario's stop, for a caller that decides when it has seen enough.
    pub fn endless(mut self) -> Self {
        self.is_endless = true;
        self
    }

    /// Spends events on the fast model's table if it needs one, and builds the model once that is there.
    fn prepare(&mut self, events: u64) {
        let table = self.table.as_ref().map(|source| source.advance(events));
        let settings = &self.settings;
        self.machine = Some(match (settings.model(), settings.protocol) {
            _ if matches!(table, Some(None)) => return,
            (Model::Queue, _) => Box::new(Queue::new(settings)),
            (Model::Bus, Protocol::Distributed) => Box::new(Distributed::new(settings)),
            (Model::Bus, _) => Box::new(Bus::new(settings)),
            (Model::Ring, Protocol::Token) => Box::new(TokenRing::new(settings)),
            (Model::Ring, _) => Box::new(ContentionRing::new(settings)),
            (Model::Fast, _) => Box::new(Fast::new(settings, table.flatten())),
        });
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn now(&self) -> Instant {
        self.world.now
    }

    pub fn events(&self) -> u64 {
        self.world.meter.events
    }

    pub fn offered(&self) -> u64 {
        self.world.meter.offered
    }

    /// The packets behind the metrics.
    pub fn measured(&self) -> u64 {
        self.offered() - self.batches.snapshots()[0].offered as u64
    }

    pub fn measured_seconds(&self) -> f64 {
        (self.now().as_f64() - self.batches.snapshots()[0].time) / self.settings.clock.ticks_per_second
    }

    pub fn is_finished(&self) -> bool {
        self.ending.is_some()
    }

    /// How far calibration has come, while the run waits for it.
    pub fn calibrating(&self) -> Option<f64> {
        self.table.as_ref().filter(|_| self.machine.is_none()).map(TableSource::progress)
    }

    /// From 0 to 1; an estimate, where the run stops by precision.
    pub fn progress(&self) -> f64 {
        let stop = self.settings.stop;
        let by_precision = || {
            let width = self.relative_width().unwrap_or(f64::INFINITY).max(PRECISION);
            let precise = (PRECISION * PRECISION / (width * width)).min(self.measured() as f64 / LEAST_PACKETS as f64);
            precise.max(self.events() as f64 / MOST_EVENTS as f64)
        };
        let shares = [
            stop.duration.map(|duration| self.settings.clock.time_of(self.now()) / duration),
            stop.packets.or(self.trace_rows()).map(|packets| self.offered() as f64 / packets as f64),
            stop.events.map(|events| self.events() as f64 / events as f64),
        ];
        let share = shares.into_iter().flatten().reduce(f64::max).unwrap_or_else(by_precision);
        if self.is_finished() { 1.0 } else { share.min(0.99) }
    }

    /// Runs about this many events more.
    pub fn advance(&mut self, events: u64) {
        self.advance_until(Instant::HORIZON, events);
    }

    /// The same, but stops sooner once [`SLICE_SECONDS`] have passed on the host's clock.
    pub fn advance_briefly(&mut self, events: u64, stopwatch: Stopwatch) {
        let (deadline, is_calibrating) = (stopwatch() + SLICE_SECONDS, self.machine.is_none());
        let mut left = events;
        while left > 0 && !self.is_finished() && self.machine.is_none() == is_calibrating {
            let step = left.min(self.events_between_looks());
            self.advance(step);
            left -= step;
            if stopwatch() >= deadline {
                return;
            }
        }
    }

    /// On a cable, one event can cost time in proportion to the stations, or even to their square.
    pub fn events_between_looks(&self) -> u64 {
        let is_on_cable = self.settings.model() == Model::Bus || self.machine.is_none();
        let stations = if is_on_cable { self.settings.stations as u64 } else { 1 };
        EVENTS_BETWEEN_LOOKS / stations
    }

    pub fn finish(mut self) -> Report {
        while !self.is_finished() {
            self.advance(u64::MAX);
        }
        self.report()
    }

    /// Runs up to and including an instant, but no more than `events` events.
    pub fn advance_until(&mut self, until: Instant, events: u64) {
        if self.machine.is_none() {
            return self.prepare(events);
        }
        let last_event = self.events().saturating_add(events);
        while self.ending.is_none() {
            let own = self.limits();
            let limits = Limits { until: own.until.min(until), events: own.events.min(last_event), ..own };
            let Some(machine) = &mut self.machine else { return };
            machine.advance(&mut self.world, limits);
            let is_time_up = self.events() < limits.events && self.offered() < limits.offered;
            self.pass_milestones(is_time_up);
            if self.events() >= last_event || (is_time_up && self.now() >= until) {
                return;
            }
        }
    }

    fn trace_rows(&self) -> Option<u64> {
        self.settings.workload.trace.as_ref().map(|trace| trace.rows() as u64)
    }

    fn stops_by_itself(&self) -> bool {
        !self.is_endless && self.settings.stop == Default::default() && self.trace_rows().is_none()
    }

    fn is_draining(&self) -> bool {
        self.world.source.is_exhausted() && self.settings.stop.duration.is_none() && !self.is_endless
    }

    /// The scenario's own stop.
    fn stop(&self) -> Limits {
        let stop = if self.is_endless { Default::default() } else { self.settings.stop };
        Limits {
            until: stop.duration.map_or(Instant::HORIZON, |duration| self.settings.clock.instant(duration)),
            events: stop.events.unwrap_or(if self.stops_by_itself() { MOST_EVENTS } else { u64::MAX }),
            offered: stop.packets.unwrap_or(u64::MAX),
        }
    }

    fn batch_due(&self) -> u64 {
        self.batches.snapshots()[0].offered as u64 + self.batches.next_due()
    }

    /// Where the model must next pause for the run to look at it.
    fn limits(&self) -> Limits {
        let mut limits = self.stop();
        let (offered, present) = (self.offered(), self.world.meter.present.count() as u64);
        let last_row = self.trace_rows().filter(|&rows| rows > offered).unwrap_or(u64::MAX);
        limits.offered = limits.offered.min(self.batch_due()).min(offered + MOST_PRESENT - present).min(last_row);
        if !self.is_warm {
            limits.until = limits.until.min(self.settings.clock.instant(self.settings.warmup));
        }
        if self.is_draining() {
            let empty_at = self.machine.as_ref().and_then(|machine| machine.empty_at());
            limits.until =
                limits.until.min(empty_at.unwrap_or(if present == 0 { self.now() } else { Instant::HORIZON }));
            limits.events = limits.events.min(self.events() + 1);
        }
        limits
    }

    /// `is_time_up` says that every event up to the world's clock has run.
    fn pass_milestones(&mut self, is_time_up: bool) {
        let (now, stop) = (self.now(), self.stop());
        let present = self.world.meter.present.count() as u64;
        let closes_batch = self.offered() == self.batch_due();
        if closes_batch {
            self.batches.close_batch(self.world.meter.totals(now));
        }
        if !self.is_warm && is_time_up && now == self.settings.clock.instant(self.settings.warmup) {
            self.is_warm = true;
            self.world.meter.end_warm_up(now);
            self.batches = Batches::starting_from(self.world.meter.totals(now));
        }
        let may_judge = closes_batch && self.is_warm && self.stops_by_itself() && self.measured() >= LEAST_PACKETS;
        self.ending = if is_time_up && now == Instant::HORIZON {
            Some(Ending::Horizon)
        } else if self.events() >= stop.events && self.stops_by_itself() {
            Some(Ending::EventCap)
        } else if self.events() >= stop.events || self.offered() >= stop.offered || (is_time_up && now == stop.until) {
            Some(Ending::AsAsked)
        } else if present >= MOST_PRESENT {
            Some(Ending::Backlog)
        } else if present == 0 && self.is_draining() {
            Some(Ending::Drained)
        } else if may_judge && self.is_unstable() {
            (self.measured() >= UNSTABLE_PACKETS).then_some(Ending::Unstable)
        } else {
            (may_judge && self.relative_width().is_some_and(|width| width <= PRECISION)).then_some(Ending::Precise)
        };
    }

    /// A metric's half-width over its value, whether or not a report would trust it.
    pub fn relative_width_of(&self, key: &str) -> Option<f64> {
        let estimate = metrics::metric(key)?.estimate(self)?;
        Some(estimate.ci95? / estimate.value).filter(|width| width.is_finite())
    }

    /// The wider of those of delay and throughput.
    fn relative_width(&self) -> Option<f64> {
        Some(self.relative_width_of("delay")?.max(self.relative_width_of("throughput")?))
    }

    pub fn backlog(&self) -> Option<Backlog> {
        Backlog::of(self.batches.snapshots(), self.measured(), self.settings.stations)
    }

    /// By theory where it can tell, and else by the backlog.
    pub fn is_unstable(&self) -> bool {
        theory::is_unstable(&self.settings)
            .unwrap_or_else(|| self.backlog().is_some_and(|backlog| backlog.is_growing()))
    }

    pub fn report(&self) -> Report {
        Report::of(self)
    }
}

/// What the stage does with the run that it shows.
impl Run {
    pub fn take_events(&mut self) -> Vec<Event> {
        self.world.log.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// The fast model's table, once it is whole.
    pub fn table(&self) -> Option<std::sync::Arc<crate::models::fast::machine::table::Table>> {
        self.table.as_ref()?.advance(0)
    }

    /// `NEVER` if nothing is going to happen.
    pub fn next_time(&self) -> Instant {
        let arrival = self.world.source.next_time();
        self.machine.as_ref().map_or(arrival, |machine| machine.next().time.min(arrival))
    }

    /// The queue's calendar with the next arrival, in the order in which they will run.
    pub fn pending(&self) -> Vec<(Instant, Pending)> {
        let mut pending = self.machine.as_ref().map(|machine| machine.pending()).unwrap_or_default();
        let arrival = self.world.source.next_time();
        if arrival <= Instant::HORIZON {
            let is_before =
                |&(time, due): &(Instant, Pending)| time < arrival || (time == arrival && due != Pending::Observer);
            pending.insert(pending.partition_point(is_before), (arrival, Pending::Arrival));
        }
        pending
    }

    /// Carries on under settings that differ only in their load, or returns false if the traffic cannot follow.
    pub fn change_load(&mut self, settings: &Settings) -> bool {
        let table = self.table.as_ref().map(|_| TableSource::covering(settings));
        let Some(machine) = self.machine.as_mut().filter(|_| table == self.table && self.ending.is_none()) else {
            return false;
        };
        if !self.world.source.set_lambda(settings.workload.lambda, self.world.now) {
            return false;
        }
        machine.scale_traffic(settings.lambda / self.settings.lambda);
        self.settings = Settings { clock: self.settings.clock, warmup: self.settings.warmup, ..settings.clone() };
        true
    }

    /// Gives a station one more packet, now.
    pub fn send_from(&mut self, station: usize) {
        let length = self.world.source.draw_length();
        if let Some(machine) = self.machine.as_mut().filter(|_| self.ending.is_none()) {
            self.world.source.skip_next_release(station);
            let arrival = Arrival { time: self.world.now, station, length };
            machine.offer(&mut self.world, arrival);
            self.pass_milestones(false);
        }
    }

    #[cfg(test)]
    pub fn stop_traffic(&mut self) {
        let silence = crate::traffic::Workload {
            lambda: 0.0,
            pattern: crate::traffic::Pattern::POISSON,
            closed: false,
            ..self.settings.workload.clone()
        };
        self.world.source = crate::traffic::Source::new(&silence, self.settings.clock, 0);
    }

    pub fn choose_backoff(&mut self, station: usize, slots: Option<u32>) {
        self.machine.iter_mut().for_each(|machine| machine.choose_backoff(station, slots));
    }
}
