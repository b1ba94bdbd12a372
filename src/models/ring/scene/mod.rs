//! The ring's scene: what the events have shown of stations, transmissions and the token, and its narration.

mod picture;
mod track;

use crate::draw::{Pen, Point};
use crate::models::ring::machine::{FreeToken, Geometry};
use crate::scenario::{Protocol, Settings, Unit};
use crate::sim::pace::Pace;
use crate::sim::scene::{Reaction, Scene, View, Weight, plural};
use crate::sim::{Event, EventKind};

/// Seconds of play for once round the ring.
const LAP: f64 = 2.4;

#[derive(Clone, Copy, Default)]
struct Station {
    held: usize,
    is_sending: bool,
    /// Its attempt is out, and not yet known to have succeeded.
    is_undecided: bool,
    attempt: u32,
    priority: Option<f32>,
}

/// Times are ticks at the source, and distances ticks from it.
struct Transmission {
    number: u64,
    source: usize,
    destination: usize,
    start: f64,
    end: Option<f64>,
    /// How far it gets: once round, or to a sender that discards it.
    reach: f64,
    is_spoiled: bool,
}

#[derive(Clone, Copy)]
enum Token {
    Absent,
    Free(FreeToken),
    Held(usize),
}

pub struct RingScene {
    settings: Settings,
    geometry: Geometry,
    stations: Vec<Station>,
    transmissions: Vec<Transmission>,
    token: Token,
    /// Where each station was last drawn.
    places: Vec<Point>,
}

impl RingScene {
    pub fn new(settings: &Settings) -> Self {
        let geometry = Geometry::new(settings);
        Self {
            geometry,
            stations: vec![Station::default(); settings.stations],
            transmissions: Vec::new(),
            token: if settings.protocol == Protocol::ContentionPriority {
                Token::Absent
            } else {
                Token::Free(geometry.first_token())
            },
            places: Vec::new(),
            settings: settings.clone(),
        }
    }

    fn latency(&self) -> f64 {
        self.geometry.latency().as_f64()
    }

    fn contends(&self) -> bool {
        self.settings.protocol != Protocol::Token
    }

    fn being_sent_by(&mut self, station: usize) -> Option<&mut Transmission> {
        self.transmissions.iter_mut().rfind(|transmission| transmission.source == station && transmission.end.is_none())
    }

    fn update(&mut self, &Event { time, station, kind }: &Event) {
        let (contends, this) = (self.contends(), &mut self.stations[station]);
        match kind {
            EventKind::Arrived { .. } => this.held += 1,
            EventKind::Released => (this.held, this.is_undecided) = (this.held - 1, false),
            EventKind::Failed => this.is_undecided = false,
            EventKind::Started { attempt, .. } => {
                (this.is_sending, this.is_undecided, this.attempt) = (true, contends, attempt)
            }
            EventKind::Launched { transmission: number, destination, priority } => {
                this.priority = priority;
                self.transmissions.push(Transmission {
                    number,
                    source: station,
                    destination,
                    start: time.as_f64(),
                    end: None,
                    reach: self.latency(),
                    is_spoiled: false,
                });
            }
            EventKind::Yielded { .. } => {
                this.is_undecided = false;
                self.being_sent_by(station).into_iter().for_each(|transmission| transmission.is_spoiled = true);
            }
            EventKind::Stopped => {
                this.is_sending = false;
                self.being_sent_by(station).into_iter().for_each(|transmission| transmission.end = Some(time.as_f64()));
            }
            EventKind::Absorbing { transmission: number, source } if source != station => {
                for transmission in self.transmissions.iter_mut().filter(|transmission| transmission.number == number) {
                    (transmission.reach, transmission.is_spoiled) =
                        (self.geometry.distance(source, station).as_f64(), true);
                }
            }
            EventKind::Removed { transmission: number } => {
                self.transmissions.retain(|transmission| transmission.number != number)
            }
            EventKind::TokenTaken => self.token = Token::Held(station),
            EventKind::TokenReleased => self.token = Token::Free(FreeToken { left: station, at: time }),
            _ => {}
        }
    }

    fn narrate(&self, event: &Event) -> Option<(Weight, String)> {
        let (this, has_token) = (self.stations[event.station], !matches!(self.token, Token::Absent));
        let is_spoiled = |number: u64| {
            self.transmissions.iter().any(|transmission| transmission.number == number && transmission.is_spoiled)
        };
        let (weight, rest) = match event.kind {
            EventKind::Arrived { .. } => (Weight::Routine, format!(" gets a packet, and now holds {}.", this.held)),
            EventKind::Overflowed { .. } => (Weight::Routine, " has no room for a new packet, and drops it.".into()),
            EventKind::Launched { destination, priority, .. } => {
                let how = match (priority, self.token) {
                    (Some(priority), _) => format!("draws priority {:.0} and", 99.0 * priority),
                    (None, Token::Held(holder)) if holder == event.station => "has the token and".into(),
                    (None, _) => "does not wait for the token, but".into(),
                };
                (
                    Weight::Notable,
                    format!(
                        " {how} sends to station {}{}.",
                        destination + 1,
                        if this.attempt > 1 { " again" } else { "" }
                    ),
                )
            }
            EventKind::TokenTaken if this.is_sending => {
                (Weight::Notable, " is reached by the token while it sends, so now it will not yield.".into())
            }
            EventKind::TokenReleased => (Weight::Routine, " passes the token on.".into()),
            EventKind::Yielded { to } => {
                let (why, then) = if has_token {
                    ("it has no token", "waits for the token")
                } else {
                    ("its priority is lower", "will try again")
                };
                (Weight::Trouble, format!(" yields to station {}, as {why}. It leaves a fragment and {then}.", to + 1))
            }
            EventKind::Absorbing { source, .. } if source != event.station => {
                let why = if has_token { "holds the token" } else { "has the higher priority" };
                (Weight::Trouble, format!(" {why}, and discards what comes from station {}.", source + 1))
            }
            EventKind::Absorbing { transmission, .. } if is_spoiled(transmission) => {
                (Weight::Notable, " removes its own fragment from the ring.".into())
            }
            EventKind::Absorbing { .. } => (Weight::Routine, "'s packet has come round, and it removes it.".into()),
            EventKind::Removed { .. } if !self.contends() => {
                (Weight::Routine, " has removed its packet from the ring.".into())
            }
            EventKind::Failed => (Weight::Notable, "'s packet has not come back, so it must send it again.".into()),
            EventKind::Delivered { delay, .. } => (
                Weight::Notable,
                format!(
                    "'s packet was delivered {} after it arrived.",
                    Unit::Seconds.show(self.settings.clock.seconds(delay))
                ),
            ),
            _ => return None,
        };
        Some((weight, format!("Station {}{rest}", event.station + 1)))
    }
}

impl Scene for RingScene {
    fn pace(&self) -> Pace {
        Pace::new(self.latency() / LAP)
    }

    fn constant_rate(&self) -> f64 {
        self.latency().max(self.settings.clock.duration(self.settings.service()).as_f64()) / LAP
    }

    fn see(&mut self, event: &Event, pace: &mut Pace) -> Reaction {
        if matches!(
            event.kind,
            EventKind::Arrived { .. } | EventKind::Started { .. } | EventKind::Stopped | EventKind::TokenReleased
        ) {
            // An arrival while another station sends changes nothing on the ring, so it is not waited for.
            let laps = if matches!(event.kind, EventKind::Arrived { .. })
                && self.stations.iter().any(|station| station.is_sending)
            {
                0.0
            } else {
                1.0
            };
            pace.slow_down(event.time.as_f64(), event.time.as_f64() + laps * self.latency());
        }
        self.update(event);
        let is_landmark = match event.kind {
            EventKind::Yielded { .. } => true,
            EventKind::Absorbing { source, .. } => source != event.station,
            EventKind::Launched { .. } => !self.contends(),
            _ => false,
        };
        let is_busy = self.stations.iter().filter(|station| station.held > 0).count() >= 2;
        Reaction {
            sentence: self.narrate(event),
            is_landmark,
            is_opening: is_busy && matches!(event.kind, EventKind::Launched { .. }),
        }
    }

    fn draw(&mut self, pen: &Pen, view: &View) -> bool {
        self.places = picture::draw(self, pen, view);
        false
    }

    fn describe(&self, _selected: usize) -> String {
        let token = match self.token {
            Token::Absent => String::new(),
            Token::Free(_) => " The token is free.".into(),
            Token::Held(holder) => format!(" Station {} holds the token.", holder + 1),
        };
        format!(
            "Animation of a ring with {}: {} on the ring and {} at the stations.{token} The latency is {} of propagation and {} of headers. Arrow keys choose a station and Enter makes it send.",
            plural(self.stations.len() as u64, "station"),
            plural(self.transmissions.len() as u64, "transmission"),
            plural(self.stations.iter().map(|station| station.held as u64).sum::<u64>(), "packet"),
            Unit::Seconds.show(self.settings.propagation),
            Unit::Seconds.show(self.settings.ring_latency() - self.settings.propagation),
        )
    }

    fn legend(&self) -> Vec<(&'static str, &'static str)> {
        let all = [
            (true, "data", "packet, sending"),
            (self.contends(), "jam", "fragment"),
            (!matches!(self.token, Token::Absent), "token", "token"),
            (true, "waiting", "waiting"),
            (self.contends(), "backoff", "awaits its packet"),
        ];
        all.into_iter().filter(|(applies, ..)| *applies).map(|(_, class, meaning)| (class, meaning)).collect()
    }

    fn landmark(&self) -> Option<&'static str> {
        Some(if self.contends() { "Next conflict" } else { "Next packet" })
    }

    fn longest_step(&self) -> f64 {
        self.latency() / 8.0
    }

    fn station_at(&self, (x, y): Point) -> Option<usize> {
        let distances = self.places.iter().map(|at| (at.0 - x).hypot(at.1 - y)).enumerate();
        distances
            .filter(|&(_, distance)| distance < 26.0)
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(station, _)| station)
    }
}
