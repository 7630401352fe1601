//! Weeks of simulated history, and what the screens say of them.

use evenstep_core::assessment::{Direction, Measure, Strategy};
use evenstep_core::feedback::{
    Catalogue, CheckIn, Community, GoalKind, Level, PeerFigure, ScreenKind, SetBy, Story, Tone,
};
use evenstep_core::insole::{Affected, Foot, Recording};
use evenstep_core::simulate::walker::WalkerOptions;

use crate::survivor::{SCREENS, Survivor};
use crate::{altered, keep, layout, moment, record, walker};

fn lasting(walk_s: f64) -> impl Fn(&mut WalkerOptions) {
    move |walker| *walker = walker.clone().walking_for_s(walk_s)
}

#[test]
fn before_and_after_the_first_walk_ever() {
    let mut survivor = Survivor::new(Affected::Left);
    assert!(
        SCREENS.into_iter().all(|kind| !survivor.cards(kind).is_empty())
            && survivor.says(ScreenKind::Home, "no walks yet")
    );
    let steps = survivor.walk(|w| w.strategy = Some(Strategy::HeelWalking)).summary.steps;
    assert!(survivor.says(ScreenKind::Result, "first walk") && survivor.claims_nothing());
    assert!(survivor.says(ScreenKind::Home, &format!("{steps} steps today")));
    assert!(survivor.says(ScreenKind::Persuasion, "roll forward on your left foot"));
    let feet = &survivor.cards(ScreenKind::Modelling)[0].feet;
    let toes =
        |index: usize| feet[index].frames.iter().map(|frame| frame.centre.y).fold(1.0, f32::min);
    assert!(feet[1].label == "Typical step" && toes(0) > toes(1) + 0.1);
    survivor.day += 1;
    let target = survivor.goal(GoalKind::Steps).target;
    assert!(target > steps && f64::from(target) < 1.08 * f64::from(steps));
}

#[test]
fn steady_recovery_is_praised_once_it_is_real_and_goals_rise_in_small_steps() {
    let mut survivor = Survivor::new(Affected::Left);
    let (mut targets, mut first_praise) = (Vec::new(), None);
    for day in 0..28 {
        let analysis = survivor.walk(|w| {
            lasting(70.0 + 3.0 * f64::from(day))(w);
            w.swing_ratio = 1.6 - 0.015 * f64::from(day);
        });
        first_praise = first_praise.or(survivor.claims(Direction::Up).then_some(day));
        targets.extend((day > 2).then(|| f64::from(survivor.goal(GoalKind::Steps).target)));
        assert!(!survivor.claims(Direction::Down));
        let change = analysis
            .assessment
            .changes_from_baseline
            .iter()
            .find(|change| change.measure == Measure::Evenness);
        assert_eq!(
            change.is_some_and(|change| change.direction == Direction::Up),
            survivor.claims(Direction::Up)
        );
    }
    // The six days that a lasting change needs hold only two points of evenness.
    assert!((7..14).contains(&first_praise.unwrap()), "{first_praise:?}");
    assert!(
        targets.windows(2).all(|pair| (1.0..1.07).contains(&(pair[1] / pair[0])))
            && targets[24] > 1.3 * targets[0]
    );
    assert!(survivor.says(ScreenKind::Persuasion, "more even than in your first walks"));
    let shared = survivor
        .store
        .screen(ScreenKind::Persuasion, survivor.now(), &Catalogue::default())
        .unwrap()
        .share_text;
    assert!(shared.unwrap().starts_with("I walked on 7 of the last 7 days."));
}

#[test]
fn a_bad_week_is_met_gently_and_lowers_the_goal() {
    let mut survivor = Survivor::new(Affected::Left);
    survivor.walk_for_days(8, lasting(140.0));
    let before = survivor.goal(GoalKind::Steps).target;
    survivor.walk(|w| w.swing_ratio = 1.62);
    assert!(
        survivor.says(ScreenKind::BodySigns, "Some days are harder")
            && !survivor.claims(Direction::Up)
    );
    for _ in 0..6 {
        survivor.walk(|w| w.swing_ratio = 1.62);
        assert!(survivor.all_cards().iter().all(|card| card.tone != Tone::Urgent));
    }
    assert!(f64::from(survivor.goal(GoalKind::Steps).target) < 0.85 * f64::from(before));
}

#[test]
fn a_sudden_marked_decline_says_to_call_and_praises_nothing() {
    let mut survivor = Survivor::new(Affected::Left);
    survivor.walk_for_days(5, |w| w.swing_ratio = 1.15);
    survivor.walk(|w| {
        (w.swing_ratio, w.speed_mps, w.activities) =
            (1.9, 0.3, w.clone().walking_for_s(150.0).activities)
    });
    for kind in
        [ScreenKind::Home, ScreenKind::Result, ScreenKind::BodySigns, ScreenKind::Persuasion]
    {
        let cards = survivor.cards(kind);
        assert!(
            cards[0].spoken.contains("call your care team")
                && cards[1].spoken.contains("face may droop")
        );
        assert!(cards.iter().all(|card| !matches!(card.tone, Tone::Praise | Tone::Suggestion)));
    }
}

#[test]
fn rest_days_cost_nothing_and_a_long_break_is_welcomed_back() {
    let mut survivor = Survivor::new(Affected::Left);
    survivor.walk_for_days(5, |_| {});
    survivor.day += 1;
    let before = survivor.goal(GoalKind::Steps).target;
    survivor.day += 4;
    assert!(
        survivor.goal(GoalKind::Steps).target == before
            && survivor.says(ScreenKind::Mastery, "Rest is part")
    );
    survivor.day += 60;
    assert!(
        survivor.says(ScreenKind::Home, "Welcome back")
            && survivor.goal(GoalKind::Steps).target < before
    );
    survivor.walk(|w| w.swing_ratio = 1.9);
    assert!(survivor.claims_nothing());
}

#[test]
fn nothing_is_claimed_across_insoles() {
    for ratio in [1.0, 2.2] {
        let mut survivor = Survivor::new(Affected::Left);
        survivor.walk_for_days(6, |_| {});
        let recording = survivor.recording(|w| w.swing_ratio = ratio);
        let analysis =
            survivor.keep(&recording, |options| options.insole_pair = Some("new".to_owned()));
        assert!(survivor.claims_nothing() && survivor.says(ScreenKind::Result, "insoles are new"));
        assert_eq!(analysis.assessment.changes_from_baseline, []);
        survivor.keep(&record(&walker(70.0, |_| {}), &layout("moticon"), 50.0), |_| {});
        assert!(
            survivor.claims_nothing()
                && survivor.says(ScreenKind::Modelling, "not made with your insoles")
        );
    }
}

#[test]
fn with_both_sides_affected_neither_is_called_the_good_one() {
    let mut survivor = Survivor::new(Affected::Both);
    survivor.walk(|_| {});
    assert!(
        survivor.says(ScreenKind::Persuasion, "steady beat")
            && !survivor.says(ScreenKind::Persuasion, "longer on your")
    );
    survivor
        .walk(|w| (w.affected, w.strategy) = (Some(Foot::Right), Some(Strategy::LowHeelPressure)));
    assert!(survivor.says(ScreenKind::Persuasion, "lift your right toes"));
    assert_eq!(survivor.cards(ScreenKind::Modelling).len(), 2);
}

#[test]
fn poor_data_gets_no_praise_no_alarm_and_no_lower_goal() {
    let mut survivor = Survivor::new(Affected::Left);
    survivor.walk_for_days(3, |_| {});
    survivor.day += 1;
    let before = survivor.goal(GoalKind::Steps).target;
    let recording = survivor.recording(|w| w.swing_ratio = 2.5);
    let one_foot = altered(&recording, |foot, _, _| *foot == Foot::Left);
    let patchy = altered(&recording, |foot, time_s, _| *foot == Foot::Left || *time_s % 0.6 > 0.2);
    for poor in [&one_foot, &patchy, &one_foot, &patchy, &Recording::default()] {
        survivor.keep(poor, |_| {});
        assert!(
            survivor.says(ScreenKind::Result, "We could not measure this walk")
                && survivor.claims_nothing()
        );
        assert!(
            survivor
                .cards(ScreenKind::Persuasion)
                .iter()
                .all(|card| card.tone == Tone::Plain || card.key == "praise-steps")
        );
    }
    assert_eq!(survivor.goal(GoalKind::Steps).target, before);
}

#[test]
fn a_sensor_that_dies_is_neither_a_gain_nor_a_decline() {
    for (dead_foot, sensors) in [(Foot::Right, 0..3), (Foot::Left, 0..3), (Foot::Left, 5..8)] {
        let mut survivor = Survivor::new(Affected::Left);
        survivor.walk_for_days(3, |_| {});
        for day in 0..4 {
            let broken = altered(&survivor.recording(|_| {}), |foot, _, readings| {
                if *foot == dead_foot {
                    readings[sensors.clone()].fill(0.0);
                }
                true
            });
            let changes = survivor.keep(&broken, |_| {}).assessment.changes_from_baseline;
            assert!(changes.iter().all(|change| change.direction == Direction::Same));
            assert!(survivor.claims_nothing(), "{dead_foot} {sensors:?}");
            assert_eq!(survivor.says(ScreenKind::Result, "may not be working"), day < 3);
        }
    }
}

#[test]
fn a_check_in_is_set_beside_what_was_measured() {
    let mut survivor = Survivor::new(Affected::Left);
    survivor.walk(|w| {
        (w.swing_ratio, w.fatigue_per_min, w.activities) =
            (1.1, 0.04, w.clone().walking_for_s(600.0).activities)
    });
    let mut check_in = CheckIn::default();
    (check_in.tiredness, check_in.pain) = (Some(Level::High), Some(Level::High));
    survivor.store.add_check_in(survivor.now(), check_in).unwrap();
    let keys: Vec<String> =
        survivor.cards(ScreenKind::BodySigns).into_iter().map(|card| card.key).collect();
    assert_eq!(keys, ["felt-much-pain", "felt-tired", "tired-uneven"]);
    assert!(
        survivor.says(
            ScreenKind::BodySigns,
            "Your steps got less even after 4 minutes. A rest may help."
        )
    );
    assert!(!survivor.says(ScreenKind::Persuasion, "Try"));
    survivor.walk(lasting(200.0));
    assert!(
        survivor.says(ScreenKind::BodySigns, "Tell us how you feel")
            && survivor.says(ScreenKind::BodySigns, "stayed the same")
    );
}

#[test]
fn my_best_step_and_other_peoples_words_are_shown_when_there_are_any() {
    let mut survivor = Survivor::new(Affected::Left);
    survivor.walk(|_| {});
    assert!(
        survivor.all_cards().iter().all(|card| !["story", "peers", "note"].contains(&&*card.key))
    );
    survivor.walk(|w| w.strategy = Some(Strategy::PlanarStride));
    let mut community = Community::default();
    (community.stories, community.peer_figures) =
        (vec![Story::new("Title", "Text.")], vec![PeerFigure::new(900, "steps a day")]);
    survivor.store.set_community(&community).unwrap();
    survivor.store.add_note(survivor.now(), "{ $name }", "Keep at it.").unwrap();
    survivor.store.set_goal(GoalKind::Roll, 60, SetBy::Therapist).unwrap();
    assert_eq!(survivor.cards(ScreenKind::Modelling)[0].feet[1].label, "My best step");
    assert!(
        survivor.says(ScreenKind::Modelling, "Title. Text.")
            && survivor.says(ScreenKind::Modelling, "900 steps a day")
    );
    assert!(
        survivor.says(ScreenKind::Persuasion, "From { $name }. Keep at it.")
            && survivor.says(ScreenKind::Mastery, "therapist set")
    );
}

#[test]
fn days_follow_the_wearers_clock_across_zones_and_clock_changes() {
    let survivor = Survivor::new(Affected::Left);
    let recording = survivor.recording(|_| {});
    // Around the night that clocks go forward, then after a flight east, and once with a wild clock.
    let starts = [
        "2026-03-28T23:30+01:00",
        "2026-03-29T00:10+01:00",
        "2026-03-29T23:50+02:00",
        "2026-04-01T00:30+09:00",
        "2031-01-01T00:00Z",
    ];
    let [steps, ..] = starts.map(|start| {
        f64::from(
            keep(&survivor.store, &recording, |o| o.started = Some(moment(start))).summary.steps,
        )
    });
    let walks = |key: &str, now: &str| -> Vec<(String, f64)> {
        let cards = survivor
            .store
            .screen(ScreenKind::Mastery, moment(now), &Catalogue::default())
            .unwrap()
            .cards;
        let bars = cards.into_iter().find(|card| card.key == key).unwrap().chart.unwrap().bars;
        bars.into_iter().filter_map(|bar| Some((bar.label, bar.value? / steps))).collect()
    };
    let named = |bars: &[(&str, f64)]| {
        bars.iter().map(|&(label, walks)| (label.to_owned(), walks)).collect::<Vec<_>>()
    };
    let now = "2026-04-02T09:00-07:00";
    assert_eq!(
        walks("chart-days", now),
        named(&[("Saturday", 1.0), ("Sunday", 2.0), ("Wednesday", 1.0)])
    );
    assert_eq!(walks("chart-weeks", now), named(&[("Last week", 3.0), ("This week", 1.0)]));
    assert_eq!(walks("chart-months", now), named(&[("March", 3.0), ("April", 1.0)]));
    // Back west it is still Tuesday, and the walk has happened.
    assert_eq!(
        walks("chart-days", "2026-03-31T20:00-07:00").last(),
        named(&[("Today", 1.0)]).first()
    );
}

#[test]
fn practice_walks_are_marked_and_give_way_to_the_first_real_one() {
    let mut survivor = Survivor::new(Affected::Right);
    survivor.store.add_simulated_history(3, survivor.now()).unwrap();
    let notice = |survivor: &Survivor| {
        survivor
            .store
            .screen(ScreenKind::Home, survivor.now(), &Catalogue::default())
            .unwrap()
            .simulated_notice
    };
    assert!(
        notice(&survivor).is_some()
            && survivor.claims(Direction::Up)
            && survivor.says(ScreenKind::Persuasion, "right heel")
    );
    survivor.walk(|_| {});
    assert!(notice(&survivor).is_none() && survivor.says(ScreenKind::Result, "first walk"));
}
