//! The block of cells that dense insoles' exports write for each frame.

use super::ImportError;
use super::source::MAX_READING;
use super::text::{Dialect, Lines};
use crate::insole::{Layout, MAX_SENSORS};

/// From less than a toddler's sole to more than the rectangle around the largest.
const FOOT_AREA_CM2: std::ops::RangeInclusive<f32> = 25.0..=1000.0;

/// The same software records finger, hand and seat sensors, which only their size gives away.
pub(super) fn check_size(layout: &Layout) -> Result<(), String> {
    match layout.sensors().iter().map(|sensor| sensor.area_cm2).sum::<Option<f32>>() {
        Some(area_cm2) if !FOOT_AREA_CM2.contains(&area_cm2) => Err(format!(
            "the grid covers {area_cm2:.1} cm², which is not a foot's size; is it another kind of sensor?"
        )),
        _ => Ok(()),
    }
}

pub(super) struct Matrix {
    rows: usize,
    pub columns: usize,
    /// Row by row. NaN marks a cell outside the sole.
    pub cells: Vec<f32>,
    numbers: Vec<f64>,
}

impl Matrix {
    pub(super) fn new(rows: f64, columns: f64) -> Result<Matrix, String> {
        let limit = 4 * MAX_SENSORS;
        if !(rows >= 1.0 && columns >= 1.0 && rows * columns <= limit as f64) {
            return Err(format!("a grid needs 1 to {limit} cells, not {rows} × {columns}"));
        }
        let (rows, columns) = (rows as usize, columns as usize);
        Ok(Matrix { rows, columns, cells: Vec::new(), numbers: Vec::new() })
    }

    pub(super) fn len(&self) -> usize {
        self.rows * self.columns
    }

    /// Reads the next rows. False if the file ends inside the block.
    pub(super) fn read(
        &mut self,
        lines: &mut Lines,
        dialect: Dialect,
    ) -> Result<bool, ImportError> {
        self.cells.clear();
        for _ in 0..self.rows {
            if !lines.advance()? {
                return Ok(false);
            }
            match self.read_row(lines, dialect) {
                Ok(()) => {}
                Err(_) if lines.is_last() => return Ok(false),
                Err(cause) => return Err(lines.error(cause)),
            }
        }
        Ok(true)
    }

    fn read_row(&mut self, lines: &Lines, dialect: Dialect) -> Result<(), String> {
        // `B` is outside the sole. As an impossible number it can take the fast way.
        const OUTSIDE: f64 = -9e14;
        let text = lines.text().replace(['B', 'b'], "-900000000000000");
        if !dialect.plain_numbers(text.as_bytes(), &mut self.numbers) {
            self.numbers = (dialect.cells(&lines.text()).iter())
                .map(|cell| match cell.as_str() {
                    "B" | "b" => Ok(OUTSIDE),
                    _ => dialect.number(cell),
                })
                .collect::<Result<_, _>>()?;
        }
        let found = self.numbers.iter().rposition(|number| !number.is_nan()).map_or(0, |at| at + 1);
        if found != self.columns {
            return Err(format!("{found} cells where {} were expected", self.columns));
        }
        for &number in &self.numbers[..found] {
            self.cells.push(match number {
                OUTSIDE => f32::NAN,
                _ if number.abs() <= MAX_READING => number as f32,
                _ => return Err("a cell is blank or too large".to_owned()),
            });
        }
        Ok(())
    }
}
