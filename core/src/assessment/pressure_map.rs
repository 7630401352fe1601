//! A foot's mean stance at each sensor, for pictures. No finding depends on it.

use serde::{Deserialize, Serialize};

use super::typical::{TYPICAL_POINTS, thousandths};
use crate::gait::Step;
use crate::insole::{FINEST_PATCHES, Layout};

/// The load changes little in this time, and keeping every frame would slow the engine.
const SAMPLE_EVERY_S: f64 = 0.029;
/// At least 22 s: the slowest stride, and the wait until it is known to be steady.
const KEPT_SAMPLES: usize = 768;
/// Offsets are read at these shares of the swing, when the foot is surely in the air.
const UNLOADED_AT: [f64; 3] = [0.35, 0.5, 0.65];

/// The pressure on each patch of the sole through the mean steady stance.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct PressureMap {
    /// How many sensors the patches are made of.
    pub sensors: usize,
    /// Whether they lie edge to edge. If not, nothing is known of what lies between them.
    pub covers_sole: bool,
    /// Each patch's `[ap, ml]`.
    pub places: Vec<[f32; 2]>,
    /// The highest pressure of any patch, where the insole reports pressure.
    pub peak_kpa: Option<f32>,
    /// For each point of the typical step, each patch's pressure as a percentage of that highest.
    pub frames: Vec<Vec<u8>>,
}

/// Holds the last seconds of each patch, since a step is known only some time after it ends.
pub(super) struct MapMaker {
    /// All but the pressures.
    blank: PressureMap,
    gives_kilopascals: bool,
    /// Each sensor's patch, and its weight in that patch's mean pressure.
    shares: Vec<(usize, f32)>,
    /// Rings, in which sample `n` lies in row `n % KEPT_SAMPLES`.
    times_s: Vec<f64>,
    pressures: Vec<f32>,
    samples: usize,
    sampled_s: f64,
    /// A row for each point of the stance, and a last one for the unloaded foot.
    sums: Vec<f32>,
    steps: u32,
}

impl MapMaker {
    /// `None` unless the sensors' places are known.
    pub(super) fn new(layout: &Layout) -> Option<MapMaker> {
        let patches = Some(layout.patches(FINEST_PATCHES)).filter(|all| !all.is_empty())?;
        let mut shares = vec![(0, 0.0); layout.sensor_count()];
        for (index, patch) in patches.iter().enumerate() {
            for &sensor in &patch.sensors {
                shares[sensor] =
                    (index, layout.pressure_weight(sensor) / patch.sensors.len() as f32);
            }
        }
        Some(MapMaker {
            blank: PressureMap {
                sensors: layout.sensor_count(),
                covers_sole: layout.covers_the_sole(),
                places: patches.iter().map(|patch| patch.place.map(thousandths)).collect(),
                ..PressureMap::default()
            },
            gives_kilopascals: layout.gives_kilopascals(),
            shares,
            times_s: vec![0.0; KEPT_SAMPLES],
            pressures: vec![0.0; KEPT_SAMPLES * patches.len()],
            samples: 0,
            sampled_s: f64::MIN,
            sums: vec![0.0; (TYPICAL_POINTS + 1) * patches.len()],
            steps: 0,
        })
    }

    #[inline]
    pub(super) fn add_frame(&mut self, time_s: f64, readings: &[f32]) {
        if time_s - self.sampled_s >= SAMPLE_EVERY_S {
            self.sample(time_s, readings);
        }
    }

    fn sample(&mut self, time_s: f64, readings: &[f32]) {
        let (slot, width) = (self.samples % KEPT_SAMPLES, self.blank.places.len());
        let row = &mut self.pressures[slot * width..][..width];
        row.fill(0.0);
        for (&(patch, weight), reading) in self.shares.iter().zip(readings) {
            row[patch] += weight * reading;
        }
        self.times_s[slot] = time_s;
        self.sampled_s = time_s;
        self.samples += 1;
    }

    /// Drops all that came from frames that have proved to be upside down.
    pub(super) fn start_again(&mut self) {
        self.samples = 0;
        self.steps = 0;
        self.sums.fill(0.0);
    }

    /// Leaves out a step whose samples are no longer held.
    pub(super) fn add_step(&mut self, step: &Step) {
        let Some(swing_s) = step.swing_s else { return };
        let unloaded_s = UNLOADED_AT.map(|share| step.contact_s - (1.0 - share) * swing_s);
        let time_s = |sample: usize| self.times_s[sample % KEPT_SAMPLES];
        let held = self.samples.saturating_sub(KEPT_SAMPLES)..self.samples.saturating_sub(1);
        let Some(mut before) = held.rev().find(|&at| time_s(at) <= unloaded_s[0]) else { return };
        let width = self.blank.places.len();
        let row = |sample: usize| &self.pressures[sample % KEPT_SAMPLES * width..][..width];
        let period_s = step.stance_s / (TYPICAL_POINTS - 1) as f64;
        let stance = (0..TYPICAL_POINTS).map(|at| (at, step.contact_s + at as f64 * period_s));
        for (point, at_s) in unloaded_s.map(|s| (TYPICAL_POINTS, s)).into_iter().chain(stance) {
            while before + 2 < self.samples && time_s(before + 1) < at_s {
                before += 1;
            }
            let share = (at_s - time_s(before)) / (time_s(before + 1) - time_s(before));
            let share = share.clamp(0.0, 1.0) as f32;
            let between = row(before).iter().zip(row(before + 1)).map(|(a, b)| a + share * (b - a));
            let sums = &mut self.sums[point * width..][..width];
            sums.iter_mut().zip(between).for_each(|(sum, pressure)| *sum += pressure);
        }
        self.steps += 1;
    }

    pub(super) fn map(&self) -> Option<PressureMap> {
        let width = self.blank.places.len();
        let (stance, unloaded) = self.sums.split_at(TYPICAL_POINTS * width);
        let mean = |(sum, unloaded): (&f32, &f32)| {
            (sum - unloaded / UNLOADED_AT.len() as f32) / self.steps as f32
        };
        let means: Vec<f32> = stance.iter().zip(unloaded.iter().cycle()).map(mean).collect();
        let peak = means.iter().copied().fold(0.0, f32::max);
        let percent = |mean: &f32| (100.0 * mean / peak).round() as u8;
        peak.is_normal().then(|| PressureMap {
            peak_kpa: self.gives_kilopascals.then_some(peak.round()),
            frames: means.chunks(width).map(|row| row.iter().map(percent).collect()).collect(),
            ..self.blank.clone()
        })
    }
}
