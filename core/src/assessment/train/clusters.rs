//! Two clusters of forefoot over heel pressure by expectation maximisation, as in the 2016 paper.

use serde::Serialize;

use super::mixture::{self, Bell};
use super::{TrainError, Walk, common_layout, failure};
use crate::assessment::clinic::Clusters;
use crate::assessment::model::Fitted;
use crate::assessment::{Model, Strategy};
use crate::insole::Foot;
use crate::stats::tidy;

const MIN_FEET: usize = 12;
/// The most that a gaitpdb control has. Two clusters can be cut from any data, and an upper one
/// centred below this would call healthy feet planar.
const HEALTHY_LIMIT: f64 = 0.57;

/// The two clusters, the lower first.
#[derive(Clone, Debug, Serialize)]
pub struct ClusterFit {
    /// How many feet were clustered.
    pub feet: usize,
    /// The centres.
    pub means: [f64; 2],
    /// The standard deviations.
    pub deviations: [f64; 2],
    /// The shares of feet.
    pub weights: [f64; 2],
    /// Where they cross, given equal priors.
    pub boundary: f64,
}

pub(super) fn fit_values(values: &[f64]) -> Result<ClusterFit, TrainError> {
    let bells: [Bell; 2] = mixture::fit(values)
        .ok_or_else(|| failure("no two clusters were found: the values do not part in two"))?;
    let means = bells.map(|bell| bell.mean);
    let deviations = bells.map(|bell| bell.variance.sqrt());
    Ok(ClusterFit {
        feet: values.len(),
        means,
        deviations,
        weights: bells.map(|bell| bell.weight),
        boundary: crossing(means, deviations),
    })
}

fn crossing(means: [f64; 2], deviations: [f64; 2]) -> f64 {
    let cost = |cluster: usize, at: f64| {
        0.5 * ((at - means[cluster]) / deviations[cluster]).powi(2) + deviations[cluster].ln()
    };
    let [mut low, mut high] = means;
    for _ in 0..50 {
        let middle = 0.5 * (low + high);
        *if cost(0, middle) < cost(1, middle) { &mut low } else { &mut high } = middle;
    }
    low
}

/// Needs no labels. Feet with low heel pressure are left out, since their ratio has no bound.
pub fn fit_clusters(walks: &[&Walk]) -> Result<(Model, ClusterFit), TrainError> {
    let layout = common_layout(walks)?;
    let feet = walks.iter().flat_map(|walk| Foot::BOTH.map(|foot| walk.assessment.foot(foot)));
    let values: Vec<f64> = (feet
        .filter(|foot| !foot.strategies.contains(&Strategy::LowHeelPressure)))
    .filter_map(|foot| foot.measures?.forefoot_over_heel_at_heel_peak)
    .collect();
    if values.len() < MIN_FEET {
        return Err(failure(format!(
            "clusters need {MIN_FEET} assessed feet, not {}",
            values.len()
        )));
    }
    let fit = fit_values(&values)?;
    if fit.means[1] <= HEALTHY_LIMIT {
        return Err(failure(format!(
            "both clusters, at {:.2} and {:.2}, lie in the healthy range, so neither is planar stride",
            fit.means[0], fit.means[1]
        )));
    }
    let [means, deviations, weights] =
        [fit.means, fit.deviations, fit.weights].map(|pair| pair.map(tidy));
    let clusters = Clusters { means, deviations, weights, boundary: tidy(fit.boundary) };
    Ok((Model::new(layout, Fitted::PlanarClusters(clusters)), fit))
}

#[cfg(test)]
#[test]
fn the_papers_clusters_cross_at_the_default_threshold() {
    assert!((crossing([0.279, 2.0906], [0.2033, 0.9036]) - 0.74).abs() < 0.01);
}
