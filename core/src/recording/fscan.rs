//! Tekscan F-Scan ASCII movies: a file for each foot, a block of cells for each frame.

use super::ImportError;
use super::matrix::{Matrix, check_size};
use super::names::side_in_file_name;
use super::source::{Output, Source};
use super::text::{Dialect, Lines, key_of};
use crate::insole::{Foot, Frame, Layout, PerFoot, Unit};

pub(super) struct FScan {
    lines: Lines,
    dialect: Dialect,
    matrix: Matrix,
    layout: Layout,
    foot: Foot,
    side_is_guessed: bool,
    period_s: f64,
    /// The number of the frame that `matrix` holds and that has not been sent.
    waiting: Option<f64>,
    readings: Vec<f32>,
}

pub(super) fn is_fscan(head: &[String]) -> bool {
    head.iter().take(60).any(|line| key_of(line).starts_with("seconds_per_frame"))
}

/// What follows `label` in the header.
fn setting<'a>(header: &'a [String], label: &str) -> Option<&'a str> {
    header.iter().find_map(|line| {
        let line = line.trim_matches(['"', ' ']);
        let (name, value) = (line.get(..label.len())?, &line[label.len()..]);
        (key_of(name) == label && value.starts_with([' ', '\t']))
            .then(|| value.trim_matches([' ', '\t', ',', ';', '"']))
    })
}

fn number(header: &[String], label: &str) -> Option<f64> {
    let text = setting(header, label)?.split(' ').next()?.replace(',', ".");
    text.parse().ok().filter(|number: &f64| number.is_finite() && *number > 0.0)
}

/// The toes lie towards the inner edge, and the midfoot towards the outer.
fn side_of_outline(in_sole: &[bool], columns: usize) -> Foot {
    let cells: Vec<usize> = (0..in_sole.len()).filter(|&cell| in_sole[cell]).collect();
    let centre = |cells: &[usize]| crate::stats::mean(cells.iter().map(|c| (c % columns) as f64));
    let count = cells.len();
    if centre(&cells[..count / 8]) >= centre(&cells[count * 3 / 8..count * 6 / 8]) {
        Foot::Left
    } else {
        Foot::Right
    }
}

/// The number in a `Frame 12` line.
fn frame_number(line: &str) -> Option<f64> {
    key_of(line).strip_prefix("frame_")?.split('_').next()?.parse::<u32>().ok().map(f64::from)
}

impl FScan {
    pub(super) fn open(mut lines: Lines, head: &[String]) -> Result<FScan, ImportError> {
        let path = lines.path().to_owned();
        let fault = |cause: String| ImportError::in_file(&path, cause);
        let needed = |label: &str| {
            number(head, label)
                .ok_or_else(|| fault(format!("the header has no usable {}", label.to_uppercase())))
        };
        let mut matrix = Matrix::new(needed("rows")?, needed("cols")?).map_err(fault)?;
        let period_s = needed("seconds_per_frame")?;
        let dialect = Dialect::of(head);
        let mut waiting = None;
        while waiting.is_none() && lines.advance()? {
            waiting = frame_number(&lines.text());
        }
        if waiting.is_none() || !matrix.read(&mut lines, dialect)? {
            return Err(lines.error("the file ends before its first whole frame"));
        }
        let in_sole: Vec<bool> = matrix.cells.iter().map(|cell| !cell.is_nan()).collect();
        let named = (setting(head, "filename").and_then(side_in_file_name))
            .or_else(|| side_in_file_name(&path.to_string_lossy()));
        let foot = named.unwrap_or_else(|| side_of_outline(&in_sole, matrix.columns));
        let area_unit = setting(head, "sensel_area").and_then(|value| value.split(' ').nth(1));
        let cm2_per_unit = match area_unit {
            Some("mm2") => Some(0.01),
            Some("cm2") => Some(1.0),
            Some("in2") => Some(6.4516),
            _ => None,
        };
        let area_cm2 = number(head, "sensel_area").zip(cm2_per_unit).map(|(a, b)| (a * b) as f32);
        let unit = match setting(head, "units").map(key_of).as_deref() {
            Some("kpa") => Unit::Kilopascal,
            Some("mmhg") => Unit::MmHg,
            Some("n_cm2") => Unit::NewtonPerCm2,
            _ => Unit::Raw,
        };
        let layout = Layout::dense("fscan", foot, matrix.columns, &in_sole, area_cm2)
            .map_err(|cause| lines.error(cause))?
            .with_unit(unit);
        check_size(&layout).map_err(fault)?;
        let (side_is_guessed, readings) = (named.is_none(), Vec::new());
        Ok(FScan {
            lines,
            dialect,
            matrix,
            layout,
            foot,
            side_is_guessed,
            period_s,
            waiting,
            readings,
        })
    }

    fn read_frame(&mut self, out: &mut Output<'_>) -> Result<Option<f64>, ImportError> {
        while self.lines.advance()? {
            let Some(number) = frame_number(&self.lines.text()) else {
                if self.dialect.plain_numbers(self.lines.bytes(), &mut Vec::new())
                    || self.lines.bytes().starts_with(b"B,")
                {
                    return Err(self.lines.error("the frame has more rows than the header says"));
                }
                out.allow_restart();
                continue;
            };
            if self.matrix.read(&mut self.lines, self.dialect)? {
                return Ok(Some(number));
            }
            out.notes.add("the last frame was cut short", Some(self.lines.number()));
        }
        Ok(None)
    }
}

impl Source for FScan {
    fn format(&self) -> &'static str {
        "F-Scan"
    }

    fn layouts(&self) -> PerFoot<Option<Layout>> {
        PerFoot::from_fn(|foot| (foot == self.foot).then(|| self.layout.clone()))
    }

    fn advance(&mut self, out: &mut Output<'_>) -> Result<bool, ImportError> {
        if std::mem::take(&mut self.side_is_guessed) {
            let note = "the side was judged from the outline; end the name in _L or _R to set it";
            out.notes.add(note, None);
        }
        if self.waiting.is_none() {
            self.waiting = self.read_frame(out)?;
        }
        let Some(number) = self.waiting.take() else { return Ok(false) };
        let cells = self.layout.grid().map_or(&[][..], |grid| &grid.cells);
        self.readings.clear();
        self.readings.extend(cells.iter().map(|&cell| self.matrix.cells[cell as usize]));
        let in_sole_count = self.matrix.cells.iter().filter(|cell| !cell.is_nan()).count();
        if in_sole_count != cells.len() || self.readings.iter().any(|reading| reading.is_nan()) {
            return Err(self.lines.error("this frame's outline differs from the first frame's"));
        }
        let frame = Frame::new(self.foot, (number - 1.0) * self.period_s, &self.readings);
        out.send(frame, self.lines.number()).map_err(|cause| self.lines.error(cause))?;
        Ok(true)
    }
}
