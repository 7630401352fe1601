//! The one place that reads text as people save it: encodings, line ends, separators, quotes
//! and decimal marks.

mod clock;
mod date;
mod dialect;
mod lines;
mod short;

pub(crate) use clock::{Stamp, parse_stamp};
pub(crate) use date::Day;
pub(crate) use dialect::{Dialect, key_of};
pub(crate) use lines::Lines;

/// Every row of a small table with its line number, read as any recording would be.
#[cfg(feature = "lab")]
#[doc(hidden)]
pub fn read_small_table(
    path: &std::path::Path,
) -> Result<Vec<(u64, Vec<String>)>, super::ImportError> {
    const MAX_ROWS: usize = 10_000;
    let mut lines = Lines::open(path, &Default::default())?;
    let dialect = Dialect::of(&lines.head());
    let mut rows = Vec::new();
    while lines.advance()? {
        let (number, mut text) = (lines.number(), lines.text().into_owned());
        // A spreadsheet writes a line break inside a cell as it is, between quotes.
        while dialect.split(&text).1 && text.len() <= 4096 {
            if !lines.advance()? {
                let cause = "a quotation mark is never closed";
                return Err(super::ImportError::at_line(path, number, cause));
            }
            text = format!("{text} {}", lines.text());
        }
        if rows.len() == MAX_ROWS || text.len() > 4096 {
            let cause = format!("a table may have {MAX_ROWS} rows of 4096 bytes");
            return Err(super::ImportError::at_line(path, number, cause));
        }
        rows.push((number, dialect.cells(&text)));
    }
    Ok(rows)
}

/// A cell's text for an error message: short, and safe to print in a terminal.
pub(crate) fn quoted(cell: &str) -> String {
    let shown: String = cell.chars().take(40).collect();
    format!("{shown:?}")
}
