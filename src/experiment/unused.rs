//! Keys that a scenario accepts but that cannot change its results.

use crate::scenario::{Capacity, Model, Parameter, Protocol, Scope, Settings, Value};
use crate::traffic::Pattern;

/// Each such key that is not at its default, with the reason. A report holds all defaults, so they do not count.
pub fn keys(settings: &Settings) -> Vec<(&'static str, &'static str)> {
    let is_default = |parameter: &Parameter, value: &Value| {
        parameter.default_for(settings.protocol).and_then(|text| parameter.parse(text).ok()).as_ref() == Some(value)
    };
    let given = settings.complete.entries().filter(|(parameter, value)| !is_default(parameter, value));
    given.filter_map(|(parameter, _)| Some((parameter.key, reason(parameter, settings)?))).collect()
}

fn reason(parameter: &Parameter, settings: &Settings) -> Option<&'static str> {
    if !parameter.scope.has(settings.protocol) {
        return Some("this protocol does not use it");
    }
    let key = parameter.key;
    let rules = traffic_rules(key, settings).into_iter().chain(medium_rules(key, settings));
    rules.into_iter().find(|(applies, _)| *applies).map(|(_, reason)| reason)
}

fn traffic_rules(key: &str, settings: &Settings) -> Vec<(bool, &'static str)> {
    let (workload, word) = (&settings.workload, |key: &str| settings.complete.word(key));
    let (is_queue, is_saturated) = (settings.model() == Model::Queue, settings.is_saturated());
    let has_own_lengths =
        workload.trace.as_ref().is_some_and(|trace| trace.mean_size().or(trace.mean_service()).is_some());
    let one_each = if is_queue { workload.stations } else { 1 };
    let holds_all =
        settings.is_closed() && matches!(settings.capacity, Capacity::Packets(places) if places >= one_each);
    match key {
        "load" | "loop" => vec![(is_saturated, "saturated stations always have a packet")],
        "stations" => vec![(is_queue && is_saturated, "a saturated queue has one source for each server")],
        "shape" => vec![(word("arrivals") != Some("pareto") && word("sizes") != Some("pareto"), "nothing is Pareto")],
        "skew" => vec![(!matches!(workload.pattern, Pattern::Skewed(_)), "arrivals are not skewed")],
        "sizes" => vec![(has_own_lengths, "the trace gives the sizes")],
        "stream" => vec![(workload.trace.is_some(), "the trace is the stream")],
        "size" => {
            let is_sized =
                settings.complete.get("rate").is_some() || matches!(settings.capacity, Capacity::Bytes { .. });
            vec![(!is_sized, "μ sets the service time")]
        }
        "capacity" => vec![(holds_all, "a closed loop never has more packets than fit")],
        _ => Vec::new(),
    }
}

fn medium_rules(key: &str, settings: &Settings) -> Vec<(bool, &'static str)> {
    let (rules, is_bus) = (&settings.bus, Scope::BUS.has(settings.protocol));
    let alone = (is_bus && settings.stations == 1, "a lone station never collides");
    let base = (settings.protocol == Protocol::Base, "base has no cable and no buffers");
    // A non-persistent station also backs off from a carrier.
    let backs_off = rules.attempts > 1 || settings.protocol == Protocol::NonPersistent;
    let no_retry = (!backs_off, "with one attempt there is no backoff");
    match key {
        "capacity" => vec![base],
        "buffer" => vec![(base.0 && settings.complete.get("capacity").is_none(), base.1)],
        "propagation" if settings.protocol != Protocol::SlottedAloha => vec![base, alone],
        "jam" | "attempts" | "jammers" => vec![alone],
        "backoff" | "timing" => vec![alone, no_retry],
        "slot" => {
            let is_unslotted = rules.continuous_backoff && settings.protocol != Protocol::NonPersistent;
            vec![alone, no_retry, (is_unslotted, "backoff is continuous")]
        }
        "placement" | "positions" => vec![alone, (settings.propagation == 0.0, "the cable has no length")],
        "token" => vec![(true, "the holder's packet takes the token's place")],
        "service" => {
            let holds_one =
                (settings.workload.closed && !settings.is_saturated()) || settings.capacity == Capacity::Packets(1);
            vec![(holds_one, "a station never has a second packet waiting")]
        }
        _ => Vec::new(),
    }
}
