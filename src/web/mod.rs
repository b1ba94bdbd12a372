//! The only code that knows the browser.

mod actions;
mod api;
mod app;
mod bench;
mod chart_view;
mod dom;
mod export;
mod files;
mod frame_loop;
mod labs;
mod options;
mod share;
mod sharp_canvas;
mod stage;
mod surface;

pub fn main() {
    api::report_panics();
}
