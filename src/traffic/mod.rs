//! What is offered to a model: arrival processes, packet sizes, recorded traces and the places of stations.

mod placement;
mod source;
mod spread;
pub mod trace;

pub use placement::Placement;
pub use source::{Arrival, Pattern, Source, Workload};
pub use spread::Spread;

#[cfg(test)]
mod tests;
