//! Finds sensors that are dead or stuck, by how little they move while their foot walks.

use super::load_sums::{larger, smaller};
use crate::insole::{Layout, Region};

/// A dense insole has many cells that no foot presses, and one dead cell hardly matters.
const MAX_WATCHED: usize = 32;
const STEPS_PER_WINDOW: u32 = 4;
/// A sensor with less of the liveliest one's range than this is only pressed lightly.
const LIGHT_SHARE: f32 = 0.2;
/// With less than this it gives only noise. No heel or forefoot sensor in gaitpdb has under 0.08.
const NOISE_SHARE: f32 = 0.04;
/// Among more in one region, some lie where a foot may well not press.
const MAX_IN_REGION: usize = 3;

/// How far each sensor's reading ranged.
pub(super) type Ranges = [f32; MAX_WATCHED];

fn watched(layout: &Layout) -> usize {
    Some(layout.sensor_count()).filter(|&count| count <= MAX_WATCHED).unwrap_or(0)
}

/// Each sensor's lowest and highest reading since they were last taken.
pub(super) struct Extremes {
    count: usize,
    lowest: Ranges,
    highest: Ranges,
}

impl Extremes {
    pub(super) fn new(layout: &Layout) -> Extremes {
        let (lowest, highest) = ([f32::MAX; MAX_WATCHED], [f32::MIN; MAX_WATCHED]);
        Extremes { count: watched(layout), lowest, highest }
    }

    #[inline]
    pub(super) fn add(&mut self, readings: &[f32]) {
        let extremes = self.lowest.iter_mut().zip(&mut self.highest);
        for ((lowest, highest), &reading) in extremes.zip(&readings[..self.count]) {
            (*lowest, *highest) = (smaller(*lowest, reading), larger(*highest, reading));
        }
    }

    pub(super) fn take(&mut self) -> Ranges {
        let ranges = std::array::from_fn(|at| larger(self.highest[at] - self.lowest[at], 0.0));
        (self.lowest, self.highest) = ([f32::MAX; MAX_WATCHED], [f32::MIN; MAX_WATCHED]);
        ranges
    }
}

/// Follows one foot's counted steps, a few at a time.
#[derive(Default)]
pub(super) struct SensorWatch {
    count: usize,
    /// The sensors of the heel and of the forefoot, where each must take load in a step.
    bearing: Vec<Vec<usize>>,
    window: Ranges,
    widest: Ranges,
    flat_windows: [u32; MAX_WATCHED],
    noise_windows: [u32; MAX_WATCHED],
    steps: u32,
}

impl SensorWatch {
    pub(super) fn new(layout: &Layout) -> SensorWatch {
        let (count, sensors) = (watched(layout), layout.sensors());
        let within = |region| -> Vec<usize> {
            (0..count.min(sensors.len())).filter(|&at| sensors[at].region() == region).collect()
        };
        let regions = [Region::Heel, Region::Forefoot].map(within).into_iter();
        let bearing = regions.filter(|region| region.len() <= MAX_IN_REGION).collect();
        SensorWatch { count, bearing, ..SensorWatch::default() }
    }

    pub(super) fn add_step(&mut self, ranges: &Ranges) {
        self.window = std::array::from_fn(|at| larger(self.window[at], ranges[at]));
        self.steps += 1;
        if !self.steps.is_multiple_of(STEPS_PER_WINDOW) {
            return;
        }
        let window = std::mem::take(&mut self.window);
        for (at, &range) in window.iter().enumerate().take(self.count) {
            self.flat_windows[at] += u32::from(range == 0.0);
            self.widest[at] = self.widest[at].max(range);
        }
        let liveliest = window.into_iter().fold(0.0, larger);
        for region in &self.bearing {
            // Where a region's sensors agree that it takes no load, it is the foot and no fault.
            let is_loaded = region.iter().any(|&at| window[at] >= LIGHT_SHARE * liveliest);
            for &at in region.iter().filter(|_| is_loaded || region.len() == 1) {
                self.noise_windows[at] += u32::from(window[at] < NOISE_SHARE * liveliest);
            }
        }
    }

    /// Numbered from 1.
    pub(super) fn flat_sensors(&self) -> Vec<usize> {
        let windows = self.steps / STEPS_PER_WINDOW;
        let is_often = |count: u32| windows > 0 && 4 * count >= windows;
        let liveliest = self.widest.into_iter().fold(0.0, larger);
        let is_flat = |&at: &usize| {
            // A sensor that is pressed lightly now and then, as under an arch, is working.
            let is_light = self.widest[at] > 0.0 && self.widest[at] < LIGHT_SHARE * liveliest;
            (is_often(self.flat_windows[at]) && !is_light) || is_often(self.noise_windows[at])
        };
        (0..self.count).filter(is_flat).map(|at| at + 1).collect()
    }
}
