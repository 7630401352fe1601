//! Ukaton Mission: sixteen sensors and an IMU, one little-endian sample to a packet.
//!
//! Motion stays on the wire's axes, because the vendor's SDKs disagree about turning them.

use super::cursor::{Cursor, put_scaled};
use super::family::{SERVICE_ZERO, fixed_layout, side_from};
use super::sample::imu_of;
use super::{
    Advertisement, BATTERY_LEVEL, Channel, Decoded, Decoder, Emit, Firmware, Goal, Malformed, Op,
    Protocol, Sample, Setup, Timing,
};
use crate::insole::{Foot, Frame, Layout};

pub(super) static PROTOCOL: Protocol = Protocol {
    name: "ukaton",
    characteristics: &[
        "5691eddf-6002-4420-b7a5-bb8751ab5181",
        "5691eddf-6001-4420-b7a5-bb8751ab5181",
        "5691eddf-3001-4420-b7a5-bb8751ab5181",
        "5691eddf-d000-4420-b7a5-bb8751ab5181",
        BATTERY_LEVEL,
    ],
    min_mtu: 42,
    recognise,
    start,
    vibrate: |strength, duration_ms| {
        let waveform = [1, (strength * 127.0).round() as u8, (duration_ms / 10).min(255) as u8];
        Some(Op::Write(VIBRATION, waveform.to_vec()))
    },
    channel_read_as: |value| match value {
        [1 | 2] => Some(TYPE),
        // Eleven periods, each a multiple of 10 ms.
        _ if value.len() == 22 && Cursor(value).counts(2).all(|ms| ms % 10.0 == 0.0) => {
            Some(CONFIGURATION)
        }
        _ => None,
    },
    decoder: || Box::new(Host { layout: layout(), period_ms: PERIOD_MS }),
    firmware: |fitting| {
        let (foot, packet) = (fitting.foot, Vec::new());
        Box::new(Insole { foot, layout: layout(), periods_ms: [0; 11], packet })
    },
};

const DATA: Channel = 0;
const CONFIGURATION: Channel = 1;
const TYPE: Channel = 2;
const VIBRATION: Channel = 3;
const BATTERY: Channel = 4;

const MOTION_GROUP: u8 = 0;
const ACCELERATION: u8 = 0;
const ANGULAR_RATE: u8 = 3;
const QUATERNION: u8 = 5;
const PRESSURE_GROUP: u8 = 1;
const PRESSURE_8_BIT: u8 = 0;
const PRESSURE_12_BIT: u8 = 1;
/// The configuration lists six motion periods before those of pressure.
const PRESSURE_PERIODS: usize = 6;

const MTU_WITH_MOTION: u16 = 56;
/// The firmware's shortest. At 20 ms, edges of real walks are timed visibly worse.
const PERIOD_MS: u16 = 10;
const ACC_SCALE_MPS2: f32 = 1.0 / 256.0;
const GYR_SCALE_DPS: f32 = 180.0 / std::f32::consts::PI / 512.0;
const OUTLINE_MM: (f32, f32) = (93.257, 265.069);
/// A left insole: x from its outer edge, y from the toe.
#[rustfmt::skip]
const PLACES_MM: [(f32, f32); 16] = [
    (59.55, 32.3), (33.1, 42.15), (69.5, 55.5), (44.11, 64.8),
    (20.3, 71.9), (63.8, 81.1), (41.44, 90.8), (19.2, 102.8),
    (48.3, 119.7), (17.8, 130.5), (43.3, 177.7), (18.0, 177.0),
    (43.3, 200.6), (18.0, 200.0), (43.5, 242.0), (18.55, 242.1),
];

fn layout() -> Layout {
    fixed_layout("ukaton", PLACES_MM.map(|(x, y)| (1.0 - y / OUTLINE_MM.1, 1.0 - x / OUTLINE_MM.0)))
}

fn recognise(seen: &Advertisement) -> Option<Option<Foot>> {
    // Brilliant Sole's products put other numbers under the same UUID, beside their own service.
    let is_named = seen.name.as_deref().is_some_and(|name| name.starts_with("Ukaton"));
    let is_candidate = seen.lists(SERVICE_ZERO) || seen.services.is_empty();
    match seen.data_of(SERVICE_ZERO) {
        Some(&[kind, _wifi, ..]) if is_candidate => side_from(kind, 1).map(Some),
        None if is_candidate && is_named => Some(None),
        _ => None,
    }
}

fn start(setup: &Setup) -> Vec<Op> {
    // The firmware forgets its configuration with every link.
    let configure = configure(PERIOD_MS, setup.mtu >= MTU_WITH_MOTION);
    let mut ops = vec![Op::Read(TYPE), Op::Subscribe(DATA)];
    ops.extend(configure.confirmed(Goal::Samples { period_us: None }));
    ops.push(Op::Read(CONFIGURATION).optional());
    ops.extend(Op::follow_battery(BATTERY));
    ops
}

pub(super) fn configure(period_ms: u16, with_motion: bool) -> Op {
    let [low, high] = period_ms.to_le_bytes();
    let motion = [MOTION_GROUP, 6, ACCELERATION, low, high, ANGULAR_RATE, low, high];
    let pressure = [PRESSURE_GROUP, 3, PRESSURE_12_BIT, low, high];
    Op::Write(CONFIGURATION, [if with_motion { &motion[..] } else { &[] }, &pressure].concat())
}

struct Host {
    layout: Layout,
    period_ms: u16,
}

fn sample(mut packet: Cursor<'_>, out: &mut Decoded) -> Result<(), Malformed> {
    let mut sample = Sample { stamp_us: i64::from(packet.u16_le()?) * 1000, ..Default::default() };
    let (mut acc_mps2, mut gyr_dps) = (None, None);
    for group in [MOTION_GROUP, PRESSURE_GROUP] {
        if packet.u8()? != group {
            return Err(Malformed);
        }
        let mut items = packet.block()?;
        while !items.is_empty() {
            let read = i16::from_le_bytes;
            match (group, items.u8()?) {
                (MOTION_GROUP, ACCELERATION) => {
                    acc_mps2 = Some(items.scaled(read, ACC_SCALE_MPS2)?)
                }
                (MOTION_GROUP, ANGULAR_RATE) => gyr_dps = Some(items.scaled(read, GYR_SCALE_DPS)?),
                (MOTION_GROUP, QUATERNION) => {
                    sample.orientation = Some(items.scaled(read, 1.0 / 16384.0)?)
                }
                (PRESSURE_GROUP, PRESSURE_8_BIT) => {
                    let top_bits = Cursor(items.take(16)?).counts(1);
                    sample.readings = out.add_readings(top_bits.map(|count| count * 16.0));
                }
                (PRESSURE_GROUP, PRESSURE_12_BIT) => {
                    sample.readings = out.add_readings(Cursor(items.take(32)?).counts(2));
                }
                // Values derived from the above. Items carry no length, so each must be known.
                (MOTION_GROUP, 1 | 2 | 4) => _ = items.take(6)?,
                (PRESSURE_GROUP, 2 | 4) => _ = items.take(8)?,
                (PRESSURE_GROUP, 3) => _ = items.take(4)?,
                _ => return Err(Malformed),
            }
        }
    }
    sample.imu = imu_of(acc_mps2, gyr_dps);
    if sample.imu.is_some() || !sample.readings.is_empty() {
        out.samples.push(sample);
    }
    if packet.is_empty() { Ok(()) } else { Err(Malformed) }
}

impl Decoder for Host {
    fn battery_channel(&self) -> Option<Channel> {
        Some(BATTERY)
    }

    fn decode_own(
        &mut self,
        channel: Channel,
        bytes: &[u8],
        out: &mut Decoded,
    ) -> Result<(), Malformed> {
        let mut packet = Cursor(bytes);
        match channel {
            DATA => sample(packet, out)?,
            TYPE => out.side = side_from(packet.u8()?, 1),
            CONFIGURATION => {
                packet.take(2 * PRESSURE_PERIODS)?;
                let periods_ms = [packet.u16_le()?, packet.u16_le()?];
                self.period_ms =
                    periods_ms.into_iter().rfind(|&ms| ms > 0).unwrap_or(self.period_ms);
            }
            _ => return Err(Malformed),
        }
        Ok(())
    }

    fn layout(&self) -> Option<&Layout> {
        Some(&self.layout)
    }

    fn timing(&self) -> Timing {
        Timing::of_16_bit_ms(i64::from(self.period_ms) * 1000)
    }
}

struct Insole {
    foot: Foot,
    layout: Layout,
    periods_ms: [u16; 11],
    packet: Vec<u8>,
}

impl Insole {
    /// The vendor gives no force unit. This leaves room for 1 kN.
    const COUNTS_PER_NEWTON: f32 = 4.0;
}

impl Firmware for Insole {
    fn advertisement(&self) -> Advertisement {
        Advertisement {
            name: Some("Ukaton Mission".to_owned()),
            services: vec![SERVICE_ZERO.to_owned()],
            service_data: vec![(SERVICE_ZERO.to_owned(), vec![self.foot as u8 + 1, 0])],
            ..Default::default()
        }
    }

    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn read(&self, channel: Channel) -> Option<Vec<u8>> {
        match channel {
            TYPE => Some(vec![self.foot as u8 + 1]),
            CONFIGURATION => Some(self.periods_ms.iter().flat_map(|ms| ms.to_le_bytes()).collect()),
            BATTERY => Some(vec![64]),
            _ => None,
        }
    }

    fn write(
        &mut self,
        channel: Channel,
        bytes: &[u8],
        _: Emit<'_>,
    ) -> Result<Option<i64>, Malformed> {
        let mut groups = Cursor(bytes);
        while channel == CONFIGURATION && !groups.is_empty() {
            let (group, mut items) = (usize::from(groups.u8()?), groups.block()?);
            while !items.is_empty() {
                let index = group * PRESSURE_PERIODS + usize::from(items.u8()?);
                *self.periods_ms.get_mut(index).ok_or(Malformed)? = items.u16_le()? / 10 * 10;
            }
        }
        Ok(None)
    }

    fn period_us(&self) -> Option<i64> {
        let period_ms = self.periods_ms[PRESSURE_PERIODS + usize::from(PRESSURE_12_BIT)];
        (period_ms > 0).then_some(i64::from(period_ms) * 1000)
    }

    fn sample(&mut self, clock_us: i64, frame: &Frame<'_>, emit: Emit<'_>) {
        let packet = &mut self.packet;
        packet.clear();
        packet.extend(((clock_us.div_euclid(10_000) * 10) as u16).to_le_bytes());
        if let Some(imu) = frame.imu.filter(|_| self.periods_ms[usize::from(ACCELERATION)] > 0) {
            packet.extend([MOTION_GROUP, 14, ACCELERATION]);
            put_scaled(packet, &imu.acc_mps2, i16::to_le_bytes, ACC_SCALE_MPS2);
            packet.push(ANGULAR_RATE);
            put_scaled(packet, &imu.gyr_dps, i16::to_le_bytes, GYR_SCALE_DPS);
        } else {
            packet.extend([MOTION_GROUP, 0]);
        }
        packet.extend([PRESSURE_GROUP, 33, PRESSURE_12_BIT]);
        let count = |force: &f32| ((force * Self::COUNTS_PER_NEWTON).round() as u16).min(4095);
        packet.extend(frame.pressure.iter().map(count).flat_map(u16::to_le_bytes));
        emit(packet);
    }

    fn disconnected(&mut self) {
        self.periods_ms = [0; 11];
    }
}
