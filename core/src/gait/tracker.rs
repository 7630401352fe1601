//! Checks one foot's frames, and passes the sound ones on to be searched for stances.

use super::Listener;
use super::finder::{Finder, MAX_BRIDGED_S};
use super::glitch::{GlitchFilter, Verdict};
use super::lanes::{Lanes, TOTAL};
use super::stance::gap_limit_s;
use crate::insole::{Foot, Layout};

/// A contact is traced back no further than this from where it was noticed.
const MAX_TRACE_BACK_S: f64 = 2.5;

pub(super) struct Tracker {
    glitches: GlitchFilter,
    pub finder: Finder,
}

impl Tracker {
    pub(super) fn new(foot: Foot, layout: &Layout) -> Tracker {
        Tracker { glitches: GlitchFilter::new(), finder: Finder::new(foot, layout) }
    }

    /// The usual frame takes no call here. Whatever is rare has a function of its own.
    #[inline(always)]
    pub(super) fn push(&mut self, time_s: f64, readings: &[f32], listener: &mut impl Listener) {
        if readings.len() != self.finder.projection.sensor_count() {
            self.finder.coverage.refused_frames += 1;
            return;
        }
        let lanes = self.finder.projection.apply(readings);
        // Every reading is part of the total, so one test covers them all.
        let is_sound = lanes[TOTAL].abs() < 1e30;
        if !(is_sound && (self.finder.coverage.add_on_time(time_s) || self.admit(time_s, listener)))
        {
            self.finder.coverage.refused_frames += 1;
            return;
        }
        let finder = &mut self.finder;
        // A sensor that works moves over many frames, so every fourth shows it.
        if finder.coverage.frames.is_multiple_of(4) {
            finder.extremes.add(readings);
        }
        if self.glitches.passes(lanes[TOTAL], finder.trigger.amplitude) {
            finder.push(time_s, lanes, listener);
        } else {
            self.judge(time_s, lanes, listener);
        }
    }

    /// Gives whether a frame that is not on time can be used.
    #[cold]
    #[inline(never)]
    fn admit(&mut self, time_s: f64, listener: &mut impl Listener) -> bool {
        let coverage = &mut self.finder.coverage;
        if !(time_s.abs() < 1e11 && (coverage.first_s.is_none() || time_s > coverage.last_s)) {
            return false;
        }
        let step_s = coverage.add(time_s);
        if step_s > MAX_BRIDGED_S && step_s > gap_limit_s(coverage.period_s) {
            self.interrupt(listener);
        }
        true
    }

    #[inline(never)]
    fn judge(&mut self, time_s: f64, lanes: Lanes, listener: &mut impl Listener) {
        let trigger = &self.finder.trigger;
        let steps = trigger.amplitude.map(|amplitude| (trigger.floor, amplitude));
        match self.glitches.judge(time_s, &lanes, steps) {
            Verdict::Pass => self.finder.push(time_s, lanes, listener),
            Verdict::Hold => {}
            Verdict::Release => self.release(listener),
        }
    }

    #[cold]
    fn release(&mut self, listener: &mut impl Listener) {
        for (time_s, lanes) in self.glitches.release() {
            self.finder.push(time_s, lanes, listener);
        }
    }

    /// Ends what can be ended, since the next frame will not follow on.
    pub(super) fn interrupt(&mut self, listener: &mut impl Listener) {
        self.release(listener);
        self.finder.interrupt();
    }

    /// No stance with an earlier contact is still to come from this foot.
    pub(super) fn settled_s(&self) -> f64 {
        let open_s = self.finder.trigger.open_since_s().or(self.glitches.held_since_s());
        open_s.unwrap_or(self.finder.coverage.last_s) - MAX_TRACE_BACK_S
    }
}
