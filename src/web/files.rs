//! Files that are dropped or chosen: traces, scenarios, and saved results.

use super::app::App;
use crate::lab::Lab;
use crate::scenario::{Error, Scenario, excerpt, saved};
use crate::traffic::trace::{Trace, TraceReader, decode_text};
use std::sync::Arc;

const ROWS_A_SLICE: usize = 2000;
/// Bytes within which a file must show what it is.
const LONGEST_HEAD: usize = 1 << 16;
/// What a trace brings with it, and so takes over from the scenario that it is dropped on.
const TAKEN_OVER: [&str; 9] = ["lambda", "load", "mu", "size", "stations", "positions", "arrivals", "loop", "warmup"];

#[derive(Default)]
pub struct Files {
    reading: Option<(String, TraceReader)>,
    trace: Option<(String, Arc<Trace>)>,
    /// A scenario that names a trace which has yet to be opened.
    awaiting: Option<Scenario>,
}

fn base_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

impl Files {
    pub fn is_reading(&self) -> bool {
        self.reading.is_some()
    }

    /// Gives a scenario the trace that it names, if that is the one loaded.
    pub fn attach_trace(&self, scenario: Scenario) -> Scenario {
        match &self.trace {
            Some((name, trace)) if scenario.trace_name().map(base_name) == Some(name) => {
                scenario.with_trace(name, trace.clone())
            }
            _ => scenario,
        }
    }

    /// The same, and remembers a scenario whose trace is missing until its file comes.
    pub fn with_trace(&mut self, scenario: Scenario) -> Scenario {
        let scenario = self.attach_trace(scenario);
        self.awaiting =
            Some(scenario.clone()).filter(|scenario| scenario.trace_name().is_some() && scenario.resolve().is_err());
        scenario
    }
}

fn trace_fault(name: &str, error: &dyn std::fmt::Display) -> Error {
    Error::new(format!("{} has a fault in {error}", excerpt(name)))
}

fn is_trace(bytes: &[u8]) -> bool {
    !saved::is_scenario(&decode_text(bytes[..bytes.len().min(LONGEST_HEAD)].to_vec()))
}

impl App {
    pub fn open_file(&mut self, name: &str, bytes: Vec<u8>) -> Result<(), Error> {
        if is_trace(&bytes) {
            self.files.reading =
                Some((name.into(), TraceReader::new(bytes).map_err(|error| trace_fault(name, &error))?));
            return Ok(());
        }
        let contents = decode_text(bytes);
        match Lab::from_saved(&contents) {
            Some(lab) => self.open_lab(lab?),
            None => self.open(&saved::file_pairs(name, &contents)?),
        }
    }

    /// One slice of the trace being read.
    pub fn read_trace(&mut self) -> Result<(), Error> {
        let Some((name, mut reader)) = self.files.reading.take() else { return Ok(()) };
        if let Some(trace) = reader.advance(ROWS_A_SLICE).map_err(|error| trace_fault(&name, &error))? {
            return self.use_trace(name, Arc::new(trace));
        }
        self.tell(&format!("Reading {}: {:.0}%", excerpt(&name), 100.0 * reader.progress()));
        self.files.reading = Some((name, reader));
        Ok(())
    }

    fn use_trace(&mut self, name: String, trace: Arc<Trace>) -> Result<(), Error> {
        // A queue keeps its service rate if the trace says nothing of sizes.
        let keeps_service = trace.mean_size().or(trace.mean_service()).is_none();
        let taken_over: Vec<&str> =
            TAKEN_OVER.into_iter().filter(|key| !(keeps_service && ["mu", "size"].contains(key))).collect();
        let scenario = self.files.awaiting.take().unwrap_or_else(|| self.bench.scenario.clone().without(&taken_over));
        let earlier = self.files.trace.replace((name.clone(), trace.clone()));
        self.open_scenario(scenario.with_trace(&name, trace)).inspect_err(|_| self.files.trace = earlier)
    }
}
