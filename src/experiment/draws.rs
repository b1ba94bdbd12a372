//! The first exercise of a simulation course: exponential draws by inverse transform.

use super::{Measurement, Plot, Sweep};
use crate::engine::{Purpose, Stream};
use crate::stats::mean_of_replications;

const DEFAULT_COUNT: u64 = 1000;
const MOST_COUNT: u64 = 100_000;

pub struct Draws {
    /// Per second.
    pub rate: f64,
    /// Seconds.
    pub values: Vec<f64>,
}

/// As many draws as the sweep has `packets`, at its rate λ, if it asks for them.
pub fn of(sweep: &Sweep) -> Option<Draws> {
    let settings =
        sweep.base.resolve().ok().filter(|settings| settings.lambda > 0.0 && sweep.plots().contains(&Plot::Draws))?;
    let mut stream = Stream::new(settings.seed, Purpose::Arrivals);
    let count = settings.stop.packets.unwrap_or(DEFAULT_COUNT).clamp(2, MOST_COUNT);
    let values = (0..count).map(|_| -libm::log(1.0 - stream.uniform()) / settings.lambda).collect();
    Some(Draws { rate: settings.lambda, values })
}

fn mean(values: &[f64], theory: f64) -> Measurement {
    let mean = mean_of_replications(values);
    Measurement { value: mean.map(|mean| mean.value), ci95: mean.and_then(|mean| mean.ci95), theory: Some(theory) }
}

impl Draws {
    pub fn mean(&self) -> Measurement {
        mean(&self.values, 1.0 / self.rate)
    }

    /// In s².
    pub fn variance(&self) -> Measurement {
        let (centre, count) = (self.mean().value.unwrap_or(0.0), self.values.len() as f64);
        let squares: Vec<f64> =
            self.values.iter().map(|x| (x - centre) * (x - centre) * count / (count - 1.0)).collect();
        mean(&squares, 1.0 / (self.rate * self.rate))
    }
}
