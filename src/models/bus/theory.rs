//! The few exact results for a bus, and the textbook approximations.

use crate::scenario::{Protocol, Scope, Settings};
use crate::sim::theory::{Exact, mg1_wait};
use crate::traffic::Distribution;
use libm::{exp, pow};

pub fn exact(settings: &Settings) -> Exact {
    match settings.stations {
        1 if Scope::LISTENING.has(settings.protocol) => lone_station(settings),
        _ => single_attempt_aloha(settings),
    }
    .unwrap_or_default()
}

pub fn most_of_lone_station(settings: &Settings) -> f64 {
    settings.service() / (settings.service() + (settings.bus.preamble + settings.bus.gap) / settings.rate)
}

/// With nobody to collide with, a station is a queue whose service is preamble, frame and gap.
fn lone_station(settings: &Settings) -> Option<Exact> {
    let (workload, frame) = (&settings.workload, settings.service());
    let overhead = (settings.bus.preamble + settings.bus.gap) / settings.rate;
    if settings.is_saturated() {
        return Some(Exact {
            throughput: Some(most_of_lone_station(settings)),
            efficiency: Some(1.0),
            ..Exact::default()
        });
    }
    let moment = workload.second_moment().filter(|_| workload.is_poisson() && settings.can_grow())?;
    let wait = mg1_wait(settings.lambda, frame + overhead, moment + 2.0 * frame * overhead + overhead * overhead)?;
    Some(Exact::lossless(settings, Some(wait), frame + settings.bus.preamble / settings.rate))
}

/// Without retries the stations are independent, and a frame gets through if each of the others keeps clear of it.
/// For many stations this tends to G·e^(−2G) and G·e^(−G).
fn single_attempt_aloha(settings: &Settings) -> Option<Exact> {
    let workload = &settings.workload;
    if settings.bus.attempts != 1
        || !workload.is_poisson()
        || workload.sizes != Distribution::Fixed
        || !settings.can_grow()
    {
        return None;
    }
    let busy = settings.lambda * (settings.service() + settings.propagation);
    let keeps_clear = match settings.protocol {
        _ if busy >= 1.0 => return None,
        Protocol::SlottedAloha => 1.0 - busy,
        Protocol::Aloha if settings.propagation == 0.0 => (1.0 - busy) * exp(-busy),
        _ => return None,
    };
    let success = pow(keeps_clear, settings.stations as f64 - 1.0);
    Some(Exact {
        throughput: Some(settings.load * success),
        efficiency: Some(success),
        loss: Some(1.0 - success),
        ..Exact::default()
    })
}

/// Textbook throughputs, with their names. They assume endless stations whose attempts, retries included, are Poisson
/// at the offered load; or, for CSMA/CD, give only a ceiling.
pub fn approximations(settings: &Settings) -> Vec<(&'static str, f64)> {
    let (g, a) = (settings.load, settings.propagation / settings.service());
    match settings.protocol {
        Protocol::Aloha => vec![("G·e^(−2G), approx.", g * exp(-2.0 * g))],
        Protocol::SlottedAloha => vec![("G·e^(−G), approx.", g * exp(-g))],
        Protocol::Csma => {
            let above = g * (1.0 + g + a * g * (1.0 + g + a * g / 2.0)) * exp(-g * (1.0 + 2.0 * a));
            let below = g * (1.0 + 2.0 * a) - (1.0 - exp(-a * g)) + (1.0 + a * g) * exp(-g * (1.0 + a));
            vec![("Kleinrock–Tobagi, approx.", above / below)]
        }
        Protocol::NonPersistent => {
            vec![("Kleinrock–Tobagi, approx.", g * exp(-a * g) / (g * (1.0 + 2.0 * a) + exp(-a * g)))]
        }
        Protocol::Ethernet | Protocol::Distributed => {
            let stations = settings.stations as f64;
            let acquires = pow(1.0 - 1.0 / stations, stations - 1.0);
            let contention = (1.0 - acquires) / acquires * settings.bus.slot / (8.0 * settings.size);
            vec![("Metcalfe–Boggs, approx.", 1.0 / (1.0 + contention)), ("1/(1+5a), approx.", 1.0 / (1.0 + 5.0 * a))]
        }
        _ => Vec::new(),
    }
}
