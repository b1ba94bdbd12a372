//! When the page does its chores. On a slow machine they take turns, so that the slider and the stage stay smooth.

/// Seconds between showings of new results, unless a change is waiting to be seen.
const RESULTS_INTERVAL: f64 = 0.1;
/// No further chore begins once a frame's chores have taken this many seconds.
const CHORE_BUDGET: f64 = 0.006;
/// A frame that took longer than this many seconds has missed its turn at 60 Hz.
const LATE: f64 = 0.025;
/// Seconds of rest between chores that a late frame adds, and the most. A punctual frame keeps a share of it.
const REST_STEP: f64 = 0.012;
const LONGEST_REST: f64 = 0.05;
const RECOVERY: f64 = 0.98;
/// With a longer rest than this, the machine is slow.
const SLOW: f64 = 0.02;
/// A slider that has moved within this many seconds is being dragged.
const DRAG: f64 = 0.3;

/// In the order in which a frame asks for them, as each makes work for the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub enum Chore {
    /// Taking the latest position of a slider.
    #[default]
    Slider,
    Results,
    Chart(usize),
}

/// Times are seconds on the host's clock.
#[derive(Default)]
pub struct Pace {
    rest: f64,
    /// When the chores of the latest frame that had any began.
    last_chores: f64,
    last_slide: f64,
    results_due: f64,
    /// The first that had to wait, and so is the first to be done in the next frame that has any.
    waiting: Option<Chore>,
    frame: Frame,
    is_hurried: bool,
}

#[derive(Clone, Copy, Default)]
enum Frame {
    #[default]
    Resting,
    Open {
        from: Chore,
    },
    Busy,
    Hurried,
}

impl Pace {
    /// The next frame does all that there is.
    pub fn hurry(&mut self) {
        (self.results_due, self.is_hurried) = (0.0, true);
    }

    /// `elapsed` is the time since the frame before.
    pub fn begin_frame(&mut self, now: f64, elapsed: f64) {
        self.rest = if elapsed > LATE { (self.rest + REST_STEP).min(LONGEST_REST) } else { self.rest * RECOVERY };
        self.frame = if std::mem::take(&mut self.is_hurried) {
            Frame::Hurried
        } else if self.is_slow() && now - self.last_chores < self.rest {
            Frame::Resting
        } else {
            Frame::Open { from: self.waiting.take().unwrap_or_default() }
        };
    }

    /// Whether to do it now. If not, it must be asked for again in later frames.
    pub fn allows(&mut self, chore: Chore, now: f64) -> bool {
        let is_allowed = match self.frame {
            Frame::Resting => false,
            Frame::Open { from } if chore < from => false,
            Frame::Open { .. } => {
                (self.frame, self.last_chores) = (Frame::Busy, now);
                true
            }
            Frame::Busy if self.is_slow() || now - self.last_chores > CHORE_BUDGET => {
                self.waiting.get_or_insert(chore);
                false
            }
            Frame::Busy | Frame::Hurried => true,
        };
        if is_allowed && chore == Chore::Slider {
            self.last_slide = now;
        }
        is_allowed
    }

    fn is_slow(&self) -> bool {
        self.rest > SLOW
    }

    /// Whether a drag needs the cores more than the refining of curves does.
    pub fn is_strained(&self, now: f64) -> bool {
        self.is_slow() && now - self.last_slide < DRAG
    }

    /// In this frame, where it would be the first chore. The page then has to be laid out anyway.
    pub fn has_taken_slider(&self) -> bool {
        matches!(self.frame, Frame::Busy) && self.last_slide == self.last_chores
    }

    pub fn are_results_due(&self, now: f64) -> bool {
        now >= self.results_due
    }

    pub fn note_change(&mut self) {
        self.results_due = 0.0;
    }

    /// Until a new curve is whole, all that there is of it is shown as soon as may be.
    pub fn note_results(&mut self, now: f64, is_whole: bool) {
        self.results_due = if is_whole { now + RESULTS_INTERVAL } else { 0.0 };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CHORES: [Chore; 4] = [Chore::Slider, Chore::Results, Chore::Chart(0), Chore::Chart(1)];

    /// Frames of one length that all ask for every chore, each of this cost. Gives what the last eight did.
    fn drag(pace: &mut Pace, now: &mut f64, length: f64, cost: f64) -> Vec<Vec<Chore>> {
        let frame = |_| {
            *now += length;
            pace.begin_frame(*now, length);
            let mut done = Vec::new();
            for chore in CHORES {
                if pace.allows(chore, *now + cost * done.len() as f64) {
                    done.push(chore);
                }
            }
            done
        };
        (0..200).map(frame).collect::<Vec<_>>().split_off(192)
    }

    #[test]
    fn chores_take_turns_while_frames_are_late_and_not_afterwards() {
        let (mut pace, mut now) = (Pace::default(), 1.0);
        assert_eq!(drag(&mut pace, &mut now, 0.0167, 0.001), [CHORES; 8]);
        assert!(!pace.is_strained(now));
        let slow = drag(&mut pace, &mut now, 0.033, 0.001);
        assert!(slow.iter().all(|frame| frame.len() <= 1), "{slow:?}");
        assert!(CHORES.iter().all(|chore| slow.concat().contains(chore)) && slow.concat().len() == 4, "{slow:?}");
        assert!(pace.is_strained(now) && !pace.is_strained(now + 1.0));
        assert_eq!(drag(&mut pace, &mut now, 0.0167, 0.001), [CHORES; 8]);
    }

    #[test]
    fn costly_chores_share_punctual_frames_but_printing_has_them_all() {
        let (mut pace, mut now) = (Pace::default(), 1.0);
        assert_eq!(drag(&mut pace, &mut now, 0.0167, 0.004)[..2], [&CHORES[..2], &CHORES[2..]]);
        pace.hurry();
        pace.begin_frame(now, 0.0);
        assert!(CHORES.iter().all(|&chore| pace.allows(chore, now + 1.0)));
    }
}
