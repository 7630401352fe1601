//! Both feet together. The result does not depend on how their frames are interleaved.

use super::bouts::Bouts;
use super::tracker::Tracker;
use super::{Curves, Event, Quality, Step};
use crate::insole::{Foot, Frame, Layout, PerFoot};

/// How long one foot's stances wait for a silent other foot, whose radio may only have stalled.
const MAX_WAIT_S: f64 = 20.0;
/// For each foot, so twice as often in all.
const REVIEW_EVERY_S: f64 = 0.4;

pub(crate) trait Listener {
    /// Any event but a step.
    fn event(&mut self, event: Event);

    fn step(&mut self, step: &Step, curves: &Curves);
}

#[derive(Default)]
pub(crate) struct Engine {
    layouts: PerFoot<Option<Layout>>,
    /// Boxed, or the compiler chooses between the feet again for every field of every frame.
    trackers: PerFoot<Option<Box<Tracker>>>,
    bouts: Bouts,
    reviewed_s: [f64; 2],
}

impl Engine {
    pub(crate) fn set_layout(&mut self, foot: Foot, layout: &Layout, listener: &mut impl Listener) {
        if self.layouts[foot].as_ref() == Some(layout) {
            return;
        }
        self.gap(foot, listener);
        let mut tracker = Box::new(Tracker::new(foot, layout));
        if let Some(old) = self.trackers[foot].take() {
            (tracker.finder.coverage, tracker.finder.stances) =
                (old.finder.coverage, old.finder.stances);
        }
        self.bouts.set_layout(foot, layout);
        (self.layouts[foot], self.trackers[foot]) = (Some(layout.clone()), Some(tracker));
    }

    pub(crate) fn layouts(&self) -> &PerFoot<Option<Layout>> {
        &self.layouts
    }

    #[inline]
    pub(crate) fn push(&mut self, frame: &Frame<'_>, listener: &mut impl Listener) {
        let Some(tracker) =
            self.trackers[frame.foot].as_mut().filter(|_| !frame.pressure.is_empty())
        else {
            return;
        };
        tracker.push(frame.time_s, frame.pressure, listener);
        let (reached_s, reviewed_s) =
            (tracker.finder.coverage.last_s, &mut self.reviewed_s[frame.foot as usize]);
        if (reached_s - *reviewed_s).abs() >= REVIEW_EVERY_S {
            *reviewed_s = reached_s;
            self.review(false, listener);
        }
    }

    pub(crate) fn gap(&mut self, foot: Foot, listener: &mut impl Listener) {
        if let Some(tracker) = &mut self.trackers[foot] {
            tracker.interrupt(listener);
        }
    }

    /// Gives out every step that is still held. Frames may follow, as after a pause.
    pub(crate) fn flush(&mut self, listener: &mut impl Listener) {
        Foot::BOTH.into_iter().for_each(|foot| self.gap(foot, listener));
        self.review(true, listener);
    }

    /// The first and last time of either foot.
    pub(crate) fn span_s(&self) -> Option<(f64, f64)> {
        (self.trackers.iter().filter_map(|(_, tracker)| tracker.as_ref()))
            .filter_map(|tracker| {
                Some((tracker.finder.coverage.first_s?, tracker.finder.coverage.last_s))
            })
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
    }

    pub(crate) fn quality(&self, foot: Foot) -> Option<Quality> {
        let tracker =
            self.trackers[foot].as_ref().filter(|t| t.finder.coverage.first_s.is_some())?;
        let (first_s, last_s) = self.span_s()?;
        Some(
            tracker
                .finder
                .coverage
                .quality(last_s - first_s, self.bouts.watches[foot].flat_sensors()),
        )
    }

    /// Passes stances on in order of contact, as far as both feet are known.
    #[inline(never)]
    fn review(&mut self, is_final: bool, listener: &mut impl Listener) {
        let waited_s = self.span_s().map_or(f64::NEG_INFINITY, |(_, last_s)| last_s - MAX_WAIT_S);
        loop {
            let next_s = PerFoot::from_fn(|foot| {
                let tracker =
                    self.trackers[foot].as_ref().filter(|t| t.finder.coverage.first_s.is_some());
                match tracker.and_then(|tracker| tracker.finder.stances.front()) {
                    Some(stance) => stance.contact_s,
                    None if is_final => f64::INFINITY,
                    None => tracker.map_or(waited_s, |tracker| tracker.settled_s().max(waited_s)),
                }
            });
            let foot = if next_s.left <= next_s.right { Foot::Left } else { Foot::Right };
            self.bouts.advance_to(next_s[foot], listener);
            let other = self.trackers[foot.other()].as_ref();
            let is_alone = other.is_none_or(|other| other.finder.stillness.was_blind(next_s[foot]));
            let Some(stances) = self.trackers[foot].as_mut().map(|t| &mut t.finder.stances) else {
                return;
            };
            // In place, since a stance's curves are slow to move.
            let Some(stance) = stances.front_mut() else { return };
            self.bouts.take(stance, is_alone, listener);
            stances.drain(..1);
        }
    }
}
