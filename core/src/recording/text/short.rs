//! Reads a decimal of up to seven characters in one 64-bit word.
//!
//! A loop over its digits would guess their number wrongly in every other cell, and those wrong
//! guesses are most of the cost of reading a recording.

use std::hint::select_unpredictable;

const EACH_BYTE: u64 = 0x0101_0101_0101_0101;

/// Eight bytes from `at` on, with separators past the end of the line.
#[inline(always)]
fn word_at(line: &[u8], at: usize, separator: u8) -> Option<u64> {
    let rest = line.get(at..)?;
    if let Some(bytes) = rest.first_chunk() {
        return Some(u64::from_le_bytes(*bytes));
    }
    let known = u64::from_le_bytes(*line.last_chunk()?).checked_shr(64 - 8 * rest.len() as u32)?;
    Some(known | (EACH_BYTE * u64::from(separator)) << (8 * rest.len()))
}

/// The digits as a whole number, how many are decimals, and the length of the cell. `None` for
/// anything but digits with at most one mark, ended by the separator.
#[inline(always)]
pub(super) fn read(line: &[u8], at: usize, mark: u8, separator: u8) -> Option<(u32, usize, usize)> {
    let word = word_at(line, at, separator)?;
    let values = word ^ (EACH_BYTE * u64::from(b'0'));
    let others = (((values & (EACH_BYTE * 0x7f)) + EACH_BYTE * 0x76) | values) & (EACH_BYTE * 0x80);
    let bit_of = |flags: u64| flags.trailing_zeros() & !7;
    let byte_at = |bit: u32| word.wrapping_shr(bit) as u8;
    let first = bit_of(others);
    let has_mark = (byte_at(first) == mark) & (mark != separator);
    let end = select_unpredictable(has_mark, bit_of(others & others.wrapping_sub(1)), first);
    let digit_bits = end.wrapping_sub(8 * u32::from(has_mark));
    if !((end < 64) & (byte_at(end) == separator) & (digit_bits > 0)) {
        return None;
    }
    // Close up the mark, and push what follows the cell out of the word.
    let whole_part = (1u64 << first) - 1;
    let digits = ((values & whole_part) | ((values >> 8) & !whole_part)) << (64 - digit_bits);
    let pairs = (digits.wrapping_mul(10) + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100) + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    let number = fours.wrapping_mul(10_000).wrapping_add(fours >> 32) as u32;
    Some((number, (digit_bits - first) as usize / 8, end as usize / 8))
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_short_cell_is_read_as_the_standard_library_does_or_not_at_all() {
        let letters = *b"097.,/:\xb0";
        let mut read_count = 0;
        for code in 0..8usize.pow(6) {
            let text: Vec<u8> = (0..6).map(|place| letters[code >> (3 * place) & 7]).collect();
            for line in [[b"99", &text[..], b",1"].concat(), [b"1,", &text[..]].concat()] {
                let at = if line[1] == b',' { 2 } else { 1 };
                let cell = line[at..].split(|&byte| byte == b',').next().unwrap();
                let expected = str::from_utf8(cell).ok().and_then(|cell| cell.parse::<f64>().ok());
                let found = super::read(&line, at, b'.', b',').map(|(digits, decimals, length)| {
                    assert_eq!(length, cell.len());
                    f64::from(digits) / f64::from(10u32.pow(decimals as u32))
                });
                assert_eq!(found, expected, "{line:?}");
                read_count += usize::from(found.is_some());
            }
        }
        assert!(read_count > 10_000);
    }
}
