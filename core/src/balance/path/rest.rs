//! Finds the ticks at which a foot may be at rest. Only lengths of vectors are used, so the
//! mounting does not matter.

use std::collections::VecDeque;

use nalgebra::Vector3;

use super::increment::Increment;
use crate::insole::GRAVITY_MPS2;

/// Ticks either side that a tick's unrest is averaged over. A brisk walk's foot-flat lasts 0.1 s.
const SMOOTHING: usize = 2;
/// Ticks either side in which a stiller moment is looked for: half of a normal stance.
const REACH: usize = 17;
/// Unrest counts 1 m/s² like this much rotation, which is their ratio in a rolling foot.
const DPS_PER_MPS2: f64 = 20.0;
/// Below this a foot is as still as a standing one.
const CALM_DPS: f64 = 10.0;

/// An increment, and how still the foot was around it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Moment {
    pub increment: Increment,
    /// Rotation and acceleration in one figure.
    pub unrest_dps: f64,
    /// The least unrest nearby.
    pub stillest_dps: f64,
    /// The foot stays calm for the next third of a second.
    pub stays_calm: bool,
    /// The angular rate is constant all around, so it is the gyroscope's bias.
    pub shows_bias: bool,
}

impl Moment {
    /// Whether no moment nearby is much stiller, nor was the foot at `before_dps`. Being relative,
    /// this suits any walking speed.
    pub fn is_lull(&self, before_dps: f64) -> bool {
        self.unrest_dps < (CALM_DPS / 2.0).max(2.5 * self.stillest_dps.min(before_dps))
    }
}

/// Delays increments until enough of their future is known.
#[derive(Debug, Default)]
pub(super) struct RestFinder {
    increments: VecDeque<Increment>,
    unrest_dps: VecDeque<f64>,
    next: usize,
}

impl RestFinder {
    pub fn push(&mut self, increment: Increment) {
        self.increments.push_back(increment);
    }

    /// The next moment. With `ended`, it does not wait for more of the future.
    pub fn pop(&mut self, gyro_bias_rps: Vector3<f64>, ended: bool) -> Option<Moment> {
        let held = self.increments.len();
        while self.unrest_dps.len() + if ended { 0 } else { SMOOTHING } < held {
            self.unrest_dps.push_back(self.unrest_at(self.unrest_dps.len(), gyro_bias_rps));
        }
        if self.next + if ended { 0 } else { REACH } >= self.unrest_dps.len() {
            return None;
        }
        let (increment, unrest_dps) = (self.increments[self.next], self.unrest_dps[self.next]);
        let stillest_dps = self.unrest_dps.iter().copied().fold(f64::INFINITY, f64::min);
        let ahead = self.unrest_dps.range(self.next..);
        let stays_calm = ahead.len() > REACH && ahead.into_iter().all(|&dps| dps < CALM_DPS);
        let is_constant =
            |other: &Increment| (other.gyr_rps - increment.gyr_rps).norm() < 1f64.to_radians();
        let moment = Moment {
            increment,
            unrest_dps,
            stillest_dps,
            stays_calm,
            shows_bias: stays_calm && self.next == REACH && self.increments.iter().all(is_constant),
        };
        if self.next == REACH {
            self.increments.pop_front();
            self.unrest_dps.pop_front();
        } else {
            self.next += 1;
        }
        Some(moment)
    }

    pub fn clear(&mut self) {
        self.increments.clear();
        self.unrest_dps.clear();
        self.next = 0;
    }

    fn unrest_at(&self, index: usize, bias_rps: Vector3<f64>) -> f64 {
        let end = self.increments.len().min(index + SMOOTHING + 1);
        let near = self.increments.range(index.saturating_sub(SMOOTHING)..end);
        let count = near.len() as f64;
        let (mut acc, mut acc_squared, mut gyr_squared) = (Vector3::zeros(), 0.0, 0.0);
        for one in near {
            acc += one.acc_mps2 / count;
            acc_squared += one.acc_squared / count;
            gyr_squared +=
                (one.gyr_squared + bias_rps.dot(&(bias_rps - 2.0 * one.gyr_rps))) / count;
        }
        // An uncalibrated accelerometer reads gravity up to 3 % off.
        let off_gravity = ((acc.norm() - GRAVITY_MPS2).abs() - 0.3).max(0.0);
        let shake = acc_squared - acc.norm_squared() + off_gravity.powi(2);
        (gyr_squared.to_degrees().to_degrees() + shake * DPS_PER_MPS2.powi(2)).max(0.0).sqrt()
    }
}

/// What this insole read in its last stance and swing, to tell whether it now bears weight.
#[derive(Debug, Default)]
pub(super) struct LoadLevels {
    stance: Moments,
    swing: Moments,
    swing_and_stance: Option<(f64, f64)>,
}

#[derive(Debug, Default)]
struct Moments {
    count: f64,
    sum: f64,
    squares: f64,
}

impl LoadLevels {
    pub fn observe(&mut self, load: f64, at_rest: bool) {
        let moments = if at_rest { &mut self.stance } else { &mut self.swing };
        moments.count += 1.0;
        moments.sum += load;
        moments.squares += load * load;
    }

    /// Pressure is trusted only while stance stands clear of swing, so a dead insole has no say.
    pub fn end_stride(&mut self) {
        let (stance, swing) = (std::mem::take(&mut self.stance), std::mem::take(&mut self.swing));
        let (high, low) = (stance.sum / stance.count, swing.sum / swing.count);
        let spread = (swing.squares / swing.count - low * low).max(0.0).sqrt();
        let is_clear = swing.count >= 5.0 && high - low > 4.0 * spread + 1e-3 * high.abs();
        self.swing_and_stance = is_clear.then_some((low, high));
    }

    /// From 0 in swing to 1 in stance.
    pub fn share(&self, load: Option<f64>) -> Option<f64> {
        let (low, high) = self.swing_and_stance?;
        Some((load? - low) / (high - low))
    }
}
