//! novel pedar ASCII exports: time, then 99 left and 99 right cells.

use super::table::{FootColumns, Header, Plan};
use crate::insole::{Foot, PerFoot, Unit, devices};

const CELLS: usize = 99;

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
