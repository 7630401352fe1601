//! A layout as the sampling methods see it: points that lie about one unit apart.

use super::SparseError;
use crate::insole::Layout;

/// Fewer cells are cheap to read in full, and too far apart to stand in for each other.
const LEAST_CELLS: usize = 32;
/// An insole is about this much as wide as it is long.
const WIDTH_SHARE: f32 = 0.35;

/// Where a dense insole's cells lie.
#[derive(Clone, Debug)]
pub struct Sole {
    /// Each cell's distance from the toe and from one side. On a grid, its row and column.
    pub(super) points: Vec<[f32; 2]>,
}

impl Sole {
    /// Takes a grid, or enough sensors at known places.
    pub fn new(layout: &Layout) -> Result<Sole, SparseError> {
        let sensors = layout.sensors();
        if sensors.len() < LEAST_CELLS {
            return Err(SparseError::NotDense { placed: sensors.len(), needed: LEAST_CELLS });
        }
        let mut points: Vec<[f32; 2]> = match layout.grid() {
            Some(grid) => (grid.cells.iter().map(|&cell| cell as usize))
                .map(|cell| [(cell / grid.columns) as f32, (cell % grid.columns) as f32])
                .collect(),
            None => {
                // The sole fills about three quarters of the box around it.
                let per_length = (sensors.len() as f32 / (0.75 * WIDTH_SHARE)).sqrt();
                let point =
                    |ap: f32, ml: f32| [1.0 - ap, ml * WIDTH_SHARE].map(|at| at * per_length);
                sensors.iter().map(|sensor| point(sensor.ap, sensor.ml)).collect()
            }
        };
        for axis in 0..2 {
            let low = points.iter().map(|point| point[axis]).fold(f32::MAX, f32::min);
            points.iter_mut().for_each(|point| point[axis] -= low);
        }
        Ok(Sole { points })
    }

    /// The rows and columns of the box around the sole, and each cell's nearest place in it.
    #[cfg(feature = "lab")]
    pub(super) fn raster(&self) -> ([usize; 2], Vec<[usize; 2]>) {
        let cells: Vec<_> =
            self.points.iter().map(|point| point.map(|at| at.round() as usize)).collect();
        ([0, 1].map(|axis| cells.iter().map(|cell| cell[axis] + 1).max().unwrap_or(1)), cells)
    }
}
