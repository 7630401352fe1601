//! ORPHE INSOLE: six sensors and an IMU, big-endian, stamped with the time of day.

use super::cursor::{Cursor, put_scaled};
use super::family::{fixed_layout, side_from};
use super::sample::imu_of;
use super::{
    Advertisement, Battery, Channel, Decoded, Decoder, Emit, Firmware, Malformed, Op, Protocol,
    Sample, Setup, Timing,
};
use crate::insole::{Foot, Frame, GRAVITY_MPS2, Layout, Unit};

pub(super) static PROTOCOL: Protocol = Protocol {
    name: "orphe",
    characteristics: &[
        "f3f9c7ce-46ee-4205-89ac-abe64e626c0f",
        "24354f22-1c46-430e-a4ab-a1eeabbcdfc0",
        "f53eeeb1-b2e8-492a-9673-10e0f1c29026",
    ],
    min_mtu: PACKET_BYTES as u16 + 3,
    recognise,
    start,
    vibrate: |_, _| None,
    decoder: || Box::new(Host::new()),
    firmware: |fitting| Box::new(Insole::new(fitting.foot)),
};

const DATA: Channel = 0;
const INFORMATION: Channel = 1;
const CLOCK: Channel = 2;

const PACKET_BYTES: usize = 104;
const DAY_MS: i64 = 86_400_000;
const FULL_SCALE_COUNT: f32 = 4095.0;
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

fn layout() -> Layout {
    fixed_layout("orphe", DRAWING.map(|(x, y)| (1.0 - y, 1.0 - x)))
}

fn recognise(seen: &Advertisement) -> Option<Option<Foot>> {
    // Some firmware lists no service, and many other products have a name that starts alike.
    let data =
        seen.manufacturer_data.iter().find(|(company, data)| *company == 0 && data.len() >= 18);
    let name = seen.name.as_deref()?.strip_prefix("INS")?;
    let is_a_word = name.starts_with(|next: char| next.is_alphabetic());
    let lists_service = seen.lists("01a9d6b5-ff6e-444a-b266-0be75e85c064");
    (data.is_some() || lists_service || !is_a_word)
        .then(|| data.and_then(|(_, data)| side_from(data[6] & 1, 0)))
}

fn start(setup: &Setup) -> Vec<Op> {
    let mut ops = vec![Op::Read(INFORMATION), set_mode(if setup.high_rate { 3 } else { 4 })];
    // The vendor's Python SDK waits this long after a change of mode.
    ops.push(Op::WaitMs(500));
    ops.extend(setup.set_clock.as_ref().map(|now| set_clock(now.datetime()).optional()));
    ops.push(Op::Subscribe(DATA));
    ops.extend((0..6).map(|sensor| Op::Write(INFORMATION, vec![0x10, 0, sensor]).optional()));
    ops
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

/// From counts to newtons.
#[derive(Clone, Copy, PartialEq)]
enum Curve {
    /// The vendor's curve for a unit that has none of its own.
    Fallback,
    Exponential([f64; 5]),
    Quartic([f64; 5]),
}

impl Curve {
    fn newtons(self, count: f32) -> f32 {
        let x = f64::from(count.min(FULL_SCALE_COUNT));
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
    curves: [Curve; 6],
    period_us: i64,
}

impl Host {
    fn new() -> Host {
        let period_us = Mode::FULL.period_us;
        let steadier = Steadier { newest: None, recent: [None; 64] };
        Host { steadier, layout: layout(), scales: None, curves: [Curve::Fallback; 6], period_us }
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
        let mut reply = Cursor(bytes);
        let [_, sensor, kind] = reply.array()?;
        let mut terms = [0.0; 5];
        for term in &mut terms {
            *term = f64::from_be_bytes(reply.array()?);
        }
        *self.curves.get_mut(usize::from(sensor)).ok_or(Malformed)? = match kind {
            0 if terms == [1.0; 5] => Curve::Fallback,
            0 => Curve::Exponential(terms),
            1 => Curve::Quartic(terms),
            _ => return Err(Malformed),
        };
        // The fallback only straightens the response: the vendor's defaults differ twofold.
        let unit = if self.curves.contains(&Curve::Fallback) { Unit::Raw } else { Unit::Newton };
        self.layout = layout().with_unit(unit);
        Ok(())
    }

    fn samples(&mut self, mode: Mode, bytes: &[u8], out: &mut Decoded) -> Result<(), Malformed> {
        let mut head = Cursor(&bytes[1..]);
        let (serial, [hour, minute, second], ms) = (head.u16_be()?, head.array()?, head.u16_be()?);
        if bytes.len() != PACKET_BYTES || hour > 23 || minute > 59 || second > 59 || ms > 999 {
            return Err(Malformed);
        }
        let seconds = (i64::from(hour) * 60 + i64::from(minute)) * 60 + i64::from(second);
        let sent_us = (seconds * 1000 + i64::from(ms)) * 1000;
        let mut stamp_us = self.steadier.even(serial, sent_us, mode.slots as i64 * mode.period_us);
        let (acc_scale, gyr_scale) = self.scales.unwrap_or_default();
        self.period_us = mode.period_us;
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
        for (reading, curve) in readings.iter_mut().zip(self.curves) {
            *reading = curve.newtons(*reading);
        }
    }
}

struct Insole {
    foot: Foot,
    layout: Layout,
    mode: Option<Mode>,
    serial: u16,
    filled: usize,
    packet: [u8; PACKET_BYTES],
    slot: Vec<u8>,
}

impl Insole {
    /// Real units read 210 to 260 counts with no load.
    const UNLOADED_COUNT: f64 = 230.0;

    fn new(foot: Foot) -> Insole {
        let packet = [0; PACKET_BYTES];
        Insole {
            foot,
            layout: layout(),
            mode: None,
            serial: 0,
            filled: 0,
            packet,
            slot: Vec::new(),
        }
    }

    /// An exponential that differs from sensor to sensor, so that a host must ask for it.
    fn curve(&self, sensor: usize) -> [f64; 5] {
        let (a, b) = (40.0 + 3.0 * sensor as f64 + 7.0 * f64::from(self.foot as u8), 0.001);
        [a, b, -a * (b * Self::UNLOADED_COUNT).exp(), 0.0, 0.0]
    }

    fn begin_packet(&mut self, mode: Mode, clock_us: i64) {
        // About one step in seven of a real stream is some 4 ms long or short.
        let late_ms = if self.serial % 14 == 5 { 4 } else { 0 };
        let ms = (clock_us.div_euclid(1000) + late_ms).rem_euclid(DAY_MS);
        self.packet = [0; PACKET_BYTES];
        self.packet[0] = mode.header;
        self.packet[1..3].copy_from_slice(&self.serial.to_be_bytes());
        self.packet[3..6]
            .copy_from_slice(&[ms / 3_600_000, ms / 60_000 % 60, ms / 1000 % 60].map(|v| v as u8));
        self.packet[6..8].copy_from_slice(&((ms % 1000) as u16).to_be_bytes());
        self.serial = self.serial.wrapping_add(1);
    }
}

impl Firmware for Insole {
    fn advertisement(&self) -> Advertisement {
        let mut data = vec![0; 18];
        data[6] = self.foot as u8;
        let name = Some(format!("INS-{}", self.foot));
        Advertisement { name, manufacturer_data: vec![(0, data)], ..Default::default() }
    }

    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn read(&self, channel: Channel) -> Option<Vec<u8>> {
        let mut information = vec![2, self.foot as u8, 0, 0, 0, 0, 0, 0, 3, 3];
        information.resize(20, 0);
        (channel == INFORMATION).then_some(information)
    }

    fn write(
        &mut self,
        channel: Channel,
        bytes: &[u8],
        emit: Emit<'_>,
    ) -> Result<Option<i64>, Malformed> {
        match (channel, bytes) {
            (INFORMATION, [0x0D, 3]) => (self.mode, self.filled) = (Some(Mode::FAST), 0),
            (INFORMATION, [0x0D, 4]) => (self.mode, self.filled) = (Some(Mode::FULL), 0),
            (INFORMATION, &[0x10, 0, sensor @ 0..6]) => {
                let mut reply = vec![0x39, sensor, 0];
                reply.extend(self.curve(sensor.into()).iter().flat_map(|term| term.to_be_bytes()));
                emit(&reply);
            }
            (CLOCK, &[_, _, _, hour, minute, second, hundredths]) => {
                let seconds = (i64::from(hour) * 60 + i64::from(minute)) * 60 + i64::from(second);
                return Ok(Some(seconds * 1000 + i64::from(hundredths) * 10));
            }
            _ => return Err(Malformed),
        }
        Ok(None)
    }

    fn period_us(&self) -> Option<i64> {
        self.mode.map(|mode| mode.period_us)
    }

    fn sample(&mut self, clock_us: i64, frame: &Frame<'_>, emit: Emit<'_>) {
        let Some(mode) = self.mode else { return };
        if self.filled == 0 {
            self.begin_packet(mode, clock_us);
        }
        let (imu, (acc_scale, gyr_scale)) = (frame.imu.unwrap_or_default(), motion_scales(3, 3));
        self.slot.clear();
        if mode.has_orientation {
            put_scaled(&mut self.slot, &[1.0, 0.0, 0.0, 0.0], i16::to_be_bytes, QUATERNION_SCALE);
        }
        put_scaled(&mut self.slot, &imu.gyr_dps, i16::to_be_bytes, gyr_scale);
        put_scaled(&mut self.slot, &imu.acc_mps2, i16::to_be_bytes, acc_scale);
        for (sensor, &force) in frame.pressure.iter().enumerate() {
            let [a, b, c, ..] = self.curve(sensor);
            let count = ((f64::from(force) - c) / a).ln() / b;
            self.slot.extend((count.round().min(FULL_SCALE_COUNT.into()) as u16).to_be_bytes());
        }
        self.packet[mode.start_of(self.filled)..][..mode.slot_bytes].copy_from_slice(&self.slot);
        self.filled = (self.filled + 1) % mode.slots;
        if self.filled == 0 {
            emit(&self.packet);
        }
    }

    fn discard_samples(&mut self) {
        self.filled = 0;
    }

    fn disconnected(&mut self) {
        self.mode = None;
        // A real unit's serial jumps at a new subscription.
        self.serial = self.serial.wrapping_add(1000);
    }
}

/// The requests and replies of the buffered mode, in which the host pulls packets by serial.
#[cfg(any(test, feature = "lab"))]
pub mod buffered {
    /// What the insole answers.
    #[derive(Debug, PartialEq, Eq)]
    #[allow(missing_docs)]
    pub enum Reply {
        Position { serial: u16, watermark: u8, stored: u16 },
        Unavailable { start: u16, count: u16 },
    }

    /// Asks for up to 30 ranges of packets, each a first serial and a count.
    pub fn fetch(ranges: &[(u16, u16)]) -> Vec<u8> {
        let numbers = ranges.iter().flat_map(|&(start, count)| [start, count]);
        let mut request = vec![0x0B, 0x02];
        request.extend(numbers.flat_map(u16::to_be_bytes));
        request.resize(122, 0);
        request
    }

    /// Reads a reply that carries data.
    pub fn reply(bytes: &[u8]) -> Option<Reply> {
        let number = |high, low| u16::from_be_bytes([high, low]);
        match *bytes {
            [0x35, 1, a, b, watermark, c, d, ..] => {
                Some(Reply::Position { serial: number(a, b), watermark, stored: number(c, d) })
            }
            [0x35, 2, a, b, c, d, ..] => {
                Some(Reply::Unavailable { start: number(a, b), count: number(c, d) })
            }
            _ => None,
        }
    }
}
