//! The requests and replies of the buffered mode, in which the host pulls packets by serial.

/// What the insole answers.
#[derive(Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Reply {
    Position { serial: u16, watermark: u8, stored: u16 },
    Unavailable { start: u16, count: u16 },
}

/// Asks for up to 30 ranges of packets, each a first serial and a count.
pub fn fetch(ranges: &[(u16, u16)]) -> Vec<u8> {
    let numbers = ranges.iter().flat_map(|&(start, count)| [start, count]);
    let mut request = vec![0x0B, 0x02];
    request.extend(numbers.flat_map(u16::to_be_bytes));
    request.resize(122, 0);
    request
}

/// Reads a reply that carries data.
pub fn reply(bytes: &[u8]) -> Option<Reply> {
    let number = |high, low| u16::from_be_bytes([high, low]);
    match *bytes {
        [0x35, 1, a, b, watermark, c, d, ..] => {
            Some(Reply::Position { serial: number(a, b), watermark, stored: number(c, d) })
        }
        [0x35, 2, a, b, c, d, ..] => {
            Some(Reply::Unavailable { start: number(a, b), count: number(c, d) })
        }
        _ => None,
    }
}
