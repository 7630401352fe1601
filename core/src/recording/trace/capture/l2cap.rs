//! Joins one connection's fragments into ATT messages (Bluetooth Core, volume 3, part A).
//!
//! ATT travels on a fixed channel, and since Bluetooth 5.2 also on channels that are opened for it.
//! All other channels are dropped here, the one that carries pairing keys among them.

use std::collections::BTreeMap;

use super::container::Direction;

const ATT_CHANNEL: u16 = 4;
const SIGNALLING_CHANNEL: u16 = 5;
const CONNECT_REQUEST: u8 = 0x17;
const CONNECT_RESPONSE: u8 = 0x18;
const DISCONNECT_RESPONSE: u8 = 0x07;
const ENHANCED_ATT_SERVICE: [u8; 2] = [0x27, 0x00];
/// The identifiers that a channel can be given on a low energy link.
const OPENED_CHANNELS: std::ops::RangeInclusive<u16> = 0x40..=0x7F;

// A fragment's boundary flag.
const FIRST_FROM_HOST: u8 = 0b00;
const CONTINUES: u8 = 0b01;

/// The payload of one ACL packet.
pub(super) struct Fragment<'a> {
    pub direction: Option<Direction>,
    pub boundary: u8,
    /// Whether the log holds less of it than was sent.
    pub is_cut: bool,
    pub bytes: &'a [u8],
}

/// One whole ATT message.
pub(super) struct Pdu {
    /// Tells the ATT channels apart, since each has its own request under way.
    pub bearer: u16,
    pub bytes: Vec<u8>,
}

/// One direction of a channel that was opened for ATT.
struct Opened {
    bearer: u16,
    /// A message that is not yet whole, after its length.
    message: Vec<u8>,
}

#[derive(Default)]
pub(super) struct Channels {
    /// Frames that may have been ATT, and that the log lacks a part of.
    pub cut_packets: u64,
    /// The frame under way in each direction.
    frames: [Vec<u8>; 2],
    opened: BTreeMap<(Direction, u16), Opened>,
    /// The number of a request for ATT channels, and the identifiers that it offered.
    offer: Option<(u8, Vec<u16>)>,
}

fn number_at(bytes: &[u8], at: usize) -> Option<u16> {
    Some(u16::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}

fn numbers(bytes: &[u8]) -> impl Iterator<Item = u16> {
    bytes.as_chunks().0.iter().copied().map(u16::from_le_bytes)
}

impl Channels {
    pub fn waiting_bytes(&self) -> usize {
        let messages = self.opened.values().map(|opened| &opened.message);
        self.frames.iter().chain(messages).map(Vec::len).sum()
    }

    /// Where the log gives no direction: only a host marks a first fragment with zero, and a later
    /// fragment belongs to a frame that is under way.
    fn infer_direction(&self, boundary: u8) -> Direction {
        let is_receiving = !self.frames[Direction::Received as usize].is_empty();
        match boundary {
            FIRST_FROM_HOST => Direction::Sent,
            CONTINUES if !is_receiving => Direction::Sent,
            _ => Direction::Received,
        }
    }

    fn abandon(&mut self, direction: Direction) {
        let frame = std::mem::take(&mut self.frames[direction as usize]);
        let channel = number_at(&frame, 2).unwrap_or(ATT_CHANNEL);
        let opened = self.opened.get_mut(&(direction, channel));
        self.cut_packets += u64::from(channel == ATT_CHANNEL || opened.is_some());
        if let Some(opened) = opened {
            opened.message = Vec::new();
        }
    }

    /// Gives the ATT message that this fragment completes, if it does.
    pub fn take(&mut self, fragment: &Fragment<'_>) -> Option<Pdu> {
        let direction = fragment.direction.unwrap_or(self.infer_direction(fragment.boundary));
        let is_under_way = !self.frames[direction as usize].is_empty();
        match (fragment.boundary == CONTINUES, is_under_way) {
            (true, false) => return None,
            (false, true) => self.abandon(direction),
            _ => {}
        }
        let frame = &mut self.frames[direction as usize];
        frame.extend(fragment.bytes);
        let whole = number_at(frame, 0).map_or(usize::MAX, |length| 4 + usize::from(length));
        if fragment.is_cut || frame.len() > whole {
            self.abandon(direction);
            return None;
        }
        if frame.len() < whole {
            return None;
        }
        let mut bytes = std::mem::take(frame);
        let channel = number_at(&bytes, 2)?;
        bytes.drain(..4);
        match channel {
            ATT_CHANNEL => Some(Pdu { bearer: ATT_CHANNEL, bytes }),
            SIGNALLING_CHANNEL => {
                self.signal(direction, &bytes);
                None
            }
            _ => self.segment(direction, channel, &bytes),
        }
    }

    fn segment(&mut self, direction: Direction, channel: u16, bytes: &[u8]) -> Option<Pdu> {
        let Opened { bearer, message } = self.opened.get_mut(&(direction, channel))?;
        message.extend(bytes);
        let whole = 2 + usize::from(number_at(message, 0)?);
        if message.len() < whole {
            return None;
        }
        let message = std::mem::take(message);
        (message.len() == whole).then(|| Pdu { bearer: *bearer, bytes: message[2..].to_vec() })
    }

    /// Each end picks the identifier that it receives on.
    fn signal(&mut self, direction: Direction, command: &[u8]) {
        let [code, number, _, _, ref fields @ ..] = *command else { return };
        let back = if direction == Direction::Sent { Direction::Received } else { Direction::Sent };
        // Both the request and its response list their identifiers after four other numbers.
        let identifiers = || numbers(fields).skip(4);
        match code {
            CONNECT_REQUEST if fields.starts_with(&ENHANCED_ATT_SERVICE) => {
                self.offer = Some((number, identifiers().take(OPENED_CHANNELS.len()).collect()));
            }
            CONNECT_RESPONSE => {
                let Some((_, offered)) = self.offer.take_if(|offer| offer.0 == number) else {
                    return;
                };
                for (asker, answerer) in offered.into_iter().zip(identifiers()) {
                    if OPENED_CHANNELS.contains(&asker) && OPENED_CHANNELS.contains(&answerer) {
                        let bearer =
                            if direction == Direction::Received { asker } else { answerer };
                        for key in [(direction, asker), (back, answerer)] {
                            self.opened.insert(key, Opened { bearer, message: Vec::new() });
                        }
                    }
                }
            }
            DISCONNECT_RESPONSE => {
                for key in [back, direction].into_iter().zip(numbers(fields)) {
                    self.opened.remove(&key);
                }
            }
            _ => {}
        }
    }
}
