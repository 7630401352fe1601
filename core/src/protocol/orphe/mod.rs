//! ORPHE INSOLE: six sensors and an IMU, big-endian, stamped with the time of day.

#[cfg(any(test, feature = "lab"))]
pub mod buffered;
mod calibration;
mod firmware;

use calibration::{Calibration, SENSORS};

use super::cursor::Cursor;
use super::family::{fixed_layout, side_from};
use super::sample::imu_of;
use super::{
    Advertisement, Battery, Channel, Decoded, Decoder, Goal, Malformed, Op, Protocol, Sample,
    Setup, Timing,
};
use crate::insole::{Foot, GRAVITY_MPS2, Layout, Unit};

pub(super) static PROTOCOL: Protocol = Protocol {
    name: "orphe",
    characteristics: &[
        "f3f9c7ce-46ee-4205-89ac-abe64e626c0f",
        "24354f22-1c46-430e-a4ab-a1eeabbcdfc0",
        "f53eeeb1-b2e8-492a-9673-10e0f1c29026",
    ],
    min_mtu: LEAST_PACKET_BYTES as u16 + 3,
    recognise,
    start,
    vibrate: |_, _| None,
    // A battery level, a mount, and the two ranges.
    channel_read_as: |value| {
        matches!(value, [0..3, 0..4, _, _, _, _, _, _, 0..4, 0..4, ..]).then_some(INFORMATION)
    },
    decoder: || Box::new(Host::new()),
    firmware: |fitting| Box::new(firmware::Insole::new(fitting)),
};

const DATA: Channel = 0;
const INFORMATION: Channel = 1;
const CLOCK: Channel = 2;

const PACKET_BYTES: usize = 104;
/// Mode 4 fills only so much, and the vendor's Android SDK takes its packets from this length.
const LEAST_PACKET_BYTES: usize = 72;
/// About five seconds of them.
const SETTLED_PACKETS: u32 = 250;
const DAY_MS: i64 = 86_400_000;
const QUATERNION_SCALE: f32 = 1.0 / 16384.0;
/// The vendor's drawing of a right insole: x from its outer edge, y from the toe.
const DRAWING: [(f32, f32); 6] = [
    (0.7596, 0.1680),
    (0.7513, 0.3320),
    (0.4024, 0.2210),
    (0.5245, 0.3483),
    (0.2884, 0.3681),
    (0.5552, 0.8206),
];

/// The drawing's width, and the part of it that the insole spans.
const DRAWING_WIDTH_PX: f32 = 493.0;
const OUTLINE_PX: std::ops::Range<f32> = 69.0..462.0;

fn layout() -> Layout {
    let inward =
        |x: f32| (x * DRAWING_WIDTH_PX - OUTLINE_PX.start) / (OUTLINE_PX.end - OUTLINE_PX.start);
    fixed_layout("orphe", DRAWING.map(|(x, y)| (1.0 - y, 1.0 - inward(x))))
}

/// As the vendor's SDKs do: by name, or by the mark in its manufacturer data. Some firmware lists
/// no service, and some has no name.
fn recognise(seen: &Advertisement) -> Option<Option<Foot>> {
    let name = seen.name.as_deref().unwrap_or_default();
    // Fujifilm's printers are common, and are no insoles.
    let is_named = name.starts_with("INS") && !name.starts_with("INSTAX");
    let claim = |(company, data): &(u16, Vec<u8>)| match **data {
        [1, _, _, _, _, 1, side, ..] if is_named || *company == 0 => Some(side_from(side, 0)),
        // Under a real company's number, the mark alone would also match that company's beacons.
        [1, _, _, _, _, 1, side @ (0 | 1), ..] if name.is_empty() => Some(side_from(side, 0)),
        [_, _, _, _, _, _, mount, ..] if is_named && *company == 0 && data.len() >= 18 => {
            Some(side_from(mount & 1, 0))
        }
        _ => None,
    };
    let named_side = match name.chars().last() {
        Some('L') => Some(Foot::Left),
        Some('R') => Some(Foot::Right),
        _ => None,
    };
    seen.manufacturer_data.iter().find_map(claim).or(is_named.then_some(named_side))
}

fn start(setup: &Setup) -> Vec<Op> {
    let is_fast = setup.high_rate && usize::from(setup.mtu) >= PACKET_BYTES + 3;
    let (write, mode) = if is_fast { (set_mode(3), Mode::FAST) } else { (set_mode(4), Mode::FULL) };
    // The vendor's Python SDK waits this long after a change of mode.
    let mut ops = vec![Op::Read(INFORMATION), write.clone(), Op::WaitMs(500)];
    ops.extend(setup.first_at.as_ref().map(|now| set_clock(now.datetime()).optional()));
    ops.push(Op::Subscribe(DATA));
    ops.push(write.confirmation(Goal::Samples { period_us: Some(mode.period_us) }));
    if setup.first_at.is_some() {
        // Older firmware never answers, and is not kept waiting six times.
        ops.push(Op::Sequence((0..SENSORS).flat_map(ask_for_curve).collect()).optional());
    }
    ops
}

/// One sensor at a time and three tries for each, as in the vendor's Python SDK.
fn ask_for_curve(sensor: u8) -> [Op; 2] {
    let write = Op::Write(INFORMATION, vec![0x10, 0, sensor]);
    [write.clone(), Op::Confirm { write: Box::new(write), goal: Goal::Curve(sensor), repeats: 2 }]
}

pub(super) fn set_mode(mode: u8) -> Op {
    Op::Write(INFORMATION, vec![0x0D, mode])
}

pub(super) fn set_clock(at: jiff::civil::DateTime) -> Op {
    let (year, hundredths) = ((at.year() - 2000) as i8, (at.millisecond() / 10) as i8);
    let fields = [year, at.month(), at.day(), at.hour(), at.minute(), at.second(), hundredths];
    Op::Write(CLOCK, fields.map(i8::cast_unsigned).to_vec())
}

/// How a packet is divided.
#[derive(Clone, Copy)]
struct Mode {
    header: u8,
    slots: usize,
    slot_bytes: usize,
    has_orientation: bool,
    has_pressure: bool,
    period_us: i64,
}

impl Mode {
    const MOTION: Mode = Mode {
        header: 0x32,
        slot_bytes: 21,
        has_orientation: true,
        has_pressure: false,
        ..Mode::FAST
    };
    const FAST: Mode = Mode {
        header: 0x37,
        slots: 4,
        slot_bytes: 24,
        has_orientation: false,
        has_pressure: true,
        period_us: 4808,
    };
    const FULL: Mode = Mode {
        header: 0x38,
        slots: 2,
        slot_bytes: 32,
        has_orientation: true,
        has_pressure: true,
        period_us: 10_000,
    };

    /// The highest slot holds the oldest sample.
    fn start_of(self, age_order: usize) -> usize {
        8 + (self.slots - 1 - age_order) * self.slot_bytes
    }
}

/// Metres per second squared and degrees per second for one count, from the range indices.
fn motion_scales(acc_range: u8, gyr_range: u8) -> (f32, f32) {
    let (range_g, range_dps) = (f64::from(2 << acc_range), f64::from(250 << gyr_range));
    ((range_g / 32768.0 * GRAVITY_MPS2) as f32, (range_dps * 0.000_035) as f32)
}

/// Evens out the stamps. Real ones stray by 4 ms about one time in seven, while serials are steady.
struct Steadier {
    /// The newest serial, and its even stamp.
    newest: Option<(u16, i64)>,
    /// Recent stamps as sent and as evened, so that a repeated packet gets the same again.
    recent: [Option<(i64, i64)>; 64],
}

impl Steadier {
    const LARGEST_STRAY_US: i64 = 6000;
    const PACKETS_AVERAGED: i64 = 8;

    fn even(&mut self, serial: u16, stamp_us: i64, packet_us: i64) -> i64 {
        let slot = &mut self.recent[usize::from(serial) % 64];
        if let Some((_, even_us)) = slot.filter(|&(sent_us, _)| sent_us == stamp_us) {
            return even_us;
        }
        let (newest, newest_us) = self.newest.unwrap_or((serial, stamp_us));
        let ahead = i64::from(serial.wrapping_sub(newest).cast_signed());
        let stray_us = stamp_us - newest_us - ahead * packet_us;
        let is_steady = stray_us.abs() <= Self::LARGEST_STRAY_US;
        let even_us =
            stamp_us - if is_steady { stray_us - stray_us / Self::PACKETS_AVERAGED } else { 0 };
        if ahead >= 0 || !is_steady {
            self.newest = Some((serial, even_us));
        }
        *slot = Some((stamp_us, even_us));
        even_us
    }
}

struct Host {
    steadier: Steadier,
    layout: Layout,
    /// Unknown until the device information has been read.
    scales: Option<(f32, f32)>,
    calibration: Calibration,
    packets: u32,
    /// Once a whole connection has been on the default curve, the walk stays on it.
    keeps_default_curve: bool,
    period_us: i64,
}

impl Host {
    fn new() -> Host {
        let period_us = Mode::FULL.period_us;
        let steadier = Steadier { newest: None, recent: [None; 64] };
        Host {
            steadier,
            layout: layout(),
            scales: None,
            calibration: Calibration::default(),
            packets: 0,
            keeps_default_curve: false,
            period_us,
        }
    }

    fn information(&mut self, bytes: &[u8], out: &mut Decoded) -> Result<(), Malformed> {
        let [battery, mount, .., acc_range @ 0..4, gyr_range @ 0..4] =
            Cursor(bytes).array::<10>()?
        else {
            return Err(Malformed);
        };
        self.scales = Some(motion_scales(acc_range, gyr_range));
        out.battery = Some(Battery { percent: None, low: battery == 0 });
        out.side = side_from(mount & 1, 0);
        Ok(())
    }

    fn calibration(&mut self, bytes: &[u8]) -> Result<(), Malformed> {
        if !self.keeps_default_curve {
            self.calibration.take_reply(bytes)?;
            let unit = if self.calibration.gives_newtons() { Unit::Newton } else { Unit::Raw };
            self.layout = layout().with_unit(unit);
        }
        Ok(())
    }

    fn samples(&mut self, mode: Mode, bytes: &[u8], out: &mut Decoded) -> Result<(), Malformed> {
        let mut head = Cursor(&bytes[1..]);
        let (serial, [hour, minute, second], ms) = (head.u16_be()?, head.array()?, head.u16_be()?);
        let least =
            if mode.header == Mode::FULL.header { LEAST_PACKET_BYTES } else { PACKET_BYTES };
        if !(least..=PACKET_BYTES).contains(&bytes.len())
            || hour > 23
            || minute > 59
            || second > 59
            || ms > 999
        {
            return Err(Malformed);
        }
        let seconds = (i64::from(hour) * 60 + i64::from(minute)) * 60 + i64::from(second);
        let sent_us = (seconds * 1000 + i64::from(ms)) * 1000;
        let mut stamp_us = self.steadier.even(serial, sent_us, mode.slots as i64 * mode.period_us);
        let (acc_scale, gyr_scale) = self.scales.unwrap_or_default();
        self.period_us = mode.period_us;
        self.packets = self.packets.saturating_add(1);
        for index in 0..mode.slots {
            let mut slot = Cursor(&bytes[mode.start_of(index)..]);
            let orientation = (mode.has_orientation)
                .then(|| slot.scaled(i16::from_be_bytes, QUATERNION_SCALE))
                .transpose()?;
            let gyr_dps = slot.scaled(i16::from_be_bytes, gyr_scale)?;
            let acc_mps2 = slot.scaled(i16::from_be_bytes, acc_scale)?;
            let (counts, _) = slot.take(if mode.has_pressure { 12 } else { 0 })?.as_chunks();
            let readings = out.add_readings(counts.iter().map(|&c| u16::from_be_bytes(c).into()));
            if index > 0 {
                stamp_us +=
                    if mode.has_pressure { mode.period_us } else { i64::from(slot.u8()?) * 1000 };
            }
            let count = Some((usize::from(serial) * mode.slots + index) as u16);
            let imu = imu_of(Some(acc_mps2), Some(gyr_dps));
            out.samples.push(Sample { stamp_us, count, readings, imu, orientation, range_m: None });
        }
        Ok(())
    }
}

impl Decoder for Host {
    fn decode_own(
        &mut self,
        channel: Channel,
        bytes: &[u8],
        out: &mut Decoded,
    ) -> Result<(), Malformed> {
        match (channel, bytes.first()) {
            (INFORMATION, _) => self.information(bytes, out),
            (DATA, Some(0x32)) => self.samples(Mode::MOTION, bytes, out),
            (DATA, Some(0x36 | 0x37)) => self.samples(Mode::FAST, bytes, out),
            (DATA, Some(0x38)) => self.samples(Mode::FULL, bytes, out),
            (DATA, Some(0x39)) => self.calibration(bytes),
            (DATA, Some(0x35)) | (CLOCK, _) => Ok(()),
            _ => Err(Malformed),
        }
    }

    fn layout(&self) -> Option<&Layout> {
        Some(&self.layout)
    }

    fn timing(&self) -> Timing {
        Timing { wrap_us: DAY_MS * 1000, period_us: self.period_us }
    }

    fn calibrate(&self, readings: &mut [f32]) {
        self.calibration.apply(readings);
    }

    fn has_curve(&self, sensor: u8) -> bool {
        self.calibration.has_reply(sensor)
    }

    fn reconnected(&mut self) {
        self.keeps_default_curve =
            self.packets >= SETTLED_PACKETS && !self.calibration.gives_newtons();
    }
}
