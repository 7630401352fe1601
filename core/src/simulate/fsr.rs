//! The habits of cheap force-sensing resistors, to be put on any readings.
//!
//! The sizes follow what FSR data sheets and the `acted-styles` recordings show. They are a model
//! for testing, and describe no particular product.

use rand::{RngExt, SeedableRng};
use rand_distr::{Distribution, StandardNormal};
use rand_pcg::Pcg64Mcg;

/// All sizes are shares of `full`, the reading of a sensor that bears its part of a step.
/// A divider reads half of its most at this load.
const HALF_READING_AT: f32 = 0.6;
const SATURATES_AT: f32 = 0.5;
/// A steady load reads this much more after some time constants.
const CREEP: f32 = 0.15;
const CREEP_S: f32 = 2.0;
/// Parts of one batch differ by up to this share.
const GAIN_SPREAD: f32 = 0.25;
const NOISE: f32 = 0.03;
/// The laces press on each sensor by up to this, and that wanders by a share of itself.
const MOST_PRELOAD: f32 = 0.15;
const PRELOAD_WANDER: f32 = 0.3;
const PRELOAD_WANDER_HZ: f64 = 0.07;

/// One way in which a sensor's reading is not its load.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Habit {
    /// The reading rises ever less with load.
    Compression,
    /// It stops rising.
    Saturation,
    /// It goes on rising under a steady load, and takes time to come back.
    Creep,
    /// Each sensor has a gain of its own.
    UnequalGains,
    /// White noise.
    Noise,
    /// The shoe loads each sensor a little, even in the air.
    Preload,
}

impl Habit {
    /// Every habit.
    pub const ALL: [Habit; 6] = [
        Habit::Compression,
        Habit::Saturation,
        Habit::Creep,
        Habit::UnequalGains,
        Habit::Noise,
        Habit::Preload,
    ];
}

struct Part {
    gain: f32,
    preload: f32,
    phase: f64,
    crept: f32,
}

/// One insole's sensors. The same seed gives the same parts and the same noise.
pub struct Fsrs {
    habits: Vec<Habit>,
    full: f32,
    parts: Vec<Part>,
    last_s: f64,
    random: Pcg64Mcg,
}

impl Fsrs {
    /// `full` is what a sensor reads at the peak of a step where it bears most.
    pub fn new(habits: &[Habit], sensor_count: usize, full: f32, seed: u64) -> Fsrs {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let mut part = |_| Part {
            gain: 1.0 + GAIN_SPREAD * random.random_range(-1.0..1.0),
            preload: MOST_PRELOAD * random.random::<f32>(),
            phase: random.random(),
            crept: 0.0,
        };
        let parts = (0..sensor_count).map(&mut part).collect();
        Fsrs { habits: habits.to_vec(), full, parts, last_s: f64::NEG_INFINITY, random }
    }

    /// Turns loads into what these sensors would read.
    pub fn read(&mut self, time_s: f64, readings: &mut [f32]) {
        let step_s = (time_s - std::mem::replace(&mut self.last_s, time_s)).clamp(0.0, 1.0) as f32;
        let has = |habit| self.habits.contains(&habit);
        for (reading, part) in readings.iter_mut().zip(&mut self.parts) {
            let mut load = reading.max(0.0) / self.full;
            if has(Habit::Preload) {
                let wander =
                    (std::f64::consts::TAU * (PRELOAD_WANDER_HZ * time_s + part.phase)).sin();
                load += part.preload * (1.0 + PRELOAD_WANDER * wander as f32);
            }
            if has(Habit::Creep) {
                part.crept += (CREEP * load - part.crept) * step_s / CREEP_S;
                load += part.crept;
            }
            if has(Habit::UnequalGains) {
                load *= part.gain;
            }
            if has(Habit::Saturation) {
                load = load.min(SATURATES_AT);
            }
            if has(Habit::Compression) {
                load *= (1.0 + HALF_READING_AT) / (load + HALF_READING_AT);
            }
            if has(Habit::Noise) {
                let noise: f32 = StandardNormal.sample(&mut self.random);
                load = (load + NOISE * noise).max(0.0);
            }
            *reading = load * self.full;
        }
    }
}
