//! Simulated time as a whole number of ticks.

/// An instant or a duration. Signed, because wasm converts signed integers to and from floats in one instruction.
pub type Ticks = i64;

/// The time of something that is not going to happen.
pub const NEVER: Ticks = Ticks::MAX;

/// No run passes this instant and no duration exceeds it, so an instant plus two durations cannot overflow.
pub const HORIZON: Ticks = 1 << 61;

/// The number of packets that should fit before the horizon.
const PACKETS_TO_FIT: f64 = 1e9;
/// Ticks in a mean packet: what we ask for, and the least we accept when traffic is very sparse.
const FINE: f64 = 1e6;
const COARSE: f64 = 1e3;
/// With fewer ticks than this between arrivals, rounding would change their rate.
const LEAST_GAP: f64 = 100.0;

/// Rounds a non-negative number of ticks.
#[inline(always)]
pub fn to_ticks(ticks: f64) -> Ticks {
    // From 2^52 on a float's last bit is worth 1, so adding that rounds. In wasm this is quicker than converting.
    const WHOLE: f64 = (1u64 << 52) as f64;
    if ticks < WHOLE {
        (ticks + WHOLE).to_bits() as Ticks - WHOLE.to_bits() as Ticks
    } else {
        (ticks as Ticks).min(HORIZON)
    }
}

/// The length of a tick.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Clock {
    pub ticks_per_second: f64,
}

impl Clock {
    /// A clock for packets of `service` seconds, arriving `gap` seconds apart.
    pub fn for_queue(service: f64, gap: f64) -> Self {
        // 252 times a power of ten is divisible by 1 to 10, so hand-made examples tie exactly.
        let mut ticks_per_second = 252.0;
        while ticks_per_second * service >= 10.0 * COARSE {
            ticks_per_second /= 10.0;
        }
        Self { ticks_per_second }.refined(service, gap)
    }

    /// A clock in which both a bit and each of `hops` equal parts of `propagation` seconds are whole ticks.
    pub fn for_cable(rate: f64, propagation: f64, hops: usize, service: f64, gap: f64) -> Self {
        let is_whole = |x: f64| (x - libm::round(x)).abs() < 1e-6;
        let parts_of_a_bit =
            [1.0, 1e1, 1e2, 1e3].into_iter().find(|parts| is_whole(propagation * rate * parts)).unwrap_or(1e4);
        Self { ticks_per_second: rate * parts_of_a_bit * hops.max(1) as f64 }.refined(service, gap)
    }

    fn refined(mut self, service: f64, gap: f64) -> Self {
        loop {
            let per_packet = self.ticks_per_second * service;
            let finer_fits = 10.0 * self.ticks_per_second * gap * PACKETS_TO_FIT < HORIZON as f64;
            let resolves_gaps = self.ticks_per_second * gap >= LEAST_GAP;
            if resolves_gaps && (per_packet >= FINE || (per_packet >= COARSE && !finer_fits)) {
                return self;
            }
            self.ticks_per_second *= 10.0;
        }
    }

    pub fn ticks(self, seconds: f64) -> Ticks {
        to_ticks(seconds * self.ticks_per_second)
    }

    pub fn seconds(self, ticks: Ticks) -> f64 {
        ticks as f64 / self.ticks_per_second
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bits_and_hops_are_whole_ticks() {
        for (rate, propagation, hops) in [(1e7, 4.6e-6, 23), (1e9, 500e-6, 1024), (1e7, 10.25e-6, 19)] {
            let clock = Clock::for_cable(rate, propagation, hops, 4096.0 / rate, 8192.0 / rate);
            assert_eq!(clock.ticks(propagation) % hops as Ticks, 0);
            assert_eq!(clock.ticks(1.0 / rate) * rate as Ticks, clock.ticks(1.0));
        }
    }

    #[test]
    fn a_billion_packets_fit() {
        for (clock, gap) in [
            (Clock::for_queue(1.0, 1000.0), 1000.0),
            (Clock::for_queue(1e-9, 1e-8), 1e-8),
            (Clock::for_cable(1e7, 25.6e-6, 1023, 1.2e-3, 0.12), 0.12),
        ] {
            assert!(clock.seconds(HORIZON) > 1e9 * gap);
        }
    }
}
