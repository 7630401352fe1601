//! Relates each counted stance to its neighbours, which gives its times and whether it is steady.

use super::bouts::alternates;
use super::stance::Stance;
use super::{Curves, Event, Listener, MAX_SWING_S, Step};
use crate::insole::{Foot, PerFoot};

/// A time this far from the usual one, either way, belongs to a pause or a stumble.
const PAUSE_FACTOR: f64 = 1.6;
const RECENT_STEPS: usize = 7;

/// A step that waits to learn whether another follows it.
struct Open {
    step: Step,
    contact_is_exact: bool,
    off_is_exact: bool,
    touches_gap: bool,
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

    /// Compares with the lower middle value, since pauses only ever lengthen.
    fn is_usual(&self, value_s: f64) -> bool {
        let values_s = &self.values_s[..self.count.min(RECENT_STEPS)];
        let middle = values_s.len().saturating_sub(1) / 2;
        // Counting finds which side of a limit the middle lies on, without a sort.
        let far_below = values_s.iter().filter(|&&usual_s| usual_s * PAUSE_FACTOR < value_s);
        let not_far_above = values_s.iter().filter(|&&usual_s| usual_s / PAUSE_FACTOR <= value_s);
        far_below.count() <= middle && not_far_above.count() > middle
    }
}

#[derive(Default)]
pub(super) struct Walk {
    /// Whether a stance of this foot was passed over since its last step.
    pub is_broken: PerFoot<bool>,
    open: PerFoot<Option<Open>>,
    /// Those of the open steps.
    curves: PerFoot<Curves>,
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
        let own = self.open[foot].as_ref();
        let own_contact_s = own.map_or(f64::NEG_INFINITY, |own| own.step.contact_s);
        let own = own.filter(|own| {
            !stance.follows_break && stance.contact_is_exact && own.step.off_s < stance.contact_s
        });
        let since_s = |time_s: f64| between_s(time_s, stance.contact_s);
        let swing_s = own.filter(|own| own.off_is_exact).map(|own| since_s(own.step.off_s));
        let stride_s = own.filter(|own| own.contact_is_exact).map(|_| since_s(own_contact_s));
        let (mut step_s, mut first_support_s) = (None, None);
        if let Some(other) = &mut self.open[foot.other()]
            && let Step { contact_s, off_s, .. } = other.step
            && contact_s > own_contact_s
            && stance.contact_is_exact
            && alternates((foot.other(), contact_s, off_s), stance)
        {
            step_s = other.contact_is_exact.then(|| since_s(contact_s));
            first_support_s =
                other.off_is_exact.then(|| between_s(stance.contact_s, off_s).max(0.0));
            other.second_support_s = first_support_s;
        }
        if !stance.is_cut_off {
            self.stances[foot].add(stance.duration_s());
            stride_s.inspect(|&stride_s| self.strides[foot].add(stride_s));
        }
        // The data may stop as the walk does, so a cut-off stance is no proof that it went on.
        self.close(foot, !stance.is_cut_off, listener);
        let Stance { contact_s, off_s, contact_is_exact, off_is_exact, touches_gap, .. } = *stance;
        let step = Step {
            foot,
            contact_s,
            off_s,
            stance_s: between_s(contact_s, off_s),
            swing_s,
            stride_s,
            step_s,
            double_support_s: None,
            steady: false,
            cut_off: stance.is_cut_off,
            bout: self.bout,
            features: stance.features.clone(),
        };
        self.curves[foot] = stance.curves;
        self.open[foot] = Some(Open {
            step,
            contact_is_exact,
            off_is_exact,
            touches_gap,
            first_support_s,
            second_support_s: None,
        });
        self.steps += 1;
        listener.event(Event::Counted { steps: self.steps });
    }

    /// Closes the steps that nothing can follow any more, and with the last of them the bout.
    pub(super) fn advance_to(&mut self, time_s: f64, listener: &mut impl Listener) {
        let off_s = PerFoot::from_fn(|foot| self.open[foot].as_ref().map(|open| open.step.off_s));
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
        let Some(open) = &mut self.open[foot] else { return };
        let step = &mut open.step;
        step.steady = is_followed
            && !open.touches_gap
            && open.off_is_exact
            && step.swing_s.is_some()
            && step.stride_s.is_some_and(|stride_s| self.strides[foot].is_usual(stride_s))
            && self.stances[foot].is_usual(step.off_s - step.contact_s);
        let both_supports_s = open.first_support_s.zip(open.second_support_s);
        step.double_support_s =
            both_supports_s.map(|(first_s, second_s)| between_s(-first_s, second_s));
        listener.step(step, &self.curves[foot]);
        self.open[foot] = None;
    }
}
