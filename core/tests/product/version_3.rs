//! A database of version 3, with an alarm and a walk test. It is never written again.

use evenstep_core::assessment::TestKind;
use evenstep_core::feedback::{Catalogue, ScreenKind};

use crate::alarms::{FALL, after};
use crate::version_1::{exported, fixture, opens_whole};
use crate::{Desk, moment};

#[test]
fn the_database_opens_whole() {
    let desk = Desk::new();
    let store = opens_whole(&desk, "version-3");
    let home = store.screen(ScreenKind::Home, moment("2026-01-10T12:00Z"), &Catalogue::default());
    assert_eq!(home.unwrap().cards[0].key, "decline");
    assert_eq!(store.reanalyze(5).unwrap().test.unwrap().kind, TestKind::TwoMinute);
}

#[test]
#[ignore = "shows how the fixtures were written"]
fn write_version_3() {
    assert!(!fixture("version-3.sqlite").exists(), "a fixture is never written again");
    let mut survivor = after(&FALL);
    (1..4).for_each(|id| survivor.store.delete_session(id).unwrap());
    survivor.keep(&survivor.recording(|w| *w = w.clone().walking_for_s(8.0)), |options| {
        (options.simulated, options.test) = (true, Some(TestKind::TwoMinute));
    });
    std::fs::write(fixture("version-3-export.json"), exported(&survivor.store)).unwrap();
    survivor.store.back_up(fixture("version-3.sqlite")).unwrap();
}
