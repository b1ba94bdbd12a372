//! The token ring as a symmetric polling system.

use crate::scenario::{Protocol, Service, Settings};
use crate::sim::theory::{Exact, is_unstable};

/// Seconds that the token is held beyond the packet itself, at a visit that sends one packet.
fn holding_extra(settings: &Settings) -> f64 {
    if settings.ring.late_release { settings.ring_latency() } else { 0.0 }
}

/// `extra` is the seconds that the token is held beyond the packet.
pub fn most_with_one_packet_a_visit(settings: &Settings, extra: f64) -> f64 {
    let walk = settings.ring_latency() / settings.stations as f64;
    settings.service() / (settings.service() + extra + walk)
}

/// The load from which a token ring is unstable; `None` for other protocols.
pub fn most_throughput(settings: &Settings) -> Option<f64> {
    (settings.protocol == Protocol::Token).then(|| match settings.ring.service {
        Service::Limited => most_with_one_packet_a_visit(settings, holding_extra(settings)),
        Service::Gated | Service::Exhaustive => 1.0,
    })
}

pub fn exact(settings: &Settings) -> Exact {
    let Some(most) = most_throughput(settings) else { return Exact::default() };
    let is_limited = settings.ring.service == Service::Limited;
    if (settings.is_saturated() && is_limited) || is_unstable(settings) == Some(true) {
        return Exact { throughput: Some(most), efficiency: Some(1.0), ..Exact::default() };
    }
    if !settings.can_grow() {
        return Exact::default();
    }
    // A destination is half a ring away on average.
    let span = settings.service() + settings.ring_latency() / 2.0;
    Exact {
        utilization: Some(settings.load),
        efficiency: Some(1.0),
        ..Exact::lossless(settings, mean_wait(settings), span)
    }
}

fn mean_wait(settings: &Settings) -> Option<f64> {
    let (workload, extra) = (&settings.workload, holding_extra(settings));
    let (rate, walk, stations) = (workload.total_rate(), settings.ring_latency(), settings.stations as f64);
    let moment = workload.second_moment().filter(|_| workload.is_poisson())?;
    let residual = rate * (moment + 2.0 * extra * settings.service() + extra * extra);
    let rho = settings.load + rate * extra;
    match settings.ring.service {
        Service::Limited => {
            Some((residual + walk * (1.0 + rho / stations)) / (2.0 * (1.0 - rho - rate * walk / stations)))
        }
        _ if settings.ring.late_release => None,
        Service::Gated => Some((residual + walk * (1.0 + rho / stations)) / (2.0 * (1.0 - rho))),
        Service::Exhaustive => Some((residual + walk * (1.0 - rho / stations)) / (2.0 * (1.0 - rho))),
    }
}
