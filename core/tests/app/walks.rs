//! A walk with the phone in a pocket: its guards, its sounds, and a wearer who forgets to stop.

use std::time::Duration;

use evenstep_core::app::{Effect, Event};
use evenstep_core::insole::Foot;
use evenstep_core::simulate::insoles::Options;
use evenstep_core::store::SessionState;

use crate::standing_insoles;
use crate::wearer::Wearer;

fn has_pressure(wearer: &Wearer) -> bool {
    wearer.feet().unwrap().feet.iter().any(|foot| !foot.spots.is_empty())
}

#[tokio::test(start_paused = true)]
async fn touches_on_the_places_of_stop_and_pause_never_end_or_pause_a_walk() {
    let mut wearer = Wearer::new().await;
    wearer.set_up().await;
    wearer.tap("start").await;
    wearer.walk_on(4).await;
    // Every order of five touches on the main button and the corner key.
    for touches in 0..32 {
        for touch in 0..5 {
            let page = wearer.page();
            let button = if touches >> touch & 1 == 1 { &page.main } else { &page.right_key };
            wearer.tap(&button.clone().unwrap().key).await;
            assert!(["walking", "stop", "pause"].contains(&wearer.key()));
        }
        wearer.send(Event::Visible(false)).await;
        assert_eq!(wearer.key(), "walking");
        wearer.send(Event::Visible(true)).await;
    }
}

#[tokio::test(start_paused = true)]
async fn cues_go_on_behind_a_dark_screen_and_stop_in_a_pause() {
    let mut wearer = Wearer::with("en", |_| ()).await;
    wearer.set_up().await;
    wearer.choose_cues("speech sound metronome vibration").await;
    wearer.tap("start").await;
    wearer.send(Event::Visible(false)).await;
    wearer.until(|it| it.said().contains(&"Left heel first.") && it.is_beating).await;
    assert!(wearer.effects.iter().any(|effect| matches!(effect, Effect::Play(_))));
    assert!(wearer.effects.contains(&Effect::Vibrate(vec![0, 300])));
    assert!(!has_pressure(&wearer) && wearer.has_panel("reminder"));
    wearer.send(Event::Visible(true)).await;
    wearer.until(has_pressure).await;

    wearer.tap("pause yes-pause").await;
    wearer.wait_s(5.0).await;
    let steps = wearer.steps();
    wearer.wait_s(10.0).await;
    assert_eq!((wearer.key(), wearer.steps()), ("paused", steps));
    assert!(!has_pressure(&wearer) && !wearer.is_beating && !wearer.is_ducking);
    assert_eq!(wearer.kept_running.clone().unwrap().text.unwrap(), "Paused");
    wearer.tap("stop no keep-walking").await;
    wearer.until(|wearer| wearer.is_beating).await;
    wearer.tap("stop yes-stop").await;
    assert!(!wearer.is_beating && !wearer.is_ducking);
}

#[tokio::test(start_paused = true)]
async fn a_call_is_silent_and_a_warning_that_is_still_true_follows_it() {
    let mut wearer = Wearer::with("en", |_| ()).await;
    wearer.set_up().await;
    wearer.choose_cues("speech sound metronome").await;
    wearer.tap("start").await;
    wearer.until(|wearer| wearer.is_beating).await;
    wearer.send(Event::InCall(true)).await;
    wearer.effects.clear();
    wearer.wait_s(40.0).await;
    wearer.insoles.drop_out(Foot::Right, Duration::from_secs(10));
    wearer.insoles.drop_out(Foot::Left, Duration::from_secs(3600));
    wearer.wait_s(60.0).await;
    let is_sound = |it: &Effect| matches!(it, Effect::Play(_) | Effect::Say(_) | Effect::Beat(_));
    assert!(!wearer.is_beating && !wearer.effects.iter().any(is_sound));
    wearer.send(Event::InCall(false)).await;
    wearer.wait_s(10.0).await;
    assert_eq!(wearer.said(), ["We have lost your left insole."]);
    assert!(!wearer.is_ducking);
}

#[tokio::test(start_paused = true)]
async fn a_forgotten_walk_is_ended_and_saved_after_half_an_hour_without_a_step() {
    let mut wearer = Wearer::with("en", |_| ()).await;
    wearer.set_up().await;
    wearer.choose_cues("speech").await;
    wearer.tap("start").await;
    wearer.walk_on(40).await;
    wearer.send(Event::Visible(false)).await;
    for foot in Foot::BOTH {
        wearer.insoles.drop_out(foot, Duration::from_secs(86_400));
    }
    wearer.wait_s(29.5 * 60.0).await;
    assert_eq!(wearer.key(), "walking");
    wearer.finishes_speech = false;
    wearer.until(|wearer| wearer.key() == "idle").await;
    let told = "We stopped your walk. We found no steps for ‹30› minutes. Your walk is saved.";
    assert_eq!(wearer.said().last(), Some(&told));
    assert!(wearer.effects.iter().any(|effect| matches!(effect, Effect::Notify(_))));
    assert!(wearer.kept_running.is_some(), "the phone stays awake to say so");
    wearer.until(|wearer| wearer.kept_running.is_none()).await;
    let saved = &wearer.sessions()[0];
    assert!(saved.state == SessionState::Complete && saved.steps >= 40);
    wearer.tap("next").await;
    assert_eq!(wearer.key(), "result");
}

#[tokio::test(start_paused = true)]
async fn steps_and_resuming_put_off_the_idle_end_and_standing_and_pausing_do_not() {
    let mut wearer = Wearer::with("ar-XB", |it| it.idle_limit = Duration::from_secs(20)).await;
    wearer.set_up().await;
    wearer.tap("start").await;
    wearer.wait_s(50.0).await;
    wearer.tap("pause yes-pause").await;
    wearer.wait_s(25.0).await;
    assert_eq!(wearer.key(), "idle");

    wearer.go_home().await;
    wearer.insoles = standing_insoles(&Options::default(), [40.0, 40.0]);
    wearer.tap("start pause yes-pause").await;
    wearer.wait_s(15.0).await;
    wearer.tap("keep-walking").await;
    wearer.wait_s(15.0).await;
    assert_eq!(wearer.key(), "walking");
    wearer.wait_s(10.0).await;
    assert_eq!(wearer.key(), "idle");
}
