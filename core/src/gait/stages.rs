//! The three stages of a stance.

use serde::{Deserialize, Serialize};

/// A foot has the weight while its load is above this share of its peak.
const BEARING_LEVEL: f32 = 0.7;
/// A heel with less of the load than this is off the ground.
const HEEL_OFF_SHARE: f32 = 0.1;
/// Shares of the stance: the latest end of contact, the earliest push-off, and the earliest from
/// which a falling load means push-off.
const LATEST_MIDSTANCE: f32 = 0.35;
pub(super) const EARLIEST_PUSH_OFF: f32 = 0.5;
const EARLIEST_UNLOADING: f32 = 0.7;

/// A part of the stance. The stages always come in this order, however the foot lands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Stage {
    /// From landing until the foot has taken the weight.
    Contact,
    /// The body passes over the foot.
    Midstance,
    /// The heel is off the ground, or the weight is leaving the foot.
    Propulsive,
}

impl Stage {
    /// The stage at the next instant. `phase` is the share of the stance gone by and `level` the
    /// load's share of its peak. `heel_share` is `None` where the layout does not show it.
    #[inline]
    pub(super) fn next(
        self,
        phase: f32,
        level: f32,
        heel_share: impl Fn() -> Option<f32>,
    ) -> Stage {
        match self {
            Stage::Contact if level >= BEARING_LEVEL || phase >= LATEST_MIDSTANCE => {
                Stage::Midstance
            }
            // A forefoot landing never loads the heel, so heel-off alone cannot mean push-off.
            Stage::Midstance
                if phase >= EARLIEST_PUSH_OFF
                    && heel_share().is_some_and(|share| share < HEEL_OFF_SHARE) =>
            {
                Stage::Propulsive
            }
            Stage::Midstance if phase >= EARLIEST_UNLOADING && level < BEARING_LEVEL => {
                Stage::Propulsive
            }
            _ => self,
        }
    }
}
