//! Closed forms to set beside the simulation.

use crate::models::{bus::theory as bus, queue::theory as queue, ring::theory as ring};

pub use bus::approximations;
pub use queue::{Chain, Growth, growth};

use crate::scenario::{Model, Protocol, Settings};
use std::f64::consts::PI;

/// What is known exactly about a scenario, in seconds and fractions.
#[derive(Clone, Copy, Debug, Default)]
pub struct Exact {
    pub utilization: Option<f64>,
    pub throughput: Option<f64>,
    pub delay: Option<f64>,
    /// The 50th, 95th and 99th.
    pub delay_percentiles: [Option<f64>; 3],
    pub wait: Option<f64>,
    pub in_system: Option<f64>,
    pub in_queue: Option<f64>,
    pub idle: Option<f64>,
    pub loss: Option<f64>,
    pub efficiency: Option<f64>,
}

pub const PERCENTILES: [f64; 3] = [0.5, 0.95, 0.99];

pub fn exact(settings: &Settings) -> Exact {
    if settings.workload.trace.is_some() || (settings.lambda == 0.0 && !settings.is_saturated()) {
        return Exact::default();
    }
    match settings.model() {
        Model::Queue => queue::exact(settings),
        Model::Bus => bus::exact(settings),
        Model::Ring => ring::exact(settings),
        Model::Fast => Exact::default(),
    }
}

/// Whether the backlog grows without end, where theory can tell.
pub fn is_unstable(settings: &Settings) -> Option<bool> {
    if !settings.can_grow() || settings.workload.trace.is_some() || settings.model() == Model::Fast {
        return Some(false);
    }
    let most = match settings.model() {
        Model::Queue if settings.load == 1.0 && queue::is_clockwork(settings) => return Some(false),
        Model::Queue => 1.0,
        _ => ring::most_throughput(settings)?,
    };
    Some(settings.load >= most - 1e-12)
}

/// The packets after which the backlog has forgotten its past, where senders take turns. It is the diffusion
/// approximation: a random walk between an empty and a full system, with drift from the load.
pub fn relaxation(settings: &Settings) -> Option<f64> {
    let workload = &settings.workload;
    let (most_load, buffers) = match settings.protocol {
        Protocol::Fifo => (1.0, 1.0),
        Protocol::Token => (ring::most_throughput(settings)?, settings.stations as f64),
        Protocol::ContentionToken => (ring::most_with_one_packet_a_visit(settings, 0.0), settings.stations as f64),
        _ if settings.model() == Model::Bus && settings.stations == 1 => (bus::most_of_lone_station(settings), 1.0),
        _ => return None,
    };
    let mut places = settings.places().map_or(f64::INFINITY, |places| places as f64 * buffers);
    if settings.is_closed() {
        places = places.min(workload.stations as f64);
    }
    let (drift, variability) = (settings.load / most_load - 1.0, workload.variability().unwrap_or(1.0).max(0.0));
    let forgetting = drift * drift / (2.0 * variability) + variability * PI * PI / (2.0 * places * places);
    let of_backlog = if variability > 0.0 && !settings.is_saturated() { 1.0 / forgetting } else { 0.0 };
    // Packets that are under way together share their fate.
    let ring = if settings.model() == Model::Ring { settings.ring_latency() / settings.service() } else { 0.0 };
    Some(of_backlog + settings.load.min(1.0) * (settings.servers as f64 + ring))
}

/// The Pollaczek–Khinchine mean wait, for packets/s and the first two moments of the service time.
pub fn mg1_wait(rate: f64, mean: f64, second_moment: f64) -> Option<f64> {
    (rate * mean < 1.0).then(|| rate * second_moment / (2.0 * (1.0 - rate * mean)))
}

impl Exact {
    /// A stable system that loses nothing. `span` is the seconds from the start of sending to delivery.
    pub fn lossless(settings: &Settings, wait: Option<f64>, span: f64) -> Self {
        let rate = settings.workload.total_rate();
        Self {
            throughput: Some(settings.load),
            loss: Some(0.0),
            wait,
            delay: wait.map(|wait| wait + span),
            in_queue: wait.map(|wait| rate * wait),
            in_system: wait.map(|wait| rate * (wait + span)),
            ..Self::default()
        }
    }
}
