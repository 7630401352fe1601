//! The insole's end: which cells to read. Integers only, and no allocation.
//! docs/adaptive-sensing.md specifies the same steps for firmware.

use super::plan::{MAX_PATCHES, SamplingPlan};
use crate::sparse::budget::{Budget, MAX_READING, READ};

/// The state that an insole keeps between frames: under 600 bytes.
#[derive(Clone, Debug)]
pub struct Sampler {
    budget: Budget,
    /// Each patch's mean reading in the last frame.
    means: [u32; MAX_PATCHES],
    /// Credit put by for the next full frame.
    savings: i64,
}

impl Default for Sampler {
    fn default() -> Sampler {
        Sampler { budget: Budget::default(), means: [0; MAX_PATCHES], savings: 0 }
    }
}

impl Sampler {
    /// Samples one frame. `read` converts one cell, and is called at most once for each.
    pub fn sample(&mut self, plan: &SamplingPlan, mut read: impl FnMut(usize) -> u32) {
        let (patches, quota) = (plan.scouts.len(), i64::from(plan.quota));
        let mut read = |place: usize| read(usize::from(plan.order[place])).min(MAX_READING);
        let (mut scouted, mut levels) = ([0; MAX_PATCHES], [0; MAX_PATCHES]);
        for patch in 0..patches {
            scouted[patch] = read(usize::from(plan.scouts[patch]));
            levels[patch] = scouted[patch].max(self.means[patch]);
        }
        let extra = self.extra_reads(plan, levels.iter().sum());
        let urges = urges(&levels[..patches]);
        let urge = |patch: usize, place: usize| urges[patch] * u64::from(plan.weights[place]);
        let total: u64 = (0..patches).flat_map(|p| plan.others(p).map(move |at| urge(p, at))).sum();

        // Systematic sampling along the plan's order spreads the reads evenly. Its start moves on
        // by the golden ratio, so that consecutive frames read different cells.
        let mut carried =
            (total * u64::from(self.budget.frame.wrapping_mul(40_503) & 0xffff)) >> 16;
        let reads_all = extra as usize >= plan.order.len() - patches;
        let mut reads = 0;
        for (patch, &scouted) in scouted[..patches].iter().enumerate() {
            let (mut sum, mut count) = (u64::from(scouted), 1);
            for place in plan.others(patch) {
                carried += urge(patch, place) * extra;
                if reads_all || carried >= total {
                    carried = carried.saturating_sub(total);
                    sum += u64::from(read(place));
                    count += 1;
                }
            }
            // Reads favour the loaded cells, a lone scout most of all, so one empty cell is added.
            self.means[patch] = (sum / (count + 1)) as u32;
            reads += count as i64;
        }
        let is_loaded = self.budget.settle(quota, reads, self.means[..patches].iter().sum());
        if is_loaded && self.budget.credit > 0 && self.savings < plan.order.len() as i64 * READ {
            let saved = quota * i64::from(plan.learning) / 256;
            self.savings += saved;
            self.budget.credit -= saved;
        }
    }

    /// How many cells to read besides the scouts.
    fn extra_reads(&mut self, plan: &SamplingPlan, level: u32) -> u64 {
        let (quota, all) = (i64::from(plan.quota), plan.order.len() as i64 * READ);
        let firm = u64::from(self.budget.peak / 4).max(1);
        let is_due = self.savings >= all && u64::from(level) >= firm;
        if is_due {
            self.savings -= all;
            self.budget.credit += all;
        }
        if is_due || quota >= all {
            return plan.order.len() as u64;
        }
        let patches = plan.scouts.len() as u64;
        let extra = (self.budget.allowance(quota) as u64).saturating_sub(patches);
        // A few roving reads go on in swing, to catch a landing between the scouts.
        (extra * u64::from(level).min(firm) / firm).max(patches / 3)
    }
}

/// How much each patch deserves: more where the load is, some beside it, and a little anywhere.
fn urges(levels: &[u32]) -> [u64; MAX_PATCHES] {
    let top = u64::from(levels.iter().copied().max().unwrap_or(0)).max(1);
    let level = |patch: usize| levels.get(patch).map_or(0, |&level| u64::from(level));
    std::array::from_fn(|patch| {
        let beside = level(patch.wrapping_sub(1)).max(level(patch + 1)) / 8;
        3 + (level(patch).max(beside) * 4096 / top).isqrt()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The figures come from running the listing in docs/adaptive-sensing.md.
    #[test]
    fn it_does_what_the_firmware_specification_says() {
        let plan = SamplingPlan {
            quota: 320,
            learning: 40,
            order: (0..100).map(|place| 7 * place % 100).collect(),
            weights: (0..100).map(|place| place % 8 + 1).collect(),
            scouts: vec![3, 30, 60, 99],
        };
        let (mut sampler, mut cells) = (Sampler::default(), Vec::new());
        for frame in 0..1000u32 {
            sampler.sample(&plan, |cell| {
                cells.push(cell as u8);
                25u32.saturating_sub(frame % 40) * (cell as u32 * frame % 13) * frame.min(90)
            });
        }
        assert_eq!((cells.len(), crc32fast::hash(&cells)), (8255, 0xa04f38e0));
        assert!(size_of::<Sampler>() < 600);
    }
}
