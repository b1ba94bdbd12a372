//! Stations on a shared cable.

mod backoff;
mod cable;
mod contention;
pub mod distributed;
mod senders;

pub use contention::Bus;
