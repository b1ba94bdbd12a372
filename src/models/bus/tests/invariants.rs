//! Random buses, checked from their event stream alone.

use crate::engine::{Duration, Instant};
use crate::models::bus::events::BusEvent;
use crate::sim::Settings;
use crate::sim::{Event, EventKind};
use crate::testing::*;
use proptest::prelude::*;

#[derive(Clone, Debug)]
struct Attempt {
    station: usize,
    packet: u64,
    /// When the station became free to make it.
    ready: Instant,
    start: Instant,
    end: Instant,
    heard_collision: Option<Instant>,
    is_delivered: bool,
}

fn attempts(events: &[Event<BusEvent>], stations: usize) -> Vec<Attempt> {
    let (mut all, mut ready, mut held) = (Vec::<Attempt>::new(), vec![Instant::START; stations], vec![0; stations]);
    for &Event { time, station, kind } in events {
        let open = all.iter().rposition(|attempt| attempt.station == station && attempt.end == Instant::HORIZON);
        match (kind, open) {
            (EventKind::Arrived { .. }, _) => {
                ready[station] = if held[station] == 0 { time } else { ready[station] };
                held[station] += 1;
            }
            (EventKind::Released, _) => (held[station], ready[station]) = (held[station] - 1, time),
            (EventKind::Own(BusEvent::BackedOff { until, .. }), _) => ready[station] = until,
            (EventKind::Started { packet, .. }, _) => {
                all.push(Attempt {
                    station,
                    packet,
                    ready: ready[station],
                    start: time,
                    end: Instant::HORIZON,
                    heard_collision: None,
                    is_delivered: false,
                });
            }
            (EventKind::Own(BusEvent::Collided { .. }), Some(open)) => all[open].heard_collision = Some(time),
            (EventKind::Stopped, Some(open)) => all[open].end = time,
            (EventKind::Delivered { packet, .. }, _) => {
                all.iter_mut().rfind(|attempt| attempt.packet == packet).unwrap().is_delivered = true
            }
            _ => {}
        }
    }
    all
}

fn positions(settings: &Settings) -> Vec<Duration> {
    let rules = settings.rules_as::<crate::models::bus::rules::BusRules>().unwrap();
    rules.placement.positions(settings.stations, settings.seed, settings.clock.duration(rules.propagation))
}

/// The standard's deference process, run from time 0 over every carrier (from, to, is own) that a station meets.
fn first_chance(carriers: &[(Instant, Instant, bool)], ready: Instant, gap: Duration) -> Instant {
    let mut free_from = Instant::START;
    loop {
        let onset =
            carriers.iter().filter(|carrier| carrier.1 > free_from).map(|carrier| carrier.0.max(free_from)).min();
        let Some(onset) = onset.filter(|&onset| onset < ready) else { return ready.max(free_from) };
        let (mut end, mut was_sending) = (onset + Duration::TICK, false);
        while let Some(carrier) = carriers.iter().find(|carrier| carrier.0 < end && carrier.1 > end) {
            end = carrier.1;
        }
        was_sending |= carriers.iter().any(|carrier| carrier.2 && (onset..end).contains(&carrier.0));
        while let Some(carrier) =
            carriers.iter().find(|carrier| !was_sending && carrier.0 < end + gap * 2 / 3 && carrier.1 > end)
        {
            end = carrier.1;
        }
        free_from = end + gap;
    }
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn a_delivered_frame_overlaps_no_other_anywhere(bus in any_bus(BUS_PROTOCOLS), traffic in any_traffic()) {
        let settings = settings(&format!("{bus} {traffic} packets=200 events=1e5"));
        let (positions, all) = (positions(&settings), attempts(&watch_as::<BusEvent>(settings.clone()).0, settings.stations));
        for (index, frame) in all.iter().enumerate().filter(|(_, attempt)| attempt.is_delivered) {
            for other in all[..index].iter().chain(&all[index + 1..]) {
                let distance = positions[frame.station].abs_diff(positions[other.station]);
                prop_assert!(frame.start >= other.end + distance || other.start >= frame.end + distance, "{frame:?} {other:?}");
            }
        }
    }

    /// The cable answers from a short memory and only when asked. This replays everything at every station.
    #[test]
    fn ethernet_starts_and_detects_exactly_when_the_standard_says(
        stations in 2..10u32, propagation in "0|2us|10us|25[.]6us", placement in "even|random|clustered", size in "64|200", traffic in any_traffic()
    ) {
        let settings = settings(&format!("model=bus stations={stations} propagation={propagation} placement={placement} size={size} {traffic} events=700"));
        let (positions, gap) = (positions(&settings), settings.clock.duration(9.6e-6));
        let all = attempts(&watch_as::<BusEvent>(settings.clone()).0, settings.stations);
        for (index, attempt) in all.iter().enumerate().filter(|(_, attempt)| attempt.end < Instant::HORIZON) {
            let carrier = |other: &Attempt| {
                let distance = positions[attempt.station].abs_diff(positions[other.station]);
                (other.start + distance, other.end + distance, other.station == attempt.station)
            };
            let earlier: Vec<_> = all[..index].iter().map(carrier).collect();
            prop_assert_eq!(attempt.start, first_chance(&earlier, attempt.ready, gap), "{:?}", attempt);
            let met = all.iter().map(carrier).filter(|&(from, to, is_own)| !is_own && from < attempt.end && to > attempt.start);
            prop_assert_eq!(attempt.heard_collision, met.map(|(from, ..)| from.max(attempt.start)).min(), "{:?}", attempt);
        }
    }
}
