//! Samples waiting their turn, in the order of the insole's clock.

use std::collections::VecDeque;

use crate::insole::Imu;
use crate::protocol::Sample;

pub(super) struct Held {
    pub device_us: i64,
    pub arrived_us: i64,
    pub count: Option<u16>,
    pub readings: Vec<f32>,
    pub imu: Option<Imu>,
    pub range_m: Option<f32>,
}

/// Buffers go round, so that a steady stream allocates nothing.
#[derive(Default)]
pub(super) struct Queue {
    pub held: VecDeque<Held>,
    spare: Vec<Vec<f32>>,
    readings: usize,
}

impl Queue {
    /// 40 s at 100 Hz, or 8 MB of readings. Past that nothing waits any longer.
    pub fn is_full(&self) -> bool {
        self.held.len() >= 4096 || self.readings >= 2 << 20
    }

    /// Returns whether the sample said anything new. Pressure and motion may come separately.
    pub fn insert(
        &mut self,
        device_us: i64,
        arrived_us: i64,
        sample: &Sample,
        readings: &[f32],
    ) -> bool {
        let place = self.held.partition_point(|held| held.device_us < device_us);
        if self.held.get(place).is_none_or(|held| held.device_us != device_us) {
            let (count, range_m, readings) =
                (sample.count, sample.range_m, self.spare.pop().unwrap_or_default());
            self.held
                .insert(place, Held { device_us, arrived_us, count, readings, imu: None, range_m });
        }
        let held = &mut self.held[place];
        let adds_pressure = held.readings.is_empty() && !readings.is_empty();
        let adds_motion = held.imu.is_none() && sample.imu.is_some();
        if adds_pressure {
            held.readings.extend(readings);
            self.readings += readings.len();
        }
        held.imu = held.imu.or(sample.imu);
        adds_pressure || adds_motion
    }

    /// Takes the oldest sample out and lends it to `with`.
    pub fn pop(&mut self, with: impl FnOnce(&mut Held)) {
        if let Some(mut held) = self.held.pop_front() {
            self.readings -= held.readings.len();
            with(&mut held);
            held.readings.clear();
            self.spare.push(held.readings);
        }
    }

    pub fn clear(&mut self) {
        while !self.held.is_empty() {
            self.pop(|_| {});
        }
    }
}
