//! One sweep of a lab: its settings, charts and table.

use super::form::Form;
use crate::chart::figures;
use crate::draw::Look;
use crate::experiment::Study;
use crate::lab::{Part, Published};
use crate::scenario::Scenario;
use crate::web::chart_view::ChartView;
use crate::web::dom::{Node, now};

/// Real seconds between showings of new points.
const INTERVAL: f64 = 0.25;

pub struct PartView {
    root: Node,
    index: usize,
    pub study: Study,
    pub form: Form,
    pub charts: Vec<ChartView>,
    published: Vec<Published>,
    /// How many points are on show.
    shown: Option<usize>,
    due: f64,
}

impl PartView {
    pub fn new(parent: &Node, index: usize, part: &Part, study: Study, is_form_open: bool) -> Self {
        let root = parent.add("div.part");
        root.add("h3").text(&part.title);
        let form = Form::new(&root, index, is_form_open);
        root.add("div.part-charts");
        root.add("div.part-table")
            .attribute("tabindex", "0")
            .attribute("role", "group")
            .attribute("aria-label", &format!("Results: {}", part.title))
            .add("table");
        root.add("ul.notes");
        let mut view =
            Self { root, index, study, form, charts: Vec::new(), published: Vec::new(), shown: None, due: 0.0 };
        view.prepare(part);
        view
    }

    pub fn replace(&mut self, study: Study, part: &Part) {
        self.study = study;
        self.prepare(part);
    }

    fn prepare(&mut self, part: &Part) {
        self.form.show(&self.study.sweep);
        let parent = self.root.find(".part-charts").clear();
        let chart = |(nth, plot): (usize, &crate::experiment::Plot)| {
            let view = ChartView::new(&parent, &format!("{}:{nth}", self.index));
            _ = view.heading.0.prepend_with_node_1(&Node::create("h4").text(&plot.label()).0);
            view
        };
        self.charts = self.study.sweep.plots().iter().enumerate().map(chart).collect();
        (self.published, self.shown, self.due) = (part.published.clone(), None, 0.0);
    }

    pub fn scenario_at(&self, point: usize) -> Scenario {
        self.study.sweep.scenario_at(&self.study.sweep.indices(point))
    }

    pub fn draw(&mut self, look: Look, is_busy: bool) {
        let count = self.study.points().len();
        if self.shown != Some(count) && (!is_busy || now() >= self.due) {
            if self.shown.replace(count).is_none() {
                self.charts.iter_mut().for_each(ChartView::measure);
            }
            self.due = now() + INTERVAL;
            self.charts
                .iter_mut()
                .zip(figures::of_study(&self.study, &self.published))
                .for_each(|(chart, figure)| chart.set_figure(figure));
            self.fill_table();
        }
        self.charts.iter_mut().for_each(|chart| chart.draw(look));
    }

    fn fill_table(&self) {
        let (table, sheet) = (self.root.find(".part-table table"), self.study.sheet());
        let rows = table.sheet(&sheet);
        self.root.find(".notes").list("li", &self.study.notes());
        if self.study.points().is_empty() {
            return;
        }
        table.find("thead tr").add("th").attribute("scope", "col").text("Animation");
        for (point, (row, cells)) in rows.iter().zip(&sheet.rows).enumerate() {
            let place = cells[..self.study.sweep.axes.len()].join(", ");
            row.add("td")
                .add_button("Watch", "watch", &format!("{}:{point}", self.index))
                .attribute("aria-label", &format!("Watch {place}"));
        }
    }
}
