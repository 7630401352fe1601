//! A stance rescaled to a fixed number of points, with the unloaded foot's offsets taken off.

use super::edges::Edges;
use super::history::History;
use super::lanes::{Lanes, TOTAL, combine, larger, smaller};

/// As in Muñoz-Organero et al. (2017).
pub(crate) const CURVE_POINTS: usize = 100;

#[derive(Clone)]
pub(crate) struct Curves {
    pub points: [Lanes; CURVE_POINTS],
    /// Each lane's highest value.
    pub peaks: Lanes,
    /// Its lowest, which is at most zero.
    pub lows: Lanes,
    pub sums: Lanes,
}

impl Curves {
    pub(super) fn resample(history: &History, edges: &Edges, unloaded: &Lanes) -> Curves {
        let times_s = &history.times_s[edges.before..=edges.after];
        let lanes = &history.lanes[edges.before..=edges.after];
        let period_s = (edges.off_s - edges.contact_s) / (CURVE_POINTS - 1) as f64;
        let [mut peaks, mut lows, mut sums] = [Lanes::default(); 3];
        let mut points = [Lanes::default(); CURVE_POINTS];
        let mut next = 1;
        for (index, point) in points.iter_mut().enumerate() {
            let time_s = edges.contact_s + index as f64 * period_s;
            // One sample on is the usual move, and taking it without a branch is much faster.
            let is_passed = |next: usize| (next + 1 < times_s.len()) & (times_s[next] < time_s);
            next += usize::from(is_passed(next));
            while is_passed(next) {
                next += 1;
            }
            let share =
                (time_s - times_s[next - 1]) as f32 / (times_s[next] - times_s[next - 1]) as f32;
            let between = combine(&lanes[next - 1], &lanes[next], |a, b| a + share * (b - a));
            *point = combine(&between, unloaded, |load, offset| load - offset);
            (peaks, lows) = (combine(&peaks, point, larger), combine(&lows, point, smaller));
            sums = combine(&sums, point, |sum, load| sum + load);
        }
        Curves { points, peaks, lows, sums }
    }

    pub(crate) fn peak_load(&self) -> f32 {
        self.peaks[TOTAL]
    }
}
