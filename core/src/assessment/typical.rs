//! A foot's mean stance, with each step scaled to a peak load of 1.

use serde::{Deserialize, Serialize};

use crate::gait::{CURVE_POINTS, Curves, LoadSums, MEASURED, TOTAL, path_of};

/// One for every 5 % of the stance.
pub(super) const TYPICAL_POINTS: usize = 21;

/// A mean stance, sampled evenly from contact to foot-off. Loads are shares of the peak load.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct TypicalStep {
    /// The whole foot's load.
    pub load: Vec<f32>,
    /// The load on heel, midfoot, forefoot and toes. Empty without placed sensors.
    pub regions: Vec<[f32; 4]>,
    /// The centre of pressure as `[ap, ml]` on the scales of the features. Empty likewise.
    pub path: Vec<[f32; 2]>,
}

#[derive(Clone)]
pub(super) struct MeanStance {
    sums: [LoadSums; CURVE_POINTS],
    peak_sum: f64,
    count: u32,
}

impl Default for MeanStance {
    fn default() -> MeanStance {
        MeanStance { sums: [LoadSums::default(); CURVE_POINTS], peak_sum: 0.0, count: 0 }
    }
}

pub(super) fn thousandths(value: f32) -> f32 {
    (value * 1000.0).round() / 1000.0
}

/// The curve's point for each of the typical step's.
pub(super) fn typical_indices() -> impl Iterator<Item = usize> {
    (0..TYPICAL_POINTS).map(|point| (point * (CURVE_POINTS - 1) + 10) / (TYPICAL_POINTS - 1))
}

impl MeanStance {
    pub(super) fn add(&mut self, curves: &Curves) {
        let per_peak = 1.0 / curves.peak_load();
        for (sum, value) in
            self.sums.as_flattened_mut().iter_mut().zip(curves.points.as_flattened())
        {
            *sum += value * per_peak;
        }
        self.peak_sum += f64::from(curves.peak_load());
        self.count += 1;
    }

    fn mean(&self) -> Option<[LoadSums; CURVE_POINTS]> {
        (self.count > 0).then(|| self.sums.map(|sums| sums.map(|sum| sum / self.count as f32)))
    }

    /// The mean centre of pressure along the foot.
    pub(super) fn ap_path(&self) -> Option<[f64; CURVE_POINTS]> {
        Some(path_of(&self.mean()?, 1.0).0.map(|[ap, _]| f64::from(ap)))
    }

    /// The load measured while the other foot is in the air, which is about the body's weight.
    pub(super) fn single_support_load(&self) -> Option<f64> {
        let share =
            crate::stats::mean(self.mean()?[30..70].iter().map(|p| f64::from(p[MEASURED])))?;
        Some(share * self.peak_sum / f64::from(self.count))
    }

    pub(super) fn typical(&self, is_placed: bool) -> Option<TypicalStep> {
        let mean = self.mean()?;
        let (path, ..) = path_of(&mean, 1.0);
        let share = |point: usize, sum: usize| thousandths(mean[point][sum].max(0.0));
        let placed = || typical_indices().filter(|_| is_placed);
        Some(TypicalStep {
            load: typical_indices().map(|point| share(point, TOTAL)).collect(),
            regions: placed().map(|point| std::array::from_fn(|sum| share(point, sum))).collect(),
            path: placed().map(|point| path[point].map(thousandths)).collect(),
        })
    }
}
