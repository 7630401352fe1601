//! Plays a dense recording through a method, and measures what is lost.

mod integrity;
pub mod plot;
mod schemes;
mod ssim;

use std::ops::Range;

use serde::Serialize;

pub use self::integrity::GaitIntegrity;
use super::{Sole, SparseError};
use crate::insole::{Foot, Layout, Recording};
use crate::stats::ratio;

/// A frame is loaded when its sum exceeds this share of the recording's highest.
const LOADED_SHARE: f64 = 0.1;

/// A way to sample and rebuild.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    /// Reads where the load is, and learns the wearer's prior.
    Best,
    /// The paper's stages, regions and pursuit.
    Omp,
    /// The pursuit on random cells from the whole sole, in every frame.
    GlobalOmp,
    /// Linear interpolation on one random set of cells, in every frame.
    Interpolation,
}

/// The paper's model: two hours with every cell read, and longer in proportion.
pub fn battery_h(share: f64) -> f64 {
    2.0 / share
}

/// Sums from which the figures of one foot, or of several, follow.
#[derive(Clone, Copy, Debug, Default)]
pub struct Quality {
    /// All frames.
    pub frames: usize,
    /// Those that errors are pooled over.
    pub loaded_frames: usize,
    /// Every read in every frame.
    pub cells_read: usize,
    loaded_cells: usize,
    squared_error: f64,
    squared_signal: f64,
}

impl Quality {
    /// Summed squared error over summed squared signal. `None` if nothing was loaded.
    pub fn nmse(&self) -> Option<f64> {
        ratio(self.squared_error, self.squared_signal)
    }

    /// All reads, in swing too, over the cells of the loaded frames alone, up to 1.
    pub fn share_read(&self) -> Option<f64> {
        ratio(self.cells_read as f64, self.loaded_cells as f64).map(|share| share.min(1.0))
    }
}

impl std::iter::Sum for Quality {
    fn sum<I: Iterator<Item = Quality>>(all: I) -> Quality {
        all.fold(Quality::default(), |a, b| Quality {
            frames: a.frames + b.frames,
            loaded_frames: a.loaded_frames + b.loaded_frames,
            cells_read: a.cells_read + b.cells_read,
            loaded_cells: a.loaded_cells + b.loaded_cells,
            squared_error: a.squared_error + b.squared_error,
            squared_signal: a.squared_signal + b.squared_signal,
        })
    }
}

/// One foot's frames, as they were and as a method rebuilt them.
pub struct Run<'a> {
    /// Whose frames.
    pub foot: Foot,
    /// Their layout.
    pub layout: &'a Layout,
    /// When each was taken.
    pub times_s: Vec<f64>,
    /// As recorded.
    pub original: Vec<&'a [f32]>,
    /// As rebuilt.
    pub rebuilt: Vec<Vec<f32>>,
    /// The cells that were read in each.
    pub read: Vec<Vec<u16>>,
    /// Which frames are loaded.
    pub is_loaded: Vec<bool>,
    /// How often the method found that the wearer's pattern had changed.
    pub pattern_changes: u32,
    sole: Sole,
}

impl<'a> Run<'a> {
    /// Each foot that has pressure, in the order of the recording. `seed` is for the random methods.
    pub fn all(
        recording: &'a Recording,
        method: Method,
        rate: f64,
        seed: u64,
    ) -> Result<Vec<Run<'a>>, SparseError> {
        if !(rate > 0.0 && rate <= 1.0) {
            return Err(SparseError::Rate(rate));
        }
        let mut runs: Vec<Run<'a>> = Vec::new();
        for frame in recording.frames().filter(|frame| !frame.pressure.is_empty()) {
            if let Some(layout) = recording.layout_of(frame.foot)
                && runs.iter().all(|run| run.foot != frame.foot)
            {
                let mut run = Run::of(recording, frame.foot, layout)?;
                run.play(schemes::new(method, layout, &run.sole, rate, seed).as_mut())?;
                runs.push(run);
            }
        }
        if runs.is_empty() { Err(SparseError::NoFrames) } else { Ok(runs) }
    }

    fn of(
        recording: &'a Recording,
        foot: Foot,
        layout: &'a Layout,
    ) -> Result<Run<'a>, SparseError> {
        let own =
            recording.frames().filter(|frame| frame.foot == foot && !frame.pressure.is_empty());
        let (times_s, original): (_, Vec<&[f32]>) = own.map(|f| (f.time_s, f.pressure)).unzip();
        let expected = layout.sensor_count();
        if let Some(odd) = original.iter().find(|frame| frame.len() != expected) {
            return Err(SparseError::FrameSize { found: odd.len(), expected });
        }
        let loads: Vec<f64> =
            original.iter().map(|f| f.iter().copied().map(f64::from).sum()).collect();
        let peak = loads.iter().copied().fold(0.0, f64::max);
        Ok(Run {
            foot,
            layout,
            times_s,
            original,
            rebuilt: Vec::new(),
            read: Vec::new(),
            is_loaded: loads.iter().map(|&load| load > LOADED_SHARE * peak).collect(),
            pattern_changes: 0,
            sole: Sole::new(layout)?,
        })
    }

    fn play(&mut self, scheme: &mut dyn schemes::Scheme) -> Result<(), SparseError> {
        // A file may be in any unit, so the first reading that is seen sets the size of a count.
        let (mut counts_per_unit, mut reads) = (None, Vec::new());
        for original in &self.original {
            reads.clear();
            scheme.sample(&mut |cell| {
                let value = original[cell];
                reads.push((cell, value));
                if value > 0.0 {
                    (value * *counts_per_unit.get_or_insert(256.0 / value)) as u32
                } else {
                    0
                }
            });
            let mut frame = vec![0.0; original.len()];
            scheme.rebuild(&reads, &mut frame)?;
            self.rebuilt.push(frame);
            self.read.push(reads.iter().map(|&(cell, _)| cell as u16).collect());
        }
        self.pattern_changes = scheme.changes();
        Ok(())
    }

    /// All frames, to be passed to the measures.
    pub fn whole(&self) -> Range<usize> {
        0..self.original.len()
    }

    /// The error and the cost over some frames.
    pub fn quality(&self, frames: Range<usize>) -> Quality {
        let of_frame = |index: usize| {
            let mut quality =
                Quality { frames: 1, cells_read: self.read[index].len(), ..Quality::default() };
            if self.is_loaded[index] {
                (quality.loaded_frames, quality.loaded_cells) = (1, self.layout.sensor_count());
                for (&truth, &found) in self.original[index].iter().zip(&self.rebuilt[index]) {
                    quality.squared_error += f64::from(truth - found).powi(2);
                    quality.squared_signal += f64::from(truth).powi(2);
                }
            }
            quality
        };
        frames.map(of_frame).sum()
    }

    fn loaded(&self, frames: Range<usize>) -> impl Iterator<Item = usize> + Clone {
        frames.filter(|&index| self.is_loaded[index])
    }
}
