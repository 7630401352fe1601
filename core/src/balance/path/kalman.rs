//! An error-state Kalman filter for one foot, with a Bryson-Frazier smoother.
//!
//! The errors are position, velocity, orientation and gyroscope bias. The world's z points up.

use nalgebra::{UnitQuaternion, Vector3};

use super::increment::{Increment, small_turn};
use crate::balance::ticks::{TICK_S, Tick};
use crate::insole::GRAVITY_MPS2;

const STATES: usize = 12;
const POSITION: usize = 0;
const VELOCITY: usize = 3;
const ANGLE: usize = 6;
const BIAS: usize = 9;

/// Noise densities of a consumer IMU, widened tenfold for its scale and alignment errors.
const ACC_NOISE_MPS_PER_ROOT_S: f64 = 0.02;
const GYR_NOISE_RAD_PER_ROOT_S: f64 = 0.002;
const BIAS_WALK_RPS_PER_ROOT_S: f64 = 1e-4;
/// Data sheets give a zero-rate offset of about 1 deg/s.
const FIRST_BIAS_RPS: f64 = 0.017;
/// The share of a jump between two samples that integration gets wrong. For the angular rate it is
/// that of a step at an unknown moment, 1/√12. An impact can also peak unseen, so it has twice that.
const GYR_JUMP_SHARE: f64 = 0.29;
const ACC_JUMP_SHARE: f64 = 2.0 * GYR_JUMP_SHARE;

type Errors = [f64; STATES];

fn part(errors: &Errors, at: usize) -> Vector3<f64> {
    Vector3::new(errors[at], errors[at + 1], errors[at + 2])
}

fn add(errors: &mut Errors, at: usize, amount: Vector3<f64>) {
    errors[at] += amount.x;
    errors[at + 1] += amount.y;
    errors[at + 2] += amount.z;
}

/// How errors grow during one tick.
#[derive(Clone, Copy, Debug)]
struct Transition {
    position_m: Vector3<f64>,
    velocity_mps: Vector3<f64>,
    orientation: UnitQuaternion<f64>,
}

impl Transition {
    fn apply(&self, errors: &mut Errors) {
        let angle = part(errors, ANGLE);
        add(errors, POSITION, part(errors, VELOCITY) * TICK_S + angle.cross(&self.position_m));
        add(errors, VELOCITY, angle.cross(&self.velocity_mps));
        add(errors, ANGLE, self.orientation * part(errors, BIAS) * -TICK_S);
    }

    fn apply_transposed(&self, errors: &mut Errors) {
        let (position, velocity) = (part(errors, POSITION), part(errors, VELOCITY));
        add(errors, BIAS, self.orientation.inverse() * part(errors, ANGLE) * -TICK_S);
        add(errors, ANGLE, self.velocity_mps.cross(&velocity) + self.position_m.cross(&position));
        add(errors, VELOCITY, position * TICK_S);
    }
}

/// One tick of the path.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub tick: Tick,
    pub position_m: Vector3<f64>,
    pub orientation: UnitQuaternion<f64>,
    pub at_rest: bool,
    position_covariance: [Errors; 3],
    transition: Transition,
    first_update: usize,
}

#[derive(Clone, Copy, Debug)]
struct Update {
    state: usize,
    gain: Errors,
    weighted_surprise: f64,
}

#[derive(Debug, Default)]
pub(super) struct Filter {
    pub position_m: Vector3<f64>,
    pub velocity_mps: Vector3<f64>,
    pub orientation: UnitQuaternion<f64>,
    pub bias_rps: Vector3<f64>,
    covariance: [Errors; STATES],
    nodes: Vec<Node>,
    updates: Vec<Update>,
}

impl Filter {
    /// Starts a new path from a resting foot. What was learned about the bias is kept.
    pub fn restart(&mut self, gravity_mps2: Vector3<f64>) {
        let upside_down = || UnitQuaternion::from_euler_angles(std::f64::consts::PI, 0.0, 0.0);
        self.orientation = UnitQuaternion::rotation_between(&gravity_mps2, &Vector3::z())
            .unwrap_or_else(upside_down);
        (self.position_m, self.velocity_mps) = (Vector3::zeros(), Vector3::zeros());
        self.nodes.clear();
        self.updates.clear();
        (0..BIAS).for_each(|state| self.pin(state));
        for axis in 0..3 {
            self.covariance[VELOCITY + axis][VELOCITY + axis] = 0.02f64.powi(2);
            self.covariance[ANGLE + axis][ANGLE + axis] = 0.02f64.powi(2);
            if self.covariance[BIAS + axis][BIAS + axis] == 0.0 {
                self.covariance[BIAS + axis][BIAS + axis] = FIRST_BIAS_RPS.powi(2);
            }
        }
    }

    pub fn predict(&mut self, increment: &Increment) {
        let transition = Transition {
            position_m: self.orientation * increment.position_m,
            velocity_mps: self.orientation * increment.velocity_mps,
            orientation: self.orientation,
        };
        let fall_mps = Vector3::z() * (-GRAVITY_MPS2 * TICK_S);
        self.position_m += (self.velocity_mps + fall_mps / 2.0) * TICK_S + transition.position_m;
        self.velocity_mps += transition.velocity_mps + fall_mps;
        self.orientation *= increment.turn * small_turn(self.bias_rps * -TICK_S);
        self.orientation.renormalize_fast();

        self.covariance.iter_mut().for_each(|row| transition.apply(row));
        let half = self.covariance;
        self.covariance = std::array::from_fn(|i| std::array::from_fn(|j| half[j][i]));
        self.covariance.iter_mut().for_each(|row| transition.apply(row));
        // The doubts are summed over three axes.
        let velocity = ACC_NOISE_MPS_PER_ROOT_S.powi(2) * TICK_S
            + ACC_JUMP_SHARE.powi(2) * increment.velocity_doubt / 3.0;
        let angle = GYR_NOISE_RAD_PER_ROOT_S.powi(2) * TICK_S
            + GYR_JUMP_SHARE.powi(2) * increment.turn_doubt / 3.0;
        let bias = BIAS_WALK_RPS_PER_ROOT_S.powi(2) * TICK_S;
        for (at, variance) in [(VELOCITY, velocity), (ANGLE, angle), (BIAS, bias)] {
            (at..at + 3).for_each(|state| self.covariance[state][state] += variance);
        }
        self.nodes.push(Node {
            tick: increment.tick,
            position_m: self.position_m,
            orientation: self.orientation,
            at_rest: false,
            position_covariance: [self.covariance[0], self.covariance[1], self.covariance[2]],
            transition,
            first_update: self.updates.len(),
        });
    }

    /// How far the speed may be off, as one standard deviation.
    pub fn speed_doubt_mps(&self) -> f64 {
        (VELOCITY..ANGLE).map(|state| self.covariance[state][state]).sum::<f64>().sqrt()
    }

    pub fn observe_rest(&mut self, doubt_mps: f64) {
        for axis in 0..3 {
            self.observe(VELOCITY + axis, -self.velocity_mps[axis], doubt_mps);
        }
    }

    pub fn observe_height(&mut self, height_m: f64, doubt_m: f64) {
        self.observe(POSITION + 2, height_m - self.position_m.z, doubt_m);
    }

    pub fn observe_bias(&mut self, gyr_rps: Vector3<f64>, doubt_rps: f64) {
        for axis in 0..3 {
            self.observe(BIAS + axis, gyr_rps[axis] - self.bias_rps[axis], doubt_rps);
        }
    }

    fn observe(&mut self, state: usize, surprise: f64, doubt: f64) {
        let row = self.covariance[state];
        let variance = row[state] + doubt * doubt;
        let gain = row.map(|covariance| covariance / variance);
        for (line, gain) in self.covariance.iter_mut().zip(gain) {
            line.iter_mut().zip(row).for_each(|(cell, covariance)| *cell -= gain * covariance);
        }
        self.position_m += part(&gain, POSITION) * surprise;
        self.velocity_mps += part(&gain, VELOCITY) * surprise;
        self.orientation = small_turn(part(&gain, ANGLE) * surprise) * self.orientation;
        self.bias_rps += part(&gain, BIAS) * surprise;
        self.updates.push(Update { state, gain, weighted_surprise: surprise / variance });
        if let Some(node) = self.nodes.last_mut() {
            node.at_rest = true;
        }
    }

    /// Corrects every tick since the last call by all that came after it, and hands them over.
    pub fn smooth(&mut self, take: impl FnOnce(&[Node])) {
        let mut adjoint = [0.0; STATES];
        for node in self.nodes.iter_mut().rev() {
            for update in self.updates.drain(node.first_update..).rev() {
                adjoint[update.state] += update.weighted_surprise - dot(&update.gain, &adjoint);
            }
            node.position_m += Vector3::from(node.position_covariance.map(|r| dot(&r, &adjoint)));
            node.transition.apply_transposed(&mut adjoint);
        }
        take(&self.nodes);
        self.nodes.clear();
        // Place and heading cannot be observed. Measuring them from here keeps their doubt finite.
        [0, 1, 2, ANGLE + 2].into_iter().for_each(|state| self.pin(state));
    }

    pub fn unsmoothed_ticks(&self) -> usize {
        self.nodes.len()
    }

    fn pin(&mut self, state: usize) {
        self.covariance[state] = [0.0; STATES];
        self.covariance.iter_mut().for_each(|row| row[state] = 0.0);
    }
}

fn dot(a: &Errors, b: &Errors) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
