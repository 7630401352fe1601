//! The companion app, used as a wearer would use it, on simulated insoles and in virtual time.
//!
//! Unless a test asks for English it runs in the right-to-left pseudo-language, and [`wearer`] fails
//! it at any word that did not come from the catalogue.
#![allow(clippy::unwrap_used, reason = "a test's helpers may panic too")]

mod alarms;
mod cloud;
mod journeys;
mod random;
mod trouble;
mod walk_tests;
mod walks;
mod wearer;

use std::sync::Arc;

use evenstep_core::assessment::Strategy;
use evenstep_core::insole::{Foot, Frame, FrameSink, Recording};
use evenstep_core::simulate::insoles::{Options, SimulatedInsoles};
use evenstep_core::simulate::walker::{Walker, WalkerOptions};

/// On a survivor whose left foot lands flat.
fn walking_insoles() -> Arc<SimulatedInsoles> {
    let (options, mut recording) = (Options::default(), Recording::default());
    let mut walker = WalkerOptions::hemiparetic(Foot::Left);
    walker.strategy = Some(Strategy::PlanarStride);
    Walker::new(walker.walking_for_s(120.0)).play(
        &options.layout(Foot::Left),
        50.0,
        &mut recording,
    );
    Arc::new(SimulatedInsoles::new(recording, &options).unwrap())
}

/// On someone who stands with this force on each sensor of the left and of the right foot.
fn standing_insoles(options: &Options, forces_n: [f32; 2]) -> Arc<SimulatedInsoles> {
    let mut recording = Recording::default();
    for (foot, force_n) in Foot::BOTH.into_iter().zip(forces_n) {
        let layout = options.layout(foot);
        let readings = vec![force_n; layout.sensor_count()];
        recording.layout(foot, &layout);
        (0..50).for_each(|at| recording.frame(&Frame::new(foot, f64::from(at) / 50.0, &readings)));
    }
    Arc::new(SimulatedInsoles::new(recording, options).unwrap())
}
