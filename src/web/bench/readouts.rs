//! The scenario's numbers, with their intervals, beside theory or another run.

use crate::experiment::survey::{Probe, Survey};
use crate::experiment::{Doubt, Ending, METRICS, Metric, Note, Report};
use crate::scenario::{Model, Settings, significant};
use crate::web::dom::Node;

pub struct Readouts {
    root: Node,
    /// Each metric's two cells.
    rows: Vec<(&'static Metric, Node, Node)>,
}

fn headline(model: Model) -> &'static [&'static str] {
    match model {
        Model::Queue => {
            &["utilization", "delay", "wait", "in_system", "loss", "observed_in_system", "arrivals_in_system"]
        }
        Model::Bus => &["utilization", "throughput", "delay", "loss", "efficiency"],
        Model::Ring => &["throughput", "delay", "wait", "efficiency"],
        Model::Fast => &["throughput", "delay", "delay_p95", "jitter", "loss"],
    }
}

impl Readouts {
    pub fn new(root: Node) -> Self {
        Self { root, rows: Vec::new() }
    }

    pub fn prepare(&mut self, settings: &Settings, beside: Option<&str>) {
        self.root.all(".beside").iter().for_each(|heading| _ = heading.text(beside.unwrap_or("Theory")));
        let metrics: Vec<&Metric> = METRICS.iter().filter(|metric| metric.applies(settings)).collect();
        let model = settings.model().name();
        if self.rows.iter().map(|row| row.0).eq(metrics.iter().copied())
            && self.root.get("data-model").as_deref() == Some(model)
        {
            return;
        }
        let [first, more] = [".headline tbody", ".more tbody"]
            .map(|selector| self.root.attribute("data-model", model).find(selector).clear());
        let add_row = |metric: &'static Metric| {
            let row = if headline(settings.model()).contains(&metric.key) { &first } else { &more }.add("tr");
            let name = row
                .attribute("title", metric.help)
                .attribute("data-metric", metric.key)
                .add("th")
                .attribute("scope", "row");
            name.text(metric.label).add("p.help").text(metric.help);
            (metric, row.add("td"), row.add("td"))
        };
        self.rows = metrics.into_iter().map(add_row).collect();
    }

    pub fn update(&self, survey: &Survey) {
        self.root.find(".status").text(&status(&survey.focus));
        let Some(report) = &survey.focus.report else { return };
        let beside = survey.beside.as_ref().map(|probe| probe.report.as_ref());
        for (metric, measured, other) in &self.rows {
            let found = report.measure(metric);
            measured.text(&if report.is_unstable && metric.grows {
                "unstable".into()
            } else {
                found.show(metric.unit)
            });
            let value = beside.map_or(found.theory, |other| other.and_then(|other| other.measure(metric).value));
            other.text(&value.map_or("–".into(), |value| metric.unit.show_to(value, 4)));
        }
        let has_beside = beside.is_some() || report.metrics.iter().any(|(_, found)| found.theory.is_some());
        self.root.flag("data-alone", !has_beside);
        let verdict = beside
            .flatten()
            .filter(|_| survey.focus.run().settings().model() == Model::Fast)
            .map(|detailed| verdict(report, detailed, survey));
        let notes = report
            .notes
            .iter()
            .filter(|note| is_worth_showing(note, survey.focus.run().is_finished()))
            .map(Note::sentence);
        self.root.find(".notes").list("li", &verdict.into_iter().chain(notes).collect::<Vec<_>>());
    }
}

/// The status line already says that a run is final, and a run that goes on will soon be long enough.
fn is_worth_showing(note: &Note, is_finished: bool) -> bool {
    match note {
        Note::Ended { ending: Ending::Precise, has_interval: true } | Note::Ended { ending: Ending::Drained, .. } => {
            false
        }
        Note::NoInterval { doubt: Doubt::ShortRun | Doubt::FewEvents, .. } | Note::BarelyLongEnough => is_finished,
        _ => true,
    }
}

fn status(focus: &Probe) -> String {
    let run = focus.run();
    let packets = match run.offered() as f64 {
        count if count >= 1e6 => format!("{} M", significant(count / 1e6, 2)),
        count if count >= 1e4 => format!("{:.0} k", count / 1e3),
        count => count.to_string(),
    };
    match run.calibrating() {
        Some(share) => format!("Calibrating a table for this bus: {:.0}%", 100.0 * share),
        None => format!(
            "{packets} packets, seed {}, {}",
            run.settings().seed,
            if run.is_finished() { "final" } else { "refining…" }
        ),
    }
}

/// The fast model's error and speed-up against the detailed bus.
fn verdict(fast: &Report, detailed: &Report, survey: &Survey) -> String {
    let both = |key: &str| fast.metric(key)?.value.zip(detailed.metric(key)?.value);
    let parts = [
        both("throughput")
            .map(|(fast, detailed)| format!("Against 802.3: throughput {:+.1} points", 100.0 * (fast - detailed))),
        both("delay").map(|(fast, detailed)| format!("delay {:+.1}%", 100.0 * (fast / detailed - 1.0))),
        survey.curves.get(..2).and_then(|curves| {
            Some(format!("{} times as quick along the curve", significant(curves[1].cost()? / curves[0].cost()?, 2)))
        }),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ") + "."
}
