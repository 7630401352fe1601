//! Files of format version 1, written by our own code. Every later release must open them whole,
//! so once released they are never written again.

use std::path::PathBuf;

use evenstep_core::assessment::Model;
use evenstep_core::feedback::{Catalogue, ScreenKind, SetBy};
use evenstep_core::session::ExportFormat;
use evenstep_core::store::Store;
use serde_json::Value;

use crate::{Desk, analyze_with, layout, moment, record, walker};

const MODELS: [&str; 4] = ["reference", "tree", "clusters", "rivermead"];

pub fn fixture(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

pub fn exported(store: &Store) -> Vec<u8> {
    let mut bytes = Vec::new();
    store.export(ExportFormat::Json, None, &mut bytes).unwrap();
    bytes
}

/// Fields may have been added since, but none may have gone or changed.
fn assert_holds(new: &Value, old: &Value, place: &str) {
    match (new, old) {
        (_, Value::Object(fields)) => fields
            .iter()
            .for_each(|(name, old)| assert_holds(&new[name], old, &format!("{place}.{name}"))),
        (Value::Array(new), Value::Array(old)) if new.len() == old.len() => {
            new.iter().zip(old).for_each(|(new, old)| assert_holds(new, old, place));
        }
        _ => assert_eq!(new, old, "{place}"),
    }
}

/// Opens a copy of a database, which must export all that it did when it was written.
pub fn opens_whole(desk: &Desk, name: &str) -> Store {
    std::fs::copy(fixture(&format!("{name}.sqlite")), desk.path("walks.db")).unwrap();
    let store = desk.store();
    let old = std::fs::read(fixture(&format!("{name}-export.json"))).unwrap();
    let [new, old] = [exported(&store), old].map(|it| serde_json::from_slice(&it).unwrap());
    assert_holds(&new, &old, "");
    store
}

#[test]
fn the_database_opens_whole() {
    let desk = Desk::new();
    let store = opens_whole(&desk, "version-1");
    let now = moment("2026-03-01T12:00+01:00");
    assert!(
        store.cue_settings().unwrap().speech
            && store.models().unwrap().len() == 1
            && store.force_model().unwrap().is_some()
    );
    assert_eq!(
        (store.goals(now).unwrap()[0].set_by, store.keep_samples_days()),
        (SetBy::Therapist, Ok(Some(400)))
    );
    assert!(store.pairing().unwrap().is_some());
    assert!(
        store
            .screen(ScreenKind::Modelling, now, &Catalogue::default())
            .unwrap()
            .spoken
            .contains("A story")
    );
    // Version 1 did not count each foot's last landing.
    let (old_steps, again) = (store.session(1).unwrap().steps, store.reanalyze(1).unwrap());
    assert!(again.summary.steps - 2 == old_steps && again.summary.speed_mps.is_some());
}

/// The first release's command line wrote this, from six days of made-up walks with a last one 43 %
/// slower, and then said to call the care team.
#[test]
fn a_history_opens_whole_and_keeps_the_alarm_that_was_showing() {
    let (opened, restored) = (Desk::new(), Desk::new());
    restored.store().restore(fixture("version-1-history.sqlite")).unwrap();
    for store in [opens_whole(&opened, "version-1-history"), restored.store()] {
        let now = moment("2026-03-07T12:00+01:00");
        let home = || store.screen(ScreenKind::Home, now, &Catalogue::default()).unwrap();
        assert_eq!(home().cards[0].key, "decline");
        let goal = store.goals(now).unwrap()[0];
        assert_eq!((goal.target, goal.set_by), (300, SetBy::Therapist));
        assert_eq!(store.notes().unwrap()[0].text, "A note.");
        // Its walks are still compared with each other.
        let report = store.session_report(6, &Catalogue::default()).unwrap();
        assert!(report.contains("fell from 100 to 57") && report.contains("Since the start"));
        assert!(store.see_to_alarm(now).unwrap() && home().cards[0].key != "decline");
    }
}

#[test]
fn a_migrated_database_has_the_schema_of_a_new_one() {
    let schema = |desk: &Desk| {
        drop(desk.store());
        let query =
            "SELECT group_concat(sql, ';') FROM (SELECT sql FROM sqlite_schema ORDER BY name)";
        rusqlite::Connection::open(desk.path("walks.db"))
            .unwrap()
            .query_row(query, [], |row| row.get::<_, String>(0))
            .unwrap()
    };
    let old = Desk::new();
    std::fs::copy(fixture("version-1.sqlite"), old.path("walks.db")).unwrap();
    assert_eq!(schema(&old), schema(&Desk::new()));
}

#[test]
fn the_model_files_load_and_are_used() {
    let read = |name| {
        Model::from_json(
            &std::fs::read_to_string(fixture(&format!("version-1-{name}.json"))).unwrap(),
        )
        .unwrap()
    };
    let recording = record(&walker(35.0, |_| {}), &layout("moticon"), 50.0);
    let analysis = analyze_with(&recording, |options| options.models = MODELS.map(read).into());
    assert!(analysis.warnings.is_empty() && analysis.assessment.reference_matches_insole);
    assert!(analysis.assessment.rivermead_estimate > Some(12.0));
}

#[cfg(feature = "train")]
#[tokio::test]
#[ignore = "shows how the fixtures were written"]
async fn write_fixtures() {
    use std::sync::Arc;
    use std::time::Duration;

    use evenstep_core::assessment::Rivermead;
    use evenstep_core::balance::ForceModel;
    use evenstep_core::feedback::{
        CheckIn, Community, CueSettings, GoalKind, Level, PeerFigure, Story,
    };
    use evenstep_core::insole::{Affected, Profile};
    use evenstep_core::link::{Scan, Transport};
    use evenstep_core::session::live::pair;
    use evenstep_core::simulate::insoles::SimulatedInsoles;

    assert!(!fixture("version-1.sqlite").exists(), "a fixture is never written again");
    let walks = crate::training::clinic();
    let models = crate::training::models(&walks.iter().collect::<Vec<_>>());
    for (name, model) in MODELS.into_iter().zip(&models) {
        std::fs::write(fixture(&format!("version-1-{name}.json")), model.to_json()).unwrap();
    }
    let (desk, at) = (Desk::new(), moment("2026-03-01T09:30+01:00"));
    let store = desk.store();
    let (mut profile, mut cues, mut check_in, mut community) =
        <(Profile, CueSettings, CheckIn, Community)>::default();
    (profile.name, profile.affected, profile.leg_length_m) =
        (Some("Simulated walker".into()), Some(Affected::Left), Some(0.9));
    (cues.speech, check_in.pain) = (true, Some(Level::Medium));
    (community.stories, community.peer_figures) =
        (vec![Story::new("A story", "Its text.")], vec![PeerFigure::new(1, "a figure")]);
    store.set_profile(&profile).unwrap();
    store.set_cue_settings(&cues).unwrap();
    store.set_community(&community).unwrap();
    store.set_goal(GoalKind::Steps, 500, SetBy::Therapist).unwrap();
    store.set_keep_samples_days(Some(400), at).unwrap();
    store
        .set_force_model(Some(
            &ForceModel::from_json(include_str!(
                "../research/fixtures/force-model-1-least-squares.json"
            ))
            .unwrap(),
        ))
        .unwrap();
    store.add_check_in(at, check_in).unwrap();
    store.add_note(at, "An author", "A note.").unwrap();
    store.add_rivermead(&Rivermead::new(at, std::array::from_fn(|item| item < 9))).unwrap();
    let recording = record(
        &walker(10.0, |w| (w.has_imu, w.has_range) = (true, true)),
        &layout("gaitpdb"),
        50.0,
    );
    crate::keep(&store, &recording, |options| {
        (options.simulated, options.started) = (true, Some(at))
    });
    store.install_model(&models[1]).unwrap();
    let transport: Arc<dyn Transport> =
        Arc::new(SimulatedInsoles::new(recording, &Default::default()).unwrap());
    let seen =
        Scan::start(transport.clone()).await.unwrap().finish_after(Duration::from_secs(1)).await;
    store
        .set_pairing(
            &pair(transport, seen[0].insole.clone(), seen[1].insole.clone()).await.unwrap(),
        )
        .unwrap();
    std::fs::write(fixture("version-1-export.json"), exported(&store)).unwrap();
    store.back_up(fixture("version-1.sqlite")).unwrap();
}
