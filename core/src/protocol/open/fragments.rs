//! Messages that are longer than one notification.

use std::ops::Range;

use crate::protocol::{Emit, Malformed};

/// Set in the first byte of a fragment, beside its message's kind.
pub(super) const FRAGMENT: u8 = 0x80;
const HEAD_BYTES: usize = 4;
/// Messages that may be under way at once, since phones reorder notifications a little.
const OPEN_MESSAGES: usize = 4;

/// Sends each message in as few notifications as the MTU allows.
pub(super) struct Splitter {
    pub room: usize,
    number: u8,
    packet: Vec<u8>,
}

impl Splitter {
    pub fn new(mtu: u16) -> Splitter {
        Splitter { room: usize::from(mtu.clamp(23, 515)) - 3, number: 0, packet: Vec::new() }
    }

    /// `message` starts with its kind. One that needs more than 255 fragments is not sent.
    pub fn send(&mut self, message: &[u8], emit: Emit<'_>) {
        if message.len() <= self.room {
            return emit(message);
        }
        let parts = message[1..].chunks(self.room - HEAD_BYTES);
        let Ok(count) = u8::try_from(parts.len()) else { return };
        for (index, part) in (0..count).zip(parts) {
            self.packet.clear();
            self.packet.extend([message[0] | FRAGMENT, self.number, index, count]);
            self.packet.extend(part);
            emit(&self.packet);
        }
        self.number = self.number.wrapping_add(1);
    }
}

#[derive(Default)]
struct Partial {
    /// Kind, number and count of fragments.
    key: Option<[u8; 3]>,
    parts: Vec<(u8, Range<usize>)>,
    bytes: Vec<u8>,
}

/// Puts messages together again, from fragments in any order and with repeats.
#[derive(Default)]
pub(super) struct Joiner {
    partials: [Partial; OPEN_MESSAGES],
}

impl Joiner {
    /// Returns whether this fragment completed a message, which is then in `message`.
    pub fn add(&mut self, fragment: &[u8], message: &mut Vec<u8>) -> Result<bool, Malformed> {
        let &[kind, number, index, count, ref part @ ..] = fragment else { return Err(Malformed) };
        if index >= count || fragment.len() > 512 {
            return Err(Malformed);
        }
        for other in &mut self.partials {
            // Left in place, a remnant would be taken for part of the message 256 later.
            let distance = |key: &[u8; 3]| key[1].wrapping_sub(number).cast_signed().unsigned_abs();
            other.key.take_if(|key| usize::from(distance(key)) >= OPEN_MESSAGES);
        }
        let partial = &mut self.partials[usize::from(number) % OPEN_MESSAGES];
        if partial.key.replace([kind, number, count]) != Some([kind, number, count]) {
            partial.parts.clear();
            partial.bytes.clear();
        }
        let Err(place) = partial.parts.binary_search_by_key(&index, |(index, _)| *index) else {
            return Ok(false);
        };
        partial.parts.insert(place, (index, partial.bytes.len()..partial.bytes.len() + part.len()));
        partial.bytes.extend(part);
        if partial.parts.len() < usize::from(count) {
            return Ok(false);
        }
        message.clear();
        message.push(kind & !FRAGMENT);
        for (_, range) in &partial.parts {
            message.extend(&partial.bytes[range.clone()]);
        }
        Ok(true)
    }
}
