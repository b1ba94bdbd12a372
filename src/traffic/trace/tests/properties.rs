use super::captures::{pcap, pcapng};
use super::*;
use crate::testing::cases;
use crate::traffic::trace::Preview;
use proptest::prelude::*;

fn is_sound(keys: &str, bytes: Vec<u8>) -> bool {
    let preview = Preview::of(&bytes.clone().into(), &Scenario::parse(keys).unwrap().trace_choices());
    let is_whole = |length: usize, trace: &Trace| [0, trace.rows()].contains(&length);
    preview.is_none_or(|preview| preview.roles.len() == preview.columns.len())
        && match attempt(keys, bytes) {
            Ok(trace) => {
                trace.times.is_sorted()
                    && trace.times[0] >= 0.0
                    && trace.rate() > 0.0
                    && trace.mean_length().is_none_or(|mean| mean > 0.0 && mean.is_finite())
                    && is_whole(trace.lengths.len(), &trace)
                    && is_whole(trace.stations.len(), &trace)
            }
            Err(error) => !error.words().is_empty(),
        }
}

proptest! {
    #![proptest_config(cases(3000))]

    #[test]
    fn no_table_panics(
        text in "(time|size|station|service|gap|date|total|[0-9]{1,4}|e9|ms|PM|Feb|2031-02-04|3/4/31|10:02|[*]REF[*]|[-.,;:\t\" #\r\n()]|\n|\u{FEFF}|\\PC){0,40}",
        noise in prop::collection::vec(any::<u8>(), 0..4),
        keys in "|time_column=[12]|interarrival_column=1 service_column=2|station_column=size time_unit=h",
    ) {
        prop_assert!(is_sound(&keys, [noise, text.into_bytes()].concat()));
    }

    #[test]
    fn no_damage_to_a_capture_panics(is_ng: bool, big: bool, damage in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 1..6)) {
        let mut bytes = if is_ng { pcapng(big, 6) } else { pcap(big, 1_000_000, 127) };
        for (place, byte) in damage {
            *place.get_mut(&mut bytes) = byte;
        }
        prop_assert!(is_sound("", bytes));
    }

    /// Whatever its layout, a table gives back the numbers that were written into it.
    #[test]
    fn what_is_written_is_read(
        rows in prop::collection::vec((0..4000u32, 1..999u32), 1..12),
        separator in "[,;|\t ]",
        (as_gaps, in_minutes, with_comma, is_quoted, has_index, has_title, has_total) in any::<(bool, bool, bool, bool, bool, bool, bool)>(),
    ) {
        let line = |fields: [String; 3]| {
            let fields = fields.map(|field| if is_quoted { format!("\"{field}\"") } else { field });
            fields[usize::from(!has_index)..].join(&separator) + "\n"
        };
        let name = format!("{}{}", if as_gaps { "interarrival_times" } else { "arrival_time" }, if in_minutes { "_min" } else { "" });
        let mut text = if has_title { "Arrivals at the shop, 3 March\n\n" } else { "" }.to_owned() + &line(["n".into(), name, "Sizes".into()]);
        let (mut sum, mut times) = (0.0, Vec::new());
        for (index, (quarters, size)) in rows.iter().enumerate() {
            sum += f64::from(*quarters) / 4.0;
            times.push(if in_minutes { 60.0 * sum } else { sum });
            let time = format!("{:.2}", if as_gaps { f64::from(*quarters) / 4.0 } else { sum });
            let time = if with_comma && (is_quoted || separator != ",") { time.replace('.', ",") } else { time };
            text += &line([index.to_string(), time, size.to_string()]);
        }
        if has_total {
            text += &line(["Total".into(), "sum".into(), "1".into()]);
        }
        let trace = read(text);
        prop_assert_eq!(trace.times, times);
        prop_assert_eq!(trace.lengths, rows.iter().map(|row| f64::from(row.1)).collect::<Vec<_>>());
    }
}
