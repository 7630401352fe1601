//! How a file separates its cells and writes its numbers.

use super::{quoted, short};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Dialect {
    /// A space stands for any run of spaces.
    separator: u8,
    /// `None` where the head of the file does not show it.
    decimal_mark: Option<u8>,
}

/// A label in lower case, with one underscore between words: `Left Acc X [g]` is `left_acc_x_g`.
pub(crate) fn key_of(label: &str) -> String {
    let words = label.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_").to_ascii_lowercase()
}

const POWERS_OF_TEN: [f64; 16] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

impl Dialect {
    /// Judges by the first lines of a file.
    pub(crate) fn of(head: &[String]) -> Dialect {
        let declared = head.first().and_then(|line| {
            let line = line.trim_matches('"').to_ascii_lowercase();
            line.strip_prefix("sep=").and_then(|rest| rest.bytes().next())
        });
        // The later lines are data; titles and vendors' headers come first.
        let body = &head[head.len() / 2..];
        let splits_most_lines = |&separator: &u8| {
            let dialect = Dialect { separator, decimal_mark: None };
            2 * body.iter().filter(|line| dialect.cells(line).len() > 1).count() > body.len()
        };
        // A comma comes late, since beside another separator it is a decimal mark.
        let separator = declared.or_else(|| b"\t;|, ".iter().copied().find(splits_most_lines));
        let mut dialect = Dialect { separator: separator.unwrap_or(b','), decimal_mark: None };
        dialect.decimal_mark = (body.iter().chain(head))
            .find_map(|line| dialect.cells(line).iter().find_map(|cell| sure_decimal_mark(cell)));
        dialect
    }

    /// A line's cells, unquoted and trimmed.
    pub(crate) fn cells(&self, line: &str) -> Vec<String> {
        self.split(line).0
    }

    /// The cells, and whether the last one's quotes are still open.
    pub(super) fn split(&self, line: &str) -> (Vec<String>, bool) {
        let mut cells = Vec::new();
        let (mut cell, mut in_quotes) = (String::new(), false);
        let mut letters = line.chars().peekable();
        while let Some(letter) = letters.next() {
            match letter {
                '"' if in_quotes && letters.next_if_eq(&'"').is_some() => cell.push('"'),
                '"' if in_quotes || cell.trim().is_empty() => in_quotes = !in_quotes,
                _ if in_quotes || letter != char::from(self.separator) => cell.push(letter),
                ' ' if cell.is_empty() => {}
                _ => cells.push(std::mem::take(&mut cell).trim().to_owned()),
            }
        }
        cells.push(cell.trim().to_owned());
        (cells, in_quotes)
    }

    /// Reads a line of plain decimals, with NaN for a blank cell. This is nearly every line of a
    /// recording. False if any cell needs [`Dialect::number`].
    pub(crate) fn plain_numbers(&self, line: &[u8], numbers: &mut Vec<f64>) -> bool {
        numbers.clear();
        let mark = self.decimal_mark.unwrap_or(b'.');
        let byte_at = |at: usize| line.get(at).copied().unwrap_or(self.separator);
        let mut at = 0;
        while at <= line.len() {
            if let Some((digits, decimals, length)) = short::read(line, at, mark, self.separator) {
                numbers.push(f64::from(digits) / POWERS_OF_TEN[decimals]);
                at += length + 1;
                continue;
            }
            while at < line.len() && line[at] == b' ' {
                at += 1;
            }
            let cell_start = at;
            let negative = byte_at(at) == b'-';
            at += usize::from(negative);
            let mut digits = 0u64;
            let mut read_digits = |at: &mut usize| {
                let start = *at;
                while let Some(digit @ 0..=9) = line.get(*at).map(|byte| byte.wrapping_sub(b'0')) {
                    digits = digits.wrapping_mul(10).wrapping_add(u64::from(digit));
                    *at += 1;
                }
                *at - start
            };
            let whole = read_digits(&mut at);
            let mut decimals = 0;
            if byte_at(at) == mark && mark != self.separator {
                at += 1;
                decimals = read_digits(&mut at);
            }
            if byte_at(at) == self.separator && (1..=15).contains(&(whole + decimals)) {
                // Both numbers are exact, so the quotient is correctly rounded.
                let size = digits as i64 as f64 / POWERS_OF_TEN[decimals];
                numbers.push(if negative { -size } else { size });
            } else if at == cell_start && byte_at(at) == self.separator {
                numbers.push(f64::NAN);
            } else {
                // Long decimals and exponents, as programs print them.
                let rest = &line[cell_start..];
                let length = memchr::memchr(self.separator, rest).unwrap_or(rest.len());
                match fast_float2::parse::<f64, _>(&rest[..length]) {
                    Ok(number) if mark == b'.' && number.is_finite() => numbers.push(number),
                    _ => return false,
                }
                at = cell_start + length;
            }
            at += 1;
        }
        true
    }

    /// Reads `1,234` as a decimal, where the file does not show its mark.
    pub(crate) fn as_decimal(&self, cell: &str) -> Option<f64> {
        let with_comma = Dialect { decimal_mark: Some(b','), ..*self };
        with_comma.number(cell).ok().filter(|_| self.decimal_mark.is_none())
    }

    /// Reads any spelling of a number. NaN stands for a cell that says it has no value.
    pub(crate) fn number(&self, cell: &str) -> Result<f64, String> {
        let mut text: String = (cell.chars())
            .filter(|c| !matches!(c, '\u{a0}' | '\u{202f}' | '\''))
            .map(|c| if c == '\u{2212}' { '-' } else { c })
            .collect();
        let no_value = ["", "nan", "na", "n/a", "#n/a", "null", "none", "-"];
        if no_value.iter().any(|word| text.eq_ignore_ascii_case(word)) {
            return Ok(f64::NAN);
        }
        let mark = match self.decimal_mark.or_else(|| sure_decimal_mark(&text)) {
            Some(b',') => ',',
            None if is_grouped(&text, ',') => {
                return Err(format!(
                    "{} could be thousands or decimals; save without thousands separators",
                    quoted(cell)
                ));
            }
            _ => '.',
        };
        let other_mark = if mark == '.' { ',' } else { '.' };
        for group in [other_mark, ' '] {
            if is_grouped(text.split(mark).next().unwrap_or(""), group) {
                text = text.replace(group, "");
            }
        }
        if text.contains(other_mark) && sure_decimal_mark(&text).is_some() {
            return Err(format!("{} has another decimal mark than the lines before", quoted(cell)));
        }
        (fast_float2::parse::<f64, _>(text.replace(mark, ".")).ok())
            .filter(|number| number.is_finite())
            .ok_or_else(|| format!("{} is not a number", quoted(cell)))
    }
}

/// Whether `text` is a whole number with `group` between its thousands.
fn is_grouped(text: &str, group: char) -> bool {
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    text.trim_start_matches(['-', '+']).split_once(group).is_some_and(|(first, rest)| {
        (1..=3).contains(&first.len())
            && is_digits(first)
            && !first.starts_with('0')
            && rest.split(group).all(|part| part.len() == 3 && is_digits(part))
    })
}

/// The decimal mark, if this cell is a number that can be read in one way only.
fn sure_decimal_mark(cell: &str) -> Option<u8> {
    let at = cell.rfind(['.', ','])?;
    let mark = cell.as_bytes()[at];
    let is_number = cell.bytes().all(|byte| b"0123456789.,+-eE".contains(&byte))
        && cell.as_bytes().get(at + 1).is_some_and(u8::is_ascii_digit)
        && !cell[..at].contains(char::from(mark));
    (is_number && !is_grouped(cell, char::from(mark))).then_some(mark)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn dialect(text: &str) -> Dialect {
        Dialect::of(&text.lines().map(str::to_owned).collect::<Vec<_>>())
    }

    #[test]
    fn a_mark_before_three_digits_is_read_as_the_file_shows_elsewhere() {
        assert_eq!(dialect("a;b\n0,01;1").number("1,234"), Ok(1.234));
        assert_eq!(dialect("a;b\n0,01;1").number("1.234"), Ok(1234.0));
        assert_eq!(dialect("a;b\n0.01;1").number("1,234.5"), Ok(1234.5));
        assert!(dialect("a;b\n10;1").number("1,234").unwrap_err().contains("thousands"));
        assert!(dialect("a;b\n0,01;1").number("1.5").unwrap_err().contains("decimal mark"));
    }

    proptest::proptest! {
        #[test]
        fn the_fast_reader_agrees_with_the_standard_one(value in -1e9..1e9f64, decimals in 0..18usize) {
            let text = format!("{value:.decimals$}");
            let mut numbers = Vec::new();
            assert!(dialect("a,b\n0.5,1").plain_numbers(format!("{text},").as_bytes(), &mut numbers));
            assert_eq!(numbers[0], text.parse::<f64>().unwrap());
            assert!(numbers[1].is_nan());
        }
    }
}
