//! gaitmap's IMU tables: a row of sensor names above a row of axes, in m/s² and deg/s.

use super::table::{FootColumns, Header, ImuColumns, Plan};
use super::text::key_of;
use super::time_column::Timing;
use crate::insole::{Foot, PerFoot};

/// The rate of gaitmap's sample recordings, whose rows are only numbered.
const SAMPLE_RATE_HZ: f64 = 204.8;

pub(super) const FORMAT: &str = "gaitmap";

pub(super) fn recognise(header: &Header<'_>) -> Result<Option<Plan>, String> {
    let Some(sensors) = header.above.last() else { return Ok(None) };
    let mut feet = PerFoot::from_fn(|foot: Foot| {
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
    let is_sensor = |column: usize| {
        let sensor = sensors.get(column).map(|sensor| key_of(sensor)).unwrap_or_default();
        Foot::BOTH.iter().any(|foot| sensor.starts_with(foot.name()))
    };
    let numbers = |column: usize| {
        let cells = header.below.iter().filter_map(move |row| row.get(column));
        cells.filter_map(|cell| header.dialect.number(cell).ok()).filter(|value| !value.is_nan())
    };
    let time = (0..header.keys.len())
        .find(|&column| !is_sensor(column) && numbers(column).next().is_some())
        .ok_or("no column holds the sample's number or its time")?;
    for columns in [&mut feet.left, &mut feet.right].into_iter().flatten() {
        columns.time = time;
    }
    let mut plan = Plan::new(FORMAT, feet);
    if [sensors.get(time), header.cells.get(time)]
        .iter()
        .flatten()
        .any(|label| key_of(label).ends_with("_ms"))
    {
        plan.timing = Timing::Column { units_per_s: 1e3, date: None };
    } else if let Some(hz) = header.hints.rate_hz {
        plan.timing = Timing::Rate { hz };
    } else if numbers(time).all(|value| value.fract() == 0.0) {
        let times: Vec<f64> = numbers(time).collect();
        if crate::stats::median(times.windows(2).map(|pair| pair[1] - pair[0])) > Some(4.0) {
            return Err("the rows count in steps of more than 4; give the time in seconds, or \
                        name its column time_ms"
                .to_owned());
        }
        plan.timing = Timing::Column { units_per_s: SAMPLE_RATE_HZ, date: None };
        plan.notes
            .push("the rows are numbered, so 204.8 Hz was assumed; for another rate, give --rate");
    }
    Ok(Some(plan))
}
