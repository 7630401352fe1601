//! Says in words what was wrong with the data.

use crate::gait::Summary;
use crate::insole::{Foot, Layout, PerFoot};

pub(super) fn about(summary: &Summary, layouts: &PerFoot<Option<Layout>>) -> Vec<String> {
    let mut warnings = Vec::new();
    let has_data = PerFoot::from_fn(|foot| summary.foot(foot).quality.is_some());
    if !has_data.left && !has_data.right {
        return vec!["there is no pressure data, so no steps could be found".to_owned()];
    }
    if summary.steps == 0 {
        warnings.push("no walking was found".to_owned());
    } else if summary.steady_steps == 0 {
        warnings.push("no step was steady, so there are no typical times".to_owned());
    }
    for foot in Foot::BOTH {
        about_foot(summary, foot, &mut warnings);
    }
    let is_unplaced = |layout: &Layout| layout.sensors().is_empty() && layout.sensor_count() >= 3;
    if layouts.iter().any(|(_, layout)| layout.as_ref().is_some_and(is_unplaced)) {
        warnings.push(
            "the sensors' places are unknown; give a layout for pressure features".to_owned(),
        );
    }
    if let (Some(left), Some(right)) = (&layouts.left, &layouts.right)
        && left.grid().is_none()
        && left.sensor_count() != right.sensor_count()
    {
        let (left, right) = (left.sensor_count(), right.sensor_count());
        warnings.push(format!(
            "the left insole has {left} sensors and the right {right}; a column may be missing"
        ));
    }
    if summary.left.steady_steps.min(summary.right.steady_steps) >= 10
        && summary.double_support_s.is_none()
    {
        warnings.push("the feet do not alternate; their clocks may disagree".to_owned());
    }
    warnings
}

fn about_foot(summary: &Summary, foot: Foot, warnings: &mut Vec<String>) {
    let own = summary.foot(foot);
    let Some(quality) = &own.quality else {
        return warnings.push(format!(
            "there is no data from the {foot} foot, so the feet cannot be compared"
        ));
    };
    let other_steps = summary.foot(foot.other()).steps;
    if other_steps >= 4 && own.steps == 0 {
        warnings.push(format!(
            "the {foot} insole shows no steps while the other does; it may be dead or stuck"
        ));
    } else if other_steps >= 20 && 4 * own.steps < 3 * other_steps && quality.missing_share < 0.1 {
        warnings
            .push(format!("the {foot} foot has far fewer steps than the other; check its insole"));
    }
    if quality.missing_share >= 0.05 || quality.gaps > 0 {
        let (percent, gaps) = (100.0 * quality.missing_share, quality.gaps);
        let plural = if gaps == 1 { "" } else { "s" };
        warnings.push(format!(
            "{percent:.0} % of the {foot} foot's samples are missing, with {gaps} gap{plural}"
        ));
    }
    if quality.refused_frames > 0 {
        warnings.push(format!(
            "unusable frames of the {foot} foot were left out: {}",
            quality.refused_frames
        ));
    }
    if quality.rate_hz.is_some_and(|rate_hz| rate_hz < 24.0) {
        warnings.push(format!("the {foot} foot is sampled at under 25 Hz, so its times are rough"));
    }
    if !quality.flat_sensors.is_empty() {
        let numbers: Vec<String> = quality.flat_sensors.iter().map(usize::to_string).collect();
        warnings.push(format!(
            "{foot} sensor {} hardly changed during walking: dead, stuck or never pressed",
            numbers.join(", ")
        ));
    }
}
