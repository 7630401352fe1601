//! The insole's end of the open profile.

use super::adaptive::Follower;
use super::description::Description;
use super::fragments::Splitter;
use super::{
    BATTERY, DESCRIBE, DESCRIPTION, NO_COMPANY, NO_RANGE, PLAN, SAMPLES, SERVICE, SPARSE_SAMPLE,
    START, STOP,
};
use crate::insole::{Frame, GRAVITY_MPS2, Layout, Unit};
use crate::protocol::cursor::{Cursor, put_scaled};
use crate::protocol::family::fixed_layout;
use crate::protocol::{Advertisement, Channel, Emit, Firmware, Fitting, Malformed};

/// Two sensors under the heel, one under the outer midfoot, three under the ball, two under toes.
const EIGHT_SENSORS: [(f32, f32); 8] = [
    (0.08, 0.5),
    (0.22, 0.5),
    (0.45, 0.72),
    (0.72, 0.2),
    (0.72, 0.5),
    (0.68, 0.82),
    (0.92, 0.25),
    (0.87, 0.62),
];
/// More samples in one message would only delay the first of them.
const MOST_SAMPLES: usize = 2;

pub(super) struct Insole {
    description: Description,
    splitter: Splitter,
    is_streaming: bool,
    message: Vec<u8>,
    follower: Follower,
}

impl Insole {
    pub fn new(fitting: &Fitting) -> Insole {
        let layout =
            fitting.layout.clone().unwrap_or_else(|| fixed_layout("open-8", EIGHT_SENSORS));
        // The papers' insole has eight bits, ranged for its wearer. Other layouts get sixteen.
        let step_n = (fitting.peak_n / 255.0 * 2.0).ceil().max(1.0) / 2.0;
        let (reading_bytes, reading_scale) =
            if fitting.layout.is_none() { (1, step_n) } else { (2, 0.0625) };
        let is_grid = layout.grid().is_some();
        let description = Description {
            side: fitting.foot,
            has_imu: fitting.has_imu,
            has_range: fitting.has_range,
            takes_plans: is_grid,
            reading_bytes,
            // Half the rate, which is as much as a radio carries of so many cells.
            period_us: if is_grid { 20_000 } else { 10_000 },
            reading_scale,
            acc_scale: 16.0 * GRAVITY_MPS2 as f32 / 32768.0,
            gyr_scale: 2000.0 / 32768.0,
            layout: layout.with_unit(Unit::Newton),
        };
        let splitter = Splitter::new(fitting.mtu);
        Insole {
            description,
            splitter,
            is_streaming: false,
            message: Vec::new(),
            follower: Follower::default(),
        }
    }
}

fn put_motion(insole: &Description, frame: &Frame<'_>, message: &mut Vec<u8>) {
    if insole.has_imu {
        let imu = frame.imu.unwrap_or_default();
        put_scaled(message, &imu.acc_mps2, i16::to_le_bytes, insole.acc_scale);
        put_scaled(message, &imu.gyr_dps, i16::to_le_bytes, insole.gyr_scale);
    }
    if insole.has_range {
        message
            .extend(frame.range_m.map_or(NO_RANGE, |m| (m * 1000.0).round() as u16).to_le_bytes());
    }
}

impl Firmware for Insole {
    fn advertisement(&self) -> Advertisement {
        Advertisement {
            name: Some(format!("Open insole {}", self.description.side)),
            services: vec![SERVICE.to_owned()],
            manufacturer_data: vec![(NO_COMPANY, vec![self.description.side as u8])],
            ..Default::default()
        }
    }

    fn layout(&self) -> &Layout {
        &self.description.layout
    }

    fn read(&self, channel: Channel) -> Option<Vec<u8>> {
        (channel == BATTERY).then(|| vec![92])
    }

    fn write(
        &mut self,
        _: Channel,
        bytes: &[u8],
        emit: Emit<'_>,
    ) -> Result<Option<i64>, Malformed> {
        match *bytes.first().ok_or(Malformed)? {
            DESCRIBE => {
                let mut message = vec![DESCRIPTION];
                self.description.encode(&mut message);
                self.splitter.send(&message, emit);
            }
            PLAN if self.description.takes_plans => self
                .follower
                .take_part(Cursor(&bytes[1..]), self.description.layout.sensor_count())?,
            START => self.is_streaming = true,
            STOP => self.disconnected(),
            _ => {}
        }
        Ok(None)
    }

    fn may_lose(&self, bytes: &[u8]) -> bool {
        bytes.first() == Some(&PLAN)
    }

    fn period_us(&self) -> Option<i64> {
        self.is_streaming.then_some(self.description.period_us.into())
    }

    fn sample(&mut self, clock_us: i64, frame: &Frame<'_>, emit: Emit<'_>) {
        let (insole, message) = (&self.description, &mut self.message);
        let stamp = (clock_us.div_euclid(1000) as u16).to_le_bytes();
        if let Some(tag) = self.follower.tag() {
            message.clear();
            message.extend([SPARSE_SAMPLE].iter().chain(&stamp).chain(&tag));
            put_motion(insole, frame, message);
            let convert =
                |cell: usize| (frame.pressure[cell] / insole.reading_scale).round() as u16;
            self.follower.sample(insole, convert, message);
            self.splitter.send(message, emit);
            return message.clear();
        }
        if message.is_empty() {
            message.push(SAMPLES);
            message.extend(stamp);
        }
        for count in frame.pressure.iter().map(|force| (force / insole.reading_scale).round()) {
            match insole.reading_bytes {
                1 => message.push(count as u8),
                _ => message.extend((count as u16).to_le_bytes()),
            }
        }
        put_motion(insole, frame, message);
        let room = self.splitter.room.min(3 + MOST_SAMPLES * insole.sample_bytes());
        if message.len() + insole.sample_bytes() > room {
            self.splitter.send(message, emit);
            message.clear();
        }
    }

    fn discard_samples(&mut self) {
        self.message.clear();
    }

    fn disconnected(&mut self) {
        (self.is_streaming, self.follower) = (false, Follower::default());
        self.message.clear();
    }
}
