//! Says at once when a foot lands, changes stage or lifts, judging by its recent steps.

use std::ops::Range;

use super::load_sums::{LoadSums, TOTAL};
use super::stages::EARLIEST_PUSH_OFF;
use super::stance::Stance;
use super::trigger::{ON_LEVEL, Trigger};
use super::{Event, Listener, Stage};
use crate::insole::{Foot, Region};

const HEEL: usize = Region::Heel as usize;
/// Shares of a step's height at which a contact and a foot-off are announced. They are lower than the
/// trigger's, which would be late.
const CONTACT_LEVEL: f32 = 0.06;
const OFF_LEVEL: f32 = 0.12;
/// A foot-off must also be this near to what the last swing read, or it is a dip in mid-stance.
const UNLOADED_LEVEL: f32 = 0.15;
/// A touch that falls back to this share of the contact level has come to nothing.
const WITHDRAWN_SHARE: f32 = 0.5;
/// A light touch within this share of the usual swing is a dragged toe.
const EARLY_SWING: f64 = 0.6;
/// A first swing is taken to be at most this share of its stance, as in healthy walking.
const SWING_PER_STANCE: f64 = 0.6;
/// How much of each step goes into the usual times, and at most what multiple of them.
const LEARNING: f64 = 0.3;
const MAX_SWING_LESSON: f64 = 1.5;
const MAX_STANCE_LESSON: f64 = 2.0;
const NEVER: (f64, Range<f32>) = (f64::MIN, 0.0..0.0);

/// Exists from a foot's first step on; before that nothing is known of its range.
pub(super) struct Announcer {
    foot: Foot,
    has_heel: bool,
    unloaded: LoadSums,
    per_height: f32,
    contact_level: f32,
    stance_s: f64,
    swing_s: f64,
    /// `None` in the air.
    stage: Option<Stage>,
    since_s: f64,
    took_weight: bool,
    /// Until this time, a level in this range is no news.
    calm: (f64, Range<f32>),
}

impl Announcer {
    pub(super) fn new(first: &Stance, has_heel: bool) -> Announcer {
        let mut announcer = Announcer {
            foot: first.foot,
            has_heel,
            unloaded: first.unloaded,
            per_height: 0.0,
            contact_level: 0.0,
            stance_s: first.duration_s(),
            swing_s: (first.contact_s - first.lift_s).min(SWING_PER_STANCE * first.duration_s()),
            stage: None,
            since_s: first.off_s,
            took_weight: false,
            calm: NEVER,
        };
        announcer.learn(first, first.height());
        announcer
    }

    pub(super) fn learn(&mut self, stance: &Stance, height: f32) {
        let swing_s = (stance.contact_s - stance.lift_s).min(MAX_SWING_LESSON * self.swing_s);
        let stance_s = stance.duration_s().min(MAX_STANCE_LESSON * self.stance_s);
        self.unloaded = stance.unloaded;
        self.per_height = 1.0 / height;
        self.contact_level = CONTACT_LEVEL.max(stance.unrest);
        self.swing_s += LEARNING * (swing_s - self.swing_s);
        self.stance_s += LEARNING * (stance_s - self.stance_s);
        self.calm = NEVER;
    }

    #[inline(always)]
    pub(super) fn update(
        &mut self,
        time_s: f64,
        sums: &LoadSums,
        trigger: &Trigger,
        listener: &mut impl Listener,
    ) {
        let floor = if trigger.amplitude.is_some() { trigger.floor } else { self.unloaded[TOTAL] };
        let level = (sums[TOTAL] - floor) * self.per_height;
        let (until_s, levels) = &self.calm;
        let agrees = trigger.is_loaded | self.stage.is_none();
        if !(agrees & (time_s < *until_s) & (levels.start <= level) & (level < levels.end)) {
            self.decide(time_s, level, [sums[HEEL], sums[TOTAL]], trigger, listener);
        }
    }

    #[inline(never)]
    fn decide(
        &mut self,
        time_s: f64,
        level: f32,
        loads: [f32; 2],
        trigger: &Trigger,
        listener: &mut impl Listener,
    ) {
        self.announce(time_s, level, loads, trigger, listener);
        // Just short of the phase, so that rounding cannot skip its sample.
        let at_s = |phase: f32| self.since_s + 0.999 * f64::from(phase) * self.stance_s;
        self.calm = match self.stage {
            None => (f64::MAX, f32::MIN..self.contact_level.min(ON_LEVEL)),
            Some(_) if !self.took_weight => NEVER,
            Some(Stage::Contact) => NEVER,
            Some(Stage::Midstance) => (at_s(EARLIEST_PUSH_OFF), OFF_LEVEL..f32::MAX),
            Some(Stage::Propulsive) => (f64::MAX, OFF_LEVEL..f32::MAX),
        };
    }

    fn announce(
        &mut self,
        time_s: f64,
        level: f32,
        [heel_load, load]: [f32; 2],
        trigger: &Trigger,
        listener: &mut impl Listener,
    ) {
        let foot = self.foot;
        let elapsed_s = time_s - self.since_s;
        let is_walking = trigger.amplitude.is_some();
        let Some(stage) = self.stage else {
            let is_early = elapsed_s < EARLY_SWING * self.swing_s;
            if level < if is_early { ON_LEVEL } else { self.contact_level } {
                return;
            }
            self.stage = Some(Stage::Contact);
            self.since_s = time_s;
            self.took_weight = false;
            return listener.event(Event::Contact { foot, time_s });
        };
        self.took_weight |= level >= ON_LEVEL;
        let has_lifted = if self.took_weight {
            level < OFF_LEVEL && (load - self.unloaded[TOTAL]) * self.per_height < UNLOADED_LEVEL
                || (is_walking && !trigger.is_loaded && trigger.open_since_s().is_none())
        } else {
            level < WITHDRAWN_SHARE * self.contact_level
        };
        if has_lifted {
            self.stage = None;
            // A touch that came to nothing does not start a new swing.
            self.since_s = if self.took_weight { time_s } else { time_s - self.swing_s };
            return listener.event(Event::FootOff { foot, time_s });
        }
        let heel_share =
            || self.has_heel.then(|| (heel_load - self.unloaded[HEEL]) * self.per_height / level);
        let next = stage.next(elapsed_s as f32 / self.stance_s as f32, level, heel_share);
        if next != stage {
            self.stage = Some(next);
            listener.event(Event::Stage { foot, time_s, stage: next });
        }
    }
}
