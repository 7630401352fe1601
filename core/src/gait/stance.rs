//! A loading, timed and measured, that may yet be counted as a step.

use super::curves::Curves;
use super::evidence::{Evidence, Trough};
use super::history::History;
use super::lanes::{Lanes, Projection, TOTAL};
use super::trigger::Loading;
use super::{Features, edges, features};
use crate::insole::Foot;

/// A hole this long is a gap. Shorter ones, such as a lost packet or two, are bridged.
pub(super) fn gap_limit_s(period_s: f64) -> f64 {
    (2.5 * period_s).max(0.125)
}

/// A hole this long at an edge would lengthen the stance, and so read as asymmetry.
fn edge_limit_s(period_s: f64) -> f64 {
    (1.7 * period_s).max(0.045)
}

#[derive(Clone)]
pub(super) struct Stance {
    pub foot: Foot,
    pub contact_s: f64,
    pub off_s: f64,
    /// Whether no hole blurs these two times.
    pub contact_is_exact: bool,
    pub off_is_exact: bool,
    /// Whether there is a gap in it or in the swing before it.
    pub touches_gap: bool,
    /// Whether a stance may have gone unseen just before it.
    pub follows_break: bool,
    pub unloaded: Lanes,
    pub unrest: f32,
    /// How long the load was low before it.
    pub trough_s: f64,
    pub evidence: Evidence,
    pub features: Features,
    pub curves: Curves,
}

impl Stance {
    pub(super) fn measure(
        foot: Foot,
        history: &History,
        loading: &Loading,
        projection: &Projection,
        period_s: f64,
        heaviest: f32,
    ) -> Option<Stance> {
        let edges = edges::find(history, loading)?;
        let trough = Trough::before(history, &edges);
        let curves = Curves::resample(history, &edges, &trough.unloaded);
        if curves.peak_load() < 0.5 * edges.height || edges.height < 1e-12 {
            return None;
        }
        let has_hole = |from: usize, to: usize, limit_s: f64| {
            let times_s = &history.times_s[from..=to.min(history.times_s.len() - 1)];
            times_s.iter().zip(&times_s[1..]).fold(false, |found, (a, b)| found | (b - a > limit_s))
        };
        let edge_limit_s = edge_limit_s(period_s);
        // A tenth of a millisecond is finer than any insole, and keeps stored times short.
        let [contact_s, off_s] = [edges.contact_s, edges.off_s].map(|s| (s * 1e4).round() / 1e4);
        Some(Stance {
            foot,
            contact_s,
            off_s,
            contact_is_exact: !has_hole(edges.before, edges.before + 1, edge_limit_s),
            off_is_exact: !has_hole(edges.after - 1, edges.after, edge_limit_s),
            touches_gap: has_hole(
                trough.start.saturating_sub(1),
                edges.after,
                gap_limit_s(period_s),
            ),
            follows_break: false,
            unloaded: trough.unloaded,
            unrest: trough.unrest,
            trough_s: trough.duration_s.into(),
            evidence: Evidence::of(
                &trough,
                &curves,
                (off_s - contact_s) as f32,
                heaviest - edges.floor,
                projection.sensor_count(),
            ),
            features: features::measure(&curves, (off_s - contact_s) as f32, projection),
            curves,
        })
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
