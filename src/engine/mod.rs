//! Time, the event calendar and random streams.

mod calendar;
mod clock;
mod random;
mod time;
mod ziggurat;

pub use calendar::{Calendar, Handle, Moment, Rank};
pub use clock::Clock;
pub use random::{Purpose, Stream, fresh_seed};
pub use time::{Duration, Instant};
