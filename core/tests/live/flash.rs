//! How much a live walk writes, in virtual time.

use std::sync::Arc;

use evenstep_core::insole::{Foot, Recording};
use evenstep_core::protocol::Family;
use evenstep_core::session::live::{Walk, WalkOptions};
use evenstep_core::simulate::insoles::{Options, SimulatedInsoles};
use evenstep_core::simulate::walker::{Activity, Walker, WalkerOptions};
use rusqlite::Connection;

use crate::wait_s;
use crate::walks::paired_store;

const SETTLING_S: f64 = 60.0;
const MEASURED_S: f64 = 300.0;

/// What goes to SQLite's log, and the new pages that are later copied from it, in MB an hour.
async fn written_mb_per_h(activity: fn(f64) -> Activity) -> f64 {
    let mut walker = WalkerOptions::hemiparetic(Foot::Left);
    walker.has_imu = true;
    walker.activities = vec![Activity::Stand(2.0), Activity::Walk(15.0), activity(400.0)];
    let (mut options, mut recording) = (Options::default(), Recording::default());
    options.family = Family::Orphe;
    Walker::new(walker).play(&options.layout(Foot::Left), 100.0, &mut recording);
    let insoles = Arc::new(SimulatedInsoles::new(recording, &options).unwrap());
    let (folder, store) = paired_store(&insoles).await;
    let open = || Connection::open(folder.path().join("walks.db")).unwrap();
    // While someone reads, the log only grows.
    let reader = open();
    reader.execute_batch("BEGIN; SELECT count(*) FROM sessions").unwrap();
    let bytes = || {
        let pages: u32 = open().query_row("PRAGMA page_count", [], |row| row.get(0)).unwrap();
        folder.path().join("walks.db-wal").metadata().unwrap().len() + 4096 * u64::from(pages)
    };
    let walk = Walk::start(insoles, &store, WalkOptions::default()).await.unwrap();
    walk.set_watched(false);
    wait_s(SETTLING_S).await;
    let before = bytes();
    wait_s(MEASURED_S).await;
    let written = bytes() - before;
    assert!(walk.stop().await.unwrap().analysis.summary.duration_s > MEASURED_S);
    written as f64 / 1e6 * 3600.0 / MEASURED_S
}

#[tokio::test(start_paused = true)]
async fn an_orphe_walk_writes_under_40_mb_an_hour() {
    let written_mb = written_mb_per_h(Activity::Walk).await;
    println!("{written_mb:.1} MB");
    assert!((8.0..40.0).contains(&written_mb), "{written_mb}");
}

#[tokio::test(start_paused = true)]
async fn sitting_writes_nothing() {
    assert_eq!(written_mb_per_h(Activity::Sit).await, 0.0);
}
