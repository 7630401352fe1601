//! Tables whose columns the user names, as in `time=1,left=2-9,right=10-17`.

use std::collections::HashSet;
use std::str::FromStr;

use super::plain;
use super::table::{FootColumns, Header, ImuColumns, Plan};
use super::text::{parse_stamp, quoted};
use super::time_column::{self, TimeColumn};
use crate::insole::{Foot, MAX_SENSORS, PerFoot};

const EXAMPLE: &str = "time=1,left=2-9,right=10-17";
const MAX_HEADER_ROWS: usize = 3;
const MAX_COLUMNS: usize = 4 * MAX_SENSORS;

/// Which columns of a table hold what. Parse it from text such as `time=1,left=2-9,right=10-17`.
///
/// Columns count from 1. A list may mix numbers and ranges in any order, as in `left=5-2,8`. The
/// keys are `time`, `left`, `right`, and for an IMU `left_acc`, `left_gyr` and the same for the
/// right, in m/s² and deg/s. `time_s`, `time_ms`, `time_us` or `time_ns` also gives the time's unit.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Columns {
    /// From 0, here and below. With the time's units in a second, if they were given.
    time: Option<(usize, Option<f64>)>,
    pressure: PerFoot<Vec<usize>>,
    acc: PerFoot<Vec<usize>>,
    gyr: PerFoot<Vec<usize>>,
}

impl FromStr for Columns {
    type Err = String;

    fn from_str(text: &str) -> Result<Columns, String> {
        let mut columns = Columns::default();
        let mut times = Vec::new();
        let mut time_units_per_s = None;
        let mut key = String::new();
        for part in text.split([',', '+', ';']).map(str::trim).filter(|part| !part.is_empty()) {
            // A part without a key carries on the list before it.
            let mut range = part;
            if let Some((name, value)) = part.split_once('=') {
                key = name.trim().to_ascii_lowercase();
                range = value;
            }
            let (side, what) = key.split_once('_').unwrap_or((&key, ""));
            let list = match (side.parse::<Foot>(), what) {
                (Ok(foot), "") => &mut columns.pressure[foot],
                (Ok(foot), "acc") => &mut columns.acc[foot],
                (Ok(foot), "gyr") => &mut columns.gyr[foot],
                _ if side == "time"
                    && (what.is_empty() || time_column::units_per_s(what).is_some()) =>
                {
                    time_units_per_s = time_column::units_per_s(what);
                    &mut times
                }
                _ => {
                    return Err(format!(
                        "{} is not understood; write it like {EXAMPLE}",
                        quoted(part)
                    ));
                }
            };
            list.extend(numbers(range)?);
            if list.len() > MAX_SENSORS {
                return Err(format!("{key} has more than the limit of {MAX_SENSORS} columns"));
            }
        }
        if times.len() > 1 {
            return Err("the time is one column".to_owned());
        }
        columns.time = times.first().map(|&column| (column, time_units_per_s));
        columns.check().map(|()| columns)
    }
}

/// `5`, `2-9` or `9-2`, as indices from 0.
fn numbers(range: &str) -> Result<Vec<usize>, String> {
    let index = |text: &str| {
        let number = text.trim().parse().ok().filter(|n| (1..=MAX_COLUMNS).contains(n));
        number.map(|number: usize| number - 1).ok_or_else(|| {
            format!("{} is not a column; they count from 1, as in {EXAMPLE}", quoted(range))
        })
    };
    let (from, to) = range.split_once('-').unwrap_or((range, range));
    let (from, to) = (index(from)?, index(to)?);
    Ok(if from <= to { (from..=to).collect() } else { (to..=from).rev().collect() })
}

impl Columns {
    fn readings(&self) -> impl Iterator<Item = usize> {
        let lists = [&self.pressure, &self.acc, &self.gyr].into_iter();
        lists.flat_map(|feet| feet.left.iter().chain(&feet.right)).copied()
    }

    fn check(&self) -> Result<(), String> {
        let mut all: Vec<usize> = self.readings().chain(self.time.map(|time| time.0)).collect();
        all.sort_unstable();
        if let Some(twice) = all.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(format!("column {} is named twice", twice[0] + 1));
        }
        for foot in Foot::BOTH {
            if ![(0, 0), (3, 3)].contains(&(self.acc[foot].len(), self.gyr[foot].len())) {
                return Err(format!(
                    "an IMU needs three columns each of {foot}_acc and {foot}_gyr"
                ));
            }
        }
        let no_foot = || format!("no foot's columns are named; write it like {EXAMPLE}");
        self.readings().next().map(drop).ok_or_else(no_foot)
    }

    /// Why no line of a table that is this wide was data.
    pub(super) fn refusal(&self, width: usize) -> String {
        match self.readings().chain(self.time.map(|time| time.0)).max() {
            Some(last) if last >= width => {
                format!("column {} was asked for, but the table has {width}", last + 1)
            }
            _ => "no row near the top has numbers in the columns that were asked for".to_owned(),
        }
    }

    fn foot(&self, foot: Foot, labels: &[String]) -> Result<Option<FootColumns>, String> {
        let pressure = self.pressure[foot].clone();
        let axes = |list: &[usize]| <[usize; 3]>::try_from(list).ok();
        let imu = (axes(&self.acc[foot]).zip(axes(&self.gyr[foot]))).map(|(acc, gyr)| ImuColumns {
            acc,
            gyr,
            mps2_per_unit: 1.0,
            dps_per_unit: 1.0,
        });
        let layout = plain::layout(&pressure, labels)?;
        let is_there = layout.is_some() || imu.is_some();
        Ok(is_there.then(|| FootColumns { pressure, layout, imu, ..FootColumns::default() }))
    }
}

/// Recognises the first line of data. A header, if there is one, is just above.
pub(super) fn recognise(line: &Header<'_>) -> Result<Option<Plan>, String> {
    let Some(columns) = &line.hints.columns else { return Ok(None) };
    let number = |column: usize| line.dialect.number(line.cells.get(column)?).ok();
    let is_time = |(column, _): (usize, _)| {
        number(column).is_some_and(f64::is_finite)
            || line.cells.get(column).is_some_and(|cell| parse_stamp(cell).is_ok())
    };
    let is_data = columns.time.is_none_or(is_time)
        && columns.readings().all(|column| number(column).is_some())
        && columns.readings().filter_map(number).any(f64::is_finite);
    if !is_data {
        return Ok(None);
    }
    // A row of units, or a broken first row, may lie between. The header has the most names.
    let names = |row: &&Vec<String>| {
        row.iter().filter(|cell| cell.contains(char::is_alphabetic)).collect::<HashSet<_>>().len()
    };
    let near = &line.above[line.above.len().saturating_sub(MAX_HEADER_ROWS)..];
    let labels = near.iter().filter(|row| row.len() + 1 >= line.cells.len()).max_by_key(names);
    let labels = labels.map_or(&[][..], Vec::as_slice);
    let time = match columns.time {
        Some((column, Some(units_per_s))) => TimeColumn::with_unit(column, units_per_s),
        Some((column, None)) => TimeColumn::at(column, labels, line)?,
        None => TimeColumn::find(labels, line)?,
    };
    let feet = PerFoot {
        left: columns.foot(Foot::Left, labels)?,
        right: columns.foot(Foot::Right, labels)?,
    };
    Ok(Some(Plan { has_header: false, ..plain::plan(feet, time) }))
}
