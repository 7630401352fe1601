//! Reduces a frame of any layout to eight weighted sums of its readings, so that all later work
//! is the same for one sensor and for thousands.
//!
//! The sums are linear, so an unloaded foot's offsets can be taken off them afterwards.

use crate::insole::{Layout, Region};
use crate::stats::combine;

/// The four regions' loads, then the sums named below.
pub(crate) type LoadSums = [f32; 8];

pub(crate) const AP_MOMENT: usize = 4;
pub(crate) const ML_MOMENT: usize = 5;
/// The whole foot's load, with each region given its usual share whatever its number of sensors.
pub(crate) const TOTAL: usize = 6;
/// The plain sum of what the sensors measured.
pub(crate) const MEASURED: usize = 7;

/// Sensors must span this share of the sole's width to show a sideways path.
const MIN_WIDTH: f32 = 0.15;

/// Aligned, so that a vector instruction can read it where it lies.
#[derive(Clone)]
#[repr(align(16))]
struct Weights(LoadSums);

#[derive(Clone)]
pub(crate) struct Projection {
    weights: Vec<Weights>,
    /// What a region's load is divided by to give its mean reading. Zero if it has no sensor.
    pub region_weight: [f32; 4],
    /// The region that stands for the forefoot, if the layout supports pressure features.
    pub forefoot: Option<usize>,
    /// Whether sensors lie side by side, so that the path's sideways part means something.
    pub has_width: bool,
    /// Whether all sensors lie under the heel, or all under the front of the foot.
    pub is_at_one_end: bool,
    /// The total's noise for a noise of 1 in each sensor.
    pub noise_gain: f32,
    /// The mean of the sensors' weights in the total.
    pub mean_weight: f32,
}

impl Projection {
    pub(crate) fn of(layout: &Layout) -> Projection {
        let count = layout.sensor_count();
        let mut region_weight = [0.0; 4];
        let balance = region_balance(layout);
        let weights = (0..count).map(|index| {
            let mut sums = LoadSums::default();
            let sensor = layout.sensors().get(index);
            sums[MEASURED] = layout.load_weight(index);
            let weight = sums[MEASURED] * sensor.map_or(1.0, |s| balance[s.region() as usize]);
            sums[TOTAL] = weight;
            if let Some(sensor) = sensor {
                sums[sensor.region() as usize] = weight;
                region_weight[sensor.region() as usize] += weight;
                sums[AP_MOMENT] = weight * sensor.ap;
                sums[ML_MOMENT] = weight * sensor.ml;
            } else {
                // Any grouping shows whether load moves about within a stance.
                sums[index * 4 / count] = weight;
            }
            Weights(sums)
        });
        let weights: Vec<Weights> = weights.collect();
        let noise_gain = weights.iter().map(|weights| weights.0[TOTAL].powi(2)).sum::<f32>().sqrt();
        let mean_weight =
            weights.iter().map(|weights| weights.0[TOTAL]).sum::<f32>() / count as f32;
        let has = |region: &usize| region_weight[*region] > 0.0;
        let forefoot = ([Region::Forefoot as usize, Region::Toes as usize].into_iter().find(has))
            .filter(|_| count >= 3 && has(&(Region::Heel as usize)));
        let across = || layout.sensors().iter().map(|sensor| sensor.ml);
        let has_width = across().fold(0.0, f32::max) - across().fold(1.0, f32::min) >= MIN_WIDTH;
        let [heel, midfoot, ball, toes] = [0, 1, 2, 3].map(|region| has(&region));
        let is_at_one_end = !midfoot && heel != (ball || toes) && !layout.covers_the_sole();
        Projection {
            weights,
            region_weight,
            forefoot,
            has_width,
            is_at_one_end,
            noise_gain,
            mean_weight,
        }
    }

    pub(crate) fn sensor_count(&self) -> usize {
        self.weights.len()
    }

    #[inline(always)]
    pub(crate) fn apply(&self, readings: &[f32]) -> LoadSums {
        let scaled = |weights: &Weights, reading: f32| weights.0.map(|weight| weight * reading);
        let plus = |a: LoadSums, b: LoadSums| combine(&a, &b, |a, b| a + b);
        let (weights, last_weights) = self.weights.as_chunks::<4>();
        let (readings, last_readings) = readings.as_chunks::<4>();
        // Four at a time, so that each addition need not wait for the one before.
        let fours = weights.iter().zip(readings).map(|(w, r)| {
            plus(
                plus(scaled(&w[0], r[0]), scaled(&w[1], r[1])),
                plus(scaled(&w[2], r[2]), scaled(&w[3], r[3])),
            )
        });
        let rest = last_weights.iter().zip(last_readings).map(|(w, &r)| scaled(w, r));
        rest.fold(fours.fold(LoadSums::default(), plus), plus)
    }
}

/// Point sensors crowd some regions: one under the heel and five in front would make a heel strike
/// look like a light touch. This gives each region the weight that it has on the gaitpdb insole.
fn region_balance(layout: &Layout) -> [f32; 4] {
    let mut weight = [0.0; 4];
    for (index, sensor) in layout.sensors().iter().enumerate() {
        weight[sensor.region() as usize] += layout.load_weight(index);
    }
    let [heel, midfoot, forefoot, toes] = weight.map(|weight| weight > 0.0);
    if layout.covers_the_sole() || !heel || !(forefoot || toes) {
        return [1.0; 4];
    }
    let mut eighths = Region::ALL.map(Region::eighths);
    if !midfoot {
        eighths = [eighths[0] + 1.0, 0.0, eighths[2] + 1.0, eighths[3]];
    }
    if !(forefoot && toes) {
        let front = eighths[2] + eighths[3];
        (eighths[2], eighths[3]) = (front, front);
    }
    let per_eighth = weight.iter().sum::<f32>() / 8.0;
    std::array::from_fn(|region| eighths[region] * per_eighth / weight[region])
}
