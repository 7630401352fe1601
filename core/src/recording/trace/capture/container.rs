//! Finds the HCI packets in a log file, whichever tool wrote it.
//!
//! btsnoop and PacketLogger are a fixed head before each packet, and are read here. No crate reads
//! the second, or btmon's kind of the first.

use std::io::{self, BufReader, Cursor, Read};

use flate2::read::MultiGzDecoder;

use super::{CaptureError, Ending, MAGIC, pcap};

/// The longest ACL packet, with room for any head before it.
const MAX_PACKET_BYTES: usize = (1 << 16) + 64;
/// Enough to tell the formats apart.
const PEEK_BYTES: u64 = 16;
/// btsnoop counts from the year 0.
const BTSNOOP_1970_US: i64 = 0x00DC_DDB3_0F2F_8000;
const BTSNOOP_BARE: u32 = 1001;
const BTSNOOP_UART: u32 = 1002;
const BTSNOOP_MONITOR: u32 = 2001;

/// Which way a packet went, as seen from the phone or computer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Direction {
    Sent,
    Received,
}

impl Direction {
    /// btsnoop and pcap both set the lowest bit for a received packet.
    pub fn from_flags(flags: u32) -> Direction {
        if flags & 1 == 0 { Direction::Sent } else { Direction::Received }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Command,
    Event,
    /// One link type of pcap does not give the direction.
    Data(Option<Direction>),
    AdapterClosed,
}

/// One HCI packet, without the byte that gives its kind on a UART.
pub(super) struct Packet<'a> {
    pub unix_us: i64,
    /// Each adapter numbers its connections by itself.
    pub adapter: u32,
    pub kind: Kind,
    pub bytes: &'a [u8],
}

impl<'a> Packet<'a> {
    /// From the UART form (Bluetooth Core, volume 4, part A), unless it is of a kind we ignore.
    pub fn from_uart(unix_us: i64, direction: Option<Direction>, bytes: &'a [u8]) -> Option<Self> {
        let (kind, bytes) = match bytes.split_first()? {
            (1, rest) => (Kind::Command, rest),
            (2, rest) => (Kind::Data(direction), rest),
            (4, rest) => (Kind::Event, rest),
            _ => return None,
        };
        Some(Packet { unix_us, adapter: 0, kind, bytes })
    }

    /// From Linux's monitor channel. `head` has the adapter in its high half and the opcode below.
    pub fn from_monitor(unix_us: i64, head: u32, bytes: &'a [u8]) -> Option<Self> {
        let kind = match head & 0xFFFF {
            // The adapter was removed, or closed.
            1 | 9 => Kind::AdapterClosed,
            2 => Kind::Command,
            3 => Kind::Event,
            4 => Kind::Data(Some(Direction::Sent)),
            5 => Kind::Data(Some(Direction::Received)),
            _ => return None,
        };
        Some(Packet { unix_us, adapter: head >> 16, kind, bytes })
    }
}

/// Takes each packet in turn.
pub(super) type Take<'a> = &'a mut dyn FnMut(Packet<'_>) -> Result<(), CaptureError>;

/// The first bytes of `input`, and all of it again. It works on a pipe too.
pub(super) fn peek<R: Read>(mut input: R) -> io::Result<(Vec<u8>, impl Read + use<R>)> {
    let mut start = Vec::new();
    input.by_ref().take(PEEK_BYTES).read_to_end(&mut start)?;
    Ok((start.clone(), Cursor::new(start).chain(input)))
}

/// Gives `take` every packet of a log, which may be gzipped, and says how the log ends.
pub(super) fn read(input: impl Read, take: Take<'_>) -> Result<Ending, CaptureError> {
    let (start, input) = peek(input)?;
    if start.starts_with(&[0x1F, 0x8B]) {
        return read_plain(&mut BufReader::new(MultiGzDecoder::new(input)), take);
    }
    read_plain(&mut BufReader::new(input), take)
}

fn read_plain(input: &mut dyn Read, take: Take<'_>) -> Result<Ending, CaptureError> {
    let (start, mut input) = peek(input)?;
    match start[..] {
        [b'b', b't', b's', b'n', b'o', b'o', b'p', 0, ..] => btsnoop(&mut input, take),
        [0x0A, 0x0D, 0x0D, 0x0A, ..] => pcap::read_next_generation(&mut input, take),
        [0xA1, 0xB2, 0xC3, 0xD4, ..]
        | [0xD4, 0xC3, 0xB2, 0xA1, ..]
        | [0xA1, 0xB2, 0x3C, 0x4D, ..]
        | [0x4D, 0x3C, 0xB2, 0xA1, ..] => pcap::read_classic(&mut input, take),
        _ if start.starts_with(&MAGIC) => Err(CaptureError::AlreadyATrace),
        [b'P', b'K', 3, 4, ..] => Err(CaptureError::Zip),
        _ => {
            let number = packet_logger_order(&start).ok_or(CaptureError::UnknownFormat)?;
            packet_logger(&mut input, number, take)
        }
    }
}

/// How a log ends whose reading failed. Only a fault of the disk is an error.
pub(super) fn ending_after(error: io::Error) -> Result<Ending, CaptureError> {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => Ok(Ending::Cut),
        io::ErrorKind::InvalidData | io::ErrorKind::InvalidInput => Ok(Ending::Damaged),
        _ => Err(error.into()),
    }
}

/// Reads records to the end. Each is a head of `N` bytes, and as many more as `length_of` says.
fn records<const N: usize>(
    input: &mut dyn Read,
    length_of: impl Fn(&[u8; N]) -> Option<u32>,
    mut take: impl FnMut(&[u8; N], &[u8]) -> Result<(), CaptureError>,
) -> Result<Ending, CaptureError> {
    let (mut head, mut body) = ([0; N], Vec::new());
    loop {
        match input.read(&mut head[..1]) {
            Ok(0) => return Ok(Ending::Complete),
            Ok(_) => {}
            Err(error) => return ending_after(error),
        }
        if let Err(error) = input.read_exact(&mut head[1..]) {
            return ending_after(error);
        }
        // After a power cut, a file system may leave zeros where data was to go.
        if head == [0; N] {
            return Ok(Ending::Cut);
        }
        match length_of(&head).map(|length| length as usize) {
            Some(length @ ..=MAX_PACKET_BYTES) => body.resize(length, 0),
            _ => return Ok(Ending::Damaged),
        }
        if let Err(error) = input.read_exact(&mut body) {
            return ending_after(error);
        }
        take(&head, &body)?;
    }
}

/// Reads four bytes in one order or the other.
type Number = fn([u8; 4]) -> u32;

fn word(head: &[u8], index: usize, number: Number) -> u32 {
    head.as_chunks().0.get(index).copied().map_or(0, number)
}

fn btsnoop(input: &mut dyn Read, take: Take<'_>) -> Result<Ending, CaptureError> {
    let word = |head: &[u8], index| word(head, index, u32::from_be_bytes);
    let mut header = [0; 16];
    input.read_exact(&mut header).map_err(|_| CaptureError::Header)?;
    let link_type = word(&header, 3);
    if ![BTSNOOP_BARE, BTSNOOP_UART, BTSNOOP_MONITOR].contains(&link_type) {
        return Err(CaptureError::LinkType(link_type));
    }
    // The head: original length, included length, flags, packets dropped, and the time.
    let take = |head: &[u8; 24], bytes: &[u8]| {
        let stamp_us = (i64::from(word(head, 4)) << 32) | i64::from(word(head, 5));
        let (unix_us, flags) = (stamp_us.saturating_sub(BTSNOOP_1970_US), word(head, 2));
        let direction = Some(Direction::from_flags(flags));
        let packet = match link_type {
            BTSNOOP_UART => Packet::from_uart(unix_us, direction, bytes),
            BTSNOOP_MONITOR => Packet::from_monitor(unix_us, flags, bytes),
            _ => {
                let kind = match flags & 3 {
                    2 => Kind::Command,
                    3 => Kind::Event,
                    _ => Kind::Data(direction),
                };
                Some(Packet { unix_us, adapter: 0, kind, bytes })
            }
        };
        packet.map_or(Ok(()), &mut *take)
    };
    records(input, |head| Some(word(head, 1)), take)
}

/// PacketLogger has no magic number, and old files are big-endian. A file is taken for one if its
/// first length is plausible in either order and its first kind is known.
fn packet_logger_order(start: &[u8]) -> Option<Number> {
    let is_known_kind = matches!(start.get(12)?, 0x00..=0x0F | 0xF0..=0xFF);
    let orders: [Number; 2] = [u32::from_le_bytes, u32::from_be_bytes];
    orders
        .into_iter()
        .find(|&number| is_known_kind && (9..1 << 16).contains(&word(start, 0, number)))
}

fn packet_logger(
    input: &mut dyn Read,
    number: Number,
    take: Take<'_>,
) -> Result<Ending, CaptureError> {
    // The head: the length of all that follows it, seconds, and microseconds.
    let take = |head: &[u8; 12], body: &[u8]| {
        let [seconds, micros] = [1, 2].map(|index| i64::from(word(head, index, number)));
        let (kind, bytes) = match body.split_first() {
            Some((0, rest)) => (Kind::Command, rest),
            Some((1, rest)) => (Kind::Event, rest),
            Some((2, rest)) => (Kind::Data(Some(Direction::Sent)), rest),
            Some((3, rest)) => (Kind::Data(Some(Direction::Received)), rest),
            _ => return Ok(()),
        };
        take(Packet { unix_us: seconds * 1_000_000 + micros, adapter: 0, kind, bytes })
    };
    records(input, |head| word(head, 0, number).checked_sub(8), take)
}
