//! A chart on the page, and the table that says the same.

use super::dom::Node;
use super::sharp_canvas;
use crate::chart::Figure;
use crate::draw::{Look, Point};
use crate::web::surface::Surface;

/// How near to a point a click must be, in CSS pixels.
const REACH: f64 = 14.0;

pub struct ChartView {
    root: Node,
    /// Holds the title or the choice of plot, and takes more buttons.
    pub heading: Node,
    surface: Surface,
    pub figure: Option<Figure>,
    shows_table: bool,
    is_stale: bool,
    points: Vec<(Point, usize)>,
}

impl ChartView {
    /// `id` comes back as the argument of the actions `table` and `chart-point`.
    pub fn new(parent: &Node, id: &str) -> Self {
        let root = parent.add("div.chart");
        let heading = root.add("div.chart-heading");
        heading
            .add_button("Table", "table", id)
            .attribute("title", "Show the numbers behind this chart")
            .pressed(false);
        let body = root.add("div.canvas-box");
        let canvas =
            body.add("canvas").attribute("role", "img").attribute("aria-label", "Chart").acts("chart-point", id);
        body.add("div.chart-table").attribute("tabindex", "0").attribute("role", "group").show(false).add("table");
        Self {
            surface: Surface::new(&canvas),
            root,
            heading,
            figure: None,
            shows_table: false,
            is_stale: false,
            points: Vec::new(),
        }
    }

    pub fn show(&self, is_shown: bool) {
        self.root.show(is_shown);
    }

    pub fn set_figure(&mut self, figure: Figure) {
        if self.figure.as_ref() != Some(&figure) {
            let label =
                format!("Chart: {} against {}. The Table button lists its numbers.", figure.title, figure.x.label);
            self.root.find("canvas").attribute("aria-label", &label);
            self.root.find(".chart-table").attribute("aria-label", &figure.title);
            (self.figure, self.is_stale) = (Some(figure), true);
        }
    }

    pub fn toggle_table(&mut self) {
        (self.shows_table, self.is_stale) = (!self.shows_table, true);
        self.heading.find("[data-action=table]").pressed(self.shows_table);
        self.root.find(".chart-table").show(self.shows_table);
    }

    pub fn measure(&mut self) {
        self.surface.measure();
        self.is_stale = true;
    }

    /// Draws only if something has changed.
    pub fn draw(&mut self, look: Look) {
        let Some(figure) = self.figure.as_ref().filter(|_| self.is_stale && self.surface.size.0 > 0.0) else { return };
        if self.shows_table {
            self.root.find("table").sheet(&figure.sheet());
        } else {
            self.points = sharp_canvas::draw(&self.surface, figure, look, false);
        }
        self.is_stale = false;
    }

    /// The source of the datum nearest to a click.
    pub fn source_at(&self, event: &web_sys::MouseEvent) -> Option<usize> {
        let (x, y) = self.surface.locate(event);
        let distances = self.points.iter().map(|&(at, source)| ((at.0 - x).hypot(at.1 - y), source));
        distances
            .filter(|&(distance, _)| distance <= REACH)
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, source)| source)
    }
}
