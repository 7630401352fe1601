//! The plain CSV: `time_s`, then `left_1`…`left_N` and `right_1`…`right_N`, and maybe an IMU. Other
//! common names for the sensors and the time do as well.

use super::names;
use super::table::{FootColumns, Header, ImuColumns, Plan};
use super::text::{key_of, quoted};
use super::time_column::TimeColumn;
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
    let mut plan = plan(feet, TimeColumn::find(header.cells, header)?);
    plan.notes.extend(notes);
    Ok(Some(plan))
}

/// The plan of a table whose feet share one time.
pub(super) fn plan(mut feet: PerFoot<Option<FootColumns>>, time: TimeColumn) -> Plan {
    let mut notes = Vec::from_iter(time.note);
    for columns in [&mut feet.left, &mut feet.right].into_iter().flatten() {
        columns.time = time.column;
    }
    let mut layouts = feet.iter().filter_map(|(_, columns)| columns.as_ref()?.layout.as_ref());
    if layouts.any(|layout| !layout.sensors().is_empty()) {
        notes.push(names::PLACED_BY_NAME);
    }
    drop(layouts);
    Plan { timing: time.timing, notes, ..Plan::new(FORMAT, feet) }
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
    // Programmers count from 0.
    let first = numbered.first().map_or(1, |&(number, _)| number.min(1));
    if let Some((&(number, _), due)) =
        numbered.iter().zip(first..).find(|(found, due)| found.0 != *due)
    {
        return Err(match number < due {
            true => format!("there are two columns {foot}_{number}"),
            false => format!("column {foot}_{due} is missing"),
        });
    }
    let mut pressure: Vec<usize> = numbered.into_iter().map(|(_, column)| column).collect();
    // A title may hold such words too, but has no numbers under it.
    let has_number = |column: &usize| {
        let cells = header.below.iter().take(3).filter_map(|row| row.get(*column));
        header.below.is_empty() || cells.into_iter().any(|cell| header.dialect.number(cell).is_ok())
    };
    if pressure.is_empty()
        && header.below.last().is_none_or(|row| row.len() <= header.cells.len() + 1)
    {
        pressure = names::sensors(header.cells, foot, header.hints.side);
        pressure.retain(has_number);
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
        if pressure.is_empty() {
            return Err(format!("an IMU needs all of {foot}_acc_x, y, z and {foot}_gyr_x, y, z"));
        }
        notes.push("an IMU needs all of acc_x, y, z and gyr_x, y, z, so its columns were left out");
    }
    let layout = layout(&pressure, header.cells)?;
    Ok((layout.is_some() || imu.is_some()).then(|| FootColumns {
        pressure,
        layout,
        imu,
        range_m: header.column(&format!("{foot}_range_m")),
        ..Default::default()
    }))
}

/// The layout of these columns: placed if their labels say where they lie.
pub(super) fn layout(columns: &[usize], labels: &[String]) -> Result<Option<Layout>, String> {
    let placed = names::layout(columns.iter().map(|&column| labels.get(column)));
    let unplaced = || Layout::unplaced("unknown", columns.len()).map_err(|cause| cause.to_string());
    (!columns.is_empty()).then(|| placed.map_or_else(unplaced, Ok)).transpose()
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
