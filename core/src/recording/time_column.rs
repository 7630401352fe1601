//! Finds a table's time column and its unit, from its label or else from how fast it counts.

use std::ops::RangeInclusive;

use super::names::words;
use super::table::Header;
use super::text::quoted;
use crate::stats;

const TIME_WORDS: [&str; 10] =
    ["time", "timestamp", "t", "ts", "clock", "datetime", "elapsed", "epoch", "unix", "timestamps"];
/// These are a time by themselves, unlike `s`.
const UNIT_NAMES: [&str; 5] = ["ms", "millis", "milliseconds", "micros", "seconds"];
/// A step of time in each unit, at 5 to 700 Hz. Steps of 1 are left out, since they may count rows.
const STEPS: [(RangeInclusive<f64>, f64, Option<&str>); 4] = [
    (0.0009..=0.2, 1.0, None),
    (1.4..=200.0, 1e3, Some("the time was read as milliseconds")),
    (900.0..=2e5, 1e6, Some("the time was read as microseconds")),
    (9e5..=2e8, 1e9, Some("the time was read as nanoseconds")),
];

/// Where a table's rows get their time from.
#[derive(Clone, Copy)]
pub(super) enum Timing {
    /// Each foot's time column, in these units a second. A date may stand in a column of its own.
    Column { units_per_s: f64, date: Option<usize> },
    /// The row's number.
    Rate { hz: f64 },
}

pub(super) struct TimeColumn {
    pub column: usize,
    pub timing: Timing,
    /// Set if the unit had to be inferred.
    pub note: Option<&'static str>,
}

pub(super) fn units_per_s(word: &str) -> Option<f64> {
    match word {
        "s" | "sec" | "secs" | "second" | "seconds" => Some(1.0),
        "ms" | "msec" | "millis" | "millisecond" | "milliseconds" => Some(1e3),
        "us" | "usec" | "micros" | "microseconds" => Some(1e6),
        "ns" | "nanos" | "nanoseconds" => Some(1e9),
        _ => None,
    }
}

fn stated_units_per_s(label: &str) -> Option<f64> {
    words(&label.replace(['µ', 'μ'], "u")).iter().rev().find_map(|word| units_per_s(word))
}

/// The column that is labelled as a time. One that states its unit comes first.
pub(super) fn labelled(labels: &[String]) -> Option<usize> {
    let is_time = |column: &usize| match &words(&labels[*column])[..] {
        [only] if UNIT_NAMES.contains(&only.as_str()) => true,
        [first, rest @ ..] => {
            TIME_WORDS.contains(&first.as_str())
                && (first.len() > 1 || rest.iter().all(|w| units_per_s(w).is_some()))
                || rest.iter().any(|word| word == "time" || word == "timestamp")
        }
        [] => false,
    };
    (0..labels.len()).filter(is_time).min_by_key(|&at| stated_units_per_s(&labels[at]).is_none())
}

impl TimeColumn {
    pub(super) fn with_unit(column: usize, units_per_s: f64) -> TimeColumn {
        TimeColumn { column, timing: Timing::Column { units_per_s, date: None }, note: None }
    }

    /// A rate that was given stands in for any column.
    pub(super) fn find(labels: &[String], head: &Header<'_>) -> Result<TimeColumn, String> {
        if let Some(hz) = head.hints.rate_hz {
            return Ok(TimeColumn { column: 0, timing: Timing::Rate { hz }, note: None });
        }
        let no_time = "there is no time column; name it time_s or time_ms, or give the samples a \
                       second with --rate";
        TimeColumn::at(labelled(labels).ok_or(no_time)?, labels, head)
    }

    pub(super) fn at(
        column: usize,
        labels: &[String],
        head: &Header<'_>,
    ) -> Result<TimeColumn, String> {
        let label = labels.get(column);
        let date =
            labels.iter().position(|label| words(label) == ["date"]).filter(|&at| at != column);
        let found = |units_per_s, note| TimeColumn {
            column,
            timing: Timing::Column { units_per_s, date },
            note,
        };
        if let Some(units_per_s) = label.and_then(|label| stated_units_per_s(label)) {
            return Ok(found(units_per_s, None));
        }
        let times: Vec<f64> = (head.below.iter())
            .filter_map(|cells| head.dialect.number(cells.get(column)?).ok())
            .collect();
        let steps = times.windows(2).map(|pair| pair[1] - pair[0]).filter(|&step| step > 0.0);
        // Without numbers it is a clock.
        let Some(step) = stats::median(steps) else { return Ok(found(1.0, None)) };
        let unit = STEPS.into_iter().find(|(steps, ..)| steps.contains(&step));
        unit.map(|(_, units_per_s, note)| found(units_per_s, note)).ok_or_else(|| {
            let name = label.map_or(format!("column {}", column + 1), |label| quoted(label));
            format!(
                "the unit of {name} is unclear; name it time_s or time_ms, or if it counts rows give \
                 the samples a second with --rate"
            )
        })
    }
}
