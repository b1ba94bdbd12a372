//! The page's one `requestAnimationFrame` loop. Every element draws, and then they share one budget for simulating.
//! The loop rests when nobody has anything to do, and browsers do not run it in a hidden tab.

use super::app::App;
use super::dom::{now, window};
use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};
use wasm_bindgen::prelude::*;

/// Seconds of simulating in a frame: at most, and at least when drawing has been slow.
const MOST_WORK: f64 = 0.008;
const LEAST_WORK: f64 = 0.002;
/// Drawing and simulating should leave the browser the rest of a 60 Hz frame.
const FRAME_BUDGET: f64 = 0.0125;
/// After a pause, the animation goes on from where it was.
const LONGEST_STEP: f64 = 0.1;

thread_local! {
    static APPS: RefCell<Vec<Weak<RefCell<App>>>> = const { RefCell::new(Vec::new()) };
    static REQUEST: Cell<Option<i32>> = const { Cell::new(None) };
    static LAST_FRAME: Cell<Option<f64>> = const { Cell::new(None) };
    static HAS_PANICKED: Cell<bool> = const { Cell::new(false) };
    static CALLBACK: Closure<dyn Fn(f64)> = Closure::new(frame);
}

pub fn add(app: &Rc<RefCell<App>>) {
    APPS.with_borrow_mut(|apps| {
        apps.retain(|app| app.strong_count() > 0);
        apps.push(Rc::downgrade(app));
    });
    wake();
}

pub fn wake() {
    if REQUEST.get().is_none() && !HAS_PANICKED.get() {
        REQUEST.set(CALLBACK.with(|callback| window().request_animation_frame(callback.as_ref().unchecked_ref()).ok()));
    }
}

fn rest() {
    REQUEST.take().into_iter().for_each(|request| _ = window().cancel_animation_frame(request));
    LAST_FRAME.set(None);
}

pub fn stop_for_good() {
    HAS_PANICKED.set(true);
    rest();
}

fn frame(milliseconds: f64) {
    // Asked for first: if an exception tears this frame, the next finds its element still borrowed, and says so.
    REQUEST.set(None);
    wake();
    // The frame began before this call, with the input events that it had to handle.
    let time = milliseconds / 1e3;
    let elapsed = LAST_FRAME.replace(Some(time)).map_or(0.0, |last| (time - last).clamp(0.0, LONGEST_STEP));
    let mut apps: Vec<Rc<RefCell<App>>> = APPS.with_borrow(|apps| apps.iter().filter_map(Weak::upgrade).collect());
    apps.retain(|app| app.borrow().is_on_screen());
    let mut is_moving = false;
    for app in &apps {
        is_moving |= app.borrow_mut().draw(elapsed);
    }
    let busy: Vec<_> = apps.iter().filter(|app| app.borrow().has_work()).collect();
    let work_from = now();
    let budget = (FRAME_BUDGET - (work_from - time)).clamp(LEAST_WORK, MOST_WORK);
    for (nth, app) in (1..).zip(&busy) {
        let deadline = work_from + budget * f64::from(nth) / busy.len() as f64;
        let mut app = app.borrow_mut();
        while app.has_work() && now() < deadline {
            app.work();
        }
    }
    if !is_moving && busy.is_empty() {
        rest();
    }
    apps.iter().for_each(App::deliver_events);
}
