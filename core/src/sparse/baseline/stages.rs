//! The paper's sampler: three cells give the stage, and the stage says where to read at random.

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use super::choose;
use crate::insole::Layout;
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
    points: Vec<usize>,
    /// Each stage's cells, without the three points.
    regions: [Vec<usize>; 4],
    stage: Stage,
    highest: u32,
    quota: i64,
    budget: Budget,
    random: Pcg64Mcg,
}

impl StageSampler {
    pub fn new(layout: &Layout, rate: f64, seed: u64) -> StageSampler {
        let sensors = layout.sensors();
        let (mut points, mut others) = (Vec::new(), Vec::from_iter(0..sensors.len()));
        for (ap, ml) in POINTS {
            let distance =
                |cell: usize| (sensors[cell].ap - ap).hypot((sensors[cell].ml - ml) / 3.0);
            others.sort_by(|&a, &b| distance(b).total_cmp(&distance(a)));
            points.extend(others.pop());
        }
        let regions =
            [Stage::Contact, Stage::Midstance, Stage::Propulsive, Stage::Swing].map(|stage| {
                let is_inside =
                    |cell: &usize| stage.region_and_budget().0.contains(&sensors[*cell].ap);
                others.iter().copied().filter(is_inside).collect()
            });
        StageSampler {
            points,
            regions,
            stage: Stage::Swing,
            highest: 0,
            quota: (rate * sensors.len() as f64 * READ as f64) as i64,
            budget: Budget::default(),
            random: Pcg64Mcg::seed_from_u64(seed),
        }
    }

    pub fn sample(&mut self, mut read: impl FnMut(usize) -> u32) {
        let mut read = |cell: usize| read(cell).min(MAX_READING);
        let values = [0, 1, 2].map(|point| read(self.points[point]));
        self.highest = values.into_iter().fold(self.highest, u32::max);
        self.stage = Stage::of(values.map(|value| value > self.highest / THRESHOLD_DIVISOR));
        let count = self.budget.allowance(self.quota) * self.stage.region_and_budget().1 / 8 - 3;
        let region = &mut self.regions[self.stage as usize];
        let share = region.len() as f64 / 128.0;
        let chosen = choose(region, count.max(1) as usize, &mut self.random);
        let sum: f64 = chosen.iter().map(|&cell| f64::from(read(cell))).sum();
        let load = (sum / chosen.len().max(1) as f64 * share) as u32;
        self.budget.settle(self.quota, 3 + chosen.len() as i64, load);
    }

    /// The cells that the last stage may load. The others are taken to be empty.
    pub fn region(&self) -> &[usize] {
        &self.regions[self.stage as usize]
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
