//! Follows each connection through a log's HCI packets (Bluetooth Core, volume 4, part E).
//!
//! A handle names a connection only until it ends, and is then given to the next. The peer's
//! address ties one device's connections together.

use std::collections::BTreeMap;
use std::io::Read;

use super::advertising::{self, Claim};
use super::att::Gatt;
use super::container::{self, Direction, Kind, Packet};
use super::l2cap::Channels;
use super::{CaptureError, Ending};

/// Over ten hours of the busiest vendor's pair.
const MAX_KEPT_BYTES: usize = 512 << 20;
const MAX_CONNECTIONS: usize = 20_000;
const MAX_ADVERTISERS: usize = 4096;
/// Logs are stamped with the calendar clock. A step beyond these is that clock being set, while
/// a small step back is two threads writing the log.
const CLOCK_STEPS_US: std::ops::Range<i64> = -1_000_000..30 * 86_400_000_000;

const RESET: [u8; 2] = [0x03, 0x0C];
const CLASSIC_CONNECTED: u8 = 0x03;
const DISCONNECTED: u8 = 0x05;
const LOW_ENERGY: u8 = 0x3E;
/// The first form of the event, and the two enhanced ones. They start alike.
const LOW_ENERGY_CONNECTED: [u8; 3] = [0x01, 0x0A, 0x29];
const SUCCESS: u8 = 0;

pub(super) type Address = [u8; 6];

/// A packet's place in the log.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Instant {
    pub order: u64,
    /// As stamped.
    pub unix_us: i64,
    /// On a clock that never goes back.
    pub steady_us: i64,
}

pub(super) struct Connection {
    pub handle: u16,
    /// Absent if it was made before the log began.
    pub peer: Option<Address>,
    pub opened: Instant,
    pub closed: Option<Instant>,
    pub channels: Channels,
    pub gatt: Gatt,
}

/// What is kept of a log.
pub(super) struct Log {
    /// In the order in which they were made.
    pub connections: Vec<Connection>,
    /// What each advertiser that is an insole said of itself.
    pub claims: BTreeMap<Address, Claim>,
    pub data_packets: u64,
    pub ending: Ending,
    /// The index of each open connection, by adapter and handle.
    open: BTreeMap<(u32, u16), usize>,
    now: Instant,
    latest_unix_us: i64,
    kept_bytes: usize,
}

fn handle_of(low: u8, high: u8) -> u16 {
    u16::from_le_bytes([low, high]) & 0x0FFF
}

impl Log {
    pub fn read(input: impl Read) -> Result<Log, CaptureError> {
        let mut log = Log {
            connections: Vec::new(),
            claims: BTreeMap::new(),
            data_packets: 0,
            ending: Ending::Complete,
            open: BTreeMap::new(),
            now: Instant::default(),
            latest_unix_us: i64::MIN,
            kept_bytes: 0,
        };
        log.ending = container::read(input, &mut |packet| log.take(&packet))?;
        Ok(log)
    }

    fn take(&mut self, packet: &Packet<'_>) -> Result<(), CaptureError> {
        self.move_clock(packet.unix_us);
        match packet.kind {
            Kind::Command if !packet.bytes.starts_with(&RESET) => {}
            Kind::Command | Kind::AdapterClosed => {
                let of_adapter = self.open.range((packet.adapter, 0)..=(packet.adapter, u16::MAX));
                let keys: Vec<_> = of_adapter.map(|(key, _)| *key).collect();
                keys.into_iter().for_each(|key| self.close(key));
            }
            Kind::Event => self.event(packet.adapter, packet.bytes),
            Kind::Data(direction) => self.data(packet.adapter, direction, packet.bytes),
        }
        if self.connections.len() > MAX_CONNECTIONS {
            return Err(CaptureError::TooLarge("20,000 connections"));
        }
        if self.kept_bytes > MAX_KEPT_BYTES {
            return Err(CaptureError::TooLarge("512 MiB of notifications"));
        }
        Ok(())
    }

    fn move_clock(&mut self, unix_us: i64) {
        let step_us = unix_us.saturating_sub(self.latest_unix_us);
        if !CLOCK_STEPS_US.contains(&step_us) {
            self.latest_unix_us = unix_us;
        } else if step_us > 0 {
            self.latest_unix_us = unix_us;
            self.now.steady_us = self.now.steady_us.saturating_add(step_us);
        }
        self.now.unix_us = unix_us;
        self.now.order += 1;
    }

    fn close(&mut self, key: (u32, u16)) {
        if let Some(index) = self.open.remove(&key) {
            self.connections[index].closed = Some(self.now);
        }
    }

    fn connect(&mut self, key: (u32, u16), peer: Option<Address>) -> usize {
        // The log may lack the end of the handle's last connection.
        self.close(key);
        self.open.insert(key, self.connections.len());
        self.connections.push(Connection {
            handle: key.1,
            peer,
            opened: self.now,
            closed: None,
            channels: Channels::default(),
            gatt: Gatt::default(),
        });
        self.connections.len() - 1
    }

    fn event(&mut self, adapter: u32, bytes: &[u8]) {
        match *bytes {
            [DISCONNECTED | CLASSIC_CONNECTED, _, SUCCESS, low, high, ..] => {
                self.close((adapter, handle_of(low, high)));
            }
            [LOW_ENERGY, _, kind, SUCCESS, low, high, _role, _address_type, ref rest @ ..]
                if LOW_ENERGY_CONNECTED.contains(&kind) =>
            {
                self.connect((adapter, handle_of(low, high)), rest.first_chunk().copied());
            }
            [LOW_ENERGY, _, kind, ref reports @ ..] => {
                for (address, claim) in advertising::claims(kind, reports) {
                    if self.claims.len() < MAX_ADVERTISERS {
                        let known = self.claims.entry(address).or_insert(claim);
                        known.side = known.side.or(claim.side);
                    }
                }
            }
            _ => {}
        }
    }

    fn data(&mut self, adapter: u32, direction: Option<Direction>, bytes: &[u8]) {
        let [low, high, length_low, length_high, ref payload @ ..] = *bytes else { return };
        self.data_packets += 1;
        let key = (adapter, handle_of(low, high));
        let index = self.open.get(&key).copied().unwrap_or_else(|| self.connect(key, None));
        let Connection { channels, gatt, .. } = &mut self.connections[index];
        let length = usize::from(u16::from_le_bytes([length_low, length_high]));
        let fragment = super::l2cap::Fragment {
            direction,
            boundary: high >> 4 & 0b11,
            is_cut: payload.len() < length,
            bytes: payload.get(..length).unwrap_or(payload),
        };
        let before = gatt.kept_bytes + channels.waiting_bytes();
        if let Some(pdu) = channels.take(&fragment) {
            gatt.take(self.now, direction, &pdu);
        }
        self.kept_bytes = self.kept_bytes + gatt.kept_bytes + channels.waiting_bytes() - before;
    }
}
