//! One sweep of a lab: its settings, charts and table.

use super::form::Form;
use crate::app::labs::Part;
use crate::chart::figures;
use crate::draw::Look;
use crate::experiment::{Plot, Study};
use crate::lab::Published;
use crate::web::chart_view::ChartView;
use crate::web::dom::{Node, now};

/// Real seconds between showings of new points.
const INTERVAL: f64 = 0.25;

pub struct PartView {
    root: Node,
    index: usize,
    pub form: Form,
    pub charts: Vec<ChartView>,
    revision: Option<u64>,
    /// How many points are on show.
    shown: Option<usize>,
    due: f64,
}

impl PartView {
    pub fn new(parent: &Node, index: usize, title: &str, is_form_open: bool) -> Self {
        let root = parent.add("div.part");
        root.add("h3").text(title);
        let form = Form::new(&root, index, is_form_open);
        root.add("div.part-charts");
        root.add("div.part-table")
            .attribute("tabindex", "0")
            .attribute("role", "group")
            .attribute("aria-label", &format!("Results: {title}"))
            .add("table");
        root.add("ul.notes");
        Self { root, index, form, charts: Vec::new(), revision: None, shown: None, due: 0.0 }
    }

    pub fn show(&mut self, part: &Part) {
        if self.revision.replace(part.revision) != Some(part.revision) {
            self.prepare(&part.study);
        }
        self.form.show_fault(part.fault.as_ref());
    }

    fn prepare(&mut self, study: &Study) {
        self.form.show(&study.sweep);
        let parent = self.root.find(".part-charts").clear();
        let chart = |(nth, plot): (usize, &Plot)| {
            let view = ChartView::new(&parent, &format!("{}:{nth}", self.index));
            _ = view.heading.0.prepend_with_node_1(&Node::create("h4").text(&plot.label()).0);
            view
        };
        self.charts = study.sweep.plots().iter().enumerate().map(chart).collect();
        (self.shown, self.due) = (None, 0.0);
    }

    pub fn draw(&mut self, study: &Study, published: &[Published], look: Look, is_busy: bool) {
        let count = study.points().len();
        if self.shown != Some(count) && (!is_busy || now() >= self.due) {
            if self.shown.replace(count).is_none() {
                self.charts.iter_mut().for_each(ChartView::measure);
            }
            self.due = now() + INTERVAL;
            for (chart, figure) in self.charts.iter_mut().zip(figures::of_study(study, published)) {
                chart.set_figure(figure);
            }
            self.fill_table(study);
        }
        for chart in &mut self.charts {
            chart.draw(look);
        }
    }

    fn fill_table(&self, study: &Study) {
        let (table, sheet) = (self.root.find(".part-table table"), study.sheet());
        let rows = table.sheet(&sheet);
        self.root.find(".notes").list("li", &study.notes());
        if study.points().is_empty() {
            return;
        }
        table.find("thead tr").add("th").attribute("scope", "col").text("Animation");
        for (point, (row, cells)) in rows.iter().zip(&sheet.rows).enumerate() {
            let place =
                cells[..study.sweep.axes.len()].iter().map(|cell| cell.text.as_str()).collect::<Vec<_>>().join(", ");
            row.add("td")
                .add_button("Watch", "watch", &format!("{}:{point}", self.index))
                .attribute("aria-label", &format!("Watch {place}"));
        }
    }
}
