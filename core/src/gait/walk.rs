//! Relates each counted stance to its neighbours, which gives its times and whether it is steady.

use super::bouts::alternates;
use super::stance::Stance;
use super::{Event, Listener, MAX_SWING_S, Step};
use crate::insole::{Foot, PerFoot};

/// A time this far from the usual one, either way, belongs to a pause or a stumble.
const PAUSE_FACTOR: f64 = 1.6;
const RECENT_STEPS: usize = 7;

/// A step that waits to learn whether another follows it.
struct Open {
    stance: Stance,
    swing_s: Option<f64>,
    stride_s: Option<f64>,
    step_s: Option<f64>,
    first_support_s: Option<f64>,
    second_support_s: Option<f64>,
}

#[derive(Clone, Copy, Default)]
struct Recent {
    values_s: [f64; RECENT_STEPS],
    count: usize,
}

impl Recent {
    fn add(&mut self, value_s: f64) {
        self.values_s[self.count % RECENT_STEPS] = value_s;
        self.count += 1;
    }

    fn is_usual(mut self, value_s: f64) -> bool {
        let values_s = &mut self.values_s[..self.count.min(RECENT_STEPS)];
        values_s.sort_unstable_by(f64::total_cmp);
        // The lower middle, since pauses only ever lengthen.
        let usual_s = values_s[(values_s.len() - 1) / 2];
        (usual_s / PAUSE_FACTOR..=usual_s * PAUSE_FACTOR).contains(&value_s)
    }
}

#[derive(Default)]
pub(super) struct Walk {
    /// Whether a stance of this foot was passed over since its last step.
    pub is_broken: PerFoot<bool>,
    open: PerFoot<Option<Open>>,
    stances: PerFoot<Recent>,
    strides: PerFoot<Recent>,
    bout: u32,
    steps: u32,
}

/// A difference of times, without the rounding dust.
fn between_s(from_s: f64, to_s: f64) -> f64 {
    ((to_s - from_s) * 1e4).round() / 1e4
}

impl Walk {
    pub(super) fn is_under_way(&self) -> bool {
        self.open.left.is_some() || self.open.right.is_some()
    }

    pub(super) fn add(&mut self, stance: &Stance, listener: &mut impl Listener) {
        let foot = stance.foot;
        self.advance_to(stance.contact_s, listener);
        let own = self.open[foot].as_ref().map(|open| &open.stance);
        let own_contact_s = own.map_or(f64::NEG_INFINITY, |own| own.contact_s);
        let own = own.filter(|own| {
            !stance.follows_break && stance.contact_is_exact && own.off_s < stance.contact_s
        });
        let swing_s =
            own.filter(|own| own.off_is_exact).map(|own| between_s(own.off_s, stance.contact_s));
        let stride_s = (own.filter(|own| own.contact_is_exact))
            .map(|own| between_s(own.contact_s, stance.contact_s));
        let (mut step_s, mut first_support_s) = (None, None);
        if let Some(other) = &mut self.open[foot.other()]
            && let Stance { contact_s, off_s, contact_is_exact, off_is_exact, .. } = other.stance
            && contact_s > own_contact_s
            && stance.contact_is_exact
            && alternates((foot.other(), contact_s, off_s), stance)
        {
            step_s = contact_is_exact.then(|| between_s(contact_s, stance.contact_s));
            first_support_s = off_is_exact.then(|| between_s(stance.contact_s, off_s).max(0.0));
            other.second_support_s = first_support_s;
        }
        self.stances[foot].add(stance.duration_s());
        stride_s.inspect(|&stride_s| self.strides[foot].add(stride_s));
        self.close(foot, true, listener);
        self.open[foot] = Some(Open {
            stance: stance.clone(),
            swing_s,
            stride_s,
            step_s,
            first_support_s,
            second_support_s: None,
        });
        self.steps += 1;
        listener.event(Event::Counted { steps: self.steps });
    }

    /// Closes the steps that nothing can follow any more, and with the last of them the bout.
    pub(super) fn advance_to(&mut self, time_s: f64, listener: &mut impl Listener) {
        let off_s = PerFoot::from_fn(|foot| self.open[foot].as_ref().map(|open| open.stance.off_s));
        let first = if off_s.left <= off_s.right { Foot::Left } else { Foot::Right };
        for foot in [first, first.other()] {
            if off_s[foot].is_some_and(|off_s| time_s > off_s + MAX_SWING_S) {
                self.close(foot, false, listener);
                (self.stances[foot], self.strides[foot]) = Default::default();
                self.bout += u32::from(!self.is_under_way());
            }
        }
    }

    fn close(&mut self, foot: Foot, is_followed: bool, listener: &mut impl Listener) {
        let Some(open) = &self.open[foot] else { return };
        let stance = &open.stance;
        let steady = is_followed
            && !stance.touches_gap
            && stance.off_is_exact
            && open.swing_s.is_some()
            && open.stride_s.is_some_and(|stride_s| self.strides[foot].is_usual(stride_s))
            && self.stances[foot].is_usual(stance.duration_s());
        let both_supports_s = open.first_support_s.zip(open.second_support_s);
        let step = Step {
            foot,
            contact_s: stance.contact_s,
            off_s: stance.off_s,
            stance_s: between_s(stance.contact_s, stance.off_s),
            swing_s: open.swing_s,
            stride_s: open.stride_s,
            step_s: open.step_s,
            double_support_s: both_supports_s
                .map(|(first_s, second_s)| between_s(-first_s, second_s)),
            steady,
            bout: self.bout,
            features: stance.features.clone(),
        };
        listener.step(step, &stance.curves);
        self.open[foot] = None;
    }
}
