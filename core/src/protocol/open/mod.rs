//! Evenstep's own self-describing profile. docs/open-profile.md is its specification.

mod adaptive;
mod description;
mod firmware;
mod fragments;

use adaptive::Steering;
use description::Description;
use fragments::{FRAGMENT, Joiner};

use super::cursor::Cursor;
use super::family::side_from;
use super::sample::imu_of;
use super::{
    Advertisement, BATTERY_LEVEL, Channel, Decoded, Decoder, Goal, Malformed, Op, Protocol, Sample,
    Setup, Timing,
};
use crate::insole::{Foot, Layout};
use crate::sparse::Sensing;

pub(super) static PROTOCOL: Protocol = Protocol {
    name: "open",
    characteristics: &[
        "e7e50001-6c1b-4f0e-9a52-3d8b1f7c44a1",
        "e7e50002-6c1b-4f0e-9a52-3d8b1f7c44a1",
        BATTERY_LEVEL,
    ],
    min_mtu: 23,
    recognise,
    start,
    vibrate: |strength, duration_ms| {
        let [low, high] = u16::try_from(duration_ms).unwrap_or(u16::MAX).to_le_bytes();
        Some(
            Op::Write(CONTROL, vec![VIBRATE, (strength * 255.0).round() as u8, low, high])
                .optional(),
        )
    },
    channel_read_as: |_| None,
    decoder: || Box::new(Host::default()),
    firmware: |fitting| Box::new(firmware::Insole::new(fitting)),
};

const SERVICE: &str = "e7e50000-6c1b-4f0e-9a52-3d8b1f7c44a1";
/// The identifier that the Bluetooth SIG keeps for makers who have none.
const NO_COMPANY: u16 = 0xFFFF;
const DATA: Channel = 0;
const CONTROL: Channel = 1;
const BATTERY: Channel = 2;

// From the insole.
const DESCRIPTION: u8 = 0x01;
const SAMPLES: u8 = 0x02;
const SPARSE_SAMPLE: u8 = 0x03;
// From the host.
const DESCRIBE: u8 = 0x41;
const START: u8 = 0x42;
const STOP: u8 = 0x43;
const VIBRATE: u8 = 0x44;
const PLAN: u8 = 0x45;

const NO_RANGE: u16 = u16::MAX;

fn recognise(seen: &Advertisement) -> Option<Option<Foot>> {
    let data = seen.manufacturer_data.iter().find(|(company, _)| *company == NO_COMPANY);
    seen.lists(SERVICE).then(|| side_from(*data?.1.first()?, 0))
}

fn start(_: &Setup) -> Vec<Op> {
    let command = |kind| Op::Write(CONTROL, vec![kind]);
    let mut ops = vec![Op::Subscribe(DATA)];
    ops.extend(command(DESCRIBE).confirmed(Goal::Layout));
    ops.extend(command(START).confirmed(Goal::Samples { period_us: None }));
    ops.extend(Op::follow_battery(BATTERY));
    ops
}

#[derive(Default)]
struct Host {
    description: Option<Description>,
    joiner: Joiner,
    joined: Vec<u8>,
    steering: Option<Steering>,
    /// Once this connection has had a sample, the plan that the latest one named.
    named: Option<Option<[u8; 2]>>,
    /// Until the first sparse sample there is nothing to rebuild, and no need to learn.
    has_been_sparse: bool,
}

fn motion(
    insole: &Description,
    body: &mut Cursor<'_>,
    sample: &mut Sample,
) -> Result<(), Malformed> {
    if insole.has_imu {
        let acc_mps2 = body.scaled(i16::from_le_bytes, insole.acc_scale)?;
        sample.imu =
            imu_of(Some(acc_mps2), Some(body.scaled(i16::from_le_bytes, insole.gyr_scale)?));
    }
    if insole.has_range {
        let range_mm = body.u16_le()?;
        sample.range_m = (range_mm != NO_RANGE).then(|| f32::from(range_mm) / 1000.0);
    }
    Ok(())
}

/// Cells that were not read are NaN. Returns the plan that the sample names.
fn sparse_sample(
    insole: &Description,
    mut body: Cursor<'_>,
    out: &mut Decoded,
) -> Result<[u8; 2], Malformed> {
    let (stamp_us, tag) = (i64::from(body.u16_le()?) * 1000, body.array()?);
    let readings = out.add_readings(std::iter::repeat_n(f32::NAN, insole.layout.sensor_count()));
    let mut sample = Sample { stamp_us, readings, ..Default::default() };
    motion(insole, &mut body, &mut sample)?;
    adaptive::decode_cells(insole, body, &mut out.readings[sample.readings.clone()])?;
    out.samples.push(sample);
    Ok(tag)
}

fn samples(insole: &Description, mut body: Cursor<'_>, out: &mut Decoded) -> Result<(), Malformed> {
    let mut stamp_us = i64::from(body.u16_le()?) * 1000;
    loop {
        let counts = Cursor(body.take(insole.layout.sensor_count() * insole.reading_bytes)?);
        let readings =
            counts.counts(insole.reading_bytes).map(|count| count * insole.reading_scale);
        let mut sample =
            Sample { stamp_us, readings: out.add_readings(readings), ..Default::default() };
        motion(insole, &mut body, &mut sample)?;
        out.samples.push(sample);
        stamp_us += i64::from(insole.period_us);
        if body.is_empty() {
            return Ok(());
        }
    }
}

impl Decoder for Host {
    fn battery_channel(&self) -> Option<Channel> {
        Some(BATTERY)
    }

    fn decode_own(&mut self, _: Channel, bytes: &[u8], out: &mut Decoded) -> Result<(), Malformed> {
        let mut message = Cursor(bytes);
        if bytes.first().is_some_and(|kind| kind & FRAGMENT != 0) {
            if !self.joiner.add(bytes, &mut self.joined)? {
                return Ok(());
            }
            message = Cursor(&self.joined);
        }
        match (message.u8()?, &self.description) {
            (DESCRIPTION, _) => {
                let description = Description::decode(message)?;
                // What was learned about the wearer outlasts a reconnection.
                if self.description.as_ref() != Some(&description) {
                    self.steering = Steering::new(&description);
                }
                out.side = Some(self.description.insert(description).side);
                Ok(())
            }
            (SAMPLES, Some(description)) => {
                samples(description, message, out).map(|()| self.named = Some(None))
            }
            (SPARSE_SAMPLE, Some(description)) if self.steering.is_some() => {
                self.named = Some(Some(sparse_sample(description, message, out)?));
                self.has_been_sparse = true;
                Ok(())
            }
            (0 | SAMPLES | SPARSE_SAMPLE, _) => Err(Malformed),
            // A kind from a later version of the profile.
            _ => Ok(()),
        }
    }

    fn layout(&self) -> Option<&Layout> {
        self.description.as_ref().map(|description| &description.layout)
    }

    fn timing(&self) -> Timing {
        Timing::of_16_bit_ms(self.description.as_ref().map_or(10_000, |d| d.period_us.into()))
    }

    fn complete(&mut self, time_us: i64, readings: &mut [f32]) -> usize {
        match &mut self.steering {
            _ if !self.has_been_sparse => readings.len(),
            Some(steering) => steering.rebuild(time_us, readings),
            // The insole has described itself anew while this sample waited.
            None => {
                readings.iter_mut().filter(|value| value.is_nan()).for_each(|value| *value = 0.0);
                readings.len()
            }
        }
    }

    fn steer(&mut self, sensing: Sensing, now_us: i64, mtu: u16) -> Vec<Op> {
        let steering = self.steering.as_mut().zip(self.named);
        steering
            .map_or(Vec::new(), |(steering, named)| steering.writes(sensing, named, now_us, mtu))
    }

    fn reconnected(&mut self) {
        (self.joiner, self.named) = (Joiner::default(), None);
        self.steering.iter_mut().for_each(Steering::reconnected);
    }
}
