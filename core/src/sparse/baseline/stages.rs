//! The paper's sampler: three cells give the stage, and the stage says where to read at random.

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use super::choose;
use crate::insole::{Layout, Sensor};
use crate::sparse::budget::{Budget, MAX_READING, READ};

/// The front, middle and back points as (ap, ml): the ball, the outer arch and the heel.
const POINTS: [(f32, f32); 3] = [(0.74, 0.42), (0.45, 0.7), (0.14, 0.5)];
/// The paper gives no threshold. This is the highest pre-sample so far, over this number.
const THRESHOLD_DIVISOR: u32 = 50;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Stage {
    Contact,
    Midstance,
    Propulsive,
    Swing,
}

impl Stage {
    /// The paper's Algorithm 1, and the four cases that it leaves open.
    fn of([front, middle, back]: [bool; 3]) -> Stage {
        match (front, middle, back) {
            (false, false, false) => Stage::Swing,
            (false, false, true) => Stage::Contact,
            (true, true, true) => Stage::Midstance,
            (true, false, false) => Stage::Propulsive,
            // Still rolling onto the sole, or already off the heel.
            (false, true, true) => Stage::Contact,
            (true, true, false) => Stage::Propulsive,
            // A high arch, or a landing on the outer edge: load may be anywhere.
            (true, false, true) | (false, true, false) => Stage::Midstance,
        }
    }

    /// The part of the sole's length that is read, and the stage's budget in eighths. The smaller
    /// regions are read more densely, as the paper's Figure 9 calls for.
    fn region_and_budget(self) -> (std::ops::Range<f32>, i64) {
        match self {
            Stage::Contact => (0.0..0.7, 7),
            Stage::Midstance => (0.0..1.1, 9),
            Stage::Propulsive => (0.35..1.1, 8),
            Stage::Swing => (0.0..0.0, 0),
        }
    }
}

pub(in crate::sparse) struct StageSampler {
    sensors: Vec<Sensor>,
    points: [usize; 3],
    /// How often each cell was above the threshold, and how often it was read.
    touches: Vec<(u32, u32)>,
    stage: Stage,
    /// The cells that this stage may load, without the three points.
    region: Vec<usize>,
    highest: u32,
    quota: i64,
    budget: Budget,
    random: Pcg64Mcg,
}

impl StageSampler {
    pub fn new(layout: &Layout, rate: f64, seed: u64) -> StageSampler {
        let sensors = layout.sensors().to_vec();
        let mut sampler = StageSampler {
            points: [0; 3],
            touches: vec![(0, 0); sensors.len()],
            stage: Stage::Swing,
            region: Vec::new(),
            highest: 0,
            quota: (rate * sensors.len() as f64 * READ as f64) as i64,
            budget: Budget::default(),
            random: Pcg64Mcg::seed_from_u64(seed),
            sensors,
        };
        sampler.place_points();
        sampler
    }

    /// The paper asks for three prominent points. Each starts at its usual place, and moves to a
    /// cell near it that the reads so far show to be loaded more often.
    fn place_points(&mut self) {
        for (point, (ap, ml)) in POINTS.into_iter().enumerate() {
            let prominence = |&cell: &usize| {
                let (sensor, (touched, read)) = (self.sensors[cell], self.touches[cell]);
                let away = ((sensor.ap - ap) / 0.2).hypot((sensor.ml - ml) / 0.6);
                touched as f32 / (read as f32 + 20.0) - away * away
            };
            let free = (0..self.sensors.len()).filter(|cell| !self.points[..point].contains(cell));
            self.points[point] =
                free.max_by(|a, b| prominence(a).total_cmp(&prominence(b))).unwrap_or(0);
        }
    }

    pub fn sample(&mut self, mut read: impl FnMut(usize) -> u32) {
        let mut read = |cell: usize| read(cell).min(MAX_READING);
        let values = self.points.map(&mut read);
        self.highest = values.into_iter().fold(self.highest, u32::max);
        let threshold = self.highest / THRESHOLD_DIVISOR;
        let before = std::mem::replace(&mut self.stage, Stage::of(values.map(|v| v > threshold)));
        let (along, eighths) = self.stage.region_and_budget();
        let is_inside =
            |cell: &usize| along.contains(&self.sensors[*cell].ap) && !self.points.contains(cell);
        self.region.clear();
        self.region.extend((0..self.sensors.len()).filter(is_inside));

        let count = (self.budget.allowance(self.quota) * eighths / 8 - 3).max(1) as usize;
        let cells = self.region.len() as u64;
        let chosen = choose(&mut self.region, count, &mut self.random);
        let mut sum = 0;
        for &cell in chosen {
            let (value, (touched, times)) = (read(cell), &mut self.touches[cell]);
            (*touched, *times) = (*touched + u32::from(value > threshold), *times + 1);
            sum += u64::from(value);
        }
        // Over 128, so that the largest layout's load fits.
        let load = sum * cells / (128 * chosen.len().max(1) as u64);
        self.budget.settle(self.quota, 3 + chosen.len() as i64, load as u32);
        if self.stage == Stage::Swing && before != Stage::Swing {
            self.place_points();
        }
    }

    /// The cells that the last stage may load. The others are taken to be empty.
    pub fn region(&self) -> &[usize] {
        &self.region
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_three_empty_points_are_swing() {
        for case in 0..8 {
            let stage = Stage::of([case & 4 != 0, case & 2 != 0, case & 1 != 0]);
            assert_eq!(stage == Stage::Swing, case == 0);
        }
    }
}
