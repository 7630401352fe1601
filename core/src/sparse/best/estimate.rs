//! A whole frame from the cells that were read, the frame before, and the learned patterns.
//!
//! The constants were chosen by a coarse search on four of the dense-steps people and the F-Scan,
//! XSENSOR and pedar samples.

use nalgebra::{SMatrix, SVector};

use super::prior::{PATTERNS, Prior};
use super::surface::Surface;
use crate::stats::dot;

/// The patterns, then the last frame, its change from the one before, and its tilt along the sole.
const TERMS: usize = PATTERNS + 3;
/// The share of the last frame that is kept without evidence, so that stale detail fades.
const KEPT: f32 = 0.8;
/// How much an unloaded cell follows its neighbours' surprise, against 1 more for the highest.
const LEAST_GIVE: f32 = 0.3;
/// Far from any read, the prediction stands.
const DAMPING: f32 = 0.05;
/// A read speaks for this many times the cells that it stands for in the sampling order.
const REACH: usize = 6;
/// A read above this share of the frame's highest shows that the foot touches there.
const TOUCHED_SHARE: f32 = 0.02;
/// On that question the last frame counts like a read two cells away.
const LAST_FRAME_WEIGHT: f32 = 0.02;

/// All indices are places in the surface's order.
#[derive(Clone, Debug)]
pub(super) struct Estimate {
    pub frame: Vec<f32>,
    /// Each cell's RMS in frames of size 1.
    pub usual: Vec<f32>,
    before: Vec<f32>,
    /// From -0.5 at one end of the sole to 0.5 at the other.
    tilt: Vec<f32>,
    /// A whole frame for each term, then each term at the reads alone.
    terms: Vec<f32>,
    sampled: Vec<f32>,
    /// Over the reads near each cell, weighted sums of surprise, give, touch and 1.
    sums: Vec<[f32; 4]>,
}

impl Estimate {
    pub fn new(surface: &Surface) -> Estimate {
        let cells = surface.points.len();
        let length = surface.points.iter().map(|point| point[0]).fold(1.0, f32::max);
        Estimate {
            frame: vec![0.0; cells],
            usual: vec![0.0; cells],
            before: vec![0.0; cells],
            tilt: surface.points.iter().map(|point| point[0] / length - 0.5).collect(),
            terms: vec![0.0; TERMS * cells],
            sampled: Vec::with_capacity((TERMS + 1) * cells),
            sums: vec![[0.0; 4]; cells],
        }
    }

    pub fn adopt(&mut self, prior: &Prior) {
        self.usual.fill(0.0);
        for (term, pattern) in self.terms.chunks_mut(self.frame.len()).zip(prior.patterns()) {
            for ((term, usual), value) in term.iter_mut().zip(&mut self.usual).zip(pattern) {
                *term = value;
                *usual += value * value;
            }
        }
        self.usual.iter_mut().for_each(|usual| *usual = usual.sqrt());
    }

    pub fn forget_last_frame(&mut self) {
        self.frame.fill(0.0);
        self.before.fill(0.0);
    }

    /// `reads` are sorted by place, and keep their values in the result.
    pub fn update(&mut self, surface: &Surface, reads: &[(usize, f32)]) {
        let top = reads.iter().map(|&(_, value)| value).fold(0.0, f32::max);
        if top > 1e-20 {
            self.predict(reads, top);
            self.spread_surprises(surface, reads, top);
        } else {
            self.forget_last_frame();
        }
        reads.iter().for_each(|&(place, value)| self.frame[place] = value);
    }

    /// Moves the last frame along the terms as far as the reads call for: the mean of a Gaussian
    /// prior, given the reads.
    fn predict(&mut self, reads: &[(usize, f32)], top: f32) {
        let (cells, count) = (self.frame.len(), reads.len());
        let squares: f32 = reads.iter().map(|(_, value)| (value / top).powi(2)).sum();
        let per_size = (top * (squares * cells as f32 / count as f32).sqrt()).recip();
        let (last, rest) = self.terms[PATTERNS * cells..].split_at_mut(cells);
        let (change, tilted) = rest.split_at_mut(cells);
        let (frame, before, tilt) =
            (&mut self.frame[..cells], &mut self.before[..cells], &self.tilt[..cells]);
        for at in 0..cells {
            last[at] = frame[at] * per_size;
            change[at] = 0.5 * (frame[at] - before[at]) * per_size;
            tilted[at] = last[at] * tilt[at];
            before[at] = frame[at];
            frame[at] *= KEPT;
        }
        self.sampled.clear();
        for term in self.terms.chunks(cells) {
            self.sampled.extend(reads.iter().map(|&(place, _)| term[place]));
        }
        self.sampled.extend(reads.iter().map(|&(place, value)| value - frame[place]));
        let sampled = |term: usize| &self.sampled[term * count..][..count];
        // The factorisation reads only the lower triangle. The ridge says that what the terms
        // cannot explain is about as large as a cell's own value.
        let normal = SMatrix::<f32, TERMS, TERMS>::from_fn(|row, column| match row.cmp(&column) {
            std::cmp::Ordering::Less => 0.0,
            std::cmp::Ordering::Equal => dot(sampled(row), sampled(row)) + 1.0 / cells as f32,
            std::cmp::Ordering::Greater => dot(sampled(row), sampled(column)),
        });
        let right = SVector::<f32, TERMS>::from_fn(|term, _| dot(sampled(term), sampled(TERMS)));
        let weights = normal.cholesky().map(|factor| factor.solve(&right));
        // Only a last frame that dwarfs this one fails here, and then it is of no use.
        let Some(weights) = weights.filter(|all| all.iter().all(|weight| weight.is_finite()))
        else {
            return frame.fill(0.0);
        };
        for (term, weight) in self.terms.chunks(cells).zip(&weights) {
            frame.iter_mut().zip(term).for_each(|(value, term)| *value += weight * term);
        }
        frame.iter_mut().for_each(|value| *value = value.clamp(0.0, 4.0 * top));
    }

    /// What the prediction missed at each read is passed on to the cells around it, in proportion
    /// to their own pressure. Fine detail from earlier frames survives that way.
    fn spread_surprises(&mut self, surface: &Surface, reads: &[(usize, f32)], top: f32) {
        let per_top = top.recip();
        let give = |value: f32| LEAST_GIVE + value * per_top;
        self.sums.fill([0.0; 4]);
        for (index, &(place, value)) in reads.iter().enumerate() {
            let from = index.checked_sub(2).map_or(0, |before| reads[before].0);
            let to = reads.get(index + 2).map_or(self.frame.len(), |after| after.0);
            let is_touched = f32::from(value > TOUCHED_SHARE * top);
            let told = [value - self.frame[place], give(self.frame[place]), is_touched, 1.0];
            for (other, weight) in surface.around(place, 4 + (to - from) * REACH / 4) {
                let sums = &mut self.sums[other];
                *sums = std::array::from_fn(|lane| sums[lane] + weight * told[lane]);
            }
        }
        let cells = self.frame.iter_mut().zip(&self.before).zip(&self.sums);
        for ((value, before), [surprise, gives, touched, weight]) in cells {
            let give = give(*value);
            let moved = *value + give * surprise / (gives + DAMPING * give);
            // The patterns also raise faint ghosts, such as a forefoot at heel strike, which would
            // drag the centre of pressure. Load needs a touched read nearby, or load just before.
            let was_touched = LAST_FRAME_WEIGHT * (5.0 * before * per_top).min(1.0);
            let kept =
                moved * (16.0 * (touched + was_touched) / (weight + LAST_FRAME_WEIGHT)).min(1.0);
            // Specks would otherwise fade for ever, through numbers that are slow to compute with.
            *value = if kept > 1e-4 * top { kept } else { 0.0 };
        }
    }
}
