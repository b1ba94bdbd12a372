//! The start of a run, event by event, as CSV or JSON.

use super::csv;
use super::json::{self, Number};
use crate::scenario::Scenario;
use crate::sim::{LogEntry, Run, Settings};
use serde::Serialize;

pub const DEFAULT_ROWS: usize = 10_000;

#[derive(Serialize)]
struct Row {
    /// Seconds.
    time: Number,
    /// From 1.
    station: usize,
    event: &'static str,
    packet: Option<u64>,
    detail: String,
}

pub struct EventLog {
    rows: Vec<Row>,
    scenario: Scenario,
}

impl EventLog {
    /// The first `most_rows` events, or all if the run ends sooner.
    pub fn record(settings: Settings, most_rows: usize) -> Self {
        let clock = settings.clock;
        let (mut run, mut rows) = (Run::new(settings).watched(), Vec::new());
        while rows.len() < most_rows && !run.is_finished() {
            run.advance(1000);
            for event in run.take_events() {
                let Some(LogEntry { name, packet, detail }) = event.log_entry(clock) else { continue };
                rows.push(Row {
                    time: Number(clock.time_of(event.time)),
                    station: event.station + 1,
                    event: name,
                    packet,
                    detail,
                });
            }
        }
        rows.truncate(most_rows);
        Self { rows, scenario: run.report().scenario }
    }

    pub fn to_csv(&self) -> String {
        let fields = |row: &Row| {
            let packet = row.packet.map(|packet| packet.to_string()).unwrap_or_default();
            vec![row.time.0.to_string(), row.station.to_string(), row.event.into(), packet, row.detail.clone()]
        };
        csv::with_origin(
            &["time", "station", "event", "packet", "detail"],
            self.rows.iter().map(fields).collect(),
            &self.scenario.to_string(),
        )
    }

    pub fn to_json(&self) -> String {
        #[derive(Serialize)]
        struct Log<'a> {
            scenario: json::Object<&'static str, json::Setting>,
            events: &'a [Row],
        }
        json::write(Log { scenario: json::of_scenario(&self.scenario), events: &self.rows })
    }
}
