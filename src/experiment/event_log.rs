//! The start of a run, event by event, as CSV or JSON.

use super::json::Json;
use super::{Report, Run, csv};
use crate::engine::Clock;
use crate::scenario::Settings;
use crate::sim::{Event, EventKind};

pub const DEFAULT_ROWS: usize = 10_000;
const COLUMNS: [&str; 5] = ["time", "station", "event", "packet", "detail"];

pub struct EventLog {
    events: Vec<Event>,
    clock: Clock,
    report: Report,
}

/// An event's name, its packet, and the rest as `key=value` with times in seconds and stations from 1.
fn describe(kind: EventKind, clock: Clock) -> (&'static str, Option<u64>, String) {
    let seconds = |ticks| clock.seconds(ticks);
    match kind {
        EventKind::Arrived { packet, length } => ("arrived", Some(packet), format!("length={}", seconds(length))),
        EventKind::Overflowed { packet, .. } => ("overflowed", Some(packet), String::new()),
        EventKind::Started { packet, attempt, .. } => ("started", Some(packet), format!("attempt={attempt}")),
        EventKind::Stopped => ("stopped", None, String::new()),
        EventKind::Released => ("released", None, String::new()),
        EventKind::Delivered { packet, delay } => ("delivered", Some(packet), format!("delay={}", seconds(delay))),
        EventKind::GaveUp { packet } => ("given_up", Some(packet), String::new()),
        EventKind::LostUnheard { packet } => ("lost_unheard", Some(packet), String::new()),
        EventKind::Failed => ("failed", None, String::new()),
        EventKind::Observed { found } => ("observed", None, format!("found={found}")),
        EventKind::Deferred => ("deferred", None, String::new()),
        EventKind::Collided { with, .. } => {
            ("collided", None, with.map(|other| format!("with={}", other + 1)).unwrap_or_default())
        }
        EventKind::BackedOff { draw, until, .. } => {
            let slots = draw.map(|(slots, _)| format!(" slots={slots}")).unwrap_or_default();
            ("backed_off", None, format!("until={}{slots}", clock.time_of(until)))
        }
        EventKind::Passed { signal, to, .. } => ("passed", None, format!("signal={} to={}", signal.name(), to + 1)),
        EventKind::Changed { from, to, .. } => ("changed", None, format!("from={} to={}", from.name(), to.name())),
        EventKind::Launched { transmission, destination, .. } => {
            ("launched", None, format!("transmission={transmission} to={}", destination + 1))
        }
        EventKind::Yielded { to } => ("yielded", None, format!("to={}", to + 1)),
        EventKind::Absorbing { transmission, .. } => ("absorbing", None, format!("transmission={transmission}")),
        EventKind::Removed { transmission } => ("removed", None, format!("transmission={transmission}")),
        EventKind::TokenTaken => ("token_taken", None, String::new()),
        EventKind::TokenReleased => ("token_released", None, String::new()),
        EventKind::Predicted { load, size, .. } => ("predicted", None, format!("load={load} size={size}")),
    }
}

impl EventLog {
    /// The first `rows` events, or all if the run ends sooner.
    pub fn record(settings: Settings, rows: usize) -> Self {
        let clock = settings.clock;
        let (mut run, mut events) = (Run::new(settings).watched(), Vec::new());
        while events.len() < rows && !run.is_finished() {
            run.advance(1000);
            events.extend(run.take_events());
        }
        events.truncate(rows);
        Self { events, clock, report: run.report() }
    }

    pub fn to_csv(&self) -> String {
        let row = |event: &Event| {
            let (name, packet, detail) = describe(event.kind, self.clock);
            let [time, station, packet] = self.numbers(event, packet).map(csv::number);
            vec![time, station, name.into(), packet, detail]
        };
        csv::with_origin(&COLUMNS, self.events.iter().map(row).collect(), &self.report.scenario.to_string())
    }

    pub fn to_json(&self) -> String {
        let entry = |event: &Event| {
            let (name, packet, detail) = describe(event.kind, self.clock);
            let [time, station, packet] = self.numbers(event, packet).map(Json::optional);
            Json::Object(
                COLUMNS.into_iter().zip([time, station, Json::Text(name.into()), packet, Json::Text(detail)]).collect(),
            )
        };
        let events = Json::List(self.events.iter().map(entry).collect());
        Json::document(vec![("scenario", self.report.scenario_json()), ("events", events)]).text()
    }

    fn numbers(&self, event: &Event, packet: Option<u64>) -> [Option<f64>; 3] {
        [Some(self.clock.time_of(event.time)), Some(event.station as f64 + 1.0), packet.map(|packet| packet as f64)]
    }
}
