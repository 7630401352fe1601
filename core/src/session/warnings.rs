//! Says in words what was wrong with the data.

use super::Analysis;
use crate::balance::Missing;
use crate::gait::{Summary, TimedBy};
use crate::insole::{Foot, Layout, PerFoot};

pub(super) fn about(analysis: &Analysis, layouts: &PerFoot<Option<Layout>>) -> Vec<String> {
    let summary = &analysis.summary;
    let mut warnings = Vec::new();
    let has_data = PerFoot::from_fn(|foot| summary.foot(foot).quality.is_some());
    if !has_data.left && !has_data.right {
        return vec!["there is no pressure or motion data, so no steps could be found".to_owned()];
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
    about_both_feet(summary, &mut warnings);
    let missing = analysis.balance.iter().flat_map(|balance| &balance.missing);
    warnings.extend(missing.filter_map(|missing| {
        match missing {
        Missing::AgreeingFeet => Some(
            "the feet's distances cannot both be true, so speed and distance are from the foot \
             that went further, and there are no stride lengths; check how each IMU is fixed"
                .to_owned(),
        ),
        Missing::AccelerometerRange => Some(
            "an accelerometer reached the end of its range, so speed and distance may be short; \
             set it to 8 g or more"
                .to_owned(),
        ),
        _ => None,
    }
    }));
    warnings
}

fn about_both_feet(summary: &Summary, warnings: &mut Vec<String>) {
    let has_both_feet = summary.left.steady_steps.min(summary.right.steady_steps) >= 10;
    match summary.timed_by {
        Some(TimedBy::Mixed) => warnings.push(
            "one foot was timed by pressure and the other by motion, so they are not compared".into(),
        ),
        Some(TimedBy::Motion) if summary.separate_clocks => warnings.push(
            "the feet come from separate files, whose clocks may be unrelated, so there is no step \
             time or double support"
                .into(),
        ),
        _ if has_both_feet && summary.double_support_s.is_none() => {
            warnings.push("the feet do not alternate; their clocks may disagree".into());
        }
        _ => {}
    }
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
    if own.insole.is_some() && own.motion_steps > 0 && 10 * own.motion_steps >= own.steps {
        warnings.push(format!(
            "the {foot} insole's pressure missed {} of {} steps, which its IMU timed; check the insole",
            own.motion_steps, own.steps
        ));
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
