//! Where the cable's time goes.

use crate::scenario::Unit::Seconds;
use crate::sim::metrics::{COLLISIONS, IDLE, OVERHEAD, THROUGHPUT};
use crate::sim::{Breakdown, Metric};

pub static DELAY_ALL: Metric = Metric::ratio(
    "delay_all",
    "Delay with frames given up",
    Seconds,
    |totals, _| (totals.delay + totals.abandoned, totals.delivered + totals.given_up),
    "The mean time from arrival until a frame is delivered or given up.",
);

pub static CABLE_TIME: Breakdown = Breakdown {
    key: "cable_time",
    label: "How the cable's time divides",
    parts: &[
        (&THROUGHPUT, "frames", 0),
        (&OVERHEAD, "overhead", 4),
        (&COLLISIONS, "collisions", 1),
        (&IDLE, "idle", 6),
    ],
};
