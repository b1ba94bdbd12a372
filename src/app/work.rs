//! The work that the page wants done: by a pool of workers, or else in slices of its own.

use super::App;
use crate::experiment::survey::Depth;
use crate::experiment::work::{Client, Reply, Slice, Taker};

/// The scene's own statistics are a side show, and get one slice in this many while there is other work here.
const SCENE_TURN: u32 = 32;

impl App {
    pub fn has_work(&self, depth: Depth) -> bool {
        self.traces.is_reading()
            || (self.shows_labs && self.labs.has_work())
            || (self.shows_bench() && self.bench.has_work(depth))
    }

    /// As the one who wants its curves refined so far.
    pub fn at_depth(&mut self, depth: Depth) -> &mut Self {
        self.bench.survey.depth = depth;
        self
    }

    /// One slice on this thread, of the runs that are not left to others. Returns whether to go on.
    pub fn work(&mut self, depth: Depth, takes: Taker) -> bool {
        let (mut local, now) = (std::mem::take(&mut self.local), self.now);
        let for_scenes = |app: &mut Self| depth == Depth::Full && app.shows_bench() && app.bench.work_for_scenes();
        self.turn = self.turn.wrapping_add(1);
        let has_worked = (self.turn.is_multiple_of(SCENE_TURN) && for_scenes(self))
            || local.work_for(self.at_depth(depth), takes, &now)
            // While workers refine the curves, one slice a frame leaves them the cores.
            || (for_scenes(self) && self.bench.survey.has_reached(depth));
        self.local = local;
        has_worked
    }
}

impl Client for App {
    fn next_slice(&mut self, takes: Taker) -> Option<Slice> {
        let of_labs = if self.shows_labs { self.labs.next_slice(takes) } else { None };
        of_labs.or_else(|| if self.shows_bench() { self.bench.survey.next_slice(takes) } else { None })
    }

    fn receive(&mut self, reply: &Reply) {
        self.labs.receive(reply);
        self.bench.receive(reply);
    }
}
