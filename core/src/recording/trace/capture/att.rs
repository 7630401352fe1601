//! Keeps what one device sent over ATT, and where discovery found the characteristics that an
//! insole has (Bluetooth Core, volume 3, parts F and G).

use std::collections::{BTreeMap, BTreeSet};

use uuid::Uuid;

use super::container::Direction;
use super::hci::Instant;
use super::l2cap::Pdu;
use crate::protocol::Family;

const DEFAULT_MTU: u16 = 23;
const MAX_VALUE_BYTES: usize = 512;
const CHARACTERISTIC_DECLARATION: [u8; 2] = [0x03, 0x28];
/// The UUID that 16-bit ones are short for.
const BASE_UUID: u128 = 0x0000_0000_0000_1000_8000_0080_5F9B_34FB;

const ERROR: u8 = 0x01;
const MTU_REQUEST: u8 = 0x02;
const MTU_RESPONSE: u8 = 0x03;
const INFORMATION_RESPONSE: u8 = 0x05;
const BY_TYPE_REQUEST: u8 = 0x08;
const BY_TYPE_RESPONSE: u8 = 0x09;
const READ_REQUEST: u8 = 0x0A;
const READ_RESPONSE: u8 = 0x0B;
const BLOB_REQUEST: u8 = 0x0C;
const BLOB_RESPONSE: u8 = 0x0D;
const NOTIFICATION: u8 = 0x1B;
const INDICATION: u8 = 0x1D;
const MULTIPLE_NOTIFICATION: u8 = 0x23;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    Notified,
    Read,
}

/// A characteristic's value, as it came from the device.
pub(super) struct Value {
    pub at: Instant,
    pub handle: u16,
    pub origin: Origin,
    pub bytes: Vec<u8>,
}

/// The handle of each characteristic that some family has, by its UUID.
pub(super) type Handles = BTreeMap<&'static str, u16>;

/// A response does not repeat what it answers.
enum Request {
    ByType(Vec<u8>),
    Read { handle: u16, offset: usize },
}

#[derive(Default)]
pub(super) struct Gatt {
    pub values: Vec<Value>,
    pub handles: Handles,
    /// Handles that discovery showed to be something else.
    pub other_handles: BTreeSet<u16>,
    pub kept_bytes: usize,
    /// The least that either end offered.
    mtu: Option<u16>,
    /// The host's request under way on each bearer.
    requests: BTreeMap<u16, Request>,
    /// The index of the latest value that was read, which a long read adds to.
    last_read: Option<usize>,
}

/// A little-endian UUID of 16 or 128 bits.
pub(super) fn uuid_of(bytes: &[u8]) -> Option<Uuid> {
    match *bytes {
        [low, high] => Some(BASE_UUID | u128::from(u16::from_le_bytes([low, high])) << 96),
        _ => bytes.try_into().ok().map(u128::from_le_bytes),
    }
    .map(Uuid::from_u128)
}

fn split_number(bytes: &[u8]) -> Option<(u16, &[u8])> {
    bytes.split_first_chunk().map(|(number, rest)| (u16::from_le_bytes(*number), rest))
}

impl Gatt {
    pub fn mtu(&self) -> u16 {
        self.mtu.unwrap_or(DEFAULT_MTU)
    }

    pub fn take(&mut self, at: Instant, direction: Option<Direction>, pdu: &Pdu) -> Option<()> {
        let (&opcode, fields) = pdu.bytes.split_first()?;
        // A client sends the even opcodes. The device may be a client of the phone too, and that
        // traffic is not ours. Without a direction, the phone is taken to be the only client.
        let from_client = if opcode % 2 == 0 { Direction::Sent } else { Direction::Received };
        let is_ours = direction.is_none_or(|direction| direction == from_client);
        match opcode {
            MTU_REQUEST | MTU_RESPONSE => {
                let (offered, _) = split_number(fields)?;
                self.mtu = Some(self.mtu.unwrap_or(u16::MAX).min(offered).max(DEFAULT_MTU));
            }
            _ if !is_ours => {}
            BY_TYPE_REQUEST => {
                let uuid = fields.get(4..).filter(|uuid| uuid.len() <= 16)?;
                self.requests.insert(pdu.bearer, Request::ByType(uuid.to_vec()));
            }
            READ_REQUEST | BLOB_REQUEST => {
                let (handle, rest) = split_number(fields)?;
                let offset = split_number(rest).map_or(0, |(offset, _)| offset.into());
                self.requests.insert(pdu.bearer, Request::Read { handle, offset });
            }
            ERROR | BY_TYPE_RESPONSE | READ_RESPONSE | BLOB_RESPONSE => {
                match (opcode, self.requests.remove(&pdu.bearer)?) {
                    (BY_TYPE_RESPONSE, Request::ByType(uuid)) => self.by_type(at, &uuid, fields)?,
                    (READ_RESPONSE | BLOB_RESPONSE, Request::Read { handle, offset }) => {
                        self.read(at, handle, offset, fields)?;
                    }
                    _ => {}
                }
            }
            INFORMATION_RESPONSE => {
                let (&format, entries) = fields.split_first()?;
                for entry in entries.chunks_exact(if format == 1 { 4 } else { 18 }) {
                    let (handle, uuid) = split_number(entry)?;
                    self.discover(handle, uuid);
                }
            }
            NOTIFICATION | INDICATION => {
                let (handle, value) = split_number(fields)?;
                self.keep(at, handle, Origin::Notified, value);
            }
            MULTIPLE_NOTIFICATION => {
                let mut rest = fields;
                while let Some((handle, after)) = split_number(rest) {
                    let (length, after) = split_number(after)?;
                    let (value, after) = after.split_at_checked(length.into())?;
                    self.keep(at, handle, Origin::Notified, value);
                    rest = after;
                }
            }
            _ => {}
        }
        Some(())
    }

    fn by_type(&mut self, at: Instant, uuid: &[u8], fields: &[u8]) -> Option<()> {
        let (&length, entries) = fields.split_first().filter(|(length, _)| **length >= 2)?;
        let is_discovery = uuid_of(uuid) == uuid_of(&CHARACTERISTIC_DECLARATION);
        for entry in entries.chunks_exact(length.into()) {
            let (handle, value) = split_number(entry)?;
            if is_discovery {
                // After a byte of properties come the value's handle and its UUID.
                let (handle, uuid) = split_number(value.get(1..)?)?;
                self.discover(handle, uuid);
            } else if self.discover(handle, uuid) {
                self.keep(at, handle, Origin::Read, value);
            }
        }
        Some(())
    }

    fn read(&mut self, at: Instant, handle: u16, offset: usize, part: &[u8]) -> Option<()> {
        if offset == 0 {
            self.last_read = Some(self.values.len());
            self.keep(at, handle, Origin::Read, part);
            return Some(());
        }
        let value = self.values.get_mut(self.last_read?)?;
        let follows = value.handle == handle && value.bytes.len() == offset;
        if follows && offset + part.len() <= MAX_VALUE_BYTES {
            value.bytes.extend(part);
            self.kept_bytes += part.len();
        }
        Some(())
    }

    /// Returns whether some family has this characteristic.
    fn discover(&mut self, handle: u16, uuid: &[u8]) -> bool {
        let Some(uuid) = uuid_of(uuid).map(|uuid| uuid.to_string()) else { return false };
        let mut known = Family::ALL.iter().flat_map(|family| family.protocol().characteristics);
        let Some(uuid) = known.find(|known| **known == uuid) else {
            self.kept_bytes += size_of::<usize>() * usize::from(self.other_handles.insert(handle));
            return false;
        };
        self.handles.insert(uuid, handle);
        true
    }

    fn keep(&mut self, at: Instant, handle: u16, origin: Origin, value: &[u8]) {
        // As on a live link, an impossible length becomes an empty packet, which is malformed.
        let bytes = if value.len() > MAX_VALUE_BYTES { Vec::new() } else { value.to_vec() };
        self.kept_bytes += size_of::<Value>() + bytes.len();
        self.values.push(Value { at, handle, origin, bytes });
    }
}
