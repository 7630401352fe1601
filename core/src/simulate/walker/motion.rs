//! Where the simulated feet are, and what an IMU and a range finder on them would measure.

use std::f64::consts::PI;

use nalgebra::{UnitQuaternion, Vector2, Vector3};
use rand::RngExt;
use rand_distr::{Distribution, StandardNormal};
use rand_pcg::Pcg64Mcg;

use super::WalkerOptions;
use super::schedule::{Schedule, Swing, sway};
use crate::insole::{Foot, GRAVITY_MPS2, Imu, PerFoot};

/// A foot rolls off and settles for this share of its swing time, before and after it.
const ROLLING: f64 = 0.2;
/// The rate of the paper's ultrasound.
const RANGE_HZ: f64 = 13.0;

/// Where a foot stands: the middle of its sole, and its heading.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub centre_m: Vector2<f64>,
    pub heading_rad: f64,
}

impl Place {
    pub fn forward(&self) -> Vector2<f64> {
        Vector2::new(self.heading_rad.cos(), self.heading_rad.sin())
    }

    pub fn leftward(&self) -> Vector2<f64> {
        Vector2::new(-self.heading_rad.sin(), self.heading_rad.cos())
    }
}

#[derive(Clone, Debug)]
pub(super) struct Motion {
    start: PerFoot<Place>,
    /// Each foot's swings, with where they land.
    pub moves: PerFoot<Vec<(Swing, Place)>>,
}

/// From 0 to 1 with no jump in acceleration.
fn glide(share: f64) -> f64 {
    let share = share.clamp(0.0, 1.0);
    share.powi(3) * (10.0 + share * (6.0 * share - 15.0))
}

impl Motion {
    /// The way meanders a little, and each bout ends with the feet side by side.
    pub fn plan(options: &WalkerOptions, schedule: &Schedule) -> Motion {
        let beside = |way: Place, foot: Foot, width_m: f64| {
            let outward_m = if foot == Foot::Left { width_m } else { -width_m } / 2.0;
            Place { centre_m: way.centre_m + way.leftward() * outward_m, ..way }
        };
        let width_m = if options.affected.is_some() { 0.19 } else { 0.15 };
        let mut way = Place { centre_m: Vector2::zeros(), heading_rad: 0.0 };
        let start = PerFoot::from_fn(|foot| beside(way, foot, width_m));
        let mut moves = PerFoot::<Vec<_>>::default();
        for (index, swing) in schedule.swings.iter().enumerate() {
            let closes_bout = schedule.swings.get(index + 1).is_none_or(|next| next.opens_bout);
            let step_s = match index.checked_sub(1).filter(|_| !swing.opens_bout) {
                Some(before) => swing.contact_s - schedule.swings[before].contact_s,
                None => swing.contact_s - swing.off_s,
            };
            if !closes_bout || swing.opens_bout {
                way.heading_rad = 0.25 * sway(options.seed ^ 3, 0.2 * swing.contact_s);
                way.centre_m += way.forward() * swing.speed_mps * step_s;
            }
            let width_m = width_m + 0.03 * sway(options.seed ^ 5, 5.0 * swing.contact_s);
            moves[swing.foot].push((*swing, beside(way, swing.foot, width_m)));
        }
        Motion { start, moves }
    }

    /// The places before and after a foot's latest move, and its progress in time from 0 to 1.
    fn during(&self, foot: Foot, time_s: f64) -> (Place, Place, f64) {
        let rolling_s = |swing: &Swing| ROLLING * (swing.contact_s - swing.off_s);
        let moves = &self.moves[foot];
        let begun = moves.partition_point(|(swing, _)| swing.off_s - rolling_s(swing) <= time_s);
        let place =
            |count: usize| count.checked_sub(1).map_or(self.start[foot], |last| moves[last].1);
        let Some((swing, to)) = begun.checked_sub(1).map(|last| moves[last]) else {
            return (place(0), place(0), 0.0);
        };
        let phase = ((time_s - swing.off_s) / (swing.contact_s - swing.off_s) + ROLLING)
            / (1.0 + 2.0 * ROLLING);
        (place(begun - 1), to, phase.min(1.0))
    }

    /// The print that a foot stands in, has just left, or is about to land in.
    #[cfg(feature = "lab")]
    pub fn print(&self, foot: Foot, time_s: f64) -> Place {
        let (from, to, phase) = self.during(foot, time_s);
        if phase < 0.5 { from } else { to }
    }

    /// The middle of the sole, and the foot's axes: x to the toes and z up.
    pub fn pose(&self, foot: Foot, time_s: f64) -> (Vector3<f64>, UnitQuaternion<f64>) {
        let (from, to, phase) = self.during(foot, time_s);
        let (size, arch) = ((to.centre_m - from.centre_m).norm().min(1.5), (PI * phase).sin());
        let along = glide(phase);
        // Toes down at push-off, and a little up before landing.
        let pitch_rad = size * arch.powi(3) * (0.25 + 1.6 * (PI * phase).cos());
        let heading_rad = from.heading_rad + (to.heading_rad - from.heading_rad) * along;
        (
            from.centre_m.lerp(&to.centre_m, along).push((0.02 + 0.05 * size) * arch.powi(3)),
            UnitQuaternion::from_euler_angles(0.1 * size * arch.powi(3), pitch_rad, heading_rad),
        )
    }
}

/// A consumer IMU, mounted in a direction of its own, and one end of the range finder.
pub(super) struct MotionSensors {
    foot: Foot,
    mounting: UnitQuaternion<f64>,
    acc_bias_mps2: Vector3<f64>,
    gyr_bias_dps: Vector3<f64>,
    next_range_s: f64,
    noise: Pcg64Mcg,
}

fn normal(size: f64, random: &mut Pcg64Mcg) -> Vector3<f64> {
    Vector3::from_fn(|_, _| StandardNormal.sample(random)) * size
}

impl MotionSensors {
    pub fn new(foot: Foot, mut noise: Pcg64Mcg) -> MotionSensors {
        MotionSensors {
            foot,
            mounting: UnitQuaternion::from_scaled_axis(normal(2.0, &mut noise)),
            acc_bias_mps2: normal(0.03, &mut noise),
            gyr_bias_dps: normal(0.7, &mut noise),
            next_range_s: 0.0,
            noise,
        }
    }

    pub fn imu(&mut self, motion: &Motion, time_s: f64) -> Imu {
        const STEP_S: f64 = 1e-3;
        let [before, now, after] =
            [-STEP_S, 0.0, STEP_S].map(|step_s| motion.pose(self.foot, time_s + step_s));
        let acc_mps2 =
            (before.0 - 2.0 * now.0 + after.0) / (STEP_S * STEP_S) + Vector3::z() * GRAVITY_MPS2;
        let gyr_dps =
            ((before.1.inverse() * after.1).scaled_axis() / (2.0 * STEP_S)).map(f64::to_degrees);
        let acc_mps2 = self.mounting * (now.1.inverse() * acc_mps2) + self.acc_bias_mps2;
        let gyr_dps = self.mounting * gyr_dps + self.gyr_bias_dps;
        Imu::new(
            (acc_mps2 + normal(0.03, &mut self.noise)).cast().into(),
            (gyr_dps + normal(0.15, &mut self.noise)).cast().into(),
        )
    }

    /// The left foot ranges, with 5 mm of noise and one echo in fifty.
    pub fn range_m(&mut self, motion: &Motion, time_s: f64) -> Option<f32> {
        if self.foot != Foot::Left || time_s < self.next_range_s {
            return None;
        }
        self.next_range_s = ((time_s * RANGE_HZ).floor() + 1.0) / RANGE_HZ;
        let apart_m =
            (motion.pose(Foot::Left, time_s).0 - motion.pose(Foot::Right, time_s).0).norm();
        let echo_m = if self.noise.random_bool(0.02) { 0.4 } else { 0.0 };
        Some((apart_m + echo_m + normal(0.005, &mut self.noise).x) as f32)
    }
}
