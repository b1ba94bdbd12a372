use super::calibration;
use super::machine::hyperbola::{Hyperbola, fit};
use super::machine::monitor::Monitor;
use super::machine::shipped;
use crate::engine::{Duration, Instant};
use crate::sim::Run;
use crate::testing::*;
use proptest::prelude::*;

#[test]
fn the_shipped_table_is_what_the_simulator_gives() {
    let coordinates = shipped::grid().coordinates();
    assert_eq!(shipped::table().cells.len(), coordinates.len());
    for index in [3, 642, 1149, 1415, 1733] {
        let is_current = shipped::holds(index, &calibration::shipped_cell(coordinates[index]));
        assert!(is_current, "the bus has changed: run `cargo test measure_the_shipped_table -- --ignored`");
    }
}

#[test]
#[ignore = "rewrites table.bin, and takes minutes"]
fn measure_the_shipped_table() {
    let cells: Vec<_> = shipped::grid().coordinates().into_iter().map(calibration::shipped_cell).collect();
    let file = shipped::encode(&cells);
    assert_eq!(file.len(), shipped::FILE.len());
    std::fs::write(concat!(env!("CARGO_MANIFEST_DIR"), "/src/models/fast/machine/table.bin"), file).unwrap();
}

#[test]
fn the_fit_recovers_alpha() {
    for alpha in [0.2, 0.5, 0.9, 0.995] {
        let curve = Hyperbola::new(alpha);
        let points: Vec<(f64, f64)> =
            (1..50).map(|step| f64::from(step) / 50.0).map(|share| (curve.quantile(share), share)).collect();
        assert_close(fit(&points), alpha, 1e-5);
    }
    assert_close(Hyperbola::new(0.5).share_below(0.3), 0.3, 1e-12);
}

fn errors(point: &str, packets: u32) -> (f64, f64) {
    let [detailed, fast] =
        ["802.3", "fast"].map(|protocol| report(&format!("protocol={protocol} {point} packets={packets} seed=2")));
    (
        (value(&fast, "throughput") - value(&detailed, "throughput")).abs(),
        (value(&fast, "delay") / value(&detailed, "delay") - 1.0).abs(),
    )
}

#[test]
fn it_is_accurate_between_the_tables_points() {
    let mut delay_errors = Vec::new();
    for (nth, size) in [70, 128, 256, 512, 800, 1500].into_iter().enumerate() {
        for (mth, load) in [0.1, 0.35, 0.55, 0.75, 1.0, 1.5, 3.0].into_iter().enumerate() {
            let point = format!("size={size} load={load} capacity={}", 1 + (3 * nth + mth) % 8);
            let (throughput, delay) = errors(&point, 200_000);
            assert!(throughput < 0.01, "{point}: {throughput}");
            delay_errors.push(delay);
        }
    }
    assert!(
        delay_errors.iter().filter(|&&error| error < 0.1).count() * 10 >= delay_errors.len() * 9,
        "{delay_errors:?}"
    );
    assert!(errors("size=512 load=2 buffer=4500B", 500_000).1 < 0.06);
}

#[test]
fn the_papers_predictor_multiplies_by_the_capacity() {
    let delay = |capacity: u32| {
        value(&report(&format!("model=fast predictor=paper load=0.3 capacity={capacity} packets=1e4")), "delay")
    };
    assert_close(delay(8) / delay(1), 8.0, 0.01);
}

#[test]
fn another_bus_is_calibrated_in_slices_with_progress() {
    let bus = "stations=6 propagation=2us rate=100Mb/s size=300 capacity=3 load=0.9";
    let (mut run, mut shares) = (Run::new(settings(&format!("model=fast {bus} packets=2e5"))), Vec::new());
    while let Some(share) = run.preparing() {
        shares.push(share);
        run.advance(100_000);
    }
    assert!(shares.len() > 25 && shares.is_sorted());
    assert!(run.finish().notes()[0].contains("calibrated"));
    let (throughput, delay) = errors(bus, 200_000);
    assert!(throughput < 0.01 && delay < 0.1);
}

#[test]
fn a_reading_beyond_the_table_is_reported() {
    let burst: String = (0..40_000).map(|row| format!("{},512\n", 10.0 + f64::from(row) * 1e-5)).collect();
    let report = Run::new(with_trace("model=fast", &burst)).finish();
    assert!(report.notes().iter().any(|note| note.contains("outside the table")));
}

#[test]
fn easy_fast_generates_only_the_stream_and_gives_it_the_links_fate() {
    let [easy, fast] =
        ["easy-fast stream=50", "fast"].map(|protocol| report(&format!("protocol={protocol} load=1.5 duration=2000")));
    assert_close(easy.count("offered").unwrap() as f64, 1e5, 1300.0);
    for key in ["delay", "loss", "throughput"] {
        assert_meets(&easy, key, value(&fast, key), 0.0);
    }
    assert_close(value(&easy, "jitter") / value(&fast, "jitter"), 1.0, 0.05);
}

#[test]
fn base_delivers_everything_after_its_sending_time() {
    let report = report("protocol=base load=2 packets=1e4");
    assert_eq!((value(&report, "delay"), value(&report, "loss")), (409.6e-6, 0.0));
}

proptest! {
    #![proptest_config(cases(60))]

    /// Gaps in µs: bursts, steady flow, about one window, and long silences.
    #[test]
    fn the_monitor_agrees_with_a_list(gaps in prop::collection::vec(prop_oneof![40 => 0..3i64, 40 => 0..30_000i64, 1 => 1_040_000..1_060_000i64, 1 => 0..100_000_000i64], 1..600)) {
        let (mut monitor, mut list, mut now) = (Monitor::with_slots_of(Duration::from_ticks(1024)), Vec::new(), 0);
        for gap in gaps {
            now += gap;
            let length = 50 + gap % 1000;
            monitor.record(Instant::START + Duration::from_ticks(now), Duration::from_ticks(length));
            list.push((now / 1024, length));
            let window: Vec<i64> = list.iter().filter(|(slot, _)| (now / 1024 - 1024..now / 1024).contains(slot)).map(|&(_, length)| length).collect();
            let total = window.iter().sum::<i64>() as f64;
            prop_assert_eq!(monitor.load(), total / ((now / 1024).clamp(1, 1024) * 1024) as f64);
            prop_assert_eq!(monitor.mean_length(), (!window.is_empty()).then(|| total / window.len() as f64));
        }
    }
}
