//! The switch's own metrics. The meter's own count is of flooded frames, and its own level of busy outputs.

use crate::scenario::Unit::{Fraction, Plain};
use crate::sim::Metric;

pub static FLOODED: Metric = Metric::ratio(
    "flooded",
    "Flooded",
    Fraction,
    |totals, _| (totals.own_count, totals.attempts),
    "The share of frames that the switch sends to all other ports, because it does not know their destination.",
);
pub static WAIT_SLOTS: Metric = Metric::ratio(
    "wait_slots",
    "Wait, slots",
    Plain,
    |totals, settings| (totals.wait / settings.clock.duration(settings.service()).as_f64(), totals.delivered),
    "The wait, counted in slots of one cell's time.",
)
.counting("Slots")
.theory(|exact, settings| Some(exact.wait? / settings.service()));
