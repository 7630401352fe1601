//! novel loadsol exports: a line of names over a line of units, in blocks with their own time.

use super::table::{FootColumns, Header, ImuColumns, Plan};
use super::text::key_of;
use crate::insole::{Foot, GRAVITY_MPS2, Layout, PerFoot, Sensor, Unit, devices};

pub(super) fn recognise(header: &Header<'_>) -> Result<Option<Plan>, String> {
    let is_units = header.column("time_secs").is_some() && header.column("force_n").is_some();
    let Some(names) = header.above.last().filter(|_| is_units) else { return Ok(None) };
    let feet = PerFoot::from_fn(|foot| foot_columns(header, names, foot));
    if feet.left.is_none() && feet.right.is_none() {
        return Err("no loadsol insole's name ends in -L or -R".to_owned());
    }
    Ok(Some(Plan::new("loadsol", feet)))
}

fn foot_columns(header: &Header<'_>, names: &[String], foot: Foot) -> Option<FootColumns> {
    let side = if foot == Foot::Left { "_l" } else { "_r" };
    // The two feet list their zones in opposite orders, so go by name: `ABC123-L::heel`.
    let column = |channel: &str| {
        names.iter().position(|name| {
            let (insole, named) = name.split_once("::").unwrap_or((name, ""));
            key_of(insole).ends_with(side) && key_of(named) == channel
        })
    };
    let all = |channels: &[&str]| channels.iter().map(|c| column(c)).collect::<Option<Vec<_>>>();
    let two_zones = || {
        Layout::placed(
            "loadsol-2",
            [0.18, 0.7].map(|ap| Sensor::at(ap, 0.5).with_area_cm2(80.0)).into(),
        )
    };
    let (pressure, layout) = (all(&["heel", "medial", "lateral"]).zip(Some(devices::loadsol())))
        .or_else(|| all(&["heel", "forefoot"]).zip(two_zones().ok()))
        .or_else(|| all(&[""]).zip(Layout::unplaced("loadsol-1", 1).ok()))?;
    let time = header.keys.iter().take(pressure[0]).rposition(|key| key == "time_secs")?;
    let axes = |channels| all(channels).and_then(|columns| columns.try_into().ok());
    let imu = axes(&["xacc", "yacc", "zacc"]).zip(axes(&["xgyro", "ygyro", "zgyro"])).map(
        |(acc, gyr)| ImuColumns {
            acc,
            gyr,
            mps2_per_unit: GRAVITY_MPS2,
            dps_per_unit: 1f64.to_degrees(),
        },
    );
    let layout = Some(layout.with_unit(Unit::Newton));
    Some(FootColumns { time, pressure, layout, imu, ..Default::default() })
}
