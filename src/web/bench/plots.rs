//! The two live charts.

use crate::chart::figures::{self, Group, TheoryPoint};
use crate::chart::{Axis, Datum, Figure, Mark, Series};
use crate::experiment::survey::{Curve, Probe, Survey};
use crate::experiment::{METRICS, Metric, Plot, Report};
use crate::scenario::{Model, Scenario, Settings, Unit, parameter};
use crate::web::chart_view::ChartView;
use crate::web::dom::{Node, now};
use crate::web::options::Options;

/// A curve that lasted less than this many seconds was only passed through in a drag, and leaves no ghost.
const GHOST_AFTER: f64 = 0.5;

pub struct Plots {
    pub views: [ChartView; 2],
    choosers: [Node; 2],
    pub chosen: Vec<Plot>,
    offered: Vec<Plot>,
    ghost: Option<Curve>,
    curve_since: f64,
    /// The lines of theory of the curves on show, with the end of each.
    theories: Vec<(Scenario, f64, Vec<TheoryPoint>)>,
}

/// A queue is drawn against λ itself.
fn axis_key(curve: &Curve) -> &'static str {
    if curve.span.key == "load" && curve.base.protocol().model() == Model::Queue { "lambda" } else { curve.span.key }
}

fn x_of(probe: &Probe, key: &str) -> f64 {
    probe.run().settings().complete.number(key).unwrap_or(0.0)
}

fn runs_of(curve: &Curve) -> Vec<(f64, usize, &Report)> {
    curve
        .probes
        .iter()
        .enumerate()
        .filter_map(|(index, probe)| Some((x_of(probe, axis_key(curve)), index, probe.report.as_ref()?)))
        .collect()
}

fn end_of(curve: &Curve) -> f64 {
    curve.probes.last().map_or(1.0, |probe| x_of(probe, axis_key(curve)))
}

impl Plots {
    pub fn new(root: Node) -> Self {
        let views = ["0", "1"].map(|id| ChartView::new(&root, id));
        let choosers = [0, 1].map(|index: usize| {
            let chooser = Node::create("select")
                .attribute("aria-label", ["Left chart", "Right chart"][index])
                .acts("plot", &index.to_string());
            _ = views[index].heading.0.prepend_with_node_1(&chooser.0);
            chooser
        });
        let heading = &views[0].heading;
        heading
            .add_button("Pin", "pin", "")
            .attribute("title", "Keep these curves, to compare them with the next setting");
        heading.add_button("Unpin", "unpin", "").attribute("title", "Remove the pinned curves");
        heading
            .add_button("With bus", "with-bus", "")
            .attribute("title", "Add Ethernet with the same stations and traffic");
        Self {
            views,
            choosers,
            chosen: Vec::new(),
            offered: Vec::new(),
            ghost: None,
            curve_since: 0.0,
            theories: Vec::new(),
        }
    }

    /// `gone` is the curve that has just been replaced, if any.
    pub fn prepare(&mut self, settings: &Settings, options: &Options, gone: Option<Curve>) {
        let model = settings.model();
        if let Some(gone) = gone {
            if now() - std::mem::replace(&mut self.curve_since, now()) > GHOST_AFTER {
                self.ghost = Some(gone);
            }
            self.ghost.take_if(|ghost| ghost.base.protocol().model() != model);
        }
        let whole: &[Plot] = match model {
            Model::Bus => &[Plot::TimeSplit, Plot::DelayDistribution, Plot::Attempts, Plot::Shares],
            Model::Ring => &[Plot::DelayDistribution, Plot::Attempts, Plot::Shares],
            Model::Queue | Model::Fast => &[Plot::DelayDistribution],
        };
        let offered: Vec<Plot> = METRICS
            .iter()
            .filter(|metric| metric.applies(settings))
            .map(Plot::Metric)
            .chain(whole.iter().copied())
            .collect();
        if offered != self.offered {
            let names: Vec<(String, String)> = offered.iter().map(|plot| (plot.key(), plot.label())).collect();
            self.choosers.iter().for_each(|chooser| {
                _ = chooser.options(names.iter().map(|(key, label)| (key.as_str(), label.as_str())))
            });
            self.offered = offered;
        }
        let defaults = [if model == Model::Queue { "utilization" } else { "throughput" }, "delay"]
            .map(|key| Plot::parse(key).ok());
        let count = if options.charts.len() == 1 { 1 } else { 2 };
        let choice = |index: usize| {
            options.charts.get(index).copied().filter(|plot| self.offered.contains(plot)).or(defaults[index])
        };
        self.chosen = (0..count).filter_map(choice).collect();
        self.views[1].show(count == 2);
        self.choosers.iter().zip(&self.chosen).for_each(|(chooser, plot)| _ = chooser.set_value(&plot.key()));
    }

    /// The metrics whose curves are on show.
    pub fn metrics(&self) -> Vec<&'static Metric> {
        self.chosen.iter().filter(|plot| !plot.is_distribution()).flat_map(|plot| plot.metrics()).collect()
    }

    pub fn update(&mut self, survey: &Survey, settings: &Settings) {
        let mut known = std::mem::take(&mut self.theories);
        for curve in &survey.curves {
            let kept = known
                .iter()
                .position(|(base, end, _)| *base == curve.base && *end == end_of(curve))
                .map(|index| known.swap_remove(index));
            let fresh = || {
                (
                    curve.base.clone(),
                    end_of(curve),
                    figures::theory_along(&curve.base, axis_key(curve), (0.0, end_of(curve))),
                )
            };
            self.theories.push(kept.unwrap_or_else(fresh));
        }
        for index in 0..self.chosen.len() {
            if let Some(figure) = self.figure(self.chosen[index], survey, settings) {
                self.views[index].set_figure(Figure { origin: settings.complete.to_string(), ..figure });
            }
        }
    }

    fn figure(&self, plot: Plot, survey: &Survey, settings: &Settings) -> Option<Figure> {
        let own = survey.curves.first()?;
        if plot.is_distribution() {
            let beside = survey
                .beside
                .as_ref()
                .and_then(|probe| Some((survey.curves.get(1)?.name.clone(), probe.report.as_ref()?)));
            let runs = [(
                if beside.is_some() { own.name.clone() } else { "at the present load".into() },
                survey.focus.report.as_ref()?,
            )];
            return Some(figures::of_distributions(plot, &runs.into_iter().chain(beside).collect::<Vec<_>>()));
        }
        let (key, curves) =
            (parameter(axis_key(own))?, if plot == Plot::TimeSplit { &survey.curves[..1] } else { &survey.curves[..] });
        let x = Axis { range: Some((0.0, end_of(own))), ..Axis::new(key.label, key.kind.unit()?) };
        let groups: Vec<Group> = curves
            .iter()
            .zip(&self.theories)
            .map(|(curve, (.., theory))| Group { name: curve.name.clone(), runs: runs_of(curve), theory })
            .collect();
        let mut figure = Figure {
            marker: settings.complete.number(key.key),
            ..figures::along(plot, x, &groups, Mark::Measured, false)
        };
        let Plot::Metric(metric) = plot else { return Some(figure) };
        let datum = |x: f64, report: &Report| {
            Some(Datum::at(x, report.measure(metric).value.filter(|_| !(report.is_unstable && metric.grows))?))
        };
        if let Some(ghost) = self.ghost.as_ref().filter(|ghost| axis_key(ghost) == key.key && survey.curves.len() == 1)
        {
            let data = runs_of(ghost).into_iter().filter_map(|(x, _, report)| datum(x, report)).collect();
            figure.add(Series::new("before", Mark::Ghost, 0, data));
        }
        let present = figure.marker.zip(survey.focus.report.as_ref()).and_then(|(x, report)| datum(x, report));
        figure.add(Series::new("now", Mark::Current, 0, present.into_iter().collect()));
        if metric.unit == Unit::Fraction && metric.key != "loss" && settings.protocol != crate::scenario::Protocol::Base
        {
            figure.y.range = Some((0.0, 1.0));
        }
        Some(figure)
    }
}
