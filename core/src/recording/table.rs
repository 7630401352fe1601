//! Recordings that have a row for each instant. A format only says what its columns mean.

use super::source::{MAX_READING, Output, Source};
use super::text::{Dialect, Lines, key_of, parse_stamp, quoted};
use super::time_column::Timing;
use super::{Columns, ImportError};
use crate::insole::{Foot, Frame, Imu, Layout, PerFoot};

/// Says what the columns under a header line mean, or `None` if the line is not its header.
pub(super) type Recognise = fn(&Header<'_>) -> Result<Option<Plan>, String>;

/// What is known of a table from outside it.
#[derive(Clone, Default)]
pub(super) struct Hints {
    pub columns: Option<Columns>,
    pub rate_hz: Option<f64>,
    /// The foot in the file's name.
    pub side: Option<Foot>,
}

/// A line that may be a header.
pub(super) struct Header<'a> {
    /// Its cells, as [`key_of`] spells them.
    pub keys: Vec<String>,
    pub cells: &'a [String],
    pub above: &'a [Vec<String>],
    pub below: &'a [Vec<String>],
    pub dialect: Dialect,
    pub hints: &'a Hints,
}

impl Header<'_> {
    pub(super) fn column(&self, key: &str) -> Option<usize> {
        self.keys.iter().position(|known| known == key)
    }

    /// The columns of these keys, if all are there.
    pub(super) fn columns<const N: usize>(&self, keys: [String; N]) -> Option<[usize; N]> {
        let found: Option<Vec<usize>> = keys.iter().map(|key| self.column(key)).collect();
        found?.try_into().ok()
    }

    /// What follows `label` in a line above, as a key.
    pub(super) fn setting(&self, label: &str) -> Option<String> {
        (self.above.iter())
            .find_map(|cells| Some(key_of(&cells.join(" ")).strip_prefix(label)?.to_owned()))
    }
}

#[derive(Clone)]
pub(super) struct ImuColumns {
    pub acc: [usize; 3],
    pub gyr: [usize; 3],
    pub mps2_per_unit: f64,
    pub dps_per_unit: f64,
}

#[derive(Clone, Default)]
pub(super) struct FootColumns {
    pub time: usize,
    pub pressure: Vec<usize>,
    pub layout: Option<Layout>,
    pub imu: Option<ImuColumns>,
    pub range_m: Option<usize>,
    /// The row is this foot's only where each of these columns holds its value.
    pub only_if: Vec<(usize, f64)>,
}

pub(super) struct Plan {
    pub format: &'static str,
    pub feet: PerFoot<Option<FootColumns>>,
    pub timing: Timing,
    /// False where the recognised line is already data.
    pub has_header: bool,
    pub notes: Vec<&'static str>,
}

impl Plan {
    /// A plan with a header and the time in seconds.
    pub(super) fn new(format: &'static str, feet: PerFoot<Option<FootColumns>>) -> Plan {
        let timing = Timing::Column { units_per_s: 1.0, date: None };
        Plan { format, feet, timing, has_header: true, notes: Vec::new() }
    }

    fn time_columns(&self) -> impl Iterator<Item = usize> {
        let feet = self.feet.iter().filter_map(|(_, columns)| columns.as_ref());
        feet.map(|columns| columns.time).filter(|_| matches!(self.timing, Timing::Column { .. }))
    }

    /// As the columns have them, so that frames can be written back in the file's order.
    fn feet_in_order(&self) -> [Foot; 2] {
        let first = |foot| self.feet[foot].as_ref().and_then(|foot| foot.pressure.first());
        match first(Foot::Left).zip(first(Foot::Right)) {
            Some((left, right)) if right < left => [Foot::Right, Foot::Left],
            _ => Foot::BOTH,
        }
    }

    fn layouts(&self) -> PerFoot<Option<Layout>> {
        PerFoot::from_fn(|foot| self.feet[foot].as_ref().and_then(|foot| foot.layout.clone()))
    }
}

pub(super) struct Table {
    lines: Lines,
    dialect: Dialect,
    recognise: Recognise,
    hints: Hints,
    plan: Plan,
    /// The lines down to the header, which a restarted logger writes again.
    preamble: Vec<Vec<String>>,
    header: Vec<String>,
    is_used: Vec<bool>,
    numbers: Vec<f64>,
    readings: PerFoot<Vec<f32>>,
    short_rows: u32,
    rows: u64,
}

/// Finds the format's header in the head of a file.
pub(super) fn find_header(
    rows: &[Vec<String>],
    dialect: Dialect,
    recognise: Recognise,
    hints: &Hints,
) -> Option<(usize, Result<Plan, String>)> {
    // Titles and vendors' preambles are short.
    rows.iter().enumerate().take(60).find_map(|(index, cells)| {
        let (above, below) = (&rows[..index], &rows[index + 1..]);
        let keys = cells.iter().map(|cell| key_of(cell)).collect();
        Some((index, recognise(&Header { keys, cells, above, below, dialect, hints }).transpose()?))
    })
}

impl Table {
    /// `preamble` ends with the recognised line.
    pub(super) fn open(
        mut lines: Lines,
        dialect: Dialect,
        recognise: Recognise,
        hints: Hints,
        preamble: &[Vec<String>],
        plan: Result<Plan, String>,
    ) -> Result<Table, ImportError> {
        let is_data = plan.as_ref().is_ok_and(|plan| !plan.has_header);
        for _ in usize::from(is_data)..preamble.len() {
            lines.advance()?;
        }
        let mut table = Table {
            plan: plan.map_err(|cause| lines.error(cause))?,
            lines,
            dialect,
            recognise,
            hints,
            header: preamble.last().cloned().unwrap_or_default(),
            preamble: preamble[..preamble.len() - 1].to_vec(),
            is_used: Vec::new(),
            numbers: Vec::new(),
            readings: PerFoot::default(),
            short_rows: 0,
            rows: 0,
        };
        table.mark_used_columns();
        Ok(table)
    }

    fn mark_used_columns(&mut self) {
        self.is_used.clear();
        for foot in Foot::BOTH {
            let Some(columns) = &self.plan.feet[foot] else { continue };
            self.readings[foot].resize(columns.pressure.len(), 0.0);
            let imu = columns.imu.iter().flat_map(|imu| imu.acc.into_iter().chain(imu.gyr));
            let conditions = columns.only_if.iter().map(|&(column, _)| column);
            let others =
                imu.chain(conditions).chain(columns.range_m).chain(self.plan.time_columns());
            for column in columns.pressure.iter().copied().chain(others) {
                self.is_used.resize(self.is_used.len().max(column + 1), false);
                self.is_used[column] = true;
            }
        }
    }

    /// Reads a line that is not all plain numbers. False if it is not data.
    fn read_with_care(&mut self, out: &mut Output<'_>) -> Result<bool, String> {
        let cells = self.dialect.cells(&self.lines.text());
        let number_count =
            cells.iter().filter(|cell| self.dialect.number(cell).is_ok_and(f64::is_finite)).count();
        let is_time = |cell: &String| {
            self.dialect.number(cell).is_ok_and(f64::is_finite) || parse_stamp(cell).is_ok()
        };
        let has_time = match self.plan.time_columns().next() {
            Some(column) => cells.get(column).is_some_and(is_time),
            None => number_count > 0 && cells.len() >= self.is_used.len(),
        };
        if !has_time
            && (self.take_header(&cells, out)?
                || number_count == 0
                || (number_count * 2 < self.is_used.len() && cells.len() < self.is_used.len()))
        {
            if cells != self.header && !self.preamble.contains(&cells) {
                out.notes.add("a line of text was passed over", Some(self.lines.number()));
            }
            return Ok(false);
        }
        let (units_per_s, date) = match self.plan.timing {
            Timing::Column { units_per_s, date } => {
                (units_per_s, date.and_then(|at| cells.get(at)))
            }
            Timing::Rate { .. } => (1.0, None),
        };
        self.numbers.clear();
        for (column, cell) in cells.iter().enumerate() {
            let is_time = self.plan.time_columns().any(|time| time == column);
            self.numbers.push(match self.dialect.number(cell) {
                Ok(number) => number,
                Err(_) if !self.is_used.get(column).is_some_and(|&used| used) => f64::NAN,
                Err(_) if is_time && cell.contains(':') => {
                    let dated = date.and_then(|date| parse_stamp(&format!("{date} {cell}")).ok());
                    out.seconds_of(dated.map_or_else(|| parse_stamp(cell), Ok)?) * units_per_s
                }
                Err(cause) => (self.dialect.as_decimal(cell))
                    // Thousands of seconds without a fraction would be too slow for any insole.
                    .filter(|_| is_time && units_per_s == 1.0)
                    .ok_or_else(|| format!("{}: {cause}", self.name_of(column)))?,
            });
        }
        Ok(true)
    }

    /// Follows a header that comes again, whose columns may have moved.
    fn take_header(&mut self, cells: &[String], out: &mut Output<'_>) -> Result<bool, String> {
        let is_known = cells == self.header
            || (!self.plan.has_header
                && self.preamble.last().is_some_and(|labels| labels == cells));
        if !is_known {
            let keys = cells.iter().map(|cell| key_of(cell)).collect();
            let Table { preamble: above, dialect, hints, .. } = &*self;
            let header = Header { keys, cells, above, below: &[], dialect: *dialect, hints };
            let Some(plan) = (self.recognise)(&header)?.filter(|plan| plan.has_header) else {
                return Ok(false);
            };
            if plan.layouts() != self.plan.layouts() {
                return Err("this header has other sensors than the first; split the file".into());
            }
            (self.plan, self.header) = (plan, cells.to_vec());
            self.mark_used_columns();
        }
        out.allow_restart();
        Ok(true)
    }

    fn name_of(&self, column: usize) -> String {
        match self.header.get(column).filter(|_| self.plan.has_header) {
            Some(label) => format!("column {} ({})", column + 1, quoted(label)),
            None => format!("column {}", column + 1),
        }
    }

    /// Checks the row's width. False if it was cut short and must be left out.
    fn is_whole(&mut self, out: &mut Output<'_>) -> Result<bool, String> {
        let (found, needed) = (self.numbers.len(), self.is_used.len());
        let is_overfull =
            self.numbers.iter().skip(self.header.len().max(needed)).any(|n| !n.is_nan());
        if is_overfull && self.hints.columns.is_none() {
            return Err(format!(
                "{found} cells where {} were expected; with decimal commas, separate the cells \
                 by semicolons",
                self.header.len()
            ));
        }
        // Some programs leave out the blank cells that end a row.
        let ends_between_feet = || {
            self.plan.feet.iter().filter_map(|(_, columns)| columns.as_ref()).all(|columns| {
                let present = columns.pressure.iter().filter(|&&column| column < found).count();
                present == 0 || present == columns.pressure.len()
            })
        };
        if found >= needed || (!self.lines.is_last() && ends_between_feet()) {
            self.numbers.resize(found.max(needed), f64::NAN);
            self.short_rows = 0;
            return Ok(true);
        }
        self.short_rows += 1;
        if self.short_rows > 3 {
            return Err(format!("{found} cells where {needed} were expected, row after row"));
        }
        out.notes.add("a line was cut short and was left out", Some(self.lines.number()));
        Ok(false)
    }

    fn send_row(&mut self, out: &mut Output<'_>) -> Result<(), String> {
        let (numbers, line) = (&self.numbers, self.lines.number());
        for foot in self.plan.feet_in_order() {
            let Some(columns) = &self.plan.feet[foot] else { continue };
            if columns.only_if.iter().any(|&(column, value)| numbers[column] != value) {
                continue;
            }
            let mut blanks = 0;
            for (reading, &column) in self.readings[foot].iter_mut().zip(&columns.pressure) {
                match numbers[column] {
                    number if number.abs() <= MAX_READING => *reading = number as f32,
                    number if number.is_nan() => blanks += 1,
                    _ => return Err(format!("column {}: the reading is too large", column + 1)),
                }
            }
            let has_pressure = blanks < columns.pressure.len();
            if has_pressure && blanks > 0 {
                out.notes.add("a sensor has no value; its last one was kept", Some(line));
            }
            let imu = columns.imu.as_ref().and_then(|imu| {
                let acc = imu.acc.map(|column| (numbers[column] * imu.mps2_per_unit) as f32);
                let gyr = imu.gyr.map(|column| (numbers[column] * imu.dps_per_unit) as f32);
                acc.iter().chain(&gyr).all(|v| v.is_finite()).then_some(Imu::new(acc, gyr))
            });
            if !has_pressure && imu.is_none() {
                continue;
            }
            let time_s = match self.plan.timing {
                Timing::Column { units_per_s, .. } => numbers[columns.time] / units_per_s,
                Timing::Rate { hz } => (self.rows - 1) as f64 / hz,
            };
            if time_s.is_nan() {
                return Err("the row has samples but no time".to_owned());
            }
            let pressure = if has_pressure { &self.readings[foot][..] } else { &[] };
            let range_m = columns.range_m.map(|c| numbers[c] as f32).filter(|m| m.is_finite());
            out.send(Frame::new(foot, time_s, pressure).with_imu(imu).with_range_m(range_m), line)?;
        }
        Ok(())
    }

    fn take_line(&mut self, out: &mut Output<'_>) -> Result<(), String> {
        if !self.dialect.plain_numbers(self.lines.bytes(), &mut self.numbers) {
            match self.read_with_care(out) {
                Ok(true) => {}
                Ok(false) => return Ok(()),
                // The cut fell inside a number or a time.
                Err(_) if self.lines.is_last() => self.numbers.clear(),
                Err(cause) => return Err(cause),
            }
        }
        self.rows += 1;
        if self.is_whole(out)? { self.send_row(out) } else { Ok(()) }
    }
}

impl Source for Table {
    fn format(&self) -> &'static str {
        self.plan.format
    }

    fn layouts(&self) -> PerFoot<Option<Layout>> {
        self.plan.layouts()
    }

    fn advance(&mut self, out: &mut Output<'_>) -> Result<bool, ImportError> {
        for note in self.plan.notes.drain(..) {
            out.notes.add(note, None);
        }
        if !self.lines.advance()? {
            return Ok(false);
        }
        self.take_line(out).map_err(|cause| self.lines.error(cause))?;
        Ok(true)
    }
}
