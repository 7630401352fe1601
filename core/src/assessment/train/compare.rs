//! Two groups of people, measure by measure, by Welch's t-test.

use serde::Serialize;
use statrs::distribution::{ContinuousCDF, StudentsT};

use super::{TrainError, Walk, by_person, failure};
use crate::assessment::clinic::{MOBILITY_NAMES, mobility_of};
use crate::assessment::{Comparison, Variability};
use crate::insole::Foot;
use crate::stats;

/// One measure in two groups. Each person counts once.
#[derive(Clone, Debug, Serialize)]
pub struct GroupDifference {
    /// The measure's name.
    pub measure: &'static str,
    /// How many people of each group have it.
    pub people: [usize; 2],
    /// Each group's mean.
    pub means: [f64; 2],
    /// Welch's statistic.
    pub t: f64,
    /// Two-sided, and not corrected for the number of measures.
    pub p: f64,
}

pub(super) fn walk_measures(walk: &Walk) -> Vec<(&'static str, Option<f64>)> {
    let (assessment, asymmetry) = (&walk.assessment, &walk.assessment.asymmetry);
    let value = |comparison: Option<Comparison>| comparison.map(|comparison| comparison.value);
    let varies = |of: fn(Variability) -> Option<f64>| {
        stats::mean(
            Foot::BOTH.into_iter().filter_map(|foot| of(assessment.foot(foot).variability?)),
        )
    };
    let mut measures = vec![
        ("cadence_spm", walk.summary.cadence_spm),
        ("double_support_s", walk.summary.double_support_s),
        ("swing_ratio", value(asymmetry.swing)),
        ("stance_ratio", value(asymmetry.stance)),
        ("step_ratio", value(asymmetry.step_time)),
        ("overall_temporal_ratio", value(asymmetry.overall_temporal)),
        ("relative_push_off_ratio", value(asymmetry.relative_push_off)),
        ("heel_time_difference_s", value(asymmetry.heel_time_difference_s)),
        ("forefoot_share_difference", value(asymmetry.forefoot_share_difference)),
        ("swing_cv", varies(|v| v.swing_cv)),
        ("stride_cv", varies(|v| v.stride_cv)),
        ("heel_time_sd_s", varies(|v| v.heel_time_sd_s)),
        ("peak_forefoot_over_heel_sd", varies(|v| v.peak_forefoot_over_heel_sd)),
    ];
    measures.extend(
        MOBILITY_NAMES.map(|name| (name, mobility_of(name, [&assessment.left, &assessment.right]))),
    );
    measures
}

/// The statistic and its p-value.
pub(super) fn welch(groups: [&[f64]; 2]) -> Option<(f64, f64)> {
    let [a, b] = groups.map(|values| {
        let count = values.len() as f64;
        Some((
            stats::mean(values.iter().copied())?,
            stats::standard_deviation(values)?.powi(2) / count,
            count,
        ))
    });
    let ((mean_a, error_a, count_a), (mean_b, error_b, count_b)) = (a?, b?);
    let t = stats::ratio(mean_a - mean_b, (error_a + error_b).sqrt())?;
    let freedom = (error_a + error_b).powi(2)
        / (error_a.powi(2) / (count_a - 1.0) + error_b.powi(2) / (count_b - 1.0));
    Some((t, 2.0 * StudentsT::new(0.0, 1.0, freedom).ok()?.sf(t.abs())))
}

/// Compares the people of two groups on every measure that both have.
pub fn compare_groups(
    walks: &[&Walk],
    groups: [&str; 2],
) -> Result<Vec<GroupDifference>, TrainError> {
    let people = groups.map(|group| {
        by_person(
            &walks.iter().copied().filter(|walk| walk.labels.group == group).collect::<Vec<_>>(),
        )
    });
    if let Some(small) = (0..2).find(|&group| people[group].len() < 2) {
        return Err(failure(format!("group {:?} needs at least two people", groups[small])));
    }
    super::common_layout(&people.concat().concat())?;
    let difference = |(index, (measure, _))| {
        let of_person = |own: &Vec<&Walk>| {
            stats::mean(
                own.iter()
                    .filter_map(|walk| walk_measures(walk).get(index).and_then(|m: &(_, _)| m.1)),
            )
        };
        let [a, b]: [Vec<f64>; 2] =
            people.each_ref().map(|group| group.iter().filter_map(of_person).collect());
        let (t, p) = welch([&a, &b])?;
        let means = [stats::mean(a.iter().copied())?, stats::mean(b.iter().copied())?];
        Some(GroupDifference { measure, people: [a.len(), b.len()], means, t, p })
    };
    Ok(walk_measures(people[0][0][0]).into_iter().enumerate().filter_map(difference).collect())
}
