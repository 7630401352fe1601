//! What a wearer does when all goes well.

use evenstep_core::app::{Effect, Event};
use evenstep_core::feedback::{Catalogue, Level, ScreenKind, SetBy};
use evenstep_core::insole::{Affected, Foot, Moment};
use evenstep_core::simulate::insoles::Options;

use crate::standing_insoles;
use crate::wearer::{START_MS, Wearer};

#[tokio::test(start_paused = true)]
async fn from_the_first_run_through_pairing_and_a_walk_to_the_feedback() {
    let mut wearer = Wearer::new().await;
    assert!(wearer.page().is_right_to_left);
    wearer.set_up().await;
    let profile = wearer.store().profile().unwrap();
    assert_eq!((profile.affected, profile.phone_hand), (Some(Affected::Left), Some(Foot::Right)));

    wearer.tap("start").await;
    wearer.walk_on(80).await;
    wearer.tap("stop yes-stop").await;
    assert_eq!(wearer.panels()[0].number, Some(format!("‹{}›", wearer.sessions()[0].steps)));
    assert_eq!(wearer.kept_running, None);

    wearer.tap("next high back medium skip high medium").await;
    let (_, answers) = wearer.store().check_ins().unwrap()[0];
    assert_eq!((answers.tiredness, answers.stiffness), (Some(Level::Medium), None));
    assert_eq!((answers.pain, answers.confidence), (Some(Level::High), Some(Level::Medium)));
    for (page, onward) in [
        ("how-i-feel", "next"),
        ("progress", "next"),
        ("my-step", "next"),
        ("words-for-me", "done"),
    ] {
        assert_eq!(wearer.key(), page);
        wearer.tap("listen").await;
        let read = wearer.said().pop().unwrap();
        assert!(wearer.panels().iter().all(|panel| read.contains(&panel.spoken)), "{read}");
        wearer.tap(onward).await;
    }
    assert!(wearer.key() == "home" && wearer.has_panel("today-steps"));
}

#[tokio::test(start_paused = true)]
async fn practice_is_marked_and_leaves_nothing_behind_but_notes() {
    let mut wearer = Wearer::new().await;
    wearer.tap("begin right-side left-hand try-without").await;
    assert!(wearer.page().notice.is_some());
    assert_eq!(wearer.page().left_key.as_ref().unwrap().key, "menu", "under the left thumb");
    wearer.take_walk(10).await;
    wearer.tap("menu history").await;
    assert!(wearer.page().banner.is_some());
    assert_eq!(wearer.buttons().iter().filter(|row| row.key.starts_with("walk-")).count(), 7);
    wearer.tap("older").await;
    let row = wearer.buttons()[0].key.clone();
    wearer.tap(&format!("{row} share-report choose-who")).await;
    assert!(matches!(wearer.effects.last(), Some(Effect::ShareReport(it)) if it.contains("<html")));
    wearer.go_home().await;
    wearer.tap("menu words-for-me share notes write-note").await;
    wearer.enter("note-author", "Øÿ").await;
    wearer.enter("note-text", "ÿøü").await;
    wearer.tap("save-note back").await;
    assert!(wearer.has_panel("note"));

    wearer.go_home().await;
    wearer.tap("use-real find-insoles insole-0 insole-1 use-these done").await;
    assert_eq!((wearer.key(), &wearer.page().banner), ("home", &None));
    assert_eq!((wearer.sessions().len(), wearer.store().notes().unwrap().len()), (0, 1));
}

#[tokio::test(start_paused = true)]
async fn a_goal_is_changed_in_steps_unless_a_therapist_set_it() {
    let mut wearer = Wearer::new().await;
    wearer.set_up().await;
    let (store, now) = (wearer.store(), Moment::new(START_MS, 0));
    store.add_simulated_history(1, now).unwrap();
    let goal = || store.goals(now).unwrap()[0];
    let before = goal();
    wearer.tap("menu goals goal-steps harder").await;
    assert_eq!((goal().target, goal().set_by), (before.target + before.step, SetBy::Wearer));
    wearer.tap("automatic").await;
    assert_eq!(goal(), before);
    store.set_goal(before.kind, 1, SetBy::Wearer).unwrap();
    wearer.tap("back goal-steps easier").await;
    assert_eq!(goal().target, 1);
    store.set_goal(before.kind, 300, SetBy::Therapist).unwrap();
    wearer.tap("back goal-steps").await;
    assert!(!wearer.has_button("easier"));
}

#[tokio::test(start_paused = true)]
async fn a_note_stays_text_and_is_read_aloud_and_deleted() {
    let mut wearer = Wearer::with("en", |_| ()).await;
    wearer.set_up().await;
    wearer.tap("menu words-for-me notes write-note").await;
    wearer.enter("note-author", "{ $name } ").await;
    wearer.enter("note-text", " ").await;
    assert!(!wearer.has_button("save-note"));
    wearer.enter("note-text", &format!("You walked.\n{}", "é".repeat(3000))).await;
    wearer.finishes_speech = false;
    wearer.tap("back write-note save-note note-1 listen").await;
    assert_eq!(wearer.page().title, "From { $name }");
    assert_eq!(wearer.store().notes().unwrap()[0].text.chars().count(), 2000);
    assert!(wearer.said()[0].contains("You walked. éé") && wearer.has_button("quiet"));
    wearer.tap("delete-note").await;
    assert!(wearer.effects.ends_with(&[Effect::Hush, Effect::Duck(false)]), "moving on hushes");
    wearer.tap("yes-delete-note").await;
    assert_eq!((wearer.key(), wearer.store().notes().unwrap().len()), ("notes", 0));
}

#[tokio::test(start_paused = true)]
async fn the_check_of_sides_never_asks_for_the_weaker_foot() {
    let mut wearer = Wearer::with("en", |_| ()).await;
    wearer.insoles = standing_insoles(&Options::default(), [15.0, 80.0]);
    wearer.set_up().await;
    wearer.tap("menu settings").await;
    for (weaker, answer, foot, verdict) in [
        ("left-side", "", "right", "sides-correct"),
        ("right-side", "", "left", "sides-swapped"),
        ("both-sides", " right-side", "right", "sides-correct"),
        ("not-sure", " left-side", "left", "sides-swapped"),
    ] {
        wearer.tap(&format!("side-and-hand {weaker} right-hand check-sides{answer}")).await;
        assert!(wearer.page().lines.contains(&format!("Lean on your {foot} foot.")));
        wearer.tap("leaning").await;
        assert_eq!(wearer.key(), verdict);
        wearer.tap("done menu settings").await;
    }

    wearer.tap("check-sides left-side").await;
    wearer.press("leaning");
    wearer.wait_s(1.0).await;
    assert_eq!(wearer.page().lines, ["Keep leaning on your left foot."]);
    wearer.tap("back").await;
    wearer.wait_s(60.0).await;
    assert_eq!(wearer.key(), "check-sides", "the wearer can give up");
}

#[tokio::test(start_paused = true)]
async fn a_second_tap_does_not_answer_the_next_page() {
    let mut wearer = Wearer::new().await;
    wearer.set_up().await;
    wearer.tap("menu how-i-feel check-in").await;
    wearer.press("high");
    wearer.tap("high skip skip skip").await;
    let (_, answers) = wearer.store().check_ins().unwrap()[0];
    assert_eq!((answers.tiredness, answers.stiffness), (Some(Level::High), None));

    wearer.go_home().await;
    wearer.press("start");
    wearer.tap("start").await;
    wearer.walk_on(4).await;
    assert_eq!(wearer.sessions().len(), 1);
}

#[tokio::test(start_paused = true)]
async fn the_language_follows_the_phone_and_an_older_translation_still_serves() {
    let polish = Catalogue::translated("pl", "title-home = Dzisiaj").unwrap();
    let mut wearer = Wearer::with("de", |options| options.translations.push(polish)).await;
    wearer.set_up().await;
    let english = wearer.store().screen(ScreenKind::Home, Moment::now(), &Catalogue::default());
    assert_eq!(wearer.page().title, english.unwrap().title);
    *wearer.phone.language.lock().unwrap() = "pl-PL";
    wearer.send(Event::Visible(true)).await;
    assert_eq!((&*wearer.page().language, &*wearer.page().title), ("pl", "Dzisiaj"));
    assert_eq!(wearer.page().main.as_ref().unwrap().label, "Start");
}

#[tokio::test(start_paused = true)]
async fn insoles_are_forgotten_and_data_is_deleted_only_when_asked_twice() {
    let mut wearer = Wearer::new().await;
    wearer.set_up().await;
    wearer.take_walk(10).await;
    wearer.take_walk(10).await;
    wearer.tap("menu history walk-1 delete-walk no delete-walk yes-delete-walk").await;
    assert_eq!(wearer.sessions().iter().map(|walk| walk.id).collect::<Vec<_>>(), [2]);
    wearer.tap("menu settings backup backup back forget yes-forget start").await;
    assert_eq!(wearer.key(), "insoles");
    wearer.tap("back menu settings delete-all yes-delete-all").await;
    assert_eq!((wearer.key(), wearer.sessions().len()), ("welcome", 0));
    assert!(!wearer.cloud_copy().exists() && wearer.effects.contains(&Effect::ForgetReport));
}
