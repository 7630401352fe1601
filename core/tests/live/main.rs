//! Live walks, replays and traces through the public API, in virtual time.
#![allow(clippy::unwrap_used, reason = "a test's helpers may panic too")]

mod allocation;
#[cfg(feature = "lab")]
mod checks;
mod flash;
mod links;
mod soak;
mod starting;
mod traces;
mod walk_tests;
mod walks;

use std::io::Cursor;
use std::sync::Arc;
use std::time::Duration;

use evenstep_core::insole::{Foot, Recording};
use evenstep_core::link::{Pairing, Scan, Transport};
use evenstep_core::recording::trace::Trace;
use evenstep_core::session::live::{LiveError, Outcome, Replay, ReplayOptions, pair};
use evenstep_core::simulate::insoles::{Options, SimulatedInsoles, write_trace};
use evenstep_core::simulate::walker::{Walker, WalkerOptions};

/// A healthy walk, made for these insoles.
fn recording(options: &Options, walk_s: f64) -> Recording {
    let mut recording = Recording::default();
    Walker::new(WalkerOptions::default().walking_for_s(walk_s)).play(
        &options.layout(Foot::Left),
        100.0,
        &mut recording,
    );
    recording
}

fn trace(options: &Options, walk_s: f64) -> Vec<u8> {
    let (recording, mut trace) = (recording(options, walk_s), Vec::new());
    write_trace(|sink| recording.play(sink), options, &mut trace).unwrap();
    trace
}

fn replay(trace: Vec<u8>) -> Outcome {
    let trace = Trace::from_reader(Cursor::new(trace)).unwrap();
    Replay::new(trace, None, ReplayOptions::default()).unwrap().run().unwrap()
}

fn insoles(options: &Options) -> Arc<SimulatedInsoles> {
    Arc::new(SimulatedInsoles::new(recording(options, 120.0), options).unwrap())
}

/// Scans, and pairs the two insoles in range.
async fn pair_both(transport: Arc<dyn Transport>) -> Result<Pairing, LiveError> {
    let seen = Scan::start(transport.clone()).await?.finish_after(Duration::from_secs(1)).await;
    pair(transport, seen[1].insole.clone(), seen[0].insole.clone()).await
}

async fn wait_s(seconds: f64) {
    tokio::time::sleep(Duration::from_secs_f64(seconds)).await;
}
