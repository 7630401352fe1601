//! Exports and the report. Users' text stays text in each.

use evenstep_core::assessment::TestKind;
use evenstep_core::feedback::Catalogue;
use evenstep_core::insole::Profile;
use evenstep_core::session::ExportFormat;
use evenstep_core::store::Store;
use serde_json::Value;

use crate::{Desk, altered, keep, moment, walk};

const MARKUP: &str = "=cmd|'/c calc'!A1;+1\n@x,\"</p><script>alert(1)</script><img src=x>";

fn filled(desk: &Desk) -> Store {
    let (store, mut profile) = (desk.store(), Profile::default());
    profile.name = Some(MARKUP.to_owned());
    store.set_profile(&profile).unwrap();
    store.add_note(moment("2026-03-01T09:00Z"), MARKUP, MARKUP).unwrap();
    keep(&store, &walk(0.0, |_| {}), |options| {
        options.started = Some(moment("2026-03-01T08:00-03:30"))
    });
    keep(
        &store,
        &altered(&walk(40.0, |_| {}), |_, time_s, _| !(20.0..21.0).contains(time_s)),
        |options| {
            (options.note, options.source) = (Some(MARKUP.to_owned()), MARKUP.to_owned());
            (options.simulated, options.started) = (false, Some(moment("2026-03-02T08:00+05:45")));
        },
    );
    keep(&store, &walk(20.0, |w| w.has_imu = true), |options| {
        (options.simulated, options.started) = (true, Some(moment("2026-03-03T08:00Z")))
    });
    store
}

pub fn export(store: &Store, format: ExportFormat) -> Vec<u8> {
    let mut bytes = Vec::new();
    store.export(format, None, &mut bytes).unwrap();
    bytes
}

#[test]
fn tables_have_a_row_for_each_item_and_no_formula() {
    let desk = Desk::new();
    let store = filled(&desk);
    let rows = |format| -> Vec<std::collections::HashMap<String, String>> {
        csv::Reader::from_reader(&export(&store, format)[..])
            .deserialize()
            .collect::<Result<_, _>>()
            .unwrap()
    };
    let (steps, sessions) = (rows(ExportFormat::StepsCsv), rows(ExportFormat::SessionsCsv));
    assert_eq!(
        steps.len(),
        store
            .sessions()
            .unwrap()
            .iter()
            .map(|session| store.steps(session.id).count())
            .sum::<usize>()
    );
    let step = store.steps(3).last().unwrap().unwrap();
    assert_eq!(
        steps.last().unwrap()["heel_time_s"],
        step.features.heel_time_s.unwrap().to_string()
    );
    // Every feature but the path has a column.
    let features = serde_json::to_value(&step.features).unwrap();
    assert!(
        features
            .as_object()
            .unwrap()
            .keys()
            .all(|name| name == "cop_path" || steps[0].contains_key(name))
    );
    assert_eq!((sessions.len(), sessions[0]["cadence_spm"].as_str()), (3, ""));
    assert_eq!(
        sessions[1]["note"],
        "'=cmd|'/c calc'!A1;'+1\n'@x,\"</p><script>alert(1)</script><img src=x>"
    );
}

#[test]
fn json_holds_each_session_with_its_steps_and_strides() {
    let desk = Desk::new();
    let all: Value = serde_json::from_slice(&export(&filled(&desk), ExportFormat::Json)).unwrap();
    let last = &all["sessions"][2];
    assert_eq!(
        (&all["notes"][0]["text"], &all["sessions"][1]["note"]),
        (&MARKUP.into(), &MARKUP.into())
    );
    assert_eq!(last["steps"].as_array().unwrap().len() + 2, last["summary"]["steps"]);
    assert!(last["balance"]["strides"].as_array().unwrap().len() > 30);
}

#[test]
fn a_report_is_self_contained_and_keeps_text_as_text() {
    let (desk, words) = (Desk::new(), Catalogue::default());
    let store = filled(&desk);
    let period = store
        .period_report(moment("2026-03-01T00:00Z"), moment("2026-03-09T00:00Z"), &words)
        .unwrap();
    for page in [store.session_report(2, &words).unwrap(), period] {
        assert!(page.contains("&lt;script&gt;alert(1)") && page.contains("<polygon class=\"gap\""));
        assert!(
            !["<script", "<img", "href=", "url(", "NaN", "inf\""]
                .iter()
                .any(|part| page.contains(part))
        );
    }
    assert!(store.session_report(1, &words).unwrap().contains("We found no steps"));
    let simulated = store.session_report(3, &words).unwrap();
    assert!(simulated.contains("Simulated data") && simulated.contains("Stability margin"));
}

#[test]
#[ignore = "needs Python; `cargo xtask test fhir` runs it"]
fn the_fhir_bundle_passes_two_fhir_libraries() {
    let desk = Desk::new();
    let store = filled(&desk);
    for kind in [TestKind::TwoMinute, TestKind::SixMinute] {
        keep(&store, &walk(125.0, |w| w.has_imu = true), |options| options.test = Some(kind));
    }
    let bundle = desk.write("bundle.json", export(&store, ExportFormat::Fhir));
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../xtask/peers/fhir_check.py");
    let output = std::process::Command::new(std::env::var_os("EVENSTEP_PYTHON").unwrap())
        .arg(script)
        .arg(bundle)
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let steps: Vec<u32> = store.sessions().unwrap().iter().map(|session| session.steps).collect();
    assert_eq!(serde_json::from_slice::<Vec<u32>>(&output.stdout).unwrap(), steps);
}
