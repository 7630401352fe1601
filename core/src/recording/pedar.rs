//! novel pedar ASCII exports: time, then 99 left and 99 right cells, or each foot's force.

use super::table::{FootColumns, Header, Plan};
use crate::insole::{Foot, Layout, PerFoot, Unit, devices};

const CELLS: usize = 99;

/// A force export has a force and its place for each foot. It gives timing alone.
pub(super) fn recognise_forces(header: &Header<'_>) -> Result<Option<Plan>, String> {
    let forces: Vec<usize> =
        (0..header.keys.len()).filter(|&at| header.keys[at] == "force_n").collect();
    let is_pedar = header.setting("sensor_type_").is_some() && header.column("x_mm").is_some();
    let Some(time) = header.column("time_secs").filter(|_| is_pedar) else { return Ok(None) };
    let [left, right] = forces[..] else {
        return Err("this pedar force export does not have one force for each foot".to_owned());
    };
    let layout =
        Layout::unplaced("pedar-force", 1).ok().map(|layout| layout.with_unit(Unit::Newton));
    let feet = PerFoot::from_fn(|foot| {
        let pressure = vec![if foot == Foot::Left { left } else { right }];
        Some(FootColumns { time, pressure, layout: layout.clone(), ..Default::default() })
    });
    let notes =
        vec!["a pedar force export gives timing alone; its first force was taken as the left"];
    Ok(Some(Plan { notes, ..Plan::new("pedar", feet) }))
}

pub(super) fn recognise(header: &Header<'_>) -> Result<Option<Plan>, String> {
    let Some(time) = header.column("time_secs").filter(|_| header.column("99").is_some()) else {
        return Ok(None);
    };
    let unit = match header.setting("pressure_values_in_").as_deref() {
        Some("kpa") => Unit::Kilopascal,
        Some("n_cm2" | "n_cm") => Unit::NewtonPerCm2,
        _ => Unit::Raw,
    };
    let sensor_type = header.setting("sensor_type_").unwrap_or_default();
    let layout = devices::pedar(sensor_type.split('_').next().unwrap_or("")).with_unit(unit);
    let mut feet = PerFoot::<Option<FootColumns>>::default();
    // Both feet number their cells alike, so only the order tells them apart.
    for (nth, foot) in Foot::BOTH.into_iter().enumerate() {
        let column_of = |cell: usize| {
            let key = cell.to_string();
            (0..header.keys.len()).filter(|&column| header.keys[column] == key).nth(nth)
        };
        let pressure = ((1..=CELLS).map(column_of).collect::<Option<_>>())
            .ok_or("a pedar export needs all 99 cells of both insoles, with no mask")?;
        let layout = Some(layout.clone());
        feet[foot] = Some(FootColumns { time, pressure, layout, ..Default::default() });
    }
    Ok(Some(Plan::new("pedar", feet)))
}
