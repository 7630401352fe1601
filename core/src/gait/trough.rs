//! Measures the low load before a stance, which is a swing if the stance is a step.
//!
//! A foot in the air gives a flat floor with a corner at each end. A foot that only gets lighter
//! gives a rounded trough. This holds whatever an unloaded sensor reads.

use super::MAX_SWING_S;
use super::edges::{Edges, roughness};
use super::history::History;
use super::load_sums::{LoadSums, TOTAL};
use super::midstance_dip::{share_moved, shares_above};
use crate::stats::{combine, larger, smaller};

/// A trough's sides are timed between these shares of the stance's height.
const LOW_LEVEL: f32 = 0.08;
const HIGH_LEVEL: f32 = 0.35;
/// The upper half of a side takes 0.43 of the whole on a sine wave. Weighted by this, it stands in
/// for the whole without ever flattering one.
const UPPER_HALF_WEIGHT: f64 = 2.5;
/// The most that a side may take of the trough's time and be a corner. A sine wave has 0.27.
const MAX_CORNER: f32 = 0.2;
/// How far a region's load may wander in the air, as a share of the stance's height.
const MAX_UNREST: f32 = 0.15;
/// Noise alone ranges over this many standard deviations in a swing.
const NOISE_RANGE: f32 = 4.0;

/// What the sums read while the load is at its lowest.
#[derive(Default)]
struct Air {
    mean: LoadSums,
    lowest: LoadSums,
    highest: LoadSums,
}

impl Air {
    /// On its own and writing all sums at once, this loop becomes vector instructions.
    #[inline(never)]
    fn take(&mut self, swing: &[LoadSums], most_load: f32) {
        // Adding up differences stays exact under a large offset.
        let Some(origin) = swing.last() else { return };
        let mut total = LoadSums::default();
        let mut count = 0.0;
        let (mut lowest, mut highest) = ([f32::MAX; 8], [f32::MIN; 8]);
        for sums in swing.iter().rev().filter(|sums| sums[TOTAL] <= most_load) {
            let sums = combine(sums, origin, |a, b| a - b);
            total = combine(&total, &sums, |a, b| a + b);
            count += 1.0;
            lowest = combine(&lowest, &sums, smaller);
            highest = combine(&highest, &sums, larger);
        }
        self.mean = combine(origin, &total, |origin, total| origin + total / f32::max(count, 1.0));
        (self.lowest, self.highest) = (lowest, highest);
    }

    /// How far any region wanders.
    fn unrest(&self) -> f32 {
        (0..4).map(|region| self.highest[region] - self.lowest[region]).fold(0.0, f32::max)
    }
}

pub(super) struct Trough {
    /// Its first sample.
    pub start: usize,
    /// What each sum reads with the foot in the air.
    pub unloaded: LoadSums,
    /// How far any region wanders meanwhile, as a share of the stance's height.
    pub unrest: f32,
    /// Its noise, as a share of the same.
    pub roughness: f32,
    pub duration_s: f32,
    /// How long its closing side takes.
    pub rise_s: f32,
    /// How long its opening side takes. `None` if the foot bore no load just before it.
    pub fall_s: Option<f32>,
    /// The share of the load that comes down on other regions than it left from.
    pub moved: f32,
}

impl Trough {
    /// `noise` is the standard deviation of the load's.
    pub(super) fn before(history: &History, edges: &Edges, noise: f32) -> Trough {
        let (times_s, loads) = (history.times_s, history.loads);
        let level = |share: f32| edges.floor + share * edges.height;
        let earliest = history.index_at(edges.contact_s - MAX_SWING_S).min(edges.before);
        let loaded = loads[earliest..=edges.before].iter().rposition(|&l| l >= level(HIGH_LEVEL));
        let loaded = loaded.map(|at| earliest + at);
        let start = loaded.map_or(earliest, |at| (at + 1).min(edges.before));
        let mut air = Air::default();
        air.take(&history.sums[start..=edges.before], level(LOW_LEVEL) + NOISE_RANGE * noise);
        let low = level(LOW_LEVEL).max(air.mean[TOTAL] + noise);
        let rising_s = |level: f32| {
            let below = (start..edges.risen).rfind(|&i| loads[i] < level).unwrap_or(edges.before);
            history.crossing_s(below, level)
        };
        let high_s = rising_s(level(HIGH_LEVEL));
        // Where the floor creeps up or a toe drags, the upper half alone shows the landing.
        let upper_s = high_s - rising_s(level(0.5 * (LOW_LEVEL + HIGH_LEVEL)));
        let fall_s = loaded.and_then(|loaded| {
            let above = (loaded..edges.before).find(|&at| loads[at + 1] < low)?;
            Some(history.crossing_s(above, low) - history.crossing_s(loaded, level(HIGH_LEVEL)))
        });
        let shares_at = |at: usize| shares_above(&air.mean, &history.sums[at]);
        let fifth = (edges.before - start) / 5;
        Trough {
            start,
            unloaded: air.mean,
            unrest: (air.unrest() - NOISE_RANGE * noise).max(0.0) / edges.height,
            roughness: roughness(&loads[start + fifth..=edges.before - fifth]) / edges.height,
            duration_s: (high_s - times_s[start]) as f32,
            rise_s: (high_s - rising_s(low)).min(UPPER_HALF_WEIGHT * upper_s) as f32,
            fall_s: fall_s.map(|fall_s| fall_s as f32),
            moved: share_moved(loaded.and_then(shares_at), shares_at(edges.risen)).unwrap_or(0.0),
        }
    }

    pub(super) fn is_flat(&self) -> bool {
        self.unrest < MAX_UNREST
    }

    /// The closing side's share of the trough's time.
    pub(super) fn corner(&self) -> f32 {
        self.rise_s / self.duration_s
    }

    /// Whether a side that takes this long is a corner, beside this trough.
    pub(super) fn is_corner(&self, side_s: f32) -> bool {
        side_s <= MAX_CORNER * self.duration_s
    }

    pub(super) fn ends_in_corner(&self) -> bool {
        self.is_corner(self.rise_s)
    }

    pub(super) fn starts_with_corner(&self) -> bool {
        self.fall_s.is_some_and(|fall_s| self.is_corner(fall_s))
    }
}
