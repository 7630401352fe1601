//! How a simulated foot's load lies on its sole.

use crate::assessment::Strategy;
use crate::insole::{Layout, Region, Sensor};

/// The shares of heel, midfoot, forefoot and toes at phases of the stance.
type Roll = [(f64, [f64; 4]); 6];

const HEEL_TO_TOE: Roll = [
    (0.0, [0.98, 0.02, 0.0, 0.0]),
    (0.18, [0.82, 0.13, 0.04, 0.01]),
    (0.42, [0.42, 0.27, 0.26, 0.05]),
    (0.62, [0.12, 0.22, 0.52, 0.14]),
    (0.82, [0.0, 0.08, 0.62, 0.30]),
    (1.0, [0.0, 0.0, 0.40, 0.60]),
];
const ON_THE_HEEL: Roll = [
    (0.0, [0.98, 0.02, 0.0, 0.0]),
    (0.18, [0.76, 0.20, 0.04, 0.0]),
    (0.42, [0.88, 0.09, 0.03, 0.0]),
    (0.66, [0.76, 0.15, 0.08, 0.01]),
    (0.84, [0.50, 0.28, 0.18, 0.04]),
    (1.0, [0.25, 0.30, 0.35, 0.10]),
];
const FLAT: Roll = [
    (0.0, [0.38, 0.22, 0.36, 0.04]),
    (0.2, [0.34, 0.21, 0.40, 0.05]),
    (0.42, [0.33, 0.20, 0.41, 0.06]),
    (0.62, [0.28, 0.21, 0.43, 0.08]),
    (0.82, [0.18, 0.21, 0.47, 0.14]),
    (1.0, [0.05, 0.15, 0.55, 0.25]),
];
const FOREFOOT_FIRST: Roll = [
    (0.0, [0.0, 0.15, 0.73, 0.12]),
    (0.2, [0.03, 0.27, 0.62, 0.08]),
    (0.42, [0.07, 0.30, 0.55, 0.08]),
    (0.62, [0.03, 0.21, 0.61, 0.15]),
    (0.82, [0.0, 0.07, 0.62, 0.31]),
    (1.0, [0.0, 0.0, 0.42, 0.58]),
];
pub(super) const STANDING: [f64; 4] = [0.5, 0.18, 0.28, 0.04];

pub(super) fn blend(from: [f64; 4], to: [f64; 4], share: f64) -> [f64; 4] {
    std::array::from_fn(|region| from[region] + share * (to[region] - from[region]))
}

pub(super) fn region_shares(strategy: Option<Strategy>, phase: f64) -> [f64; 4] {
    let roll = match strategy {
        None => &HEEL_TO_TOE,
        Some(Strategy::HeelWalking) => &ON_THE_HEEL,
        Some(Strategy::PlanarStride) => &FLAT,
        Some(Strategy::LowHeelPressure) => &FOREFOOT_FIRST,
    };
    let next = roll.iter().position(|(at, _)| *at > phase).unwrap_or(roll.len() - 1).max(1);
    let ((from_phase, from), (to_phase, to)) = (roll[next - 1], roll[next]);
    blend(from, to, ((phase - from_phase) / (to_phase - from_phase)).clamp(0.0, 1.0))
}

/// What each sensor reads for a newton on each region.
pub(crate) struct Sole {
    readings_per_n: Vec<[f32; 4]>,
}

/// Pads under each region: their centres and radii as (ap, ml).
pub(super) const PADS: [[f32; 4]; 4] = [
    [0.15, 0.52, 0.09, 0.26],
    [0.45, 0.70, 0.11, 0.22],
    [0.71, 0.46, 0.07, 0.36],
    [0.90, 0.30, 0.05, 0.28],
];

fn pad_height(region: usize, sensor: &Sensor) -> f32 {
    let [ap, ml, ap_radius, ml_radius] = PADS[region];
    (-0.5 * (((sensor.ap - ap) / ap_radius).powi(2) + ((sensor.ml - ml) / ml_radius).powi(2))).exp()
}

impl Sole {
    pub(super) fn of(layout: &Layout) -> Sole {
        let count = layout.sensor_count();
        let in_a_row = |index| Sensor::at((index as f32 + 0.5) / count as f32, 0.5);
        let sensors: Vec<Sensor> =
            (0..count).map(|i| layout.sensors().get(i).copied().unwrap_or(in_a_row(i))).collect();
        let takes_all = layout.covers_the_sole() || layout.sensors().len() < 3;
        let mut readings_per_n = vec![[0.0; 4]; count];
        for (index, region) in Region::ALL.into_iter().enumerate() {
            let height = |sensor: &Sensor| match takes_all {
                true => pad_height(index, sensor).max(1e-20),
                false if sensor.region() == region => 0.6 + 0.4 * pad_height(index, sensor),
                false => 0.0,
            };
            let weighted = |of: &dyn Fn(&Sensor) -> f32| -> f32 {
                sensors.iter().enumerate().map(|(i, s)| layout.load_weight(i) * of(s)).sum()
            };
            // Point sensors catch only the pressure under them, as one of eight would.
            let caught = match takes_all {
                true => 1.0,
                false => {
                    weighted(&|s| f32::from(s.region() == region))
                        / layout.load_weight(0)
                        / region.eighths()
                }
            };
            let total = weighted(&height);
            for (reading, sensor) in readings_per_n.iter_mut().zip(&sensors) {
                reading[index] = if total > 0.0 { caught * height(sensor) / total } else { 0.0 };
            }
        }
        Sole { readings_per_n }
    }

    pub(super) fn spread(&self, loads_n: [f64; 4], readings: &mut [f32]) {
        for (reading, per_n) in readings.iter_mut().zip(&self.readings_per_n) {
            *reading = per_n.iter().zip(loads_n).map(|(per_n, load_n)| per_n * load_n as f32).sum();
        }
    }

    /// The highest reading when the heel has the whole body's weight.
    pub(super) fn peak_reading(&self, weight_n: f64) -> f32 {
        let per_n = self.readings_per_n.iter().map(|per_n| per_n[0]).fold(0.0, f32::max);
        (per_n * weight_n as f32).max(self.typical_reading(weight_n))
    }

    /// The mean reading under a whole body's weight.
    pub(crate) fn typical_reading(&self, weight_n: f64) -> f32 {
        let per_n: f32 = self.readings_per_n.iter().flatten().sum();
        per_n * weight_n as f32 / (4 * self.readings_per_n.len()) as f32
    }
}
