//! Simulated insoles, straight into a trace, in virtual time.

use std::io::{self, Write};

use super::device::{Device, next_due};
use super::radio::Delivery;
use super::survey::Survey;
use super::{Options, SimulationError};
use crate::insole::{Foot, Frame, FrameSink, Layout, PerFoot};
use crate::link::Receiver;
use crate::link::record::{Body, Record};
use crate::protocol::{Op, Setup};
use crate::recording::trace::{Header, TraceWriter};

/// The host's clock at the start: 30 s before a midnight, so that every trace crosses one.
const START_UNIX_S: i64 = 1_767_657_570;
/// How far one foot's frames may run ahead of the other's.
const LEAD_US: i64 = 60_000_000;
/// Packets stay in the queue for this long, so that a later one can still overtake them.
const OVERTAKE_US: i64 = 50_000;
/// About how long the link takes to give up on an insole that sends nothing, and start again.
const NO_DATA_S: f64 = 9.0;

/// Writes the trace of a pair of insoles that feel what `play` sends, in constant memory.
///
/// `play` is called twice and must send the same frames each time. The trace's steps lie on their
/// time axis.
pub fn write_trace(
    play: impl Fn(&mut dyn FrameSink),
    options: &Options,
    out: impl Write,
) -> Result<(), SimulationError> {
    options.check()?;
    let survey = Survey::of(&play)?;
    let origin_s = survey.span_s.map_or(0.0, |(first_s, _)| first_s);
    let mut tracer = Tracer {
        writer: TraceWriter::new(out, &Header { simulated: true, origin_s, ..Header::default() })?,
        outcome: Ok(()),
        options,
        origin_s,
        devices: PerFoot::from_fn(|foot| Device::new(foot, options, &survey)),
        reached_us: PerFoot::from_fn(
            |foot| if survey.layouts[foot].is_some() { 0 } else { i64::MAX },
        ),
        is_clock_set: PerFoot::default(),
        written_us: 0,
        host: options.layouts.is_some().then(Receiver::default),
    };
    play(&mut tracer);
    tracer.write_until(i64::MAX);
    tracer.outcome?;
    tracer.writer.write(&Record { at_us: tracer.written_us, foot: Foot::Left, body: Body::End })?;
    Ok(tracer.writer.flush()?)
}

struct Tracer<'a, W> {
    writer: TraceWriter<W>,
    outcome: io::Result<()>,
    options: &'a Options,
    origin_s: f64,
    devices: PerFoot<Device>,
    reached_us: PerFoot<i64>,
    is_clock_set: PerFoot<bool>,
    written_us: i64,
    /// A dense insole needs a host that listens, to be sent plans.
    host: Option<Receiver>,
}

struct Discard;

impl FrameSink for Discard {
    fn layout(&mut self, _: Foot, _: &Layout) {}

    fn frame(&mut self, _: &Frame<'_>) {}
}

/// Does to a device what the link would, in no time.
struct Script<'a> {
    device: &'a mut Device,
    at_us: i64,
    /// Writes that have not reached the firmware. The link would see their replies fail to come.
    lost: Vec<Op>,
}

impl Script<'_> {
    /// Returns whether the step succeeded.
    fn perform(&mut self, op: &Op) -> bool {
        match op {
            Op::Read(channel) => {
                let value = self.device.firmware.read(*channel).unwrap_or_default();
                self.device.radio.deliver(self.at_us, Delivery::Packet(*channel, value));
            }
            Op::Subscribe(channel) => self.device.is_subscribed |= *channel == 0,
            Op::Write(channel, bytes) => {
                self.lost.retain(|lost| lost != op);
                if self.device.write(self.at_us, *channel, bytes) == Ok(false) {
                    self.lost.push(op.clone());
                }
            }
            Op::WaitMs(_) => {}
            Op::Try(op) => _ = self.perform(op),
            Op::Confirm { write, repeats, .. } => {
                for _ in 0..*repeats {
                    if self.lost.contains(write) {
                        self.perform(write);
                    }
                }
                return !self.lost.contains(write);
            }
            Op::Sequence(ops) => return ops.iter().all(|op| self.perform(op)),
        }
        true
    }
}

impl<W: Write> Tracer<'_, W> {
    fn connect(&mut self, foot: Foot, at_us: i64) {
        let device = &mut self.devices[foot];
        let now = jiff::Timestamp::from_microsecond(START_UNIX_S * 1_000_000 + at_us).ok();
        let is_first = !std::mem::replace(&mut self.is_clock_set[foot], true);
        let first_at =
            now.filter(|_| is_first).map(|now| now.to_zoned_datetime(jiff::tz::TimeZone::UTC));
        let setup = Setup { mtu: device.mtu, high_rate: self.options.high_rate, first_at };
        device.is_connected = true;
        device.radio.deliver(at_us, Delivery::Up);
        let mut script = Script { device, at_us, lost: Vec::new() };
        script.perform(&Op::Sequence((self.options.family.protocol().start)(&setup)));
        if device.firmware.period_us().is_none() {
            device.drop_out(at_us, NO_DATA_S);
        }
    }

    fn write_until(&mut self, until_us: i64) {
        let PerFoot { left, right } = &mut self.devices;
        while let Some((foot, at_us, delivery)) = next_due([left, right], until_us) {
            let mtu = if foot == Foot::Left { left.mtu } else { right.mtu };
            let body = match &delivery {
                Delivery::Packet(channel, bytes) => Body::Packet(*channel, bytes),
                Delivery::Up => Body::Connected { family: Some(self.options.family), mtu },
                Delivery::Down => Body::Disconnected,
            };
            self.written_us = self.written_us.max(at_us);
            let record = Record { at_us: self.written_us, foot, body };
            if self.outcome.is_ok() {
                self.outcome = self.writer.write(&record);
            }
            if let Some(host) = &mut self.host {
                host.take(&record, &mut Discard);
                let device = if foot == Foot::Left { &mut *left } else { &mut *right };
                let plan = Op::Sequence(host.steer(foot, self.options.sensing));
                Script { device, at_us, lost: Vec::new() }.perform(&plan);
            }
        }
    }
}

impl<W: Write> FrameSink for Tracer<'_, W> {
    fn layout(&mut self, foot: Foot, layout: &Layout) {
        self.devices[foot].feel_through(layout);
    }

    fn frame(&mut self, frame: &Frame<'_>) {
        let (foot, at_us) = (frame.foot, ((frame.time_s - self.origin_s) * 1e6).round() as i64);
        // A record's time has 48 bits.
        if !(0..1 << 47).contains(&at_us) {
            return;
        }
        self.devices[foot].feel(at_us, frame);
        if !self.devices[foot].is_connected && self.devices[foot].is_in_reach(at_us) {
            self.connect(foot, at_us);
        }
        self.reached_us[foot] = at_us;
        self.write_until(
            at_us.min(self.reached_us[foot.other()]).max(at_us - LEAD_US) - OVERTAKE_US,
        );
    }

    fn gap(&mut self, foot: Foot) {
        self.devices[foot].skip();
    }
}
