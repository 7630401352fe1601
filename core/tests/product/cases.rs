//! The inputs in `fixtures/cases`, each with its right result.

use std::path::PathBuf;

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
