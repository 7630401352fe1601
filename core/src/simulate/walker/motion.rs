//! Where the simulated feet are at any time.

use std::f64::consts::PI;

use nalgebra::{UnitQuaternion, Vector2, Vector3};

use super::WalkerOptions;
use super::paretic;
use super::schedule::{Schedule, Swing, sway};
use crate::insole::{Foot, PerFoot};

/// A foot rolls off and settles for this share of its swing time, before and after it.
const ROLLING: f64 = 0.2;
/// A turn takes this many steps.
const TURN_STEPS: f64 = 8.0;
/// How far a foot that marches on the spot rises, beyond a stride's least.
const MARCH_LIFT_M: f64 = 0.06;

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
    /// The foot that has a paretic swing.
    paretic: Option<Foot>,
    /// Each foot's swings, with where they land.
    pub moves: PerFoot<Vec<(Swing, Place)>>,
}

/// From 0 to 1 with no jump in acceleration.
pub(super) fn glide(share: f64) -> f64 {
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
        let (mut walked_m, mut turned_rad) = (0.0, 0.0);
        for (index, swing) in schedule.swings.iter().enumerate() {
            let closes_bout = schedule.swings.get(index + 1).is_none_or(|next| next.opens_bout);
            let step_s = match index.checked_sub(1).filter(|_| !swing.opens_bout) {
                Some(before) => swing.contact_s - schedule.swings[before].contact_s,
                None => swing.contact_s - swing.off_s,
            };
            if (!closes_bout || swing.opens_bout) && swing.speed_mps > 0.0 {
                let turns =
                    options.turn_every_m.map_or(0.0, |every_m| (walked_m / every_m).floor());
                turned_rad = f64::min(turned_rad + PI / TURN_STEPS, PI * turns);
                walked_m += swing.speed_mps * step_s;
                way.heading_rad = 0.25 * sway(options.seed ^ 3, 0.2 * swing.contact_s) - turned_rad;
                way.centre_m += way.forward() * swing.speed_mps * step_s;
            }
            let width_m = width_m + 0.03 * sway(options.seed ^ 5, 5.0 * swing.contact_s);
            moves[swing.foot].push((*swing, beside(way, swing.foot, width_m)));
        }
        Motion { start, moves, paretic: options.affected.filter(|_| options.has_paretic_swing) }
    }

    pub fn distance_m(&self, foot: Foot) -> f64 {
        let places = self.moves[foot].iter().map(|(_, place)| place);
        let strides = std::iter::once(&self.start[foot]).chain(places.clone()).zip(places);
        strides.map(|(from, to)| (to.centre_m - from.centre_m).norm()).sum()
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
        if self.paretic == Some(foot) {
            return paretic::pose(foot, self.start[foot], &self.moves[foot], time_s);
        }
        let (from, to, phase) = self.during(foot, time_s);
        let (size, arch) = ((to.centre_m - from.centre_m).norm().min(1.5), (PI * phase).sin());
        let along = glide(phase);
        let lift_m = 0.02 + if size < MARCH_LIFT_M { MARCH_LIFT_M } else { 0.05 * size };
        // Toes down at push-off, and a little up before landing.
        let pitch_rad = size * arch.powi(3) * (0.25 + 1.6 * (PI * phase).cos());
        let heading_rad = from.heading_rad + (to.heading_rad - from.heading_rad) * along;
        (
            from.centre_m.lerp(&to.centre_m, along).push(lift_m * arch.powi(3)),
            UnitQuaternion::from_euler_angles(0.1 * size * arch.powi(3), pitch_rad, heading_rad),
        )
    }
}
