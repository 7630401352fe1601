//! The straight line from a mobility measure to the Rivermead Mobility Index.

use linfa::prelude::*;
use linfa_linear::LinearRegression;
use ndarray::{Array1, Array2};
use serde::Serialize;

use super::{TrainError, Walk, by_person, common_layout, failure};
use crate::assessment::Model;
use crate::assessment::clinic::{MOBILITY_NAMES, RivermeadLine, mobility_of};
use crate::assessment::model::Fitted;
use crate::stats::{self, tidy};

/// The 2016 paper had eight.
const MIN_PEOPLE: usize = 6;

/// How well the line fits.
#[derive(Clone, Debug, Serialize)]
pub struct LineFit {
    /// Each is one point, the mean of their walks.
    pub people: usize,
    /// The index where the measure is zero.
    pub intercept: f64,
    /// Points of the index per unit of the measure.
    pub slope: f64,
    /// Pearson's correlation.
    pub r: f64,
    /// The root mean square error, each person being left out in turn.
    pub error: f64,
    /// The same for guessing the others' mean, which a useful line must beat.
    pub error_of_guessing: f64,
}

pub(super) fn correlation(a: &[f64], b: &[f64]) -> f64 {
    let [a, b] = [a, b].map(|values| {
        Array1::from(values.to_vec()) - stats::mean(values.iter().copied()).unwrap_or(0.0)
    });
    stats::ratio(a.dot(&b), (a.dot(&a) * b.dot(&b)).sqrt()).unwrap_or(0.0)
}

fn line(points: &[(f64, f64)]) -> Result<(f64, f64), TrainError> {
    let measures = Array2::from_shape_fn((points.len(), 1), |(row, _)| points[row].0);
    let scores: Array1<f64> = points.iter().map(|point| point.1).collect();
    let fitted = LinearRegression::new().fit(&Dataset::new(measures, scores));
    let fitted = fitted.map_err(|_| failure("the measure hardly differs between people"))?;
    Ok((fitted.intercept(), fitted.params()[0]))
}

pub(super) fn fit_points(points: &[(f64, f64)]) -> Result<LineFit, TrainError> {
    let (mut squares, mut guessed_squares) = (0.0, 0.0);
    for (index, &(measure, score)) in points.iter().enumerate() {
        let others = [&points[..index], &points[index + 1..]].concat();
        let (intercept, slope) = line(&others)?;
        squares += (intercept + slope * measure - score).powi(2);
        guessed_squares +=
            (stats::mean(others.iter().map(|point| point.1)).unwrap_or(0.0) - score).powi(2);
    }
    let (intercept, slope) = line(points)?;
    let (measures, scores): (Vec<f64>, Vec<f64>) = points.iter().copied().unzip();
    let [error, error_of_guessing] =
        [squares, guessed_squares].map(|sum| (sum / points.len() as f64).sqrt());
    Ok(LineFit {
        people: points.len(),
        intercept,
        slope,
        r: correlation(&measures, &scores),
        error,
        error_of_guessing,
    })
}

/// Fits on the walks that have a score. A line that does not beat guessing is refused.
pub fn fit_rivermead(walks: &[&Walk], measure: &str) -> Result<(Model, LineFit), TrainError> {
    if !MOBILITY_NAMES.contains(&measure) {
        return Err(failure(format!("the measure must be one of {}", MOBILITY_NAMES.join(", "))));
    }
    let scored: Vec<&Walk> =
        walks.iter().copied().filter(|walk| walk.labels.rivermead.is_some()).collect();
    let layout = common_layout(&scored)?;
    let point = |own: Vec<&Walk>| {
        let both = |walk: &&Walk| {
            mobility_of(measure, [&walk.assessment.left, &walk.assessment.right])
                .zip(walk.labels.rivermead)
        };
        let (measures, scores): (Vec<f64>, Vec<f64>) = own.iter().filter_map(both).unzip();
        stats::mean(measures).zip(stats::mean(scores))
    };
    let points: Vec<(f64, f64)> = by_person(&scored).into_iter().filter_map(point).collect();
    if points.len() < MIN_PEOPLE {
        return Err(failure(format!(
            "the line needs {MIN_PEOPLE} people with a score and {measure}, not {}",
            points.len()
        )));
    }
    let fit = fit_points(&points)?;
    if fit.error.is_nan() || fit.error >= fit.error_of_guessing {
        return Err(failure(format!(
            "{measure} does not predict the index: r = {:.2}, with an error of {:.1} against {:.1} for guessing",
            fit.r, fit.error, fit.error_of_guessing
        )));
    }
    let [intercept, slope, error] = [fit.intercept, fit.slope, fit.error].map(tidy);
    let line = RivermeadLine { measure: measure.to_owned(), intercept, slope, error };
    Ok((Model::new(layout, Fitted::RivermeadLine(line)), fit))
}
