//! lanlab beside plain simulators of the same rules. They move every bit along the medium, one step at a time, and share
//! no code with it. `scripts/validate` prints the long comparison.

mod bus;
mod ring;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

const REPLICATIONS: u64 = 10;
/// Student's t for that many.
const T_95: f64 = 2.262;

/// What one run found after its first tenth. Times are in steps.
#[derive(Clone, Copy, Default)]
struct Tally {
    steps: f64,
    offered: f64,
    lost: f64,
    attempts: f64,
    delivered: f64,
    wait: f64,
}

/// Poisson arrivals at random stations, each at the next whole step.
struct Arrivals {
    random: Random,
    mean_gap: f64,
    next: f64,
    stations: usize,
}

impl Arrivals {
    fn new(seed: u64, mean_gap: f64, stations: usize) -> Self {
        Self { random: Random::seed_from_u64(seed), mean_gap, next: 0.0, stations }
    }

    fn due(&mut self, now: u64) -> Option<usize> {
        (self.next <= now as f64).then(|| {
            self.next -= self.mean_gap * (1.0 - self.random.random::<f64>()).ln();
            self.random.random_range(0..self.stations)
        })
    }
}

/// A scenario at 1 bit/s, so that lanlab's seconds are bit times.
struct Case {
    name: String,
    scenario: String,
    bits_a_step: f64,
    frame_bits: f64,
    run: Box<dyn Fn(u64) -> Tally + Sync>,
}

fn bus_case(stations: usize, spacing: usize, bytes: u64, load: f64, packets: f64) -> Case {
    let steps = (packets * 8.0 * bytes as f64 / load) as u64;
    Case {
        name: format!("802.3, {stations} stations, {bytes} B, load {load}"),
        scenario: format!("protocol=802.3 stations={stations} spacing={spacing} size={bytes} load={load} capacity=8"),
        bits_a_step: 1.0,
        frame_bits: 8.0 * bytes as f64,
        run: Box::new(move |seed| bus::run(stations, spacing, 8 * bytes, load, steps, seed)),
    }
}

fn ring_case(protocol: &'static str, stations: usize, load: f64, packets: f64) -> Case {
    let steps = (packets * ring::PACKET as f64 / load) as u64;
    Case {
        name: format!("`{protocol}`, {stations} stations, load {load}"),
        scenario: format!(
            "protocol={protocol} stations={stations} header=40bit propagation=0 size=1000bit load={load} capacity=8"
        ),
        bits_a_step: 8.0,
        frame_bits: 1000.0,
        run: Box::new(move |seed| ring::run(protocol, stations, load, steps, seed)),
    }
}

/// For each metric, the mean and half-width from the plain simulator and from lanlab.
fn compare(case: &Case, packets: f64) -> [(&'static str, [(f64, f64); 2]); 4] {
    let tallies: Vec<Tally> = std::thread::scope(|scope| {
        let threads: Vec<_> = (1..=REPLICATIONS).map(|seed| scope.spawn(move || (case.run)(seed))).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    });
    let report = lanlab::run(&format!("{} rate=1 packets={packets} seed=1", case.scenario)).unwrap();
    let row = |key: &'static str, value: &dyn Fn(&Tally) -> f64| {
        let count = REPLICATIONS as f64;
        let mean = tallies.iter().map(value).sum::<f64>() / count;
        let variance = tallies.iter().map(|tally| (value(tally) - mean).powi(2)).sum::<f64>() / (count - 1.0);
        let ours = report.metric(key).unwrap();
        (key, [(mean, T_95 * (variance / count).sqrt()), (ours.value.unwrap(), ours.ci95.unwrap_or(0.0))])
    };
    [
        row("throughput", &|tally| tally.delivered * case.frame_bits / (tally.steps * case.bits_a_step)),
        row("wait", &|tally| tally.wait * case.bits_a_step / tally.delivered),
        row("efficiency", &|tally| tally.delivered / tally.attempts),
        row("loss", &|tally| tally.lost / tally.offered),
    ]
}

#[test]
fn lanlab_agrees_with_the_plain_simulators() {
    let rings = ["token", "contention-token", "contention-priority"].map(|protocol| ring_case(protocol, 30, 0.4, 5e3));
    let buses = [bus_case(5, 20, 64, 0.2, 1e4), bus_case(8, 10, 64, 1.0, 4e4)];
    for case in buses.iter().chain(&rings) {
        for (key, [(plain, plain_width), (ours, our_width)]) in compare(case, 2e5) {
            // About four standard errors of the difference. Rare losses have no interval.
            let tolerance = 1.8 * plain_width.hypot(our_width) + if key == "loss" { 1e-4 } else { 0.0 };
            assert!((plain - ours).abs() <= tolerance, "{}: {key} is {ours}, not {plain} ± {tolerance}", case.name);
            assert!(key == "loss" || tolerance <= 0.15 * plain, "{}: {key} is too uncertain to test", case.name);
        }
    }
}

#[test]
#[ignore = "takes minutes; scripts/validate runs it"]
fn print_the_long_comparison() {
    let mut cases = vec![bus_case(20, 5, 512, 0.5, 2e4), bus_case(20, 5, 512, 1.0, 2e4), bus_case(24, 2, 64, 2.0, 1e5)];
    for protocol in ["token", "contention-token", "contention-priority"] {
        cases.extend(
            [(0.05, 3e3), (0.5, 2e4), (2.0, 4e4)].map(|(load, packets)| ring_case(protocol, 100, load, packets)),
        );
    }
    println!("| case | simulator | throughput | wait, bit times | efficiency |\n| --- | --- | --- | --- | --- |");
    for case in &cases {
        let rows = compare(case, 3e5);
        for (index, [name, simulator]) in [(1, [&case.name, "lanlab"]), (0, ["", "plain"])] {
            let cell = |row: usize, decimals: usize| {
                let (value, width) = rows[row].1[index];
                format!("{value:.decimals$} ± {width:.decimals$}")
            };
            println!("| {name} | {simulator} | {} | {} | {} |", cell(0, 4), cell(1, 0), cell(2, 4));
        }
    }
}
