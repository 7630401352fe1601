//! Measures the summed load's range, noise and resolution, a fifth of a second at a time.
//!
//! Noise is taken from third differences, which a smooth load hardly has, in the quieter blocks,
//! which hold no heel strike.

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
    blocks: [Block; KEPT_BLOCKS],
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
            blocks: [Block::new(0.0); KEPT_BLOCKS],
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
        // The first three have no difference, and `max` passes over their NaN.
        self.open.bends += ((load - c) - 3.0 * (a - b)).abs().max(0.0);
        self.open.samples += 1;
        self.open.lowest = self.open.lowest.min(load);
        self.open.highest = self.open.highest.max(load);
        if load != a {
            self.smallest_change = self.smallest_change.min((load - a).abs());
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
        self.blocks[self.block_count % KEPT_BLOCKS] = block;
        self.block_count += 1;
        let blocks = &self.blocks[..self.block_count.min(KEPT_BLOCKS)];
        let mut bends = [0.0; KEPT_BLOCKS];
        let (mut lowest, mut highest) = (f32::MAX, f32::MIN);
        for (bend, block) in bends.iter_mut().zip(blocks) {
            *bend = block.bends / block.samples as f32;
            lowest = lowest.min(block.lowest);
            highest = highest.max(block.highest);
        }
        let (_, &mut bend, _) =
            bends[..blocks.len()].select_nth_unstable_by(blocks.len() / 4, f32::total_cmp);
        if blocks.len() < MIN_NOISE_BLOCKS {
            return;
        }
        let noise = bend / THIRD_DIFFERENCE_GAIN;
        let height = (highest - lowest - 2.0 * EXTREME_DEVIATIONS * noise).max(0.0);
        self.range = Range { floor: lowest.midpoint(highest) - height / 2.0, height, noise };
        self.widest = height.max(MEMORY * self.widest);
    }

    pub(super) fn range(&self) -> Range {
        self.range
    }

    pub(super) fn noise_share(&self) -> Option<f32> {
        (self.block_count >= MIN_NOISE_BLOCKS && self.range.noise + self.widest > 0.0)
            .then(|| self.range.noise / self.widest.max(self.range.noise))
    }

    pub(super) fn resolution_share(&self) -> Option<f32> {
        Some(self.smallest_change / self.widest).filter(|share| share.is_finite())
    }
}
