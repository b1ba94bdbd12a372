use super::{Arrival, Distribution, Placement, Source};
use crate::engine::{Duration, Purpose, Stream};
use crate::testing::*;

const PATTERNS: [&str; 10] = [
    "erlang",
    "hyperexponential",
    "poisson",
    "uniform",
    "normal",
    "pareto",
    "constant",
    "in-phase",
    "out-of-phase",
    "skewed",
];

#[test]
fn spreads_have_the_moments_they_claim() {
    for spread in [
        Distribution::Fixed,
        Distribution::Exponential,
        Distribution::UNIFORM,
        Distribution::Uniform { spread: 0.4 },
        Distribution::Erlang { phases: 3 },
        Distribution::hyperexponential(2.0),
        Distribution::Normal,
        Distribution::Pareto { shape: 6.0 },
    ] {
        let mut stream = Stream::new(1, Purpose::Sizes);
        let draws: Vec<f64> = (0..1_000_000).map(|_| spread.draw(&mut stream)).collect();
        let variance = spread.variance().unwrap();
        assert_close(draws.iter().sum::<f64>() / 1e6, 1.0, 4.0 * (variance / 1e6).sqrt());
        assert_close(draws.iter().map(|x| (x - 1.0) * (x - 1.0)).sum::<f64>() / 1e6, variance, 0.025 * variance);
        let mean = |term: &dyn Fn(f64) -> f64| draws.iter().map(|&draw| term(draw)).sum::<f64>() / 1e6;
        assert_close(spread.one_less_transform(0.7), mean(&|draw| 1.0 - (-0.7 * draw).exp()), 1e-3);
        for (order, moment) in (0..).zip(spread.moments_up_to(1.2).into_iter().flatten()) {
            assert_close(moment, mean(&|draw| if draw <= 1.2 { draw.powi(order) } else { 0.0 }), 2e-3);
        }
    }
}

#[test]
fn every_workload_offers_its_load() {
    for arrivals in PATTERNS {
        for sizes in ["fixed", "exponential", "uniform", "pareto"] {
            for model in ["protocol=base", "protocol=token header=40bit size=20"] {
                let report = report(&format!("{model} arrivals={arrivals} sizes={sizes} load=0.4 packets=1e5"));
                // Fixed phases have no interval, so this is four standard errors of the most variable workload.
                assert_close(value(&report, "throughput"), 0.4, 4.0 * 0.4 * (2.0 / 1e5f64).sqrt());
                if arrivals != "constant" {
                    assert_meets(&report, "throughput", 0.4, 2e-4);
                }
            }
        }
    }
}

#[test]
fn a_closed_loop_idles_for_the_mean_gap_after_each_packet() {
    // With no protocol a cycle is the idle time and one frame, so 20 stations at load 2 carry 20 / (10 + 1).
    for arrivals in PATTERNS {
        assert_meets(
            &report(&format!("protocol=base arrivals={arrivals} loop=closed load=2 packets=1e5")),
            "throughput",
            20.0 / 11.0,
            1e-3,
        );
    }
}

/// The first arrivals of four stations with a period of 1 s.
fn first_arrivals(pattern: &str, count: usize) -> Vec<(f64, usize)> {
    let settings = settings(&format!("protocol=base stations=4 lambda=1 {pattern}"));
    let mut source = Source::new(&settings.workload, settings.clock, 1);
    (0..count)
        .map(|_| source.pop())
        .map(|Arrival { time, station, .. }| (settings.clock.time_of(time), station))
        .collect()
}

#[test]
fn periodic_patterns_keep_their_phases() {
    assert_eq!(first_arrivals("arrivals=in-phase", 5), [(0.0, 0), (0.0, 1), (0.0, 2), (0.0, 3), (1.0, 0)]);
    assert_eq!(first_arrivals("arrivals=out-of-phase", 5), [(0.0, 0), (0.25, 1), (0.5, 2), (0.75, 3), (1.0, 0)]);
    let skewed = first_arrivals("arrivals=skewed skew=0.2", 4000);
    assert!(skewed.iter().enumerate().all(|(index, (time, _))| (0.0..=0.2).contains(&(time - (index / 4) as f64))));
    assert_close(skewed.iter().map(|(time, _)| time.fract()).sum::<f64>() / 4000.0, 0.1, 0.004);
}

#[test]
fn changing_the_sizes_leaves_the_arrivals_alone() {
    assert_eq!(first_arrivals("sizes=fixed", 100), first_arrivals("sizes=pareto", 100));
}

#[test]
fn placements() {
    assert_eq!(
        Placement::Even.positions(5, 1, Duration::from_ticks(100)),
        [0, 25, 50, 75, 100].map(Duration::from_ticks)
    );
    let random = Placement::Random.shares(1000, 1);
    assert!(random.is_sorted() && (random[500] - 0.5).abs() < 0.06 && random != Placement::Random.shares(1000, 2));
    let clustered = Placement::Clustered.shares(30, 1);
    let near = |centre: f64| clustered.iter().filter(|share| (*share - centre).abs() <= 0.05).count();
    assert_eq!([0.0, 0.5, 1.0].map(near), [10; 3]);
}
