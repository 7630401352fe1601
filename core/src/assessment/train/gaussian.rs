//! Fits the shrunk covariance of one region's curves.

use nalgebra::{DMatrix, SymmetricEigen};
use ndarray::{Array2, Axis};

use super::short;
use crate::assessment::mahalanobis::{Curve, Gaussian};
use crate::gait::CURVE_POINTS;
use crate::stats::{self, tidy};

/// scikit-learn's default. Ledoit and Wolf's estimate would take one person's many steps for
/// independent, and shrink almost nothing.
const SHRINKAGE: f64 = 0.1;
/// A direction is kept while it adds this share to the variance that shrinkage gives them all.
const MIN_ADDED_VARIANCE: f64 = 0.05;

pub(super) fn fit(curves: &[&Curve]) -> Gaussian {
    let mut rows = Array2::from_shape_fn((curves.len(), CURVE_POINTS), |(row, point)| {
        f64::from(curves[row][point])
    });
    let mean = rows.sum_axis(Axis(0)) / curves.len() as f64;
    rows -= &mean;
    let covariance = rows.t().dot(&rows) / curves.len() as f64;
    let floor = (SHRINKAGE * covariance.diag().sum() / CURVE_POINTS as f64).max(1e-9);
    let eigen = SymmetricEigen::new(DMatrix::from_fn(CURVE_POINTS, CURVE_POINTS, |a, b| {
        covariance[[a, b]]
    }));
    let mut order: Vec<usize> = (0..CURVE_POINTS).collect();
    order.sort_by(|&a, &b| eigen.eigenvalues[b].total_cmp(&eigen.eigenvalues[a]));
    let variance = |index: &usize| (1.0 - SHRINKAGE) * eigen.eigenvalues[*index].max(0.0) + floor;
    let (kept, others) =
        order.split_at(order.partition_point(|i| variance(i) > (1.0 + MIN_ADDED_VARIANCE) * floor));
    let direction = |&index: &usize| {
        let vector = eigen.eigenvectors.column(index);
        // Either sign would do, so choose one that is the same on every machine.
        let sign = vector[vector.iamax()].signum();
        vector.iter().map(|value| short(sign * value)).collect()
    };
    Gaussian {
        mean: mean.iter().copied().map(short).collect(),
        directions: kept.iter().map(direction).collect(),
        variances: kept.iter().map(|index| tidy(variance(index)) as f32).collect(),
        other_variance: tidy(stats::mean(others.iter().map(variance)).unwrap_or(floor)) as f32,
    }
}

/// Fits, leaves out the steps beyond Tukey's outer fence, such as turns and faults, and fits again.
pub(super) fn fit_without_outliers(curves: &[&Curve]) -> Gaussian {
    let first = fit(curves);
    let mut distances: Vec<f64> = curves.iter().map(|curve| first.distance(curve).into()).collect();
    let [low, high] =
        [0.25, 0.75].map(|share| stats::quantile_in_place(&mut distances, share).unwrap_or(0.0));
    let is_usual = |curve: &&Curve| f64::from(first.distance(curve)) <= high + 3.0 * (high - low);
    fit(&curves.iter().copied().filter(is_usual).collect::<Vec<_>>())
}
