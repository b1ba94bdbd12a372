//! The page's one `requestAnimationFrame` loop. Every element in sight draws, and then all share one budget for
//! simulating. The loop rests when nobody has anything to do.

use super::dom::{now, window};
use super::page::Page;
use crate::experiment::survey::Depth;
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
/// Browsers give no frames to a hidden tab or to an iframe out of sight. There a timer does the work that reports and
/// printing need: this many seconds of it, at intervals of this many milliseconds.
const UNSEEN_WORK: f64 = 0.04;
const UNSEEN_INTERVAL: i32 = 200;

type Shared = Rc<RefCell<Page>>;

thread_local! {
    static PAGES: RefCell<Vec<Weak<RefCell<Page>>>> = const { RefCell::new(Vec::new()) };
    static REQUEST: Cell<Option<i32>> = const { Cell::new(None) };
    static TIMER: Cell<Option<i32>> = const { Cell::new(None) };
    static HAS_HAD_FRAME: Cell<bool> = const { Cell::new(false) };
    static LAST_FRAME: Cell<Option<f64>> = const { Cell::new(None) };
    static HAS_PANICKED: Cell<bool> = const { Cell::new(false) };
    static ON_FRAME: Closure<dyn Fn(f64)> = Closure::new(frame);
    static ON_TIMER: Closure<dyn Fn()> = Closure::new(work_without_frames);
}

pub fn add(page: &Shared) {
    PAGES.with_borrow_mut(|pages| {
        pages.retain(|page| page.strong_count() > 0);
        pages.push(Rc::downgrade(page));
    });
    wake();
}

fn pages() -> Vec<Shared> {
    PAGES.with_borrow(|pages| pages.iter().filter_map(Weak::upgrade).collect())
}

pub fn wake() {
    if HAS_PANICKED.get() {
        return;
    }
    if REQUEST.get().is_none() {
        REQUEST.set(ON_FRAME.with(|callback| window().request_animation_frame(callback.as_ref().unchecked_ref()).ok()));
    }
    if TIMER.get().is_none() {
        TIMER.set(ON_TIMER.with(|callback| {
            window()
                .set_interval_with_callback_and_timeout_and_arguments_0(
                    callback.as_ref().unchecked_ref(),
                    UNSEEN_INTERVAL,
                )
                .ok()
        }));
    }
}

fn stop_timer() {
    if let Some(timer) = TIMER.take() {
        window().clear_interval_with_handle(timer);
    }
}

fn rest() {
    if let Some(request) = REQUEST.take() {
        _ = window().cancel_animation_frame(request);
    }
    stop_timer();
    LAST_FRAME.set(None);
}

pub fn stop_for_good() {
    HAS_PANICKED.set(true);
    rest();
}

/// Elements out of sight take their turns one by one, so that the first has its report soon.
fn next_unseen_with_work(unseen: &[Shared]) -> Option<&Shared> {
    unseen.iter().find(|page| page.borrow().app.has_work(Depth::Rough))
}

fn frame(milliseconds: f64) {
    // Asked for first: if an exception tears this frame, the next finds its element still borrowed, and says so.
    REQUEST.set(None);
    wake();
    HAS_HAD_FRAME.set(true);
    // The frame began before this call, with the input events that it had to handle.
    let time = milliseconds / 1e3;
    let elapsed = LAST_FRAME.replace(Some(time)).map_or(0.0, |last| (time - last).clamp(0.0, LONGEST_STEP));
    let (seen, unseen): (Vec<Shared>, Vec<Shared>) =
        pages().into_iter().partition(|page| page.borrow().is_intersecting);
    let mut wants_frame = false;
    for page in &seen {
        wants_frame |= page.borrow_mut().draw(elapsed);
    }
    for page in &unseen {
        wants_frame |= page.borrow_mut().draw_unseen();
    }
    let busy = seen.iter().filter(|page| page.borrow().app.has_work(Depth::Full)).map(|page| (page, Depth::Full));
    let busy: Vec<_> = busy.chain(next_unseen_with_work(&unseen).map(|page| (page, Depth::Rough))).collect();
    let work_from = now();
    let budget = (FRAME_BUDGET - (work_from - time)).clamp(LEAST_WORK, MOST_WORK);
    for (nth, (page, depth)) in (1..).zip(&busy) {
        page.borrow_mut().work_until(work_from + budget * f64::from(nth) / busy.len() as f64, *depth);
    }
    if !wants_frame && busy.is_empty() {
        rest();
    }
    seen.iter().chain(&unseen).for_each(Page::deliver_events);
}

/// The frame stays asked for, so that the animation goes on when frames come again.
fn work_without_frames() {
    if HAS_HAD_FRAME.replace(false) {
        return;
    }
    let pages = pages();
    let mut has_more = false;
    if let Some(page) = next_unseen_with_work(&pages) {
        page.borrow_mut().work_until(now() + UNSEEN_WORK, Depth::Rough);
        has_more = true;
    }
    for page in &pages {
        has_more |= page.borrow_mut().draw_unseen();
    }
    if !has_more {
        stop_timer();
    }
    pages.iter().for_each(Page::deliver_events);
}
