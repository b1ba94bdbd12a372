//! Files that are dropped or chosen: traces, scenarios, and saved results.

use super::App;
use super::wording::{Refusal, Status};
use crate::lab::Lab;
use crate::models::{parameter, parameters};
use crate::scenario::keys::{ARRIVALS, LAMBDA, LOAD, LOOP, RATE, SIZE, STATIONS, WARMUP};
use crate::scenario::{Error, Kind, Parameter, Scenario, Section, Wording, saved};
use crate::traffic::trace::{Trace, TraceReader, decode_text};
use std::sync::Arc;

const ROWS_A_SLICE: usize = 2000;
/// Bytes within which a file must show what it is.
const LONGEST_HEAD: usize = 1 << 16;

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

fn is_trace(bytes: &[u8]) -> bool {
    // A slip in the first key should get the scenario's message, not the trace's.
    let is_slip =
        |key: &str| key.len() > 4 && parameters().iter().any(|known| strsim::osa_distance(known.key, key) <= 1);
    let is_like_a_key = |key: &str| parameter(key).is_some() || Lab::is_own_key(key) || is_slip(key);
    !saved::is_scenario(&decode_text(bytes[..bytes.len().min(LONGEST_HEAD)].to_vec()), is_like_a_key)
}

/// Whether a trace brings this with it, and so takes it over from the scenario that it is dropped on.
fn is_taken_over(parameter: &Parameter, trace: &Trace) -> bool {
    let is_of_lengths = *parameter == *SIZE || (parameter.section == Section::Service && parameter.is_twin_of(&RATE));
    let of_arrivals: [&Parameter; 6] = [&LAMBDA, &LOAD, &STATIONS, &ARRIVALS, &LOOP, &WARMUP];
    of_arrivals.contains(&parameter)
        || matches!(parameter.kind, Kind::PerStation { .. })
        || (is_of_lengths && trace.mean_size().or(trace.mean_service()).is_some())
}

impl App {
    pub(super) fn open_file(&mut self, name: &str, bytes: Vec<u8>) -> Result<(), Error> {
        if is_trace(&bytes) {
            self.files.reading = Some((
                name.into(),
                TraceReader::new(bytes).map_err(|error| Error::new(Refusal::Trace { name, error }))?,
            ));
            return Ok(());
        }
        let contents = decode_text(bytes);
        match Lab::from_saved(&contents) {
            Some(lab) => self.open_lab(lab?),
            None => self.open(&saved::file_pairs(name, &contents)?),
        }
    }

    /// One slice of the trace being read.
    pub(super) fn read_trace(&mut self) -> Result<(), Error> {
        let Some((name, mut reader)) = self.files.reading.take() else { return Ok(()) };
        if let Some(trace) =
            reader.advance(ROWS_A_SLICE).map_err(|error| Error::new(Refusal::Trace { name: &name, error }))?
        {
            return self.use_trace(name, Arc::new(trace));
        }
        self.notice = Status::Reading { name: &name, share: reader.progress() }.words();
        self.files.reading = Some((name, reader));
        Ok(())
    }

    fn use_trace(&mut self, name: String, trace: Arc<Trace>) -> Result<(), Error> {
        let taken_over: Vec<&Parameter> =
            parameters().iter().copied().filter(|parameter| is_taken_over(parameter, &trace)).collect();
        let scenario = self.files.awaiting.take().unwrap_or_else(|| self.bench.scenario.clone().without(&taken_over));
        let earlier = self.files.trace.replace((name.clone(), trace.clone()));
        self.open_scenario(scenario.with_trace(&name, trace)).inspect_err(|_| self.files.trace = earlier)
    }
}

#[test]
fn a_scenario_file_is_told_from_a_trace() {
    let link = "https://example.org/?page=2#link=1&load=0.5&end=1";
    for scenario in
        ["#week 3\nmodel=bus", "# a\n\nρ = 0.9", "lamda=1", "theme=dark\nload=1", "#load=0.5", link, " {", ""]
    {
        assert!(!is_trace(scenario.as_bytes()), "{scenario}");
    }
    for trace in ["time,size\n1,64", "# load=0.5\n0.1\n0.2", "1,64,Seq=0", "Week 3\ntime\n1"] {
        assert!(is_trace(trace.as_bytes()), "{trace}");
    }
}
