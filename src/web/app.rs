//! One `<lan-lab>` element: what it shows, how it looks, and its link.

use super::bench::{self, Bench};
use super::dom::{Node, media_query, now, window};
use super::files::Files;
use super::labs::Labs;
use super::options::{Options, PANELS};
use crate::draw::Look;
use crate::draw::Palette;
use crate::experiment::json::Json;
use crate::experiment::survey::Depth;
use crate::lab::Lab;
use crate::scenario::{Error, Model, Scenario, known_parameter, text};
use std::cell::RefCell;
use std::rc::Rc;
use wasm_bindgen::JsValue;

/// Browsers refuse more than a few changes of URL a second.
const LINK_INTERVAL: f64 = 0.3;
/// Seconds for which printing may wait for results.
const PRINT_WORK: f64 = 0.3;
const PROJECTOR_ZOOM: f64 = 1.35;

pub type Pairs = Vec<(String, String)>;

pub struct App {
    pub host: Node,
    pub root: Node,
    /// Whether it is the whole page, and so owns the URL.
    pub owns_page: bool,
    /// Where lanlab.js came from.
    pub script_url: String,
    pub options: Options,
    pub look: Look,
    pub bench: Bench,
    pub labs: Labs,
    pub files: Files,
    pub shows_labs: bool,
    /// The scenario that each tab was left on.
    left_on: [Option<Scenario>; 4],
    /// While a station is pressed, where the pointer went down and whether it has since dragged the station.
    pub press: Option<(i32, bool)>,
    pub is_intersecting: bool,
    /// Whether anything has changed since it was last drawn out of sight.
    pub is_stale: bool,
    needs_measuring: bool,
    /// What the URL and the host's listeners were last told.
    announced: Pairs,
    link_due: f64,
    has_announced_report: bool,
    /// Events for the host. They go out once the app is no longer borrowed, as a listener may call back in.
    outbox: Vec<(&'static str, String)>,
}

impl App {
    pub fn new(
        host: Node,
        root: Node,
        owns_page: bool,
        script_url: String,
        pairs: Result<Pairs, Error>,
        files: Files,
    ) -> Result<Self, Error> {
        let given = pairs.as_ref().ok().filter(|pairs| pairs.iter().any(|(key, _)| !text::is_view_key(key)));
        let valid = given
            .and_then(|pairs| Scenario::from_pairs(pairs).and_then(Scenario::seeded).ok())
            .map(|scenario| files.attach_trace(scenario))
            .filter(|scenario| scenario.resolve().is_ok());
        // With a fault in the rest, at least the model asked for is shown.
        let model = given
            .and_then(|pairs| Model::named(&pairs.iter().find(|(key, _)| key == "model")?.1))
            .unwrap_or(Model::Queue);
        let scenario = valid.clone().map_or_else(|| bench::preset(model).seeded(), Ok)?;
        let settings = scenario.resolve()?;
        let mut app = Self {
            bench: Bench::new(root.find(".bench"), scenario, settings),
            labs: Labs::new(root.find(".labs")),
            look: Look { palette: &Palette::LIGHT, zoom: 1.0, reduced_motion: false },
            options: Options::default(),
            files,
            is_stale: true,
            shows_labs: false,
            left_on: Default::default(),
            press: None,
            is_intersecting: true,
            needs_measuring: true,
            announced: Vec::new(),
            link_due: 0.0,
            has_announced_report: false,
            outbox: Vec::new(),
            host,
            root,
            owns_page,
            script_url,
        };
        app.show_tab(false);
        app.set_options(Options::default());
        let opened = pairs.and_then(|pairs| if valid.is_some() { app.take_options(&pairs) } else { app.open(&pairs) });
        app.bench.stage.set_playing(app.options.autoplay.unwrap_or(!app.look.reduced_motion));
        if let Err(error) = opened {
            app.refuse(&error);
        }
        Ok(app)
    }

    fn take_options(&mut self, pairs: &Pairs) -> Result<(), Error> {
        self.set_options(self.options.clone().with(pairs)?);
        Ok(())
    }

    /// Opens a link's or a file's pairs in place of what is there.
    pub fn open(&mut self, pairs: &Pairs) -> Result<(), Error> {
        self.take_options(pairs)?;
        let scenario_pairs: Pairs = pairs.iter().filter(|(key, _)| !text::is_view_key(key)).cloned().collect();
        let (of_lab, others): (Pairs, Pairs) =
            scenario_pairs.iter().cloned().partition(|(key, _)| Lab::is_own_key(key));
        match Lab::from_link(&scenario_pairs) {
            _ if scenario_pairs.is_empty() => Ok(()),
            Some(_) if of_lab == [("lab".into(), "all".into())] => {
                let opened = if others.is_empty() { Ok(()) } else { self.open(&others) };
                self.show_gallery();
                opened
            }
            // The lab itself still opens if the keys beside it are refused.
            Some(Err(error)) if !others.is_empty() => self.open(&of_lab).and(Err(error)),
            Some(lab) => self.open_lab(lab?),
            None => self.open_scenario(Scenario::from_pairs(&scenario_pairs)?),
        }
    }

    /// Changes some keys and keeps the rest. An empty value restores a key's default.
    pub fn change(&mut self, changes: &Pairs) -> Result<(), Error> {
        match changes.iter().find(|(key, _)| key == "lab") {
            Some((_, name)) if name.is_empty() => {
                self.show_tab(false);
                return self.change(&changes.iter().filter(|(key, _)| !Lab::is_own_key(key)).cloned().collect());
            }
            Some(_) => return self.open(changes),
            None if self.shows_labs && changes.iter().any(|(key, _)| Lab::is_own_key(key)) => {
                return self.open(&text::replaced(self.shown_pairs(), changes));
            }
            None => {}
        }
        let is_empty = |pair: &(String, String)| pair.1.is_empty();
        let mut view = text::replaced(self.options.pairs(), changes);
        view.retain(|pair| !is_empty(pair));
        let options = Options::default().with(&view)?;
        let (removed, given): (Pairs, Pairs) =
            changes.iter().filter(|(key, _)| !text::is_view_key(key)).cloned().partition(is_empty);
        if !removed.is_empty() || !given.is_empty() {
            let removed =
                removed.iter().map(|(key, _)| Ok(known_parameter(key)?.key)).collect::<Result<Vec<_>, Error>>()?;
            self.open_scenario(self.bench.scenario.clone().without(&removed).changed(&Scenario::from_pairs(&given)?))?;
        }
        if let Some(autoplay) = options.autoplay.filter(|_| options.autoplay != self.options.autoplay) {
            self.bench.stage.set_playing(autoplay);
        }
        self.set_options(options);
        Ok(())
    }

    pub fn open_scenario(&mut self, scenario: Scenario) -> Result<(), Error> {
        let before = self.bench.scenario.clone();
        self.bench.apply(self.files.with_trace(scenario))?;
        self.has_announced_report = false;
        self.left_on[before.protocol().model() as usize] = Some(before.clone());
        self.show_tab(false);
        Ok(())
    }

    pub fn open_model(&mut self, model: Model) -> Result<(), Error> {
        if model == self.bench.settings.model() {
            self.show_tab(false);
            return Ok(());
        }
        self.open_scenario(self.left_on[model as usize].clone().unwrap_or_else(|| bench::preset(model)))
    }

    pub fn open_lab(&mut self, lab: Lab) -> Result<(), Error> {
        self.labs.open(lab, &|scenario| self.files.attach_trace(scenario))?;
        self.show_tab(true);
        Ok(())
    }

    pub fn show_gallery(&mut self) {
        self.labs.show_gallery();
        self.show_tab(true);
    }

    pub fn show_tab(&mut self, shows_labs: bool) {
        self.needs_measuring |= std::mem::replace(&mut self.shows_labs, shows_labs) != shows_labs;
        self.root.find(".bench").show(!shows_labs);
        self.root.find(".labs").show(shows_labs);
        let current = if shows_labs { "labs" } else { self.bench.settings.model().name() };
        self.root
            .all("[data-action=tab]")
            .iter()
            .for_each(|tab| _ = tab.pressed(tab.get("data-argument").as_deref() == Some(current)));
        self.tell("");
    }

    pub fn set_options(&mut self, options: Options) {
        for panel in PANELS {
            self.root.find(&format!(".{panel}")).show(options.shows(panel));
        }
        for (group, panels) in
            [(".top", ["tabs", "toolbar"]), (".side", ["controls", "readouts"]), (".main", ["stage", "charts"])]
        {
            self.root.find(group).show(panels.iter().any(|panel| options.shows(panel)));
        }
        self.bench.set_options(&options);
        self.options = options;
        self.restyle();
    }

    /// Follows the options, the projector mode and the system's preferences.
    pub fn restyle(&mut self) {
        let prefers = |query: &str| media_query(query).is_some_and(|list| list.matches());
        let is_dark = self.options.is_dark.unwrap_or_else(|| prefers("(prefers-color-scheme: dark)"));
        self.root.attribute("data-theme", if is_dark { "dark" } else { "light" });
        self.look = Look {
            palette: if is_dark { &Palette::DARK } else { &Palette::LIGHT },
            zoom: if self.root.get("data-projector").is_some() { PROJECTOR_ZOOM } else { 1.0 },
            reduced_motion: prefers("(prefers-reduced-motion: reduce)"),
        };
        self.needs_measuring = true;
    }

    pub fn resized(&mut self) {
        self.needs_measuring = true;
    }

    /// Shows a message above everything, or takes it away if empty.
    pub fn tell(&self, message: &str) {
        self.root.find(".notice").show(!message.is_empty()).find("p").text(message);
    }

    pub fn refuse(&mut self, error: &Error) {
        self.tell(&error.to_string());
        self.outbox.push(("lanlab-error", Json::Object(vec![("message", Json::Text(error.to_string()))]).text()));
        // A faulty link stays in the address bar, to be mended, until something else is chosen.
        self.announced = self.link_pairs();
    }

    /// The scenario or lab on show.
    pub fn shown_pairs(&self) -> Pairs {
        match (self.shows_labs, &self.labs.open) {
            (true, Some((lab, _))) => lab.link_pairs(),
            (true, None) => vec![("lab".into(), "all".into())],
            (false, _) => self.bench.scenario.pairs().into_iter().map(|(key, value)| (key.into(), value)).collect(),
        }
    }

    pub fn trace_on_show(&self) -> Option<&str> {
        match (self.shows_labs, &self.labs.open) {
            (true, Some((_, parts))) => parts.iter().find_map(|part| part.study.sweep.base.trace_name()),
            (true, None) => None,
            (false, _) => self.bench.scenario.trace_name(),
        }
    }

    /// All that a link needs to show this again.
    pub fn link_pairs(&self) -> Pairs {
        [self.shown_pairs(), self.options.pairs()].concat()
    }

    /// Brings the URL and the host's listeners up to date, or returns false if it is too soon for that.
    fn announce(&mut self) -> bool {
        let is_final = self.bench.survey.focus.run().is_finished();
        let pairs = self.link_pairs();
        if pairs != self.announced {
            if now() < self.link_due {
                return false;
            }
            if self.owns_page {
                // A bare fragment would be taken from a <base>, not from this page.
                let here = window().location().href().unwrap_or_default();
                let link = format!("{}#{}", here.split('#').next().unwrap_or_default(), text::link(&pairs));
                // A sandboxed frame may refuse.
                _ = window()
                    .history()
                    .and_then(|history| history.replace_state_with_url(&JsValue::NULL, "", Some(&link)));
            }
            let scenario = self.bench.published.borrow().scenario_text();
            self.outbox.push(("lanlab-change", Json::Object(vec![("scenario", Json::Text(scenario))]).text()));
            (self.announced, self.link_due, self.has_announced_report) = (pairs, now() + LINK_INTERVAL, false);
        }
        if is_final && !self.has_announced_report {
            self.outbox.push(("lanlab-report", self.bench.report().to_json()));
        }
        self.has_announced_report = is_final;
        true
    }

    pub fn deliver_events(app: &Rc<RefCell<Self>>) {
        let (host, events) = {
            let mut app = app.borrow_mut();
            (app.host.clone(), std::mem::take(&mut app.outbox))
        };
        for (name, detail) in events {
            let init = web_sys::CustomEventInit::new();
            init.set_detail(&js_sys::JSON::parse(&detail).unwrap_or_default());
            _ = web_sys::CustomEvent::new_with_event_init_dict(name, &init).map(|event| host.0.dispatch_event(&event));
        }
    }

    pub fn has_work(&self, depth: Depth) -> bool {
        if self.shows_labs { self.labs.has_work() } else { self.bench.has_work(depth) }
    }

    pub fn work_until(&mut self, deadline: f64, depth: Depth) {
        while self.has_work(depth) && now() < deadline {
            if self.shows_labs {
                self.labs.work()
            } else {
                self.bench.work(depth)
            }
            self.is_stale = true;
        }
    }

    /// Out of sight it is drawn once, when its results are in. Returns whether another frame is wanted.
    pub fn draw_unseen(&mut self) -> bool {
        if !self.has_work(Depth::Rough) && std::mem::take(&mut self.is_stale) {
            self.bench.show_results_now();
            self.draw(0.0);
        }
        !self.announce()
    }

    pub fn prepare_for_print(&mut self) {
        self.work_until(now() + PRINT_WORK, Depth::Rough);
        self.bench.show_results_now();
        self.draw(0.0);
    }

    /// Returns whether another frame is wanted.
    pub fn draw(&mut self, elapsed: f64) -> bool {
        if std::mem::take(&mut self.needs_measuring) {
            self.bench.measure();
            self.labs.parts().iter_mut().flat_map(|part| &mut part.charts).for_each(|chart| chart.measure());
        }
        let is_moving = if self.shows_labs {
            self.labs.draw(self.look);
            false
        } else {
            self.bench.draw(elapsed, self.look)
        };
        !self.announce() || is_moving
    }
}
