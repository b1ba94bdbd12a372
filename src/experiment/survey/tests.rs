use super::*;
use crate::experiment::work::pool::Pool;
use crate::experiment::work::{Local, Worker, wire};
use crate::experiment::{Study, Sweep};
use crate::sim::metrics::{DELAY, UTILIZATION};
use crate::testing::*;

fn survey_of(text: &str) -> Survey {
    let scenario = Scenario::parse(text).unwrap();
    let mut survey = Survey::new(&scenario, &scenario.resolve().unwrap());
    survey.depth = Depth::Rough;
    survey.set_metrics(vec![&UTILIZATION, &DELAY]);
    show(&mut survey, text);
    survey
}

fn show(survey: &mut Survey, text: &str) {
    let scenario = Scenario::parse(text).unwrap();
    let settings = scenario.resolve().unwrap();
    survey.set_focus(&scenario, &settings, None);
    survey.set_curves(vec![(super::Legend::default(), scenario)], Span::of(&settings));
}

fn finish(survey: &mut Survey, worker: &mut Local) {
    while !survey.has_reached(Depth::Rough) {
        worker.work_for(survey, &|_| true, &|| 0.0);
    }
}

/// Three threads stand for web workers, and their clocks cut slices short at other places than a local worker's.
fn in_pool<C: Client>(client: &mut C, is_done: fn(&C) -> bool) {
    let (mut pool, (answer, replies)) = (Pool::default(), std::sync::mpsc::channel());
    for _ in 0..3 {
        let ((ask, requests), answer) = (std::sync::mpsc::channel::<Vec<u8>>(), answer.clone());
        pool.add(Box::new(move |bytes| ask.send(bytes).unwrap()));
        std::thread::spawn(move || {
            let (mut worker, start) = (Worker::default(), std::time::Instant::now());
            for reply in requests
                .iter()
                .filter_map(|bytes| wire::serve(&mut worker, &bytes, &|| 100.0 * start.elapsed().as_secs_f64()))
            {
                _ = answer.send(reply);
            }
        });
    }
    while !is_done(client) {
        while pool.work_for(client) {}
        client.receive(&pool.take_reply(&replies.recv().unwrap()));
        pool.tidy();
    }
}

#[test]
fn a_pool_gives_the_numbers_and_notes_of_slices() {
    let text = "protocol=csma load=0.5 capacity=3 packets=5e4 seed=1";
    let (mut here, mut there) = (survey_of(text), survey_of(text));
    finish(&mut here, &mut Local::default());
    in_pool(&mut there, |survey| survey.has_reached(Depth::Rough));
    let reports = |survey: &Survey| survey.points().map(|probe| probe.report().unwrap().to_json()).collect::<Vec<_>>();
    assert_eq!(reports(&there), reports(&here));
    assert_eq!(there.focus.report().unwrap().to_detailed_json(), flows(text).0.to_detailed_json());

    let study = || {
        Study::new(Sweep::parse("load=0.5,1.1,1.2 shape=3 stations=2 packets=100,2e4 replications=3 seed=1").unwrap())
            .unwrap()
    };
    let (here, mut there) = (crate::experiment::tests::sweeps::carried_out(study()), study());
    in_pool(&mut there, |study| study.remaining().is_empty());
    assert_eq!((there.sheet().texts(), there.notes()), (here.sheet().texts(), here.notes()));
}

#[test]
fn a_new_load_keeps_the_curve_and_another_key_drops_its_runs() {
    let (mut survey, mut worker) = (survey_of("load=0.5 packets=1e4 seed=1"), Local::default());
    finish(&mut survey, &mut worker);
    show(&mut survey, "load=0.6 packets=1e4 seed=1");
    assert!(survey.points().all(|probe| probe.report().is_some()));
    show(&mut survey, "load=0.6 servers=2 packets=1e4 seed=1");
    assert!(survey.points().all(|probe| probe.report().is_none()));
    worker.work_for(&mut survey, &|_| true, &|| 0.0);
    assert_eq!(worker.run_count(), 1);
}

#[test]
fn a_late_reply_about_a_dropped_run_changes_nothing() {
    let (mut survey, mut worker, mut pool) =
        (survey_of("load=0.5 packets=100 seed=1"), Worker::default(), Pool::default());
    let (ask, requests) = std::sync::mpsc::channel();
    pool.add(Box::new(move |bytes| ask.send(bytes).unwrap()));
    pool.work_for(&mut survey);
    assert!(pool.covers(&survey.focus.ticket));
    let reply = wire::serve(&mut worker, &requests.recv().unwrap(), &|| 0.0).unwrap();
    show(&mut survey, "load=0.7 packets=100 seed=1");
    survey.receive(&pool.take_reply(&reply));
    assert!(survey.focus.report().is_none());
}

#[test]
fn a_survey_is_rough_everywhere_first_and_then_meets_theory_to_one_percent() {
    let (mut survey, mut worker) = (survey_of("load=0.5 capacity=5 seed=1"), Local::default());
    survey.depth = Depth::Full;
    (0..30).for_each(|_| _ = worker.work_for(&mut survey, &|_| true, &|| 0.0));
    assert!(survey.points().all(|probe| probe.report().is_some()));
    while !survey.has_reached(Depth::Full) {
        worker.work_for(&mut survey, &|_| true, &|| 0.0);
    }
    for report in survey.points().filter_map(Probe::report) {
        assert_meets_theory(report, &["utilization", "delay"]);
        assert!(interval(report, "delay") <= 0.01 * value(report, "delay"));
    }
}
