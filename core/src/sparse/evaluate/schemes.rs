//! Each method as an insole and a host. Neither is ever handed a frame: only cells that it asks for.

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use super::Method;
use crate::insole::Layout;
use crate::sparse::baseline::omp::Pursuit;
use crate::sparse::baseline::stages::StageSampler;
use crate::sparse::baseline::{choose, interpolation};
use crate::sparse::{Rebuilder, Sampler, SamplingPlan, Sole, SparseError};

/// The reads that the pursuit needs for each coefficient. With fewer it starts to fit gaps.
const READS_PER_ATOM: usize = 4;

pub(super) trait Scheme {
    /// `read` gives a cell as an ADC would.
    fn sample(&mut self, read: &mut dyn FnMut(usize) -> u32);

    /// `frame` starts as zeros.
    fn rebuild(&mut self, reads: &[(usize, f32)], frame: &mut [f32]) -> Result<(), SparseError>;

    fn changes(&self) -> u32 {
        0
    }
}

pub(super) fn new(
    method: Method,
    layout: &Layout,
    sole: &Sole,
    rate: f64,
    seed: u64,
) -> Box<dyn Scheme> {
    let mut random = Pcg64Mcg::seed_from_u64(seed);
    let mut cells: Vec<usize> = (0..sole.points.len()).collect();
    let count = ((rate * cells.len() as f64) as usize).max(1);
    match method {
        Method::Best => {
            let mut host = Rebuilder::new(sole);
            Box::new(Best { plan: host.plan(rate), host, insole: Sampler::default(), rate })
        }
        Method::Omp => Box::new(Paper(StageSampler::new(layout, rate, seed), Dct::new(sole))),
        Method::GlobalOmp => Box::new(Global { cells, count, random, dct: Dct::new(sole) }),
        Method::Interpolation => {
            let read = choose(&mut cells, count, &mut random).to_vec();
            Box::new(Linear { weights: interpolation::weights(&sole.points, &read), read })
        }
    }
}

struct Best {
    insole: Sampler,
    host: Rebuilder,
    plan: SamplingPlan,
    rate: f64,
}

impl Scheme for Best {
    fn sample(&mut self, read: &mut dyn FnMut(usize) -> u32) {
        self.insole.sample(&self.plan, read);
    }

    fn rebuild(&mut self, reads: &[(usize, f32)], frame: &mut [f32]) -> Result<(), SparseError> {
        frame.copy_from_slice(self.host.rebuild(reads)?);
        if self.host.wants_new_plan() {
            self.plan = self.host.plan(self.rate);
        }
        Ok(())
    }

    fn changes(&self) -> u32 {
        self.host.changes()
    }
}

struct Dct {
    pursuit: Pursuit,
    columns: usize,
    raster: Vec<[usize; 2]>,
}

impl Dct {
    fn new(sole: &Sole) -> Dct {
        let ([rows, columns], raster) = sole.raster();
        Dct { pursuit: Pursuit::new(rows, columns), columns, raster }
    }

    /// Cells that were read keep their values. Where there are no reads the cosines can swing
    /// wildly, so the rest stay between zero and the highest read.
    fn rebuild(&self, reads: &[(usize, f32)], region: &[usize], frame: &mut [f32]) {
        let top = reads.iter().map(|&(_, value)| value).fold(0.0, f32::max);
        if top > 0.0 && !region.is_empty() {
            let (cells, values): (Vec<_>, Vec<_>) =
                reads.iter().map(|&(cell, value)| (self.raster[cell], f64::from(value))).unzip();
            let grid = self.pursuit.solve(&cells, &values, reads.len().div_ceil(READS_PER_ATOM));
            for &cell in region {
                let [row, column] = self.raster[cell];
                frame[cell] = (grid[row * self.columns + column] as f32).clamp(0.0, top);
            }
        }
        reads.iter().for_each(|&(cell, value)| frame[cell] = value);
    }
}

struct Paper(StageSampler, Dct);

impl Scheme for Paper {
    fn sample(&mut self, read: &mut dyn FnMut(usize) -> u32) {
        self.0.sample(read);
    }

    fn rebuild(&mut self, reads: &[(usize, f32)], frame: &mut [f32]) -> Result<(), SparseError> {
        self.1.rebuild(reads, self.0.region(), frame);
        Ok(())
    }
}

struct Global {
    cells: Vec<usize>,
    count: usize,
    random: Pcg64Mcg,
    dct: Dct,
}

impl Scheme for Global {
    fn sample(&mut self, read: &mut dyn FnMut(usize) -> u32) {
        for &cell in choose(&mut self.cells, self.count, &mut self.random) {
            read(cell);
        }
    }

    fn rebuild(&mut self, reads: &[(usize, f32)], frame: &mut [f32]) -> Result<(), SparseError> {
        self.dct.rebuild(reads, &self.cells, frame);
        Ok(())
    }
}

struct Linear {
    read: Vec<usize>,
    weights: Vec<[(usize, f32); 3]>,
}

impl Scheme for Linear {
    fn sample(&mut self, read: &mut dyn FnMut(usize) -> u32) {
        for &cell in &self.read {
            read(cell);
        }
    }

    fn rebuild(&mut self, reads: &[(usize, f32)], frame: &mut [f32]) -> Result<(), SparseError> {
        for (value, corners) in frame.iter_mut().zip(&self.weights) {
            *value = corners.iter().map(|&(index, weight)| weight * reads[index].1).sum();
        }
        reads.iter().for_each(|&(cell, value)| frame[cell] = value);
        Ok(())
    }
}
