//! The latest seconds of a session, until they are part of a whole block.
//!
//! A new row each second would cost five pages of SQLite's log: its own, the index's, and those
//! that say which pages are in use. So the tail lies in slots, which are rows of `samples` that
//! fill one page each and are written over in place.

use rusqlite::{Connection, params};

/// The `block` of every slot. Its `part` is its number.
pub(super) const SLOT_BLOCK: i64 = -1;
/// With the other columns, this fits one page of 4,096 bytes.
const SLOT_BYTES: usize = 4032;
/// The block that it belongs to, the length of its share of a part, and whether that ends the part.
const HEAD_BYTES: usize = 4 + 2 + 1;
/// A part of up to this size takes one slot.
pub(super) const ROOM_BYTES: usize = SLOT_BYTES - HEAD_BYTES;

/// Writes a part of a block from slot `first` on. Gives the slot after its last.
pub(super) fn write(
    db: &Connection,
    session_id: i64,
    block: i64,
    first: i64,
    part: &[u8],
) -> rusqlite::Result<i64> {
    let mut put = db.prepare_cached(
        "INSERT INTO samples VALUES (?1, ?2, ?3, ?4)
         ON CONFLICT DO UPDATE SET bytes = excluded.bytes",
    )?;
    let end = first + part.len().div_ceil(ROOM_BYTES) as i64;
    for (slot, share) in (first..end).zip(part.chunks(ROOM_BYTES)) {
        let mut bytes = [0; SLOT_BYTES];
        bytes[..4].copy_from_slice(&(block as u32).to_le_bytes());
        bytes[4..6].copy_from_slice(&(share.len() as u16).to_le_bytes());
        bytes[6] = u8::from(slot + 1 == end);
        bytes[HEAD_BYTES..][..share.len()].copy_from_slice(share);
        put.execute(params![session_id, SLOT_BLOCK, slot, &bytes[..]])?;
    }
    Ok(end)
}

pub(super) fn remove(db: &Connection, session_id: i64) -> rusqlite::Result<()> {
    let delete = "DELETE FROM samples WHERE session_id = ?1 AND block = ?2";
    db.execute(delete, [session_id, SLOT_BLOCK]).map(drop)
}

/// The parts that were saved of one block.
pub(super) struct Tail {
    pub block: i64,
    pub parts: Vec<Vec<u8>>,
}

/// What a session's slots hold, in the order of their numbers. `None` if there are none, or the
/// first is damaged.
pub(super) fn read(db: &Connection, session_id: i64) -> rusqlite::Result<Option<Tail>> {
    let mut query = db.prepare_cached(
        "SELECT bytes FROM samples WHERE session_id = ?1 AND block = ?2 ORDER BY part",
    )?;
    let mut rows = query.query([session_id, SLOT_BLOCK])?;
    let (mut tail, mut part) = (None, Vec::new());
    while let Some(row) = rows.next()? {
        let Some((block, share, ends_part)) = unpack(row.get_ref(0)?.as_blob()?) else { break };
        let tail = tail.get_or_insert(Tail { block, parts: Vec::new() });
        // The slots from here on are left over from earlier blocks.
        if block != tail.block {
            break;
        }
        part.extend_from_slice(share);
        if ends_part {
            tail.parts.push(std::mem::take(&mut part));
        }
    }
    Ok(tail)
}

fn unpack(slot: &[u8]) -> Option<(i64, &[u8], bool)> {
    let (&[b0, b1, b2, b3, low, high, ends_part], room) = slot.split_first_chunk::<HEAD_BYTES>()?;
    let share = room.get(..usize::from(u16::from_le_bytes([low, high])))?;
    Some((u32::from_le_bytes([b0, b1, b2, b3]).into(), share, ends_part != 0))
}
