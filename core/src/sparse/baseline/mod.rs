//! The paper's method, and the two baselines that it is compared with.

pub(super) mod interpolation;
pub(super) mod omp;
pub(super) mod stages;

use rand::{Rng, RngExt};

/// Moves a random choice of `count` cells to the front, and gives them.
pub(super) fn choose<'a>(
    cells: &'a mut [usize],
    count: usize,
    random: &mut impl Rng,
) -> &'a [usize] {
    let count = count.min(cells.len());
    (0..count).for_each(|index| cells.swap(index, random.random_range(index..cells.len())));
    &cells[..count]
}
