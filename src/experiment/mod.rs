//! Runs, sweeps and labs, all resumable in slices, and their reports.

mod backlog;
pub mod csv;
mod doubts;
pub mod draws;
pub mod event_log;
pub mod json;
mod metrics;
mod notes;
mod plot;
mod report;
mod run;
mod study;
pub mod survey;
mod sweep;
mod unused;
mod wording;

pub use doubts::Doubt;
pub use metrics::{METRICS, Metric, metric};
pub use notes::Note;
pub use plot::Plot;
pub use report::{Measurement, Report};
pub use run::{Ending, Run, SLICE_SECONDS};
pub use study::{Point, Sheet, Study};
pub use sweep::{Axis, Sweep};

pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The host's clock in seconds, to end a slice of work, and for the few results that are timings.
pub type Stopwatch<'a> = &'a dyn Fn() -> f64;

#[cfg(test)]
pub mod tests;
