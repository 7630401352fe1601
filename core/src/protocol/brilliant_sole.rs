//! Brilliant Sole: typed little-endian messages, from a device that reports its own sensors.

use super::cursor::{Cursor, put_scaled};
use super::family::{SERVICE_ZERO, fixed_layout, side_from};
use super::sample::imu_of;
use super::{
    Advertisement, BATTERY_LEVEL, Channel, Decoded, Decoder, Emit, Firmware, Goal, Malformed, Op,
    Protocol, Sample, Setup, Timing,
};
use crate::insole::{Foot, Frame, GRAVITY_MPS2, Layout};

pub(super) static PROTOCOL: Protocol = Protocol {
    name: "brilliant-sole",
    characteristics: &[
        "ea6d1000-a725-4f9b-893d-c3913e33b39f",
        "ea6d1001-a725-4f9b-893d-c3913e33b39f",
        BATTERY_LEVEL,
    ],
    // The scale factors of eight sensor types, which is longer than any sample.
    min_mtu: 46,
    recognise,
    start,
    vibrate,
    channel_read_as: |_| None,
    decoder: || Box::new(Host::default()),
    firmware: |fitting| Box::new(Insole::new(fitting.foot)),
};

const SERVICE: &str = "ea6d0000-a725-4f9b-893d-c3913e33b39f";
const DATA: Channel = 0;
const COMMANDS: Channel = 1;
const BATTERY: Channel = 2;

const GET_MTU: u8 = 2;
const GET_TYPE: u8 = 6;
const SET_TYPE: u8 = 7;
const GET_CLOCK: u8 = 8;
const SET_CLOCK: u8 = 9;
const GET_PERIODS: u8 = 10;
const SET_PERIODS: u8 = 11;
const POSITIONS: u8 = 12;
const SCALES: u8 = 13;
const SENSOR_DATA: u8 = 14;
const VIBRATE: u8 = 16;

const PRESSURE: u8 = 0;
const ACCELERATION: u8 = 1;
const GYROSCOPE: u8 = 4;
const GAME_ROTATION: u8 = 6;

const PERIOD_MS: u16 = 10;

fn recognise(seen: &Advertisement) -> Option<Option<Foot>> {
    let data = seen.manufacturer_data.first().map(|(_, data)| data.as_slice());
    match data.or(seen.data_of(SERVICE_ZERO)).and_then(<[u8]>::first) {
        _ if !seen.lists(SERVICE) => None,
        // Gloves and glasses share the service.
        Some(&kind) => side_from(kind, 0).map(Some),
        None => Some(None),
    }
}

fn start(setup: &Setup) -> Vec<Op> {
    let queries = [GET_MTU, GET_TYPE, GET_CLOCK, GET_PERIODS, SCALES, POSITIONS];
    let mut ops = vec![Op::Subscribe(DATA)];
    ops.extend(query(&queries).confirmed(Goal::Layout));
    ops.extend(setup.first_at.as_ref().map(|now| set_clock(now.timestamp().as_millisecond())));
    let goal = Goal::Samples { period_us: Some(i64::from(PERIOD_MS) * 1000) };
    ops.extend(set_periods(&[PRESSURE, ACCELERATION, GYROSCOPE], PERIOD_MS).confirmed(goal));
    ops.extend(Op::follow_battery(BATTERY));
    ops
}

fn message(kind: u8, payload: &[u8]) -> Vec<u8> {
    [&[kind][..], &(payload.len() as u16).to_le_bytes(), payload].concat()
}

fn next_message<'a>(packet: &mut Cursor<'a>) -> Result<(u8, Cursor<'a>), Malformed> {
    let (kind, length) = (packet.u8()?, packet.u16_le()?);
    Ok((kind, Cursor(packet.take(length.into())?)))
}

/// The messages of a packet that decoding uses. Other replies hold the insole's ID and name, and in
/// later firmware whatever else it can be asked.
#[cfg(feature = "lab")]
pub(super) fn without_identity(bytes: &[u8]) -> Option<Vec<u8>> {
    let (mut packet, mut kept) = (Cursor(bytes), Vec::new());
    while let rest @ &[kind, ..] = packet.0 {
        let length = next_message(&mut packet).map_or(rest.len(), |_| rest.len() - packet.0.len());
        packet = Cursor(&rest[length..]);
        if (GET_TYPE..=SENSOR_DATA).contains(&kind) {
            kept.extend(&rest[..length]);
        }
    }
    Some(kept).filter(|kept| !kept.is_empty())
}

pub(super) fn query(kinds: &[u8]) -> Op {
    Op::Write(COMMANDS, kinds.iter().flat_map(|&kind| message(kind, &[])).collect())
}

pub(super) fn set_clock(unix_ms: i64) -> Op {
    Op::Write(COMMANDS, message(SET_CLOCK, &unix_ms.to_le_bytes()))
}

pub(super) fn set_periods(sensors: &[u8], period_ms: u16) -> Op {
    let [low, high] = period_ms.to_le_bytes();
    let payload: Vec<u8> = sensors.iter().flat_map(|&sensor| [sensor, low, high]).collect();
    Op::Write(COMMANDS, message(SET_PERIODS, &payload))
}

fn vibrate(strength: f32, duration_ms: u32) -> Option<Op> {
    let (rear, waveform) = (0b10, 1);
    let payload =
        [rear, waveform, 2, (strength * 127.0).round() as u8, (duration_ms / 10).min(255) as u8];
    Some(Op::Write(COMMANDS, message(VIBRATE, &payload)))
}

/// Positions are 256ths, seen from above with the toe at the top of the range.
fn layout(side: Foot, positions: &[[u8; 2]]) -> Layout {
    let place = |position: &[u8; 2]| {
        let [x, y] = position.map(|part| f32::from(part) / 256.0);
        (y, if side == Foot::Right { x } else { 1.0 - x })
    };
    fixed_layout("brilliant-sole", positions.iter().map(place))
}

#[derive(Default)]
struct Host {
    side: Option<Foot>,
    positions: Vec<[u8; 2]>,
    layout: Option<Layout>,
    scales: [Option<f32>; 8],
    period_ms: Option<u16>,
}

impl Host {
    fn place_sensors(&mut self) {
        let side = self.side.filter(|_| !self.positions.is_empty());
        self.layout = side.map(|side| layout(side, &self.positions));
    }

    fn sample(&self, mut body: Cursor<'_>, out: &mut Decoded) -> Result<(), Malformed> {
        let mut sample =
            Sample { stamp_us: i64::from(body.u16_le()?) * 1000, ..Default::default() };
        let (mut acc_mps2, mut gyr_dps) = (None, None);
        while !body.is_empty() {
            let (sensor, mut data) = (body.u8()?, body.block()?);
            match (sensor, self.scales.get(usize::from(sensor)).copied().flatten()) {
                (PRESSURE, _) if self.positions.is_empty() => {}
                (PRESSURE, _) if data.0.len() != 2 * self.positions.len() => return Err(Malformed),
                (PRESSURE, _) => sample.readings = out.add_readings(data.counts(2)),
                (ACCELERATION, Some(g)) => {
                    acc_mps2 = Some(data.scaled(i16::from_le_bytes, g * GRAVITY_MPS2 as f32)?);
                }
                (GYROSCOPE, Some(scale)) => gyr_dps = Some(data.scaled(i16::from_le_bytes, scale)?),
                (GAME_ROTATION, Some(scale)) => {
                    let [x, y, z, w] = data.scaled(i16::from_le_bytes, scale)?;
                    sample.orientation = Some([w, x, y, z]);
                }
                _ => {}
            }
        }
        sample.imu = imu_of(acc_mps2, gyr_dps);
        if sample.imu.is_some() || !sample.readings.is_empty() {
            out.samples.push(sample);
        }
        Ok(())
    }
}

/// The period that a list of periods gives the pressure sensors.
fn pressure_period_ms(mut list: Cursor<'_>) -> Result<Option<u16>, Malformed> {
    while !list.is_empty() {
        if let (PRESSURE, period_ms) = (list.u8()?, list.u16_le()?) {
            return Ok(Some(period_ms).filter(|&period_ms| period_ms > 0));
        }
    }
    Ok(None)
}

impl Decoder for Host {
    fn battery_channel(&self) -> Option<Channel> {
        Some(BATTERY)
    }

    fn decode_own(&mut self, _: Channel, bytes: &[u8], out: &mut Decoded) -> Result<(), Malformed> {
        let mut packet = Cursor(bytes);
        loop {
            let (kind, mut body) = next_message(&mut packet)?;
            match kind {
                SENSOR_DATA => self.sample(body, out)?,
                GET_TYPE | SET_TYPE => {
                    self.side = side_from(body.u8()?, 0);
                    out.side = self.side;
                    self.place_sensors();
                }
                POSITIONS => {
                    let (positions @ [_, ..], []) = body.0.as_chunks() else {
                        return Err(Malformed);
                    };
                    // A sample's pressure block has room for no more than 127.
                    self.positions =
                        Some(positions.to_vec()).filter(|p| p.len() < 128).ok_or(Malformed)?;
                    self.place_sensors();
                }
                SCALES => {
                    while !body.is_empty() {
                        let (sensor, scale) = (body.u8()?, body.scale_le()?);
                        if let Some(slot) = self.scales.get_mut(usize::from(sensor)) {
                            *slot = Some(scale);
                        }
                    }
                }
                GET_PERIODS | SET_PERIODS => {
                    self.period_ms = pressure_period_ms(body)?.or(self.period_ms)
                }
                // The other numbers differ between firmware versions.
                _ => {}
            }
            if packet.is_empty() {
                return Ok(());
            }
        }
    }

    fn layout(&self) -> Option<&Layout> {
        self.layout.as_ref()
    }

    fn timing(&self) -> Timing {
        Timing::of_16_bit_ms(i64::from(self.period_ms.unwrap_or(PERIOD_MS)) * 1000)
    }
}

struct Insole {
    foot: Foot,
    positions: [[u8; 2]; 8],
    layout: Layout,
    period_ms: Option<u16>,
    packet: Vec<u8>,
}

impl Insole {
    /// The positions and scales that the vendor's SDK held in April 2024.
    const RIGHT: [[u8; 2]; 8] =
        [[77, 237], [175, 216], [39, 195], [129, 185], [213, 169], [48, 106], [199, 93], [113, 22]];
    const SCALES: [(u8, f32); 3] =
        [(PRESSURE, 1.0 / 65536.0), (ACCELERATION, 1.0 / 4096.0), (GYROSCOPE, 2000.0 / 32768.0)];
    /// The vendor gives no force unit. This leaves room for 2 kN.
    const COUNTS_PER_NEWTON: f32 = 32.0;

    fn new(foot: Foot) -> Insole {
        let positions =
            Self::RIGHT.map(|[x, y]| [if foot == Foot::Right { x } else { x.wrapping_neg() }, y]);
        Insole {
            foot,
            positions,
            layout: layout(foot, &positions),
            period_ms: None,
            packet: Vec::new(),
        }
    }
}

impl Firmware for Insole {
    fn advertisement(&self) -> Advertisement {
        Advertisement {
            name: Some(format!("Brilliant Sole {}", self.foot)),
            services: vec![SERVICE.to_owned()],
            service_data: vec![(SERVICE_ZERO.to_owned(), vec![self.foot as u8])],
            ..Default::default()
        }
    }

    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn read(&self, channel: Channel) -> Option<Vec<u8>> {
        (channel == BATTERY).then(|| vec![87])
    }

    fn write(
        &mut self,
        _: Channel,
        bytes: &[u8],
        emit: Emit<'_>,
    ) -> Result<Option<i64>, Malformed> {
        let (mut packet, mut clock_ms) = (Cursor(bytes), None);
        while !packet.is_empty() {
            let (kind, mut body) = next_message(&mut packet)?;
            let mut reply = body.0.to_vec();
            match kind {
                GET_TYPE => reply = vec![self.foot as u8],
                POSITIONS => reply = self.positions.as_flattened().to_vec(),
                SCALES => {
                    for (sensor, scale) in Self::SCALES {
                        reply.push(sensor);
                        reply.extend(scale.to_le_bytes());
                    }
                }
                SET_CLOCK => clock_ms = Some(i64::from_le_bytes(body.array()?) & 0xFFFF),
                SET_PERIODS => self.period_ms = pressure_period_ms(body)?,
                _ => continue,
            }
            emit(&message(kind, &reply));
        }
        Ok(clock_ms)
    }

    fn period_us(&self) -> Option<i64> {
        self.period_ms.map(|period_ms| i64::from(period_ms) * 1000)
    }

    fn sample(&mut self, clock_us: i64, frame: &Frame<'_>, emit: Emit<'_>) {
        let packet = &mut self.packet;
        packet.clear();
        packet.extend([SENSOR_DATA, 0, 0]);
        packet.extend((clock_us.div_euclid(1000) as u16).to_le_bytes());
        packet.extend([PRESSURE, 16]);
        let count = |force: &f32| (force * Self::COUNTS_PER_NEWTON).round() as u16;
        packet.extend(frame.pressure.iter().map(count).flat_map(u16::to_le_bytes));
        if let Some(imu) = frame.imu {
            packet.extend([ACCELERATION, 6]);
            put_scaled(
                packet,
                &imu.acc_mps2,
                i16::to_le_bytes,
                Self::SCALES[1].1 * GRAVITY_MPS2 as f32,
            );
            packet.extend([GYROSCOPE, 6]);
            put_scaled(packet, &imu.gyr_dps, i16::to_le_bytes, Self::SCALES[2].1);
        }
        packet[1] = packet.len() as u8 - 3;
        emit(packet);
    }

    fn disconnected(&mut self) {
        self.period_ms = None;
    }
}
