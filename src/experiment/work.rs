//! Simulating, asked for and answered in plain messages. Whoever asks never sees a run, so a slice of a frame, a thread or
//! a web worker can do the work.

use super::Report;
use crate::scenario::{Error, Scenario};
use crate::sim::{Metric, Run, Stopwatch};
use std::collections::HashMap;

/// The asker's name for one run.
pub type RunId = u64;

#[derive(Clone, Debug)]
pub enum Request {
    Start {
        id: RunId,
        scenario: Scenario,
        purpose: Purpose,
    },
    /// One slice of at most this many events. It has a [`Reply`].
    Advance {
        id: RunId,
        events: u64,
        report: Due,
    },
    Forget {
        id: RunId,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    Means,
    /// With each station's metrics too.
    Details,
    /// Past the scenario's stop, for an asker who decides when it has seen enough. With each station's metrics where the
    /// page shows them.
    Endless,
}

/// When a reply carries a report. The last always does.
#[derive(Clone, Copy, Debug)]
pub enum Due {
    AtEnd,
    /// Once the run has had this many events.
    From(u64),
}

#[derive(Clone, Debug)]
pub struct Reply {
    pub id: RunId,
    pub progress: Progress,
    pub findings: Option<Findings>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    pub events: u64,
    pub offered: u64,
    /// The packets behind the metrics.
    pub measured: u64,
    /// From 0 to 1.
    pub share: f64,
    /// The share done of what the model needs first, while the run waits for that.
    pub preparing: Option<f64>,
    pub is_finished: bool,
    /// The host's seconds spent on it, preparing apart.
    pub seconds: f64,
}

#[derive(Clone, Debug)]
pub struct Findings {
    pub report: Report,
    /// Each metric's half-width. Those that the report withholds still say how far the run has come.
    pub widths: Vec<(&'static Metric, f64)>,
}

/// Holds the runs, and answers requests about them.
#[derive(Default)]
pub struct Worker {
    /// Each with the host's seconds spent on it.
    runs: HashMap<RunId, (Run, f64)>,
}

impl Worker {
    pub fn serve(&mut self, request: Request, stopwatch: Stopwatch) -> Result<Option<Reply>, Error> {
        match request {
            Request::Start { id, scenario, purpose } => {
                let run = Run::new(scenario.resolve()?);
                let run = match purpose {
                    Purpose::Means => run,
                    Purpose::Details => run.with_flows(),
                    Purpose::Endless if run.settings().rules.tells_stations_apart(run.settings()) => {
                        run.with_flows().endless()
                    }
                    Purpose::Endless => run.endless(),
                };
                self.runs.insert(id, (run, 0.0));
            }
            Request::Advance { id, events, report } => return Ok(self.advance(id, events, report, stopwatch)),
            Request::Forget { id } => _ = self.runs.remove(&id),
        }
        Ok(None)
    }

    fn advance(&mut self, id: RunId, events: u64, due: Due, stopwatch: Stopwatch) -> Option<Reply> {
        let (run, seconds) = self.runs.get_mut(&id)?;
        let (was_preparing, before) = (run.preparing().is_some(), stopwatch());
        run.advance_briefly(events, stopwatch);
        if !was_preparing {
            *seconds += stopwatch() - before;
        }
        let progress = Progress {
            events: run.events(),
            offered: run.offered(),
            measured: run.measured(),
            // For a run that stops by precision this takes time, and one that reports as it goes has no use for it.
            share: if matches!(due, Due::AtEnd) { run.progress() } else { 0.0 },
            preparing: run.preparing(),
            is_finished: run.is_finished(),
            seconds: *seconds,
        };
        let is_due =
            run.is_finished() || (!was_preparing && matches!(due, Due::From(events) if run.events() >= events));
        let findings = is_due.then(|| findings(run));
        if progress.is_finished {
            self.runs.remove(&id);
        }
        Some(Reply { id, progress, findings })
    }

    #[cfg(test)]
    pub fn run_count(&self) -> usize {
        self.runs.len()
    }
}

fn findings(run: &Run) -> Findings {
    let report = run.report();
    let width = |&(metric, found): &(&'static Metric, super::Measurement)| {
        Some((metric, found.ci95.or_else(|| metric.estimate(run)?.ci95)?))
    };
    Findings { widths: report.metrics.iter().filter_map(width).collect(), report }
}

/// Whoever wants work done.
pub trait Client {
    /// What to do next, in order. At most the last has a reply.
    fn requests(&mut self) -> Vec<Request>;

    fn receive(&mut self, reply: Reply);

    /// Has one slice done here and now.
    fn work_with(&mut self, worker: &mut Worker, stopwatch: Stopwatch) {
        for request in self.requests() {
            if let Some(reply) = worker.serve(request, stopwatch).expect("a client asks only for what it has resolved")
            {
                self.receive(reply);
            }
        }
    }
}
