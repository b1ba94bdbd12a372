//! The speed limit for M/M/1: Lindley's recursion in floats, with lanlab's generator and no statistic but the mean.

use rand::SeedableRng;
use rand_distr::{Distribution, Exp1};
use rand_xoshiro::Xoshiro256PlusPlus;

#[unsafe(no_mangle)]
pub extern "C" fn mean_delay(packets: u32, load: f64) -> f64 {
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(1);
    let (mean_gap, mut delay, mut total) = (1.0 / load, 0.0, 0.0);
    for _ in 0..packets {
        let [gap, service]: [f64; 2] = [Exp1.sample(&mut generator), Exp1.sample(&mut generator)];
        delay = f64::max(delay - gap * mean_gap, 0.0) + service;
        total += delay;
    }
    total / f64::from(packets)
}
