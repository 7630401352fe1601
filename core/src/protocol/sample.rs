//! What a decoder finds in a packet.

use std::ops::Range;

use serde::Serialize;

use crate::insole::{Foot, Imu};

/// The bytes are not a packet of this family.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Malformed;

/// An insole's charge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Battery {
    /// Absent where the insole reports only coarse levels.
    pub percent: Option<u8>,
    /// Whether it should be charged before the next walk.
    pub low: bool,
}

impl Battery {
    /// The level at which Android and iOS first warn of their own battery.
    const LOW_PERCENT: u8 = 20;

    /// Reads the standard Battery Level characteristic.
    pub(super) fn from_level(bytes: &[u8]) -> Result<Battery, Malformed> {
        match *bytes {
            [level @ 0..=100] => {
                Ok(Battery { percent: Some(level), low: level <= Self::LOW_PERCENT })
            }
            _ => Err(Malformed),
        }
    }
}

/// One instant on the insole's own clock.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Sample {
    /// As sent, so it wraps.
    pub stamp_us: i64,
    /// Rises by one for each sample, where the family counts.
    pub count: Option<u16>,
    /// Its part of [`Decoded::readings`]. Empty if only motion was sampled.
    pub readings: Range<usize>,
    pub imu: Option<Imu>,
    /// The insole's own estimate, as w, x, y, z.
    pub orientation: Option<[f32; 4]>,
    pub range_m: Option<f32>,
}

/// The content of one packet. It is reused, so that decoding does not allocate.
#[derive(Debug, Default)]
pub(crate) struct Decoded {
    /// Oldest first.
    pub samples: Vec<Sample>,
    pub readings: Vec<f32>,
    pub battery: Option<Battery>,
    pub side: Option<Foot>,
}

impl Decoded {
    pub fn clear(&mut self) {
        self.samples.clear();
        self.readings.clear();
        self.battery = None;
        self.side = None;
    }

    pub(super) fn add_readings(&mut self, values: impl Iterator<Item = f32>) -> Range<usize> {
        let start = self.readings.len();
        self.readings.extend(values);
        start..self.readings.len()
    }
}

/// An inertial sample, unless a part is missing. Six exact zeros come from an IMU that is off.
pub(super) fn imu_of(acc_mps2: Option<[f32; 3]>, gyr_dps: Option<[f32; 3]>) -> Option<Imu> {
    Some(Imu::new(acc_mps2?, gyr_dps?)).filter(|imu| *imu != Imu::default())
}
