//! A walk test from the menu to its result, with the phone in a pocket.

use evenstep_core::app::{Effect, Event};
use evenstep_core::assessment::{TestFlaw, TestKind};
use evenstep_core::insole::Moment;

use crate::alarms::after_a_fall_in_pace;
use crate::wearer::{START_MS, Wearer};

const STOP: &str = "Stop. The test is over. Sit down if you need to.";

#[tokio::test(start_paused = true)]
async fn a_voice_guides_the_test_with_no_cues_chosen_and_is_heard_to_its_end() {
    let mut wearer = Wearer::with("en", |_| ()).await;
    wearer.set_up().await;
    wearer.tap("menu walk-test two-minute start-test").await;
    wearer.until(|wearer| wearer.has_panel("test-clock")).await;
    assert!(wearer.key() == "testing" && !wearer.has_button("pause"));
    wearer.send(Event::Visible(false)).await;
    wearer.until(|wearer| wearer.said().len() == 4).await;
    wearer.finishes_speech = false;
    wearer.effects.retain(|effect| matches!(effect, Effect::Say(_)));
    wearer.until(|wearer| wearer.key() == "result").await;
    let said = wearer.said();
    assert!(said[0].starts_with("Start to walk"), "{said:?}");
    assert_eq!(said[2..], ["You have 1 minute left.", "Go on until you hear the word stop.", STOP]);
    assert!(wearer.effects.iter().any(|effect| matches!(effect, Effect::Vibrate(_))));
    assert!(!wearer.effects.contains(&Effect::Hush) && wearer.kept_running.is_some());
    wearer.until(|wearer| wearer.kept_running.is_none()).await;

    assert!(wearer.has_panel("test-steps") && wearer.has_panel("test-no-distance"));
    wearer.go_home().await;
    wearer.tap("menu history").await;
    assert!(wearer.buttons()[0].detail.as_ref().unwrap().contains("steps in two minutes"));
}

#[tokio::test(start_paused = true)]
async fn after_a_call_the_wearer_hears_stop_and_no_time_that_has_passed() {
    let mut wearer = Wearer::with("en", |_| ()).await;
    wearer.set_up().await;
    wearer.send(Event::InCall(true)).await;
    wearer.tap("menu walk-test two-minute start-test").await;
    wearer.until(|wearer| wearer.key() == "result").await;
    wearer.send(Event::InCall(false)).await;
    wearer.wait_s(5.0).await;
    assert_eq!(wearer.said(), [STOP]);
}

#[tokio::test(start_paused = true)]
async fn a_practice_test_has_a_distance_and_shows_in_the_progress() {
    let mut wearer = Wearer::new().await;
    wearer.tap("begin left-side right-hand try-without menu walk-test two-minute start-test").await;
    wearer.until(|wearer| wearer.key() == "result").await;
    assert!(wearer.has_panel("test-metres") && wearer.page().notice.is_some());
    wearer.go_home().await;
    wearer.tap("menu progress").await;
    assert!(wearer.has_panel("chart-two-minute") && wearer.sessions().is_empty());
}

#[tokio::test(start_paused = true)]
async fn the_home_page_offers_a_test_which_may_be_stopped_early() {
    let mut wearer = Wearer::new().await;
    wearer.set_up().await;
    assert!(!wearer.has_button("test-offer"));
    // Three walking days come before today, and one on it.
    let (store, now) = (wearer.store(), Moment::new(START_MS, 0));
    store.add_simulated_history(1, now).unwrap();
    store.delete_session(1).unwrap();
    wearer.tap("menu back test-offer start-test").await;
    wearer.walk_on(20).await;
    wearer.tap("stop yes-stop").await;
    assert!(wearer.key() == "result" && wearer.panels().iter().all(|it| it.number.is_none()));
    let test = store.analysis(wearer.sessions().last().unwrap().id).unwrap().test.unwrap();
    assert_eq!((test.kind, test.flaw), (TestKind::TwoMinute, Some(TestFlaw::StoppedEarly)));
    wearer.go_home().await;
    assert!(!wearer.has_button("test-offer"));
}

#[tokio::test(start_paused = true)]
async fn no_test_can_be_started_while_the_advice_to_call_stands() {
    let mut wearer = after_a_fall_in_pace().await;
    assert!(!wearer.has_button("test-offer"));
    wearer.tap("menu walk-test").await;
    assert_eq!(wearer.key(), "test-later");
    wearer.go_home().await;
    wearer.tap("seen-to yes-seen-to menu walk-test six-minute").await;
    assert!(wearer.has_button("start-test"));
}
