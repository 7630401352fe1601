//! Turns an ORPHE's counts into newtons, by the curves that the unit holds or by a default one.

use once_cell::sync::{Lazy, OnceCell};

use crate::protocol::Malformed;
use crate::protocol::cursor::Cursor;

pub(super) const FULL_SCALE_COUNT: f32 = 4095.0;
pub(super) const SENSORS: u8 = 6;

/// From counts to newtons.
#[derive(Clone, Copy, PartialEq)]
enum Curve {
    /// The vendor's curve for a unit that has none of its own.
    Fallback,
    Exponential([f64; 5]),
    Quartic([f64; 5]),
}

/// The force for each count, which spares an exponential for each reading.
type Table = Vec<f32>;

static FALLBACK: Lazy<Table> = Lazy::new(|| Curve::Fallback.table());

impl Curve {
    fn table(self) -> Table {
        (0..=FULL_SCALE_COUNT as u16).map(|count| self.newtons(count)).collect()
    }

    fn newtons(self, count: u16) -> f32 {
        let x = f64::from(count);
        let force = match self {
            Curve::Fallback => match x * 3300.0 / 4096.0 {
                ..=240.0 => 0.0,
                millivolts => 2.77942 * (0.002_083_48 * millivolts).exp() + 4.14411,
            },
            Curve::Exponential([a, b, c, ..]) => a * (b * x).exp() + c,
            Curve::Quartic(terms) => terms.iter().fold(0.0, |sum, term| sum * x + term),
        };
        let rounded = ((force * 10.0).round() / 10.0) as f32;
        if rounded.is_finite() { rounded.max(0.0) } else { 0.0 }
    }
}

/// The curves that a unit has sent. They are used only all together, since the default differs
/// from a unit's own as much as fourfold, and a mixture would bend the foot's pattern.
#[derive(Default)]
pub(super) struct Calibration {
    curves: [Option<Curve>; SENSORS as usize],
    /// Made when first needed. `None` unless every sensor has a curve of its own.
    tables: OnceCell<Option<[Table; SENSORS as usize]>>,
}

impl Calibration {
    pub fn take_reply(&mut self, bytes: &[u8]) -> Result<(), Malformed> {
        let mut reply = Cursor(bytes);
        let [_, sensor, kind] = reply.array()?;
        let mut terms = [0.0; 5];
        for term in &mut terms {
            *term = f64::from_be_bytes(reply.array()?);
        }
        let curve = match kind {
            0 if terms == [1.0; 5] => Curve::Fallback,
            0 => Curve::Exponential(terms),
            1 => Curve::Quartic(terms),
            _ => return Err(Malformed),
        };
        let known = self.curves.get_mut(usize::from(sensor)).ok_or(Malformed)?;
        if known.replace(curve) != Some(curve) {
            self.tables.take();
        }
        Ok(())
    }

    pub fn has_reply(&self, sensor: u8) -> bool {
        matches!(self.curves.get(usize::from(sensor)), Some(Some(_)))
    }

    /// Whether every sensor has a curve of its own. The default only straightens the response.
    pub fn gives_newtons(&self) -> bool {
        self.curves.iter().all(|curve| curve.is_some_and(|curve| curve != Curve::Fallback))
    }

    pub fn apply(&self, readings: &mut [f32]) {
        let tables = || self.curves.map(|curve| curve.unwrap_or(Curve::Fallback).table());
        let own = self.tables.get_or_init(|| self.gives_newtons().then(tables));
        for (sensor, reading) in readings.iter_mut().enumerate().take(SENSORS.into()) {
            let table = own.as_ref().map_or_else(|| &*FALLBACK, |own| &own[sensor]);
            *reading = table[usize::from((*reading as u16).min(FULL_SCALE_COUNT as u16))];
        }
    }
}
