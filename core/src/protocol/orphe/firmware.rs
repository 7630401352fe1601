//! The insole's end of ORPHE's protocol, for simulation.

use super::calibration::FULL_SCALE_COUNT;
use super::{
    CLOCK, DAY_MS, INFORMATION, Mode, PACKET_BYTES, QUATERNION_SCALE, layout, motion_scales,
};
use crate::insole::{Foot, Frame, Layout};
use crate::protocol::cursor::put_scaled;
use crate::protocol::{Advertisement, Channel, Emit, Firmware, Fitting, Malformed};

pub(super) struct Insole {
    foot: Foot,
    layout: Layout,
    /// It outlasts a link, so a lost write leaves whatever was set before.
    mode: Mode,
    /// A notification is cut to this.
    room: usize,
    serial: u16,
    filled: usize,
    packet: [u8; PACKET_BYTES],
    slot: Vec<u8>,
}

impl Insole {
    /// Real units read 210 to 260 counts with no load.
    const UNLOADED_COUNT: f64 = 230.0;

    pub fn new(fitting: &Fitting) -> Insole {
        let packet = [0; PACKET_BYTES];
        Insole {
            foot: fitting.foot,
            layout: layout(),
            mode: Mode::FAST,
            room: usize::from(fitting.mtu.saturating_sub(3))
                .clamp(super::LEAST_PACKET_BYTES, PACKET_BYTES),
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
        data[0] = 1;
        data[5] = 1;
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
            (INFORMATION, [0x0D, 3]) => (self.mode, self.filled) = (Mode::FAST, 0),
            (INFORMATION, [0x0D, 4]) => (self.mode, self.filled) = (Mode::FULL, 0),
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
        Some(self.mode.period_us)
    }

    fn sample(&mut self, clock_us: i64, frame: &Frame<'_>, emit: Emit<'_>) {
        let mode = self.mode;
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
            emit(&self.packet[..self.room]);
        }
    }

    fn discard_samples(&mut self) {
        self.filled = 0;
    }

    fn disconnected(&mut self) {
        // A real unit's serial jumps at a new subscription.
        self.serial = self.serial.wrapping_add(1000);
    }
}
