//! XSENSOR CSV exports: for each frame a clock time, then a block of cells for each insole.

use super::ImportError;
use super::matrix::{Matrix, check_size};
use super::source::{Output, Source};
use super::text::{Dialect, Lines, key_of, parse_stamp, quoted};
use crate::insole::{Foot, Frame, Layout, PerFoot, Unit};

pub(super) struct XSensor {
    lines: Lines,
    dialect: Dialect,
    layouts: PerFoot<Option<Layout>>,
    matrices: PerFoot<Option<Matrix>>,
    time_s: Option<f64>,
    /// The insole whose block comes next. `None` inside a `GROUP`, which repeats part of one.
    foot: Option<Foot>,
}

pub(super) fn is_xsensor(rows: &[Vec<String>]) -> bool {
    ["frame", "sensor", "sensels"].iter().all(|key| rows.iter().any(|row| key_of(&row[0]) == *key))
}

fn side_of(sensor_name: &str) -> Result<Foot, String> {
    let side = key_of(sensor_name).split('_').find_map(|word| match word {
        "lf" | "left" => Some(Foot::Left),
        "rf" | "right" => Some(Foot::Right),
        _ => None,
    });
    side.ok_or_else(|| format!("sensor {} is named neither LF nor RF", quoted(sensor_name)))
}

impl XSensor {
    pub(super) fn open(
        lines: Lines,
        dialect: Dialect,
        rows: &[Vec<String>],
    ) -> Result<XSensor, ImportError> {
        let fault = |cause: String| ImportError::in_file(lines.path(), cause);
        let value = |rows: &[Vec<String>], key: &str| {
            rows.iter().find(|row| key_of(&row[0]) == key).and_then(|row| row.get(1).cloned())
        };
        let unit = match value(rows, "units").map(|unit| key_of(&unit)).as_deref() {
            Some("mmhg") => Unit::MmHg,
            Some("kpa") => Unit::Kilopascal,
            Some("n_cm" | "n_cm2") => Unit::NewtonPerCm2,
            _ => Unit::Raw,
        };
        let mut layouts = PerFoot::<Option<Layout>>::default();
        let mut matrices = PerFoot::default();
        for start in (0..rows.len()).filter(|&index| key_of(&rows[index][0]) == "sensor") {
            let block = &rows[start..];
            let foot = side_of(&value(block, "sensor").unwrap_or_default()).map_err(fault)?;
            if layouts[foot].is_some() {
                break;
            }
            let number = |key| value(block, key).and_then(|cell| dialect.number(&cell).ok());
            let (rows, columns) = (number("rows").unwrap_or(0.0), number("columns").unwrap_or(0.0));
            let matrix = Matrix::new(rows, columns).map_err(fault)?;
            let area_cm2 = number("sensel_width_cm").zip(number("sensel_height_cm"));
            let area_cm2 = area_cm2.map(|(width, height)| (width * height) as f32);
            // The export does not mark the outline, so every cell counts as a sensor.
            let in_sole = vec![true; matrix.len()];
            let layout = Layout::dense("xsensor", foot, matrix.columns, &in_sole, area_cm2);
            let layout = layout.map_err(|cause| fault(cause.to_string()))?;
            check_size(&layout).map_err(fault)?;
            layouts[foot] = Some(layout.with_unit(unit));
            matrices[foot] = Some(matrix);
        }
        Ok(XSensor { lines, dialect, layouts, matrices, time_s: None, foot: None })
    }
}

impl Source for XSensor {
    fn format(&self) -> &'static str {
        "XSENSOR"
    }

    fn layouts(&self) -> PerFoot<Option<Layout>> {
        self.layouts.clone()
    }

    fn advance(&mut self, out: &mut Output<'_>) -> Result<bool, ImportError> {
        let lines = &mut self.lines;
        while lines.advance()? && !lines.is_last() {
            let cells = self.dialect.cells(&lines.text());
            let value = cells.get(1).map_or("", String::as_str);
            match key_of(&cells[0]).as_str() {
                "frame" => self.time_s = None,
                "time" => {
                    let stamp = parse_stamp(value).map_err(|cause| lines.error(cause))?;
                    self.time_s = Some(out.seconds_of(stamp));
                }
                "sensor" => self.foot = Some(side_of(value).map_err(|cause| lines.error(cause))?),
                "group" => self.foot = None,
                "sensels" => {
                    let Some(foot) = self.foot.take() else { continue };
                    let (Some(matrix), Some(time_s)) = (&mut self.matrices[foot], self.time_s)
                    else {
                        return Err(lines.error("this frame has no time, or a new insole"));
                    };
                    if !matrix.read(lines, self.dialect)? {
                        out.notes.add("the last frame was cut short", Some(lines.number()));
                        break;
                    }
                    matrix
                        .cells
                        .iter_mut()
                        .filter(|cell| cell.is_nan())
                        .for_each(|cell| *cell = 0.0);
                    let frame = Frame::new(foot, time_s, &matrix.cells);
                    out.send(frame, lines.number()).map_err(|cause| lines.error(cause))?;
                    return Ok(true);
                }
                _ => {}
            }
        }
        Ok(false)
    }
}
