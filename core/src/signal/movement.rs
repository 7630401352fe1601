//! Tells a foot that moves from one that keeps still, by how its means over short spans differ.

use super::total;
use crate::insole::Frame;

/// Shorter than any swing, and long enough to average noise away.
const SPAN_S: f64 = 0.25;
/// Means are compared over this many spans, in which even the slowest foot unloads. Drift is slower.
const COMPARED_SPANS: usize = 8;
/// A load that changes by less than this share of a step is no step: the gait engine takes anything
/// under twice as much for a touch. Seated presses and the sway of standing are smaller.
const STEP_SHARE: f32 = 0.12;
/// The means of noise alone differ by less than this many of one sample's deviations. No step is
/// found that is so small.
const NOISE_DEVIATIONS: f32 = 3.0;
/// A foot that slides 0.1 m in a second reaches 0.6 m/s², and the slowest swing turns at 30 deg/s.
const STILL_MPS2: f64 = 0.4;
const STILL_DPS: f64 = 8.0;

/// The load, then the three accelerations and the three angular rates.
type Channels = [f64; 7];

/// What a change of load is measured against. Both are sums of a frame's readings.
#[derive(Clone, Copy)]
pub(crate) struct LoadScale {
    /// The standard deviation of the noise.
    pub noise: f32,
    /// `None` until the foot has taken steps.
    pub step_height: Option<f32>,
}

impl LoadScale {
    fn still_load(self) -> f64 {
        let of_steps = STEP_SHARE * self.step_height.unwrap_or(0.0);
        of_steps.max(NOISE_DEVIATIONS * self.noise).into()
    }
}

pub(crate) struct MovementWatch {
    /// When the open span began.
    start_s: f64,
    sums: Channels,
    loads: u32,
    imu_samples: u32,
    /// NaN where a span had no such sample.
    means: [Channels; COMPARED_SPANS],
    closed_spans: usize,
}

impl MovementWatch {
    pub(crate) fn starting_at(start_s: f64) -> MovementWatch {
        MovementWatch {
            start_s,
            sums: [0.0; 7],
            loads: 0,
            imu_samples: 0,
            means: [[f64::NAN; 7]; COMPARED_SPANS],
            closed_spans: 0,
        }
    }

    /// Gives the length of the open span once that is due to be closed. A time that is out of order
    /// or no number also makes it due.
    pub(crate) fn add(&mut self, frame: &Frame<'_>) -> Option<f64> {
        if !frame.pressure.is_empty() {
            self.sums[0] += f64::from(total(frame.pressure));
            self.loads += 1;
        }
        if let Some(imu) = &frame.imu {
            for axis in 0..3 {
                self.sums[1 + axis] += f64::from(imu.acc_mps2[axis]);
                self.sums[4 + axis] += f64::from(imu.gyr_dps[axis]);
            }
            self.imu_samples += 1;
        }
        let span_s = frame.time_s - self.start_s;
        if span_s.abs() < SPAN_S { None } else { Some(span_s) }
    }

    /// Closes the span, and says whether the foot has kept still. Broken readings never show that.
    pub(crate) fn close_span(&mut self, time_s: f64, scale: LoadScale) -> bool {
        let sums = std::mem::take(&mut self.sums);
        let mut means = sums.map(|sum| sum / f64::from(self.imu_samples));
        means[0] = sums[0] / f64::from(self.loads);
        self.means[self.closed_spans % COMPARED_SPANS] = means;
        self.closed_spans += 1;
        self.start_s = time_s;
        self.loads = 0;
        self.imu_samples = 0;
        let is_still = |channel: usize| {
            let limit = match channel {
                0 => scale.still_load(),
                1..4 => STILL_MPS2,
                _ => STILL_DPS,
            };
            let differs = |earlier: &Channels| (means[channel] - earlier[channel]).abs() > limit;
            sums[channel].is_finite() && !self.means.iter().any(differs)
        };
        (0..sums.len()).all(is_still)
    }
}
