//! What every importer is to the reader, and the checks that they all share.

use std::path::Path;

use super::ImportError;
use super::row_order::{self, RowOrder};
use super::text::{Day, Stamp};
use crate::insole::{Foot, Frame, FrameSink, Layout, PerFoot};

/// Larger than any sensor's reading, and small enough that sums of them stay finite.
pub(super) const MAX_READING: f64 = 1e12;
/// Numbers of seconds from here on are a calendar clock: 1e9 is September 2001.
const CALENDAR_FROM_S: f64 = 1e9;
const MAX_SPAN_S: f64 = 31.0 * 86_400.0;
pub(super) const MAX_RATE_HZ: f64 = 5000.0;
pub(super) const MIN_RATE_HZ: f64 = 5.0;
/// Far more than a logger buffers of one insole.
const MAX_LAG_S: f64 = 5.0;
/// After a repeated header, a time this far back has started again, and follows after this gap.
const MIN_RESTART_S: f64 = 0.1;
const RESTART_GAP_S: f64 = 1.0;
/// How many samples show a file's rate.
const RATE_SAMPLES: u64 = 200;

/// An open recording.
pub(crate) trait Source {
    fn format(&self) -> &'static str;

    /// The feet that have pressure.
    fn layouts(&self) -> PerFoot<Option<Layout>>;

    /// Sends the next row or frame. False at the end.
    fn advance(&mut self, out: &mut Output<'_>) -> Result<bool, ImportError>;
}

/// Oddities that were passed over, each counted, with the first line that had it.
#[derive(Default)]
pub(crate) struct Notes(Vec<Note>);

struct Note {
    text: &'static str,
    first_line: Option<u64>,
    last_line: Option<u64>,
    lines: u64,
}

impl Notes {
    pub(crate) fn add(&mut self, text: &'static str, line: Option<u64>) {
        match self.0.iter_mut().find(|note| note.text == text) {
            // A line may hold both feet.
            Some(note) => {
                note.lines += u64::from(std::mem::replace(&mut note.last_line, line) != line)
            }
            None => self.0.push(Note { text, first_line: line, last_line: line, lines: 1 }),
        }
    }

    pub(super) fn sentences(&self, path: &Path) -> impl Iterator<Item = String> {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        self.0.iter().map(move |Note { text: note, first_line: line, lines: count, .. }| {
            match (line, count) {
                (None, _) => format!("{name}: {note}"),
                (Some(line), 1) => format!("{name}, line {line}: {note}"),
                (Some(line), _) => format!("{name}, line {line} and {} more: {note}", count - 1),
            }
        })
    }
}

/// One file's time axis.
#[derive(Default)]
pub(super) struct Axis {
    order: RowOrder,
    /// The line at fault, where an error is about a row that was read earlier.
    pub fault_line: Option<u64>,
    last_s: PerFoot<Option<f64>>,
    first_s: Option<f64>,
    /// Added to the file's times, for midnights and restarts.
    shift_s: f64,
    /// Subtracted from them, so that a calendar clock counts from the first sample.
    pub origin_s: f64,
    is_clock: bool,
    last_stamp_s: Option<f64>,
    /// The date that the clock counts from.
    first_day: Option<Day>,
    may_restart: bool,
    samples: u64,
    repeats: u64,
    slow_samples: u64,
}

impl Axis {
    /// Where a calendar clock starts, if this is one.
    pub(super) fn calendar_start_s(&self) -> Option<f64> {
        self.first_s.filter(|&first_s| self.is_clock || first_s >= CALENDAR_FROM_S)
    }

    pub(super) fn reached_s(&self) -> f64 {
        let last_s = |foot| self.last_s[foot].unwrap_or(f64::NEG_INFINITY);
        last_s(Foot::Left).max(last_s(Foot::Right)) - self.origin_s
    }

    pub(super) fn since_origin_s(&self, time_s: f64) -> f64 {
        // A calendar time holds about a microsecond; the rest is rounding.
        if self.origin_s == 0.0 { time_s } else { ((time_s - self.origin_s) * 1e6).round() / 1e6 }
    }

    pub(super) fn has_samples(&self, foot: Foot) -> bool {
        self.last_s[foot].is_some()
    }

    /// Refuses a rate that no insole has, which nearly always means a wrong unit of time.
    pub(super) fn check_rate(&self) -> Result<(), String> {
        let span_s = self.reached_s() + self.origin_s - self.first_s.unwrap_or(0.0);
        if self.samples < 10 {
            Ok(())
        } else if self.repeats * 10 > self.samples * 6 {
            Err("most rows repeat the time before; save the time with more decimals".to_owned())
        } else if (self.slow_samples + self.repeats + 2) * 10 > self.samples * 9 {
            Err(format!(
                "fewer than {MIN_RATE_HZ} samples a second; if the time is in milliseconds, \
                 name its column time_ms"
            ))
        } else if self.samples as f64 > 2.0 * MAX_RATE_HZ * span_s + 2.0 {
            Err(format!("more than the limit of {MAX_RATE_HZ} samples a second; check the time"))
        } else {
            Ok(())
        }
    }
}

/// Where an importer sends its frames.
pub(crate) struct Output<'a> {
    pub(super) sink: &'a mut dyn FrameSink,
    pub(super) axis: &'a mut Axis,
    pub notes: &'a mut Notes,
}

impl Output<'_> {
    /// The seconds that a clock time stands for. Without a date, it counts on past midnight.
    pub(crate) fn seconds_of(&mut self, stamp: Stamp) -> f64 {
        let axis = &mut *self.axis;
        axis.is_clock = true;
        if let Some(day) = stamp.day {
            let days = day.since(*axis.first_day.get_or_insert(day));
            return stamp.seconds + f64::from(days) * stamp.wraps_after_s;
        }
        if axis.last_stamp_s.is_some_and(|last| last - stamp.seconds > 0.9 * stamp.wraps_after_s) {
            axis.shift_s += stamp.wraps_after_s;
        }
        axis.last_stamp_s = Some(stamp.seconds);
        stamp.seconds
    }

    /// Allows the next time to start again, as it does when a logger restarts.
    pub(crate) fn allow_restart(&mut self) {
        self.axis.may_restart = true;
    }

    /// Sends a frame whose time is as the file gives it.
    pub(crate) fn send(&mut self, mut frame: Frame<'_>, line: u64) -> Result<(), String> {
        if std::mem::take(&mut self.axis.may_restart) {
            self.follow_restart(frame.time_s, line)?;
        }
        frame.time_s += self.axis.shift_s;
        if self.axis.order.passes(&frame, line) {
            return self.send_in_order(frame, line);
        }
        self.send_held(false)
    }

    fn follow_restart(&mut self, time_s: f64, line: u64) -> Result<(), String> {
        self.send_held(true)?;
        let axis = &mut *self.axis;
        let back_s = axis.reached_s() + axis.origin_s - (time_s + axis.shift_s);
        if back_s > MIN_RESTART_S {
            axis.shift_s += back_s + RESTART_GAP_S;
            self.notes.add("the time starts again; what follows was put after a gap", Some(line));
            Foot::BOTH.into_iter().for_each(|foot| self.sink.gap(foot));
        }
        Ok(())
    }

    /// Sends the rows that were held to be put in order. With `ended`, all of them.
    pub(super) fn send_held(&mut self, ended: bool) -> Result<(), String> {
        loop {
            let row = self.axis.order.next(ended).map_err(|(line, back_s)| {
                self.axis.fault_line = Some(line);
                format!("the time runs backwards, by {back_s:.3} s")
            })?;
            let Some(row) = row else { return Ok(()) };
            row.note.inspect(|note| self.notes.add(note, Some(row.line)));
            if row.note != Some(row_order::LEFT_OUT) {
                let sent = self.send_in_order(row.frame(), row.line);
                sent.inspect_err(|_| self.axis.fault_line = Some(row.line))?;
            }
        }
    }

    fn send_in_order(&mut self, mut frame: Frame<'_>, line: u64) -> Result<(), String> {
        let axis = &mut *self.axis;
        let time_s = frame.time_s;
        let reached_s = axis.reached_s() + axis.origin_s;
        if reached_s - time_s > MAX_LAG_S {
            let note = "one foot's rows lag far behind the other's, so steps may be missed; sort \
                        the rows by time";
            self.notes.add(note, Some(line));
        }
        let span_s = time_s - *axis.first_s.get_or_insert(time_s);
        if !(span_s <= MAX_SPAN_S && time_s.abs() < 1e11) {
            return Err("the time is out of range: a recording may last 31 days".to_owned());
        }
        axis.samples += 1;
        if axis.samples == RATE_SAMPLES {
            axis.check_rate()?;
        }
        match axis.last_s[frame.foot].map(|last_s| time_s - last_s) {
            Some(0.0) => {
                axis.repeats += 1;
                self.notes.add("a sample repeats the time before and was left out", Some(line));
                return Ok(());
            }
            Some(step_s) => axis.slow_samples += u64::from(step_s > 1.0 / MIN_RATE_HZ),
            None => {}
        }
        axis.last_s[frame.foot] = Some(time_s);
        frame.time_s = axis.since_origin_s(time_s);
        self.sink.frame(&frame);
        Ok(())
    }
}
