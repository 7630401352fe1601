//! The Mahalanobis distance of one region's load curve from healthy ones.

use serde::{Deserialize, Serialize};

use crate::gait::{CURVE_POINTS, Curves};
use crate::stats::dot;

pub(super) type Curve = [f32; CURVE_POINTS];

/// The heel, midfoot and forefoot of a stance whose whole load peaks at 1.
pub(super) fn region_curves(curves: &Curves) -> [Curve; 3] {
    let per_peak = 1.0 / curves.peak_load();
    std::array::from_fn(|region| {
        std::array::from_fn(|point| curves.points[point][region] * per_peak)
    })
}

/// A shrunk covariance, as its leading directions and one variance for all the others. Shrinkage
/// makes those nearly equal, so this is a fraction of the size and work of the full matrix.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Gaussian {
    pub mean: Vec<f32>,
    pub directions: Vec<Vec<f32>>,
    pub variances: Vec<f32>,
    pub other_variance: f32,
}

impl Gaussian {
    pub(super) fn distance(&self, curve: &Curve) -> f32 {
        let Some(mean) = self.mean.first_chunk::<CURVE_POINTS>() else { return f32::NAN };
        let centred: Curve = std::array::from_fn(|point| curve[point] - mean[point]);
        let (mut left_over, mut squared) = (dot(&centred, &centred), 0.0);
        // With the length known, the product unrolls into vector instructions.
        let directions =
            self.directions.iter().filter_map(|direction| direction.first_chunk::<CURVE_POINTS>());
        for (direction, variance) in directions.zip(&self.variances) {
            let along = dot(&centred, direction).powi(2);
            squared += along / variance;
            left_over -= along;
        }
        (squared + left_over.max(0.0) / self.other_variance).sqrt()
    }

    pub(super) fn is_sound(&self) -> bool {
        self.directions.iter().chain([&self.mean]).all(|curve| curve.len() == CURVE_POINTS)
            && self.directions.len() == self.variances.len()
            && self.variances.iter().chain([&self.other_variance]).all(|&variance| variance > 0.0)
    }
}
