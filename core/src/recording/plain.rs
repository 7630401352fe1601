//! The plain CSV: `time_s`, then `left_1`…`left_N` and `right_1`…`right_N`, and maybe an IMU.

use super::table::{FootColumns, Header, ImuColumns, Plan};
use super::text::{key_of, quoted};
use crate::insole::{Foot, GRAVITY_MPS2, Layout, PerFoot};

pub(super) const FORMAT: &str = "plain CSV";

/// What a column may be called, and the units that it may state, as [`key_of`] spells them.
struct Quantity {
    names: &'static [&'static str],
    units: &'static [(&'static [&'static str], f64)],
}

const ACCELERATION: Quantity = Quantity {
    names: &["acc", "accel"],
    units: &[
        (&["", "m_s", "m_s2", "m_s_2", "m_s_s", "mps2"], 1.0),
        (&["g"], GRAVITY_MPS2),
        (&["mg"], GRAVITY_MPS2 / 1e3),
    ],
};
const ANGULAR_RATE: Quantity = Quantity {
    names: &["gyr", "gyro"],
    // A degree sign leaves only the `s`.
    units: &[(&["", "s", "deg_s", "dps"], 1.0), (&["rad_s"], 180.0 / std::f64::consts::PI)],
};

pub(super) fn recognise(header: &Header<'_>) -> Result<Option<Plan>, String> {
    let mut feet = PerFoot::<Option<FootColumns>>::default();
    let mut notes = Vec::new();
    for foot in Foot::BOTH {
        feet[foot] = foot_columns(header, foot, &mut notes)?;
    }
    if feet.left.is_none() && feet.right.is_none() {
        return Ok(None);
    }
    let (time, time_units_per_s, note) = time_column(header)?;
    for columns in [&mut feet.left, &mut feet.right].into_iter().flatten() {
        columns.time = time;
    }
    notes.extend(note);
    Ok(Some(Plan { time_units_per_s, notes, ..Plan::new(FORMAT, feet) }))
}

fn foot_columns(
    header: &Header<'_>,
    foot: Foot,
    notes: &mut Vec<&'static str>,
) -> Result<Option<FootColumns>, String> {
    let mut numbered: Vec<(usize, usize)> = (header.cells.iter().enumerate())
        .filter_map(|(column, label)| {
            // Any unit may follow in brackets, and a usual one without: `left_1 (V)`, `left_1_kpa`.
            let key = key_of(label.split(['(', '[']).next()?);
            let mut words = key.strip_prefix(foot.name())?.trim_start_matches('_').split('_');
            let number = words.next()?.parse().ok()?;
            let is_unit = |word| ["n", "kpa", "pa", "mmhg", "cm", "cm2", "raw"].contains(&word);
            words.all(is_unit).then_some((number, column))
        })
        .collect();
    numbered.sort_unstable();
    if let Some(index) = (0..numbered.len()).find(|&index| numbered[index].0 != index + 1) {
        return Err(match numbered[index].0 {
            0 => format!("sensors count from {foot}_1, not {foot}_0"),
            number if number == index => format!("there are two columns {foot}_{number}"),
            _ => format!("column {foot}_{} is missing", index + 1),
        });
    }
    let imu = match (axes(header, foot, &ACCELERATION)?, axes(header, foot, &ANGULAR_RATE)?) {
        (Some((acc, mps2_per_unit)), Some((gyr, dps_per_unit))) => {
            Some(ImuColumns { acc, gyr, mps2_per_unit, dps_per_unit })
        }
        _ => None,
    };
    let imu_prefixes = [format!("{foot}_acc"), format!("{foot}_gyr")];
    if imu.is_none()
        && header.keys.iter().any(|key| imu_prefixes.iter().any(|p| key.starts_with(p)))
    {
        if numbered.is_empty() {
            return Err(format!("an IMU needs all of {foot}_acc_x, y, z and {foot}_gyr_x, y, z"));
        }
        notes.push("an IMU needs all of acc_x, y, z and gyr_x, y, z, so its columns were left out");
    }
    let layout = (!numbered.is_empty())
        .then(|| Layout::unplaced("unknown", numbered.len()).map_err(|cause| cause.to_string()))
        .transpose()?;
    Ok((layout.is_some() || imu.is_some()).then(|| FootColumns {
        pressure: numbered.into_iter().map(|(_, column)| column).collect(),
        layout,
        imu,
        range_m: header.column(&format!("{foot}_range_m")),
        ..Default::default()
    }))
}

/// The columns of x, y and z, if all are there, and what turns their unit into ours.
fn axes(
    header: &Header<'_>,
    foot: Foot,
    quantity: &Quantity,
) -> Result<Option<([usize; 3], f64)>, String> {
    let [Some(x), Some(y), Some(z)] = ["x", "y", "z"].map(|axis| {
        let unit_of = |key: &'_ str| -> Option<String> {
            let rest = (quantity.names.iter())
                .find_map(|name| key.strip_prefix(&format!("{foot}_{name}_{axis}")))?;
            Some(rest.trim_start_matches('_').to_owned())
        };
        let named = header.keys.iter().enumerate();
        named.filter_map(|(column, key)| Some((column, unit_of(key)?))).min_by_key(|(_, u)| u.len())
    }) else {
        return Ok(None);
    };
    let factor = |(column, unit): &(usize, String)| {
        let known = quantity.units.iter().find(|(spellings, _)| spellings.contains(&unit.as_str()));
        known.map(|&(_, factor)| factor).ok_or_else(|| {
            let label = quoted(&header.cells[*column]);
            format!("the unit of {label} is unknown; use m/s², g or mg, and deg/s or rad/s")
        })
    };
    let factors = [factor(&x)?, factor(&y)?, factor(&z)?];
    if factors != [factors[0]; 3] {
        return Err(format!("the axes beside {} differ in unit", quoted(&header.cells[x.0])));
    }
    Ok(Some(([x.0, y.0, z.0], factors[0])))
}

/// The time's column and its units in a second, with a note if the unit had to be inferred.
fn time_column(header: &Header<'_>) -> Result<(usize, f64, Option<&'static str>), String> {
    let mut unlabelled = None;
    for (column, key) in header.keys.iter().enumerate() {
        let (name, unit) = key.split_once('_').unwrap_or((key, ""));
        if ["time", "timestamp", "t", "clock", "datetime", "date"].contains(&name) {
            match unit {
                "s" | "sec" | "secs" | "seconds" => return Ok((column, 1.0, None)),
                "ms" | "msec" | "millis" | "milliseconds" => return Ok((column, 1e3, None)),
                "us" | "micros" | "microseconds" => return Ok((column, 1e6, None)),
                "ns" | "nanoseconds" => return Ok((column, 1e9, None)),
                _ if key != "date" => unlabelled = unlabelled.or(Some(column)),
                _ => {}
            }
        }
    }
    let column = unlabelled.ok_or("there is no time column; name it time_s or time_ms")?;
    let times: Vec<f64> = (header.below.iter())
        .filter_map(|cells| header.dialect.number(cells.get(column)?).ok())
        .collect();
    let steps = times.windows(2).map(|pair| pair[1] - pair[0]).filter(|&step| step > 0.0);
    // At 25 to 500 Hz the two units cannot be confused. A step of 1 may be a row count.
    match crate::stats::median(steps) {
        None | Some(0.0009..=0.1) => Ok((column, 1.0, None)),
        Some(1.5..=100.0) => Ok((column, 1e3, Some("the time was read as milliseconds"))),
        Some(_) => Err(format!(
            "the unit of {} is unclear; name it time_s or time_ms",
            quoted(&header.cells[column])
        )),
    }
}
