//! What www/loader.js calls. The loader wraps it into the public JavaScript API.

use super::app::{App, Pairs};
use super::dom::{Listener, Node, document, media_query, now, window};
use super::{actions, frame_loop};
use crate::experiment::Run;
use crate::scenario::{Error, PARAMETERS, Scenario, nearest, parameter, synonyms, text};
use crate::traffic::trace::TraceReader;
use std::cell::RefCell;
use std::rc::{Rc, Weak};
use wasm_bindgen::prelude::*;
use web_sys::{Event, EventTarget, HtmlElement, IntersectionObserver, IntersectionObserverEntry, ResizeObserver};

/// Seconds for which a job runs before it lets the page breathe.
const JOB_SLICE: f64 = 0.012;

thread_local!(static ON_PANIC: RefCell<Option<js_sys::Function>> = const { RefCell::new(None) });

pub fn report_panics() {
    std::panic::set_hook(Box::new(|panic| {
        frame_loop::stop_for_good();
        ON_PANIC
            .with_borrow(|tell| tell.iter().for_each(|tell| _ = tell.call1(&JsValue::NULL, &panic.to_string().into())));
    }));
}

#[wasm_bindgen(js_name = onPanic)]
pub fn on_panic(tell: js_sys::Function) {
    ON_PANIC.set(Some(tell));
}

/// Whether an attribute is lanlab's, or near enough to one of its keys to be a slip. All others are the host's.
#[wasm_bindgen(js_name = isOurAttribute)]
pub fn is_our_attribute(name: &str) -> bool {
    let is_slip = || {
        name.len() > 4
            && !name.contains(['-', '_', ':'])
            && nearest(name, PARAMETERS.iter().map(|p| p.key)).is_some_and(|key| strsim::osa_distance(key, name) <= 1)
    };
    parameter(&synonyms::key(name)).is_some()
        || text::is_view_key(name)
        || name == "lab"
        || name.starts_with("sweep")
        || is_slip()
}

fn thrown(error: &dyn std::fmt::Display) -> JsError {
    JsError::new(&error.to_string())
}

/// A run for `LanLab.run`, in slices.
#[wasm_bindgen]
pub struct Job {
    scenario: Scenario,
    reader: Option<TraceReader>,
    run: Option<Run>,
}

#[wasm_bindgen]
impl Job {
    #[wasm_bindgen(constructor)]
    pub fn new(scenario: &str, trace: Option<Vec<u8>>) -> Result<Self, JsError> {
        let scenario = Scenario::parse(scenario).map_err(|error| thrown(&error))?;
        Ok(Self {
            scenario,
            reader: trace.map(TraceReader::new).transpose().map_err(|error| thrown(&error))?,
            run: None,
        })
    }

    /// The report as JSON, once the run has ended.
    pub fn advance(&mut self) -> Result<Option<String>, JsError> {
        let deadline = now() + JOB_SLICE;
        while now() < deadline {
            match (&mut self.reader, &mut self.run) {
                (Some(reader), _) => {
                    if let Some(trace) = reader.advance(2000).map_err(|error| thrown(&error))? {
                        let name = self.scenario.trace_name().unwrap_or("trace").to_owned();
                        (self.scenario, self.reader) = (self.scenario.clone().with_trace(&name, trace.into()), None);
                    }
                }
                (None, None) => self.run = Some(Run::new(self.scenario.resolve().map_err(|error| thrown(&error))?)),
                (None, Some(run)) if run.is_finished() => return Ok(Some(run.report().to_json())),
                (None, Some(run)) => run.advance_briefly(32_768, &now),
            }
        }
        Ok(None)
    }

    pub fn progress(&self) -> f64 {
        self.run.as_ref().map_or(0.0, Run::progress)
    }
}

/// Runs `deed` on the app if it is still there and not in the middle of something, such as moving the focus.
/// `deed` returns whether it may have changed what is shown.
fn with_app(app: &Weak<RefCell<App>>, deed: impl FnOnce(&mut App) -> bool) {
    let Some(app) = app.upgrade() else { return };
    if app.try_borrow_mut().is_ok_and(|mut app| deed(&mut app)) {
        frame_loop::wake();
    }
}

/// A running element. Freeing it removes every listener and observer that it added.
#[wasm_bindgen]
pub struct Mounted {
    app: Rc<RefCell<App>>,
    listeners: Vec<Listener>,
    observers: (ResizeObserver, IntersectionObserver),
    _callbacks: [Closure<dyn Fn(js_sys::Array)>; 2],
}

impl Drop for Mounted {
    fn drop(&mut self) {
        self.observers.0.disconnect();
        self.observers.1.disconnect();
    }
}

fn link_pairs() -> Result<Pairs, Error> {
    text::pairs(&window().location().hash().unwrap_or_default())
}

#[wasm_bindgen]
impl Mounted {
    /// `root` holds a fresh copy of www/element.html. `settings` is the element's attributes as scenario text.
    #[wasm_bindgen(constructor)]
    pub fn new(host: HtmlElement, root: HtmlElement, settings: &str, script_url: String) -> Result<Self, JsError> {
        let owns_page = host.has_attribute("app");
        let pairs = match text::pairs(settings) {
            Ok(attributes) if owns_page => link_pairs().map(|link| if link.is_empty() { attributes } else { link }),
            pairs => pairs,
        };
        let app =
            App::new(Node(host), Node(root.clone()), owns_page, script_url, pairs).map_err(|error| thrown(&error))?;
        let app = Rc::new(RefCell::new(app));
        let observer = |deed: fn(&mut App, js_sys::Array)| {
            let app = Rc::downgrade(&app);
            Closure::<dyn Fn(js_sys::Array)>::new(move |entries| {
                with_app(&app, |app| {
                    deed(app, entries);
                    true
                });
            })
        };
        let on_resize = observer(|app, _| app.resized());
        let on_scroll = observer(|app, entries| {
            app.is_intersecting = entries.at(-1).unchecked_into::<IntersectionObserverEntry>().is_intersecting();
            app.resized();
        });
        let observers = ResizeObserver::new(on_resize.as_ref().unchecked_ref())
            .ok()
            .zip(IntersectionObserver::new(on_scroll.as_ref().unchecked_ref()).ok());
        let observers = observers.ok_or_else(|| thrown(&"this browser is too old for lanlab"))?;
        Node(root.clone()).all(".canvas-box, .labs").iter().for_each(|node| observers.0.observe(&node.0));
        observers.1.observe(&root);
        frame_loop::add(&app);
        let mut mounted = Self { app, listeners: Vec::new(), observers, _callbacks: [on_resize, on_scroll] };
        mounted.listen_everywhere(&root, owns_page);
        Ok(mounted)
    }

    fn listen(&mut self, target: &EventTarget, kind: &'static str, deed: fn(&mut App, &Event) -> bool) {
        let app = Rc::downgrade(&self.app);
        self.listeners.push(Listener::new(
            target,
            kind,
            Box::new(move |event| with_app(&app, |app| deed(app, &event))),
        ));
    }

    fn listen_everywhere(&mut self, root: &HtmlElement, owns_page: bool) {
        actions::KINDS.into_iter().for_each(|kind| self.listen(root, kind, actions::answer));
        let restyle = |app: &mut App, _: &Event| {
            app.restyle();
            true
        };
        // The window's resize event also tells of a change in pixel ratio.
        self.listen(&window(), "resize", restyle);
        for query in
            ["(prefers-color-scheme: dark)", "(prefers-reduced-motion: reduce)"].into_iter().filter_map(media_query)
        {
            self.listen(&query, "change", restyle);
        }
        self.listen(&document(), "fullscreenchange", |app, _| {
            actions::set_projector(app, app.host.0.matches(":fullscreen").unwrap_or(false));
            true
        });
        if owns_page {
            self.listen(&window(), "hashchange", |app, _| {
                if let Err(error) = link_pairs().and_then(|pairs| app.open(&pairs)) {
                    app.refuse(&error);
                }
                true
            });
            self.listen(&document(), "keydown", |app, event| {
                let is_on_page = event.target() == document().body().map(Into::into);
                is_on_page && actions::stage_key(app, event.unchecked_ref(), false)
            });
        }
    }

    /// A fault is thrown, and with `shows_fault` also shown on the element.
    fn attempt(&self, shows_fault: bool, deed: impl FnOnce(&mut App) -> Result<(), Error>) -> Result<(), JsError> {
        frame_loop::wake();
        let mut app = self.app.borrow_mut();
        deed(&mut app).map_err(|error| {
            if shows_fault {
                app.refuse(&error);
            }
            thrown(&error)
        })
    }

    pub fn change(&self, settings: &str, shows_fault: bool) -> Result<(), JsError> {
        self.attempt(shows_fault, |app| app.change(&text::pairs(settings)?))
    }

    /// Refuses a file that is too large, before it is read.
    #[wasm_bindgen(js_name = checkSize)]
    pub fn check_size(&self, bytes: f64) -> Result<(), JsError> {
        self.attempt(true, |_| TraceReader::check_size(bytes).map_err(|error| Error::new(error.message)))
    }

    #[wasm_bindgen(js_name = openFile)]
    pub fn open_file(&self, name: &str, bytes: Vec<u8>) -> Result<(), JsError> {
        self.attempt(true, |app| app.open_file(name, bytes))
    }

    /// `play`, `pause`, `step` or `restart`.
    pub fn transport(&self, action: &str) {
        with_app(&Rc::downgrade(&self.app), |app| {
            match action {
                "play" | "pause" => app.bench.stage.set_playing(action == "play"),
                _ => actions::transport(app, action),
            }
            true
        });
    }

    pub fn scenario(&self) -> String {
        self.app.borrow().scenario_text()
    }

    pub fn report(&self) -> String {
        self.app.borrow().bench.report().to_json()
    }
}
