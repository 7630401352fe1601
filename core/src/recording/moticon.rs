//! Moticon OpenGo text exports. The vendor's totals and events are not read.

use super::table::{FootColumns, Header, ImuColumns, Plan};
use crate::insole::{GRAVITY_MPS2, PerFoot, devices};

pub(super) fn recognise(header: &Header<'_>) -> Result<Option<Plan>, String> {
    let Some(time) = header.column("time") else { return Ok(None) };
    let starting = |prefix: String| header.keys.iter().position(|key| key.starts_with(&prefix));
    let size = header.setting("size_").and_then(|size| size.parse().ok());
    let feet = PerFoot::from_fn(|foot| {
        let pressure = (1..=16).map(|sensor| starting(format!("{foot}_pressure_{sensor}_n")));
        let axes = |name, unit| {
            header.columns(["x", "y", "z"].map(|axis| format!("{foot}_{name}_{axis}_{unit}")))
        };
        let imu = (axes("acceleration", "g").zip(axes("angular", "dps"))).map(|(acc, gyr)| {
            ImuColumns { acc, gyr, mps2_per_unit: GRAVITY_MPS2, dps_per_unit: 1.0 }
        });
        Some(FootColumns {
            time,
            pressure: pressure.collect::<Option<_>>()?,
            layout: Some(devices::moticon(size.filter(|s: &f32| s.is_finite()).unwrap_or(7.0))),
            imu,
            ..Default::default()
        })
    });
    if feet.left.is_some() || feet.right.is_some() {
        Ok(Some(Plan::new("Moticon OpenGo", feet)))
    } else if header.setting("sensor_insoles").is_some() {
        Err("this Moticon export lacks pressure channels; export all 16 for each foot".to_owned())
    } else {
        Ok(None)
    }
}
