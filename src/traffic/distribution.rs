//! Distributions with mean 1, which callers scale to a mean gap or size.

use crate::engine::Stream;

/// The deviation of [`Distribution::Normal`] before it is cut off at 0 and 2.
const NORMAL_DEVIATION: f64 = 0.3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Distribution {
    Fixed,
    Exponential,
    /// Between 0 and 2.
    Uniform,
    /// Cut off on both sides alike, which keeps the mean.
    Normal,
    Pareto {
        shape: f64,
    },
}

impl Distribution {
    #[inline(always)]
    pub fn draw(self, stream: &mut Stream) -> f64 {
        match self {
            Self::Fixed => 1.0,
            Self::Exponential => stream.exponential(),
            Self::Uniform => 2.0 * stream.uniform(),
            Self::Normal => cut_off_normal(stream),
            Self::Pareto { shape } => stream.pareto(shape) * (shape - 1.0) / shape,
        }
    }

    /// Whether the mean of this power of a draw is finite.
    pub fn has_moment(self, order: f64) -> bool {
        !matches!(self, Self::Pareto { shape } if shape <= order)
    }

    /// `None` where it is infinite.
    pub fn variance(self) -> Option<f64> {
        match self {
            Self::Fixed => Some(0.0),
            Self::Exponential => Some(1.0),
            Self::Uniform => Some(1.0 / 3.0),
            Self::Normal => {
                let cut = 1.0 / NORMAL_DEVIATION;
                let density = libm::exp(-cut * cut / 2.0) / libm::sqrt(std::f64::consts::TAU);
                let kept = libm::erf(cut / std::f64::consts::SQRT_2);
                Some(NORMAL_DEVIATION * NORMAL_DEVIATION * (1.0 - 2.0 * cut * density / kept))
            }
            Self::Pareto { shape } => (shape > 2.0).then(|| 1.0 / (shape * (shape - 2.0))),
        }
    }
}

fn cut_off_normal(stream: &mut Stream) -> f64 {
    loop {
        let offset = NORMAL_DEVIATION * stream.normal();
        if offset.abs() < 1.0 {
            return 1.0 + offset;
        }
    }
}
