//! A session's steps in a few numbers.

use serde::{Deserialize, Serialize};

use super::soundness::pressure_quality;
use super::tally::{Bout, FootTally, Tally};
use super::{Engine, Quality, SignalFault, Step, TimedBy};
use crate::insole::{Foot, Layout, PerFoot};
use crate::signal::Need;
use crate::stats::{self, Spread, tidy};

/// Fewer steady steps than this on either foot give no ratio.
const MIN_RATIO_STEPS: usize = 3;

/// Counts and medians of a session. Times are medians of steady steps; what is unknown is `None`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Summary {
    /// Landings of both feet, the last of each bout too. So it is more than the steps listed.
    pub steps: u32,
    /// The steady steps that the times come from.
    pub steady_steps: u32,
    /// Spells of walking.
    pub bouts: u32,
    /// How long they are.
    pub bout_lengths: Option<BoutLengths>,
    /// The signal that the times come from.
    pub timed_by: Option<TimedBy>,
    /// The feet came from separate files, so their clocks may be unrelated.
    pub separate_clocks: bool,
    /// About how far the right foot's clock is ahead, if the clocks cannot both be right. There is
    /// then no step time or double support.
    pub clock_offset_s: Option<f64>,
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

/// The bouts of a session. A bout's time leaves out its pauses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct BoutLengths {
    /// The median number of landings.
    pub median_steps: f64,
    /// The median time.
    pub median_s: f64,
    /// The landings of the bout that has most.
    pub longest_steps: u32,
    /// That bout's time.
    pub longest_s: f64,
}

impl BoutLengths {
    fn of(bouts: &[Bout]) -> Option<BoutLengths> {
        let longest = bouts.iter().max_by_key(|bout| bout.landings)?;
        Some(BoutLengths {
            median_steps: stats::median(bouts.iter().map(|bout| bout.landings.into()))?,
            median_s: tidy(stats::median(bouts.iter().map(|bout| bout.walking_s))?),
            longest_steps: longest.landings,
            longest_s: tidy(longest.walking_s),
        })
    }
}

/// One foot's part of a [`Summary`]. A spread is the interquartile range.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct FootSummary {
    /// The name of the insole's layout.
    pub insole: Option<String>,
    /// This foot's landings.
    pub steps: u32,
    /// Those of them that only the IMU saw.
    pub motion_steps: u32,
    /// The steady steps that the times come from.
    pub steady_steps: u32,
    /// The one signal that timed those.
    pub timed_by: Option<TimedBy>,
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
    fn of(foot: Foot, tally: &Tally, engine: &Engine) -> FootSummary {
        let none = FootTally::default();
        let timed_by = tally.timing(foot).map(|(signal, _)| signal);
        let timed = tally.timing(foot).map_or(&none, |(_, steps)| steps);
        let both = |value: fn(&Step) -> Option<f64>| {
            let spread = Spread::of(timed.steady.iter().filter_map(value));
            (spread.map(|s| tidy(s.median)), spread.and_then(|s| s.iqr).map(tidy))
        };
        let of_pressure = pressure_quality(foot, tally, engine);
        let layout = engine.layouts()[foot].as_ref().filter(|_| of_pressure.is_some());
        let quality = (of_pressure.filter(|_| timed_by != Some(TimedBy::Motion)))
            .or_else(|| engine.coverage_quality(foot, TimedBy::Motion));
        let has_stance = quality.as_ref().is_some_and(|quality| quality.meets(Need::Stance));
        let of_stance = |value| if has_stance { both(value) } else { (None, None) };
        let (stance_s, stance_iqr_s) = of_stance(Step::whole_stance_s);
        let (swing_s, swing_iqr_s) = of_stance(|step| step.swing_s);
        let (stride_s, stride_iqr_s) = both(|step| step.stride_s);
        let (step_s, step_iqr_s) = both(|step| step.step_s);
        let (peak_load, peak_load_iqr) = of_stance(|step| load(step, step.features.peak_load));
        FootSummary {
            insole: layout.map(|layout| layout.name().to_owned()),
            steps: tally.by_pressure[foot].landings + tally.by_motion[foot].landings,
            motion_steps: tally.by_motion[foot].landings,
            steady_steps: timed.steady_steps,
            timed_by,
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
            impulse: of_stance(|step| load(step, step.features.impulse)).0,
            load_is_newtons: layout.is_some_and(Layout::gives_newtons),
            quality,
        }
    }

    pub(crate) fn meets(&self, need: Need) -> bool {
        self.quality.as_ref().is_some_and(|quality| quality.meets(need))
    }

    fn has_fault(&self, fault: SignalFault) -> bool {
        self.quality.as_ref().is_some_and(|quality| quality.faults.contains(&fault))
    }
}

/// Only a whole stance from pressure has loads.
fn load(step: &Step, value: f32) -> Option<f64> {
    (step.timed_by == TimedBy::Pressure && !step.contact_only).then_some(value.into())
}

impl Summary {
    pub(crate) fn of(tally: &Tally, engine: &Engine) -> Summary {
        let PerFoot { mut left, mut right } =
            PerFoot::from_fn(|foot| FootSummary::of(foot, tally, engine));
        let both_meet = |need| left.meets(need) && right.meets(need);
        let (has_stances, has_symmetry) = (both_meet(Need::Stance), both_meet(Need::Symmetry));
        // A silent sensor upsets the hand-over just as a clock does, and is named for itself.
        let stance_s = left.stance_s.zip(right.stance_s).map(|(a, b)| a.max(b));
        let clocks = &engine.bouts().times.clocks;
        let clock_offset_s = stance_s.filter(|_| has_symmetry).and_then(|s| clocks.offset_s(s));
        // Two lone heel sensors feel their contacts alike.
        let are_heels =
            [&left, &right].iter().all(|foot| foot.has_fault(SignalFault::ContactsOnly));
        let has_step_times = clock_offset_s.is_none() && (has_symmetry || are_heels);
        for foot in [&mut left, &mut right].into_iter().filter(|_| !has_step_times) {
            (foot.step_s, foot.step_iqr_s) = (None, None);
        }
        let timed_by = match (left.timed_by, right.timed_by) {
            (Some(left), Some(right)) if left != right => Some(TimedBy::Mixed),
            (left, right) => left.or(right),
        };
        let timed = || Foot::BOTH.into_iter().filter_map(|foot| tally.timing(foot));
        let steady = || timed().flat_map(|(_, steps)| &steps.steady);
        // No recording shows that motion times a weak foot as it does a sound one, so it gives no ratio.
        let has_ratios = timed_by == Some(TimedBy::Pressure);
        let comparable = tally.comparable(clock_offset_s.is_none());
        let ratio = |is_sound: bool, value: fn(&Step) -> Option<f64>| {
            let median = |foot: Foot| {
                let values: Vec<f64> =
                    comparable[foot].iter().filter_map(|step| value(step)).collect();
                (has_ratios && is_sound && values.len() >= MIN_RATIO_STEPS)
                    .then(|| stats::median(values))
                    .flatten()
            };
            larger_over_smaller(median(Foot::Left), median(Foot::Right))
        };
        let (swing_ratio, longer_swing) = ratio(has_symmetry, |step| step.swing_s);
        let (stance_ratio, longer_stance) = ratio(has_symmetry, Step::whole_stance_s);
        let (step_ratio, longer_step) = ratio(has_step_times, |step| step.step_s);
        let stride_s = stats::median(steady().filter_map(|step| step.stride_s));
        Summary {
            steps: left.steps + right.steps,
            steady_steps: left.steady_steps + right.steady_steps,
            bouts: tally.bouts.len() as u32,
            bout_lengths: BoutLengths::of(&tally.bouts),
            timed_by,
            clock_offset_s: clock_offset_s.map(|offset_s| (offset_s * 100.0).round() / 100.0),
            separate_clocks: engine.has_separate_clocks(),
            duration_s: engine.span_s().map_or(0.0, |(first_s, last_s)| tidy(last_s - first_s)),
            walking_s: tidy(tally.bouts.iter().fold(0.0, |sum_s, bout| sum_s + bout.walking_s)),
            cadence_spm: stride_s.map(|stride_s| tidy(120.0 / stride_s)),
            double_support_s: stats::median(steady().filter_map(|s| s.double_support_s))
                .filter(|_| has_stances && has_step_times)
                .map(tidy),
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
