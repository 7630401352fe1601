//! Progress by day, week and month on the wearer's own calendar.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use jiff::ToSpan;
use jiff::civil::{Date, date};

use super::catalogue::count;
use super::{Bar, Catalogue, Chart};
use crate::stats;

#[derive(Clone, Copy)]
pub(super) enum Period {
    Day,
    Week,
    Month,
}

const EPOCH: Date = date(1970, 1, 1);

fn date_of(day: i64) -> Date {
    EPOCH.saturating_add(day.days())
}

fn day_of(date: Date) -> i64 {
    date.duration_since(EPOCH).as_hours() / 24
}

/// The month of a day, if its name alone says when that was: one of the eleven before today's.
pub(super) fn month_since(day: i64, today: i64) -> Option<i8> {
    let months = |day| 12 * i32::from(date_of(day).year()) + i32::from(date_of(day).month());
    (1..12).contains(&(months(today) - months(day))).then(|| date_of(day).month())
}

impl Period {
    /// The days of the period that lies `back` before today's, and its label. Weeks start on Monday.
    pub(super) fn days(
        self,
        today: i64,
        back: i64,
        words: &Catalogue,
    ) -> (RangeInclusive<i64>, String) {
        let weekday = |day: i64| date_of(day).weekday().to_monday_one_offset();
        match self {
            Period::Day if back == 0 => (today..=today, words.text("label-today", &[])),
            Period::Day => (
                today - back..=today - back,
                words.text("label-day", &[("day", weekday(today - back).into())]),
            ),
            Period::Week => {
                let monday = today + 1 - i64::from(weekday(today)) - 7 * back;
                (monday..=monday + 6, words.text("label-week", &[count(back as f64)]))
            }
            Period::Month => {
                let first = date_of(today).first_of_month().saturating_sub(back.months());
                (
                    day_of(first)..=day_of(first.last_of_month()),
                    words.text("label-month", &[("month", first.month().into())]),
                )
            }
        }
    }
}

/// Totals of a count, or medians of a score, back to the first period that has any.
pub(super) fn chart(
    days: &BTreeMap<i64, f64>,
    period: Period,
    is_total: bool,
    today: i64,
    words: &Catalogue,
) -> Chart {
    let first_day = days.keys().next().copied().unwrap_or(today);
    let bar = |back: i64| {
        let (span, label) = period.days(today, back, words);
        let values: Vec<f64> = days.range(span.clone()).map(|(_, value)| *value).collect();
        let value =
            if is_total { values.into_iter().reduce(|a, b| a + b) } else { stats::median(values) };
        let value = value.map(f64::round);
        let text = match value {
            Some(value) => value.to_string(),
            // Today is not over, so it is not a rest yet.
            None if is_total && back == 0 => "0".to_owned(),
            None => words.text(if is_total { "point-rest" } else { "point-unmeasured" }, &[]),
        };
        (*span.end() >= first_day).then_some(Bar { label, value, text })
    };
    let periods = if matches!(period, Period::Day) { 7 } else { 6 };
    let bars: Vec<Bar> = (0..periods).rev().filter_map(bar).collect();
    let highest = bars.iter().filter_map(|bar| bar.value).fold(1.0, f64::max);
    Chart { full_value: if is_total { highest } else { highest.max(100.0) }, bars }
}
