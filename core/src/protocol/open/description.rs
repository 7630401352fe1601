//! The message in which an insole says what it is.

use crate::insole::{Foot, Layout, MAX_SENSORS, Sensor, Unit};
use crate::protocol::Malformed;
use crate::protocol::cursor::Cursor;
use crate::protocol::family::side_from;

const VERSION: u8 = 1;
const HAS_IMU: u8 = 1;
const HAS_RANGE: u8 = 2;
const WIDE_READINGS: u8 = 4;
const TAKES_PLANS: u8 = 8;
const UNITS: [Unit; 5] =
    [Unit::Raw, Unit::Newton, Unit::Kilopascal, Unit::NewtonPerCm2, Unit::MmHg];

const UNPLACED: u8 = 0;
const PLACED: u8 = 1;
const GRID: u8 = 2;
const POSITION_STEPS: f32 = 10_000.0;
const AREA_STEPS_PER_CM2: f32 = 100.0;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Description {
    pub side: Foot,
    pub has_imu: bool,
    pub has_range: bool,
    pub takes_plans: bool,
    /// 1 or 2.
    pub reading_bytes: usize,
    pub period_us: u32,
    /// What one count stands for: in the layout's unit, in m/s² and in deg/s.
    pub reading_scale: f32,
    pub acc_scale: f32,
    pub gyr_scale: f32,
    pub layout: Layout,
}

impl Description {
    pub fn sample_bytes(&self) -> usize {
        self.layout.sensor_count() * self.reading_bytes
            + 12 * usize::from(self.has_imu)
            + 2 * usize::from(self.has_range)
    }

    /// Bytes after the known fields are left for later versions.
    pub fn decode(mut body: Cursor<'_>) -> Result<Description, Malformed> {
        let [VERSION, side, flags, unit] = body.array()? else { return Err(Malformed) };
        let side = side_from(side, 0).ok_or(Malformed)?;
        let period_us = u32::from_le_bytes(body.array()?);
        let (reading_scale, acc_scale, gyr_scale) =
            (body.scale_le()?, body.scale_le()?, body.scale_le()?);
        if !(1000..=1_000_000).contains(&period_us) || reading_scale <= 0.0 {
            return Err(Malformed);
        }
        let name = str::from_utf8(body.block()?.0).map_err(|_| Malformed)?;
        let unit = UNITS.get(usize::from(unit)).copied().unwrap_or_default();
        Ok(Description {
            side,
            has_imu: flags & HAS_IMU != 0,
            has_range: flags & HAS_RANGE != 0,
            takes_plans: flags & TAKES_PLANS != 0,
            reading_bytes: if flags & WIDE_READINGS == 0 { 1 } else { 2 },
            period_us,
            reading_scale,
            acc_scale,
            gyr_scale,
            layout: decode_geometry(name, side, body)?.with_unit(unit),
        })
    }

    pub fn encode(&self, out: &mut Vec<u8>) {
        let flags = (u8::from(self.has_imu) * HAS_IMU)
            | (u8::from(self.has_range) * HAS_RANGE)
            | (u8::from(self.takes_plans) * TAKES_PLANS)
            | (u8::from(self.reading_bytes == 2) * WIDE_READINGS);
        let unit = UNITS.iter().position(|&unit| unit == self.layout.unit()).unwrap_or(0);
        out.extend([VERSION, self.side as u8, flags, unit as u8]);
        out.extend(self.period_us.to_le_bytes());
        out.extend(
            [self.reading_scale, self.acc_scale, self.gyr_scale]
                .iter()
                .flat_map(|v| v.to_le_bytes()),
        );
        let name = self.layout.name();
        let name = &name[..name.floor_char_boundary(255)];
        out.push(name.len() as u8);
        out.extend(name.bytes());
        encode_geometry(&self.layout, out);
    }
}

fn decode_geometry(name: &str, side: Foot, mut body: Cursor<'_>) -> Result<Layout, Malformed> {
    let area_cm2 = |steps: u16| (steps > 0).then(|| f32::from(steps) / AREA_STEPS_PER_CM2);
    let layout = match (body.u8()?, usize::from(body.u16_le()?)) {
        (UNPLACED, count) => Layout::unplaced(name, count),
        (PLACED, count) => {
            let sensor = |_| {
                let [ap, ml] =
                    body.scaled(i16::from_le_bytes, 1.0)?.map(|v: f32| v / POSITION_STEPS);
                Ok(Sensor { ap, ml, area_cm2: area_cm2(body.u16_le()?) })
            };
            Layout::placed(name, (0..count).map(sensor).collect::<Result<_, _>>()?)
        }
        (GRID, rows) => {
            let (columns, area) = (usize::from(body.u16_le()?), body.u16_le()?);
            let cells =
                Some(rows * columns).filter(|&cells| cells <= 4 * MAX_SENSORS).ok_or(Malformed)?;
            let mask = body.take(cells.div_ceil(8))?;
            let in_sole: Vec<bool> =
                (0..cells).map(|cell| mask[cell / 8] >> (cell % 8) & 1 == 1).collect();
            Layout::dense(name, side, columns, &in_sole, area_cm2(area))
        }
        _ => return Err(Malformed),
    };
    layout.map_err(|_| Malformed)
}

fn encode_geometry(layout: &Layout, out: &mut Vec<u8>) {
    let area =
        |sensor: &Sensor| sensor.area_cm2.map_or(0.0, |cm2| (cm2 * AREA_STEPS_PER_CM2).max(1.0));
    let put = |out: &mut Vec<u8>, numbers: &[f32]| {
        out.extend(numbers.iter().flat_map(|number| (number.round() as u16).to_le_bytes()));
    };
    if let (Some(grid), Some(first)) = (layout.grid(), layout.sensors().first()) {
        out.push(GRID);
        put(out, &[grid.rows as f32, grid.columns as f32, area(first)]);
        let mut mask = vec![0; (grid.rows * grid.columns).div_ceil(8)];
        for &cell in &grid.cells {
            mask[cell as usize / 8] |= 1 << (cell % 8);
        }
        return out.extend(mask);
    }
    out.push(if layout.sensors().is_empty() { UNPLACED } else { PLACED });
    put(out, &[layout.sensor_count() as f32]);
    for sensor in layout.sensors() {
        put(out, &[sensor.ap * POSITION_STEPS, sensor.ml * POSITION_STEPS, area(sensor)]);
    }
}
