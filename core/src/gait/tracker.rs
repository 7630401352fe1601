//! Follows one foot from frames to measured stances.

use std::collections::VecDeque;

use super::Listener;
use super::announcer::Announcer;
use super::glitch::{GlitchFilter, Verdict};
use super::history::{History, MIN_PERIOD_S};
use super::lanes::{Lanes, Projection, TOTAL};
use super::quality::{Coverage, SensorWatch};
use super::stance::{Stance, gap_limit_s};
use super::trigger::{Loading, Trigger};
use crate::insole::{Foot, Layout};

/// A longer hole could hide a whole swing, so no stance is carried across it.
const MAX_BRIDGED_S: f64 = 0.25;
/// A contact is traced back no further than this from where it was noticed.
const MAX_TRACE_BACK_S: f64 = 2.5;
/// A load that has not changed for this long comes from no living foot.
const STILL_S: f64 = 2.0;
const KEPT_STILL_SPELLS: usize = 16;

pub(super) struct Tracker {
    pub coverage: Coverage,
    pub watch: SensorWatch,
    glitches: GlitchFilter,
    pub finder: Finder,
}

/// The part that sees only samples that passed the checks.
pub(super) struct Finder {
    foot: Foot,
    projection: Projection,
    history: History,
    trigger: Trigger,
    announcer: Option<Announcer>,
    period_s: f64,
    is_broken: bool,
    heaviest: Heaviest,
    /// The last load, and since when it has been the same.
    still: (f32, f64),
    still_spells_s: VecDeque<(f64, f64)>,
    /// Measured stances that wait for the other foot to catch up.
    pub stances: VecDeque<Stance>,
}

/// The highest load that lasted, fading over some minutes so that a drifting offset is let go.
struct Heaviest {
    load: f32,
    last: (f64, f32),
}

impl Heaviest {
    #[inline]
    fn add(&mut self, time_s: f64, load: f32) {
        if time_s - self.last.0 >= 0.5 {
            self.load = (self.load + 0.001 * (load - self.load)).max(load.min(self.last.1));
            self.last = (time_s, load);
        }
    }
}

impl Tracker {
    pub(super) fn new(foot: Foot, layout: &Layout) -> Tracker {
        Tracker {
            coverage: Coverage::default(),
            watch: SensorWatch::new(layout.sensor_count()),
            glitches: GlitchFilter::new(),
            finder: Finder {
                foot,
                projection: Projection::of(layout),
                history: History::new(),
                trigger: Trigger::default(),
                announcer: None,
                period_s: 0.0,
                is_broken: true,
                heaviest: Heaviest { load: f32::MIN, last: (f64::MIN, f32::MIN) },
                still: (f32::NAN, f64::NEG_INFINITY),
                still_spells_s: VecDeque::with_capacity(KEPT_STILL_SPELLS),
                stances: VecDeque::with_capacity(32),
            },
        }
    }

    #[inline]
    pub(super) fn push(&mut self, time_s: f64, readings: &[f32], listener: &mut impl Listener) {
        let finder = &mut self.finder;
        let lanes = finder.projection.apply(readings);
        let is_in_order = self.coverage.first_s.is_none() || time_s > self.coverage.last_s;
        // Every reading is part of the total, so one test covers them all.
        let is_finite = lanes[TOTAL].abs() < 1e30 && time_s.abs() < 1e11;
        if !(is_in_order && is_finite && readings.len() == finder.projection.sensor_count()) {
            self.coverage.refused_frames += 1;
            return;
        }
        let step_s = self.coverage.add(time_s);
        finder.period_s = self.coverage.period_s;
        if step_s > MAX_BRIDGED_S && step_s > gap_limit_s(finder.period_s) {
            self.interrupt(listener);
        }
        let finder = &mut self.finder;
        // A sensor that works moves over many frames, so every fourth shows it.
        if self.coverage.frames.is_multiple_of(4) {
            self.watch.add(readings);
        }
        let steps = finder.trigger.amplitude.map(|amplitude| (finder.trigger.floor, amplitude));
        match self.glitches.judge(time_s, &lanes, steps) {
            Verdict::Pass => finder.push(time_s, lanes, &mut self.watch, listener),
            Verdict::Hold => {}
            Verdict::Release => self.release(listener),
        }
    }

    #[cold]
    fn release(&mut self, listener: &mut impl Listener) {
        for (time_s, lanes) in self.glitches.release() {
            self.finder.push(time_s, lanes, &mut self.watch, listener);
        }
    }

    /// Ends what can be ended, since the next frame will not follow on.
    pub(super) fn interrupt(&mut self, listener: &mut impl Listener) {
        self.release(listener);
        let finder = &mut self.finder;
        if let Some(loading) = finder.trigger.take_settling() {
            finder.measure(&loading, &mut self.watch, true);
        }
        finder.trigger.interrupt();
        finder.history.clear();
        finder.is_broken = true;
    }

    /// No stance with an earlier contact is still to come from this foot.
    pub(super) fn settled_s(&self) -> f64 {
        let open_s = self.finder.trigger.open_since_s().or(self.glitches.held_since_s());
        open_s.unwrap_or(self.coverage.last_s) - MAX_TRACE_BACK_S
    }
}

impl Finder {
    #[inline(always)]
    fn push(
        &mut self,
        time_s: f64,
        lanes: Lanes,
        watch: &mut SensorWatch,
        listener: &mut impl Listener,
    ) {
        if self.history.times_s.last().is_some_and(|last_s| time_s - last_s < MIN_PERIOD_S) {
            return;
        }
        let load = lanes[TOTAL];
        if load != self.still.0 {
            if time_s - self.still.1 > STILL_S {
                if self.still_spells_s.len() == KEPT_STILL_SPELLS {
                    self.still_spells_s.pop_front();
                }
                self.still_spells_s.push_back((self.still.1, time_s));
            }
            self.still = (load, time_s);
        }
        self.heaviest.add(time_s, load);
        self.history.push(time_s, lanes);
        if let Some(loading) = self.trigger.update(time_s, load) {
            self.measure(&loading, watch, false);
        }
        if let Some(announcer) = &mut self.announcer {
            announcer.update(time_s, &lanes, &self.trigger, listener);
        }
    }

    #[inline(never)]
    fn measure(&mut self, loading: &Loading, watch: &mut SensorWatch, is_cut_off: bool) {
        self.is_broken |= std::mem::take(&mut self.trigger.timed_out);
        let Some(mut stance) = Stance::measure(
            self.foot,
            &self.history,
            loading,
            &self.projection,
            self.period_s,
            self.heaviest.load,
        ) else {
            self.is_broken |= loading.off_s - loading.on_s > MAX_BRIDGED_S;
            return;
        };
        stance.follows_break = std::mem::take(&mut self.is_broken);
        // Load may still have been falling when the data stopped.
        stance.off_is_exact &=
            !(is_cut_off && self.history.index_at(stance.off_s) + 2 >= self.history.times_s.len());
        if stance.evidence.rolls_lightly {
            // If these go on, it was the heavy load that was wrong.
            self.heaviest.load += 0.2 * (stance.floor() - self.heaviest.load);
        }
        if stance.evidence.is_plausible {
            watch.count_step();
            self.trigger.learn(stance.height(), stance.duration_s());
            let height = self.trigger.amplitude.unwrap_or(stance.height());
            match &mut self.announcer {
                Some(announcer) => announcer.learn(&stance, height),
                None => {
                    self.announcer =
                        Some(Announcer::new(&stance, self.projection.forefoot.is_some()))
                }
            }
        }
        self.stances.push_back(stance);
    }

    /// Whether this insole was silent or frozen at a time.
    pub(super) fn was_blind(&self, time_s: f64) -> bool {
        let mut spells_s =
            self.still_spells_s.iter().copied().chain([(self.still.1, f64::INFINITY)]);
        spells_s.any(|(from_s, to_s)| from_s + STILL_S < time_s && time_s <= to_s)
    }
}
