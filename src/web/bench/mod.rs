//! The workbench: one scenario, with its controls, stage, read-outs and curves.

mod comparisons;
mod controls;
mod plots;
mod readouts;

use super::dom::{Node, now};
use super::options::Options;
use super::stage::Stage;
use crate::draw::Look;
use crate::experiment::survey::{Depth, Span, Survey};
use crate::experiment::{Report, Run};
use crate::scenario::{Error, Model, Scenario, Settings, Value, known_parameter, rounded, text};
use comparisons::Comparisons;
use controls::Controls;
use plots::Plots;
use readouts::Readouts;
use std::cell::RefCell;
use std::rc::Rc;

/// Real seconds between showings of new results.
const RESULTS_INTERVAL: f64 = 0.1;
const LOAD_KEYS: [&str; 2] = ["lambda", "load"];

/// What each tab opens on: settings under which something happens soon.
pub fn preset(model: Model) -> Scenario {
    let text = match model {
        Model::Queue => "model=queue lambda=0.9 mu=1",
        Model::Bus => "model=bus load=0.7 stations=8 capacity=8",
        Model::Ring => "model=ring load=0.4 stations=16 size=125 propagation=200us",
        Model::Fast => "model=fast load=1",
    };
    Scenario::parse(text).unwrap_or_default()
}

/// What the host may read at any moment.
pub struct Published {
    scenario: Scenario,
    settings: Settings,
    report: Option<Report>,
}

impl Published {
    pub fn scenario_text(&self) -> String {
        text::join(&self.scenario.pairs(), "&")
    }

    pub fn report(&self) -> Report {
        self.report.clone().unwrap_or_else(|| Run::new(self.settings.clone()).report())
    }
}

pub struct Bench {
    pub published: Rc<RefCell<Published>>,
    root: Node,
    /// Always valid, and seeded.
    pub scenario: Scenario,
    pub settings: Settings,
    span: Span,
    pub survey: Survey,
    pub stage: Stage,
    pub plots: Plots,
    controls: Controls,
    readouts: Readouts,
    comparisons: Comparisons,
    options: Options,
    load_before_silence: f64,
    has_news: bool,
    results_due: f64,
    turn: u32,
}

impl Bench {
    pub fn new(root: Node, scenario: Scenario, settings: Settings) -> Self {
        let published = Published { scenario: scenario.clone(), settings: settings.clone(), report: None };
        let mut bench = Self {
            published: Rc::new(RefCell::new(published)),
            span: Span::of(&settings),
            survey: Survey::new(&settings),
            stage: Stage::new(root.find(".stage"), &settings),
            plots: Plots::new(root.find(".charts")),
            controls: Controls::new(root.find(".controls")),
            readouts: Readouts::new(root.find(".readouts")),
            comparisons: Comparisons::default(),
            load_before_silence: 0.5,
            has_news: true,
            results_due: 0.0,
            turn: 0,
            root,
            scenario,
            settings,
            options: Options::default(),
        };
        bench.stage.restart(&bench.settings, true);
        bench.refresh();
        bench
    }

    pub fn set_options(&mut self, options: &Options) {
        if *options != self.options {
            self.options = options.clone();
            self.refresh_curves();
            self.controls.show(&self.scenario, &self.settings, self.span, &self.options);
        }
    }

    /// On an error nothing changes, and the last good run goes on.
    pub fn apply(&mut self, scenario: Scenario) -> Result<(), Error> {
        let scenario = scenario.seeded()?;
        let settings = scenario.resolve()?;
        let is_same_but_load = scenario.clone().without(&LOAD_KEYS) == self.scenario.clone().without(&LOAD_KEYS);
        if settings.model() != self.settings.model() {
            self.comparisons = Comparisons::default();
        }
        // The slider's range holds still while it is dragged.
        if !is_same_but_load || self.span.x_of(&settings) > self.span.most {
            self.span = Span::of(&settings);
        }
        if is_same_but_load {
            self.stage.change_load(&settings)
        } else {
            self.stage.restart(&settings, true)
        }
        self.published.replace(Published { scenario: scenario.clone(), settings: settings.clone(), report: None });
        (self.scenario, self.settings) = (scenario, settings);
        self.refresh();
        Ok(())
    }

    fn refresh(&mut self) {
        let beside = comparisons::beside(&self.scenario, &self.settings);
        self.readouts.prepare(&self.settings, beside.as_ref().map(|(name, _)| *name));
        self.survey.set_focus(&self.settings, beside.and_then(|(_, scenario)| scenario.resolve().ok()));
        self.controls.show(&self.scenario, &self.settings, self.span, &self.options);
        self.refresh_curves();
    }

    fn refresh_curves(&mut self) {
        let wanted = if self.options.shows("charts") {
            self.comparisons.curves(&self.scenario, &self.settings)
        } else {
            Vec::new()
        };
        let gone = self.survey.set_curves(wanted, self.span);
        self.plots.prepare(&self.settings, &self.options, gone);
        self.survey.set_metrics(self.plots.metrics());
        self.root.find("[data-action=unpin]").show(self.comparisons.has_pins());
        self.root
            .find("[data-action=with-bus]")
            .pressed(self.comparisons.with_bus)
            .show(self.settings.model() == Model::Ring);
        (self.has_news, self.results_due) = (true, 0.0);
    }

    /// A control has been given this text; none restores its default. A fault is shown at the control.
    pub fn edit(&mut self, key: &str, text: &str) {
        let Ok(parameter) = known_parameter(key) else { return };
        // Places set by hand belong to one number of stations.
        let scenario = self.scenario.clone().without(if key == "stations" { &["positions"] } else { &[] });
        let edited = match text.trim() {
            "" => Ok(scenario.without(&[key]).without(parameter.twins)),
            text => {
                parameter.parse(text).map(|value| scenario.changed(&Scenario::default().with(parameter.key, value)))
            }
        };
        if let Err(error) = edited.and_then(|scenario| self.apply(scenario)) {
            self.controls.show_error(key, &error);
        }
    }

    /// A field has been given this text.
    pub fn type_into(&mut self, key: &str, text: &str) {
        let Ok(parameter) = known_parameter(key) else { return };
        self.edit(key, &parameter.kind.typed_over(self.settings.complete.get(key), text));
    }

    pub fn slide(&mut self, key: &str, position: &str) {
        let (key, text) = controls::slid_to(key, position, &self.settings);
        self.edit(key, &text);
    }

    pub fn restart(&mut self) {
        self.stage.restart(&self.settings, false);
    }

    pub fn toggle_traffic(&mut self) {
        let load = if self.settings.load > 0.0 { 0.0 } else { self.load_before_silence };
        self.load_before_silence = self.settings.load.max(load);
        self.edit("load", &load.to_string());
    }

    /// Puts the selected station at a share of the cable.
    pub fn move_station(&mut self, share: impl FnOnce(f64) -> f64) {
        let mut shares = self.settings.bus.placement.shares(self.settings.stations, self.settings.seed);
        shares[self.stage.selected] = share(shares[self.stage.selected]).clamp(0.0, 1.0);
        let shares = shares.into_iter().map(|share| rounded(libm::round(share * 1e4) / 1e4, 5)).collect();
        // On a model with no cable this is refused, and nothing moves.
        _ = self.apply(self.scenario.clone().with("positions", Value::Shares(shares)));
    }

    pub fn pin(&mut self) {
        self.comparisons.pin(&self.scenario);
        self.refresh_curves();
    }

    pub fn unpin(&mut self) {
        self.comparisons.unpin();
        self.refresh_curves();
    }

    pub fn toggle_bus(&mut self) {
        self.comparisons.with_bus ^= true;
        self.refresh_curves();
    }

    /// Moves to the point of a curve that was clicked.
    pub fn go_to_point(&mut self, chart: usize, event: &web_sys::MouseEvent) {
        let point = self.plots.views.get(chart).and_then(|view| view.source_at(event));
        if let Some(x) = point.and_then(|point| Some(self.survey.curves.first()?.probes.get(point)?.x)) {
            self.edit(self.span.key, &x.to_string());
        }
    }

    pub fn report(&self) -> Report {
        self.published.borrow().report()
    }

    pub fn measure(&mut self) {
        self.stage.measure();
        self.plots.views.iter_mut().for_each(|view| view.measure());
    }

    pub fn has_work(&self, depth: Depth) -> bool {
        !self.survey.has_reached(depth) || (depth == Depth::Full && self.stage.has_work())
    }

    pub fn work(&mut self, depth: Depth) {
        // The stage's own statistics are a side show, and get a small share.
        self.turn = self.turn.wrapping_add(1);
        if self.stage.has_work() && (self.turn.is_multiple_of(32) || self.survey.has_reached(depth)) {
            return self.stage.work();
        }
        let reported = self.survey.focus.reports;
        self.has_news |= self.survey.work(depth, &now);
        if self.survey.focus.reports != reported {
            self.published.borrow_mut().report = self.survey.focus.report.clone();
        }
    }

    /// Has the next drawing show the latest results.
    pub fn show_results_now(&mut self) {
        self.results_due = 0.0;
    }

    /// Returns whether another frame is wanted.
    pub fn draw(&mut self, elapsed: f64, look: Look) -> bool {
        // Until a new curve is whole, every frame shows what there is.
        if self.has_news && (now() >= self.results_due || !self.has_work(Depth::Full)) {
            self.results_due = if self.survey.stage() == 0 { 0.0 } else { now() + RESULTS_INTERVAL };
            self.has_news = false;
            self.readouts.update(&self.survey);
            self.plots.update(&self.survey, &self.settings);
            self.root
                .attribute("data-precision", ["none", "rough", "fair", "good", "fine", "final"][self.survey.stage()]);
            self.stage.invalidate();
        }
        self.plots.views.iter_mut().for_each(|view| view.draw(look));
        let detailed = self.survey.beside.as_ref().and_then(|probe| probe.report.as_ref());
        self.stage.draw(elapsed, look, detailed.filter(|_| self.settings.model() == Model::Fast)) || self.has_news
    }
}
