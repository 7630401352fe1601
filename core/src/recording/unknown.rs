//! Says what was found in a file that no format knows, and what to try.

use super::text::{Dialect, key_of, parse_stamp, quoted};
use super::time_column;

const SHOWN_COLUMNS: usize = 24;

pub(super) fn refusal(rows: &[Vec<String>], dialect: Dialect, file_name: &str) -> String {
    let is_number = |cell: &String| dialect.number(cell).is_ok_and(f64::is_finite);
    let is_data =
        |row: &Vec<String>| 2 * row.iter().filter(|cell| is_number(cell)).count() >= row.len();
    let width = rows.last().map_or(0, Vec::len);
    let Some(first) = rows.iter().position(|row| is_data(row) && row.len() >= width) else {
        return "unknown format; expected a table of numbers, or a gaitpdb, WFDB, Moticon, pedar, \
                F-Scan, XSENSOR, stappone or loadsol file"
            .to_owned();
    };
    let (data, row) = (&rows[first..], &rows[first]);
    let labels = rows[..first].last().filter(|labels| labels.len() + 1 >= row.len());
    let rises = |column: usize| {
        let values: Vec<f64> =
            data.iter().filter_map(|row| dialect.number(row.get(column)?).ok()).collect();
        values.is_sorted() && values.first() < values.last()
    };
    let time = (labels.and_then(|labels| time_column::labelled(labels))).or_else(|| {
        (0..row.len()).find(|&column| rises(column) || parse_stamp(&row[column]).is_ok())
    });
    // In a few rows a sensor may rise too, but only a counter rises in every one.
    let counts = |column: usize| {
        rises(column) && data.windows(2).all(|pair| pair[0].get(column) != pair[1].get(column))
    };
    let mut sensors: Vec<usize> = (0..row.len())
        .filter(|&at| is_number(&row[at]) && Some(at) != time && !counts(at))
        .collect();
    let keys: Vec<String> = labels.into_iter().flatten().map(|label| key_of(label)).collect();
    let is_xsensor = keys.iter().any(|key| key == "insole")
        && keys.iter().any(|key| key.starts_with("est_load"));
    let kind = if is_xsensor {
        sensors.retain(|&at| keys.get(at).is_some_and(|key| key.starts_with("s_")));
        "this looks like an XSENSOR export with a row for each frame, which is not read by itself"
    } else {
        "unknown format"
    };
    let shown = labels.unwrap_or(row).iter().take(SHOWN_COLUMNS).zip(1..);
    let shown: Vec<String> =
        shown.map(|(cell, number)| format!("{number} {}", quoted(cell))).collect();
    let more = if row.len() > SHOWN_COLUMNS {
        format!(" … ({} in all)", row.len())
    } else {
        String::new()
    };
    format!(
        "{kind}. The columns {} {}{more}. Say which are which, for example: evenstep analyze {} {}",
        if labels.is_some() { "are" } else { "begin" },
        shown.join(", "),
        format_args!("{file_name:?}"),
        flags(time, &sensors)
    )
}

/// A guess, with the first half of the sensors on the left.
fn flags(time: Option<usize>, sensors: &[usize]) -> String {
    let (left, right) = sensors.split_at(if sensors.len().is_multiple_of(2) {
        sensors.len() / 2
    } else {
        sensors.len()
    });
    let list = |columns: &[usize]| {
        let range = |run: &[usize]| match run {
            [first, .., last] => format!("{}-{}", first + 1, last + 1),
            _ => (run[0] + 1).to_string(),
        };
        columns.chunk_by(|a, b| a + 1 == *b).map(range).collect::<Vec<_>>().join(",")
    };
    let keys = [("time", time.as_slice()), ("left", left), ("right", right)];
    let given = keys.into_iter().filter(|(_, columns)| !columns.is_empty());
    let given: Vec<String> =
        given.map(|(key, columns)| format!("{key}={}", list(columns))).collect();
    format!("--columns {}{}", given.join(","), if time.is_some() { "" } else { " --rate HZ" })
}
