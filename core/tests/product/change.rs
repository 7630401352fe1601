//! Which walks are compared with which, and how a change is put to the wearer.

use evenstep_core::assessment::{Direction, TestKind};
use evenstep_core::feedback::{CheckIn, Level, ScreenKind};
use evenstep_core::insole::Affected;
use evenstep_core::simulate::walker::{Activity, WalkerOptions};

use crate::survivor::Survivor;

fn at_speed(speed_mps: f64) -> impl Fn(&mut WalkerOptions) {
    move |walker| (walker.speed_mps, walker.has_imu) = (speed_mps, true)
}

/// A week at 0.3 m/s from 6 January, and one at 0.36 in March.
fn recovered() -> Survivor {
    let mut survivor = Survivor::new(Affected::Left);
    survivor.walk_for_days(7, at_speed(0.3));
    survivor.day += 55;
    survivor.walk_for_days(7, at_speed(0.36));
    survivor
}

#[test]
fn a_slow_walkers_small_gain_is_told_in_metres_from_where_they_began() {
    let survivor = recovered();
    assert!(survivor.says(ScreenKind::Mastery, "7 metres further in two minutes than in January"));
    let journey = &survivor.cards(ScreenKind::Mastery)[0];
    let bars: Vec<_> = journey.chart.iter().flat_map(|it| &it.bars).map(|it| it.value).collect();
    assert_eq!(bars, [Some(36.0), Some(43.0)]);
    assert!(survivor.all_cards().iter().all(|card| !card.spoken.contains("score")));
    let report = survivor.report();
    for title in ["Speed (m/s)", "Distance of each walk", "Bouts in each walk"] {
        assert!(report.contains(title), "{title}");
    }
}

#[test]
fn steps_in_the_kitchen_are_not_a_slow_walk_and_do_not_hide_a_gain() {
    let mut survivor = recovered();
    for _ in 0..5 {
        let analysis = survivor.walk(|walker| {
            at_speed(0.2)(walker);
            walker.activities = [Activity::Stand(6.0), Activity::Walk(18.0)].repeat(8);
        });
        assert!(analysis.summary.steady_steps >= 30 && analysis.summary.speed_mps < Some(0.25));
        assert!(!survivor.claims(Direction::Down));
        assert!(survivor.says(ScreenKind::Mastery, "metres further"));
    }
}

#[test]
fn a_walk_test_is_not_an_everyday_walk_that_went_well() {
    let mut survivor = Survivor::new(Affected::Left);
    survivor.walk_for_days(4, at_speed(0.3));
    let brisk = survivor.recording(|walker| {
        at_speed(0.7)(walker);
        *walker = walker.clone().walking_for_s(130.0);
    });
    for _ in 0..5 {
        survivor.keep(&brisk, |options| options.test = Some(TestKind::TwoMinute));
        assert!(!survivor.claims(Direction::Up));
    }
    survivor.walk(at_speed(0.3));
    assert!(!survivor.claims(Direction::Down));
}

#[test]
fn a_corrected_method_is_not_a_change_in_the_person() {
    let mut survivor = Survivor::new(Affected::Left);
    survivor.walk_for_days(7, at_speed(0.3));
    let as_first_released = "UPDATE sessions SET measures =
        json_set(json_remove(measures, '$.method'), '$.speed_mps', 0.15, '$.evenness', 99.0)";
    let database = rusqlite::Connection::open(survivor.desk.path("walks.db")).unwrap();
    assert_eq!(database.execute(as_first_released, []), Ok(7));
    for _ in 0..7 {
        survivor.walk(at_speed(0.3));
        assert!(survivor.claims_nothing());
    }
}

#[test]
fn confidence_is_set_beside_the_walking_of_each_week() {
    let mut survivor = Survivor::new(Affected::Left);
    for day in 0..14 {
        survivor.walk(|walker| walker.speed_mps = if day < 7 { 0.3 } else { 0.45 });
        let mut check_in = CheckIn::default();
        check_in.confidence = Some(if day < 7 { Level::Low } else { Level::High });
        check_in.pain = Some(Level::Low);
        survivor.store.add_check_in(survivor.now(), check_in).unwrap();
    }
    assert!(survivor.says(ScreenKind::BodySigns, "more sure on your feet than at first"));
    assert!(survivor.says(ScreenKind::BodySigns, "Your walk has got better too"));
    let cards = survivor.cards(ScreenKind::BodySigns);
    let weeks = cards.iter().find(|card| card.key == "weeks-confidence").unwrap();
    let bars = &weeks.chart.as_ref().unwrap().bars;
    assert_eq!((bars[0].value, bars[2].value), (Some(1.0), Some(3.0)));
    assert!(bars[0].text.ends_with("steps") && !survivor.shows("weeks-pain"));
    assert!(survivor.report().contains("How the wearer felt"));
}

#[test]
fn one_unusually_good_walk_is_praised_as_that_and_no_more() {
    let mut survivor = Survivor::new(Affected::Left);
    survivor.walk_for_days(8, at_speed(0.4));
    survivor.walk(at_speed(0.6));
    assert!(survivor.says(ScreenKind::Persuasion, "faster than in your last walks"));
    assert!(!survivor.shows("up"));
}
