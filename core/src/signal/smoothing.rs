//! Averages a noisy insole's frames, over no longer than its noise calls for.
//!
//! Each average keeps the time of its middle frame, so it moves no event. It does delay the frame by
//! half the window, which is why a clean signal is left alone.

use std::collections::VecDeque;

use super::levels::Levels;
use super::{Blur, Conditioned};

/// Noise matters from the first of these shares of the load's range, and until it falls below the
/// second. Calibrated insoles have under half of that.
const NOISY_SHARE: f32 = 0.014;
const QUIET_SHARE: f32 = 0.010;
/// The share that averaging aims for.
const AIM_SHARE: f32 = 0.012;
/// A longer average would round off a brisk heel strike.
const MAX_WINDOW_S: f64 = 0.075;
const MAX_HALF_FRAMES: usize = 20;
/// No average reaches across a hole of this many periods.
const HOLE_PERIODS: f64 = 3.5;

pub(super) struct Smoother {
    sensor_count: usize,
    is_noisy: bool,
    /// How many frames either side an average takes in.
    half: usize,
    period_s: f64,
    blur: Blur,
    times_s: VecDeque<f64>,
    readings: VecDeque<f32>,
    /// How many of those frames have been given out.
    given: usize,
    mean: Vec<f32>,
}

impl Smoother {
    pub(super) fn new(sensor_count: usize) -> Smoother {
        Smoother {
            sensor_count,
            is_noisy: false,
            half: 0,
            period_s: 0.0,
            blur: Blur::default(),
            times_s: VecDeque::new(),
            readings: VecDeque::new(),
            given: 0,
            mean: Vec::new(),
        }
    }

    pub(super) fn window_s(&self) -> f64 {
        self.blur.window_s
    }

    /// Chooses the window. Gives what the frames will be like, if that has changed.
    pub(super) fn adapt(&mut self, levels: &Levels) -> Option<Blur> {
        let share = levels.noise_share()?;
        self.is_noisy = share > if self.is_noisy { QUIET_SHARE } else { NOISY_SHARE };
        self.period_s = levels.period_s;
        let wanted_frames = if self.is_noisy { (share / AIM_SHARE).powi(2).ceil() } else { 0.0 };
        let most_frames = (MAX_WINDOW_S / self.period_s - 1.0).max(0.0);
        self.half = (wanted_frames.min(most_frames as f32) as usize / 2).min(MAX_HALF_FRAMES);
        let frames = 2 * self.half + 1;
        let noise = levels.range().noise / ((frames * self.sensor_count) as f32).sqrt();
        let blur = Blur {
            noise: if self.is_noisy { noise } else { 0.0 },
            window_s: if self.half > 0 { frames as f64 * self.period_s } else { 0.0 },
        };
        (std::mem::replace(&mut self.blur, blur) != blur).then_some(blur)
    }

    #[inline(always)]
    pub(super) fn push(&mut self, time_s: f64, readings: &[f32], out: &mut impl Conditioned) {
        if self.half == 0 && self.times_s.is_empty() {
            out.frame(time_s, readings);
        } else {
            self.push_to_average(time_s, readings, out);
        }
    }

    #[inline(never)]
    fn push_to_average(&mut self, time_s: f64, readings: &[f32], out: &mut impl Conditioned) {
        if self.times_s.back().is_some_and(|last_s| time_s - last_s > HOLE_PERIODS * self.period_s)
        {
            self.flush(out);
        }
        self.times_s.push_back(time_s);
        self.readings.extend(readings);
        while self.given + self.half < self.times_s.len() {
            self.give_next(out);
        }
        let spent = self.given.saturating_sub(self.half);
        self.times_s.drain(..spent);
        self.readings.drain(..spent * self.sensor_count);
        self.given -= spent;
    }

    pub(super) fn flush(&mut self, out: &mut impl Conditioned) {
        while self.given < self.times_s.len() {
            self.give_next(out);
        }
        self.times_s.clear();
        self.readings.clear();
        self.given = 0;
    }

    /// Beside a hole the window is cut on that side only, since a lone frame would be all noise.
    fn give_next(&mut self, out: &mut impl Conditioned) {
        let first = self.given.saturating_sub(self.half);
        let end = (self.given + self.half + 1).min(self.times_s.len());
        let per_frame = 1.0 / (end - first) as f32;
        self.mean.clear();
        self.mean.resize(self.sensor_count, 0.0);
        let window = self.readings.range(first * self.sensor_count..end * self.sensor_count);
        for (sensor, reading) in (0..self.sensor_count).cycle().zip(window) {
            self.mean[sensor] += reading * per_frame;
        }
        out.frame(self.times_s[self.given], &self.mean);
        self.given += 1;
    }
}
