//! A stance rescaled to a fixed number of points, with the unloaded foot's offsets taken off.

use super::edges::Edges;
use super::history::History;
use super::lanes::{Lanes, TOTAL, combine, larger, smaller};

/// As in Muñoz-Organero et al. (2017).
pub(crate) const CURVE_POINTS: usize = 100;

#[derive(Clone, Copy)]
pub(crate) struct Curves {
    pub points: [Lanes; CURVE_POINTS],
    /// Each lane's highest value.
    pub peaks: Lanes,
    /// Its lowest, which is at most zero.
    pub lows: Lanes,
    pub sums: Lanes,
}

impl Default for Curves {
    fn default() -> Curves {
        let zero = Lanes::default();
        Curves { points: [zero; CURVE_POINTS], peaks: zero, lows: zero, sums: zero }
    }
}

impl Curves {
    pub(super) fn resample(&mut self, history: &History, edges: &Edges, unloaded: &Lanes) {
        let times_s = &history.times_s[edges.before..=edges.after];
        let lanes = &history.lanes[edges.before..=edges.after];
        let period_s = (edges.off_s - edges.contact_s) / (CURVE_POINTS - 1) as f64;
        let [mut peaks, mut lows, mut sums] = [Lanes::default(); 3];
        let (last, mut next) = (times_s.len().min(lanes.len()) - 1, 1);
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
            let between = combine(&lanes[next - 1], &lanes[next], |a, b| a + share * (b - a));
            *point = combine(&between, unloaded, |load, offset| load - offset);
            (peaks, lows) = (combine(&peaks, point, larger), combine(&lows, point, smaller));
            sums = combine(&sums, point, |sum, load| sum + load);
        }
        (self.peaks, self.lows, self.sums) = (peaks, lows, sums);
    }

    pub(crate) fn peak_load(&self) -> f32 {
        self.peaks[TOTAL]
    }
}
