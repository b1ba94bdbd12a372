//! How long a run will be: the limits on that, and the default warm-up.

use super::table::MOST_PACKETS;
use super::{Error, Protocol, Scenario, Scope, Settings, Unit, rounded};
use crate::engine::Duration;

/// Several times the relaxation of M/M/1 at ρ = 0.9, which takes about 400 packets.
const WARMUP_PACKETS: f64 = 2000.0;
/// Lets every station's buffer fill.
const WARMUP_PACKETS_PER_STATION: f64 = 20.0;
/// Seconds: lets the fast model's monitor fill, and its longest delays pass.
const FAST_WARMUP: f64 = 1.1;
const MOST_WARMUP_SHARE: f64 = 0.05;

/// Packets/s that will be offered, at most.
fn offered_rate(settings: &Settings) -> f64 {
    // Base has no medium to share, so all its stations can send at once.
    let senders = if settings.protocol == Protocol::Base { settings.stations } else { settings.servers };
    let full_speed = senders as f64 / settings.service();
    if settings.is_saturated() {
        full_speed
    } else if settings.workload.closed {
        settings.workload.total_rate().min(full_speed)
    } else {
        settings.workload.total_rate()
    }
}

/// A generous guess, so that the default warm-up never swallows a run that stops by events.
fn events_per_packet(settings: &Settings) -> f64 {
    match settings.protocol {
        Protocol::Fifo => 2.0 + settings.observers.unwrap_or(0.0),
        Protocol::Fast | Protocol::EasyFast | Protocol::Base => 2.0,
        Protocol::Distributed | Protocol::ContentionToken | Protocol::ContentionPriority => {
            40.0 * settings.stations as f64
        }
        _ => 16.0,
    }
}

/// The expected simulated seconds until the first stop, and that stop's key.
fn expected_length(settings: &Settings) -> Option<(f64, &'static str)> {
    let (stop, rate) = (settings.stop, offered_rate(settings));
    let lengths = [
        stop.duration.map(|duration| (duration, "duration")),
        stop.packets.map(|packets| (packets as f64 / rate, "packets")),
        stop.events.map(|events| (events as f64 / events_per_packet(settings) / rate, "events")),
    ];
    lengths.into_iter().flatten().filter(|(length, _)| length.is_finite()).min_by(|a, b| a.0.total_cmp(&b.0))
}

pub fn check_length(settings: &Settings, scenario: &Scenario) -> Result<(), Error> {
    let refuse = |key: &'static str, reason: String| Err(scenario.refusal(key, &reason));
    let longest = settings.clock.seconds(Duration::LONGEST);
    if let Some((length, key)) = expected_length(settings) {
        if length > longest {
            let limit = Unit::Seconds.show(rounded(longest, 3));
            return refuse(key, format!("needs more simulated time than this scenario's limit of {limit}"));
        }
        if settings.workload.trace.is_none() && length * offered_rate(settings) > 1.001 * MOST_PACKETS {
            return refuse(key, format!("would offer more than the limit of {MOST_PACKETS:e} packets"));
        }
    }
    match (scenario.number("warmup"), settings.stop.duration) {
        (Some(warmup), Some(duration)) if warmup >= duration => {
            refuse("warmup", format!("leaves nothing to measure in {}", scenario.pair("duration")))
        }
        _ => Ok(()),
    }
}

/// Seconds. None is taken where the start is the point: a trace, or a queue that grows without end.
pub fn default_warmup(settings: &Settings) -> f64 {
    let rate = offered_rate(settings);
    let grows = settings.protocol == Protocol::Fifo && settings.can_grow() && settings.load >= 1.0;
    if grows || rate == 0.0 || settings.workload.trace.is_some() {
        return 0.0;
    }
    let packets = WARMUP_PACKETS + WARMUP_PACKETS_PER_STATION * (settings.stations - 1) as f64;
    let length = expected_length(settings).map_or(settings.clock.seconds(Duration::LONGEST), |(length, _)| length);
    let least = if Scope::PREDICTING.has(settings.protocol) { FAST_WARMUP * settings.slowness() } else { 0.0 };
    let warmup = (packets / rate).max(least).min(MOST_WARMUP_SHARE * length).min(1e12);
    // Less than a packet's worth settles nothing, and would only spoil small worked examples.
    if warmup * rate < 1.0 { 0.0 } else { rounded(warmup, 2) }
}
