//! A wearer who keeps still costs no storage, and loses no step by it.

use evenstep_core::assessment::TestKind;
use evenstep_core::gait::FootSummary;
use evenstep_core::insole::{Foot, Frame, FrameSink, Recording};
use evenstep_core::recording::trace::Trace;
use evenstep_core::session::live::{Replay, ReplayOptions, export_trace};
use evenstep_core::session::{Analysis, Session, SessionOptions};
use evenstep_core::simulate::walker::Activity::{self, March, Sit, Stand, Walk};
use evenstep_core::simulate::walker::WalkerOptions;

use crate::{Desk, altered, analyze, analyze_with, assert_same_times, keep, walk};

fn around(pause: Activity, change: impl FnOnce(&mut WalkerOptions)) -> Recording {
    walk(0.0, |options| {
        options.activities = vec![Stand(2.0), Walk(30.0), pause, Walk(30.0), Stand(2.0)];
        change(options);
    })
}

/// A walk test leaves no frame out.
fn analyze_every_frame(recording: &Recording) -> Analysis {
    analyze_with(recording, |options| options.test = Some(TestKind::SixMinute))
}

fn gaps(foot: &FootSummary) -> u32 {
    foot.quality.as_ref().unwrap().gaps
}

fn stored_frames(desk: &Desk) -> Recording {
    let mut frames = Recording::default();
    desk.store().play_samples(1, &mut frames).unwrap();
    frames
}

#[test]
fn an_hour_of_sitting_stores_under_a_minute() {
    let (desk, recording) = (Desk::new(), around(Sit(3600.0), |options| options.has_imu = true));
    let summary = keep(&desk.store(), &recording, |_| {}).summary;
    let stored_s = stored_frames(&desk).frames().count() as f64 / 200.0;
    assert!((64.0..64.0 + 45.0).contains(&stored_s), "{stored_s}");
    assert!(summary.duration_s > 3663.0, "{summary:?}");
}

#[test]
fn the_steps_around_a_rest_are_those_that_every_frame_gives() {
    let walkers: [fn(&mut WalkerOptions); 5] = [
        |_| {},
        |options| options.has_imu = true,
        |options| options.has_cheap_sensors = true,
        |options| options.speed_mps = 0.15,
        |options| {
            options.speed_mps = 0.25;
            options.affected = Some(Foot::Left);
            options.has_paretic_swing = true;
            options.has_imu = true;
        },
    ];
    for (index, change) in walkers.into_iter().enumerate() {
        for (pause, pause_s) in [(Sit as fn(f64) -> Activity, 97.0), (Stand, 120.0), (Stand, 29.0)]
        {
            let pause = pause(pause_s);
            let recording = around(pause, change);
            let (rested, whole) = (analyze(&recording), analyze_every_frame(&recording));
            println!("walker {index}, {pause:?}");
            // Rising from the chair can pass for a landing, which has no sharp time.
            let [after_rest, of_whole] = [&rested, &whole].map(|analysis| {
                let mut steps = analysis.steps.clone();
                steps.retain(|step| !(40.0..32.0 + pause_s).contains(&step.contact_s));
                steps
            });
            // A dragged foot's lift is less sharp than its landing.
            assert_same_times(&after_rest, &of_whole, 0.07);
            let mut pairs = after_rest.iter().zip(&of_whole);
            assert!(pairs.all(|(one, other)| (one.contact_s - other.contact_s).abs() < 0.02));
            let [found, all] = [&rested.summary, &whole.summary];
            assert_eq!(found.steps, all.steps);
            assert!((found.distance_m.unwrap_or(0.0) - all.distance_m.unwrap_or(0.0)).abs() < 0.2);
            let faults = |foot: &FootSummary| foot.quality.clone().unwrap().faults;
            assert_eq!(faults(&found.left), faults(&all.left));
            assert_eq!(gaps(&found.left), 0);
        }
    }
}

#[test]
fn stepping_on_the_spot_is_no_rest() {
    let (desk, recording) = (Desk::new(), around(March(90.0), |_| {}));
    keep(&desk.store(), &recording, |_| {});
    assert_eq!(stored_frames(&desk).frames().count(), recording.frames().count());
}

#[test]
fn an_insole_that_falls_silent_during_a_rest_still_shows_its_gap() {
    let is_lost = |foot: Foot, time_s: f64| foot == Foot::Left && (100.0..140.0).contains(&time_s);
    let recording = altered(&around(Sit(200.0), |_| {}), |foot, at_s, _| !is_lost(*foot, *at_s));
    let summary = analyze(&recording).summary;
    assert_eq!((gaps(&summary.left), gaps(&summary.right)), (1, 0));
}

#[test]
fn a_stored_rest_gives_the_same_result_when_analysed_again_or_exported() {
    let desk = Desk::new();
    let store = desk.store();
    let first = keep(&store, &around(Sit(200.0), |_| {}), |_| {});
    assert_eq!(store.reanalyze(1).unwrap().summary, first.summary);
    export_trace(&store, 1, std::fs::File::create(desk.path("walk.trace")).unwrap()).unwrap();
    let trace = Trace::open(desk.path("walk.trace")).unwrap();
    let replayed = Replay::new(trace, None, ReplayOptions::default()).unwrap().run().unwrap();
    assert_same_times(&replayed.analysis.steps, &first.steps, 1e-3);
    assert_eq!(gaps(&replayed.analysis.summary.left), 0);
}

#[test]
fn a_session_that_dies_keeps_every_saved_frame_wherever_it_stops() {
    let recording = around(Sit(60.0), |options| options.has_imu = true);
    // In the first block, as it closes, in a later one, and just after the rest.
    for until_s in [3.0, 20.0, 27.0, 96.0] {
        let desk = Desk::new();
        let mut session = Session::stored(&desk.store(), SessionOptions::default()).unwrap();
        for foot in Foot::BOTH {
            session.layout(foot, recording.layout_of(foot).unwrap());
        }
        let sent = || recording.frames().take_while(|frame| frame.time_s < until_s);
        for (index, frame) in sent().enumerate() {
            session.frame(&frame);
            // Some saves are too large for one page.
            if index % 1400 == 0 || index % 1400 == 150 {
                session.save().unwrap();
            }
        }
        session.save().unwrap();
        drop(session);
        let stored = stored_frames(&desk);
        let outside_the_rest = |frames: &mut dyn Iterator<Item = Frame>| {
            (frames.filter(|frame| !(50.0..88.0).contains(&frame.time_s)))
                .map(|frame| (frame.foot, (frame.time_s * 100.0).round(), frame.pressure.to_vec()))
                .collect::<Vec<_>>()
        };
        assert!(
            outside_the_rest(&mut stored.frames()) == outside_the_rest(&mut sent()),
            "{until_s}"
        );
    }
}
