//! Says at once when a foot lands, changes stage or lifts, judging by its recent steps.

use std::ops::Range;

use super::lanes::{Lanes, TOTAL};
use super::stages::EARLIEST_PUSH_OFF;
use super::stance::Stance;
use super::trigger::{ON_LEVEL, Trigger};
use super::{Event, Listener, Stage};
use crate::insole::{Foot, Region};

const HEEL: usize = Region::Heel as usize;
const CONTACT_LEVEL: f32 = 0.06;
const OFF_LEVEL: f32 = 0.12;
const NEVER: (f64, Range<f32>) = (f64::MIN, 0.0..0.0);

/// Exists from a foot's first step on; before that nothing is known of its range.
pub(super) struct Announcer {
    foot: Foot,
    has_heel: bool,
    unloaded: Lanes,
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
            swing_s: first.trough_s.min(0.6 * first.duration_s()),
            stage: None,
            since_s: first.off_s,
            took_weight: false,
            calm: NEVER,
        };
        announcer.learn(first, first.height());
        announcer
    }

    pub(super) fn learn(&mut self, stance: &Stance, height: f32) {
        (self.unloaded, self.calm) = (stance.unloaded, NEVER);
        self.per_height = 1.0 / height;
        self.swing_s += 0.3 * (stance.trough_s.min(1.5 * self.swing_s) - self.swing_s);
        self.contact_level = CONTACT_LEVEL.max(stance.unrest);
        self.stance_s += 0.3 * (stance.duration_s().min(2.0 * self.stance_s) - self.stance_s);
    }

    #[inline(always)]
    pub(super) fn update(
        &mut self,
        time_s: f64,
        lanes: &Lanes,
        trigger: &Trigger,
        listener: &mut impl Listener,
    ) {
        let floor = if trigger.amplitude.is_some() { trigger.floor } else { self.unloaded[TOTAL] };
        let level = (lanes[TOTAL] - floor) * self.per_height;
        let (until_s, levels) = &self.calm;
        let agrees = trigger.is_loaded | self.stage.is_none();
        if !(agrees & (time_s < *until_s) & (levels.start <= level) & (level < levels.end)) {
            self.decide(time_s, level, [lanes[HEEL], lanes[TOTAL]], trigger, listener);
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
        let (foot, elapsed_s) = (self.foot, time_s - self.since_s);
        let is_walking = trigger.amplitude.is_some();
        let Some(stage) = self.stage else {
            // Early in the swing, a light touch is a dragged toe.
            let is_early = elapsed_s < 0.6 * self.swing_s;
            if level < if is_early { ON_LEVEL } else { self.contact_level } {
                return;
            }
            (self.stage, self.since_s, self.took_weight) = (Some(Stage::Contact), time_s, false);
            return listener.event(Event::Contact { foot, time_s });
        };
        self.took_weight |= level >= ON_LEVEL;
        let has_lifted = if self.took_weight {
            level < OFF_LEVEL && (load - self.unloaded[TOTAL]) * self.per_height < 0.15
                || (is_walking && !trigger.is_loaded && trigger.open_since_s().is_none())
        } else {
            level < 0.5 * self.contact_level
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
