//! The families, and what each must provide for the host's end and for the insole's.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::{Battery, Decoded, Malformed, brilliant_sole, open, orphe, ukaton};
use crate::insole::{Foot, Frame, Layout};
use crate::sparse::Sensing;

/// Insoles that speak one protocol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Family {
    /// Evenstep's own profile, for makers.
    Open,
    /// ORPHE INSOLE.
    Orphe,
    /// Brilliant Sole, now BrilliantWear.
    BrilliantSole,
    /// Ukaton Mission.
    Ukaton,
}

impl Family {
    /// Every family. Those whose advertisements are more telling come first.
    pub const ALL: &[Family] =
        &[Family::Open, Family::BrilliantSole, Family::Orphe, Family::Ukaton];

    pub(crate) fn protocol(self) -> &'static Protocol {
        match self {
            Family::Open => &open::PROTOCOL,
            Family::Orphe => &orphe::PROTOCOL,
            Family::BrilliantSole => &brilliant_sole::PROTOCOL,
            Family::Ukaton => &ukaton::PROTOCOL,
        }
    }

    /// Its name on the command line and in files.
    pub fn name(self) -> &'static str {
        self.protocol().name
    }

    /// The family of an advertiser and the side it claims, if it is an insole.
    pub(crate) fn recognise(seen: &Advertisement) -> Option<(Family, Option<Foot>)> {
        Family::ALL.iter().find_map(|&family| Some((family, (family.protocol().recognise)(seen)?)))
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Family {
    type Err = String;

    fn from_str(text: &str) -> Result<Family, String> {
        Family::ALL.iter().copied().find(|family| family.name() == text).ok_or_else(|| {
            let names: Vec<_> = Family::ALL.iter().map(|family| family.name()).collect();
            format!("expected one of {}", names.join(", "))
        })
    }
}

/// What a scan heard from one device. UUIDs are in the 36-character form, in either case.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Advertisement {
    /// Whatever the transport needs to connect to it again, even after a restart.
    pub id: String,
    /// Its local name.
    pub name: Option<String>,
    /// Its signal strength.
    pub rssi_dbm: Option<i16>,
    /// The services it lists.
    pub services: Vec<String>,
    /// Each company identifier, with the bytes that follow it.
    pub manufacturer_data: Vec<(u16, Vec<u8>)>,
    /// Each service with its data.
    pub service_data: Vec<(String, Vec<u8>)>,
}

impl Advertisement {
    pub(super) fn lists(&self, service: &str) -> bool {
        self.services.iter().any(|listed| listed.eq_ignore_ascii_case(service))
    }

    pub(super) fn data_of(&self, service: &str) -> Option<&[u8]> {
        let entry = self.service_data.iter().find(|(uuid, _)| uuid.eq_ignore_ascii_case(service));
        entry.map(|(_, data)| data.as_slice())
    }
}

/// The 16-bit UUID 0x0000, under which two vendors advertise.
pub(super) const SERVICE_ZERO: &str = "00000000-0000-1000-8000-00805f9b34fb";
pub(crate) const BATTERY_LEVEL: &str = "00002a19-0000-1000-8000-00805f9b34fb";

/// An index into [`Protocol::characteristics`]. Traces store it, so the lists only ever grow.
pub(crate) type Channel = u8;

/// One family.
pub(crate) struct Protocol {
    pub name: &'static str,
    /// The first is the one that notifies samples.
    pub characteristics: &'static [&'static str],
    pub min_mtu: u16,
    /// `Some` for an insole of this family, holding its side if that is advertised.
    pub recognise: fn(&Advertisement) -> Option<Option<Foot>>,
    /// What makes a freshly connected insole describe itself and stream.
    pub start: fn(&Setup) -> Vec<Op>,
    /// The write that vibrates with a strength from 0 to 1, for some milliseconds.
    pub vibrate: fn(f32, u32) -> Option<Op>,
    /// The family's own channel that a value of this shape is read from, for a log that does not say.
    #[cfg_attr(not(feature = "lab"), expect(dead_code, reason = "phones read no logs"))]
    pub channel_read_as: fn(&[u8]) -> Option<Channel>,
    pub decoder: fn() -> Box<dyn Decoder>,
    pub firmware: fn(&Fitting) -> Box<dyn Firmware>,
}

impl Protocol {
    pub fn channel_of(&self, characteristic: &str) -> Option<Channel> {
        let is_it = |uuid: &&str| uuid.eq_ignore_ascii_case(characteristic);
        self.characteristics.iter().position(is_it).map(|index| index as Channel)
    }
}

/// What starting an insole depends on.
pub(crate) struct Setup {
    pub mtu: u16,
    pub high_rate: bool,
    /// The time, given only on a walk's first connection. Setting a clock again would spoil its
    /// estimate, and a calibration need not be asked for twice.
    pub first_at: Option<jiff::ZonedDateTime>,
}

/// One step in talking to an insole. What is read goes to the decoder like a notification.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Op {
    Read(Channel),
    Subscribe(Channel),
    Write(Channel, Vec<u8>),
    WaitMs(u32),
    /// A step that some units refuse, and that streaming does not need.
    Try(Box<Op>),
    /// Waits for what an earlier write should bring about, and writes it again while that fails to
    /// come. An insole can acknowledge a write and still drop it.
    Confirm {
        write: Box<Op>,
        goal: Goal,
        repeats: u8,
    },
    /// Steps of which the later are pointless once one has failed.
    Sequence(Vec<Op>),
}

/// What shows that a write was obeyed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    /// The insole has described its sensors.
    Layout,
    /// Pressure samples come, at this period if one is given.
    Samples { period_us: Option<i64> },
    /// This sensor's calibration has come.
    Curve(u8),
}

impl Op {
    /// ORPHE's Android SDK writes a mode again this often.
    const REPEATS: u8 = 3;

    /// The step that confirms this write. If it never does, the wait for samples decides.
    pub(super) fn confirmation(&self, goal: Goal) -> Op {
        Op::Confirm { write: Box::new(self.clone()), goal, repeats: Op::REPEATS }.optional()
    }

    /// This write, and then its confirmation.
    pub(super) fn confirmed(self, goal: Goal) -> [Op; 2] {
        let confirmation = self.confirmation(goal);
        [self, confirmation]
    }

    pub(super) fn optional(self) -> Op {
        Op::Try(Box::new(self))
    }

    /// Follows the standard battery level, where the insole has one.
    pub(super) fn follow_battery(channel: Channel) -> [Op; 2] {
        [Op::Read(channel).optional(), Op::Subscribe(channel).optional()]
    }
}

/// How an insole's stamps behave.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timing {
    pub wrap_us: i64,
    /// The nominal time between pressure samples.
    pub period_us: i64,
}

impl Timing {
    /// For stamps that are the low 16 bits of a millisecond clock.
    pub(super) fn of_16_bit_ms(period_us: i64) -> Timing {
        Timing { wrap_us: 65_536_000, period_us }
    }
}

/// The host's end of one insole. It lives for a whole walk, across reconnections.
pub(crate) trait Decoder: Send {
    /// Adds a packet's content to `out`. After an error, `out` must not be used.
    fn decode(
        &mut self,
        channel: Channel,
        bytes: &[u8],
        out: &mut Decoded,
    ) -> Result<(), Malformed> {
        if Some(channel) != self.battery_channel() {
            return self.decode_own(channel, bytes, out);
        }
        out.battery = Some(Battery::from_level(bytes)?);
        Ok(())
    }

    /// The same for a packet on one of the family's own characteristics.
    fn decode_own(
        &mut self,
        channel: Channel,
        bytes: &[u8],
        out: &mut Decoded,
    ) -> Result<(), Malformed>;

    /// The standard battery level's channel, where the family has it.
    fn battery_channel(&self) -> Option<Channel> {
        None
    }

    /// Known once the insole has said enough for its samples to be used.
    fn layout(&self) -> Option<&Layout>;

    fn timing(&self) -> Timing;

    /// Turns decoded readings into the layout's unit. It is a step of its own because a
    /// calibration may arrive after the first samples.
    fn calibrate(&self, _readings: &mut [f32]) {}

    /// Whether the insole has answered a request for this sensor's calibration.
    fn has_curve(&self, _sensor: u8) -> bool {
        false
    }

    /// Fills in the cells of a sparse sample, and says how many of them were read. Samples come in
    /// the order of their times.
    fn complete(&mut self, _time_us: i64, readings: &mut [f32]) -> usize {
        readings.len()
    }

    /// The writes that are due to keep a dense insole sampling as asked.
    fn steer(&mut self, _sensing: Sensing, _now_us: i64, _mtu: u16) -> Vec<Op> {
        Vec::new()
    }

    /// Forgets what belonged to the previous connection.
    fn reconnected(&mut self) {}
}

/// How a simulated insole is built.
pub(crate) struct Fitting {
    pub foot: Foot,
    pub mtu: u16,
    /// The rest is heeded only by the self-describing profile.
    pub layout: Option<Layout>,
    pub has_imu: bool,
    pub has_range: bool,
    /// The greatest force that a sensor will feel.
    pub peak_n: f32,
}

impl Fitting {
    /// The plainest insole for this foot, at the default MTU.
    pub fn plain(foot: Foot) -> Fitting {
        Fitting { foot, mtu: 23, layout: None, has_imu: false, has_range: false, peak_n: 1000.0 }
    }
}

/// Takes a notification on channel 0.
pub(crate) type Emit<'a> = &'a mut dyn FnMut(&[u8]);

/// The insole's end, for simulation.
pub(crate) trait Firmware: Send {
    fn advertisement(&self) -> Advertisement;

    fn layout(&self) -> &Layout;

    fn read(&self, channel: Channel) -> Option<Vec<u8>>;

    /// Obeys a write. Returns the milliseconds that the clock was set to, if it was.
    fn write(
        &mut self,
        channel: Channel,
        bytes: &[u8],
        emit: Emit<'_>,
    ) -> Result<Option<i64>, Malformed>;

    /// Whether this write is sent in such numbers that it is lost as often as samples are.
    fn may_lose(&self, _bytes: &[u8]) -> bool {
        false
    }

    /// The time between samples, while it has been told to stream.
    fn period_us(&self) -> Option<i64>;

    /// Measures a frame of forces in newtons.
    fn sample(&mut self, clock_us: i64, frame: &Frame<'_>, emit: Emit<'_>);

    /// Forgets samples that wait for the rest of their packet.
    fn discard_samples(&mut self) {}

    fn disconnected(&mut self);
}

/// A layout from a family's own table of `(ap, ml)`.
pub(super) fn fixed_layout(name: &str, places: impl IntoIterator<Item = (f32, f32)>) -> Layout {
    let sensors = places.into_iter().map(|(ap, ml)| crate::insole::Sensor::at(ap, ml)).collect();
    Layout::placed(name, sensors).expect("the table lies within the sole")
}

/// The side numbered from `left`, which the right one follows.
pub(super) fn side_from(code: u8, left: u8) -> Option<Foot> {
    Foot::BOTH.get(usize::from(code.checked_sub(left)?)).copied()
}
