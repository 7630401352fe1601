//! Tests whether the two feet's clocks can both be right.
//!
//! The feet bear one body, so one takes the weight on just as the other gives it up, however uneven
//! the walk. A clock that is off shows as a moment with no foot loaded at one hand-over, and as a
//! moment with both fully loaded at the other.

use crate::insole::{Foot, PerFoot};
use crate::stats;

/// The latest hand-overs to each foot that are kept, and the fewest that can tell.
const KEPT: usize = 64;
const MIN_HANDOVERS: usize = 3;
/// The largest offset that may be the walker's own: this, or this share of a stance if that is more.
/// No walk in gaitpdb or gaitndd shows more.
const MAX_OFFSET_S: f64 = 0.06;
const MAX_OFFSET_STANCES: f64 = 0.08;

#[derive(Clone, Copy)]
struct Handovers {
    lulls_s: [f64; KEPT],
    count: usize,
}

impl Default for Handovers {
    fn default() -> Handovers {
        Handovers { lulls_s: [0.0; KEPT], count: 0 }
    }
}

#[derive(Default)]
pub(crate) struct ClockCheck {
    to: PerFoot<Handovers>,
}

impl ClockCheck {
    /// `foot` was half loaded this long after the other was half unloaded.
    pub(crate) fn add(&mut self, foot: Foot, lull_s: f64) {
        let handovers = &mut self.to[foot];
        handovers.lulls_s[handovers.count % KEPT] = lull_s;
        handovers.count += 1;
    }

    /// The usual time with no foot loaded before this one takes the weight. Below zero, both are.
    pub(crate) fn lull_before_s(&self, foot: Foot) -> Option<f64> {
        let Handovers { lulls_s, count } = &self.to[foot];
        stats::median(lulls_s.iter().copied().take(*count)).filter(|_| *count >= MIN_HANDOVERS)
    }

    /// How far the right foot's clock is ahead, if that is more than walking can explain.
    pub(crate) fn offset_s(&self, stance_s: f64) -> Option<f64> {
        let (left_s, right_s) = (self.lull_before_s(Foot::Left)?, self.lull_before_s(Foot::Right)?);
        let offset_s = (right_s - left_s) / 2.0;
        (offset_s.abs() > MAX_OFFSET_S.max(MAX_OFFSET_STANCES * stance_s)).then_some(offset_s)
    }
}
