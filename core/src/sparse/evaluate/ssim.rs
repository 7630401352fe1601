//! Structural similarity (Wang et al. 2004): an 11-cell Gaussian window of σ = 1.5 cells.

use std::ops::Range;

use ndarray::Array2;

use super::Run;

/// Blurs along one axis. Beyond the edge lie empty cells.
fn window(size: usize) -> Array2<f64> {
    let bell = |away: usize| if away <= 5 { (-((away * away) as f64) / 4.5).exp() } else { 0.0 };
    let total = 2.0 * (0..=5).map(bell).sum::<f64>() - 1.0;
    Array2::from_shape_fn((size, size), |(a, b)| bell(a.abs_diff(b)) / total)
}

impl Run<'_> {
    /// The mean over the sole's cells and the loaded frames, with the highest reading as the range.
    pub fn ssim(&self, frames: Range<usize>) -> Option<f64> {
        let ([rows, columns], raster) = self.sole.raster();
        let (down, across) = (window(rows), window(columns));
        let range = f64::from(self.original.iter().copied().flatten().copied().fold(0.0, f32::max));
        let (c1, c2) = ((0.01 * range).powi(2), (0.03 * range).powi(2));
        let image = |frame: &[f32]| {
            let mut image = Array2::zeros((rows, columns));
            raster.iter().zip(frame).for_each(|(&at, &value)| image[at] = f64::from(value));
            image
        };
        let of_frame = |index: usize| {
            let (x, y) = (image(self.original[index]), image(&self.rebuilt[index]));
            let [mean_x, mean_y, squares, product] =
                [&x, &y, &(&x * &x + &y * &y), &(&x * &y)].map(|map| down.dot(map).dot(&across));
            let at_cell = |&at: &[usize; 2]| {
                let (both, each) =
                    (mean_x[at] * mean_y[at], mean_x[at].powi(2) + mean_y[at].powi(2));
                (2.0 * both + c1) * (2.0 * (product[at] - both) + c2)
                    / ((each + c1) * (squares[at] - each + c2))
            };
            raster.iter().map(at_cell).sum::<f64>() / raster.len() as f64
        };
        crate::stats::mean(self.loaded(frames).map(of_frame))
    }
}
