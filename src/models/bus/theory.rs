//! The few exact results for a bus, and the textbook approximations.

use super::keys::Protocol;
use super::rules::BusRules;
use crate::sim::Settings;
use crate::sim::theory::{Exact, Theory, diffusion_relaxation, mg1_wait};
use libm::{exp, pow};

impl Theory for BusRules {
    fn exact(&self, settings: &Settings) -> Exact {
        let exact = if settings.stations == 1 && self.protocol.listens() {
            lone_station(settings, self)
        } else {
            single_attempt_aloha(settings, self)
        };
        exact.unwrap_or_default()
    }

    fn is_unstable(&self, _settings: &Settings) -> Option<bool> {
        None
    }

    fn approximations(&self, settings: &Settings) -> Vec<(&'static str, f64)> {
        if settings.workload.is_symmetric() { approximations(settings, self) } else { Vec::new() }
    }

    fn relaxation(&self, settings: &Settings) -> Option<f64> {
        (settings.stations == 1).then(|| diffusion_relaxation(settings, most_of_lone_station(settings, self), 1.0))
    }
}

fn most_of_lone_station(settings: &Settings, rules: &BusRules) -> f64 {
    settings.service() / (settings.service() + rules.overhead(settings))
}

/// With nobody to collide with, a station is a queue whose service is preamble, frame and gap.
fn lone_station(settings: &Settings, rules: &BusRules) -> Option<Exact> {
    let (workload, frame) = (&settings.workload, settings.service());
    let overhead = rules.overhead(settings);
    if settings.is_saturated() {
        return Some(Exact {
            throughput: Some(most_of_lone_station(settings, rules)),
            efficiency: Some(1.0),
            ..Exact::default()
        });
    }
    let moment = workload.second_moment().filter(|_| workload.is_poisson() && settings.can_grow())?;
    let wait = mg1_wait(settings.lambda, frame + overhead, moment + 2.0 * frame * overhead + overhead * overhead)?;
    Some(Exact::lossless(settings, Some(wait), frame + settings.rate.seconds_for(rules.preamble)))
}

/// Without retries the stations are independent, and a frame gets through if each of the others keeps clear of it.
/// For many stations this tends to G·e^(−2G) and G·e^(−G).
fn single_attempt_aloha(settings: &Settings, rules: &BusRules) -> Option<Exact> {
    let workload = &settings.workload;
    if rules.attempts != 1
        || !workload.is_poisson()
        || !workload.has_one_length()
        || !workload.is_symmetric()
        || !settings.can_grow()
    {
        return None;
    }
    let busy = settings.lambda * (settings.service() + rules.propagation);
    let keeps_clear = match rules.protocol {
        _ if busy >= 1.0 => return None,
        Protocol::SlottedAloha => 1.0 - busy,
        Protocol::Aloha if rules.propagation == 0.0 => (1.0 - busy) * exp(-busy),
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
fn approximations(settings: &Settings, rules: &BusRules) -> Vec<(&'static str, f64)> {
    let (g, a) = (settings.load, rules.propagation / settings.service());
    match rules.protocol {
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
            let contention = (1.0 - acquires) / acquires * rules.slot.unwrap_or_default().bits() / settings.size.bits();
            vec![("Metcalfe–Boggs, approx.", 1.0 / (1.0 + contention)), ("1/(1+5a), approx.", 1.0 / (1.0 + 5.0 * a))]
        }
    }
}
