//! What this wearer's frames look like: their main patterns, kept up to date in bounded memory.

use nalgebra::DMatrix;

/// The patterns that a frame is fitted with.
pub(super) const PATTERNS: usize = 17;
/// Frames are gathered, and folded into the patterns this many at a time.
const BATCH: usize = 12;
/// Older frames fade once this many have been learned: about 30 steps at 30 Hz.
const MEMORY: f32 = 300.0;

#[derive(Clone, Debug)]
pub(super) struct Prior {
    /// A column for each pattern, then one for each gathered frame. Its product with its own
    /// transpose is the weighted sum of the frames' outer products.
    columns: DMatrix<f32>,
    gathered: usize,
    weight: f32,
}

impl Prior {
    pub fn new(cells: usize) -> Prior {
        Prior { columns: DMatrix::zeros(cells, PATTERNS + BATCH), gathered: 0, weight: 0.0 }
    }

    /// Says whether the patterns changed. Frames are scaled to one size, so gain does not matter.
    pub fn learn(&mut self, frame: &[f32], weight: f32) -> bool {
        let size = crate::stats::dot(frame, frame).sqrt();
        if !size.is_normal() {
            return false;
        }
        let column = &mut self.columns.as_mut_slice()[(PATTERNS + self.gathered) * frame.len()..];
        let scale = weight.sqrt() / size;
        column.iter_mut().zip(frame).for_each(|(cell, value)| *cell = value * scale);
        self.gathered += 1;
        self.weight += weight;
        let folds = self.gathered == BATCH;
        if folds {
            self.fold();
        }
        folds
    }

    /// Keeps the strongest directions of the patterns and the gathered frames together.
    fn fold(&mut self) {
        let Some(eigen) =
            (self.columns.transpose() * &self.columns).try_symmetric_eigen(1e-5, 1000)
        else {
            return *self = Prior::new(self.columns.nrows());
        };
        let mut ranked: Vec<usize> = (0..PATTERNS + BATCH).collect();
        ranked.sort_by(|&a, &b| eigen.eigenvalues[b].total_cmp(&eigen.eigenvalues[a]));
        let patterns = &self.columns * eigen.eigenvectors.select_columns(&ranked[..PATTERNS]);
        self.columns.fill(0.0);
        self.columns.columns_mut(0, PATTERNS).copy_from(&patterns);
        self.gathered = 0;
        self.limit_weight(MEMORY);
    }

    /// Lets old frames fade until all together weigh no more than this.
    pub fn limit_weight(&mut self, limit: f32) {
        if self.weight > limit {
            self.columns *= (limit / self.weight).sqrt();
            self.weight = limit;
        }
    }

    /// Each pattern, scaled so that a frame of size 1 has coefficients near 1.
    pub fn patterns(&self) -> impl Iterator<Item = impl Iterator<Item = f32>> {
        let scale = self.weight.max(1e-6).sqrt().recip();
        let columns = self.columns.as_slice().chunks(self.columns.nrows()).take(PATTERNS);
        columns.map(move |column| column.iter().map(move |value| value * scale))
    }
}
