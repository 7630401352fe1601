//! A database of version 2, with what version 1 could not hold. Like that one, it is never written
//! again.

use std::path::PathBuf;

use evenstep_core::gait::TimedBy;
use evenstep_core::recording::ImportOptions;
use evenstep_core::session::{Session, SessionOptions};

use crate::version_1::{exported, fixture, opens_whole};
use crate::{Desk, assert_warns, keep, layout, moment, motion, record, walker};

#[test]
fn the_database_opens_whole() {
    let desk = Desk::new();
    let store = opens_whole(&desk, "version-2");
    assert_eq!(store.reanalyze(1).unwrap().summary.timed_by, Some(TimedBy::Motion));
    store.reanalyze(2).unwrap();
    assert!(store.steps(2).all(|step| step.unwrap().contact_only));
    assert_warns(&store.reanalyze(3).unwrap(), "estimated from their names");
}

#[test]
#[ignore = "shows how the fixtures were written"]
fn write_version_2() {
    assert!(!fixture("version-2.sqlite").exists(), "a fixture is never written again");
    let desk = Desk::new();
    let store = desk.store();
    let label = |options: &mut SessionOptions| {
        (options.simulated, options.started) = (true, Some(moment("2026-03-01T09:30+01:00")));
    };
    let recording = record(&walker(8.0, |w| w.has_imu = true), &layout("gaitpdb"), 100.0);
    keep(&store, &motion::motion_alone(&recording), label);
    for case in ["one-heel-sensor", "named-columns"] {
        let files = fixture("cases").join(case).read_dir().unwrap();
        let mut paths: Vec<PathBuf> = files.map(|file| file.unwrap().path()).collect();
        paths.retain(|path| !path.ends_with("layout.json"));
        let mut options = SessionOptions::default();
        label(&mut options);
        let session = Session::stored(&store, options).unwrap();
        session.analyze_files(&paths, &ImportOptions::default(), &mut drop).unwrap();
    }
    std::fs::write(fixture("version-2-export.json"), exported(&store)).unwrap();
    store.back_up(fixture("version-2.sqlite")).unwrap();
}
