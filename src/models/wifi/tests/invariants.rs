//! What holds on any plan.

use crate::engine::Instant;
use crate::models::wifi::events::{FrameKind, WifiEvent};
use crate::models::wifi::rules::WifiRules;
use crate::sim::EventKind;
use crate::testing::*;
use proptest::prelude::*;
use std::collections::HashSet;

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn packets_are_conserved_and_delivered_once_and_only_when_heard_alone(wifi in any_wifi(), traffic in any_traffic()) {
        let text = format!("{wifi} {traffic} warmup=0 events=3000");
        let (settings, (events, watched)) = (settings(&text), watch_as::<WifiEvent>(settings(&text)));
        let plan = &settings.rules_as::<WifiRules>().unwrap().plan;
        prop_assert_eq!(&watched, &report(&text));
        let (mut held, mut frames, mut delivered) = (HashSet::new(), Vec::<(usize, FrameKind, Instant, Instant)>::new(), 0);
        for event in &events {
            match event.kind {
                EventKind::Arrived { packet, .. } => prop_assert!(held.insert(packet)),
                EventKind::GaveUp { packet } => prop_assert!(held.remove(&packet)),
                EventKind::Own(WifiEvent::Sent { kind, until, .. }) => {
                    prop_assert!(frames.iter().rfind(|frame| frame.0 == event.station).is_none_or(|last| last.3 <= event.time));
                    frames.push((event.station, kind, event.time, until));
                }
                EventKind::Delivered { packet, .. } => {
                    prop_assert!(held.remove(&packet));
                    delivered += 1;
                    let &(_, kind, from, until) = frames.iter().rfind(|frame| frame.0 == event.station).unwrap();
                    let heard = frames.iter().filter(|frame| frame.2 < until && from < frame.3 && plan.hears(frame.0, plan.receiver_of(event.station)));
                    prop_assert_eq!((kind, until, heard.map(|frame| frame.0).collect::<Vec<_>>()), (FrameKind::Data, event.time, vec![event.station]));
                }
                _ => {}
            }
        }
        let count = |name| watched.count(name).unwrap();
        prop_assert_eq!((count("present"), count("delivered")), (held.len() as u64, delivered));
        prop_assert_eq!(count("offered"), delivered + count("overflowed") + count("given_up") + count("present"));
    }
}
