//! Someone who does what a check of insoles asks.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::insole::{
    Foot, Frame, FrameSink, GRAVITY_MPS2, Imu, Layout, PerFoot, Recording, Sensor,
};
use crate::session::live::Posture;
use crate::simulate::walker::{Walker, WalkerOptions};

const RATE_HZ: f64 = 100.0;
const HELD_FRAMES: u32 = 100;
const WALK_S: f64 = 30.0;
/// Over the whole sole: a seated press, half a body, and the lacing of a shoe.
const PRESS_N: f32 = 220.0;
const STAND_N: f32 = 340.0;
const LACING_N: f32 = 15.0;
/// The share of each reading that is noise.
const NOISE: f32 = 0.1;

/// How strongly a posture loads a place. Nobody presses one part quite alone.
fn weight(posture: Posture, Sensor { ap, ml, .. }: &Sensor) -> f32 {
    let ramp = |at: f32| ((at - 0.35) / 0.3).clamp(0.0, 1.0) + 0.1;
    match posture {
        Posture::Heel => ramp(0.9 - ap),
        Posture::Toes => ramp(ap - 0.1),
        Posture::InnerEdge => ramp(1.0 - ml),
        Posture::OuterEdge => ramp(*ml),
        _ => 1.0,
    }
}

/// What insoles with these placed sensors feel, in newtons, with an IMU. It can be played in a loop.
pub fn perform(posture: Posture, pressed: Option<Foot>, layouts: &PerFoot<Layout>) -> Recording {
    let mut recording = Recording::default();
    if posture == Posture::Walk {
        let options = WalkerOptions { has_imu: true, ..WalkerOptions::default() };
        let both = PerFoot::from_fn(|foot| &layouts[foot]);
        Walker::new(options.walking_for_s(WALK_S)).play_pair(both, RATE_HZ, &mut recording);
        return recording;
    }
    let mut random = Pcg64Mcg::seed_from_u64(posture as u64);
    let imu = Imu::new([0.0, 0.0, GRAVITY_MPS2 as f32], [0.4, -0.3, 0.2]);
    for (foot, layout) in layouts.iter() {
        let weights: Vec<f32> = layout.sensors().iter().map(|it| weight(posture, it)).collect();
        let load_n = match posture {
            Posture::Stand => STAND_N,
            _ if pressed == Some(foot) => PRESS_N,
            _ => 0.0,
        };
        let (whole, lacing_n) = (weights.iter().sum::<f32>(), LACING_N / weights.len() as f32);
        recording.layout(foot, layout);
        for index in 0..HELD_FRAMES {
            let force_n = |weight: &f32| {
                (lacing_n + load_n * weight / whole) * (1.0 + random.random_range(-NOISE..NOISE))
            };
            let forces_n: Vec<f32> = weights.iter().map(force_n).collect();
            recording.frame(
                &Frame::new(foot, f64::from(index) / RATE_HZ, &forces_n).with_imu(Some(imu)),
            );
        }
    }
    recording
}
