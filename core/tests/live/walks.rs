//! Whole walks on simulated insoles.

use std::sync::Arc;
use std::time::Duration;

use evenstep_core::gait::Event;
use evenstep_core::insole::{Foot, Frame, FrameSink, PerFoot, Recording};
use evenstep_core::link::{LinkError, LinkState};
use evenstep_core::protocol::Family;
use evenstep_core::session::live::{
    LiveError, Sides, SignalQuality, Subscription, Walk, WalkEvent, WalkOptions, check_sides,
    check_sides_on, export_trace,
};
use evenstep_core::simulate::insoles::{Options, SimulatedInsoles};
use evenstep_core::store::{SessionState, Store, StoreError};
use tempfile::TempDir;
use tokio::task::JoinHandle;

use crate::{insoles, pair_both, replay, wait_s};

pub async fn paired_store(insoles: &Arc<SimulatedInsoles>) -> (TempDir, Store) {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::open(folder.path().join("walks.db")).unwrap();
    store.set_pairing(&pair_both(insoles.clone()).await.unwrap()).unwrap();
    (folder, store)
}

pub fn listen(mut subscription: Subscription) -> JoinHandle<Vec<WalkEvent>> {
    tokio::spawn(async move {
        let mut events = Vec::new();
        while let Some(event) = subscription.next().await {
            events.push(event);
        }
        events
    })
}

#[tokio::test(start_paused = true)]
async fn a_replay_and_an_export_give_exactly_the_live_steps() {
    for &family in Family::ALL {
        let mut options = Options::default();
        options.family = family;
        for foot in Foot::BOTH {
            let faults = &mut options.faults[foot];
            (faults.loss, faults.duplicates, faults.reordering, faults.truncation) =
                (0.05, 0.02, 0.02, 0.01);
            (faults.stalls_per_hour, faults.reboots, faults.drift_ppm) = (60.0, 0.5, 80.0);
        }
        let insoles = insoles(&options);
        let (folder, store) = paired_store(&insoles).await;
        let (mut settings, path) = (WalkOptions::default(), folder.path().join("walk.trace"));
        settings.trace = Some(path.clone());
        let walk = Walk::start(insoles.clone(), &store, settings).await.unwrap();
        let listener = listen(walk.subscribe());
        wait_s(20.0).await;
        insoles.drop_out(Foot::Left, Duration::from_secs(2));
        wait_s(20.0).await;
        walk.pause();
        wait_s(10.0).await;
        walk.resume();
        wait_s(20.0).await;
        let (id, live) = (walk.session_id().unwrap(), walk.stop().await.unwrap());
        let steps = &live.analysis.steps;
        assert!(steps.len() > 70 && live.analysis.simulated, "{family}: {}", steps.len());
        assert!(
            !steps.iter().any(|step| step.off_s > 40.0 && step.contact_s < 49.5),
            "a step in the pause"
        );

        let replayed = replay(std::fs::read(path).unwrap());
        assert!(replayed.analysis.steps == *steps && replayed.analysis.simulated, "{family}");
        assert_eq!(
            (&replayed.links, &replayed.analysis.summary),
            (&live.links, &live.analysis.summary)
        );
        let mut exported = Vec::new();
        export_trace(&store, id, &mut exported).unwrap();
        assert!(replay(exported).analysis.steps == *steps, "{family}");
        let is_step = |event: &&WalkEvent| matches!(event, WalkEvent::Gait(Event::Step(_)));
        let heard = listener.await.unwrap().iter().filter(is_step).count();
        assert_eq!((heard, store.steps(id).count()), (steps.len(), steps.len()));
    }
}

#[tokio::test(start_paused = true)]
async fn state_battery_signal_and_pressure_are_reported_while_a_deaf_listener_harms_nothing() {
    let mut options = Options::default();
    options.faults.right.loss = 0.5;
    let insoles = insoles(&options);
    let (_folder, store) = paired_store(&insoles).await;
    let walk = Walk::start(insoles.clone(), &store, WalkOptions::default()).await.unwrap();
    let (listener, deaf) = (listen(walk.subscribe()), walk.subscribe());
    wait_s(60.0).await;
    let status = walk.status();
    assert_eq!(status.left.battery.unwrap().percent, Some(92));
    let quality = PerFoot::from_fn(|foot| status[foot].signal.unwrap().quality);
    assert_eq!(quality, PerFoot { left: SignalQuality::Good, right: SignalQuality::Poor });
    insoles.fail_with(Some(LinkError::BluetoothOff));
    wait_s(3.0).await;
    insoles.fail_with(None);
    wait_s(7.0).await;
    assert!(walk.vibrate(Foot::Left, 1.0, 200));
    let outcome = walk.stop().await.unwrap();
    assert!(outcome.links.feet.left.samples > 6500);

    let events = listener.await.unwrap();
    let states = events.iter().filter_map(|event| match event {
        WalkEvent::Link(Foot::Left, state) => Some(state.clone()),
        _ => None,
    });
    let down = |cause| LinkState::Reconnecting { cause };
    let (lost, off) = (down(LinkError::Disconnected), down(LinkError::BluetoothOff));
    let expected = [
        LinkState::Connecting,
        LinkState::Streaming,
        lost,
        off,
        LinkState::Streaming,
        LinkState::Closed,
    ];
    assert_eq!(states.collect::<Vec<_>>(), expected);
    let pictures = events
        .iter()
        .filter(|event| matches!(event, WalkEvent::Pressure(p) if p.foot == Foot::Left));
    assert!((700..1100).contains(&pictures.count()));
    assert!(
        listen(deaf).await.unwrap().iter().any(|event| matches!(event, WalkEvent::Missed(1..)))
    );
}

#[tokio::test(start_paused = true)]
async fn a_listener_that_fell_behind_is_told_again_how_the_links_stand() {
    let insoles = insoles(&Options::default());
    let (_folder, store) = paired_store(&insoles).await;
    let walk = Walk::start(insoles.clone(), &store, WalkOptions::default()).await.unwrap();
    let deaf = walk.subscribe();
    wait_s(5.0).await;
    insoles.drop_out(Foot::Right, Duration::from_secs(600));
    wait_s(100.0).await;
    let listener = listen(deaf);
    wait_s(0.01).await;
    walk.stop().await.unwrap();
    let events = listener.await.unwrap();
    let missed = events.iter().position(|event| matches!(event, WalkEvent::Missed(_))).unwrap();
    let is_lost = |event: &WalkEvent| {
        matches!(event, WalkEvent::Link(Foot::Right, LinkState::Reconnecting { .. }))
    };
    assert!(events[missed..missed + 5].iter().any(is_lost));
}

#[tokio::test(start_paused = true)]
async fn a_walk_that_nobody_watches_sends_no_pressure_and_has_the_same_steps() {
    let mut results = Vec::new();
    for is_watched in [true, false] {
        let insoles = insoles(&Options::default());
        let (_folder, store) = paired_store(&insoles).await;
        let walk = Walk::start(insoles, &store, WalkOptions::default()).await.unwrap();
        walk.set_watched(is_watched);
        let listener = listen(walk.subscribe());
        wait_s(20.0).await;
        let steps = walk.stop().await.unwrap().analysis.steps;
        let events = listener.await.unwrap();
        assert_eq!(events.iter().any(|event| matches!(event, WalkEvent::Pressure(_))), is_watched);
        results.push(steps);
    }
    assert!(results[0].len() > 20 && results[0].len() == results[1].len());
    for (watched, unwatched) in results[0].iter().zip(&results[1]) {
        assert!((watched.stance_s - unwatched.stance_s).abs() < 0.005, "{watched:?} {unwatched:?}");
    }
}

#[tokio::test(start_paused = true)]
async fn a_locked_store_is_reported_and_nothing_is_lost() {
    let insoles = insoles(&Options::default());
    let (folder, store) = paired_store(&insoles).await;
    let walk = Walk::start(insoles, &store, WalkOptions::default()).await.unwrap();
    let listener = listen(walk.subscribe());
    wait_s(10.5).await;
    let other = rusqlite::Connection::open(folder.path().join("walks.db")).unwrap();
    other.execute_batch("BEGIN IMMEDIATE").unwrap();
    wait_s(3.0).await;
    drop(other);
    wait_s(10.0).await;
    let (id, outcome) = (walk.session_id().unwrap(), walk.stop().await.unwrap());
    let mut events = listener.await.unwrap();
    events.retain(|event| matches!(event, WalkEvent::SavingFailed(_) | WalkEvent::SavingResumed));
    assert_eq!(events, [WalkEvent::SavingFailed(StoreError::Busy), WalkEvent::SavingResumed]);
    let (mut stored, links) = (Recording::default(), outcome.links.feet);
    store.play_samples(id, &mut stored).unwrap();
    assert_eq!(
        (stored.frames().count() as u64, links.left.lost_samples),
        (links.left.samples + links.right.samples, 0)
    );
}

#[tokio::test(start_paused = true)]
async fn a_dropped_walk_is_saved_and_an_empty_one_is_not_kept() {
    let insoles = insoles(&Options::default());
    let (_folder, store) = paired_store(&insoles).await;
    let walk = Walk::start(insoles.clone(), &store, WalkOptions::default()).await.unwrap();
    let listener = listen(walk.subscribe());
    wait_s(15.0).await;
    drop(walk);
    listener.await.unwrap();
    Foot::BOTH.into_iter().for_each(|foot| insoles.drop_out(foot, Duration::from_secs(60)));
    let walk = Walk::start(insoles, &store, WalkOptions::default()).await.unwrap();
    wait_s(5.0).await;
    assert_eq!(walk.stop().await.unwrap().analysis.session_id, None);
    let [session] = &store.sessions().unwrap()[..] else { panic!("not one session") };
    assert!(session.state == SessionState::Complete && session.steps > 15 && session.simulated);
}

#[tokio::test]
async fn simulated_insoles_can_run_faster_than_real_time() {
    let mut options = Options::default();
    options.speed = 40.0;
    let insoles = insoles(&options);
    let pairing = pair_both(insoles.clone()).await.unwrap();
    let walk = Walk::start_with(insoles, &pairing, None, WalkOptions::default()).await.unwrap();
    let mut events = walk.subscribe();
    while !matches!(
        events.next().await.unwrap(),
        WalkEvent::Gait(Event::Counted { steps: 60.., .. })
    ) {}
    let (ours, ideal) = (
        walk.stop().await.unwrap().analysis.summary,
        replay(crate::trace(&options, 60.0)).analysis.summary,
    );
    assert!((ours.cadence_spm.unwrap() - ideal.cadence_spm.unwrap()).abs() < 3.0);
}

#[tokio::test(start_paused = true)]
async fn what_stops_a_walk_from_starting_is_named() {
    let insoles = insoles(&Options::default());
    let (folder, store) = paired_store(&insoles).await;
    let start = async |options| Walk::start(insoles.clone(), &store, options).await.err().unwrap();
    let (mut onto_a_file, path) = (WalkOptions::default(), folder.path().join("precious"));
    std::fs::write(&path, "precious").unwrap();
    onto_a_file.trace = Some(path.clone());
    assert!(matches!(start(onto_a_file).await, LiveError::Trace(_)));
    assert_eq!(std::fs::read(path).unwrap(), b"precious");
    insoles.fail_with(Some(LinkError::PermissionDenied));
    assert!(matches!(
        start(WalkOptions::default()).await,
        LiveError::Link(LinkError::PermissionDenied)
    ));
    store.forget_pairing().unwrap();
    assert!(matches!(start(WalkOptions::default()).await, LiveError::NotPaired));
    assert!(store.sessions().unwrap().is_empty());
}

#[tokio::test(start_paused = true)]
async fn pairing_refuses_two_left_insoles_and_a_small_mtu() {
    for &family in Family::ALL {
        let mut options = Options::default();
        (options.family, options.sides.right) = (family, Foot::Left);
        assert!(matches!(pair_both(insoles(&options)).await, Err(LiveError::SameSide(Foot::Left))));
        (options.sides.right, options.mtu) = (Foot::Right, Some(23));
        match pair_both(insoles(&options)).await {
            Ok(_) => assert_eq!(family, Family::Open),
            Err(error) => assert!(matches!(
                error,
                LiveError::Link(LinkError::MtuTooSmall { granted: 23, .. })
            )),
        }
    }
}

#[tokio::test(start_paused = true)]
async fn leaning_on_either_foot_finds_swapped_insoles() {
    let standing = |options: &Options, left_n: f32, right_n: f32| {
        let (mut recording, layout) = (Recording::default(), options.layout(Foot::Left));
        for (foot, force_n) in [(Foot::Left, left_n), (Foot::Right, right_n)] {
            let readings = vec![force_n; layout.sensor_count()];
            recording.layout(foot, &layout);
            (0..100).for_each(|step| {
                recording.frame(&Frame::new(foot, f64::from(step) / 100.0, &readings))
            });
        }
        Arc::new(SimulatedInsoles::new(recording, options).unwrap())
    };
    for &family in Family::ALL {
        let mut options = Options::default();
        (options.family, options.sides) = (family, PerFoot::from_fn(Foot::other));
        let insoles = standing(&options, 80.0, 15.0);
        let pairing = pair_both(insoles.clone()).await.unwrap();
        assert_eq!(check_sides(insoles.clone(), &pairing).await.unwrap(), Sides::Swapped);
        assert_eq!(
            check_sides(insoles.clone(), &pairing.clone().swapped()).await.unwrap(),
            Sides::Correct
        );
        let on_the_right = standing(&options, 15.0, 80.0);
        for (pairing, sides) in
            [(pairing.clone(), Sides::Swapped), (pairing.clone().swapped(), Sides::Correct)]
        {
            let found = check_sides_on(on_the_right.clone(), &pairing, Foot::Right).await;
            assert_eq!(found.unwrap(), sides);
        }
        for (left_n, right_n) in [(60.0, 35.0), (0.0, 0.0)] {
            assert_eq!(
                check_sides(standing(&options, left_n, right_n), &pairing).await.unwrap(),
                Sides::Unclear
            );
        }
        insoles.drop_out(Foot::Right, Duration::from_secs(100));
        assert!(matches!(
            check_sides(insoles, &pairing).await,
            Err(LiveError::Link(LinkError::OutOfReach))
        ));
    }
}
