//! Guided walk tests on simulated insoles.

use std::sync::Arc;
use std::time::Duration;

use evenstep_core::assessment::{Strategy, TestFlaw, TestKind, WalkTest};
use evenstep_core::feedback::{Cue, CueKind, CueSettings};
use evenstep_core::insole::{Foot, Recording};
use evenstep_core::session::live::{Walk, WalkEvent, WalkOptions};
use evenstep_core::simulate::insoles::{Options, SimulatedInsoles};
use evenstep_core::simulate::walker::{Activity, Walker, WalkerOptions};

use crate::wait_s;
use crate::walks::{listen, paired_store};

/// Takes a test at 0.6 m/s to its own end. Both insoles drop out at `lost_from_s`.
async fn take_test(
    kind: TestKind,
    options: &Options,
    lost_from_s: Option<f64>,
) -> (WalkTest, Vec<Cue>) {
    let (mut walker, mut recording) =
        (WalkerOptions::hemiparetic(Foot::Left), Recording::default());
    walker.activities = vec![Activity::Stand(15.0), Activity::Walk(kind.duration_s() + 30.0)];
    walker.strategy = Some(Strategy::PlanarStride);
    walker.has_imu = true;
    Walker::new(walker).play(&options.layout(Foot::Left), 100.0, &mut recording);
    let insoles = Arc::new(SimulatedInsoles::new(recording, options).unwrap());
    let (_folder, store) = paired_store(&insoles).await;
    let (mut settings, mut cues) = (WalkOptions::default(), CueSettings::default());
    cues.metronome = true;
    cues.sound = true;
    settings.session.cues = Some(cues);
    settings.session.test = Some(kind);
    let walk = Walk::start(insoles.clone(), &store, settings).await.unwrap();
    walk.set_watched(false);
    let listener = listen(walk.subscribe());
    if let Some(from_s) = lost_from_s {
        wait_s(from_s).await;
        Foot::BOTH.into_iter().for_each(|foot| insoles.drop_out(foot, Duration::from_secs(600)));
    }
    let events = listener.await.unwrap();
    assert_eq!(events.last(), Some(&WalkEvent::EndedTest));
    assert!(events.contains(&WalkEvent::TestSecondsLeft(30)));
    let analysis = walk.stop().await.unwrap().analysis;
    assert_eq!(store.analysis(analysis.session_id.unwrap()).unwrap().test, analysis.test);
    let cue = |event| if let WalkEvent::Cue(cue) = event { Some(cue) } else { None };
    (analysis.test.unwrap(), events.into_iter().filter_map(cue).collect())
}

#[tokio::test(start_paused = true)]
async fn a_test_is_guided_by_voice_alone_and_ends_by_itself() {
    let (test, cues) = take_test(TestKind::SixMinute, &Options::default(), None).await;
    assert!(test.flaw.is_none() && (test.distance_m.unwrap() - 216.0).abs() < 8.0, "{test:?}");
    assert!(cues.iter().all(|cue| cue.speech), "{cues:?}");
    let [start, _running, timed @ ..] = &cues[..] else { panic!("{cues:?}") };
    assert!(start.kind == CueKind::TestStart && Some(start.time_s) < test.start_s);
    let due_s = [60.0, 120.0, 180.0, 240.0, 300.0, 345.0, 360.0];
    assert_eq!(timed.len(), due_s.len());
    for (cue, due_s) in timed.iter().zip(due_s) {
        let late_s = cue.time_s - test.start_s.unwrap() - due_s;
        assert!((0.0..2.0).contains(&late_s), "{cue:?} is {late_s} s late");
    }
    assert_eq!(timed[0].text, "You have 5 minutes left.");
    assert!(timed[6].kind == CueKind::TestStop && timed[6].vibration);
}

#[tokio::test(start_paused = true)]
async fn a_lossy_radio_still_gives_a_whole_test() {
    let mut options = Options::default();
    Foot::BOTH.into_iter().for_each(|foot| options.faults[foot].loss = 0.03);
    let (test, _) = take_test(TestKind::TwoMinute, &options, None).await;
    assert!(test.flaw.is_none() && (test.distance_m.unwrap() - 72.0).abs() < 4.0, "{test:?}");
}

#[tokio::test(start_paused = true)]
async fn the_wearer_is_told_to_stop_even_if_both_insoles_are_lost() {
    let (test, cues) = take_test(TestKind::TwoMinute, &Options::default(), Some(60.0)).await;
    assert_eq!(cues.last().unwrap().kind, CueKind::TestStop);
    assert_eq!(test.flaw, Some(TestFlaw::StoppedEarly));
}
