use super::*;
use crate::experiment::work::Worker;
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

fn finish(survey: &mut Survey, worker: &mut Worker) {
    while !survey.has_reached(Depth::Rough) {
        survey.work_with(worker, &|| 0.0);
    }
}

#[test]
fn a_worker_on_another_thread_gives_the_report_of_a_plain_run() {
    let text = "load=0.5 packets=5e4 seed=1";
    let ((ask, requests), (answer, replies)) = (std::sync::mpsc::channel(), std::sync::mpsc::channel());
    std::thread::spawn(move || {
        let mut worker = Worker::default();
        for reply in requests.iter().filter_map(|request| worker.serve(request, &|| 0.0).unwrap()) {
            answer.send(reply).unwrap();
        }
    });
    let mut survey = survey_of(text);
    while !survey.has_reached(Depth::Rough) {
        survey.requests().into_iter().for_each(|request| ask.send(request).unwrap());
        survey.receive(replies.recv().unwrap());
    }
    assert_eq!(survey.focus.report().unwrap().to_json(), report(text).to_json());
    assert!(survey.points().all(|probe| probe.report().is_some()));
}

#[test]
fn a_new_load_keeps_the_curve_and_another_key_drops_its_runs() {
    let (mut survey, mut worker) = (survey_of("load=0.5 packets=1e4 seed=1"), Worker::default());
    finish(&mut survey, &mut worker);
    show(&mut survey, "load=0.6 packets=1e4 seed=1");
    assert!(survey.points().all(|probe| probe.report().is_some()));
    show(&mut survey, "load=0.6 servers=2 packets=1e4 seed=1");
    assert!(survey.points().all(|probe| probe.report().is_none()));
    survey.work_with(&mut worker, &|| 0.0);
    assert_eq!(worker.run_count(), 1);
}

#[test]
fn a_late_reply_about_a_dropped_run_changes_nothing() {
    let (mut survey, mut worker) = (survey_of("load=0.5 packets=100 seed=1"), Worker::default());
    let replies: Vec<_> =
        survey.requests().into_iter().filter_map(|request| worker.serve(request, &|| 0.0).unwrap()).collect();
    show(&mut survey, "load=0.7 packets=100 seed=1");
    replies.into_iter().for_each(|reply| survey.receive(reply));
    assert!(survey.focus.report().is_none());
}

#[test]
fn a_survey_is_rough_everywhere_first_and_then_meets_theory_to_one_percent() {
    let (mut survey, mut worker) = (survey_of("load=0.5 capacity=5 seed=1"), Worker::default());
    survey.depth = Depth::Full;
    (0..30).for_each(|_| survey.work_with(&mut worker, &|| 0.0));
    assert!(survey.points().all(|probe| probe.report().is_some()));
    while !survey.has_reached(Depth::Full) {
        survey.work_with(&mut worker, &|| 0.0);
    }
    for report in survey.points().filter_map(Probe::report) {
        assert_meets_theory(report, &["utilization", "delay"]);
        assert!(interval(report, "delay") <= 0.01 * value(report, "delay"));
    }
}
