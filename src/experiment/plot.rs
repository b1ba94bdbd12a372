//! What a chart can show of a set of runs.

use super::{METRICS, Metric, metric};
use crate::scenario::{Error, excerpt, nearest};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Plot {
    Metric(&'static Metric),
    /// A metric's relative error against theory.
    Error(&'static Metric),
    DelayDistribution,
    Attempts,
    Shares,
    /// How the cable's time divides.
    TimeSplit,
    /// Exponential draws by inverse transform, with no simulation.
    Draws,
}

const NAMED: [(&str, &str, Plot); 5] = [
    ("delay_distribution", "Delay distribution", Plot::DelayDistribution),
    ("attempts_per_frame", "Attempts per frame", Plot::Attempts),
    ("station_shares", "Each station's share", Plot::Shares),
    ("cable_time", "How the cable's time divides", Plot::TimeSplit),
    ("draws", "Exponential draws", Plot::Draws),
];

impl Plot {
    pub fn parse(name: &str) -> Result<Self, Error> {
        let name = name.trim().to_ascii_lowercase();
        let named = NAMED.iter().find(|(key, ..)| *key == name).map(|(.., plot)| *plot);
        let error = || name.strip_suffix("_error").and_then(metric).map(Self::Error);
        named.or_else(|| metric(&name).map(Self::Metric)).or_else(error).ok_or_else(|| {
            let names = || METRICS.iter().map(|metric| metric.key).chain(NAMED.iter().map(|(key, ..)| *key));
            let advice =
                nearest(&name, names()).map(|near| format!("; did you mean {near}?")).unwrap_or_else(|| ".".into());
            Error::at(
                "metrics",
                format!(
                    "metrics={} is unknown{advice} Allowed: {}",
                    excerpt(&name),
                    names().collect::<Vec<_>>().join(", ")
                ),
            )
        })
    }

    fn named(self) -> (&'static str, &'static str) {
        NAMED.iter().find(|(.., plot)| *plot == self).map_or(("", ""), |(key, label, _)| (key, label))
    }

    pub fn key(self) -> String {
        match self {
            Self::Metric(metric) => metric.key.into(),
            Self::Error(metric) => format!("{}_error", metric.key),
            _ => self.named().0.into(),
        }
    }

    pub fn label(self) -> String {
        match self {
            Self::Metric(metric) => metric.label.into(),
            Self::Error(metric) => format!("{}: error against theory", metric.label),
            _ => self.named().1.into(),
        }
    }

    /// Whether it draws each run as a whole curve, rather than as a point.
    pub fn is_distribution(self) -> bool {
        matches!(self, Self::DelayDistribution | Self::Attempts | Self::Shares)
    }

    /// The metrics that a table beside it should list.
    pub fn metrics(self) -> Vec<&'static Metric> {
        let keys: &[&str] = match self {
            Self::Metric(metric) | Self::Error(metric) => return vec![metric],
            Self::DelayDistribution => &["delay_p50", "delay_p95", "delay_p99"],
            Self::Attempts => &["efficiency"],
            Self::Shares => &["fairness"],
            Self::TimeSplit => &["throughput", "overhead", "collisions", "idle"],
            Self::Draws => &[],
        };
        keys.iter().filter_map(|key| metric(key)).collect()
    }
}
