//! Checks one foot's frames, and passes the sound ones on to be searched for stances.

use super::Listener;
use super::finder::{Finder, MAX_BRIDGED_S};
use super::glitch::{GlitchFilter, Verdict};
use super::load_sums::{LoadSums, TOTAL};
use super::quality::gap_limit_s;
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
        let sums = self.finder.projection.apply(readings);
        // Every reading is part of the total, so one test covers them all.
        let is_sound = sums[TOTAL].abs() < 1e30;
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
        if self.glitches.passes(sums[TOTAL], finder.trigger.amplitude) {
            finder.push(time_s, sums, listener);
        } else {
            self.judge(time_s, sums, listener);
        }
    }

    /// Gives whether a frame that is not on time can be used.
    #[cold]
    #[inline(never)]
    fn admit(&mut self, time_s: f64, listener: &mut impl Listener) -> bool {
        let coverage = &mut self.finder.coverage;
        if !coverage.admits(time_s) {
            return false;
        }
        let step_s = coverage.add(time_s);
        if step_s > MAX_BRIDGED_S && step_s > gap_limit_s(coverage.period_s) {
            self.interrupt(listener);
        }
        true
    }

    #[inline(never)]
    fn judge(&mut self, time_s: f64, sums: LoadSums, listener: &mut impl Listener) {
        let trigger = &self.finder.trigger;
        let steps = trigger.amplitude.map(|amplitude| (trigger.floor, amplitude));
        match self.glitches.judge(time_s, &sums, steps) {
            Verdict::Pass => self.finder.push(time_s, sums, listener),
            Verdict::Hold => {}
            Verdict::Release => self.release(listener),
        }
    }

    #[cold]
    fn release(&mut self, listener: &mut impl Listener) {
        for (time_s, sums) in self.glitches.release() {
            self.finder.push(time_s, sums, listener);
        }
    }

    /// Ends what can be ended, since the next frame will not follow on.
    pub(super) fn interrupt(&mut self, listener: &mut impl Listener) {
        self.release(listener);
        self.finder.interrupt();
    }

    /// No stance with an earlier contact is still to come from this foot. Nor is any sample from
    /// before `silent_until_s`.
    pub(super) fn settled_s(&self, silent_until_s: f64) -> f64 {
        let open_s = self.finder.trigger.open_since_s().or(self.glitches.held_since_s());
        open_s.unwrap_or(self.finder.coverage.last_s.max(silent_until_s)) - MAX_TRACE_BACK_S
    }
}
