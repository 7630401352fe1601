//! Finds and measures one foot's stances, in samples that have passed the checks.

use std::collections::VecDeque;

use super::announcer::Announcer;
use super::history::{Buffer, MIN_PERIOD_S};
use super::lanes::{Lanes, Projection, TOTAL};
use super::quality::Coverage;
use super::sensors::Extremes;
use super::stance::{Seen, Stance};
use super::stillness::Stillness;
use super::trigger::{Loading, Trigger};
use super::{Listener, edges};
use crate::insole::{Foot, Layout};

/// A longer hole could hide a whole swing, so no stance is carried across it.
pub(super) const MAX_BRIDGED_S: f64 = 0.25;

pub(super) struct Finder {
    foot: Foot,
    pub projection: Projection,
    pub coverage: Coverage,
    pub extremes: Extremes,
    pub trigger: Trigger,
    pub stillness: Stillness,
    buffer: Buffer,
    last_s: f64,
    announcer: Option<Announcer>,
    is_broken: bool,
    heaviest: Heaviest,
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

impl Finder {
    pub(super) fn new(foot: Foot, layout: &Layout) -> Finder {
        Finder {
            foot,
            projection: Projection::of(layout),
            coverage: Coverage::default(),
            extremes: Extremes::new(layout),
            trigger: Trigger::default(),
            stillness: Stillness::new(),
            buffer: Buffer::new(),
            last_s: f64::MIN,
            announcer: None,
            is_broken: true,
            heaviest: Heaviest { load: f32::MIN, last: (f64::MIN, f32::MIN) },
            stances: VecDeque::with_capacity(32),
        }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, time_s: f64, lanes: Lanes, listener: &mut impl Listener) {
        if time_s - self.last_s < MIN_PERIOD_S {
            return;
        }
        let load = lanes[TOTAL];
        self.last_s = time_s;
        self.stillness.add(time_s, load);
        self.heaviest.add(time_s, load);
        self.buffer.push(time_s, lanes);
        if let Some(loading) = self.trigger.update(time_s, load, &self.buffer) {
            self.measure(&loading, false);
        }
        if let Some(announcer) = &mut self.announcer {
            announcer.update(time_s, &lanes, &self.trigger, listener);
        }
    }

    /// Ends what can be ended, since the next sample will not follow on.
    pub(super) fn interrupt(&mut self) {
        if let Some(loading) = self.trigger.take_settling() {
            self.measure(&loading, true);
        }
        let (history, period_s) = (self.buffer.history(), self.coverage.period_s);
        let seen = Seen { history, projection: &self.projection, period_s };
        let mut stance = Stance { follows_break: self.is_broken, ..Stance::blank(self.foot) };
        if let Some((loading, usual)) = self.trigger.unfinished()
            && let Some(edges) = edges::find_cut_off(&seen.history, &loading, usual)
            && stance.measure_cut_off(&seen, &edges, usual.stance_s)
        {
            self.stances.push_back(stance);
        }
        self.trigger.interrupt();
        self.buffer.clear();
        (self.last_s, self.is_broken) = (f64::MIN, true);
    }

    #[inline(never)]
    fn measure(&mut self, loading: &Loading, is_last: bool) {
        self.is_broken |= std::mem::take(&mut self.trigger.timed_out);
        let (history, period_s) = (self.buffer.history(), self.coverage.period_s);
        let seen = Seen { history, projection: &self.projection, period_s };
        let stance = self.stances.push_back_mut(Stance::blank(self.foot));
        let edges = edges::find(&seen.history, loading);
        if !edges.is_some_and(|edges| stance.measure(&seen, &edges, self.heaviest.load)) {
            self.stances.pop_back();
            self.is_broken |= loading.off_s - loading.on_s > MAX_BRIDGED_S;
            return;
        }
        stance.follows_break = std::mem::take(&mut self.is_broken);
        stance.sensor_ranges = self.extremes.take();
        // Load may still have been falling when the data stopped.
        stance.off_is_exact &=
            !(is_last && seen.history.index_at(stance.off_s) + 2 >= seen.history.times_s.len());
        if stance.evidence.rolls_lightly {
            // If these go on, it was the heavy load that was wrong.
            self.heaviest.load += 0.2 * (stance.floor() - self.heaviest.load);
        }
        if stance.evidence.is_plausible {
            self.trigger.learn(stance.height(), stance.duration_s());
            let height = self.trigger.amplitude.unwrap_or(stance.height());
            match &mut self.announcer {
                Some(announcer) => announcer.learn(stance, height),
                None => {
                    self.announcer =
                        Some(Announcer::new(stance, self.projection.forefoot.is_some()))
                }
            }
        }
    }
}
