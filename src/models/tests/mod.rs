mod metrics;
mod scenarios;
pub mod staged;
pub mod strategies;
mod theory;
mod unequal;
