//! Orthogonal matching pursuit over the two-dimensional DCT: the paper's Algorithm 2.

use std::f64::consts::PI;

use nalgebra::{DMatrix, DVector};

/// The paper's ε, as a share of the readings' length.
const TOLERANCE: f64 = 1e-6;

/// Solves one grid's problems. The dictionary is never written out: the transform is separable,
/// so matching the residual against every atom is one small matrix product.
pub struct Pursuit {
    /// The orthonormal DCT-II down the rows and across the columns, as (frequency, place).
    down: DMatrix<f64>,
    across: DMatrix<f64>,
}

fn dct(size: usize) -> DMatrix<f64> {
    DMatrix::from_fn(size, size, |frequency, place| {
        let scale = (if frequency == 0 { 1.0 } else { 2.0 } / size as f64).sqrt();
        scale * (PI * frequency as f64 * (place as f64 + 0.5) / size as f64).cos()
    })
}

/// For each row of the grid, its reads' rows of `table`, times their values.
fn scatter(sums: &mut DMatrix<f64>, table: &DMatrix<f64>, cells: &[[usize; 2]], values: &[f64]) {
    let (width, sums, table) = (table.nrows(), sums.as_mut_slice(), table.as_slice());
    sums.fill(0.0);
    for (&[row, column], value) in cells.iter().zip(values) {
        let pairs = sums[row * width..][..width].iter_mut().zip(&table[column * width..][..width]);
        pairs.for_each(|(sum, basis)| *sum += value * basis);
    }
}

impl Pursuit {
    /// For a grid of this size.
    pub fn new(rows: usize, columns: usize) -> Pursuit {
        Pursuit { down: dct(rows), across: dct(columns) }
    }

    /// The whole grid, row by row, from `values` at `cells` (row, column), with at most `atoms`
    /// coefficients. Atoms are compared after scaling them to unit length on those cells.
    pub fn solve(&self, cells: &[[usize; 2]], values: &[f64], atoms: usize) -> Vec<f64> {
        let (rows, columns, count) = (self.down.nrows(), self.across.nrows(), cells.len());
        let atoms = atoms.min(count);
        let down_by_place = self.down.transpose();
        let (mut sums, mut matches) =
            (DMatrix::zeros(columns, rows), DMatrix::zeros(columns, rows));
        scatter(&mut sums, &self.across.map(|v| v * v), cells, &vec![1.0; count]);
        let mut scales = (&sums * down_by_place.map(|v| v * v))
            .map(|s| if s > 1e-12 { s.sqrt().recip() } else { 0.0 });

        // The chosen atoms are kept as Q R, so each step's least squares is one projection.
        let (mut q, mut r) =
            (Vec::<f64>::with_capacity(atoms * count), DMatrix::zeros(atoms, atoms));
        let (mut chosen, mut along) = (Vec::new(), Vec::new());
        let (mut residual, mut atom) = (values.to_vec(), vec![0.0; count]);
        let enough = TOLERANCE * TOLERANCE * dot(values, values);
        while chosen.len() < atoms && dot(&residual, &residual) > enough {
            scatter(&mut sums, &self.across, cells, &residual);
            sums.mul_to(&down_by_place, &mut matches);
            let (mut best, mut best_score) = (0, 0.0);
            for (index, (value, scale)) in
                matches.as_slice().iter().zip(scales.as_slice()).enumerate()
            {
                if value.abs() * scale > best_score {
                    (best, best_score) = (index, value.abs() * scale);
                }
            }
            let (u, v, step) = (best / columns, best % columns, chosen.len());
            for (value, &[row, column]) in atom.iter_mut().zip(cells) {
                *value = self.down[(u, row)] * self.across[(v, column)];
            }
            for (earlier, basis) in q.chunks(count).enumerate() {
                r[(earlier, step)] = remove(basis, &mut atom);
            }
            let length = dot(&atom, &atom).sqrt();
            if length * scales[best] < 1e-7 {
                break;
            }
            (r[(step, step)], scales[best]) = (length, 0.0);
            q.extend(atom.iter().map(|value| value / length));
            along.push(remove(&q[step * count..], &mut residual));
            chosen.push((v, u));
        }
        let mut weights = DVector::from_vec(along);
        r.view((0, 0), (chosen.len(), chosen.len())).solve_upper_triangular_mut(&mut weights);
        sums.fill(0.0);
        chosen.iter().zip(&weights).for_each(|(&at, &weight)| sums[at] = weight);
        (self.across.transpose() * sums * &self.down).data.into()
    }
}

/// Takes the part along a unit vector out of `from`, and gives its size.
fn remove(unit: &[f64], from: &mut [f64]) -> f64 {
    let size = dot(unit, from);
    from.iter_mut().zip(unit).for_each(|(value, unit)| *value -= size * unit);
    size
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    nalgebra::DVectorView::from_slice(a, a.len())
        .dot(&nalgebra::DVectorView::from_slice(b, b.len()))
}
