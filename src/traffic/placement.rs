//! Where stations stand on a cable.

use crate::engine::{Duration, Purpose, Stream};

/// The share of the cable that one cluster covers.
const CLUSTER_WIDTH: f64 = 0.05;

#[derive(Clone, Debug, PartialEq)]
pub enum Placement {
    Even,
    Random,
    /// Three tight groups: at each end and in the middle.
    Clustered,
    /// One share of the cable's length for each station, in any order.
    Given(Vec<f64>),
}

impl Placement {
    /// Each station's distance from the left end, as a share of the cable.
    pub fn shares(&self, stations: usize, seed: u64) -> Vec<f64> {
        let mut stream = Stream::new(seed, Purpose::Placement);
        let mut shares: Vec<f64> = match self {
            Self::Given(shares) => return shares.clone(),
            Self::Even => return (0..stations).map(|index| index as f64 / (stations - 1).max(1) as f64).collect(),
            Self::Random => (0..stations).map(|_| stream.uniform()).collect(),
            Self::Clustered => (0..stations)
                .map(|index| [0.0, 1.0, 0.5][index % 3] * (1.0 - CLUSTER_WIDTH) + CLUSTER_WIDTH * stream.uniform())
                .collect(),
        };
        shares.sort_unstable_by(f64::total_cmp);
        shares
    }

    /// Each station's distance from the left end, as a signal's travel time.
    pub fn positions(&self, stations: usize, seed: u64, length: Duration) -> Vec<Duration> {
        self.shares(stations, seed).into_iter().map(|share| Duration::nearest(share * length.as_f64())).collect()
    }
}
