//! The models.

pub mod bus;
pub mod fast;
pub mod queue;
pub mod ring;

#[cfg(test)]
mod tests;
