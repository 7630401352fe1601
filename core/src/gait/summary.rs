//! A session's steps in a few numbers.

use serde::{Deserialize, Serialize};

use super::tally::{FootTally, Tally};
use super::{Quality, Step};
use crate::insole::{Foot, Layout, PerFoot};
use crate::stats::{self, Spread, tidy};

/// Fewer steady steps than this on either foot give no ratio.
const MIN_RATIO_STEPS: usize = 3;

/// Counts and medians of a session. Times are medians of steady steps; what is unknown is `None`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Summary {
    /// Steps of both feet.
    pub steps: u32,
    /// Those of them that are steady.
    pub steady_steps: u32,
    /// Spells of walking.
    pub bouts: u32,
    /// From the first sample to the last.
    pub duration_s: f64,
    /// The part of that spent walking.
    pub walking_s: f64,
    /// Steps a minute while walking steadily.
    pub cadence_spm: Option<f64>,
    /// Time on both feet in a stride.
    pub double_support_s: Option<f64>,
    /// The longer swing over the shorter.
    pub swing_ratio: Option<f64>,
    /// The foot with the longer swing.
    pub longer_swing: Option<Foot>,
    /// The longer stance over the shorter.
    pub stance_ratio: Option<f64>,
    /// The foot with the longer stance.
    pub longer_stance: Option<Foot>,
    /// The longer step time over the shorter.
    pub step_ratio: Option<f64>,
    /// The foot with the longer step time.
    pub longer_step: Option<Foot>,
    /// Walking speed, where the insoles have an IMU.
    pub speed_mps: Option<f64>,
    /// Distance walked, where the insoles have an IMU.
    pub distance_m: Option<f64>,
    /// The left foot.
    pub left: FootSummary,
    /// The right foot.
    pub right: FootSummary,
}

/// One foot's part of a [`Summary`]. A spread is the interquartile range.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct FootSummary {
    /// The name of the insole's layout.
    pub insole: Option<String>,
    /// This foot's steps.
    pub steps: u32,
    /// Those of them that are steady.
    pub steady_steps: u32,
    /// Time on the ground.
    pub stance_s: Option<f64>,
    /// Its spread.
    pub stance_iqr_s: Option<f64>,
    /// Time in the air.
    pub swing_s: Option<f64>,
    /// Its spread.
    pub swing_iqr_s: Option<f64>,
    /// Time from one contact to the next.
    pub stride_s: Option<f64>,
    /// Its spread.
    pub stride_iqr_s: Option<f64>,
    /// Time from the other foot's contact.
    pub step_s: Option<f64>,
    /// Its spread.
    pub step_iqr_s: Option<f64>,
    /// The highest load of a stance.
    pub peak_load: Option<f64>,
    /// Its spread.
    pub peak_load_iqr: Option<f64>,
    /// Load summed over a stance.
    pub impulse: Option<f64>,
    /// Whether loads are in newtons, and not in the sensors' own unit.
    pub load_is_newtons: bool,
    /// The state of the data. `None` if this foot gave none.
    pub quality: Option<Quality>,
}

impl FootSummary {
    fn of(tally: &FootTally, layout: Option<&Layout>, quality: Option<Quality>) -> FootSummary {
        let both = |value: fn(&Step) -> Option<f64>| {
            let spread = Spread::of(tally.steady.iter().filter_map(value));
            (spread.map(|s| tidy(s.median)), spread.and_then(|s| s.iqr).map(tidy))
        };
        let (stance_s, stance_iqr_s) = both(|step| Some(step.stance_s));
        let (swing_s, swing_iqr_s) = both(|step| step.swing_s);
        let (stride_s, stride_iqr_s) = both(|step| step.stride_s);
        let (step_s, step_iqr_s) = both(|step| step.step_s);
        let (peak_load, peak_load_iqr) = both(|step| Some(step.features.peak_load.into()));
        let layout = layout.filter(|_| quality.is_some());
        FootSummary {
            insole: layout.map(|layout| layout.name().to_owned()),
            steps: tally.steps,
            steady_steps: tally.steady_steps,
            stance_s,
            stance_iqr_s,
            swing_s,
            swing_iqr_s,
            stride_s,
            stride_iqr_s,
            step_s,
            step_iqr_s,
            peak_load,
            peak_load_iqr,
            impulse: both(|step| Some(step.features.impulse.into())).0,
            load_is_newtons: layout.is_some_and(Layout::gives_newtons),
            quality,
        }
    }
}

impl Summary {
    pub(crate) fn of(tally: &Tally, engine: &super::Engine) -> Summary {
        let PerFoot { left, right } = PerFoot::from_fn(|foot| {
            FootSummary::of(
                &tally.feet[foot],
                engine.layouts()[foot].as_ref(),
                engine.quality(foot),
            )
        });
        let steady = || tally.feet.left.steady.iter().chain(&tally.feet.right.steady);
        let comparable = tally.comparable();
        let ratio = |value: fn(&Step) -> Option<f64>| {
            let median = |foot: Foot| {
                let values: Vec<f64> =
                    comparable[foot].iter().filter_map(|step| value(step)).collect();
                (values.len() >= MIN_RATIO_STEPS).then(|| stats::median(values)).flatten()
            };
            larger_over_smaller(median(Foot::Left), median(Foot::Right))
        };
        let (swing_ratio, longer_swing) = ratio(|step| step.swing_s);
        let (stance_ratio, longer_stance) = ratio(|step| Some(step.stance_s));
        let (step_ratio, longer_step) = ratio(|step| step.step_s);
        let stride_s = stats::median(steady().filter_map(|step| step.stride_s));
        Summary {
            steps: left.steps + right.steps,
            steady_steps: left.steady_steps + right.steady_steps,
            bouts: tally.bouts,
            duration_s: engine.span_s().map_or(0.0, |(first_s, last_s)| tidy(last_s - first_s)),
            walking_s: tidy(tally.walking_s),
            cadence_spm: stride_s.map(|stride_s| tidy(120.0 / stride_s)),
            double_support_s: stats::median(steady().filter_map(|s| s.double_support_s)).map(tidy),
            swing_ratio,
            longer_swing,
            stance_ratio,
            longer_stance,
            step_ratio,
            longer_step,
            speed_mps: None,
            distance_m: None,
            left,
            right,
        }
    }

    /// One foot's part.
    pub fn foot(&self, foot: Foot) -> &FootSummary {
        match foot {
            Foot::Left => &self.left,
            Foot::Right => &self.right,
        }
    }
}

/// The ratio with the larger side on top, and that side unless they are equal.
pub(crate) fn larger_over_smaller(
    left: Option<f64>,
    right: Option<f64>,
) -> (Option<f64>, Option<Foot>) {
    let Some((left, right)) = left.zip(right).filter(|&(l, r)| l > 0.0 && r > 0.0) else {
        return (None, None);
    };
    let larger = if left > right { Foot::Left } else { Foot::Right };
    (Some(tidy(left.max(right) / left.min(right))), (left != right).then_some(larger))
}
