//! Opening a lab, working through it, and lending the workbench to its steps.

use super::{Draft, Lesson};
use crate::app::bench::Lent;
use crate::app::{App, LabAction, Options, Panel, StageAction};
use crate::lab::question::Form;
use crate::lab::{Answers, Lab, Refusal, Step, TEMPLATE};
use crate::models::{Manner, changed};
use crate::scenario::{Error, Pairs, Scenario, text};

/// What differs in `scenario`, as the changes that make it from `base`.
fn changes_from(base: &Scenario, scenario: &Scenario) -> Pairs {
    let (base, now) = (base.pairs(), scenario.pairs());
    let mut changes: Pairs = now.iter().filter(|pair| !base.contains(pair)).cloned().collect();
    let kept = changed(base, &changes, Manner::Edit);
    changes.extend(
        kept.iter().filter(|(key, _)| now.iter().all(|(other, _)| other != key)).map(|(key, _)| text::pair(key, "")),
    );
    changes
}

impl App {
    pub(in crate::app) fn open_lab(&mut self, lab: Lab) -> Result<(), Error> {
        self.open_lesson(lab, Lesson::default())?;
        self.labs.draft = None;
        Ok(())
    }

    fn open_lesson(&mut self, lab: Lab, lesson: Lesson) -> Result<(), Error> {
        self.labs.open(lab, lesson, &self.traces)?;
        self.show_tab(true);
        Ok(())
    }

    /// With its step and answers. A text that was being written opens in the editor, even if it has a fault.
    pub(in crate::app) fn open_lab_link(&mut self, lab: Result<Lab, Error>, pairs: &Pairs) -> Result<(), Error> {
        let value = |name: &str| pairs.iter().find(|(key, _)| key == name).map(|(_, value)| value.clone());
        let draft = value("source").filter(|_| value("edit").is_some());
        let lab = match (lab, &draft) {
            (Err(_), Some(text)) => {
                self.labs.close();
                self.show_tab(true);
                return self.apply_to_lab(LabAction::Write(text.clone()));
            }
            (lab, _) => lab?,
        };
        let mut lesson = Lesson::default();
        (lesson.answers, lesson.step) = (Answers::from_link(pairs)?, lab.step_in(pairs)?);
        let fits = lesson.answers.check_against(&lab);
        // Back and Forward within a lab must not take back what has been answered since.
        match self.labs.open.as_mut().filter(|open| self.shows_labs && open.lab.link_pairs() == lab.link_pairs()) {
            Some(open) => {
                open.lesson.answers.add(lesson.answers);
                open.lesson.go_to(&open.lab, lesson.step);
            }
            None => self.open_lesson(lab, lesson)?,
        }
        self.labs.draft = draft.map(|text| Draft { text, fault: None });
        fits
    }

    pub(in crate::app) fn apply_to_lab(&mut self, action: LabAction) -> Result<(), Error> {
        match (action, &mut self.labs.open) {
            (LabAction::Edit, open) => {
                let text = open.as_ref().map_or(TEMPLATE, |open| &open.lab.source).to_owned();
                if text.is_empty() {
                    return Err(Error::new(Refusal::NoSource));
                }
                self.apply_to_lab(LabAction::Write(text))?;
            }
            (LabAction::StopEditing, _) => match self.labs.draft.as_ref().and_then(|draft| draft.fault.clone()) {
                Some(fault) => return Err(fault),
                None => self.labs.draft = None,
            },
            (LabAction::Write(text), open) => {
                let mut lesson = Lesson::default();
                lesson.step = open.as_ref().map_or(0, |open| open.lesson.step);
                let lab = Lab::parse(&text, open.as_ref().map_or("", |open| &open.lab.student));
                let fault = lab.and_then(|lab| self.open_lesson(lab, lesson)).err();
                self.labs.draft = Some(Draft { text, fault });
            }
            (_, None) => {}
            (LabAction::SetStudent(student), Some(open)) => {
                let (lab, mut lesson) = (open.lab.for_student(&student)?, Lesson::default());
                (lesson.answers, lesson.step) = (open.lesson.answers.clone(), open.lesson.step);
                self.open_lesson(lab, lesson)?;
            }
            (LabAction::GoToStep(step), Some(open)) => open.lesson.go_to(&open.lab, step),
            (LabAction::Answer { id, text }, Some(open)) => open.lesson.answer(&open.lab, &id, &text),
        }
        Ok(())
    }

    fn staged_step(&self) -> Option<&Step> {
        self.lab_on_show()?.staged_step()
    }

    pub fn shows_bench(&self) -> bool {
        !self.shows_labs || self.bench.lent.is_some()
    }

    /// The options that the page is laid out by: in a step with a stage, the step's.
    pub fn layout(&self) -> Options {
        let Some(setup) = self.staged_step().and_then(|step| step.setup.as_ref()) else { return self.options.clone() };
        let is_shown = |panel: &Panel| match panel {
            Panel::Tabs | Panel::Toolbar => self.options.shows(*panel),
            Panel::Controls => !setup.controls.is_empty(),
            Panel::Readouts => !setup.readouts.is_empty(),
            Panel::Charts => !setup.charts.is_empty(),
            Panel::Stage => true,
        };
        let panels = Some(Panel::ALL.iter().copied().filter(is_shown).collect());
        Options {
            panels,
            controls: Some(setup.controls.clone()),
            charts: setup.charts.clone(),
            pins: Vec::new(),
            ..self.options.clone()
        }
    }

    /// Gives the workbench back to the tab that had it.
    pub(in crate::app) fn return_bench(&mut self) -> Result<(), Error> {
        let Some(lent) = self.bench.lent.take() else { return Ok(()) };
        self.bench.open_afresh(lent.own_scenario)?;
        self.bench.set_options(&self.options);
        self.bench.stage.is_playing = self.may_autoplay();
        Ok(())
    }

    fn may_autoplay(&self) -> bool {
        self.options.autoplay.unwrap_or(!self.prefers_stillness) && !self.bench.settings.is_silent()
    }

    /// Has the workbench show the present step's stage, if that has one.
    pub(in crate::app) fn lend_bench(&mut self) -> Result<(), Error> {
        let Some((open, step)) = self.lab_on_show().zip(self.staged_step()) else { return self.return_bench() };
        let place = (self.labs.revision, open.lesson.step);
        if self.bench.lent.as_ref().is_none_or(|lent| lent.place != place) {
            let (start, setup) = (step.scenario()?, step.setup.clone().expect("a staged step has a setup"));
            let goal = step.questions.first().filter(|question| matches!(question.form, Form::Goal { .. }));
            let solved =
                goal.and_then(|goal| start.edited(&text::pairs(open.lesson.answers.get(&goal.id)?).ok()?).ok());
            let scenario = solved.filter(|solved| solved.resolve().is_ok()).unwrap_or(start.clone());
            let own_scenario = self.bench.lent.as_ref().map_or(&self.bench.scenario, |lent| &lent.own_scenario).clone();
            let twin =
                setup.sides.zip(step.twin_changes()).map(|(sides, changes)| (sides.map(|side| side.name), changes));
            let lent = Lent {
                place,
                own_scenario,
                start,
                has_goal: goal.is_some(),
                keys: step.open_keys(),
                readouts: setup.readouts,
                twin,
            };
            self.bench.lent = Some(lent);
            self.bench.open_afresh(scenario)?;
            self.bench.stage.apply(if self.may_autoplay() { StageAction::Play } else { StageAction::Pause });
        }
        self.bench.set_options(&self.layout());
        self.watch_goal();
        Ok(())
    }

    /// Tells the lesson what the student has changed. What is staged by hand counts once the stage has shown it.
    pub fn watch_goal(&mut self) {
        let Some((lent, open)) = self.bench.lent.as_ref().filter(|lent| lent.has_goal).zip(self.labs.open.as_mut())
        else {
            return;
        };
        let Form::Goal { condition, .. } = &open.lab.steps[open.lesson.step].questions[0].form else { return };
        let (stage, changes) = (&self.bench.stage, changes_from(&lent.start, &self.bench.scenario));
        let is_on_stage = || {
            let report = stage.run().report();
            condition.evaluate(&|quantity| quantity.reading.of(&report).ok_or(())).is_ok_and(|holds| holds != 0.0)
        };
        let is_ahead_of_stage = self.bench.settings.is_silent() && !stage.has_ended() && !is_on_stage();
        open.lesson.attempt(&open.lab, text::join(&changes, " "), is_ahead_of_stage);
    }
}
