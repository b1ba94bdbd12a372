//! The bus's scene: what the events have shown of stations and signals, and the layout.

mod cable;
mod machine;
mod narration;
mod space_time;
mod stations;

use super::events::BusEvent;
use super::keys::{POSITIONS, Protocol};
use super::machine::distributed::{self, Input, State};
use super::rules::BusRules;
use crate::draw::{Area, Pen, Point};
use crate::engine::Clock;
use crate::scenario::{Pairs, Value, plural, rounded, text};
use crate::sim::pace::Pace;
use crate::sim::scene::{ByHand, Heights, Reaction, Scene, View};
use crate::sim::{Event, EventKind, Settings};
use std::collections::VecDeque;

/// Seconds of play for a signal to cross the cable, and for a frame where nothing finer matters.
const CROSSING: f64 = 0.6;
const FRAME: f64 = 1.2;
const MOST_SIGNALS: usize = 600;

#[derive(Clone, Copy, PartialEq)]
enum Activity {
    Idle,
    Deferring,
    Sending,
    Jamming,
    Backoff { from: f64, until: f64, slots: Option<u32> },
}

#[derive(Clone)]
struct Station {
    /// A share of the cable.
    share: f64,
    activity: Activity,
    held: usize,
    attempt: u32,
    /// The station whose signal it last collided with.
    heard: Option<usize>,
    /// In the distributed bus: its state, and the transition that led there.
    state: State,
    came_by: Option<(State, Input)>,
}

/// Times are ticks at the sender.
struct Signal {
    station: usize,
    /// `None` for a receiver's jam.
    packet: Option<u64>,
    start: f64,
    jam_from: Option<f64>,
    end: Option<f64>,
    /// When its sender heard a collision.
    detected: Option<f64>,
    /// Whether it has met another signal, which is known before anyone hears it.
    is_hit: bool,
    is_delivered: bool,
}

/// A message between neighbours of the distributed bus.
struct Hop {
    signal: distributed::Signal,
    from: usize,
    to: usize,
    sent: f64,
    arrives: f64,
}

pub struct BusScene {
    protocol: Protocol,
    clock: Clock,
    /// Ticks: from end to end, of a mean frame, of the preamble, and in a second of slow motion.
    length: f64,
    frame: f64,
    preamble: f64,
    slow_rate: f64,
    stations: Vec<Station>,
    signals: VecDeque<Signal>,
    hops: Vec<Hop>,
    /// From the last drawing: the cable's place, and each station's box.
    cable: Area,
    boxes: Vec<Area>,
}

impl BusScene {
    pub fn new(settings: &Settings, rules: &BusRules) -> Self {
        let ticks = |seconds: f64| settings.clock.duration(seconds).as_f64();
        let (length, frame, preamble) =
            (ticks(rules.propagation), ticks(settings.service()), ticks(settings.rate.seconds_for(rules.preamble)));
        let fragment = preamble + ticks(settings.rate.seconds_for(rules.jam));
        let station = |share| Station {
            share,
            activity: Activity::Idle,
            held: 0,
            attempt: 0,
            heard: None,
            state: State::Idle,
            came_by: None,
        };
        let finest =
            if rules.protocol.listens() { (fragment / 2.0).max(frame / 1e4) / CROSSING } else { frame / FRAME };
        Self {
            protocol: rules.protocol,
            clock: settings.clock,
            length,
            frame,
            preamble,
            slow_rate: (length / CROSSING).max(finest),
            stations: rules.placement.shares(settings.stations, settings.seed).into_iter().map(station).collect(),
            signals: VecDeque::new(),
            hops: Vec::new(),
            cable: Area::default(),
            boxes: Vec::new(),
        }
    }

    fn x_of(&self, share: f64) -> f64 {
        self.cable.x + share * self.cable.width
    }

    fn latest_signal(&mut self, station: usize) -> Option<&mut Signal> {
        self.signals.iter_mut().rfind(|signal| signal.station == station)
    }

    fn add_signal(&mut self, station: usize, packet: Option<u64>, time: f64) {
        self.signals.push_back(Signal {
            station,
            packet,
            start: time,
            jam_from: None,
            end: None,
            detected: None,
            is_hit: packet.is_none(),
            is_delivered: false,
        });
        if self.signals.len() > MOST_SIGNALS.max(2 * self.stations.len()) {
            self.signals.pop_front();
        }
    }

    /// Returns whether a collision has just become certain.
    fn update(&mut self, &Event { time, station, kind }: &Event<BusEvent>) -> bool {
        let (time, this) = (time.as_f64(), &mut self.stations[station]);
        let resting = |held: usize| if held > 0 { Activity::Deferring } else { Activity::Idle };
        match kind {
            EventKind::Arrived { .. } | EventKind::Released => {
                this.held = if kind == EventKind::Released { this.held - 1 } else { this.held + 1 };
                if matches!(this.activity, Activity::Idle | Activity::Deferring) {
                    this.activity = resting(this.held);
                }
            }
            EventKind::Own(BusEvent::Deferred) => this.activity = Activity::Deferring,
            EventKind::Started { packet, attempt, .. } => {
                (this.activity, this.attempt) = (Activity::Sending, attempt);
                self.add_signal(station, Some(packet), time);
            }
            EventKind::Own(BusEvent::Overlapped { with, started }) => {
                if let Some(signal) = self.latest_signal(station) {
                    signal.is_hit = true;
                }
                let met =
                    self.signals.iter_mut().rfind(|signal| signal.station == with && signal.start == started.as_f64());
                return met.is_some_and(|signal| !std::mem::replace(&mut signal.is_hit, true));
            }
            EventKind::Own(BusEvent::Collided { with, jam_from, .. }) => {
                let was_sending = this.activity == Activity::Sending;
                if was_sending {
                    (this.activity, this.heard) = (Activity::Jamming, with);
                } else {
                    self.add_signal(station, None, time);
                }
                if let Some(signal) = self.latest_signal(station) {
                    (signal.jam_from, signal.detected, signal.is_hit) =
                        (Some(jam_from.as_f64()), was_sending.then_some(time), true);
                }
            }
            EventKind::Stopped => {
                if matches!(this.activity, Activity::Sending | Activity::Jamming) {
                    this.activity = resting(this.held);
                }
                if let Some(signal) = self.latest_signal(station) {
                    signal.end = Some(time);
                }
            }
            EventKind::Own(BusEvent::BackedOff { draw, until, .. }) => {
                this.activity =
                    Activity::Backoff { from: time, until: until.as_f64(), slots: draw.map(|(slots, _)| slots) };
            }
            EventKind::Own(BusEvent::Paused { slots, until }) => {
                this.activity = Activity::Backoff { from: time, until: until.as_f64(), slots: Some(slots) };
            }
            EventKind::Delivered { packet, .. } => {
                if let Some(signal) = self.signals.iter_mut().rfind(|signal| signal.packet == Some(packet)) {
                    signal.is_delivered = true;
                }
            }
            EventKind::Own(BusEvent::Changed { from, input, to }) => {
                (this.state, this.came_by) = (to, Some((from, input)))
            }
            EventKind::Own(BusEvent::Passed { signal, to, arrives }) => {
                self.hops.retain(|hop| hop.arrives > time);
                self.hops.push(Hop { signal, from: station, to, sent: time, arrives: arrives.as_f64() });
            }
            _ => {}
        }
        false
    }
}

impl Scene for BusScene {
    fn pace(&self) -> Pace {
        Pace::new(self.slow_rate)
    }

    fn constant_rate(&self) -> f64 {
        self.slow_rate.max(self.frame / FRAME / 2.0)
    }

    fn see(&mut self, event: &Event, pace: &mut Pace) -> Reaction {
        let Some(event) = &event.of::<BusEvent>() else { return Reaction::default() };
        let time = event.time.as_f64();
        match event.kind {
            EventKind::Started { until, .. } if !self.protocol.listens() => {
                pace.slow_down(time, until.as_f64() + self.length)
            }
            EventKind::Started { .. } | EventKind::Stopped => {
                pace.slow_down(time, time + self.length.max(self.slow_rate * CROSSING / 2.0))
            }
            EventKind::Own(BusEvent::Collided { until, .. }) => pace.slow_down(time, until.as_f64() + self.length),
            _ => {}
        }
        let is_collision = self.update(event);
        let is_turn = self.protocol == Protocol::Tdma && matches!(event.kind, EventKind::Started { .. });
        narration::of(self, event, is_collision).landmark(is_collision || is_turn).opening(is_collision || is_turn)
    }

    fn draw(&mut self, pen: &Pen, view: &View) -> bool {
        let mut area = pen.area.inset(12.0, 6.0);
        if self.protocol == Protocol::Distributed {
            let (main, side) =
                if area.width > 720.0 { area.columns(area.width - 340.0) } else { area.rows(area.height - 240.0) };
            machine::draw(pen, side.inset(8.0, 4.0), view.selected, &self.stations[view.selected]);
            area = main;
        }
        let (top, rest) = area.rows((0.3 * area.height).clamp(92.0, 120.0));
        let (cable, below) = rest.rows(18.0);
        self.cable = cable.inset(if area.width > 500.0 { 44.0 } else { 14.0 }, 0.0);
        space_time::draw(self, pen, Area { x: self.cable.x, width: self.cable.width, ..below.rows(4.0).1 }, view);
        cable::draw(self, pen, view.now);
        self.boxes = stations::draw(self, pen, top, view);
        false
    }

    fn describe(&self, selected: usize) -> String {
        let state = match self.protocol {
            Protocol::Distributed => {
                format!("Station {} is in state {}. ", selected + 1, self.stations[selected].state.name())
            }
            _ => String::new(),
        };
        let count =
            |test: fn(&Activity) -> bool| self.stations.iter().filter(|station| test(&station.activity)).count();
        format!(
            "Animation of a bus with {}: {} sending, {} jamming, {} waiting for the cable and {} backing off, with {} in all. \
             {state}Arrow keys choose a station, Enter makes it send, and Shift with an arrow moves it.",
            plural(self.stations.len() as u64, "station"),
            count(|activity| *activity == Activity::Sending),
            count(|activity| *activity == Activity::Jamming),
            count(|activity| *activity == Activity::Deferring),
            count(|activity| matches!(activity, Activity::Backoff { .. })),
            plural(self.stations.iter().map(|station| station.held as u64).sum::<u64>(), "frame"),
        )
    }

    fn legend(&self) -> Vec<(&'static str, &'static str)> {
        let all = [
            ("frames", "queue"),
            ("data", "sending"),
            ("waiting", "waiting"),
            ("backoff", "backoff"),
            ("trouble", "collided"),
            ("jam", "overlap, jam"),
            ("cross", "heard"),
        ];
        all[..if self.protocol == Protocol::Tdma { 3 } else { 6 + usize::from(self.protocol.detects()) }].into()
    }

    fn heights(&self) -> Heights {
        // The state diagram goes below the cable.
        if self.protocol == Protocol::Distributed { Heights { column: 540, phone: 540 } } else { Heights::default() }
    }

    fn by_hand(&self) -> ByHand {
        ByHand::SendMoveAndBackOff
    }

    fn place_of(&self, station: usize) -> Option<f64> {
        Some(self.stations[station].share)
    }

    fn move_station(&self, station: usize, share: f64) -> Pairs {
        let mut shares: Vec<f64> = self.stations.iter().map(|station| station.share).collect();
        shares[station] = share.clamp(0.0, 1.0);
        let shares = shares.into_iter().map(|share| rounded(libm::round(share * 1e4) / 1e4, 5)).collect();
        vec![text::pair(POSITIONS.key, POSITIONS.kind.write(&Value::List(shares)))]
    }

    fn landmark(&self) -> Option<&'static str> {
        Some(if self.protocol == Protocol::Tdma { "Next frame" } else { "Next collision" })
    }

    fn longest_step(&self) -> f64 {
        self.slow_rate * CROSSING / 4.0
    }

    fn station_at(&self, (x, y): Point) -> Option<usize> {
        let distances = self.boxes.iter().map(|area| (area.centre().0 - x).abs()).enumerate();
        let nearest = distances.min_by(|a, b| a.1.total_cmp(&b.1));
        nearest.filter(|&(_, distance)| distance < 26.0 && y < self.cable.bottom()).map(|(station, _)| station)
    }

    fn share_at(&self, x: f64) -> Option<f64> {
        Some(((x - self.cable.x) / self.cable.width).clamp(0.0, 1.0))
    }
}
