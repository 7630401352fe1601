//! Puts right the few rows of a file whose times are out of order.
//!
//! Such a row is either in the wrong place, as when packets overtake each other, or in the right
//! place with a wrong time, as when a logger stamps it late. A hole in the times shows which: the
//! row is moved to the hole that its time fits, or given the time of the hole that it sits in. If
//! there is neither, it is left out. Rows pass straight through while their times are regular.

use std::collections::VecDeque;

use crate::insole::{Foot, Frame, Imu, PerFoot};
use crate::stats;

/// How many frames are looked ahead: over half a second of two feet at 100 Hz.
const WINDOW_FRAMES: usize = 128;
/// A step of this many periods has room for another row.
const HOLE_PERIODS: f64 = 1.5;
/// With more than one row in this many left out, the file is not in order at all.
const MAX_LEFT_OUT_ONE_IN: u64 = 5;

pub(super) const MOVED: &str = "a row was out of order and was put in its place";
pub(super) const RETIMED: &str = "a row's time was out of order; it was timed by its neighbours";
pub(super) const LEFT_OUT: &str = "a row's time was out of order, and it was left out";

/// A frame that owns its readings.
pub(super) struct Row {
    pub line: u64,
    /// What was done to it, if anything.
    pub note: Option<&'static str>,
    foot: Foot,
    time_s: f64,
    pressure: Vec<f32>,
    imu: Option<Imu>,
    range_m: Option<f32>,
}

impl Row {
    pub(super) fn frame(&self) -> Frame<'_> {
        let Row { foot, time_s, imu, range_m, .. } = *self;
        Frame { foot, time_s, pressure: &self.pressure, imu, range_m }
    }
}

#[derive(Default)]
pub(super) struct RowOrder {
    held: VecDeque<Row>,
    /// Each foot's last time that was let through, and its usual step.
    last_s: PerFoot<Option<f64>>,
    period_s: PerFoot<Option<f64>>,
    rows: u64,
    left_out: u64,
}

impl RowOrder {
    /// Whether the frame can go straight on. If not, it is held.
    #[inline]
    pub(super) fn passes(&mut self, frame: &Frame<'_>, line: u64) -> bool {
        let Frame { foot, time_s, pressure, imu, range_m } = *frame;
        self.rows += 1;
        let passes = self.held.is_empty() && self.is_due(foot, time_s);
        if passes {
            self.last_s[foot] = Some(time_s);
        } else {
            let pressure = pressure.to_vec();
            self.held.push_back(Row { line, note: None, foot, time_s, pressure, imu, range_m });
        }
        passes
    }

    fn is_due(&self, foot: Foot, time_s: f64) -> bool {
        let known = self.last_s[foot].zip(self.period_s[foot]);
        known.is_some_and(|(last_s, period_s)| {
            (0.0..HOLE_PERIODS * period_s).contains(&(time_s - last_s))
        })
    }

    /// The next row that is settled. With `ended`, none waits for more. An error has the line from
    /// which the time runs backwards, and by how much.
    pub(super) fn next(&mut self, ended: bool) -> Result<Option<Row>, (u64, f64)> {
        let Some(&Row { foot, time_s, line, .. }) = self.held.front() else { return Ok(None) };
        if self.is_due(foot, time_s) {
            return Ok(self.release(0));
        }
        if !ended && self.held.len() < WINDOW_FRAMES {
            return Ok(None);
        }
        let own = self.held.iter().enumerate().filter(|(_, row)| row.foot == foot);
        let (places, times_s): (Vec<usize>, Vec<f64>) =
            own.map(|(at, row)| (at, row.time_s)).unzip();
        let steps_s =
            times_s.windows(2).map(|pair| pair[1] - pair[0]).filter(|&step_s| step_s > 0.0);
        self.period_s[foot] = stats::median(steps_s).or(self.period_s[foot]);
        let last_s = self.last_s[foot].unwrap_or(f64::NEG_INFINITY);
        let is_passed_over = |at: &usize| last_s < times_s[*at] && times_s[*at] < time_s;
        let passed_over: Vec<usize> = (1..times_s.len()).filter(is_passed_over).collect();
        if time_s < last_s {
            let behind = times_s.iter().filter(|&&later_s| later_s < last_s).count();
            if behind > 1 && 2 * behind > times_s.len() && behind > WINDOW_FRAMES / 8 {
                return Err((line, last_s - time_s));
            }
        } else {
            // Whichever are fewer are wrong: the rows up to the first that goes back, or those that do.
            let earliest = passed_over.iter().min_by(|&&a, &&b| times_s[a].total_cmp(&times_s[b]));
            let Some(&earliest) = earliest else { return Ok(self.release(0)) };
            if passed_over.len() <= passed_over[0] || self.fits_a_hole(foot, time_s, &times_s[1..])
            {
                self.held[places[earliest]].note = Some(MOVED);
                return Ok(self.release(places[earliest]));
            }
        }
        let next_s = times_s[1..].iter().copied().filter(|&later_s| later_s > last_s);
        self.mend_first(foot, next_s.reduce(f64::min))
    }

    /// Whether `time_s` is the one that is missing between two of `others_s`.
    fn fits_a_hole(&self, foot: Foot, time_s: f64, others_s: &[f64]) -> bool {
        let hole_s = self.period_s[foot].unwrap_or(0.0) * HOLE_PERIODS;
        let has = |from_s: f64, to_s: f64| {
            others_s.iter().any(|s| (from_s..to_s).contains(&(s - time_s)))
        };
        has(-hole_s, 0.0) && has(0.0, hole_s) && !has(-hole_s / 2.0, hole_s / 2.0)
    }

    /// The first row's time is wrong. `next_s` is the next that is right.
    fn mend_first(&mut self, foot: Foot, next_s: Option<f64>) -> Result<Option<Row>, (u64, f64)> {
        let Some(mut row) = self.held.pop_front() else { return Ok(None) };
        let last_s = self.last_s[foot];
        match (last_s, self.period_s[foot], next_s) {
            (Some(last_s), Some(period_s), Some(next_s))
                if next_s - last_s >= HOLE_PERIODS * period_s =>
            {
                row.time_s = last_s + period_s;
                row.note = Some(RETIMED);
                self.last_s[foot] = Some(row.time_s);
            }
            _ => {
                row.note = Some(LEFT_OUT);
                self.left_out += 1;
                if self.left_out > self.rows / MAX_LEFT_OUT_ONE_IN {
                    return Err((row.line, (last_s.or(next_s).unwrap_or(0.0) - row.time_s).abs()));
                }
            }
        }
        Ok(Some(row))
    }

    fn release(&mut self, place: usize) -> Option<Row> {
        let row = self.held.remove(place)?;
        self.last_s[row.foot] = Some(row.time_s);
        Some(row)
    }
}
