//! Advice to contact the care team: what raises it, and the only two things that end it.

use evenstep_core::assessment::TestKind;
use evenstep_core::feedback::{ScreenKind, Tone};
use evenstep_core::insole::{Affected, Moment};
use serde_json::Value;

use crate::survivor::Survivor;
use crate::version_1::exported;
use crate::{altered, keep, walk};

fn paced(survivor: &mut Survivor, pace: f64) -> i64 {
    let slowed = altered(&walk(30.0, |w| w.seed = survivor.day as u64), |_, time_s, _| {
        *time_s /= pace;
        true
    });
    survivor.keep(&slowed, |options| options.simulated = true).session_id.unwrap()
}

/// Simulated, and marked so, since it is also a fixture.
pub fn after(paces: &[f64]) -> Survivor {
    let mut survivor = Survivor::new(Affected::Left);
    paces.iter().for_each(|&pace| _ = paced(&mut survivor, pace));
    survivor
}

pub const FALL: [f64; 4] = [1.0, 1.0, 1.0, 0.57];

fn is_praised(survivor: &Survivor) -> bool {
    survivor.all_cards().iter().any(|card| card.tone == Tone::Praise)
}

#[test]
fn an_alarm_stands_for_its_two_days_whatever_is_walked() {
    let mut survivor = after(&FALL);
    let few_steps = survivor.recording(|w| *w = w.clone().walking_for_s(10.0));
    let half_an_hour_on = Moment::new(survivor.now().unix_ms() + 1_800_000, 0);
    keep(&survivor.store, &few_steps, |options| {
        (options.started, options.simulated) = (Some(half_an_hour_on), true);
    });
    assert!(survivor.says(ScreenKind::Home, "call your care team") && !is_praised(&survivor));
    for _ in 0..2 {
        paced(&mut survivor, 1.0);
        assert!(
            survivor.says(ScreenKind::Home, "One of your last walks") && !is_praised(&survivor)
        );
    }
    survivor.day += 1;
    assert!(!survivor.shows("decline"));
    assert!(survivor.report().contains("Sudden decline"));
}

#[test]
fn neither_deleting_the_walk_nor_analysing_it_again_ends_it() {
    let survivor = after(&FALL);
    survivor.store.reanalyze(4).unwrap();
    assert_eq!(survivor.report().matches("Sudden decline").count(), 1);
    survivor.store.delete_session(4).unwrap();
    assert!(survivor.shows("decline") && survivor.report().contains("has since been deleted"));
    let all: Value = serde_json::from_slice(&exported(&survivor.store)).unwrap();
    assert_eq!(
        (&all["alarms"][0]["kind"], &all["alarms"][0]["change"]),
        (&"sudden_fall".into(), &Value::Null)
    );
    survivor.store.delete_everything().unwrap();
    assert!(!survivor.shows("decline"));
}

#[test]
fn the_wearer_can_end_it_and_only_a_further_fall_raises_another() {
    let mut survivor = after(&FALL);
    assert!(survivor.store.see_to_alarm(survivor.now()).unwrap() && !survivor.shows("decline"));
    assert!(!survivor.store.see_to_alarm(survivor.now()).unwrap());
    assert!(survivor.report().contains("said that they had") && !survivor.shows("praise-even"));
    paced(&mut survivor, 0.57);
    assert!(!survivor.shows("decline"));
    paced(&mut survivor, 0.33);
    assert!(survivor.shows("decline"));
}

#[test]
fn an_off_day_among_the_first_walks_does_not_switch_it_off() {
    for first in [[0.7, 1.0, 1.0], [1.0, 0.7, 1.0], [1.0, 1.0, 0.7]] {
        let mut survivor = after(&first);
        paced(&mut survivor, 0.57);
        assert!(survivor.shows("decline"), "{first:?}");
    }
}

#[test]
fn a_slow_decline_gets_calmer_advice_once_and_is_in_the_report() {
    let paces: Vec<f64> = (0..21).map(|day| 1.0 - 0.011 * f64::from(day)).collect();
    let mut survivor = after(&paces);
    assert!(survivor.says(ScreenKind::Home, "slower over days or weeks"));
    assert!(survivor.all_cards().iter().all(|card| card.tone != Tone::Urgent));
    assert!(survivor.report().contains("Slow decline"));
    survivor.store.see_to_alarm(survivor.now()).unwrap();
    for _ in 0..8 {
        paced(&mut survivor, 0.78);
        assert!(!survivor.shows("slow-decline"));
    }
}

#[test]
fn practice_alarms_give_way_to_a_real_walk() {
    let mut survivor = after(&FALL);
    survivor.walk(|_| {});
    assert!(!survivor.shows("decline"));
}

#[test]
fn a_fall_that_was_imported_first_alarms_once_the_earlier_walks_are_in() {
    let mut survivor = Survivor::new(Affected::Left);
    for (day, pace) in [(3, 0.57), (0, 1.0), (1, 1.0), (2, 1.0)] {
        survivor.day = day;
        paced(&mut survivor, pace);
    }
    survivor.day = 4;
    assert!(survivor.shows("decline"));
}

#[test]
fn a_walk_test_at_under_half_of_the_last_alarms_with_or_without_an_imu() {
    for (has_imu, days_apart, key) in
        [(true, 14, "decline"), (false, 14, "decline"), (true, 90, "slow-decline")]
    {
        let mut survivor = Survivor::new(Affected::Left);
        let mut shows_after = |speed_mps| {
            let recording = walk(126.0, |w| (w.speed_mps, w.has_imu) = (speed_mps, has_imu));
            survivor.day += days_apart;
            survivor.keep(&recording, |options| options.test = Some(TestKind::TwoMinute));
            survivor.shows(key)
        };
        assert_eq!([1.3, 1.0, 0.15].map(&mut shows_after), [false, false, true], "{has_imu}");
        (1..=3).for_each(|id| survivor.store.delete_session(id).unwrap());
        assert!(survivor.says(ScreenKind::Home, "your care team"), "even with no walk left");
    }
}
