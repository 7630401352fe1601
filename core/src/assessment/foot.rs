//! The findings about one foot.

use serde::{Deserialize, Serialize};

use super::deviation::area_between;
use super::strategies::Rules;
use super::typical::MeanStance;
use super::{NotAssessed, Reference, Strategy, StrategyFinding, StrategyMeasures, TypicalStep};
use crate::gait::{FootSummary, Projection, Step, TimedBy};
use crate::insole::{Layout, Region};
use crate::stats::{self, Spread, tidy};

/// The paper's 10 m walks gave about this many.
const MIN_STEPS: u32 = 4;
/// A spread needs more.
pub(super) const MIN_SPREAD_STEPS: u32 = 10;
/// One dead sensor among several under a healthy heel cannot raise the ratio this far.
const UNUSED_HEEL_RATIO: f64 = 6.0;
/// A centre of pressure that moves less than this, about 1 mm, is one signal on every sensor.
const MIN_PATH_LENGTH: f64 = 0.015;
/// On the path's scale, where the heel is 1 and the toes are 4. A foot may land on any part, but
/// does not land on the ball and then leave from the heel.
const REVERSED_AP: [f64; 2] = [2.8, 1.6];

/// One foot's part of an [`Assessment`](super::Assessment).
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct FootAssessment {
    /// The strategies found. Empty also when `not_assessed` is set.
    pub strategies: Vec<Strategy>,
    /// Why strategies and the other pressure findings are missing.
    pub not_assessed: Option<NotAssessed>,
    /// Each strategy with its share of steps.
    pub findings: Vec<StrategyFinding>,
    /// The measured values behind those.
    pub measures: Option<StrategyMeasures>,
    /// The share of steady steps that landed on the heel.
    pub heel_first_share: Option<f64>,
    /// How far the centre of pressure moves.
    pub mobility: Option<Mobility>,
    /// How much steps differ from each other.
    pub variability: Option<Variability>,
    /// The mean Mahalanobis distance of a step's load curves from healthy ones.
    pub mahalanobis: Option<Regions>,
    /// The auto-encoder's mean error over 20 consecutive distances.
    pub autoencoder_error: Option<Regions>,
    /// The mean stance.
    pub typical_step: Option<TypicalStep>,
}

/// A value for each of the three regions that the 2017 paper compares.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Regions {
    /// The heel.
    pub heel: f64,
    /// The midfoot.
    pub midfoot: f64,
    /// The forefoot.
    pub forefoot: f64,
}

impl Regions {
    pub(super) fn mean(sums: [f64; 3], count: u32) -> Option<Regions> {
        let [heel, midfoot, forefoot] = sums.map(|sum| tidy(sum / f64::from(count)));
        (heel + midfoot + forefoot).is_finite().then_some(Regions { heel, midfoot, forefoot })
    }
}

/// The 2016 paper's mobility measures, on the scales of the features.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Mobility {
    /// The mean range of the centre of pressure along the foot.
    pub ap_amplitude: f64,
    /// Its mean range across the foot.
    pub ml_amplitude: Option<f64>,
    /// The mean distance of its path from the straight healthy line.
    pub area_between_curves: f64,
}

/// Step-to-step variability. Each standard deviation is estimated from the interquartile range.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Variability {
    /// Of swing time, over its median.
    pub swing_cv: Option<f64>,
    /// Of stance time, over its median.
    pub stance_cv: Option<f64>,
    /// Of stride time, over its median.
    pub stride_cv: Option<f64>,
    /// Of heel time.
    pub heel_time_sd_s: Option<f64>,
    /// Of peak forefoot over peak heel pressure.
    pub peak_forefoot_over_heel_sd: Option<f64>,
}

impl Variability {
    fn of(steps: &[Step]) -> Variability {
        let cv = |value: fn(&Step) -> Option<f64>| {
            let spread = Spread::of(steps.iter().filter_map(value))?;
            stats::ratio(spread.iqr? / 1.349, spread.median).map(tidy)
        };
        let sd = |value: fn(&Step) -> Option<f32>| {
            stats::robust_deviation(steps.iter().filter_map(value).map(f64::from)).map(tidy)
        };
        Variability {
            swing_cv: cv(|step| step.swing_s),
            stance_cv: cv(|step| Some(step.stance_s)),
            stride_cv: cv(|step| step.stride_s),
            heel_time_sd_s: sd(|step| step.features.heel_time_s),
            peak_forefoot_over_heel_sd: sd(|step| step.features.peak_forefoot_over_heel),
        }
    }
}

/// Why this foot's stance and swing cannot be assessed.
pub(super) fn timing_fault(summary: &FootSummary, min_steps: u32) -> Option<NotAssessed> {
    match summary.timed_by {
        Some(TimedBy::Motion) => Some(NotAssessed::MotionOnly),
        _ => pace_fault(summary, min_steps),
    }
}

/// Why not even its pace can be.
pub(super) fn pace_fault(summary: &FootSummary, min_steps: u32) -> Option<NotAssessed> {
    let Some(quality) = &summary.quality else { return Some(NotAssessed::NoData) };
    let is_patchy = quality.missing_share > 0.25 && 5 * summary.steady_steps <= summary.steps;
    if is_patchy || quality.rate_hz.is_some_and(|rate_hz| rate_hz < 20.0) {
        Some(NotAssessed::PoorData)
    } else {
        (summary.steady_steps < min_steps).then_some(NotAssessed::TooFewSteps)
    }
}

/// A dead heel sensor reads just like a heel that is never put down. Only where other heel sensors
/// agree is it the heel.
fn has_sensor_fault(summary: &FootSummary, layout: &Layout, medians: &StrategyMeasures) -> bool {
    let flat = summary.quality.iter().flat_map(|quality| &quality.flat_sensors);
    let heel_sensors = layout.sensors().iter().filter(|s| s.region() == Region::Heel).count();
    let heel_is_unused =
        heel_sensors >= 2 && medians.peak_forefoot_over_heel >= Some(UNUSED_HEEL_RATIO);
    if medians.ap_length.is_some_and(|length| length < MIN_PATH_LENGTH) {
        return true;
    }
    flat.filter_map(|number| layout.sensors().get(number - 1)).any(|sensor| match sensor.region() {
        Region::Heel => !heel_is_unused,
        Region::Forefoot => true,
        Region::Midfoot | Region::Toes => false,
    })
}

/// Whether the load rolls from the toes to the heel, as when sensors are listed in another order
/// than the layout's.
pub(super) fn is_reversed(mean: &MeanStance) -> bool {
    let [start, end] = REVERSED_AP;
    mean.ap_path().is_some_and(|path| path[0] > start && path[path.len() - 1] < end)
}

impl FootAssessment {
    pub(super) fn of(
        steps: &[Step],
        summary: &FootSummary,
        layout: Option<&Layout>,
        mean: &MeanStance,
        rules: Rules<'_>,
        reference: &Reference,
    ) -> FootAssessment {
        let mut foot =
            FootAssessment { not_assessed: timing_fault(summary, MIN_STEPS), ..Default::default() };
        let Some(layout) = layout.filter(|_| foot.not_assessed.is_none()) else { return foot };
        let medians = StrategyMeasures::medians(steps);
        if Projection::of(layout).forefoot.is_none() {
            foot.not_assessed = Some(NotAssessed::TooFewSensors);
        } else if has_sensor_fault(summary, layout, &medians) || is_reversed(mean) {
            foot.not_assessed = Some(NotAssessed::SensorFault);
        }
        foot.variability =
            (summary.steady_steps >= MIN_SPREAD_STEPS).then(|| Variability::of(steps));
        foot.typical_step = mean.typical(foot.not_assessed.is_none());
        if foot.not_assessed.is_some() {
            return foot;
        }
        let mean_of = |value: fn(&Step) -> Option<f32>| {
            stats::mean(steps.iter().filter_map(value).map(f64::from)).map(tidy)
        };
        foot.findings = rules.findings(steps, &medians);
        foot.strategies = foot.findings.iter().filter(|f| f.found).map(|f| f.strategy).collect();
        foot.measures = Some(medians);
        foot.heel_first_share =
            mean_of(|step| Some(StrategyMeasures::of_step(step).is_heel_first().into()));
        foot.mobility = mean_of(|step| step.features.ap_length).zip(mean.ap_path()).map(
            |(ap_amplitude, path)| Mobility {
                ap_amplitude,
                ml_amplitude: mean_of(|step| step.features.ml_length),
                area_between_curves: tidy(area_between(&path, reference.healthy_line)),
            },
        );
        foot
    }
}
