//! Takes both feet's frames, and passes their stances on in order of contact.
//!
//! A stance waits until nothing earlier can come from either foot or either signal, so the result
//! does not depend on how the feet's frames are interleaved.

use std::collections::VecDeque;

use super::bouts::Bouts;
use super::finder::Finder;
use super::load_sums::Projection;
use super::motion::{Motion, Pressure};
use super::quality::Coverage;
use super::rhythm::{TOGETHER_S, land_together};
use super::{Curves, Event, LastLanding, Quality, Step, Swing, TimedBy};
use crate::insole::{Foot, Layout, PerFoot};
use crate::signal::{Blur, Repairs};

/// How long one foot's stances wait for a silent other foot, whose radio may only have stalled.
const MAX_WAIT_S: f64 = 20.0;
/// Pressure that is this far behind its own foot's IMU has stopped.
const MAX_PRESSURE_LAG_S: f64 = 2.0;
/// For each foot, so twice as often in all.
const REVIEW_EVERY_S: f64 = 0.4;

pub(crate) trait Listener {
    /// Any event but a step.
    fn event(&mut self, event: Event);

    fn step(&mut self, step: &Step, curves: &Curves);

    fn last_landing(&mut self, landing: LastLanding);
}

pub(crate) struct Engine {
    layouts: PerFoot<Option<Layout>>,
    /// Boxed, or the compiler chooses between the feet again for every field of every frame.
    finders: PerFoot<Option<Box<Finder>>>,
    motions: PerFoot<Motion>,
    bouts: Bouts,
    reviewed_s: PerFoot<f64>,
    /// What conditioning has done to each foot's frames.
    pub repairs: PerFoot<Repairs>,
}

impl Engine {
    pub(crate) fn new() -> Engine {
        Engine {
            layouts: PerFoot::default(),
            finders: PerFoot::default(),
            motions: PerFoot::from_fn(Motion::new),
            bouts: Bouts::default(),
            reviewed_s: PerFoot::default(),
            repairs: PerFoot::default(),
        }
    }

    /// Starts a foot afresh, with these sensors.
    pub(crate) fn set_layout(&mut self, foot: Foot, layout: &Layout) {
        self.gap(foot);
        let mut finder = Box::new(Finder::new(foot, layout));
        if let Some(old) = self.finders[foot].take() {
            finder.coverage = old.coverage;
            finder.stances = old.stances;
            finder.blur = old.blur;
        }
        self.bouts.set_layout(foot, layout);
        self.bouts.times.is_at_one_end[foot] = Projection::of(layout).is_at_one_end;
        self.layouts[foot] = Some(layout.clone());
        self.finders[foot] = Some(finder);
    }

    /// Forgets a foot's stances that are not counted yet, and all that they taught.
    pub(crate) fn start_again(&mut self, foot: Foot) {
        if let Some(layout) = self.layouts[foot].clone() {
            self.set_layout(foot, &layout);
        }
        self.finders[foot].iter_mut().for_each(|finder| finder.stances.clear());
        self.motions[foot].joined.retain(|stance| stance.travels());
    }

    pub(crate) fn set_blur(&mut self, foot: Foot, blur: Blur) {
        self.finders[foot].iter_mut().for_each(|finder| finder.set_blur(blur));
    }

    pub(super) fn bouts(&self) -> &Bouts {
        &self.bouts
    }

    pub(crate) fn layouts(&self) -> &PerFoot<Option<Layout>> {
        &self.layouts
    }

    /// Says that nothing relates one foot's clock to the other's. Call it before any frame.
    pub(crate) fn set_separate_clocks(&mut self) {
        self.bouts.times.has_separate_clocks = true;
    }

    pub(crate) fn has_separate_clocks(&self) -> bool {
        self.bouts.times.has_separate_clocks
    }

    #[inline]
    pub(crate) fn push_pressure(
        &mut self,
        foot: Foot,
        time_s: f64,
        readings: &[f32],
        listener: &mut impl Listener,
    ) {
        if let Some(finder) = &mut self.finders[foot] {
            finder.push(time_s, readings, listener);
            let reached_s = finder.coverage.last_s;
            self.review_if_due(foot, reached_s, listener);
        }
    }

    /// Takes what a foot's path has found. No swing that lands before `settled_s` is still to come.
    pub(crate) fn push_swings(
        &mut self,
        foot: Foot,
        swings: impl Iterator<Item = Swing>,
        settled_s: Option<f64>,
    ) {
        let motion = &mut self.motions[foot];
        swings.for_each(|swing| motion.add(swing));
        motion.settled_s = settled_s.unwrap_or(f64::INFINITY);
    }

    /// Notes an inertial sample, after the swings that it led to.
    pub(crate) fn note_imu(&mut self, foot: Foot, time_s: f64, listener: &mut impl Listener) {
        let coverage = &mut self.motions[foot].coverage;
        if !coverage.add_on_time(time_s) {
            if !coverage.admits(time_s) {
                return;
            }
            coverage.add(time_s);
        }
        if let Some(finder) = &mut self.finders[foot]
            && time_s - finder.coverage.last_s > MAX_PRESSURE_LAG_S
        {
            finder.interrupt();
        }
        self.review_if_due(foot, time_s, listener);
    }

    pub(crate) fn gap(&mut self, foot: Foot) {
        if let Some(finder) = &mut self.finders[foot] {
            finder.interrupt();
        }
    }

    /// Says that the time until this foot's next frame is a rest, and no loss.
    pub(crate) fn note_rest(&mut self, foot: Foot) {
        let Some((_, reached_s)) = self.span_of_s(&[foot]) else { return };
        let of_pressure = self.finders[foot].as_mut().map(|finder| &mut finder.coverage);
        for coverage in of_pressure.into_iter().chain([&mut self.motions[foot].coverage]) {
            // A signal that had stopped before the rest is still missing.
            coverage.is_resting = reached_s - coverage.last_s < MAX_PRESSURE_LAG_S;
        }
    }

    /// The usual height of a foot's steps, as a plain sum of readings. `None` before its first.
    pub(crate) fn step_height(&self, foot: Foot) -> Option<f32> {
        Some(self.bouts.usual_height(foot)? / self.finders[foot].as_ref()?.mean_weight())
    }

    /// Gives out every step that is still held. Frames may follow, as after a pause.
    pub(crate) fn flush(&mut self, listener: &mut impl Listener) {
        Foot::BOTH.into_iter().for_each(|foot| self.gap(foot));
        self.review(true, listener);
    }

    fn coverage(&self, foot: Foot, signal: TimedBy) -> Option<&Coverage> {
        let coverage = match signal {
            TimedBy::Motion => &self.motions[foot].coverage,
            _ => &self.finders[foot].as_ref()?.coverage,
        };
        coverage.first_s.and(Some(coverage))
    }

    /// The first and last time of these feet, in either signal.
    fn span_of_s(&self, feet: &[Foot]) -> Option<(f64, f64)> {
        let signals = |&foot: &Foot| [TimedBy::Pressure, TimedBy::Motion].map(|by| (foot, by));
        (feet.iter().flat_map(signals).filter_map(|(foot, signal)| self.coverage(foot, signal)))
            .filter_map(|coverage| Some((coverage.first_s?, coverage.last_s)))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
    }

    /// The first and last time of either foot.
    pub(crate) fn span_s(&self) -> Option<(f64, f64)> {
        self.span_of_s(&Foot::BOTH)
    }

    /// The rate and the holes of one signal.
    pub(super) fn coverage_quality(&self, foot: Foot, signal: TimedBy) -> Option<Quality> {
        // Loggers of their own start and stop when they like, so that is no loss.
        let is_own_logger = self.has_separate_clocks() && signal == TimedBy::Motion;
        let (first_s, last_s) =
            if is_own_logger { self.span_of_s(&[foot]) } else { self.span_s() }?;
        Some(self.coverage(foot, signal)?.quality(last_s - first_s))
    }

    #[inline]
    fn review_if_due(&mut self, foot: Foot, reached_s: f64, listener: &mut impl Listener) {
        if reached_s - self.reviewed_s[foot] >= REVIEW_EVERY_S || self.reviewed_s[foot] == 0.0 {
            let last_s = std::mem::replace(&mut self.reviewed_s[foot], reached_s);
            // After a long gap the other foot's next frame must get the chance to end its stance.
            if last_s == 0.0 || reached_s - last_s < MAX_WAIT_S {
                self.review(false, listener);
            }
        }
    }

    /// Joins a foot's two signals. Gives the time before which all its stances are now joined.
    fn join(&mut self, foot: Foot, is_final: bool) -> f64 {
        let Some((_, reached_s)) = self.span_of_s(&[foot]) else {
            return if is_final { f64::INFINITY } else { f64::NEG_INFINITY };
        };
        let mut none = VecDeque::new();
        let pressure = match &mut self.finders[foot] {
            Some(finder) => Pressure {
                settled_s: finder.settled_s(reached_s - MAX_PRESSURE_LAG_S),
                stances: &mut finder.stances,
            },
            None => Pressure { stances: &mut none, settled_s: reached_s },
        };
        let settled_s = if is_final { f64::INFINITY } else { pressure.settled_s };
        self.motions[foot].join(Pressure { settled_s, ..pressure })
    }

    /// Passes stances on in order of contact, as far as both feet are known.
    #[inline(never)]
    fn review(&mut self, is_final: bool, listener: &mut impl Listener) {
        let waited_s = self.span_s().map_or(f64::NEG_INFINITY, |(_, last_s)| last_s - MAX_WAIT_S);
        // The margin lets a stance see one of the other foot that lands with it.
        let settled_s =
            PerFoot::from_fn(|foot| self.join(foot, is_final).max(waited_s) - TOGETHER_S);
        loop {
            let next_s = PerFoot::from_fn(|foot| {
                self.motions[foot].joined.front().map_or(settled_s[foot], |next| next.contact_s)
            });
            let foot = if next_s.left <= next_s.right { Foot::Left } else { Foot::Right };
            self.bouts.advance_to(next_s[foot], listener);
            let Some(mut stance) = self.motions[foot].joined.pop_front() else { return };
            let is_unrelated =
                self.has_separate_clocks() && (stance.shape.rolls || stance.travels());
            if let Some(other) = self.motions[foot.other()].joined.front_mut()
                && !is_unrelated
                && land_together(&stance, other)
            {
                stance.lands_with_other = true;
                other.lands_with_other = true;
            }
            let other = self.finders[foot.other()].as_ref();
            let is_alone = other.is_none_or(|other| other.stillness.was_blind(next_s[foot]));
            self.bouts.take(stance, is_alone, listener);
        }
    }
}
