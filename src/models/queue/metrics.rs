//! What observers and arrivals find in the queue.

use crate::scenario::Unit::{Fraction, Plain};
use crate::sim::Metric;

pub static OBSERVED_IN_SYSTEM: Metric = Metric::ratio(
    "observed_in_system",
    "Observers find",
    Plain,
    |totals, _| (totals.observers.found, totals.observers.count),
    "The mean number of packets that observers find.",
)
.theory(|exact, _| exact.in_system);
pub static OBSERVED_IDLE: Metric = Metric::ratio(
    "observed_idle",
    "Observers' idle share",
    Fraction,
    |totals, _| (totals.observers.found_empty, totals.observers.count),
    "The share of observers that find the queue empty.",
)
.theory(|exact, _| exact.idle);

// Only Poisson arrivals see time averages.
pub static ARRIVALS_IN_SYSTEM: Metric = Metric::ratio(
    "arrivals_in_system",
    "Arrivals find",
    Plain,
    |totals, _| (totals.arrivals.found, totals.arrivals.count),
    "The mean number of packets that arrivals find: the time average only if they are Poisson.",
)
.theory(|exact, settings| exact.in_system.filter(|_| settings.workload.is_poisson()));
pub static ARRIVALS_IDLE: Metric = Metric::ratio(
    "arrivals_idle",
    "Arrivals' idle share",
    Fraction,
    |totals, _| (totals.arrivals.found_empty, totals.arrivals.count),
    "The share of arrivals that find the queue empty.",
)
.theory(|exact, settings| exact.idle.filter(|_| settings.workload.is_poisson()));
