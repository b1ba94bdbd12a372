//! Timelines to set against those worked by hand.

use crate::models::bus::events::BusEvent;
use crate::models::ring::events::RingEvent;
use crate::sim::{Event, EventKind, Run};
use crate::testing::settings;

/// A run with no traffic at 1 bit/s, so that seconds are bit times. Packets are sent by hand.
pub struct Staged(pub Run);

impl Staged {
    pub fn new(text: &str) -> Self {
        Self(Run::new(settings(&format!("{text} rate=1 load=0"))).watched().endless())
    }

    pub fn send(mut self, time: f64, station: usize) -> Self {
        self.0.advance_until(self.0.settings().clock.instant(time), u64::MAX);
        self.0.send_from(station, None);
        self
    }

    /// Runs until nothing is left to happen. Stations are lettered from A.
    pub fn timeline(mut self) -> Vec<String> {
        let clock = self.0.settings().clock;
        self.0.advance_until(clock.instant(1e7), 1_000_000);
        let letter = |station: usize| char::from(b'A' + station as u8);
        let bits = |instant| clock.time_of(instant).round();
        let of_bus = |event: &Event| match event.of()?.kind {
            EventKind::Own(BusEvent::Collided { jam_from, until, .. }) => {
                Some(format!("jams {}-{}", bits(jam_from), bits(until)))
            }
            EventKind::Own(BusEvent::BackedOff { until, .. }) => Some(format!("backs off to {}", bits(until))),
            EventKind::Own(BusEvent::LostUnheard { .. }) => Some("lost unheard".into()),
            _ => None,
        };
        let of_ring = |event: &Event| match event.of()?.kind {
            EventKind::Own(RingEvent::Yielded { to }) => Some(format!("yields to {}", letter(to))),
            EventKind::Own(RingEvent::Absorbing { source, .. }) if source == event.station => {
                Some("removes its own".into())
            }
            EventKind::Own(RingEvent::Absorbing { source, .. }) => Some(format!("discards {}", letter(source))),
            EventKind::Own(RingEvent::TokenTaken) => Some("takes the token".into()),
            EventKind::Own(RingEvent::TokenReleased) => Some("releases the token".into()),
            _ => None,
        };
        let line = |event: Event| {
            let kind = match event.kind {
                EventKind::Started { .. } => "starts".into(),
                EventKind::Delivered { .. } => "delivered".into(),
                EventKind::GaveUp { .. } => "gives up".into(),
                EventKind::Failed => "failed".into(),
                _ => of_bus(&event).or_else(|| of_ring(&event))?,
            };
            Some(format!("{} {} {kind}", bits(event.time), letter(event.station)))
        };
        self.0.take_events().into_iter().filter_map(line).collect()
    }
}
