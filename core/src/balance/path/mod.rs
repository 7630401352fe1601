//! The path of one foot, from its IMU and, where there is one, its pressure.

mod increment;
mod kalman;
mod rest;
mod trail;

use nalgebra::Vector3;

use self::increment::Integrator;
use self::kalman::Filter;
use self::rest::{LoadLevels, Moment, RestFinder};
pub(super) use self::trail::{Print, Trail};
use super::ticks::{Tick, ticks};
use crate::insole::{Foot, Imu};

/// The most unrest that a rest may have. Published zero-velocity detectors use 30-60 deg/s.
const REST_DPS: f64 = 60.0;
/// After a fast swing it may have more, and twice as much if pressure shows the foot to be loaded.
const REST_DPS_PER_MPS: f64 = 25.0;
/// Even the shortest stride is faster than this at some point.
const SWING_MPS: f64 = 0.25;
/// A foot rests on its sole: ramps reach 10°, while swing pauses its pitch at 20° and more.
const REST_TILT_RAD: f64 = 0.26;
/// The lever from the sensor to the point that a resting foot rolls about.
const ROLL_LEVER_M: f64 = 0.05;
/// A larger change of height is a stair or a slope, and is believed. Stairs rise 0.15 m or more.
const LEVEL_M: f64 = 0.08;
/// Integration cannot be trusted for longer than this without a rest.
const LONGEST_MOVE: Tick = ticks(5.0);
/// A foot that looks at rest for longer than this is at rest, and the filter has gone wrong.
const LONGEST_DISPUTE: Tick = ticks(0.2);
/// A rest is over once the foot has moved for this long.
const LEAVING: Tick = ticks(0.14);

#[derive(Debug)]
pub(super) struct FootPath {
    integrator: Integrator,
    rests: RestFinder,
    levels: LoadLevels,
    filter: Filter,
    last_rest: Option<Rest>,
    /// A rest has been seen since the last smoothing.
    has_landed: bool,
    /// The top speed since the last rest.
    top_speed_mps: f64,
    /// For how long the foot has seemed to rest while the filter says that it moves.
    disputed: Tick,
    /// The least unrest since the last swing. It fades, so that a restless stand is still a rest.
    stillest_dps: f64,
    /// The last rest of a path that was lost in mid-walk.
    lost_since: Option<Tick>,
    pub trail: Trail,
}

#[derive(Clone, Copy, Debug)]
struct Rest {
    tick: Tick,
    height_m: f64,
    /// The vertical, on the sensor's axes.
    up: Vector3<f64>,
}

impl FootPath {
    pub fn new(foot: Foot) -> FootPath {
        FootPath {
            integrator: Integrator::default(),
            rests: RestFinder::default(),
            levels: LoadLevels::default(),
            filter: Filter::default(),
            last_rest: None,
            has_landed: false,
            top_speed_mps: 0.0,
            disputed: 0,
            stillest_dps: f64::INFINITY,
            lost_since: None,
            trail: Trail::new(foot),
        }
    }

    pub fn push(&mut self, time_s: f64, imu: &Imu, load: Option<f64>) {
        if !self.integrator.follows_on(time_s) {
            self.interrupt();
        }
        self.integrator.push(time_s, imu, |mut increment| {
            increment.load = load;
            self.rests.push(increment);
        });
        self.advance(false);
    }

    /// Works off what is held back. The next sample starts a new path.
    pub fn interrupt(&mut self) {
        self.advance(true);
        self.lose_path();
        self.rests.clear();
        self.integrator = Integrator::default();
    }

    fn advance(&mut self, ended: bool) {
        while let Some(moment) = self.rests.pop(self.filter.bias_rps, ended) {
            match self.last_rest {
                Some(rest) => self.follow(&moment, rest),
                None => self.seek(&moment),
            }
        }
    }

    /// Waits for a rest to start from. With no velocity to check it by, it must be a clear one.
    fn seek(&mut self, moment: &Moment) {
        let is_unloaded = self.levels.share(moment.increment.load).is_some_and(|share| share < 0.2);
        if moment.stays_calm
            || (moment.is_lull(f64::INFINITY) && moment.unrest_dps < REST_DPS / 2.0 && !is_unloaded)
        {
            let up = moment.increment.acc_mps2;
            self.filter.restart(up);
            let unseen = self.lost_since.take().map_or(0, |since| moment.increment.tick - since);
            self.trail.breaks += u32::from(unseen > 2 * LEAVING);
            self.last_rest = Some(Rest { tick: moment.increment.tick, height_m: 0.0, up });
        }
    }

    fn follow(&mut self, moment: &Moment, rest: Rest) {
        let Moment { increment, .. } = moment;
        self.filter.predict(increment);
        let speed_mps = self.filter.velocity_mps.norm();
        let moving = increment.tick - rest.tick;
        self.top_speed_mps = if moving > 1 { self.top_speed_mps.max(speed_mps) } else { 0.0 };
        // A slow swing has moments that look like rest, and only the speed gives them away. The
        // share of the top speed allows for sensors that clip or are out of scale.
        let allowed_mps = 0.1 + 0.1 * self.top_speed_mps + 4.0 * self.filter.speed_doubt_mps();
        let seems_at_rest = moment.stays_calm || self.looks_like_rest(moment, &rest);
        let at_rest = seems_at_rest && speed_mps < allowed_mps;
        self.disputed = if seems_at_rest && !at_rest { self.disputed + 1 } else { 0 };
        if moving > LONGEST_MOVE || self.disputed > LONGEST_DISPUTE {
            self.trail.failures += u32::from(self.disputed > LONGEST_DISPUTE);
            return self.lose_path();
        }
        // Toe-off and heel strike are fast too, but loaded: only gliding counts as swing.
        let glides = moving > 2 * LEAVING && speed_mps > SWING_MPS.max(self.top_speed_mps / 2.0);
        if let Some(load) = increment.load.filter(|_| at_rest || glides) {
            self.levels.observe(load, at_rest);
        }
        if self.top_speed_mps > SWING_MPS {
            self.stillest_dps = f64::INFINITY;
        }
        self.stillest_dps = (self.stillest_dps * 1.01).min(moment.unrest_dps.max(1.0));
        if at_rest {
            self.hold(moment, &rest);
        }
        let stands_long = at_rest && self.filter.unsmoothed_ticks() as Tick > ticks(2.0);
        let has_left = !at_rest && moving > LEAVING;
        if self.has_landed && (has_left || (stands_long && moving == 1 && moment.stays_calm))
            || self.filter.unsmoothed_ticks() as Tick > 2 * LONGEST_MOVE
        {
            self.commit();
        }
    }

    fn looks_like_rest(&self, moment: &Moment, rest: &Rest) -> bool {
        // A slow heel rise would otherwise pass for rest tick by tick, and lose the speed it gains.
        let has_swung = self.top_speed_mps > SWING_MPS;
        let before_dps = if has_swung { f64::INFINITY } else { self.stillest_dps };
        let most_dps = REST_DPS.max(self.top_speed_mps * REST_DPS_PER_MPS);
        moment.is_lull(before_dps)
            && match self.levels.share(moment.increment.load) {
                Some(..0.1) => false,
                Some(0.5..) => moment.unrest_dps < 2.0 * most_dps,
                // A foot this much stiller than its swing rests, whatever it stands on.
                _ if moment.unrest_dps < self.top_speed_mps * REST_DPS_PER_MPS / 3.0 => true,
                _ => {
                    moment.unrest_dps < most_dps
                        && self.up().angle(&rest.up) < REST_TILT_RAD
                        && moment.increment.acc_mps2.angle(&rest.up) < 2.0 * REST_TILT_RAD
                }
            }
    }

    fn hold(&mut self, moment: &Moment, before: &Rest) {
        let Moment { increment, .. } = moment;
        let rolling_mps = ROLL_LEVER_M * moment.unrest_dps.to_radians();
        self.filter.observe_rest(0.005 + rolling_mps);
        if !self.has_landed && (self.filter.position_m.z - before.height_m).abs() < LEVEL_M {
            self.filter.observe_height(before.height_m, 0.02);
        }
        if moment.shows_bias {
            self.filter.observe_bias(increment.gyr_rps, 0.01);
        }
        self.has_landed = true;
        let up = self.up();
        self.last_rest =
            Some(Rest { tick: increment.tick, height_m: self.filter.position_m.z, up });
    }

    fn up(&self) -> Vector3<f64> {
        self.filter.orientation.inverse() * Vector3::z()
    }

    fn commit(&mut self) {
        self.has_landed = false;
        self.filter.smooth(|nodes| {
            if self.trail.extend(nodes) {
                self.levels.end_stride();
            }
        });
    }

    fn lose_path(&mut self) {
        let was_moving = !self.has_landed && self.filter.unsmoothed_ticks() as Tick > LEAVING;
        if self.has_landed {
            self.commit();
        }
        if let Some(rest) = self.last_rest.filter(|_| was_moving || self.trail.is_walking()) {
            self.lost_since = Some(rest.tick);
        }
        self.trail.close(false);
        self.last_rest = None;
    }
}
