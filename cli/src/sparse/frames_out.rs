//! Frames as CSV, in the shape of the input.

use std::io::Write;
use std::path::Path;

use evenstep_core::sparse::lab::Run;

use crate::output::write_with;

/// A row for each instant, with the feet side by side in the input's order. A foot that has no
/// frame at that instant is all zeros, as is every cell outside the sole.
pub fn write(
    path: &Path,
    runs: &[Run<'_>],
    values: impl Fn(&Run<'_>, usize) -> Vec<f32>,
) -> anyhow::Result<()> {
    write_with(path, |file| {
        let mut next = vec![0; runs.len()];
        let time_s = |run: &Run<'_>, frame: usize| run.times_s.get(frame).copied();
        while let Some(now_s) =
            runs.iter().zip(&next).filter_map(|(r, &f)| time_s(r, f)).reduce(f64::min)
        {
            let mut row = Vec::new();
            for (run, frame) in runs.iter().zip(&mut next) {
                let (start, grid) = (row.len(), run.layout.grid());
                row.resize(
                    start + grid.map_or(run.layout.sensor_count(), |g| g.rows * g.columns),
                    0.0,
                );
                if time_s(run, *frame) == Some(now_s) {
                    for (sensor, value) in values(run, *frame).into_iter().enumerate() {
                        row[start + grid.map_or(sensor, |grid| grid.cells[sensor] as usize)] =
                            value;
                    }
                    *frame += 1;
                }
            }
            for (index, value) in row.iter().enumerate() {
                write!(file, "{value}{}", if index + 1 == row.len() { '\n' } else { ',' })?;
            }
        }
        std::io::Result::Ok(())
    })
}
