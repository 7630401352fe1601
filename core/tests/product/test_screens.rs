//! What the wearer and the therapist are told of walk tests, and when one is offered.

use evenstep_core::assessment::{Direction, TestKind};
use evenstep_core::feedback::{Card, Catalogue, CheckIn, Level, ScreenKind, Tone};
use evenstep_core::simulate::walker::Activity::{Stand, Walk};
use evenstep_core::store::Store;

use crate::walk_tests::{keep_test, until, walked};
use crate::{Desk, keep, moment, walk};

fn cards(store: &Store, kind: ScreenKind, day: &str) -> Vec<Card> {
    let now = moment(&format!("2026-{day}T11:00Z"));
    store.screen(kind, now, &Catalogue::default()).unwrap().cards
}

/// Takes a test, and gives its metres and the card that follows them.
fn take(store: &Store, day: &str, speed_mps: f64) -> (u32, Card) {
    keep_test(store, day, &walked(speed_mps, &[Walk(125.0)]));
    let mut cards = cards(store, ScreenKind::Result, day);
    let number = cards[0].number.clone().unwrap();
    assert_eq!((&*number.label, cards.len()), ("metres in two minutes", 2));
    (number.value, cards.remove(1))
}

#[test]
fn only_a_real_change_is_put_in_metres_and_small_gains_add_up_against_the_first_test() {
    let desk = Desk::new();
    let store = desk.store();
    let (first_m, card) = take(&store, "03-10", 0.5);
    assert_eq!(card.key, "test-first");
    let (_, card) = take(&store, "04-01", 0.59);
    assert_eq!((&*card.key, card.tone, card.change), ("test-same", Tone::Plain, None));
    let (third_m, card) = take(&store, "04-20", 0.68);
    let since_march =
        |now_m| format!("You go {} metres further in two minutes than in March.", now_m - first_m);
    assert_eq!((card.lines, card.tone), (vec![since_march(third_m)], Tone::Praise));
    let (fourth_m, card) = take(&store, "05-10", 0.9);
    let since_last =
        format!("You went {} metres further than in your last test.", fourth_m - third_m);
    assert_eq!(card.lines, [since_march(fourth_m), since_last]);

    let progress = cards(&store, ScreenKind::Mastery, "05-12");
    let chart = progress.iter().find(|card| card.key == "chart-two-minute").unwrap();
    assert_eq!((&chart.lines, chart.chart.as_ref().unwrap().bars.len()), (&card.lines, 4));

    let (_, card) = take(&store, "06-01", 0.7);
    assert_eq!((&*card.key, card.change), ("test-shorter", Some(Direction::Down)));
    let report = store.session_report(5, &Catalogue::default()).unwrap();
    for words in ["Two-minute walk test", "No clear change (+", "Further (+", "Shorter (-"] {
        assert!(report.contains(words), "{words}");
    }
}

#[test]
fn a_month_with_two_tests_does_not_name_the_first() {
    let desk = Desk::new();
    let store = desk.store();
    take(&store, "03-01", 0.5);
    take(&store, "03-20", 0.75);
    let (_, card) = take(&store, "04-10", 0.75);
    assert!(card.lines.len() == 1 && card.spoken.ends_with("than in your first test."), "{card:?}");
}

#[test]
fn a_test_that_is_not_whole_gives_the_wearer_no_number_and_no_verdict() {
    let desk = Desk::new();
    let store = desk.store();
    take(&store, "03-01", 0.3);
    keep_test(&store, "03-20", &until(&walked(0.8, &[Walk(125.0)]), 100.0));
    let result = cards(&store, ScreenKind::Result, "03-20");
    assert!(matches!(&result[..], [only] if only.key == "test-cut-short" && only.number.is_none()));
    assert!(store.session_report(2, &Catalogue::default()).unwrap().contains("stopped early;"));
}

#[test]
fn without_an_imu_the_wearer_gets_steps_and_rests() {
    let desk = Desk::new();
    let recording =
        walk(0.0, |it| it.activities = vec![Stand(3.0), Walk(50.0), Stand(15.0), Walk(70.0)]);
    let test = keep_test(&desk.store(), "03-01", &recording);
    let result = cards(&desk.store(), ScreenKind::Result, "03-01");
    let told = format!("{} steps in two minutes. You had 1 rest.", test.steps);
    assert!(
        result[0].spoken.starts_with(&told) && result[1].key == "test-no-distance",
        "{result:?}"
    );
}

#[test]
fn a_test_is_offered_now_and_then_and_not_to_someone_in_pain_or_who_takes_a_few_steps() {
    let at = |day: u32| moment(&format!("2026-03-{day:02}T09:00Z"));
    let offered_days = |walk_s: f64, test_day: u32| {
        let (desk, recording) = (Desk::new(), walk(walk_s, |_| ()));
        let store = desk.store();
        let is_offered = |&day: &u32| {
            let due = store.due_test(at(day)).unwrap();
            keep(&store, &recording, |options| {
                options.started = Some(at(day));
                options.test = (day == test_day).then_some(TestKind::SixMinute);
            });
            let kind = if day > test_day { TestKind::SixMinute } else { TestKind::TwoMinute };
            due.inspect(|&due| assert_eq!(due, kind)).is_some()
        };
        let days: Vec<u32> = (1..=28).filter(is_offered).collect();
        let mut pain = CheckIn::default();
        pain.pain = Some(Level::High);
        let due_before = store.due_test(at(28)).unwrap();
        store.add_check_in(at(28), pain).unwrap();
        assert_eq!(due_before.is_some(), days.contains(&28));
        assert_eq!(store.due_test(at(28)).unwrap(), None);
        days
    };
    assert_eq!(offered_days(70.0, 9), [4, 9, 23, 28]);
    assert_eq!(offered_days(10.0, 31), [0; 0]);
}
