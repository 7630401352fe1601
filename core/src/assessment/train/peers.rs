//! Our learners against scikit-learn and SciPy on the same numbers. `xtask/peers/learners.py`
//! made the expected values, from the formulas that are repeated here.

use serde_json::Value;

use super::{clusters, compare, gaussian, regression, tree};
use crate::assessment::mahalanobis::Curve;

fn expected(name: &str) -> Vec<f64> {
    let all: Value = serde_json::from_str(include_str!("peers.json")).unwrap();
    serde_json::from_value(all[name].clone()).unwrap()
}

/// Numbers between -1 and 1 that any language can reproduce.
fn scatter(index: usize) -> f64 {
    ((index * index * 7919 + index * 104_729) % 2003) as f64 / 1001.0 - 1.0
}

fn assert_close(ours: &[f64], name: &str, tolerance: f64) {
    let theirs = expected(name);
    assert_eq!(ours.len(), theirs.len());
    for (ours, theirs) in ours.iter().zip(theirs) {
        assert!(
            (ours - theirs).abs() <= tolerance * theirs.abs(),
            "{name}: {ours} against {theirs}"
        );
    }
}

#[test]
fn mahalanobis_distances_agree_with_shrunk_covariance() {
    let curve = |step: usize| -> Curve {
        std::array::from_fn(|point| {
            let wave =
                |k: usize| scatter(step * 12 + k) * ((k * point) as f64 * 0.031).sin() / k as f64;
            ((1..=12).map(wave).sum::<f64>() + 0.01 * scatter(step * 100 + point)) as f32
        })
    };
    let curves: Vec<Curve> = (0..410).map(curve).collect();
    let fitted = gaussian::fit(&curves[..400].iter().collect::<Vec<_>>());
    let distances: Vec<f64> =
        curves[400..].iter().map(|curve| fitted.distance(curve).into()).collect();
    assert_close(&distances, "mahalanobis", 1e-3);
}

#[test]
fn the_mixture_agrees_with_gaussian_mixture() {
    let value =
        |i: usize| if i.is_multiple_of(4) { 1.6 + scatter(i) } else { 0.3 + 0.25 * scatter(i) };
    let fit = clusters::fit_values(&(0..80).map(value).collect::<Vec<_>>()).unwrap();
    assert_close(&[fit.means, fit.deviations, fit.weights].concat(), "mixture", 1e-4);
}

#[test]
fn the_line_agrees_with_linear_regression() {
    let point = |i: usize| (2.0 + scatter(i), 9.0 + 4.0 * scatter(i) + 2.0 * scatter(i + 50));
    let fit = regression::fit_points(&(0..20).map(point).collect::<Vec<_>>()).unwrap();
    assert_close(&[fit.intercept, fit.slope, fit.r, fit.error], "line", 1e-9);
}

#[test]
fn the_t_test_agrees_with_scipy() {
    let (a, b): (Vec<f64>, Vec<f64>) =
        ((0..14).map(scatter).collect(), (20..30).map(|i| 0.9 + 2.0 * scatter(i)).collect());
    let (t, p) = compare::welch([&a, &b]).unwrap();
    assert_close(&[t, p], "welch", 1e-9);
}

#[test]
fn splits_agree_with_decision_tree_classifier() {
    let example = |i: usize| {
        let row: [f64; 7] = std::array::from_fn(|measure| scatter(7 * i + measure));
        let has_it = row[2] - 0.7 * row[5] + 0.4 * scatter(i + 900) > 0.2;
        tree::Example { row, has_it, fold: 0 }
    };
    let split = |count: usize| {
        let (measure, at) = tree::best_split(&(0..count).map(example).collect::<Vec<_>>()).unwrap();
        [measure as f64, at]
    };
    assert_close([30, 45, 80, 200].map(split).as_flattened(), "splits", 1e-5);
}
