//! Calendar time, as opposed to seconds on a recording's axis.

use std::fmt;
use std::str::FromStr;

use jiff::Timestamp;
use jiff::tz::Offset;
use serde::{Deserialize, Serialize};

const DAY_MS: i64 = 86_400_000;

/// An instant, with the offset of the wearer's clock at the time.
///
/// Keeping the offset means that a walk stays on the day it was taken, wherever the phone goes next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Moment {
    unix_ms: i64,
    utc_offset_s: i32,
}

impl Moment {
    /// Times outside the years 1970 to 8999, and offsets past 18 hours, are moved inside.
    pub fn new(unix_ms: i64, utc_offset_s: i32) -> Moment {
        Moment {
            unix_ms: unix_ms.clamp(0, 221_000_000_000_000),
            utc_offset_s: utc_offset_s.clamp(-64_800, 64_800),
        }
    }

    /// Reads the system's clock and time zone.
    pub fn now() -> Moment {
        let now = jiff::ZonedDateTime::now();
        Moment::new(now.timestamp().as_millisecond(), now.offset().seconds())
    }

    /// Milliseconds since 1970 in UTC.
    pub fn unix_ms(self) -> i64 {
        self.unix_ms
    }

    /// How far the local clock was ahead of UTC.
    pub fn utc_offset_s(self) -> i32 {
        self.utc_offset_s
    }

    /// The local date, as days since 1 January 1970.
    pub(crate) fn local_day(self) -> i64 {
        (self.unix_ms + i64::from(self.utc_offset_s) * 1000).div_euclid(DAY_MS)
    }

    /// This many seconds later, on the same clock.
    pub(crate) fn plus_s(self, seconds: f64) -> Moment {
        Moment::new(self.unix_ms.saturating_add((seconds * 1e3) as i64), self.utc_offset_s)
    }
}

/// RFC 3339, such as `2026-03-01T09:30:00+01:00`.
impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let instant = Timestamp::from_millisecond(self.unix_ms).map_err(|_| fmt::Error)?;
        let offset = Offset::from_seconds(self.utc_offset_s).map_err(|_| fmt::Error)?;
        write!(f, "{}", instant.display_with_offset(offset))
    }
}

/// Reads RFC 3339, or a date or a time without an offset in the system's time zone.
impl FromStr for Moment {
    type Err = String;

    fn from_str(text: &str) -> Result<Moment, String> {
        let parse = || -> Result<Moment, jiff::Error> {
            let pieces = jiff::fmt::temporal::Pieces::parse(text)?;
            let zone = pieces.to_numeric_offset().map(Offset::to_time_zone);
            let local = pieces.date().to_datetime(pieces.time().unwrap_or_default());
            let zoned = local.to_zoned_datetime(zone.unwrap_or_else(jiff::tz::TimeZone::system))?;
            Ok(Moment::new(zoned.timestamp().as_millisecond(), zoned.offset().seconds()))
        };
        parse().map_err(|_| "expected a date such as 2026-03-01 or 2026-03-01T09:30".to_owned())
    }
}

impl From<Moment> for String {
    fn from(moment: Moment) -> String {
        moment.to_string()
    }
}

impl TryFrom<String> for Moment {
    type Error = String;

    fn try_from(text: String) -> Result<Moment, String> {
        text.parse()
    }
}
