//! A simulated 52 × 20 insole through the link, the engine and the store.

use std::io::Cursor;
use std::sync::Arc;
use std::time::Duration;

use evenstep_core::insole::{Foot, PerFoot, Recording};
use evenstep_core::link::Scan;
use evenstep_core::recording::trace::Trace;
use evenstep_core::session::live::{Outcome, Replay, ReplayOptions, Walk, WalkOptions, pair};
use evenstep_core::simulate::insoles::{Options, SimulatedInsoles, write_trace};
use evenstep_core::simulate::walker::{Walker, WalkerOptions};
use evenstep_core::sparse::Sensing;
use evenstep_core::store::Store;

fn walk(options: &Options) -> (Walker, Recording) {
    let walker = Walker::new(WalkerOptions::hemiparetic(Foot::Left).walking_for_s(36.0));
    let ([left, right], mut frames) =
        (Foot::BOTH.map(|foot| options.layout(foot)), Recording::default());
    walker.play_pair(PerFoot { left: &left, right: &right }, 50.0, &mut frames);
    (walker, frames)
}

fn trace(frames: &Recording, options: &Options) -> Vec<u8> {
    let mut bytes = Vec::new();
    write_trace(|sink| frames.play(sink), options, &mut bytes).unwrap();
    bytes
}

fn replay(bytes: &[u8], store: Option<&Store>) -> Outcome {
    let trace = Trace::from_reader(Cursor::new(bytes.to_vec())).unwrap();
    Replay::new(trace, store, ReplayOptions::default()).unwrap().run().unwrap()
}

/// The NMSE of the frames that came through, against what the insoles felt at those times.
fn nmse(found: &Recording, felt: &Recording) -> f64 {
    let (mut error, mut signal) = (0.0, 0.0);
    for foot in Foot::BOTH {
        let felt: Vec<_> = felt.frames().filter(|frame| frame.foot == foot).collect();
        for frame in found.frames().filter(|frame| frame.foot == foot) {
            let truth = felt[((frame.time_s * 50.0).round() as usize).min(felt.len() - 1)].pressure;
            for (a, b) in truth.iter().zip(frame.pressure) {
                (error, signal) =
                    (error + f64::from(a - b).powi(2), signal + f64::from(*a).powi(2));
            }
        }
    }
    error / signal
}

#[test]
fn each_mode_keeps_every_step_and_stores_whole_frames() {
    let (mut options, folder) =
        (Options::default().with_dense_grid(), tempfile::tempdir().unwrap());
    let ((walker, frames), store) =
        (walk(&options), Store::open(folder.path().join("test.db")).unwrap());
    let mut full_bytes = 0;
    for (sensing, most_bytes) in
        [(Sensing::Full, 1.0), (Sensing::Quality, 0.3), (Sensing::Battery, 0.12)]
    {
        options.sensing = sensing;
        let bytes = trace(&frames, &options);
        full_bytes = full_bytes.max(bytes.len());
        assert!(
            bytes.len() as f64 <= most_bytes * full_bytes as f64,
            "{} of {full_bytes}",
            bytes.len()
        );
        let outcome = replay(&bytes, Some(&store));
        let share = outcome.links.feet.left.share_read;
        assert!(
            share.is_none() == (sensing == Sensing::Full) && share < Some(sensing.rate()),
            "{share:?}"
        );

        let id = outcome.analysis.session_id.unwrap();
        let steps: Vec<_> = store.steps(id).map(Result::unwrap).collect();
        assert_eq!(steps.len(), walker.steps().len());
        assert!(
            steps.iter().zip(walker.steps()).all(|(a, b)| (a.contact_s - b.contact_s).abs() < 0.06)
        );
        let mut stored = Recording::default();
        store.play_samples(id, &mut stored).unwrap();
        assert!(nmse(&stored, &frames) < 0.02, "{sensing:?}: {}", nmse(&stored, &frames));
    }
}

#[test]
fn lost_packets_lost_plans_and_reboots_never_put_the_ends_out_of_step() {
    let mut options = Options::default().with_dense_grid();
    let frames = walk(&options).1;
    for faults in [&mut options.faults.left, &mut options.faults.right] {
        (faults.loss, faults.duplicates, faults.reordering) = (0.15, 0.05, 0.05);
        (faults.drops_per_hour, faults.drop_s, faults.reboots) = (150.0, 1.0, 1.0);
    }
    let mut found = Recording::default();
    let played = Trace::from_reader(Cursor::new(trace(&frames, &options)))
        .unwrap()
        .play(&mut found)
        .unwrap();
    assert!(played.links.feet.left.connections + played.links.feet.right.connections > 2);
    for (_, link) in played.links.feet.iter() {
        assert!(
            link.malformed == 0 && link.loss > Some(0.1) && link.share_read.unwrap() < 0.5,
            "{link:?}"
        );
    }
    assert!(nmse(&found, &frames) < 0.02, "{}", nmse(&found, &frames));
}

#[tokio::test(start_paused = true)]
async fn a_live_walk_steers_the_insoles_and_replays_exactly() {
    let (options, folder) = (Options::default().with_dense_grid(), tempfile::tempdir().unwrap());
    let insoles = Arc::new(SimulatedInsoles::new(walk(&options).1, &options).unwrap());
    let seen = Scan::start(insoles.clone()).await.unwrap().finish_after(Duration::ZERO).await;
    let pairing =
        pair(insoles.clone(), seen[0].insole.clone(), seen[1].insole.clone()).await.unwrap();
    let (mut settings, path) = (WalkOptions::default(), folder.path().join("walk.trace"));
    (settings.sensing, settings.trace) = (Sensing::Battery, Some(path.clone()));
    let live = Walk::start_with(insoles.clone(), &pairing, None, settings).await.unwrap();
    tokio::time::sleep(Duration::from_secs(12)).await;
    insoles.drop_out(Foot::Right, Duration::from_secs(1));
    tokio::time::sleep(Duration::from_secs(14)).await;
    let outcome = live.stop().await.unwrap();
    assert_eq!(outcome.links.feet.right.connections, 2);
    assert!(
        outcome.links.feet.iter().all(|(_, link)| link.share_read.unwrap() < 0.06),
        "{:?}",
        outcome.links
    );
    assert!(outcome.analysis.steps.len() > 20);
    assert_eq!(replay(&std::fs::read(path).unwrap(), None).analysis.steps, outcome.analysis.steps);
}
