//! Each discipline's mean wait with Poisson arrivals, for all packets and for each station's, and who is still served in
//! overload.

use super::{Chain, acts_as_fifo, acts_blindly, has_exponential_service, order_of, sizes};
use crate::models::queue::keys::Order;
use crate::models::queue::rules::QueueRules;
use crate::sim::Settings;
use crate::sim::theory::{Exact, mg1_wait};

fn load_of(station: usize, settings: &Settings) -> f64 {
    settings.load * settings.workload.share_of_load(station)
}

fn load_before(station: usize, settings: &Settings) -> f64 {
    (0..station).map(|other| load_of(other, settings)).sum()
}

/// The mean work left of the packet in service, counting the stations before `count`. In overload, a station has only the
/// load that those before it leave.
fn residual_work(count: usize, settings: &Settings) -> Option<f64> {
    let (workload, mut free) = (&settings.workload, 1.0_f64);
    let factor = (1.0 + workload.sizes.variance()?) / 2.0;
    let mut of_station = |station: usize| {
        let carried = load_of(station, settings).min(free);
        free -= carried;
        carried * workload.mean_length_at(station) * factor
    };
    Some((0..count).map(&mut of_station).sum())
}

/// Cobham's formula, with preemption or without. With several servers it holds for one exponential size.
fn priority_wait(station: usize, settings: &Settings) -> Option<f64> {
    let before = load_before(station, settings);
    let free = Some(1.0 - before - load_of(station, settings)).filter(|&free| free > 1e-12)?;
    if order_of(settings) == Order::Preemptive {
        let interruptions = settings.workload.mean_length_at(station) * before / (1.0 - before);
        return Some(interruptions + residual_work(station + 1, settings)? / ((1.0 - before) * free));
    }
    let residual = match settings.servers {
        1 => residual_work(settings.stations, settings)?,
        _ if has_exponential_service(&settings.workload) => {
            Chain::new(settings)?.exact(settings)?.wait? * (1.0 - settings.load)
        }
        _ => return None,
    };
    Some(residual / ((1.0 - before) * free))
}

/// For a stable queue with no limit.
pub fn mean_wait(settings: &Settings) -> Option<f64> {
    let workload = &settings.workload;
    if !workload.is_poisson() || settings.servers > 1 {
        return None;
    }
    let in_order = || mg1_wait(workload.total_rate(), settings.service(), workload.second_moment()?);
    match order_of(settings) {
        _ if acts_as_fifo(settings) => in_order(),
        Order::Priority | Order::Preemptive => {
            let part = |station: usize| Some(workload.relative_rate(station) * priority_wait(station, settings)?);
            Some((0..workload.stations).map(part).sum::<Option<f64>>()? / workload.stations as f64)
        }
        order @ (Order::Sjf | Order::Srpt) => sizes::mean_wait(settings, order == Order::Srpt, None),
        // Turns favour the stations with few packets, which shows in the mean if theirs are of another size.
        order
            if order.has_buffer_for_each_station() && (workload.mean_lengths.is_some() || !acts_blindly(settings)) =>
        {
            None
        }
        _ => in_order(),
    }
}

/// The load that a station with a full buffer would get, while the others offer theirs: its max-min fair share.
fn fair_share(rules: &QueueRules, station: usize, settings: &Settings) -> f64 {
    // Round robin is fair in packets, so a long packet counts as a weight.
    let weight = |station: usize| {
        if rules.order == Order::RoundRobin {
            settings.workload.mean_length_at(station)
        } else {
            rules.weights[station]
        }
    };
    let mut others: Vec<(f64, f64)> = (0..settings.stations)
        .filter(|&other| other != station)
        .map(|other| (load_of(other, settings), weight(other)))
        .collect();
    others.sort_by(|one, other| (one.0 / one.1).total_cmp(&(other.0 / other.1)));
    let (mut free, mut weights) = (1.0, others.iter().map(|(_, weight)| weight).sum::<f64>() + weight(station));
    for (load, weight) in others {
        if load > free * weight / weights {
            break;
        }
        (free, weights) = (free - load, weights - weight);
    }
    free * weight(station) / weights
}

/// The most load that can be carried of one station, where the discipline shields it from others.
fn room_for(rules: &QueueRules, station: usize, settings: &Settings) -> Option<f64> {
    let length = |station: usize| settings.workload.mean_length_at(station);
    match rules.order {
        Order::Priority | Order::Preemptive => Some((1.0 - load_before(station, settings)).max(0.0)),
        order if order.has_buffer_for_each_station() => Some(fair_share(rules, station, settings)),
        Order::Sjf | Order::Srpt if settings.workload.sizes == crate::traffic::Distribution::Fixed => {
            let load_of_all = |is_counted: &dyn Fn(f64) -> bool| {
                (0..settings.stations)
                    .filter(|&other| is_counted(length(other)))
                    .map(|other| load_of(other, settings))
                    .sum::<f64>()
            };
            let (shorter, alike) =
                (load_of_all(&|other| other < length(station)), load_of_all(&|other| other == length(station)));
            Some((1.0 - shorter).max(0.0) * load_of(station, settings) / alike).filter(|room| room.is_finite())
        }
        _ => None,
    }
}

pub fn load_met_by(rules: &QueueRules, station: usize, settings: &Settings) -> Option<f64> {
    let (load, room) = (load_of(station, settings), room_for(rules, station, settings)?);
    Some(if rules.order.has_buffer_for_each_station() { load / room } else { 1.0 - room + load })
}

pub fn exact_at(rules: &QueueRules, station: usize, whole: &Exact, settings: &Settings) -> Exact {
    let (workload, order) = (&settings.workload, rules.order);
    let is_symmetric = workload.is_symmetric() && rules.weights.iter().all(|weight| *weight == rules.weights[0]);
    let is_ranked = matches!(order, Order::Priority | Order::Preemptive);
    if acts_as_fifo(settings)
        || matches!(order, Order::Lifo | Order::Random)
        || (is_symmetric && !is_ranked && workload.is_poisson())
    {
        return whole.of_equal_treatment(station, settings);
    }
    if workload.relative_rate(station) == 0.0 || workload.trace.is_some() {
        return Exact::default();
    }
    let (load, length) = (load_of(station, settings), workload.mean_length_at(station));
    let with_wait = |exact: Exact, wait: Option<f64>| Exact { wait, delay: wait.map(|wait| wait + length), ..exact };
    if order == Order::ProcessorSharing && workload.is_poisson() {
        // Every packet is slowed by the same factor.
        return with_wait(
            whole.of_equal_treatment(station, settings),
            whole.wait.map(|wait| wait * length / settings.service()),
        );
    }
    if !settings.can_grow() {
        // Poisson arrivals find a shared buffer full equally often.
        let shared = if workload.is_poisson() && !order.has_buffer_for_each_station() {
            whole.of_equal_treatment(station, settings)
        } else {
            Exact::default()
        };
        return with_wait(shared, None);
    }
    let is_stable = settings.is_unstable() == Some(false);
    let throughput = if is_stable { Some(load) } else { room_for(rules, station, settings).map(|room| room.min(load)) };
    let wait = match order {
        _ if !workload.is_poisson() => None,
        _ if is_ranked => priority_wait(station, settings),
        Order::Sjf | Order::Srpt if is_stable && settings.servers == 1 => {
            sizes::mean_wait(settings, order == Order::Srpt, Some(station))
        }
        _ => None,
    };
    with_wait(Exact { throughput, loss: Some(0.0), ..Exact::default() }, wait)
}
