//! The workbench's panels.

mod controls;
mod plots;
mod readouts;

use super::dom::{Node, now};
use super::stage::StageView;
use crate::app::bench::Bench;
use crate::draw::Look;
use crate::experiment::survey::Depth;
use crate::scenario::Error;
use controls::ControlsView;
use plots::PlotsView;
use readouts::ReadoutsView;

/// Real seconds between showings of new results.
const RESULTS_INTERVAL: f64 = 0.1;

pub struct BenchView {
    root: Node,
    pub stage: StageView,
    pub plots: PlotsView,
    controls: ControlsView,
    readouts: ReadoutsView,
    revision: Option<u64>,
    results_due: f64,
}

impl BenchView {
    pub fn new(root: Node) -> Self {
        Self {
            stage: StageView::new(root.find(".stage")),
            plots: PlotsView::new(root.find(".charts")),
            controls: ControlsView::new(root.clone()),
            readouts: ReadoutsView::new(root.find(".readouts")),
            revision: None,
            results_due: 0.0,
            root,
        }
    }

    /// Returns a fault that no field can show.
    pub fn show<'a>(&mut self, bench: &'a Bench) -> Option<&'a Error> {
        if self.revision.replace(bench.revision) != Some(bench.revision) {
            self.controls.show(bench);
            self.readouts.prepare(bench);
            self.plots.prepare(bench);
            self.show_results_now();
        }
        self.stage.show(bench);
        let (parameter, error) = bench.fault.as_ref()?;
        (!self.controls.show_error(parameter, error)).then_some(error)
    }

    pub fn measure(&mut self) {
        self.stage.measure();
        for chart in &mut self.plots.charts {
            chart.measure();
        }
    }

    /// Has the next drawing show the latest results.
    pub fn show_results_now(&mut self) {
        self.results_due = 0.0;
    }

    /// Returns whether another frame is wanted.
    pub fn draw(&mut self, bench: &mut Bench, elapsed: f64, look: Look) -> bool {
        if bench.survey.has_news && (now() >= self.results_due || !bench.has_work(Depth::Full)) {
            let stage = bench.survey.stage();
            // Until a new curve is whole, every frame shows what there is.
            self.results_due = if stage == 0 { 0.0 } else { now() + RESULTS_INTERVAL };
            bench.survey.has_news = false;
            bench.stage.is_stale = true;
            self.readouts.update(bench);
            for (chart, figure) in self.plots.charts.iter_mut().zip(bench.figures()) {
                if let Some(figure) = figure {
                    chart.set_figure(figure);
                }
            }
            self.root.attribute("data-precision", ["none", "rough", "fair", "good", "fine", "final"][stage]);
        }
        for chart in &mut self.plots.charts {
            chart.draw(look);
        }
        self.stage.draw(bench, elapsed, look) || bench.survey.has_news
    }
}
