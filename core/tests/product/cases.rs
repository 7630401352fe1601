//! The inputs in `fixtures/cases`, each with its right result.

use std::path::PathBuf;

use evenstep_core::assessment::{NotAssessed, Strategy};
use evenstep_core::gait::FootSummary;
use evenstep_core::insole::Layout;
use evenstep_core::recording::ImportOptions;
use evenstep_core::session::{Analysis, AnalyzeError, Session, SessionOptions};

fn try_case(name: &str) -> Result<Analysis, AnalyzeError> {
    let folder = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/cases").join(name);
    let mut paths: Vec<PathBuf> = folder.read_dir().unwrap().map(|e| e.unwrap().path()).collect();
    paths.retain(|path| !path.ends_with("layout.json"));
    paths.sort();
    let mut options = ImportOptions::default();
    let layout = std::fs::read_to_string(folder.join("layout.json")).ok();
    options.layout = layout.map(|text| Layout::from_json(&text).unwrap());
    Session::new(SessionOptions::default()).analyze_files(&paths, &options, &mut drop)
}

fn case(name: &str) -> Analysis {
    try_case(name).unwrap()
}

/// The walks in these files have a stance of 0.68 s and a stride of 1.1 s.
#[track_caller]
fn assert_true_times(foot: &FootSummary) {
    let errors_s = [foot.stance_s.unwrap() - 0.68, foot.stride_s.unwrap() - 1.1];
    assert!(errors_s.iter().all(|error_s| error_s.abs() < 0.015), "{errors_s:?}");
}

#[test]
fn two_foot_hops_are_not_steps() {
    let analysis = case("two-foot-hops");
    assert_eq!(analysis.summary.steps, 4);
    crate::assert_no_finding(&analysis);
}

#[test]
fn cycling_is_not_walking() {
    let analysis = case("cycling");
    assert_eq!(analysis.summary.steps, 0);
    crate::assert_no_finding(&analysis);
}

#[test]
fn one_late_row_is_put_in_its_place() {
    let analysis = case("one-late-row");
    crate::assert_warns(&analysis, "line 202: a row was out of order and was put in its place");
    assert_eq!((analysis.summary.steps, analysis.summary.left.quality.unwrap().frames), (8, 300));
}

#[test]
fn loadsols_rows_of_minus_one_are_lost_packets() {
    let analysis = case("loadsol-minus-one");
    // Both feet then come to a stand, which is counted and not listed.
    assert_eq!((analysis.steps.len(), analysis.summary.steps), (10, 12));
    assert!((analysis.summary.left.quality.unwrap().missing_share - 0.087).abs() < 0.005);
}

#[test]
fn frames_of_zeros_are_missing_data() {
    let analysis = case("zero-frames");
    assert_eq!(analysis.summary.steps, 34);
    assert_true_times(&analysis.summary.left);
    assert!(analysis.assessment.deviation.is_none_or(|deviation| deviation < 1.0));
    crate::assert_warns(&analysis, "zeros or spikes, and count as missing");
}

#[test]
fn a_noisy_insole_keeps_its_steps_and_times() {
    let analysis = case("noisy-fsr");
    assert_eq!(analysis.summary.steps, 34);
    assert_true_times(&analysis.summary.left);
    assert_true_times(&analysis.summary.right);
    assert!(analysis.assessment.deviation.unwrap() < 1.0);
}

#[test]
fn a_dip_below_the_floor_costs_no_step() {
    assert_eq!(case("dip-below-floor").summary.steps, 17);
}

#[test]
fn clocks_that_are_apart_give_no_step_times() {
    let analysis = case("clocks-apart");
    let summary = &analysis.summary;
    assert_eq!([summary.step_ratio, summary.double_support_s, summary.left.step_s], [None; 3]);
    assert!(analysis.steps.iter().all(|step| step.step_s.or(step.double_support_s).is_none()));
    assert!(
        summary.swing_ratio.unwrap() < 1.02 && analysis.assessment.asymmetry.step_time.is_none()
    );
    crate::assert_warns(&analysis, "clocks disagree, the right being about 0.18 s ahead");
}

#[test]
fn falling_readings_are_turned_round() {
    let analysis = case("falling-readings");
    assert!(analysis.steps.len() >= 20 && analysis.steps.iter().all(|step| step.stance_s > 0.6));
    assert_true_times(&analysis.summary.left);
    crate::assert_warns(&analysis, "left readings fall under load");
}

#[test]
fn one_good_sensor_of_two_gives_steps_and_the_other_is_named() {
    let analysis = case("dead-heel-of-two");
    let summary = &analysis.summary;
    assert_eq!((summary.left.steps, summary.left.stance_s, summary.swing_ratio), (13, None, None));
    crate::assert_warns(&analysis, "left sensor 1 hardly changed");
}

#[test]
fn a_lone_heel_sensor_gives_contacts_and_strides() {
    let analysis = case("one-heel-sensor");
    let left = &analysis.summary.left;
    assert_eq!((analysis.summary.steps, left.stride_s), (26, Some(1.1)));
    assert_eq!([left.stance_s, left.swing_s, analysis.summary.double_support_s], [None; 3]);
    let json = serde_json::to_value(&analysis).unwrap();
    for step in json["steps"].as_array().unwrap() {
        assert!(["off_s", "stance_s", "swing_s"].iter().all(|time| step[time].is_null()), "{step}");
    }
    assert_eq!(serde_json::from_value::<Analysis>(json).unwrap(), analysis);
}

#[test]
fn heel_walking_is_not_a_sensor_fault() {
    let right = case("heel-walking-as-fault").assessment.right;
    assert_eq!((right.strategies, right.not_assessed), (vec![Strategy::HeelWalking], None));
}

#[test]
fn dates_in_time_stamps_count() {
    let analysis = case("days-apart");
    let last = analysis.steps.last().unwrap();
    assert!(analysis.summary.bouts == 2 && (86_400.0..86_420.0).contains(&last.contact_s));
    // The right foot's last landing of the first day counts, though the left's next row comes first.
    assert_eq!(analysis.summary.steps, 26);
}

#[test]
fn named_columns_are_placed_by_their_names() {
    let analysis = case("named-columns");
    assert_eq!(analysis.assessment.left.not_assessed, Some(NotAssessed::TooFewSteps));
    let path = analysis.steps[2].features.cop_path.unwrap();
    assert!(analysis.steps.len() == 8 && path[0][0] < 1.5 && path[10][0] > 3.0, "{path:?}");
}

#[test]
fn a_pedar_force_export_is_read_for_timing() {
    let summary = case("pedar-force-export").summary;
    assert_eq!((summary.steps, summary.left.load_is_newtons), (8, true));
    assert_true_times(&summary.left);
}

#[test]
fn other_files_are_refused_as_what_they_are() {
    for (name, cause) in [
        ("finger-sensor-as-foot", "not a foot's size"),
        ("xsensor-row-per-frame", "XSENSOR export with a row for each frame"),
        ("xsensor-row-per-frame", "--columns time=3,left=6-9,right=12-15"),
    ] {
        let refusal = try_case(name).unwrap_err().to_string();
        assert!(refusal.contains(cause), "{refusal}");
    }
}
