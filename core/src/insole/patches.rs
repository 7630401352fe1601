//! A layout's sensors in groups that are few enough to draw.

use std::collections::BTreeMap;

use super::{Layout, Unit};

/// Rows and columns of about a centimetre, which is as fine as a phone can show a sole.
pub(crate) const FINEST_PATCHES: (usize, usize) = (26, 10);

/// One sensor, or some neighbours that are averaged.
pub(crate) struct Patch {
    /// As `[ap, ml]`.
    pub place: [f32; 2],
    pub sensors: Vec<usize>,
}

impl Layout {
    /// A patch for each sensor, unless they outnumber the rows times the columns. Empty if their
    /// places are unknown.
    pub(crate) fn patches(&self, (rows, columns): (usize, usize)) -> Vec<Patch> {
        let sensors = self.sensors().iter().enumerate();
        if sensors.len() <= rows * columns {
            return sensors.map(|(i, s)| Patch { place: [s.ap, s.ml], sensors: vec![i] }).collect();
        }
        let bin = |share: f32, count: usize| ((share * count as f32) as usize).min(count - 1);
        let middle = |bin: usize, count: usize| (bin as f32 + 0.5) / count as f32;
        let mut bins = BTreeMap::<_, Vec<_>>::new();
        for (index, sensor) in sensors {
            bins.entry((bin(sensor.ap, rows), bin(sensor.ml, columns))).or_default().push(index);
        }
        let patch = |((row, column), sensors)| Patch {
            place: [middle(row, rows), middle(column, columns)],
            sensors,
        };
        bins.into_iter().map(patch).collect()
    }

    /// What turns a sensor's reading into a pressure: in kilopascals if [`Layout::gives_kilopascals`].
    pub(crate) fn pressure_weight(&self, index: usize) -> f32 {
        let area_cm2 = self.sensors().get(index).and_then(|sensor| sensor.area_cm2);
        match self.unit() {
            Unit::Raw | Unit::Kilopascal => 1.0,
            Unit::Newton => area_cm2.map_or(1.0, |area_cm2| 10.0 / area_cm2),
            Unit::NewtonPerCm2 => 10.0,
            Unit::MmHg => 0.133_322,
        }
    }

    /// Whether the insole itself reports pressure. A force over an area that is only estimated is not.
    pub(crate) fn gives_kilopascals(&self) -> bool {
        !matches!(self.unit(), Unit::Raw | Unit::Newton)
    }
}
