//! What must hold on every processor. `cargo xtask test arm` runs it on those of phones.
#![allow(clippy::unwrap_used, reason = "a test's helpers may panic too")]

use std::path::{Path, PathBuf};

use evenstep_core::assessment::Model;
use evenstep_core::balance::ForceModel;
use evenstep_core::insole::Recording;
use evenstep_core::recording::trace::Trace;
use evenstep_core::session::ExportFormat;
use evenstep_core::session::live::{Outcome, Replay, ReplayOptions};
use evenstep_core::store::Store;
use serde_json::Value;

/// Mathematical functions may differ in their last bit. This is far below any sample's spacing.
const SAME_WITHIN_S: f64 = 1e-4;

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(name)
}

fn text(path: PathBuf) -> String {
    std::fs::read_to_string(path).unwrap()
}

fn replay(path: &Path, store: Option<&Store>) -> Outcome {
    Replay::new(Trace::open(path).unwrap(), store, ReplayOptions::default()).unwrap().run().unwrap()
}

/// Every value with its path.
fn leaves(value: &Value, path: String) -> Vec<(String, &Value)> {
    match value {
        Value::Object(fields) => {
            fields.iter().flat_map(|(name, v)| leaves(v, format!("{path}/{name}"))).collect()
        }
        Value::Array(items) => {
            (0..).zip(items).flat_map(|(at, v)| leaves(v, format!("{path}/{at}"))).collect()
        }
        _ => vec![(path, value)],
    }
}

#[test]
fn the_version_1_database_opens_whole_and_takes_a_walk() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("walks.db");
    std::fs::copy(fixture("fixtures/version-1.sqlite"), &path).unwrap();
    let (store, mut exported) = (Store::open(path).unwrap(), Vec::new());
    store.export(ExportFormat::Json, None, &mut exported).unwrap();
    let new: Value = serde_json::from_slice(&exported).unwrap();
    let old: Value =
        serde_json::from_str(&text(fixture("fixtures/version-1-export.json"))).unwrap();
    for (path, value) in leaves(&old, String::new()) {
        assert_eq!(new.pointer(&path).unwrap_or(&Value::Null), value, "{path}");
    }
    let walk = replay(&fixture("fixtures/version-1.trace"), Some(&store));
    assert_eq!((walk.links.feet.left.samples, walk.links.feet.right.samples), (1198, 1124));
    let mut stored = Recording::default();
    store.play_samples(walk.analysis.session_id.unwrap(), &mut stored).unwrap();
    assert_eq!(stored.frames().count(), 1198 + 1124);
}

#[test]
fn the_version_1_models_open() {
    for kind in ["reference", "tree", "clusters", "rivermead"] {
        Model::from_json(&text(fixture(&format!("fixtures/version-1-{kind}.json")))).unwrap();
    }
    for kind in ["least-squares", "windowed"] {
        let name = format!("research/fixtures/force-model-1-{kind}.json");
        ForceModel::from_json(&text(fixture(&name))).unwrap();
    }
}

#[test]
#[ignore = "needs another machine's results: cargo xtask test arm"]
fn a_trace_of_each_family_gives_the_steps_that_another_processor_found() {
    let folder = PathBuf::from(std::env::var_os("EVENSTEP_TRACES").unwrap());
    for family in evenstep_core::protocol::Family::ALL {
        let theirs: Value =
            serde_json::from_str(&text(folder.join(format!("{family}.json")))).unwrap();
        let theirs = theirs["steps"].as_array().unwrap();
        let ours = replay(&folder.join(format!("{family}.trace")), None).analysis.steps;
        assert!(ours.len() > 40 && ours.len() == theirs.len(), "{family}: {}", ours.len());
        let mut worst_s = 0f64;
        for (ours, theirs) in ours.iter().zip(theirs) {
            assert!(
                theirs["foot"] == ours.foot.name() && theirs["steady"] == ours.steady,
                "{family}"
            );
            for (own_s, name) in [(ours.contact_s, "contact_s"), (ours.off_s, "off_s")] {
                worst_s = worst_s.max((own_s - theirs[name].as_f64().unwrap()).abs());
            }
        }
        assert!(worst_s <= SAME_WITHIN_S, "{family}: {worst_s} s apart");
    }
}
