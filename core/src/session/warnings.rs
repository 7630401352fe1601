//! Says in words what was wrong with the data.

use super::Analysis;
use crate::balance::Missing;
use crate::gait::{Quality, SignalFault, Summary, TimedBy};
use crate::insole::{Foot, Layout, PerFoot};
use crate::signal::Need;

pub(super) const LOST_SAMPLES: &str = "some raw samples could not be stored; every step was";

/// Whether version 1 made this warning itself, and did not get it from an importer or a link.
pub(super) fn is_own_in_version_1(warning: &str) -> bool {
    const PHRASES: [&str; 15] = [
        "a model was not used",
        "there is no pressure data",
        "no walking was found",
        "no step was steady",
        "there is no data from the",
        "insole shows no steps while",
        "foot has far fewer steps",
        "samples are missing, with",
        "unusable frames of the",
        "foot is sampled at under",
        "hardly changed during walking",
        "the sensors' places are unknown",
        "a column may be missing",
        "the feet do not alternate",
        LOST_SAMPLES,
    ];
    PHRASES.iter().any(|phrase| warning.contains(phrase))
}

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
    let is_faultless = Foot::BOTH.into_iter().all(|foot| summary.foot(foot).meets(Need::Symmetry));
    match summary.timed_by {
        Some(TimedBy::Mixed) => warnings.push(
            "one foot was timed by pressure and the other by motion, so they are not compared".into(),
        ),
        Some(TimedBy::Motion) if summary.separate_clocks => warnings.push(
            "the feet come from separate files, whose clocks may be unrelated, so there is no step \
             time or double support"
                .into(),
        ),
        _ if let Some(offset_s) = summary.clock_offset_s => warnings.push(format!(
            "the feet's clocks disagree, the right being about {:.2} s {}, so there is no step time or \
             double support; record both feet on one clock",
            offset_s.abs(),
            if offset_s > 0.0 { "ahead" } else { "behind" }
        )),
        _ if has_both_feet && is_faultless && summary.double_support_s.is_none() => {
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
    if quality.dropped_frames > 1 + quality.frames / 50 {
        warnings.push(format!(
            "{} frames of the {foot} foot were fill values, zeros or spikes, and count as missing",
            quality.dropped_frames
        ));
    }
    if quality.inverted {
        warnings.push(format!(
            "the {foot} readings fall under load, so they were turned round, and the first steps may \
             be lost; swap the two legs of each sensor's divider, or invert the readings"
        ));
    }
    if quality.smoothing_s > 0.0 && own.steps > 0 {
        let (percent, ms) = (100.0 * quality.noise_share.unwrap_or(0.0), 1e3 * quality.smoothing_s);
        warnings.push(format!(
            "the {foot} readings have {percent:.0} % of noise, and were averaged over {ms:.0} ms"
        ));
    }
    warnings.extend(about_flat_sensors(foot, quality));
    warnings.extend(quality.faults.iter().filter_map(|&fault| about_fault(foot, fault, quality)));
}

fn listed(sensors: &[usize]) -> String {
    sensors.iter().map(usize::to_string).collect::<Vec<_>>().join(", ")
}

fn about_flat_sensors(foot: Foot, quality: &Quality) -> Option<String> {
    let sensors =
        Some(&quality.flat_sensors).filter(|flat| !flat.is_empty()).map(|flat| listed(flat))?;
    let when =
        quality.failed_at_s.map_or("during walking".to_owned(), |s| format!("from {s:.0} s on"));
    let cause = match quality.faults.contains(&SignalFault::HeelWalkingOrSilentForefoot) {
        true => "heel walking or a dead sensor",
        false => "dead, stuck or never pressed",
    };
    let lost = [
        (Need::Stance, ", so this foot has no stance, swing, ratio or strategy"),
        (Need::LoadShape, ", so this foot has no ratio or strategy"),
        (Need::Symmetry, ", so the feet are not compared"),
    ];
    let is_lost =
        |need| quality.faults.iter().any(|fault| fault.is_silence() && fault.rules_out(need));
    let lost = lost.into_iter().find(|&(need, _)| is_lost(need)).map_or("", |(_, words)| words);
    Some(format!(
        "{foot} sensor {sensors} hardly changed {when}: {cause}{lost}; press it by hand to see whether it works"
    ))
}

fn about_fault(foot: Foot, fault: SignalFault, quality: &Quality) -> Option<String> {
    Some(match fault {
        SignalFault::ContactsOnly => format!(
            "the {foot} insole feels only part of each stance, so it gives contacts and strides but no \
             stance or swing; those need a working sensor under both the heel and the ball"
        ),
        SignalFault::Saturation => format!(
            "{foot} sensor {} runs out of range in most steps, so loads are not in proportion and only \
             a plain strategy can be found; lower its gain, or use a sensor for higher loads",
            listed(&quality.saturated_sensors)
        ),
        SignalFault::WeakSensor => format!(
            "{foot} sensor {} reads far less than its neighbours and the other foot's, so this foot has \
             no ratio or strategy; check that it lies flat and in its place, or replace it",
            listed(&quality.weak_sensors)
        ),
        SignalFault::CoarseReadings => format!(
            "the {foot} readings have too few levels to show how load is spread; save them with more digits"
        ),
        SignalFault::RoughTiming => format!(
            "the {foot} foot's times are uncertain by {:.0} ms, which hides how much its steps vary, so it \
             has no variability; sample at 50 Hz or more, with less noise and within range",
            1e3 * quality.timing_error_s.unwrap_or(0.0)
        ),
        _ => return None,
    })
}
