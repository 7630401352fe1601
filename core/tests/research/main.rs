//! Balance and adaptive sensing, on simulated walkers. Real recordings are in `xtask validate`.

#![cfg(all(feature = "lab", feature = "train"))]
#![allow(clippy::unwrap_used, reason = "helpers of tests may panic too")]

mod balance;
mod dense_link;
mod force_model;
mod sparse;

use evenstep_core::insole::{Foot, Frame, FrameSink, Layout, Recording};
use evenstep_core::simulate::walker::{Walker, WalkerOptions};
use proptest::test_runner::{Config, RngSeed};

fn record(options: WalkerOptions, layout: &Layout, rate_hz: f64) -> (Walker, Recording) {
    let (walker, mut frames) = (Walker::new(options), Recording::default());
    walker.play(layout, rate_hz, &mut frames);
    (walker, frames)
}

/// A copy with each frame and its readings changed, or left out where `change` gives `None`.
fn altered(
    frames: &Recording,
    mut change: impl FnMut(Frame<'static>, &mut Vec<f32>) -> Option<Frame<'static>>,
) -> Recording {
    let (mut copy, mut readings) = (Recording::default(), Vec::new());
    for foot in Foot::BOTH {
        frames.layout_of(foot).inspect(|layout| copy.layout(foot, layout));
    }
    for frame in frames.frames() {
        frame.pressure.clone_into(&mut readings);
        let bare = Frame::new(frame.foot, frame.time_s, &[])
            .with_imu(frame.imu)
            .with_range_m(frame.range_m);
        if let Some(changed) = change(bare, &mut readings) {
            let mut frame: Frame<'_> = changed;
            frame.pressure = &readings;
            copy.frame(&frame);
        }
    }
    copy
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(8), failure_persistence: None, ..Config::default() }
}
