//! The one place that reads text as people save it: encodings, line ends, separators, quotes
//! and decimal marks.

mod clock;
mod dialect;
mod lines;

pub(crate) use clock::{Stamp, parse_stamp};
pub(crate) use dialect::{Dialect, key_of};
pub(crate) use lines::Lines;

/// A cell's text for an error message: short, and safe to print in a terminal.
pub(crate) fn quoted(cell: &str) -> String {
    let shown: String = cell.chars().take(40).collect();
    format!("{shown:?}")
}
