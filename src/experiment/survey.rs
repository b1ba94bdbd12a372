//! The full-speed runs behind the page: the scenario itself, and curves that are rough at once and then tighten.

use super::{Metric, Report, Run, Stopwatch};
use crate::scenario::{Model, Scenario, Settings, Unit, rounded};

/// Events in a slice: well under a millisecond for most models.
const SLICE: u64 = 8192;

/// All points pass a stage before any goes on to the next, the cheapest first. A point passes when its relative
/// intervals are this narrow (for fractions; for delays and lengths), or when it has had this many events.
const STAGES: [(f64, f64, u64); 5] = [
    (0.0, 0.0, SLICE),
    (0.05, 0.2, 100_000),
    (0.009, 0.2, 1_000_000),
    (0.009, 0.018, 14_000_000),
    (0.005, 0.01, 30_000_000),
];
/// An interval from fewer packets is not trusted to end a stage.
const LEAST_PACKETS: u64 = 4000;
/// Once the scenario's own run is rough, it has one slice in this many. Its slices are the longest.
const FOCUS_TURN: u64 = 10;

/// How far the curves are refined. The scenario's own run always goes to its end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Depth {
    /// Enough for a page that is out of sight, but may be printed.
    Rough,
    Full,
}

impl Depth {
    fn stages(self) -> usize {
        if self == Self::Rough { 2 } else { STAGES.len() }
    }
}

/// One run, and its latest report.
pub struct Probe {
    pub x: f64,
    pub report: Option<Report>,
    /// How many reports it has made.
    pub reports: u32,
    run: Run,
    /// The report is renewed at this many events, a little further apart each time.
    next_look: u64,
    packets_reported: u64,
    /// Its stage, and the events that it will have had by the end of that.
    standing: (usize, u64),
    /// The host's seconds spent on it.
    seconds: f64,
}

impl Probe {
    fn new(x: f64, run: Run) -> Self {
        Self { x, report: None, reports: 0, run, next_look: 0, packets_reported: 0, standing: (0, 0), seconds: 0.0 }
    }

    pub fn run(&self) -> &Run {
        &self.run
    }

    /// Returns whether there is a new report.
    fn work(&mut self, metrics: &[&Metric], stopwatch: Stopwatch) -> bool {
        let (is_calibrating, before) = (self.run.calibrating().is_some(), stopwatch());
        self.run.advance_briefly(SLICE.max(self.run.events() / 64).min(4 * SLICE), stopwatch);
        if is_calibrating {
            return false;
        }
        self.seconds += stopwatch() - before;
        let is_due = self.run.events() >= self.next_look || self.run.is_finished();
        // Just after the warm-up there is less to go on than there was during it.
        let is_better = self.run.measured() >= self.packets_reported || self.run.is_finished();
        if is_due && is_better {
            self.next_look = self.run.events() + self.run.events() / 8;
            self.packets_reported = self.run.measured();
            self.report = Some(self.run.report());
            self.reports += 1;
        }
        if is_due {
            self.rate(metrics);
        }
        is_due && is_better
    }

    fn rate(&mut self, metrics: &[&Metric]) {
        let Some(report) = &self.report else { return };
        let events = self.run.events();
        // How many times the present effort a stage needs, since an interval narrows with the square root of it.
        let need = |&(fractions, others, _): &(f64, f64, u64)| {
            let need_of = |metric: &&Metric| {
                let found = metric.estimate(&self.run);
                let (goal, scale) = match (metric.unit, found.map(|found| found.value)) {
                    (Unit::Fraction, Some(value)) => (fractions, value.max(0.05)),
                    (_, Some(value)) if !report.is_unstable => (others, value.max(f64::MIN_POSITIVE)),
                    _ => return 0.0,
                };
                // The run's own widths, since those that a report withholds still say how far it has come.
                let own = found.and_then(|found| found.ci95).map(|width| width / scale);
                let width = own.or_else(|| self.run.relative_width_of("delay")).unwrap_or(0.0);
                width * width / (goal * goal)
            };
            metrics.iter().map(need_of).fold(LEAST_PACKETS as f64 / self.packets_reported.max(1) as f64, f64::max)
        };
        let unmet = STAGES
            .iter()
            .enumerate()
            .find(|(_, stage)| events < stage.2 && need(stage) > 1.0 && !self.run.is_finished());
        self.standing = unmet
            .map_or((STAGES.len(), 0), |(index, stage)| (index, ((events as f64 * need(stage)) as u64).min(stage.2)));
    }
}

/// What a curve runs along.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    pub key: &'static str,
    pub most: f64,
}

impl Span {
    /// Load, over the range in which this scenario is interesting; or the number of senders, if they are saturated.
    pub fn of(settings: &Settings) -> Self {
        let (key, mut most, at) = match settings.model() {
            Model::Queue if settings.is_saturated() => ("servers", 10.0, settings.servers as f64),
            _ if settings.is_saturated() => ("stations", 40.0, settings.stations as f64),
            _ if settings.workload.closed => ("load", 3.0, settings.load),
            Model::Queue if settings.can_grow() => ("load", 1.2, settings.load),
            Model::Queue => ("load", 2.0, settings.load),
            Model::Bus => ("load", 2.0, settings.load),
            Model::Ring => ("load", 1.0, settings.load),
            Model::Fast => ("load", 3.0, settings.load),
        };
        while most < at {
            most *= 2.0;
        }
        Self { key, most }
    }

    /// In `steps` equal steps up to the end.
    pub fn values(self, steps: usize) -> Vec<f64> {
        let value = |step: usize| self.most * step as f64 / steps as f64;
        let mut values: Vec<f64> = (1..=steps)
            .map(|step| if self.key == "load" { rounded(value(step), 10) } else { value(step).ceil() })
            .collect();
        values.dedup();
        values
    }

    pub fn x_of(self, settings: &Settings) -> f64 {
        settings.complete.number(self.key).unwrap_or(0.0)
    }

    /// What all points of a curve through this scenario share.
    pub fn base_of(self, scenario: &Scenario) -> Scenario {
        let varied: &[&str] = if self.key == "load" { &["load", "lambda"] } else { &[self.key, "positions"] };
        scenario.clone().without(varied).without(&["duration", "packets", "events", "warmup"])
    }
}

pub struct Curve {
    pub name: String,
    pub base: Scenario,
    pub span: Span,
    pub probes: Vec<Probe>,
}

impl Curve {
    fn new(name: String, base: Scenario, span: Span) -> Self {
        let probe = |x: f64| {
            let point = base.clone().changed(&Scenario::default().with_number(span.key, x));
            let run = Run::new(point.resolve().ok()?);
            // A trace has an end of its own.
            Some(Probe::new(x, if base.trace_name().is_some() { run } else { run.endless() }))
        };
        let probes = span.values(if span.most == 1.2 { 24 } else { 20 }).into_iter().filter_map(probe).collect();
        Self { name, base, span, probes }
    }

    /// The host's seconds for each packet, averaged over the points.
    pub fn cost(&self) -> Option<f64> {
        let costs = self
            .probes
            .iter()
            .map(|probe| (probe.run.offered() > 0).then(|| probe.seconds / probe.run.offered() as f64));
        Some(costs.sum::<Option<f64>>()? / self.probes.len() as f64).filter(|&cost| cost > 0.0)
    }
}

pub struct Survey {
    /// The scenario as given, run to its own end, so that its final numbers are those of `lanlab run`.
    pub focus: Probe,
    /// What it is compared with: the detailed bus for the fast model, Poisson arrivals for a trace.
    pub beside: Option<Probe>,
    /// The scenario's own curve comes first.
    pub curves: Vec<Curve>,
    metrics: Vec<&'static Metric>,
    turn: u64,
}

impl Survey {
    pub fn new(settings: &Settings) -> Self {
        Self {
            focus: Probe::new(0.0, Run::new(settings.clone())),
            beside: None,
            curves: Vec::new(),
            metrics: Vec::new(),
            turn: 0,
        }
    }

    pub fn set_focus(&mut self, settings: &Settings, beside: Option<Settings>) {
        let probe = |settings: Settings| Probe::new(0.0, Run::new(settings));
        (self.focus, self.beside) = (probe(settings.clone()), beside.map(probe));
    }

    /// Curves that are already there keep their progress. Returns the first curve of before, if it has gone.
    pub fn set_curves(&mut self, wanted: Vec<(String, Scenario)>, span: Span) -> Option<Curve> {
        let mut old: Vec<Option<Curve>> = std::mem::take(&mut self.curves).into_iter().map(Some).collect();
        for (name, scenario) in wanted {
            let base = span.base_of(&scenario);
            if self.curves.iter().all(|curve| curve.base != base) {
                let kept =
                    old.iter_mut().find_map(|curve| curve.take_if(|curve| curve.base == base && curve.span == span));
                self.curves.push(Curve { name: name.clone(), ..kept.unwrap_or_else(|| Curve::new(name, base, span)) });
            }
        }
        old.into_iter().next().flatten()
    }

    /// Which metrics are on show, and so worth refining.
    pub fn set_metrics(&mut self, metrics: Vec<&'static Metric>) {
        self.metrics = metrics;
        self.curves.iter_mut().flat_map(|curve| &mut curve.probes).for_each(|probe| probe.rate(&self.metrics));
    }

    /// How many stages every point has passed: from 0, while some have no value yet, to 5.
    pub fn stage(&self) -> usize {
        let least = self.curves.iter().flat_map(|curve| &curve.probes).map(|probe| probe.standing.0).min();
        if self.has_reached(Depth::Full) { STAGES.len() } else { least.unwrap_or(1).min(STAGES.len() - 1) }
    }

    pub fn has_reached(&self, depth: Depth) -> bool {
        let mut probes = self.curves.iter().flat_map(|curve| &curve.probes);
        self.beside.iter().chain([&self.focus]).all(|probe| probe.run.is_finished())
            && probes.all(|probe| probe.standing.0 >= depth.stages())
    }

    /// Runs one slice where it is most needed, and returns whether there is anything new to show.
    pub fn work(&mut self, depth: Depth, stopwatch: Stopwatch) -> bool {
        self.turn += 1;
        let own = [&mut self.focus].into_iter().chain(&mut self.beside).filter(|probe| !probe.run.is_finished());
        let own = own.min_by_key(|probe| probe.run.events());
        let points = self
            .curves
            .iter_mut()
            .flat_map(|curve| &mut curve.probes)
            .filter(|probe| probe.standing.0 < depth.stages());
        let next = match (own, points.min_by_key(|probe| probe.standing)) {
            (Some(own), Some(point))
                if own.standing.0 > point.standing.0.min(1) && !self.turn.is_multiple_of(FOCUS_TURN) =>
            {
                Some(point)
            }
            (own, point) => own.or(point),
        };
        next.is_some_and(|probe| probe.work(&self.metrics, stopwatch))
    }
}
