//! Time, the event calendar and random streams.

mod calendar;
mod random;
mod time;
mod ziggurat;

pub use calendar::{Calendar, Handle, Moment, Rank};
pub use random::{Purpose, Stream, fresh_seed};
pub use time::{Clock, HORIZON, NEVER, Ticks, to_ticks};
