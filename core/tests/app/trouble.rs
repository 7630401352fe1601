//! Each thing that can go wrong has its page and its way out.

use std::time::Duration;

use evenstep_core::app::{Effect, Event, SettingsPlace};
use evenstep_core::insole::{Foot, PerFoot};
use evenstep_core::link::LinkError;
use evenstep_core::simulate::insoles::Options;
use evenstep_core::store::SessionState;

use crate::standing_insoles;
use crate::wearer::Wearer;

#[tokio::test(start_paused = true)]
async fn each_reason_why_a_scan_cannot_start() {
    let mut wearer = Wearer::new().await;
    wearer.tap("begin left-side right-hand").await;
    wearer.is_location_off = true;
    wearer.tap("find-insoles open-settings").await;
    assert_eq!(wearer.effects.last(), Some(&Effect::OpenSettings(SettingsPlace::Location)));
    wearer.is_location_off = false;
    for (failure, page, place) in [
        (LinkError::PermissionDenied, "refused", Some(SettingsPlace::App)),
        (LinkError::BluetoothOff, "bluetooth-off", Some(SettingsPlace::Bluetooth)),
        (LinkError::Failed("133".to_owned()), "bluetooth-stuck", Some(SettingsPlace::Bluetooth)),
        (LinkError::BluetoothAbsent, "no-bluetooth", None),
        (LinkError::Unsupported, "unsupported", None),
    ] {
        wearer.insoles.fail_with(Some(failure));
        wearer.tap("try-again").await;
        assert_eq!((wearer.key(), wearer.has_button("open-settings")), (page, place.is_some()));
        if let Some(place) = place {
            wearer.tap("open-settings").await;
            assert_eq!(wearer.effects.last(), Some(&Effect::OpenSettings(place)));
        }
    }
    wearer.insoles.fail_with(None);
    wearer.tap("try-again").await;
    assert!(wearer.has_button("insole-1"));
    wearer.tap("back").await;
    assert_eq!(wearer.key(), "insoles", "no trouble page is left behind");
}

#[tokio::test(start_paused = true)]
async fn two_left_insoles_and_one_that_does_not_answer() {
    let mut wearer = Wearer::new().await;
    let mut two_left = Options::default();
    two_left.sides = PerFoot::from_fn(|_| Foot::Left);
    wearer.insoles = standing_insoles(&two_left, [40.0, 40.0]);
    wearer.tap("begin left-side right-hand find-insoles insole-0 insole-1 use-these").await;
    assert_eq!(wearer.key(), "not-a-pair");
    wearer.insoles = crate::walking_insoles();
    wearer.insoles.drop_out(Foot::Right, Duration::from_secs(600));
    wearer.tap("try-again").await;
    assert_eq!(wearer.key(), "no-answer");
    wearer.insoles = crate::walking_insoles();
    wearer.tap("try-again").await;
    assert_eq!(wearer.key(), "paired");
}

#[tokio::test(start_paused = true)]
async fn a_walk_that_no_insole_joins_is_not_kept_and_can_be_tried_again() {
    let mut wearer = Wearer::new().await;
    wearer.set_up().await;
    for foot in Foot::BOTH {
        wearer.insoles.drop_out(foot, Duration::from_secs(30));
    }
    wearer.is_location_off = true;
    wearer.tap("start").await;
    assert_eq!(wearer.key(), "location-off");
    wearer.is_location_off = false;
    wearer.tap("try-again").await;
    wearer.until(|wearer| wearer.has_panel("no-answer")).await;
    assert_eq!(wearer.key(), "getting-ready");
    wearer.tap("stop yes-stop").await;
    assert_eq!((wearer.key(), wearer.sessions().len()), ("no-answer", 0));
    wearer.tap("try-again").await;
    wearer.walk_on(4).await;
}

#[tokio::test(start_paused = true)]
async fn a_lost_insole_shows_and_a_walk_that_the_system_ends_is_saved() {
    let mut wearer = Wearer::new().await;
    wearer.set_up().await;
    wearer.tap("start").await;
    wearer.walk_on(20).await;
    wearer.insoles.drop_out(Foot::Left, Duration::from_secs(86_400));
    wearer.wait_s(3.0).await;
    let feet = &wearer.feet().unwrap().feet;
    assert!(feet[0].is_lost && feet[0].spots.is_empty() && !feet[1].spots.is_empty());
    assert_eq!(wearer.panels()[0].key, "left-lost");
    assert_eq!(wearer.kept_running.clone().unwrap().text.unwrap(), wearer.panels()[0].spoken);
    wearer.insoles.fail_with(Some(LinkError::BluetoothOff));
    wearer.until(|wearer| wearer.has_panel("radio-off")).await;
    wearer.send(Event::MustStop).await;
    assert_eq!((wearer.key(), wearer.sessions()[0].state), ("result", SessionState::Complete));
}

#[tokio::test(start_paused = true)]
async fn a_walk_that_cannot_be_stored_is_saved_once_it_can() {
    let mut wearer = Wearer::new().await;
    wearer.set_up().await;
    wearer.tap("start").await;
    wearer.walk_on(10).await;
    wearer
        .run_sql("CREATE TRIGGER fault BEFORE INSERT ON samples BEGIN SELECT RAISE(FAIL, ''); END");
    wearer.insoles.drop_out(Foot::Left, Duration::from_secs(3));
    wearer.until(|wearer| wearer.panels().len() == 2).await;
    assert_eq!(wearer.panels()[0].key, "not-saving", "it comes before the lost insole");
    wearer.walk_on(20).await;
    let counted = wearer.steps();
    wearer.tap("stop yes-stop try-again").await;
    assert!(wearer.has_button("leave-unsaved") && !wearer.page().can_go_back);
    wearer.run_sql("DROP TRIGGER fault");
    wearer.tap("try-again").await;
    assert_eq!(wearer.key(), "result");
    assert!(wearer.sessions()[0].steps >= counted);
}

#[tokio::test(start_paused = true)]
async fn a_walk_whose_app_died_is_recovered() {
    let mut wearer = Wearer::new().await;
    wearer.set_up().await;
    wearer.tap("start").await;
    wearer.walk_on(60).await;
    // A copy made in mid-walk is what a killed app leaves behind.
    let killed = wearer.home.path().join("killed");
    std::fs::create_dir(&killed).unwrap();
    wearer.store().back_up(killed.join("evenstep.db")).unwrap();
    wearer.move_to("killed").await;
    assert_eq!(wearer.key(), "recovered");
    wearer.tap("see-walk").await;
    assert!(wearer.has_panel("walk-interrupted"));
}

#[tokio::test(start_paused = true)]
async fn a_damaged_database_is_told_of_and_goes_when_the_data_is_deleted() {
    let mut wearer = Wearer::new().await;
    wearer.set_up().await;
    wearer.shut_down().await;
    let mut bytes = std::fs::read(wearer.database()).unwrap();
    bytes[100..].fill(7);
    std::fs::write(wearer.database(), bytes).unwrap();
    wearer.launch().await;
    assert_eq!(wearer.key(), "set-aside");
    let set_aside = wearer.options.folder.join("evenstep.db.corrupt-1");
    assert!(set_aside.exists());
    wearer.tap("next").await;
    wearer.set_up().await;
    let left_behind = wearer.options.folder.join("cloud-draft.db.part");
    std::fs::write(&left_behind, "health data").unwrap();
    wearer.tap("menu settings delete-all yes-delete-all").await;
    assert!(!set_aside.exists() && !left_behind.exists());
}

#[tokio::test(start_paused = true)]
async fn a_database_damaged_past_recognition_does_not_lock_the_wearer_out() {
    let mut wearer = Wearer::new().await;
    wearer.shut_down().await;
    wearer.run_sql("PRAGMA application_id = 7");
    wearer.launch().await;
    assert_eq!(wearer.key(), "set-aside");
    wearer.shut_down().await;
    std::fs::write(wearer.database(), "noise ".repeat(1000)).unwrap();
    wearer.launch().await;
    wearer.tap("next begin").await;
    assert!(wearer.options.folder.join("evenstep.db.corrupt-2").exists());
}

#[tokio::test(start_paused = true)]
async fn a_store_that_cannot_be_opened_or_read_can_be_tried_again() {
    let mut wearer = Wearer::new().await;
    wearer.set_up().await;
    wearer.run_sql("ALTER TABLE notes RENAME TO hidden");
    wearer.send(Event::Visible(true)).await;
    assert_eq!(wearer.key(), "failed");
    let db = rusqlite::Connection::open(wearer.database()).unwrap();
    let version: i64 = db.query_row("PRAGMA user_version", [], |row| row.get(0)).unwrap();
    wearer.run_sql("ALTER TABLE hidden RENAME TO notes; PRAGMA user_version = 999");
    wearer.tap("try-again try-again").await;
    assert_eq!(wearer.key(), "too-old");
    wearer.run_sql(&format!("PRAGMA user_version = {version}"));
    wearer.tap("try-again").await;
    assert_eq!(wearer.key(), "home");
}
