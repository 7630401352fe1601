//! The three walking strategies. docs/assessment.md gives each threshold's source.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::clinic::{Clusters, StrategyTrees};
use crate::gait::{Features, Step};
use crate::stats::{self, tidy};

/// Above the gaitpdb controls' 97.5th percentile of 0.35.
const LONG_HEEL_SHARE: f64 = 0.37;
/// Below those controls' least, 0.70.
const LOW_FOREFOOT_RATIO: f64 = 0.6;
/// Where the 2016 paper's two clusters cross, given equal priors.
const PLANAR_RATIO: f64 = 0.74;
/// Above those controls' most, 2.02, and a standard deviation above the paper's planar cluster.
const LOW_HEEL_RATIO: f64 = 3.0;
/// The front of the heel region, on the scale of 1 to 4.
const HEEL_FRONT_AP: f64 = 1.8;
/// A heel that peaks while the forefoot has less than this share of its own peak has landed by
/// itself. No sensor's gain moves that share, so it tells a weak heel sensor from a light heel.
const LONE_HEEL_SHARE: f64 = 0.3;
/// A forefoot with under this share of a saturated heel's reading is light whatever the heel bore.
const SURE_LOW_FOREFOOT_RATIO: f64 = 0.35;

/// A way of walking that is common after a stroke (Muñoz-Organero et al. 2016).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Strategy {
    /// The weight stays long on the heel, and the forefoot takes little.
    HeelWalking,
    /// Heel and forefoot are loaded together, with little roll.
    PlanarStride,
    /// The foot lands ahead of the heel, which takes little or no load.
    LowHeelPressure,
}

impl Strategy {
    /// Every strategy.
    pub const ALL: &[Strategy] =
        &[Strategy::HeelWalking, Strategy::PlanarStride, Strategy::LowHeelPressure];
}

impl fmt::Display for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Strategy::HeelWalking => "heel walking",
            Strategy::PlanarStride => "planar stride",
            Strategy::LowHeelPressure => "low heel pressure",
        })
    }
}

/// How much of one strategy a foot shows.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StrategyFinding {
    /// Which strategy.
    pub strategy: Strategy,
    /// Whether the foot has it: by default, whether at least half its steps do.
    pub found: bool,
    /// The share of steady steps that show it.
    pub share: f64,
}

/// The medians of the [`Features`] that the findings rest on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct StrategyMeasures {
    /// How long heel pressure is above 80 % of its peak.
    pub heel_time_s: Option<f64>,
    /// That time as a share of the stance.
    pub heel_time_share: Option<f64>,
    /// Peak forefoot over peak heel pressure.
    pub peak_forefoot_over_heel: Option<f64>,
    /// Forefoot over heel pressure at the heel's peak.
    pub forefoot_over_heel_at_heel_peak: Option<f64>,
    /// Forefoot pressure at the heel's peak, over the forefoot's own peak.
    pub forefoot_share_at_heel_peak: Option<f64>,
    /// Where the centre of pressure starts.
    pub ap_start: Option<f64>,
    /// How far along the foot it ranges.
    pub ap_length: Option<f64>,
}

pub(super) const MEASURE_NAMES: [&str; 7] = [
    "heel_time_s",
    "heel_time_share",
    "peak_forefoot_over_heel",
    "forefoot_over_heel_at_heel_peak",
    "forefoot_share_at_heel_peak",
    "ap_start",
    "ap_length",
];

impl StrategyMeasures {
    fn from_fn(value: impl Fn(fn(&Features) -> Option<f32>) -> Option<f64>) -> StrategyMeasures {
        StrategyMeasures {
            heel_time_s: value(|f| f.heel_time_s),
            heel_time_share: value(|f| f.heel_time_share),
            peak_forefoot_over_heel: value(|f| f.peak_forefoot_over_heel),
            forefoot_over_heel_at_heel_peak: value(|f| f.forefoot_over_heel_at_heel_peak),
            forefoot_share_at_heel_peak: value(|f| f.forefoot_share_at_heel_peak),
            ap_start: value(|f| f.ap_start),
            ap_length: value(|f| f.ap_length),
        }
    }

    pub(super) fn of_step(step: &Step) -> StrategyMeasures {
        StrategyMeasures::from_fn(|feature| feature(&step.features).map(f64::from))
    }

    pub(super) fn medians(steps: &[Step]) -> StrategyMeasures {
        StrategyMeasures::from_fn(|feature| {
            stats::median(steps.iter().filter_map(|step| feature(&step.features)).map(f64::from))
                .map(tidy)
        })
    }

    /// In the order of `MEASURE_NAMES`. A heel that took no load has a time of zero.
    pub(super) fn as_row(&self) -> [f64; 7] {
        [
            self.heel_time_s,
            self.heel_time_share,
            self.peak_forefoot_over_heel,
            self.forefoot_over_heel_at_heel_peak,
            self.forefoot_share_at_heel_peak,
            self.ap_start,
            self.ap_length,
        ]
        .map(|value| value.unwrap_or(0.0))
    }

    fn has_lone_heel(&self) -> bool {
        self.forefoot_share_at_heel_peak.is_some_and(|share| share < LONE_HEEL_SHARE)
    }

    /// Whether the heel is timed like a sound one, but reads far too little.
    pub(super) fn has_weak_heel_sensor(&self) -> bool {
        self.has_lone_heel() && self.peak_forefoot_over_heel >= Some(LOW_HEEL_RATIO)
    }

    /// Saturation brings every ratio nearer to 1. So a part of the foot that still reads far less
    /// than the rest is truly light, while loads that read alike show nothing.
    pub(super) fn survives_saturation(&self, strategy: Strategy) -> bool {
        match strategy {
            Strategy::HeelWalking => {
                self.peak_forefoot_over_heel.is_some_and(|r| r <= SURE_LOW_FOREFOOT_RATIO)
            }
            Strategy::PlanarStride => false,
            Strategy::LowHeelPressure => self.peak_forefoot_over_heel >= Some(LOW_HEEL_RATIO),
        }
    }

    /// Whether the heel landed first, and not with or after the forefoot.
    pub(super) fn is_heel_first(&self) -> bool {
        self.ap_start.is_some_and(|ap| ap < HEEL_FRONT_AP)
    }
}

/// The default rules, or a clinic's models in their place.
#[derive(Clone, Copy, Default)]
pub(super) struct Rules<'a> {
    pub trees: Option<&'a StrategyTrees>,
    pub clusters: Option<&'a Clusters>,
}

impl Rules<'_> {
    pub(super) fn shows(&self, strategy: Strategy, measures: &StrategyMeasures) -> bool {
        if let Some(verdict) = self.trees.and_then(|trees| trees.judge(strategy, measures)) {
            return verdict;
        }
        let peak_ratio = measures.peak_forefoot_over_heel;
        match strategy {
            // As a share, since slow walking lengthens the time by itself.
            Strategy::HeelWalking => {
                measures.heel_time_share >= Some(LONG_HEEL_SHARE)
                    && peak_ratio.is_some_and(|ratio| ratio <= LOW_FOREFOOT_RATIO)
            }
            // A heel that is hardly used gives a high ratio too, and that is the next strategy.
            Strategy::PlanarStride => {
                let limit = self.clusters.map_or(PLANAR_RATIO, |clusters| clusters.boundary);
                measures.forefoot_over_heel_at_heel_peak >= Some(limit)
                    && !measures.has_lone_heel()
                    && !self.shows(Strategy::LowHeelPressure, measures)
            }
            Strategy::LowHeelPressure => {
                peak_ratio >= Some(LOW_HEEL_RATIO)
                    && !measures.is_heel_first()
                    && !measures.has_lone_heel()
            }
        }
    }

    pub(super) fn findings(
        &self,
        steps: &[Step],
        medians: &StrategyMeasures,
    ) -> Vec<StrategyFinding> {
        let finding = |&strategy: &Strategy| {
            let showing =
                steps.iter().filter(|step| self.shows(strategy, &StrategyMeasures::of_step(step)));
            let share = tidy(showing.count() as f64 / steps.len() as f64);
            // A tree was fitted to feet's medians, so those are what it judges.
            let found =
                self.trees.and_then(|trees| trees.judge(strategy, medians)).unwrap_or(share >= 0.5);
            StrategyFinding { strategy, found, share }
        };
        Strategy::ALL.iter().map(finding).collect()
    }
}
