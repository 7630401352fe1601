//! The plain CSV: `time_s`, then `left_1`…`left_N` and `right_1`…`right_N`, and maybe an IMU.

use super::table::{FootColumns, Header, ImuColumns, Plan};
use super::text::quoted;
use crate::insole::{Foot, Layout, PerFoot};

pub(super) const FORMAT: &str = "plain CSV";

pub(super) fn recognise(header: &Header<'_>) -> Result<Option<Plan>, String> {
    let mut feet = PerFoot::<Option<FootColumns>>::default();
    for foot in Foot::BOTH {
        feet[foot] = foot_columns(header, foot)?;
    }
    if feet.left.is_none() && feet.right.is_none() {
        return Ok(None);
    }
    let (time, time_units_per_s, note) = time_column(header)?;
    for columns in [&mut feet.left, &mut feet.right].into_iter().flatten() {
        columns.time = time;
    }
    Ok(Some(Plan { time_units_per_s, note, ..Plan::new(FORMAT, feet) }))
}

fn foot_columns(header: &Header<'_>, foot: Foot) -> Result<Option<FootColumns>, String> {
    let mut numbered: Vec<(usize, usize)> = (header.keys.iter().enumerate())
        .filter_map(|(column, key)| {
            // A unit may follow the number: `left_1 (kPa)`.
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
    let axes = |name| header.columns(["x", "y", "z"].map(|axis| format!("{foot}_{name}_{axis}")));
    let imu = (axes("acc").zip(axes("gyr"))).map(|(acc, gyr)| ImuColumns {
        acc,
        gyr,
        mps2_per_unit: 1.0,
        dps_per_unit: 1.0,
    });
    let imu_prefixes = [format!("{foot}_acc"), format!("{foot}_gyr")];
    if imu.is_none()
        && header.keys.iter().any(|key| imu_prefixes.iter().any(|p| key.starts_with(p)))
    {
        return Err(format!("an IMU needs all of {foot}_acc_x, y, z and {foot}_gyr_x, y, z"));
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
