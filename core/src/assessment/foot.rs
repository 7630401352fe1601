//! The findings about one foot.

use serde::{Deserialize, Serialize};

use super::deviation::area_between;
use super::pressure_map::PressureMap;
use super::strategies::Rules;
use super::typical::MeanStance;
use super::{NotAssessed, Reference, Strategy, StrategyFinding, StrategyMeasures, TypicalStep};
use crate::gait::{FootSummary, Projection, Step, TimedBy};
use crate::insole::Layout;
use crate::signal::{Need, SignalFault};
use crate::stats::{self, Spread, tidy};

/// The paper's 10 m walks gave about this many.
const MIN_STEPS: u32 = 4;
/// A spread needs more.
pub(super) const MIN_SPREAD_STEPS: u32 = 10;
/// However large the timing error, it is taken to be no more than this share of the variance.
const MAX_ERROR_SHARE: f64 = 0.75;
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
    /// The same at each sensor.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) pressure_map: Option<PressureMap>,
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

/// Step-to-step variability. Each standard deviation is estimated from the interquartile range, and
/// that of a time has the signal's timing error taken out.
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
    fn of(steps: &[Step], summary: &FootSummary) -> Variability {
        let error_s = summary.quality.as_ref().and_then(|q| q.timing_error_s).unwrap_or(0.0);
        let cv = |value: fn(&Step) -> Option<f64>| {
            let spread = Spread::of(steps.iter().filter_map(value))?;
            let variance = (spread.iqr? / 1.349).powi(2);
            let own = variance - error_s.powi(2).min(MAX_ERROR_SHARE * variance);
            stats::ratio(own.sqrt(), spread.median)
                .filter(|_| summary.meets(Need::FineTiming))
                .map(tidy)
        };
        let sd = |value: fn(&Step) -> Option<f32>| {
            let values = steps.iter().filter_map(value).map(f64::from);
            stats::robust_deviation(values).filter(|_| summary.meets(Need::LoadShape)).map(tidy)
        };
        Variability {
            swing_cv: cv(|step| step.swing_s),
            stance_cv: cv(Step::whole_stance_s),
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

/// Why the signal cannot meet a need, if it cannot.
pub(super) fn signal_fault(summary: &FootSummary, need: Need) -> Option<NotAssessed> {
    let faults = summary.quality.iter().flat_map(|quality| &quality.faults);
    faults
        .filter(|fault| fault.rules_out(need))
        .map(|fault| match fault {
            SignalFault::ContactsOnly => NotAssessed::TooFewSensors,
            SignalFault::HeelWalkingOrSilentForefoot => NotAssessed::HeelWalkingOrDeadSensor,
            SignalFault::Saturation | SignalFault::CoarseReadings => NotAssessed::SensorRange,
            SignalFault::RoughTiming => NotAssessed::PoorData,
            _ => NotAssessed::SensorFault,
        })
        .next()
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
        let is_one_signal = medians.ap_length.is_some_and(|length| length < MIN_PATH_LENGTH);
        let fault = signal_fault(summary, Need::LoadShape);
        // One part of the foot alone also gives a centre of pressure that never moves.
        let is_one_part = medians.survives_saturation(Strategy::HeelWalking)
            || medians.survives_saturation(Strategy::LowHeelPressure);
        foot.not_assessed = if Projection::of(layout).forefoot.is_none() {
            Some(NotAssessed::TooFewSensors)
        } else if (is_one_signal && !is_one_part)
            || is_reversed(mean)
            || medians.has_weak_heel_sensor()
        {
            Some(NotAssessed::SensorFault)
        } else {
            fault
        };
        foot.variability =
            (summary.steady_steps >= MIN_SPREAD_STEPS).then(|| Variability::of(steps, summary));
        foot.typical_step = mean.typical(foot.not_assessed.is_none());
        if foot.not_assessed == Some(NotAssessed::SensorRange) {
            let mut findings = rules.findings(steps, &medians);
            findings
                .retain(|finding| finding.found && medians.survives_saturation(finding.strategy));
            foot.strategies = findings.iter().map(|finding| finding.strategy).collect();
            foot.not_assessed = foot.not_assessed.filter(|_| findings.is_empty());
            foot.findings = findings;
            return foot;
        }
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
