//! A stance rescaled to a fixed number of points, with the unloaded foot's offsets taken off.

use super::edges::Edges;
use super::history::History;
use super::load_sums::{LoadSums, TOTAL};
use crate::stats::{combine, larger, smaller};

/// As in Muñoz-Organero et al. (2017).
pub(crate) const CURVE_POINTS: usize = 100;

#[derive(Clone, Copy)]
pub(crate) struct Curves {
    pub points: [LoadSums; CURVE_POINTS],
    /// Each sum's highest value.
    pub peaks: LoadSums,
    /// Its lowest, which is at most zero.
    pub lows: LoadSums,
    /// Each sum added up over the points.
    pub totals: LoadSums,
}

impl Default for Curves {
    fn default() -> Curves {
        let zero = LoadSums::default();
        Curves { points: [zero; CURVE_POINTS], peaks: zero, lows: zero, totals: zero }
    }
}

impl Curves {
    pub(super) fn resample(&mut self, history: &History, edges: &Edges, unloaded: &LoadSums) {
        let times_s = &history.times_s[edges.before..=edges.after];
        let sums = &history.sums[edges.before..=edges.after];
        let period_s = (edges.off_s - edges.contact_s) / (CURVE_POINTS - 1) as f64;
        let [mut peaks, mut lows, mut totals] = [LoadSums::default(); 3];
        let last = times_s.len().min(sums.len()) - 1;
        let mut next = 1;
        assert!(last >= 1, "a stance has samples");
        for (index, point) in (0..).zip(&mut self.points) {
            let time_s = edges.contact_s + f64::from(index) * period_s;
            // One sample on is the usual move, and taking it without a branch is much faster.
            next = (next + usize::from(times_s[next] < time_s)).min(last);
            if times_s[next] < time_s {
                next += times_s[next..last].iter().take_while(|&&at_s| at_s < time_s).count();
            }
            let share =
                (time_s - times_s[next - 1]) as f32 / (times_s[next] - times_s[next - 1]) as f32;
            let between = combine(&sums[next - 1], &sums[next], |a, b| a + share * (b - a));
            *point = combine(&between, unloaded, |load, offset| load - offset);
            peaks = combine(&peaks, point, larger);
            lows = combine(&lows, point, smaller);
            totals = combine(&totals, point, |total, load| total + load);
        }
        self.peaks = peaks;
        self.lows = lows;
        self.totals = totals;
    }

    /// The first and the last point at this share of the peak load, as shares of the stance.
    pub(super) fn span_above(&self, level: f32) -> [f64; 2] {
        let is_above = |point: &LoadSums| point[TOTAL] >= level * self.peak_load();
        let ends = [self.points.iter().position(is_above), self.points.iter().rposition(is_above)];
        ends.map(|point| point.unwrap_or(0) as f64 / (CURVE_POINTS - 1) as f64)
    }

    pub(crate) fn peak_load(&self) -> f32 {
        self.peaks[TOTAL]
    }
}
