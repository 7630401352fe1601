//! Reference forces from a force plate or an instrumented shoe: our CSV, or OpenSim's `.mot`.

use std::path::Path;

use super::ImportError;
use super::bytes::Progress;
use super::text::{Dialect, Lines, key_of, parse_stamp};
use crate::insole::Foot;

/// Half an hour at 1 kHz.
const MAX_ROWS: usize = 1_800_000;
const MAX_PLATES: usize = 8;
const MAX_DURATION_S: f64 = 1800.0;
/// Far above any force in N, moment in N·mm or place in mm.
const MAX_VALUE: f32 = 1e7;

/// What a reference instrument measured during one trial.
#[derive(Clone, Debug)]
pub struct ReferenceForces {
    pub(crate) times_s: Vec<f64>,
    pub(crate) plates: Vec<Plate>,
    /// Axes and origin are the foot's own. Otherwise they are the laboratory's.
    pub(crate) on_foot_axes: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Plate {
    /// `None` for a plate that is only numbered.
    pub foot: Option<Foot>,
    /// The force on the foot in N, then its moment about the origin in N·m. z points up.
    pub wrenches: Vec<[f32; 6]>,
}

/// Columns along x, y and z with z up, each with the sign that it is read with.
type Axes<const N: usize> = [(usize, f64); N];

struct Columns {
    foot: Option<Foot>,
    force: Axes<3>,
    moment: Moment,
}

enum Moment {
    AboutSole(Axes<3>),
    /// The centre of pressure, and the free moment about the vertical.
    AtPoint(Axes<2>, Option<usize>),
}

impl Columns {
    fn used(&self) -> impl Iterator<Item = usize> {
        let (axes, free) = match &self.moment {
            Moment::AboutSole(axes) => (&axes[..], None),
            Moment::AtPoint(axes, free) => (&axes[..], *free),
        };
        self.force.iter().chain(axes).map(|&(column, _)| column).chain(free)
    }

    fn wrench(&self, row: &[f64]) -> [f32; 6] {
        let value = |(column, sign): (usize, f64)| row.get(column).map_or(f64::NAN, |v| v * sign);
        let [fx, fy, fz] = self.force.map(value);
        let [mx, my, mz] = match self.moment {
            Moment::AboutSole(axes) => axes.map(value),
            Moment::AtPoint(axes, free) => match axes.map(value) {
                // An empty plate has no centre of pressure.
                [x, y] if (x.is_nan() || y.is_nan()) && fz < 50.0 => [0.0; 3],
                [x, y] => {
                    [y * fz, -x * fz, x * fy - y * fx + free.map_or(0.0, |c| value((c, 1.0)))]
                }
            },
        };
        [fx, fy, fz, mx, my, mz].map(|value| value as f32)
    }
}

/// `left_fx`, `left_fy` and `left_fz`, with `left_mx`…`z` or with `left_px` and `left_py`.
fn csv_columns(keys: &[String]) -> Result<Vec<Columns>, String> {
    let mut found = Vec::new();
    for foot in Foot::BOTH {
        let column = |name: &str| {
            let is_named = |key: &String| {
                let unit = key.strip_prefix(&format!("{foot}_{name}"));
                unit.is_some_and(|unit| ["", "_n", "_nm", "_n_m", "_m"].contains(&unit))
            };
            keys.iter().position(is_named).map(|column| (column, 1.0))
        };
        let (force, moment) = match ["fx", "fy", "fz", "mx", "my", "mz", "px", "py"].map(column) {
            [None, None, None, ..] => continue,
            [Some(x), Some(y), Some(z), .., free, Some(px), Some(py)] => {
                ([x, y, z], Moment::AtPoint([px, py], free.map(|(column, _)| column)))
            }
            [Some(x), Some(y), Some(z), Some(mx), Some(my), Some(mz), ..] => {
                ([x, y, z], Moment::AboutSole([mx, my, mz]))
            }
            _ => {
                return Err(format!(
                    "the {foot} foot needs {foot}_fx, fy and fz, with either mx, my and mz or px and py"
                ));
            }
        };
        found.push(Columns { foot: Some(foot), force, moment });
    }
    Ok(found)
}

/// OpenSim has y up and z to the right. Plates are matched by order, since their names may repeat.
fn opensim_columns(keys: &[String]) -> Result<Vec<Columns>, String> {
    let all = |test: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..keys.len()).filter(|&column| test(&keys[column])).collect()
    };
    let [vx, vy, vz, px, pz] =
        ["_vx", "_vy", "_vz", "_px", "_pz"].map(|ending| all(&|key| key.ends_with(ending)));
    let free = all(&|key| key.ends_with("_my") || (key.contains("torque") && key.ends_with("_y")));
    if !vx.is_empty() && [&vy, &vz, &px, &pz].iter().any(|columns| columns.len() != vx.len()) {
        return Err("each plate needs columns that end in _vx, _vy, _vz, _px and _pz".to_owned());
    }
    let plate = |n: usize| Columns {
        foot: keys[vx[n]].split('_').find_map(|word| match word {
            "l" | "left" => Some(Foot::Left),
            "r" | "right" => Some(Foot::Right),
            _ => None,
        }),
        force: [(vx[n], 1.0), (vz[n], -1.0), (vy[n], 1.0)],
        moment: Moment::AtPoint([(px[n], 1.0), (pz[n], -1.0)], free.get(n).copied()),
    };
    Ok((0..vx.len()).map(plate).collect())
}

/// The time's column, and its seconds per unit.
type Time = (usize, f64);

fn header(cells: &[String]) -> Result<Option<(Time, Vec<Columns>)>, String> {
    let keys: Vec<String> = cells.iter().map(|cell| key_of(cell)).collect();
    let mut plates = csv_columns(&keys)?;
    if plates.is_empty() {
        plates = opensim_columns(&keys)?;
    }
    let is_about_sole = |plate: &Columns| matches!(plate.moment, Moment::AboutSole(_));
    if plates.is_empty() {
        return Ok(None);
    } else if plates.len() > MAX_PLATES {
        return Err(format!("more than the limit of {MAX_PLATES} plates"));
    } else if plates.iter().any(|plate| is_about_sole(plate) != is_about_sole(&plates[0])) {
        return Err("give moments for both feet, or centres of pressure for both".to_owned());
    }
    let time = keys.iter().enumerate().find_map(|(column, key)| match key.as_str() {
        "time" | "time_s" => Some((column, 1.0)),
        "time_ms" => Some((column, 1e-3)),
        _ => None,
    });
    Ok(Some((time.ok_or("there is no time column; name it time_s")?, plates)))
}

impl ReferenceForces {
    /// Reads a file of either kind, gzipped or not, of up to 30 minutes and 1.8 million rows.
    pub fn read(path: impl AsRef<Path>) -> Result<ReferenceForces, ImportError> {
        let path = path.as_ref();
        let mut lines = Lines::open(path, &Progress::default())?;
        let dialect = Dialect::of(&lines.head());
        let (labels, ((time, seconds_per_unit), columns)) = loop {
            if !lines.advance()? || lines.number() > 200 {
                let cause = "no forces found: expected columns such as left_fx, or an OpenSim .mot";
                return Err(ImportError::in_file(path, cause));
            }
            let cells = dialect.cells(&lines.text());
            if let Some(found) = header(&cells).map_err(|cause| lines.error(cause))? {
                break (cells, found);
            }
        };
        let mut forces = ReferenceForces {
            times_s: Vec::new(),
            plates: columns.iter().map(|c| Plate { foot: c.foot, wrenches: Vec::new() }).collect(),
            on_foot_axes: matches!(columns[0].moment, Moment::AboutSole(_)),
        };
        let mut row = Vec::new();
        while lines.advance()? {
            if !dialect.plain_numbers(lines.bytes(), &mut row) {
                let cells = dialect.cells(&lines.text());
                let mut numbers: Vec<_> = cells.iter().map(|cell| dialect.number(cell)).collect();
                if let Some(stamp) = cells.get(time).and_then(|cell| parse_stamp(cell).ok()) {
                    numbers[time] = Ok(stamp.seconds / seconds_per_unit);
                }
                // A row of units, or the header once more.
                let has_digits =
                    cells.iter().any(|cell| cell.contains(|c: char| c.is_ascii_digit()));
                let is_label = cells == labels || (forces.times_s.is_empty() && !has_digits);
                // Text in a column that is not used does no harm.
                let mut used = columns.iter().flat_map(Columns::used).chain([time]);
                match used.find_map(|column| Some((column, numbers.get(column)?.as_ref().err()?))) {
                    Some(_) if is_label || lines.is_last() => continue,
                    Some((column, cause)) => {
                        return Err(lines.error(format!("column {}: {cause}", column + 1)));
                    }
                    None => {
                        row = numbers.into_iter().map(|number| number.unwrap_or(f64::NAN)).collect()
                    }
                }
            }
            let outcome = if row.iter().skip(labels.len()).any(|value| !value.is_nan()) {
                Err("the row has more cells than the header".to_owned())
            } else {
                forces.push(
                    row.get(time).map_or(f64::NAN, |t| t * seconds_per_unit),
                    &row,
                    &columns,
                )
            };
            // A file that was cut short loses only its last row.
            if let Some(cause) = outcome.err().filter(|_| !lines.is_last()) {
                return Err(lines.error(cause));
            }
        }
        forces.check().map_err(|cause| ImportError::in_file(path, cause))?;
        Ok(forces)
    }

    fn push(&mut self, time_s: f64, row: &[f64], columns: &[Columns]) -> Result<(), String> {
        let wrenches: Vec<_> = columns.iter().map(|plate| plate.wrench(row)).collect();
        // A row with a blank is a hole in the recording.
        if time_s.is_nan() || wrenches.iter().flatten().any(|value| value.is_nan()) {
            return Ok(());
        }
        if time_s.abs() > 1e10 || wrenches.iter().flatten().any(|value| value.abs() > MAX_VALUE) {
            return Err("a time, force or moment is too large".to_owned());
        }
        if self.times_s.last().is_some_and(|&last_s| time_s < last_s) {
            return Err("the time runs backwards".to_owned());
        }
        let duration_s = time_s - self.times_s.first().unwrap_or(&time_s);
        if self.times_s.len() >= MAX_ROWS || duration_s > MAX_DURATION_S {
            return Err(format!("a trial may have {MAX_ROWS} rows and last {MAX_DURATION_S} s"));
        }
        self.times_s.push(time_s);
        self.plates
            .iter_mut()
            .zip(wrenches)
            .for_each(|(plate, wrench)| plate.wrenches.push(wrench));
        Ok(())
    }

    /// Catches wrong axes and units, which would otherwise show only as a poor fit.
    fn check(&self) -> Result<(), &'static str> {
        let all = || self.plates.iter().flat_map(|plate| &plate.wrenches);
        let sum = |axis: usize| all().map(|wrench| f64::from(wrench[axis])).sum::<f64>();
        let peak = |axis: usize| all().map(|wrench| wrench[axis].abs()).fold(0.0, f32::max);
        let longest_arm_m = if self.on_foot_axes { 1.0 } else { 30.0 };
        if self.times_s.len() < 2 {
            Err("the file holds no forces")
        } else if sum(2) <= sum(0).abs().max(sum(1).abs()) {
            Err(
                "the vertical force is not the largest: it must point up, along z in a CSV and y in a .mot",
            )
        } else if !(80.0..2e4).contains(&peak(2)) {
            Err("the vertical force is no person's weight: give forces in newtons")
        } else if peak(3).max(peak(4)) > longest_arm_m * peak(2) {
            Err("the moments are too large: give lengths in metres and moments in N·m")
        } else {
            Ok(())
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const CSV: &str = "time_s,left_fx,left_fy,left_fz,left_px,left_py\n\
                       0,10,-20,500,0.5,0.25\n0.01,0,0,0,,\n0.02,1,1,400,0.5,0.25\n";
    const MOT: &str = "walk\nversion=1\nendheader\n\
        time\tl_ground_force_vx\tl_ground_force_vy\tl_ground_force_vz\t\
        l_ground_force_px\tl_ground_force_py\tl_ground_force_pz\n\
        0\t10\t500\t20\t0.5\t0\t-0.25\n0.01\t0\t0\t0\t0\t0\t0\n0.02\t1\t400\t-1\t0.5\t0\t-0.25\n\
        0.03\t0\t0\t0\t0\t0\t0\n0.04\t0\t0\t0\t0\t0\t0\n";

    fn read(bytes: impl AsRef<[u8]>) -> Result<ReferenceForces, String> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, bytes).unwrap();
        ReferenceForces::read(&file).map_err(|error| error.to_string())
    }

    #[test]
    fn both_formats_give_the_same_wrench() {
        for text in [CSV, MOT] {
            let plate = &read(text).unwrap().plates[0];
            assert_eq!(plate.foot, Some(Foot::Left));
            assert_eq!(plate.wrenches[..2], [[10.0, -20.0, 500.0, 125.0, -250.0, -12.5], [0.0; 6]]);
        }
    }

    #[test]
    fn a_row_of_units_and_a_blank_force_are_passed_over() {
        let text = CSV.replace("py\n", "py\ns,N,N,N,m,m\n").replace("0.01,0,", "0.01,,");
        assert_eq!(read(text).unwrap().times_s, [0.0, 0.02]);
    }

    #[test]
    fn a_clock_and_a_repeated_header_are_read() {
        let header = CSV.lines().next().unwrap();
        let text = CSV.replace("\n0.02", &format!("\n{header}\n0.02")).replace("\n0", "\n00:01:0");
        assert_eq!(read(text).unwrap().times_s, [60.0, 60.01, 60.02]);
    }

    #[test]
    fn mistakes_are_named() {
        for (from, to, cause) in [
            ("0.01,", "0.03,1,1,1,1,1\n0.01,", "backwards"),
            ("500,", "x,", "not a number"),
            ("\n0,", "\n0 s,", "line 2: column 1"),
            ("left_fy,left_fz", "left_fz,left_fy", "must point up"),
            ("0.5,", "500,", "metres"),
            (",left_py", "", "px and py"),
            ("time_s", "frame", "time column"),
            ("left", "hand", "no forces found"),
        ] {
            let error = read(CSV.replace(from, to)).unwrap_err();
            assert!(error.contains(cause), "{error}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(8), ..Default::default() })]

        #[test]
        fn a_damaged_file_is_refused_or_read_soundly(
            text in prop::sample::select(vec![CSV, MOT]),
            edits in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 0..4),
            kept in 0..400usize,
        ) {
            let mut bytes = text.as_bytes().to_vec();
            edits.iter().for_each(|(at, byte)| *at.get_mut(&mut bytes) = *byte);
            bytes.truncate(kept);
            if let Ok(forces) = read(bytes) {
                prop_assert!(forces.times_s.is_sorted());
                for plate in forces.plates {
                    prop_assert_eq!(plate.wrenches.len(), forces.times_s.len());
                    prop_assert!(plate.wrenches.iter().flatten().all(|value| value.is_finite()));
                }
            }
        }
    }
}
