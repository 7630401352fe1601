//! Times that are written as a clock.

use super::{Day, quoted};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stamp {
    /// Seconds on the clock's own axis, in UTC where the text gives an offset.
    pub seconds: f64,
    /// After how long this way of writing starts again from zero.
    pub wraps_after_s: f64,
    pub day: Option<Day>,
}

/// Reads `mm:ss.f` or `hh:mm:ss.f`, after any date and before any AM, PM or offset.
pub(crate) fn parse_stamp(cell: &str) -> Result<Stamp, String> {
    parse(cell).ok_or_else(|| format!("{} is not a time", quoted(cell)))
}

fn parse(cell: &str) -> Option<Stamp> {
    let text = cell.to_ascii_lowercase().replace(',', ".");
    let start = text[..text.find(':')?].trim_end_matches(|c: char| c.is_ascii_digit()).len();
    let suffix = text[start..].trim_start_matches(|c: char| c.is_ascii_digit() || ":.".contains(c));
    let parts: Vec<f64> = (text[start..text.len() - suffix.len()].split(':'))
        .map(|part| part.parse().ok())
        .collect::<Option<_>>()?;
    let (mut hours, minutes, seconds, wraps_after_s) = match parts[..] {
        [minutes, seconds] => (0.0, minutes, seconds, 3600.0),
        [hours, minutes, seconds] => (hours, minutes, seconds, 86_400.0),
        // Some loggers put a colon before the milliseconds too.
        [hours, minutes, seconds, ms] => (hours, minutes, seconds + ms / 1e3, 86_400.0),
        _ => return None,
    };
    match suffix.trim().replace('.', "").as_str() {
        "" | "z" | "utc" => {}
        "am" => hours %= 12.0,
        "pm" => hours = hours % 12.0 + 12.0,
        offset => {
            let hhmm: i32 = offset.replace(':', "").parse().ok()?;
            let hhmm = if offset.len() <= 3 { hhmm * 100 } else { hhmm };
            hours -= f64::from(hhmm / 100) + f64::from(hhmm % 100) / 60.0;
        }
    }
    let seconds = hours * 3600.0 + minutes * 60.0 + seconds;
    Some(Stamp { seconds, wraps_after_s, day: Day::parse(&text[..start]) })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clocks_are_read_in_their_usual_spellings() {
        for text in [
            "13:05:07.25",
            "2026-03-01T13:05:07.250Z",
            "01/03/2026 1:05:07,25 PM",
            "2026-03-01 14:35:07.25+01:30",
        ] {
            assert_eq!(parse_stamp(text).unwrap().seconds, 47_107.25, "{text}");
        }
        assert_eq!(parse_stamp("05:07.5").unwrap().seconds, 307.5);
        assert!(parse_stamp("note: none").is_err());
    }
}
