//! Measures the summed load's range, noise and resolution, a fifth of a second at a time.
//!
//! Noise is taken from third differences, which a smooth load hardly has, in the quieter blocks,
//! which hold no heel strike.

use crate::stats::{combine, larger, smaller};

/// A block lasts this long, and has at least this many samples.
const BLOCK_S: f64 = 0.2;
const MIN_BLOCK_SAMPLES: u32 = 5;
/// The range spans this many blocks: the slowest stride.
const KEPT_BLOCKS: usize = 32;
/// Noise is known after this many, and is that of the block a quarter of the way up.
const MIN_NOISE_BLOCKS: usize = 2;
/// The mean size of white noise's third difference, in standard deviations: √20 × √(2/π).
const THIRD_DIFFERENCE_GAIN: f32 = 3.57;
/// Noise alone strays no further than this many standard deviations.
const NOISE_REACH: f32 = 4.0;
/// The extremes of a few hundred samples lie about this many deviations out.
const EXTREME_DEVIATIONS: f32 = 3.0;
/// A hole makes one block look slow, so the period follows a rise by no more than this factor.
const MAX_PERIOD_RISE: f64 = 1.05;
/// A range is clear of the noise at this many times the noise's reach.
const CLEAR_REACHES: f32 = 8.0;
/// What is kept of the widest range after each block, so that it outlasts minutes of standing.
const MEMORY: f32 = 0.9995;
/// A sample that widens the range this many times is acted on before its block ends.
const SUDDEN_WIDENING: f32 = 1.5;

#[derive(Clone, Copy)]
struct Block {
    start_s: f64,
    samples: u32,
    lowest: f32,
    highest: f32,
    bends: f32,
}

impl Block {
    fn new(start_s: f64) -> Block {
        Block { start_s, samples: 0, lowest: f32::MAX, highest: f32::MIN, bends: 0.0 }
    }
}

/// Where the load has lately been, without its noise.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Range {
    pub floor: f32,
    pub height: f32,
    pub noise: f32,
}

impl Range {
    /// How far noise alone can take one sample.
    pub(super) fn noise_reach(&self) -> f32 {
        NOISE_REACH * self.noise
    }

    /// Whether the load has moved well beyond its noise, as it does not in standing.
    pub(super) fn is_clear(&self) -> bool {
        self.height > CLEAR_REACHES * self.noise_reach()
    }
}

pub(super) struct Levels {
    /// The last three loads, the latest first.
    recent: [f32; 3],
    open: Block,
    /// Of the latest blocks, in rings.
    lowest: [f32; KEPT_BLOCKS],
    highest: [f32; KEPT_BLOCKS],
    mean_bends: [f32; KEPT_BLOCKS],
    /// For each of those bends, how many are smaller. Of equal ones, the older counts as smaller.
    ranks: [u32; KEPT_BLOCKS],
    block_count: usize,
    range: Range,
    widest: f32,
    smallest_change: f32,
    pub period_s: f64,
}

impl Levels {
    pub(super) fn new() -> Levels {
        Levels {
            recent: [f32::NAN; 3],
            open: Block::new(f64::MIN),
            lowest: [f32::MAX; KEPT_BLOCKS],
            highest: [f32::MIN; KEPT_BLOCKS],
            mean_bends: [f32::INFINITY; KEPT_BLOCKS],
            ranks: std::array::from_fn(|at| at as u32),
            block_count: 0,
            range: Range::default(),
            widest: 0.0,
            smallest_change: f32::INFINITY,
            period_s: 0.0,
        }
    }

    /// Says whether anything that is measured here has changed.
    #[inline(always)]
    pub(super) fn add(&mut self, time_s: f64, load: f32) -> bool {
        if self.open.samples == 0 {
            self.open.start_s = time_s;
        }
        let [a, b, c] = std::mem::replace(&mut self.recent, [load; 3]);
        self.recent[1..].copy_from_slice(&[a, b]);
        // The first three have no difference, and `larger` passes over a NaN that comes first.
        self.open.bends += larger(((load - c) - 3.0 * (a - b)).abs(), 0.0);
        self.open.samples += 1;
        self.open.lowest = smaller(self.open.lowest, load);
        self.open.highest = larger(self.open.highest, load);
        if load != a {
            self.smallest_change = smaller((load - a).abs(), self.smallest_change);
        }
        if self.open.samples >= MIN_BLOCK_SAMPLES && time_s - self.open.start_s >= BLOCK_S {
            self.close_block(time_s);
            return true;
        }
        let reach = (load - self.range.floor).abs() - self.range.noise_reach();
        let widens = self.block_count >= MIN_NOISE_BLOCKS && reach > SUDDEN_WIDENING * self.widest;
        if widens {
            self.widest = reach;
        }
        widens
    }

    #[inline(never)]
    fn close_block(&mut self, time_s: f64) {
        let block = std::mem::replace(&mut self.open, Block::new(time_s));
        let period_s = (time_s - block.start_s) / f64::from(block.samples - 1);
        let most_s = if self.block_count == 0 { period_s } else { MAX_PERIOD_RISE * self.period_s };
        self.period_s = period_s.min(most_s);
        let place = self.block_count % KEPT_BLOCKS;
        self.lowest[place] = block.lowest;
        self.highest[place] = block.highest;
        self.replace_bend(place, block.bends / block.samples as f32);
        self.block_count += 1;
        if self.block_count < MIN_NOISE_BLOCKS {
            return;
        }
        let (lowest, highest) = (extreme(&self.lowest, smaller), extreme(&self.highest, larger));
        let quarter = (self.block_count.min(KEPT_BLOCKS) / 4) as u32;
        let bends =
            std::array::from_fn(
                |at| if self.ranks[at] == quarter { self.mean_bends[at] } else { 0.0 },
            );
        let noise = extreme(&bends, larger) / THIRD_DIFFERENCE_GAIN;
        let height = (highest - lowest - 2.0 * EXTREME_DEVIATIONS * noise).max(0.0);
        self.range = Range { floor: lowest.midpoint(highest) - height / 2.0, height, noise };
        self.widest = height.max(MEMORY * self.widest);
    }

    /// Keeping the ranks up to date takes a fraction of the work of sorting anew.
    fn replace_bend(&mut self, place: usize, bend: f32) {
        let old_rank = self.ranks[place];
        self.mean_bends[place] = bend;
        let mut larger_bends = 0;
        for (rank, &other) in self.ranks.iter_mut().zip(&self.mean_bends) {
            *rank = *rank - u32::from(*rank > old_rank) + u32::from(other > bend);
            larger_bends += u32::from(other > bend);
        }
        self.ranks[place] = KEPT_BLOCKS as u32 - 1 - larger_bends;
    }

    pub(super) fn range(&self) -> Range {
        self.range
    }

    /// The widest range of the last minutes.
    pub(super) fn widest(&self) -> f32 {
        self.widest
    }

    pub(super) fn noise_share(&self) -> Option<f32> {
        (self.block_count >= MIN_NOISE_BLOCKS && self.range.noise + self.widest > 0.0)
            .then(|| self.range.noise / self.widest.max(self.range.noise))
    }

    pub(super) fn resolution_share(&self) -> Option<f32> {
        Some(self.smallest_change / self.widest).filter(|share| share.is_finite())
    }
}

/// The smallest or the largest, four at a time.
fn extreme(values: &[f32; KEPT_BLOCKS], pick: impl Fn(f32, f32) -> f32) -> f32 {
    let fours = values.as_chunks::<4>().0;
    let [a, b, c, d] = fours.iter().fold(fours[0], |best, four| combine(&best, four, &pick));
    pick(pick(a, b), pick(c, d))
}

#[cfg(test)]
proptest::proptest! {
    #[test]
    fn the_ranks_are_those_that_sorting_gives(bends in proptest::collection::vec(0..20u8, 1..100)) {
        let mut levels = Levels::new();
        for (count, bend) in bends.into_iter().enumerate() {
            levels.replace_bend(count % KEPT_BLOCKS, bend.into());
            let mut by_rank = [f32::NAN; KEPT_BLOCKS];
            for (rank, bend) in levels.ranks.into_iter().zip(levels.mean_bends) {
                by_rank[rank as usize] = bend;
            }
            proptest::prop_assert!(by_rank.is_sorted());
        }
    }
}
