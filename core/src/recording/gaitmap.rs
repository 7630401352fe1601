//! gaitmap's IMU tables: a row of sensor names above a row of axes, in m/s² and deg/s.

use super::table::{FootColumns, Header, ImuColumns, Plan};
use super::text::key_of;
use crate::insole::{Foot, PerFoot};

/// The rate of gaitmap's sample recordings, whose rows are only numbered.
const SAMPLE_RATE_HZ: f64 = 204.8;

pub(super) fn recognise(header: &Header<'_>) -> Result<Option<Plan>, String> {
    let Some(sensors) = header.above.last() else { return Ok(None) };
    let feet = PerFoot::from_fn(|foot: Foot| {
        let axes = |name: &str| {
            let [x, y, z] = ["x", "y", "z"].map(|axis| {
                (sensors.iter().zip(&header.keys)).position(|(sensor, key)| {
                    key_of(sensor).starts_with(foot.name()) && *key == format!("{name}_{axis}")
                })
            });
            Some([x?, y?, z?])
        };
        let (acc, gyr) = (axes("acc")?, axes("gyr")?);
        let imu = Some(ImuColumns { acc, gyr, mps2_per_unit: 1.0, dps_per_unit: 1.0 });
        Some(FootColumns { imu, ..FootColumns::default() })
    });
    if feet.left.is_none() && feet.right.is_none() {
        return Ok(None);
    }
    let plan = Plan::new("gaitmap", feet);
    let mut index = header.below.iter().filter_map(|row| header.dialect.number(row.first()?).ok());
    Ok(Some(if index.all(|value| value.fract() == 0.0) {
        let note = "the rows are numbered, so 204.8 Hz was assumed; for another rate, put the \
                    time in seconds in the first column";
        Plan { time_units_per_s: SAMPLE_RATE_HZ, note: Some(note), ..plan }
    } else {
        plan
    }))
}
