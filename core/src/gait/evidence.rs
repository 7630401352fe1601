//! Tells a step from a shift of weight, without knowing what an unloaded sensor reads.
//!
//! A foot in the air gives a flat floor that ends in a corner, and its load then rolls along the
//! sole. A foot that only gets lighter gives a rounded trough and keeps its pattern.

use super::MAX_SWING_S;
use super::curves::{CURVE_POINTS, Curves};
use super::edges::{Edges, roughness};
use super::history::History;
use super::lanes::{Lanes, TOTAL, combine, larger, smaller};

/// The rise is timed between these shares of the stance's height.
const LOW_LEVEL: f32 = 0.08;
const HIGH_LEVEL: f32 = 0.35;
/// The rise as a share of the trough. A sine wave has 0.27.
const MAX_CORNER: f32 = 0.2;
const MAX_UNREST: f32 = 0.15;
/// In more noise than this, a sway can show a corner by chance.
const MAX_ROUGHNESS: f32 = 0.03;
/// The share of load that moves to other regions from early to late stance.
const MIN_ROLL: f32 = 0.2;
/// Without a roll, only a rise this quick is a landing. One sensor cannot show a roll.
const MAX_RISE_S: f32 = 0.11;
const MAX_RISE_OF_ONE_SENSOR_S: f32 = 0.18;

/// What the lanes read while the load is at its lowest.
#[derive(Default)]
struct Air {
    mean: Lanes,
    lowest: Lanes,
    highest: Lanes,
}

impl Air {
    /// On its own and writing whole lanes, this loop becomes vector instructions.
    #[inline(never)]
    fn take(&mut self, swing: &[Lanes], most_load: f32) {
        // Sums of differences stay exact under a large offset.
        let Some(origin) = swing.last() else { return };
        let (mut sum, mut count) = (Lanes::default(), 0.0);
        let (mut lowest, mut highest) = ([f32::MAX; 8], [f32::MIN; 8]);
        for lanes in swing.iter().rev().filter(|lanes| lanes[TOTAL] <= most_load) {
            let lanes = combine(lanes, origin, |a, b| a - b);
            (sum, count) = (combine(&sum, &lanes, |a, b| a + b), count + 1.0);
            (lowest, highest) =
                (combine(&lowest, &lanes, smaller), combine(&highest, &lanes, larger));
        }
        self.mean = combine(origin, &sum, |origin, sum| origin + sum / f32::max(count, 1.0));
        (self.lowest, self.highest) = (lowest, highest);
    }

    /// How far any region wanders.
    fn unrest(&self) -> f32 {
        (0..4).map(|lane| self.highest[lane] - self.lowest[lane]).fold(0.0, f32::max)
    }
}

/// The swing before a stance.
pub(super) struct Trough {
    pub start: usize,
    /// What each lane reads with the foot in the air.
    pub unloaded: Lanes,
    /// How far any lane wanders meanwhile, as a share of the stance's height.
    pub unrest: f32,
    pub duration_s: f32,
    rise_s: f32,
    roughness: f32,
}

impl Trough {
    pub(super) fn before(history: &History, edges: &Edges) -> Trough {
        let (times_s, loads) = (history.times_s, history.loads);
        let level = |share: f32| edges.floor + share * edges.height;
        let earliest = history.index_at(edges.contact_s - MAX_SWING_S).min(edges.before);
        let loaded = loads[earliest..=edges.before].iter().rposition(|&l| l >= level(HIGH_LEVEL));
        let start = loaded.map_or(earliest, |at| (earliest + at + 1).min(edges.before));
        let mut air = Air::default();
        air.take(&history.lanes[start..=edges.before], level(LOW_LEVEL));
        let (unloaded, unrest) = (air.mean, air.unrest());
        let crossing_s = |level: f32| {
            let below = (start..edges.risen).rfind(|&i| loads[i] < level).unwrap_or(edges.before);
            let share = (level - loads[below]) / (loads[below + 1] - loads[below]);
            let share = if share > 0.0 { f64::from(share.min(1.0)) } else { 0.0 };
            times_s[below] + share * (times_s[below + 1] - times_s[below])
        };
        let high_s = crossing_s(level(HIGH_LEVEL));
        let whole_s = high_s - crossing_s(level(LOW_LEVEL).max(unloaded[TOTAL]));
        // Where the floor creeps up or a toe drags, the upper half alone shows the landing. It
        // takes 0.43 of the whole on a sine wave, so weighted thus it never flatters one.
        let upper_s = high_s - crossing_s(level(0.5 * (LOW_LEVEL + HIGH_LEVEL)));
        let margin = (edges.before - start) / 5;
        Trough {
            start,
            unloaded,
            unrest: unrest / edges.height,
            roughness: roughness(&loads[start + margin..=edges.before - margin]) / edges.height,
            duration_s: (high_s - times_s[start]) as f32,
            rise_s: whole_s.min(2.5 * upper_s) as f32,
        }
    }

    /// Whether it is flat and ends in a corner, which is all that a cut-off stance can show.
    pub(super) fn ends_in_landing(&self) -> bool {
        self.unrest < MAX_UNREST && self.rise_s <= MAX_CORNER * self.duration_s
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Evidence {
    /// It has the shape of a step, but may be too slow to be told from a shift of weight.
    pub is_plausible: bool,
    pub is_step_like: bool,
    /// Step-like, and the load also moved along the sole.
    pub rolls: bool,
    /// It would roll, were it not so much lighter than the foot has been.
    pub rolls_lightly: bool,
    pub could_roll: bool,
    /// Step-like beyond doubt: it rolls, or lands faster than weight can be shifted.
    pub is_certain: bool,
}

impl Evidence {
    /// `heaviest` is the most that the foot has lately borne, above this stance's floor.
    pub(super) fn of(
        trough: &Trough,
        curves: &Curves,
        stance_s: f32,
        heaviest: f32,
        sensor_count: usize,
    ) -> Evidence {
        let sum_of = |points: &[Lanes]| {
            points.iter().fold(Lanes::default(), |sum, point| combine(&sum, point, |a, b| a + b))
        };
        let peak = curves.peak_load();
        let (early, late) = (sum_of(&curves.points[..25]), sum_of(&curves.points[75..]));
        let moved = |lane: usize| (early[lane] / early[TOTAL] - late[lane] / late[TOTAL]).abs();
        let roll = (0..4).map(moved).sum::<f32>() / 2.0;
        // No part of the sole can weigh less than it does in the air.
        let deficit = -curves.lows[..4].iter().copied().fold(0.0, f32::min) / peak;
        let fullness = curves.sums[TOTAL] / (peak * CURVE_POINTS as f32);
        // One clean rise and fall travels twice its height; noise travels much further.
        let load = |fourth: usize| curves.points[4 * fourth][TOTAL];
        let travel: f32 = (1..CURVE_POINTS / 4).map(|at| (load(at - 1) - load(at)).abs()).sum();
        let corner = trough.rise_s / trough.duration_s;
        let is_clean =
            fullness > 0.3 && travel < 3.6 * peak && deficit < 0.12 && trough.unrest < MAX_UNREST;
        let max_rise_s = if sensor_count == 1 { MAX_RISE_OF_ONE_SENSOR_S } else { MAX_RISE_S };
        // The further the load rolls, the less the corner has to prove.
        let moves = is_clean && roll >= MIN_ROLL && corner <= (0.5 * roll).clamp(0.1, 0.32);
        // A walking foot is down for longer than it is up, and carries more than a standing one.
        // A foot that taps while its owner sits does neither. A load many times a step's was a fault.
        let is_under = |share: f32| (0.04 * heaviest..share * heaviest).contains(&peak);
        let rolls = moves && !is_under(0.25);
        let is_cornered = is_clean
            && trough.roughness <= MAX_ROUGHNESS
            && corner <= MAX_CORNER
            && trough.duration_s <= stance_s
            && !is_under(0.5);
        let lands = is_cornered && trough.rise_s <= max_rise_s;
        Evidence {
            is_plausible: rolls || is_cornered,
            is_step_like: rolls || lands,
            is_certain: rolls || (lands && trough.rise_s <= 0.5 * MAX_RISE_S),
            rolls,
            rolls_lightly: moves && !rolls,
            could_roll: sensor_count > 1,
        }
    }
}
