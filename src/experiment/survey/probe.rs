//! One run of a survey, as its replies have shown it, and how much more work it deserves.

use crate::experiment::Report;
use crate::experiment::work::{Due, Findings, Progress, Purpose, Reply, Request, RunId};
use crate::scenario::{Scenario, Unit};
use crate::sim::Metric;
use crate::sim::metrics::DELAY;

/// Events in the first slice: well under a millisecond for most models.
const SLICE: u64 = 8192;
/// An interval from fewer packets is not trusted to end a stage.
const LEAST_PACKETS: f64 = 4000.0;
/// The interval of a smaller fraction is measured against this, so that a rare loss does not take all the effort.
const LEAST_FRACTION: f64 = 0.05;

/// A point passes a stage when its intervals, over their values, are this narrow, or when it has had this many events.
struct Stage {
    fractions: f64,
    /// Delays and lengths.
    others: f64,
    most_events: u64,
}

const STAGES: [Stage; 5] = [
    Stage { fractions: 0.0, others: 0.0, most_events: SLICE },
    Stage { fractions: 0.05, others: 0.2, most_events: 100_000 },
    Stage { fractions: 0.009, others: 0.2, most_events: 1_000_000 },
    Stage { fractions: 0.009, others: 0.018, most_events: 14_000_000 },
    Stage { fractions: 0.005, others: 0.01, most_events: 30_000_000 },
];
pub const STAGE_COUNT: usize = STAGES.len();

/// The least goes first: all points pass a stage before any goes on to the next, the cheapest first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Standing {
    pub stages_passed: usize,
    /// What it will have had by the end of its present stage.
    events: u64,
}

pub struct Probe {
    pub id: RunId,
    /// With every key that matters.
    pub scenario: Scenario,
    pub progress: Progress,
    pub standing: Standing,
    /// How many reports it has had.
    pub reports: u32,
    findings: Option<Findings>,
    /// The packets behind those findings.
    measured: u64,
    /// The report is renewed at this many events, a little further apart each time.
    next_report: u64,
    /// Until it has been sent.
    start: Option<Request>,
}

impl Probe {
    /// `complete` is what `scenario` resolves to.
    pub fn new(id: RunId, scenario: Scenario, complete: Scenario, purpose: Purpose) -> Self {
        Self {
            id,
            scenario: complete,
            progress: Progress::default(),
            standing: Standing::default(),
            reports: 0,
            findings: None,
            measured: 0,
            next_report: 0,
            start: Some(Request::Start { id, scenario, purpose }),
        }
    }

    pub fn report(&self) -> Option<&Report> {
        self.findings.as_ref().map(|findings| &findings.report)
    }

    /// For its next slice. Slices grow with the run.
    pub fn requests(&mut self) -> impl Iterator<Item = Request> + use<> {
        let events = (self.progress.events / 64).clamp(SLICE, 4 * SLICE);
        self.start.take().into_iter().chain([Request::Advance {
            id: self.id,
            events,
            report: Due::From(self.next_report),
        }])
    }

    /// Returns whether there is anything new to show.
    pub fn receive(&mut self, Reply { progress, findings, .. }: Reply, metrics: &[&Metric]) -> bool {
        self.progress = progress;
        let Some(findings) = findings else { return progress.preparing.is_some() };
        // Just after the warm-up there is less to go on than there was during it.
        let is_better = progress.measured >= self.measured || progress.is_finished;
        if is_better {
            self.findings = Some(findings);
            self.measured = progress.measured;
            self.next_report = progress.events + progress.events / 8;
            self.reports += 1;
        }
        self.rate(metrics);
        is_better
    }

    /// Works out its standing, for these metrics.
    pub fn rate(&mut self, metrics: &[&Metric]) {
        let Some(findings) = &self.findings else { return };
        let events = self.progress.events;
        self.standing = Standing { stages_passed: STAGE_COUNT, events: 0 };
        if self.progress.is_finished {
            return;
        }
        for (stages_passed, stage) in STAGES.iter().enumerate().filter(|(_, stage)| events < stage.most_events) {
            let for_packets = LEAST_PACKETS / self.measured.max(1) as f64;
            let effort =
                metrics.iter().map(|metric| effort_needed(findings, metric, stage)).fold(for_packets, f64::max);
            if effort > 1.0 {
                self.standing =
                    Standing { stages_passed, events: ((events as f64 * effort) as u64).min(stage.most_events) };
                return;
            }
        }
    }
}

/// How many times the present effort a metric needs to pass a stage. An interval narrows with the square root of it.
fn effort_needed(findings: &Findings, metric: &Metric, stage: &Stage) -> f64 {
    let goal = match metric.unit {
        _ if findings.report.measure(metric).value.is_none() => return 0.0,
        Unit::Fraction => stage.fractions,
        _ if findings.report.is_unstable => return 0.0,
        _ => stage.others,
    };
    // A percentile has no interval of its own.
    let width = relative_width(findings, metric).or_else(|| relative_width(findings, &DELAY)).unwrap_or(0.0);
    width * width / (goal * goal)
}

fn relative_width(findings: &Findings, metric: &Metric) -> Option<f64> {
    let (_, width) = findings.widths.iter().find(|(other, _)| *other == metric)?;
    let least = if metric.unit == Unit::Fraction { LEAST_FRACTION } else { f64::MIN_POSITIVE };
    Some(width / findings.report.measure(metric).value?.max(least))
}
