//! The date that may stand before a clock time, as a number of days.

use jiff::civil::Date;

const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/// A date's day, read with the day before the month and with the month before the day. Where the
/// order is clear the two are the same, and a reading that is no date is `None`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Day([Option<i32>; 2]);

impl Day {
    /// `text` is in lower case.
    pub(super) fn parse(text: &str) -> Option<Day> {
        let numbers = text.split(|c: char| !c.is_ascii_digit()).filter(|part| !part.is_empty());
        let numbers: Vec<i32> = numbers.map(|part| part.parse().ok()).collect::<Option<_>>()?;
        let month =
            MONTHS.iter().position(|name| text.contains(name)).map(|index| index as i32 + 1);
        let readings = match (&numbers[..], month) {
            (&[year @ (32..), day], Some(month)) | (&[day, year], Some(month)) => {
                [[year, month, day]; 2]
            }
            (&[year @ (32..), month, day], None) => [[year, month, day]; 2],
            (&[first, second, year], None) => [[year, second, first], [year, first, second]],
            (&[all @ (10_000_000..)], None) => [[all / 10_000, all / 100 % 100, all % 100]; 2],
            _ => return None,
        };
        let days = readings.map(|[year, month, day]| {
            let year = if year < 100 { year + 2000 } else { year };
            let date =
                Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?);
            Some((date.ok()?.duration_since(Date::ZERO).as_hours() / 24) as i32)
        });
        (days != [None; 2]).then_some(Day(days))
    }

    /// The days since `earlier`, by whichever reading puts the two closer.
    pub(crate) fn since(self, earlier: Day) -> i32 {
        let spans = (0..2).filter_map(|order| Some(self.0[order]? - earlier.0[order]?));
        spans.min_by_key(|days| days.abs()).unwrap_or(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_next_day_is_one_later_in_any_spelling() {
        for (first, next) in [
            ("2026-02-28t", "2026-03-01t"),
            ("01/03/2026 ", "02/03/2026 "),
            ("03/01/26 ", "03/02/26 "),
            ("31.12.2025 ", "01.01.2026 "),
            ("2024 jan 31 ", "2024 feb 01 "),
            ("mon 1 mar 2027 ", "tue 2 mar 2027 "),
            ("20260301 ", "20260302 "),
        ] {
            assert_eq!(Day::parse(next).unwrap().since(Day::parse(first).unwrap()), 1, "{first}");
        }
    }
}
