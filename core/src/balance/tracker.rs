//! The streaming front of the chain.

use super::bout::{Body, Findings, Signals};
use super::path::FootPath;
use super::sole::Sole;
use super::ticks::{MAX_HOLE_S, Tick, Track, ticks};
use super::{Balance, ForceModel, Missing, distances};
use crate::gait::Swing;
use crate::insole::{Foot, Frame, FrameSink, Imu, Layout, PerFoot};

/// Balance is worked out in pieces of this length, so that memory stays bounded.
const PIECE: Tick = ticks(30.0);
/// Seen either side of a piece, so that its filters have settled.
const CONTEXT: Tick = ticks(6.0);
/// Allows for one foot's frames running late, and for a stride that is not yet smoothed.
const WAIT: Tick = ticks(10.0);

/// What is known about the wearer. Values that no person has are treated as not given.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BalanceOptions {
    /// From `evenstep calibrate`. Without one, balance is estimated from pressure only.
    pub force_model: Option<ForceModel>,
    /// Without it, the mass is taken from the model's vertical force.
    pub body_mass_kg: Option<f64>,
    /// From the hip joint to the floor. The default is 0.91 m, the mean of the paper's group.
    pub leg_length_m: Option<f64>,
    /// The length of the insole. The default is 0.26 m.
    pub foot_length_m: Option<f64>,
    /// Also report every sample. Memory then grows with the walk, by 4 kB a second.
    pub keep_samples: bool,
}

/// Follows both feet through a walk of any length. It does no I/O and reads no clock.
///
/// A foot's frames are ignored until it has sent an inertial sample.
#[derive(Debug)]
pub struct BalanceTracker {
    model: Option<ForceModel>,
    body: Body,
    paths: PerFoot<FootPath>,
    soles: PerFoot<Sole>,
    has_imu: PerFoot<bool>,
    /// Each with its exact time: a swinging foot covers 4 cm in half a tick.
    ranges_m: Track<(f64, f32)>,
    /// The first tick that is not yet worked out, and the latest tick seen.
    pending: Option<(Tick, Tick)>,
    findings: Findings,
}

impl BalanceTracker {
    /// A tracker for one walk.
    pub fn new(options: BalanceOptions) -> BalanceTracker {
        BalanceTracker {
            body: Body::new(&options),
            findings: Findings::new(options.keep_samples),
            model: options.force_model,
            paths: PerFoot::from_fn(FootPath::new),
            soles: PerFoot::default(),
            has_imu: PerFoot::default(),
            ranges_m: Track::default(),
            pending: None,
        }
    }

    /// Ends the walk.
    pub fn finish(mut self) -> Balance {
        self.flush();
        let missing_inputs = self.missing_inputs();
        let could_balance = missing_inputs.is_empty();
        let followed =
            PerFoot::from_fn(|foot| Some(&self.paths[foot]).filter(|p| p.trail.is_believable()));
        let is_lost = followed.iter().any(|(foot, path)| self.has_imu[foot] && path.is_none());
        let mut balance = distances::measure(followed);
        balance.missing.extend(missing_inputs);
        balance.missing.extend(is_lost.then_some(Missing::Rest));
        let disagree = balance.missing.contains(&Missing::AgreeingFeet);
        if !is_lost && !disagree {
            self.findings.report(&mut balance);
        }
        let is_unsuited = |sole: &Sole| sole.latest.is_some() && sole.model.is_none();
        if self.model.is_some() && self.soles.iter().any(|(_, sole)| is_unsuited(sole)) {
            balance.missing.push(Missing::MatchingLayout);
        }
        if balance.stability.is_some() {
            balance.missing.extend(self.model.is_none().then_some(Missing::ForceModel));
            balance.missing.extend(self.body.leg_is_assumed.then_some(Missing::LegLength));
        } else if could_balance && !disagree {
            balance.missing.push(Missing::Walking);
        }
        balance.missing.sort();
        balance
    }

    /// A foot's swings since this was last called, and the time before which no more will land.
    pub(crate) fn take_swings(&mut self, foot: Foot) -> (impl Iterator<Item = Swing>, Option<f64>) {
        let path = &mut self.paths[foot];
        let settled_s = path.settled_s();
        (path.trail.swings.drain(..), settled_s)
    }

    fn missing_inputs(&self) -> Vec<Missing> {
        let lacks = |test: fn(&Sole) -> bool| self.soles.iter().any(|(_, sole)| test(sole));
        match (self.has_imu.left, self.has_imu.right) {
            (false, false) => vec![Missing::Imu],
            (true, false) | (false, true) => vec![Missing::SecondImu],
            _ if lacks(|sole| sole.latest.is_none()) => vec![Missing::Pressure],
            _ if lacks(|sole| !sole.is_placed() && sole.model.is_none()) => {
                vec![Missing::SensorPlaces]
            }
            _ => Vec::new(),
        }
    }

    fn keep_up_with(&mut self, tick: Tick) {
        if self.pending.is_some_and(|(_, latest)| tick - latest > WAIT) {
            self.flush();
        }
        let (from, latest) = self.pending.unwrap_or((tick - WAIT, tick));
        self.pending = Some((from, latest.max(tick)));
        if tick >= from + PIECE + CONTEXT + WAIT {
            self.work_out(from, from + PIECE);
            self.pending = Some((from + PIECE, tick));
        }
    }

    fn flush(&mut self) {
        Foot::BOTH.into_iter().for_each(|foot| self.gap(foot));
        if let Some((from, latest)) = self.pending.take() {
            self.work_out(from, latest + 1);
        }
    }

    fn work_out(&mut self, from: Tick, to: Tick) {
        let signals = Signals {
            trails: PerFoot::from_fn(|foot| &self.paths[foot].trail),
            soles: &self.soles,
            ranges_m: &self.ranges_m,
            body: &self.body,
        };
        signals.analyse(from - CONTEXT..to + CONTEXT, from..to, &mut self.findings);
        self.ranges_m.forget_before(to - CONTEXT);
        for foot in Foot::BOTH {
            self.paths[foot].trail.forget_before(to - CONTEXT);
            self.soles[foot].readings.forget_before(to - CONTEXT);
        }
    }
}

/// Beyond any sensor's range, and so a fault. This also keeps out NaN.
fn is_possible(imu: &Imu) -> bool {
    imu.acc_mps2.iter().all(|mps2| mps2.abs() < 4e3)
        && imu.gyr_dps.iter().all(|dps| dps.abs() < 1e4)
}

impl FrameSink for BalanceTracker {
    fn layout(&mut self, foot: Foot, layout: &Layout) {
        if self.soles[foot].layout.as_ref() != Some(layout) {
            let model = self.model.as_ref().map(|model| model.foot(foot));
            self.soles[foot] = Sole::new(layout, foot == Foot::Left, model);
        }
    }

    fn frame(&mut self, frame: &Frame<'_>) {
        let Frame { foot, time_s, .. } = *frame;
        self.has_imu[foot] |= frame.imu.is_some();
        if !(self.has_imu[foot] && time_s.abs() < 1e10) {
            return;
        }
        self.keep_up_with(ticks(time_s));
        let sole = &mut self.soles[foot];
        sole.push(time_s, frame.pressure);
        if let Some(imu) = frame.imu.filter(is_possible) {
            let load = sole.latest.filter(|(_, at_s)| time_s - at_s < MAX_HOLE_S);
            self.paths[foot].push(time_s, &imu, load.map(|(load, _)| load));
        } else {
            self.paths[foot].pass(time_s);
        }
        if let Some(range_m) = frame.range_m.filter(|range_m| (0.02..2.0).contains(range_m)) {
            self.ranges_m.set(ticks(time_s), (time_s, range_m));
        }
    }

    fn gap(&mut self, foot: Foot) {
        self.paths[foot].interrupt();
        self.soles[foot].interrupt();
    }
}
