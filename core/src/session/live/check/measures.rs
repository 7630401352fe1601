//! Sums up each insole's frames over each part of a check's script.

use super::script::{self, Posture};
use crate::insole::{Foot, Frame, FrameSink, Layout, PerFoot};

/// Over two minutes at the fastest rate that any family has.
const MOST_TIMES: usize = 60_000;

/// One insole during one part.
#[derive(Default)]
pub(super) struct Sums {
    frames: u32,
    readings: Vec<f64>,
    squares: Vec<f64>,
    /// Each frame's sum of readings, weighted by area.
    pub loads: Vec<f64>,
    /// The size of each frame's acceleration, and of its angular rate.
    pub acc_mps2: Vec<f64>,
    pub gyr_dps: Vec<f64>,
}

impl Sums {
    /// Absent without frames.
    pub fn mean(&self, sensor: usize) -> Option<f64> {
        Some(self.readings.get(sensor)? / f64::from(self.frames))
    }

    pub fn deviation(&self, sensor: usize) -> Option<f64> {
        let mean_square = self.squares.get(sensor)? / f64::from(self.frames);
        Some((mean_square - self.mean(sensor)?.powi(2)).max(0.0).sqrt())
    }

    fn add(&mut self, frame: &Frame<'_>, layout: &Layout) {
        let size =
            |vector: [f32; 3]| vector.iter().map(|&v| f64::from(v).powi(2)).sum::<f64>().sqrt();
        self.acc_mps2.extend(frame.imu.map(|imu| size(imu.acc_mps2)));
        self.gyr_dps.extend(frame.imu.map(|imu| size(imu.gyr_dps)));
        if frame.pressure.is_empty() {
            return;
        }
        self.frames += 1;
        self.readings.resize(frame.pressure.len(), 0.0);
        self.squares.resize(frame.pressure.len(), 0.0);
        let mut load = 0.0;
        for (sensor, reading) in frame.pressure.iter().map(|&it| f64::from(it)).enumerate() {
            self.readings[sensor] += reading;
            self.squares[sensor] += reading * reading;
            load += reading * f64::from(layout.load_weight(sensor));
        }
        self.loads.push(load);
    }
}

struct Part {
    posture: Posture,
    pressed: Option<Foot>,
    began_s: f64,
    sums: PerFoot<Sums>,
}

#[derive(Default)]
pub(super) struct Measures {
    pub layouts: PerFoot<Option<Layout>>,
    /// Of every pressure frame, in or out of the script.
    pub times_s: PerFoot<Vec<f64>>,
    parts: Vec<Part>,
}

impl Measures {
    pub fn has_both_feet(&self) -> bool {
        self.times_s.iter().all(|(_, times_s)| !times_s.is_empty())
    }

    pub fn has_begun(&self) -> bool {
        !self.parts.is_empty()
    }

    pub fn begin_next_part(&mut self, began_s: f64) {
        let next = script::parts().nth(self.parts.len());
        let part =
            |(posture, pressed)| Part { posture, pressed, began_s, sums: PerFoot::default() };
        self.parts.extend(next.map(part));
    }

    /// What an insole felt during a posture, with this foot pressed if one was.
    pub fn sums(&self, insole: Foot, posture: Posture, pressed: Option<Foot>) -> Option<&Sums> {
        let is_it = |part: &&Part| (part.posture, part.pressed) == (posture, pressed);
        self.parts.iter().find(is_it).map(|part| &part.sums[insole])
    }
}

impl FrameSink for Measures {
    fn layout(&mut self, foot: Foot, layout: &Layout) {
        // What came in another unit, before a calibration, cannot be set beside what follows.
        self.parts.iter_mut().for_each(|part| part.sums[foot] = Sums::default());
        self.layouts[foot] = Some(layout.clone());
    }

    fn frame(&mut self, frame: &Frame<'_>) {
        let times_s = &mut self.times_s[frame.foot];
        if times_s.len() >= MOST_TIMES {
            return;
        }
        times_s.extend((!frame.pressure.is_empty()).then_some(frame.time_s));
        if let Some(part) = self.parts.iter_mut().rfind(|part| part.began_s <= frame.time_s)
            && frame.time_s >= part.began_s + part.posture.settling_s()
            && let Some(layout) = &self.layouts[frame.foot]
        {
            part.sums[frame.foot].add(frame, layout);
        }
    }
}
