//! Recognises a file by its content.

use std::path::Path;

use super::bytes::Progress;
use super::source::Source;
use super::table::{self, Hints, Recognise, Table};
use super::text::{Dialect, Lines};
use super::{
    ImportError, columns, fscan, gaitmap, gaitpdb, loadsol, moticon, pedar, plain, stappone,
    unknown, wfdb, xsensor,
};

/// gaitpdb comes last, since it has no header to be known by.
const TABLES: [Recognise; 8] = [
    moticon::recognise,
    pedar::recognise_forces,
    loadsol::recognise,
    pedar::recognise,
    stappone::recognise,
    gaitmap::recognise,
    plain::recognise,
    gaitpdb::recognise,
];

pub(super) fn open(
    path: &Path,
    hints: Hints,
    progress: &Progress,
) -> Result<Box<dyn Source>, ImportError> {
    let lines = Lines::open(path, progress)?;
    let head = lines.head();
    let Some(first) = head.first() else {
        return Err(ImportError::in_file(path, "the file is empty"));
    };
    // Columns that the user has named come before any format.
    let is_named = hints.columns.is_some();
    if !is_named && wfdb::is_header(&head) {
        return Ok(Box::new(wfdb::Wfdb::open(path, &head, progress)?));
    }
    if !is_named && fscan::is_fscan(&head) {
        return Ok(Box::new(fscan::FScan::open(lines, &head)?));
    }
    let dialect = Dialect::of(&head);
    let rows: Vec<Vec<String>> = head.iter().map(|line| dialect.cells(line)).collect();
    if !is_named && xsensor::is_xsensor(&rows) {
        return Ok(Box::new(xsensor::XSensor::open(lines, dialect, &rows)?));
    }
    let formats: &[Recognise] = if is_named { &[columns::recognise] } else { &TABLES };
    for &recognise in formats {
        if let Some((index, plan)) = table::find_header(&rows, dialect, recognise, &hints) {
            let preamble = &rows[..=index];
            return Ok(Box::new(Table::open(lines, dialect, recognise, hints, preamble, plan)?));
        }
    }
    let cause = if first.starts_with("PK\u{3}\u{4}") {
        "this is a spreadsheet or zip file; save it as CSV or unpack it".to_owned()
    } else if path.extension().is_some_and(|ending| ending == "trace") {
        "this looks like a trace; replay it".to_owned()
    } else if let Some(columns) = hints.columns {
        columns.refusal(rows.iter().map(Vec::len).max().unwrap_or(0))
    } else {
        unknown::refusal(&rows, dialect, &path.to_string_lossy())
    };
    Err(ImportError::at_line(path, 1, cause))
}
