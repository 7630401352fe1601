//! Leaves out the frames of a wearer who keeps still, so that sitting costs no analysis or storage.
//!
//! During a rest only the latest seconds are held. The first movement sends them on, so the stages
//! see all that led up to it. The store gets just what they get, and so gives the same steps again.

use super::batch::Batch;
use crate::insole::{Foot, Frame, FrameSink, PerFoot};
use crate::signal::{LoadScale, MovementWatch};

/// By then the gait engine has given out the last step of a walk, even beside a silent insole.
const REST_AFTER_S: f64 = 20.0;
/// At least this much is held, and at most twice. The engine looks back 3.5 s from a first step.
const HELD_S: f64 = 5.0;
/// A longer hole ends a rest, so that it is counted as lost. It is shorter than what is held.
const MAX_HOLE_S: f64 = 3.0;
/// A foot that has moved is not looked at for this long, which spares walking nearly all the work.
const UNWATCHED_S: f64 = 4.0;
/// Only a clock that stands still fills a batch with so many frames or readings.
const MAX_HELD_FRAMES: usize = 32 << 10;
const MAX_HELD_READINGS: usize = 2 << 20;

/// The frames of a rest that may still be needed.
#[derive(Default)]
pub(super) struct Held {
    pub older: Batch,
    pub newer: Batch,
    /// Whether frames of each foot came before those, and are gone.
    pub has_left_out: PerFoot<bool>,
    /// For how long each foot has added to the newer batch.
    newer_s: PerFoot<f64>,
}

impl Held {
    fn age(&mut self, foot: Foot, span_s: f64) {
        self.newer_s[foot] += span_s;
        if self.newer_s[foot] >= HELD_S {
            for foot in Foot::BOTH {
                self.has_left_out[foot] |= self.older.has_frames_of(foot);
            }
            self.older.clear();
            std::mem::swap(&mut self.older, &mut self.newer);
            self.newer_s = PerFoot::default();
        }
    }
}

/// What to do with a frame.
pub(super) enum Verdict {
    Analyse,
    /// Nothing: it is held.
    Rest,
    /// End the rest, then analyse it.
    Wake,
}

/// Each time here is on one foot's own clock, since the feet's clocks may be unrelated.
#[derive(Default)]
struct Side {
    /// `None` until it is looked at again.
    watch: Option<MovementWatch>,
    moved_s: f64,
    /// For how long neither foot has moved.
    still_s: f64,
    /// For how long it has gone on without the other foot.
    alone_s: f64,
}

#[derive(Default)]
pub(super) struct RestGate {
    sides: PerFoot<Side>,
    /// `Some` during a rest, with the time that it has reached.
    rest: Option<(Held, f64)>,
}

impl RestGate {
    /// The time that a rest has reached. `None` outside one.
    pub fn resting_at_s(&self) -> Option<f64> {
        self.rest.as_ref().map(|&(_, time_s)| time_s)
    }

    /// False for most frames of a walk, which can then be analysed at once.
    #[inline]
    pub fn must_judge(&self, frame: &Frame<'_>) -> bool {
        let since_moved_s = frame.time_s - self.sides[frame.foot].moved_s;
        self.rest.is_some() || !(0.0..UNWATCHED_S).contains(&since_moved_s)
    }

    pub fn judge(&mut self, frame: &Frame<'_>, scale: impl FnOnce() -> LoadScale) -> Verdict {
        let is_still = self.keeps_still(frame, scale);
        let Some((held, reached_s)) = &mut self.rest else { return Verdict::Analyse };
        let is_full =
            held.newer.calls() >= MAX_HELD_FRAMES || held.newer.readings() >= MAX_HELD_READINGS;
        if !is_still || is_full {
            return Verdict::Wake;
        }
        held.newer.frame(frame);
        *reached_s = reached_s.max(frame.time_s);
        Verdict::Rest
    }

    /// Ends any rest, and gives what is held of it. The next one needs as long a stillness.
    pub fn wake(&mut self) -> Option<Held> {
        self.forget_stillness();
        self.rest.take().map(|(held, _)| held)
    }

    fn forget_stillness(&mut self) {
        Foot::BOTH.into_iter().for_each(|foot| self.sides[foot].still_s = 0.0);
    }

    /// Follows a foot, and begins a rest when that is due. False if this frame shows movement or a hole.
    fn keeps_still(&mut self, frame: &Frame<'_>, scale: impl FnOnce() -> LoadScale) -> bool {
        let Frame { foot, time_s, .. } = *frame;
        let side = &mut self.sides[foot];
        // A foot that was last seen moving has been silent for all the stillness since.
        let is_back = side.watch.is_none() && self.rest.is_some();
        let watch = side.watch.get_or_insert_with(|| MovementWatch::starting_at(time_s));
        let Some(span_s) = watch.add(frame) else { return !is_back };
        if !(watch.close_span(time_s, scale()) && (0.0..MAX_HOLE_S).contains(&span_s)) {
            side.watch = None;
            side.moved_s = time_s;
            self.forget_stillness();
            return false;
        }
        let loses_other = (side.alone_s..side.alone_s + span_s).contains(&MAX_HOLE_S);
        side.alone_s += span_s;
        side.still_s += span_s;
        match &mut self.rest {
            Some((held, _)) => held.age(foot, span_s),
            None if side.still_s >= REST_AFTER_S && !loses_other => {
                self.rest = Some((Held::default(), time_s));
            }
            None => {}
        }
        self.sides[foot.other()].alone_s = 0.0;
        !loses_other
    }
}
