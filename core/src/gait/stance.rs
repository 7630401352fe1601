//! A loading, timed and measured, that may yet be counted as a step.

use super::curves::Curves;
use super::edges::Edges;
use super::evidence::{Evidence, Trough};
use super::history::History;
use super::lanes::{Lanes, Projection, TOTAL};
use super::sensors::Ranges;
use super::{Features, features};
use crate::insole::Foot;

/// A hole this long is a gap. Shorter ones, such as a lost packet or two, are bridged.
pub(super) fn gap_limit_s(period_s: f64) -> f64 {
    (2.5 * period_s).max(0.125)
}

/// A hole this long at an edge would lengthen the stance, and so read as asymmetry.
fn edge_limit_s(period_s: f64) -> f64 {
    (1.7 * period_s).max(0.045)
}

/// What a stance is measured from.
pub(super) struct Seen<'a> {
    pub history: History<'a>,
    pub projection: &'a Projection,
    pub period_s: f64,
}

#[derive(Clone)]
pub(super) struct Stance {
    pub foot: Foot,
    pub contact_s: f64,
    pub off_s: f64,
    /// Whether no hole blurs these two times.
    pub contact_is_exact: bool,
    pub off_is_exact: bool,
    /// Whether the data stopped in it, so that `off_s` is only its last sample.
    pub is_cut_off: bool,
    /// Whether there is a gap in it or in the swing before it.
    pub touches_gap: bool,
    /// Whether a stance may have gone unseen just before it.
    pub follows_break: bool,
    pub unloaded: Lanes,
    pub unrest: f32,
    /// How long the load was low before it.
    pub trough_s: f64,
    /// Since the stance before.
    pub sensor_ranges: Ranges,
    pub evidence: Evidence,
    pub features: Features,
    pub curves: Curves,
}

impl Stance {
    /// One to be measured where it lies, since its curves are slow to move.
    #[inline(always)]
    pub(super) fn blank(foot: Foot) -> Stance {
        Stance {
            foot,
            contact_s: 0.0,
            off_s: 0.0,
            contact_is_exact: false,
            off_is_exact: false,
            is_cut_off: false,
            touches_gap: false,
            follows_break: false,
            unloaded: Lanes::default(),
            unrest: 0.0,
            trough_s: 0.0,
            sensor_ranges: Ranges::default(),
            evidence: Evidence::default(),
            features: Features::default(),
            curves: Curves::default(),
        }
    }

    /// Gives whether there is a stance between the edges.
    pub(super) fn measure(&mut self, seen: &Seen, edges: &Edges, heaviest: f32) -> bool {
        let trough = self.take_shape(seen, edges);
        if self.height() < 0.5 * edges.height || edges.height < 1e-12 {
            return false;
        }
        let (stance_s, sensor_count) = (self.duration_s() as f32, seen.projection.sensor_count());
        self.evidence =
            Evidence::of(&trough, &self.curves, stance_s, heaviest - edges.floor, sensor_count);
        self.features = features::measure(&self.curves, stance_s, seen.projection);
        true
    }

    /// The same for a landing whose end is not in the data.
    pub(super) fn measure_cut_off(&mut self, seen: &Seen, edges: &Edges, usual_s: f64) -> bool {
        let trough = self.take_shape(seen, edges);
        if !trough.ends_in_landing() || self.height() < 0.25 * edges.height {
            return false;
        }
        let (seen_s, share) = (self.duration_s(), (self.duration_s() / usual_s).min(1.0));
        self.features =
            features::so_far(&self.curves, seen_s as f32, share as f32, seen.projection);
        (self.is_cut_off, self.off_is_exact) = (true, false);
        true
    }

    fn take_shape(&mut self, seen: &Seen, edges: &Edges) -> Trough {
        let Seen { history, period_s, .. } = seen;
        let trough = Trough::before(history, edges);
        self.curves.resample(history, edges, &trough.unloaded);
        let has_hole = |from: usize, to: usize, limit_s: f64| {
            let times_s = &history.times_s[from..=to.min(history.times_s.len() - 1)];
            times_s.iter().zip(&times_s[1..]).fold(false, |found, (a, b)| found | (b - a > limit_s))
        };
        let (edge_limit_s, gap_limit_s) = (edge_limit_s(*period_s), gap_limit_s(*period_s));
        // A tenth of a millisecond is finer than any insole, and keeps stored times short.
        [self.contact_s, self.off_s] =
            [edges.contact_s, edges.off_s].map(|s| (s * 1e4).round() / 1e4);
        self.contact_is_exact = !has_hole(edges.before, edges.before + 1, edge_limit_s);
        self.off_is_exact = !has_hole(edges.after - 1, edges.after, edge_limit_s);
        self.touches_gap = has_hole(trough.start.saturating_sub(1), edges.after, gap_limit_s);
        (self.unloaded, self.unrest) = (trough.unloaded, trough.unrest);
        self.trough_s = trough.duration_s.into();
        trough
    }

    pub(super) fn height(&self) -> f32 {
        self.curves.peak_load()
    }

    pub(super) fn floor(&self) -> f32 {
        self.unloaded[TOTAL]
    }

    pub(super) fn duration_s(&self) -> f64 {
        self.off_s - self.contact_s
    }
}
