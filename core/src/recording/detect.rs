//! Recognises a file by its content.

use std::path::Path;

use super::bytes::Progress;
use super::source::Source;
use super::table::{self, Recognise, Table};
use super::text::{Dialect, Lines};
use super::{
    ImportError, fscan, gaitmap, gaitpdb, loadsol, moticon, pedar, plain, stappone, wfdb, xsensor,
};

/// gaitpdb comes last, since it has no header to be known by.
const TABLES: [Recognise; 7] = [
    moticon::recognise,
    loadsol::recognise,
    pedar::recognise,
    stappone::recognise,
    gaitmap::recognise,
    plain::recognise,
    gaitpdb::recognise,
];

pub(super) fn open(path: &Path, progress: &Progress) -> Result<Box<dyn Source>, ImportError> {
    let lines = Lines::open(path, progress)?;
    let head = lines.head();
    let Some(first) = head.first() else {
        return Err(ImportError::in_file(path, "the file is empty"));
    };
    if wfdb::is_header(&head) {
        return Ok(Box::new(wfdb::Wfdb::open(path, &head, progress)?));
    }
    if fscan::is_fscan(&head) {
        return Ok(Box::new(fscan::FScan::open(lines, &head)?));
    }
    let dialect = Dialect::of(&head);
    let rows: Vec<Vec<String>> = head.iter().map(|line| dialect.cells(line)).collect();
    if xsensor::is_xsensor(&rows) {
        return Ok(Box::new(xsensor::XSensor::open(lines, dialect, &rows)?));
    }
    for recognise in TABLES {
        if let Some((index, plan)) = table::find_header(&rows, dialect, recognise) {
            return Ok(Box::new(Table::open(lines, dialect, recognise, &rows[..=index], plan)?));
        }
    }
    let cause = if first.starts_with("PK\u{3}\u{4}") {
        "this is a spreadsheet or zip file; save it as CSV or unpack it"
    } else if path.extension().is_some_and(|ending| ending == "trace") {
        "this looks like a trace; replay it"
    } else {
        "unknown format; expected a CSV with time_s, left_1… and right_1…, or a gaitpdb, WFDB, \
         Moticon, pedar, F-Scan, XSENSOR, stappone or loadsol file"
    };
    Err(ImportError::at_line(path, 1, cause))
}
