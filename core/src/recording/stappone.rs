//! stappone exports: a row for each sample of one sole, timed in epoch milliseconds.

use super::table::{FootColumns, Header, ImuColumns, Plan};
use super::time_column::Timing;
use crate::insole::{Foot, Layout, PerFoot};

pub(super) fn recognise(header: &Header<'_>) -> Result<Option<Plan>, String> {
    let Some([sole, time]) = header.columns(["sole_id", "timestamp"].map(str::to_owned)) else {
        return Ok(None);
    };
    let pressure: [usize; 12] = header
        .columns(std::array::from_fn(|index| format!("pressure_{:02}", index + 1)))
        .ok_or("a stappone export needs pressure_01 to pressure_12")?;
    let axes = |name| header.columns(["x", "y", "z"].map(|axis| format!("{name}_{axis}")));
    // The file states no units. Gravity shows mm/s², and the gyroscope's step shows µrad/s.
    // The axes are left-handed: of all signs and orders, only this one brings the foot back to rest.
    let imu = axes("accel").zip(axes("gyro")).map(|(acc, gyr)| ImuColumns {
        acc,
        gyr,
        mps2_per_unit: 1e-3,
        dps_per_unit: -1e-6_f64.to_degrees(),
    });
    let feet = PerFoot::from_fn(|foot| {
        let id = if foot == Foot::Left { 1.0 } else { 2.0 };
        let intact = header.column("corrupt").map(|column| (column, 0.0));
        Some(FootColumns {
            time,
            pressure: pressure.to_vec(),
            layout: Layout::built_in("stappone"),
            imu: imu.clone(),
            only_if: intact.into_iter().chain([(sole, id)]).collect(),
            ..Default::default()
        })
    });
    let notes = vec!["the file names no side; sole 1 was taken as left and sole 2 as right"];
    let timing = Timing::Column { units_per_s: 1e3, date: None };
    Ok(Some(Plan { timing, notes, ..Plan::new("stappone", feet) }))
}
