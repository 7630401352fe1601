//! Instruments for testing the link.

use std::f64::consts::TAU;

use super::device::Device;
use super::radio::Delivery;
pub use super::subject::perform;
use super::survey::Survey;
use super::{Options, SimulationError};
use crate::insole::{Foot, Frame, FrameSink, Imu, Layout, PerFoot, Recording};
use crate::protocol::{Advertisement, Family};

/// Errors of up to half of this can be read off.
const TURN_S: f64 = 8.0;

/// Plays frames whose angular rate is a clock hand, so that each sample tells its own true time.
pub fn play_clock_hand(duration_s: f64, sink: &mut dyn FrameSink) {
    let layout = Layout::unplaced("clock hand", 1).expect("one sensor is a layout");
    Foot::BOTH.into_iter().for_each(|foot| sink.layout(foot, &layout));
    for time_s in (0..=(duration_s * 25.0) as u64).map(|step| step as f64 / 25.0) {
        let (sin, cos) = (time_s / TURN_S * TAU).sin_cos();
        let imu = Imu::new([0.0, 0.0, 9.8], [1900.0 * sin as f32, 1900.0 * cos as f32, 0.0]);
        for foot in Foot::BOTH {
            sink.frame(&Frame::new(foot, time_s, &[1.0]).with_imu(Some(imu)));
        }
    }
}

/// Receives what became of [`play_clock_hand`].
#[derive(Default)]
pub struct TimingErrors {
    /// Each frame's time, and how many milliseconds after the truth that is.
    pub frames: PerFoot<Vec<(f64, f64)>>,
    /// How often a gap was announced.
    pub gaps: PerFoot<usize>,
}

impl FrameSink for TimingErrors {
    fn layout(&mut self, _: Foot, _: &Layout) {}

    fn frame(&mut self, frame: &Frame<'_>) {
        let [sin, cos, _] = frame.imu.unwrap_or_default().gyr_dps.map(f64::from);
        let turns = frame.time_s / TURN_S - sin.atan2(cos) / TAU;
        self.frames[frame.foot].push((frame.time_s, (turns - turns.round()) * TURN_S * 1000.0));
    }

    fn gap(&mut self, foot: Foot) {
        self.gaps[foot] += 1;
    }
}

impl TimingErrors {
    /// The worst disagreement between frames of the two feet at about the same time.
    pub fn worst_misalignment_ms(&self) -> f64 {
        let PerFoot { left, right } = &self.frames;
        let apart = |&(time_s, error_ms): &(f64, f64)| {
            let other = right.get(right.partition_point(|frame| frame.0 < time_s))?;
            (other.0 - time_s < 0.1).then_some((other.1 - error_ms).abs())
        };
        left.iter().filter_map(apart).reduce(f64::max).unwrap_or(f64::INFINITY)
    }
}

/// One insole as a GATT server, for a fake Bluetooth stack to serve. Times are the caller's.
pub struct Peripheral {
    family: Family,
    device: Device,
}

impl Peripheral {
    /// An insole that can feel frames of this recording.
    pub fn new(
        foot: Foot,
        recording: &Recording,
        options: &Options,
    ) -> Result<Peripheral, SimulationError> {
        let survey = Survey::of(|sink| recording.play(sink))?;
        Ok(Peripheral { family: options.family, device: Device::new(foot, options, &survey) })
    }

    /// What it advertises, without an id.
    pub fn advertisement(&self) -> Advertisement {
        self.device.firmware.advertisement()
    }

    /// The first notifies samples. The other methods take an index into these.
    pub fn characteristics(&self) -> &'static [&'static str] {
        self.family.protocol().characteristics
    }

    /// Its link's MTU.
    pub fn mtu(&self) -> u16 {
        self.device.mtu
    }

    /// A characteristic's value, if it can be read.
    pub fn read(&self, index: u8) -> Option<Vec<u8>> {
        self.device.firmware.read(index)
    }

    /// Returns whether the write was understood.
    pub fn write(&mut self, at_us: i64, index: u8, bytes: &[u8]) -> bool {
        self.device.write(at_us, index, bytes).is_ok()
    }

    /// Turns on a characteristic's notifications.
    pub fn subscribe(&mut self, index: u8) {
        self.device.is_subscribed |= index == 0;
    }

    /// Ends its link.
    pub fn disconnect(&mut self, at_us: i64) {
        self.device.disconnect(at_us);
    }

    /// Moves on to the next frame.
    pub fn feel(&mut self, at_us: i64, frame: &Frame<'_>) {
        self.device.feel(at_us, frame);
    }

    /// The next notification that is due.
    pub fn notification(&mut self, now_us: i64) -> Option<Vec<u8>> {
        match self.device.radio.queue.pop_front_if(|(at_us, _)| *at_us <= now_us)? {
            (_, Delivery::Packet(_, bytes)) => Some(bytes),
            _ => None,
        }
    }
}
