//! One simulated insole: its sensors, its free-running clock, its firmware and its radio.

use super::Options;
use super::mapping::{Mapping, Scaling};
use super::radio::{Delivery, Radio};
use super::survey::Survey;
use crate::insole::{Foot, Frame, Imu, Layout};
use crate::protocol::{Channel, Family, Firmware, Fitting, Malformed};

/// A longer hole in the recording is passed on as a hole, not drawn across.
const LONGEST_STEP_US: i64 = 120_000;

/// A frame of the recording, on this insole's sensors.
#[derive(Default)]
struct Felt {
    at_us: Option<i64>,
    forces_n: Vec<f32>,
    imu: Option<Imu>,
    range_m: Option<f32>,
}

pub(super) struct Device {
    pub foot: Foot,
    pub firmware: Box<dyn Firmware>,
    pub radio: Radio,
    pub mtu: u16,
    pub is_connected: bool,
    pub is_subscribed: bool,
    /// What its clock read at the host's time 0.
    clock_origin_us: f64,
    mapping: Option<Mapping>,
    scaling: Scaling,
    previous: Felt,
    latest: Felt,
    between: Vec<f32>,
    next_drop_us: i64,
    back_us: i64,
}

fn blend<const N: usize>(from: [f32; N], to: [f32; N], share: f32) -> [f32; N] {
    std::array::from_fn(|axis| from[axis] + (to[axis] - from[axis]) * share)
}

impl Device {
    pub fn new(foot: Foot, options: &Options, survey: &Survey) -> Device {
        let faults = options.faults[foot];
        let source = survey.layouts[foot].as_ref();
        // The open profile can say that places are unknown, so none need be made up.
        let unplaced = source.filter(|source| source.sensors().is_empty());
        let layout = options.layouts.as_ref().map(|layouts| &layouts[foot]).or(unplaced).cloned();
        let is_small = options.family == Family::Open && layout.is_none() && !survey.has_imu;
        let mtu = options.mtu.unwrap_or(if is_small { 23 } else { 247 });
        let (has_imu, has_range) = (survey.has_imu, survey.has_range);
        let fitting = Fitting {
            foot: options.sides[foot],
            mtu,
            layout,
            has_imu,
            has_range,
            peak_n: survey.peak_n(),
        };
        let seed = options.seed.wrapping_mul(2).wrapping_add(foot as u64);
        let mut radio = Radio::new(faults, options.interval_ms, seed);
        let mut device = Device {
            foot,
            firmware: (options.family.protocol().firmware)(&fitting),
            next_drop_us: radio.next_time_us(0, faults.drops_per_hour),
            radio,
            mtu,
            is_connected: false,
            is_subscribed: false,
            clock_origin_us: 40e6 + faults.offset_ms * 1000.0,
            mapping: None,
            scaling: Scaling {
                zero: survey.zero,
                gain: survey.gain(),
                folds_midfoot: options.folds_midfoot,
            },
            previous: Felt::default(),
            latest: Felt::default(),
            between: Vec::new(),
            back_us: 0,
        };
        if let Some(source) = source {
            device.feel_through(source);
        }
        device
    }

    pub fn feel_through(&mut self, source: &Layout) {
        self.mapping = Some(Mapping::new(source, self.firmware.layout(), self.scaling));
    }

    fn rate(&self) -> f64 {
        1.0 + self.radio.faults.drift_ppm * 1e-6
    }

    fn set_clock(&mut self, at_us: i64, reading_us: f64) {
        self.clock_origin_us = reading_us - at_us as f64 * self.rate();
    }

    pub fn is_in_reach(&self, at_us: i64) -> bool {
        self.mapping.is_some() && at_us >= self.back_us
    }

    /// Returns whether the write reached the firmware, which a host cannot see.
    pub fn write(&mut self, at_us: i64, channel: Channel, bytes: &[u8]) -> Result<bool, Malformed> {
        let is_crowded_out =
            self.firmware.may_lose(bytes) && self.radio.happens(self.radio.faults.loss);
        if is_crowded_out || self.radio.happens(self.radio.faults.lost_writes) {
            return Ok(false);
        }
        let (radio, is_subscribed) = (&mut self.radio, self.is_subscribed);
        let reply = &mut |reply: &[u8]| {
            if is_subscribed {
                radio.deliver(at_us, Delivery::Packet(0, reply.to_vec()));
            }
        };
        if let Some(clock_ms) = self.firmware.write(channel, bytes, reply)? {
            self.set_clock(at_us, (clock_ms as f64 + self.radio.faults.offset_ms) * 1000.0);
        }
        Ok(true)
    }

    pub fn disconnect(&mut self, at_us: i64) {
        (self.is_connected, self.is_subscribed) = (false, false);
        self.firmware.disconnected();
        self.radio.cut(at_us);
    }

    /// Drops the link and stays out of reach for a while.
    pub fn drop_out(&mut self, at_us: i64, duration_s: f64) {
        if self.is_connected {
            self.disconnect(at_us);
            self.radio.deliver(at_us, Delivery::Down);
        }
        self.back_us = at_us.saturating_add((duration_s * 1e6) as i64);
        if self.radio.happens(self.radio.faults.reboots) {
            self.set_clock(at_us, 0.0);
        }
        self.next_drop_us = self.radio.next_time_us(self.back_us, self.radio.faults.drops_per_hour);
    }

    /// Takes no samples between the last frame and the next.
    pub fn skip(&mut self) {
        self.latest.at_us = None;
    }

    /// Moves on to the recording's next frame, and sends what the insole sampled on the way.
    pub fn feel(&mut self, at_us: i64, frame: &Frame<'_>) {
        let Some(mapping) = self.mapping.as_ref().filter(|_| !frame.pressure.is_empty()) else {
            return self.latest.imu = frame.imu.or(self.latest.imu);
        };
        std::mem::swap(&mut self.previous, &mut self.latest);
        mapping.apply(frame.pressure, &mut self.latest.forces_n);
        (self.latest.at_us, self.latest.imu, self.latest.range_m) =
            (Some(at_us), frame.imu, frame.range_m);
        if at_us >= self.next_drop_us {
            self.drop_out(at_us, self.radio.faults.drop_s);
        }
        match self
            .previous
            .at_us
            .filter(|from_us| (1..=LONGEST_STEP_US).contains(&(at_us - from_us)))
        {
            Some(from_us) if self.is_subscribed => self.sample(from_us, at_us),
            _ => self.firmware.discard_samples(),
        }
    }

    fn sample(&mut self, from_us: i64, to_us: i64) {
        let Some(period_us) = self.firmware.period_us() else { return };
        let period_us = (period_us as f64 / self.radio.faults.rate_ratio).round() as i64;
        let (rate, origin_us) = (self.rate(), self.clock_origin_us);
        let tick_after =
            |at_us: i64| ((origin_us + at_us as f64 * rate) / period_us as f64).floor() as i64 + 1;
        for clock_us in (tick_after(from_us)..tick_after(to_us)).map(|tick| tick * period_us) {
            let at_us = (clock_us as f64 - origin_us) / rate;
            let share = ((at_us - from_us as f64) / (to_us - from_us) as f64) as f32;
            let (from, to) = (&self.previous, &self.latest);
            self.between.clear();
            self.between
                .extend(from.forces_n.iter().zip(&to.forces_n).map(|(a, b)| a + (b - a) * share));
            let imu = from.imu.zip(to.imu).map(|(a, b)| {
                Imu::new(blend(a.acc_mps2, b.acc_mps2, share), blend(a.gyr_dps, b.gyr_dps, share))
            });
            let frame = Frame::new(self.foot, 0.0, &self.between)
                .with_imu(imu.or(from.imu))
                .with_range_m(to.range_m);
            self.firmware
                .sample(clock_us, &frame, &mut |packet| self.radio.send(at_us as i64, packet));
        }
    }
}

/// Takes the earlier of two insoles' next deliveries, if it is due by `until_us`.
pub(super) fn next_due(devices: [&mut Device; 2], until_us: i64) -> Option<(Foot, i64, Delivery)> {
    let due = |device: &Device| {
        device.radio.queue.front().map(|(at_us, _)| *at_us).filter(|&at| at <= until_us)
    };
    let device = devices
        .into_iter()
        .filter(|device| due(device).is_some())
        .min_by_key(|device| due(device))?;
    device.radio.queue.pop_front().map(|(at_us, delivery)| (device.foot, at_us, delivery))
}
