//! The lab that is open, and its sweeps as they run.

use super::Traces;
use crate::experiment::work::{Client, Worker};
use crate::experiment::{Study, Sweep};
use crate::lab::Lab;
use crate::models::{Manner, changed};
use crate::scenario::{Error, Pairs, Scenario, text};
use crate::sim::Stopwatch;

#[derive(Default)]
pub struct Labs {
    /// The gallery is on show without one.
    pub open: Option<OpenLab>,
    pub is_cancelled: bool,
    /// Goes up when another lab is opened, or none.
    pub revision: u64,
}

pub struct OpenLab {
    pub lab: Lab,
    pub parts: Vec<Part>,
}

pub struct Part {
    pub study: Study,
    /// What is wrong with its form. The old results stay meanwhile.
    pub fault: Option<Error>,
    /// Goes up when it is run again.
    pub revision: u64,
    worker: Worker,
}

impl Part {
    fn new(mut sweep: Sweep, traces: &Traces) -> Result<Self, Error> {
        sweep.base = traces.attach(sweep.base)?;
        Ok(Self { study: Study::new(sweep)?, fault: None, revision: 0, worker: Worker::default() })
    }

    fn is_finished(&self) -> bool {
        self.study.remaining().is_empty()
    }
}

impl Labs {
    pub fn open(&mut self, lab: Lab, traces: &Traces) -> Result<(), Error> {
        let parts = lab.sweeps(&[])?.into_iter().map(|sweep| Part::new(sweep, traces)).collect::<Result<_, _>>()?;
        *self = Self { open: Some(OpenLab { lab, parts }), is_cancelled: false, revision: self.revision + 1 };
        Ok(())
    }

    pub fn close(&mut self) {
        self.open = None;
        self.revision += 1;
    }

    pub fn parts(&self) -> &[Part] {
        self.open.as_ref().map_or(&[], |open| &open.parts)
    }

    pub fn scenario_at(&self, part: usize, point: usize) -> Option<Scenario> {
        let sweep = &self.parts().get(part)?.study.sweep;
        Some(sweep.scenario_at(&sweep.indices(point)))
    }

    pub fn rerun(&mut self, index: usize, free_text: &str, pairs: &Pairs, traces: &Traces) {
        let Some(OpenLab { lab, parts }) = self.open.as_mut().filter(|open| index < open.parts.len()) else { return };
        let sweep = text::pairs(free_text).and_then(|free| Sweep::from_pairs(&changed(free, pairs, Manner::Override)));
        let part = match sweep.and_then(|sweep| Part::new(sweep, traces)) {
            Ok(part) => part,
            Err(error) => return parts[index].fault = Some(error),
        };
        lab.parts[index].sweep = part.study.sweep.to_string();
        // Published figures belong to the lab's own axis.
        let x_of = |part: &Part| part.study.sweep.axes.first().map(|axis| axis.parameter);
        if x_of(&part) != x_of(&parts[index]) {
            lab.parts[index].published.clear();
        }
        parts[index] = Part { revision: parts[index].revision + 1, ..part };
        self.is_cancelled = false;
    }

    pub fn is_finished(&self) -> bool {
        self.parts().iter().all(Part::is_finished)
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f64 {
        self.parts().iter().map(|part| part.study.progress()).sum::<f64>() / self.parts().len().max(1) as f64
    }

    pub fn has_work(&self) -> bool {
        !self.is_cancelled && !self.is_finished()
    }

    pub fn work(&mut self, stopwatch: Stopwatch) {
        if let Some(part) = self.open.iter_mut().flat_map(|open| &mut open.parts).find(|part| !part.is_finished()) {
            part.study.work_with(&mut part.worker, stopwatch);
        }
    }
}
