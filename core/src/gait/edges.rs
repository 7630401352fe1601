//! Times the start and end of a stance with hindsight.
//!
//! An edge is the knee where the steep change meets the floor: the sample that lies lowest once
//! the signal is tilted by a set slope. The slope is in stance heights per stance, so neither
//! offset, gain nor walking speed moves an edge, and a slow tail of unloading is not followed.

use super::history::History;
use super::trigger::{DRAG_LEVEL, EDGE_REACH, Loading, OFF_LEVEL, ON_LEVEL};

/// Chosen on gaitndd and the Moticon walks together; half a unit either way changes little.
const CONTACT_SLOPE: f64 = 1.8;
const OFF_SLOPE: f64 = 2.3;
const LEAST_SLOPE: f64 = 0.8;
const MAX_SHARE_OF_EDGE: f64 = 0.6;
/// How long before the main rise a heel may have bounced, as a share of the stance.
const BOUNCE_REACH: f64 = 0.12;
const MIN_STANCE_S: f64 = 0.15;
/// A foot is about as light after a stance as before it. After standing, or after a dip in
/// mid-stance, it is lighter. Once walking is under way, a dragged foot gets more room.
const MAX_FLOOR_CHANGE: f32 = 0.25;
const MAX_FLOOR_CHANGE_WALKING: f32 = DRAG_LEVEL;

pub(super) struct Edges {
    pub contact_s: f64,
    pub off_s: f64,
    /// The last sample before the stance and the first after it.
    pub before: usize,
    pub after: usize,
    /// The first sample at the trigger's level.
    pub risen: usize,
    pub floor: f32,
    pub height: f32,
}

pub(super) fn find(history: &History, loading: &Loading) -> Option<Edges> {
    let (times_s, loads) = (&history.times_s[..], &history.loads[..]);
    if loading.off_s - loading.on_s < MIN_STANCE_S {
        return None;
    }
    let (on, fallen) = (history.index_at(loading.on_s), history.index_at(loading.off_s));
    let floor_after = loads.get(fallen..)?.iter().copied().reduce(super::lanes::smaller)?;
    let (floor, height) = (loading.floor_before, loading.peak - loading.floor_before);
    let max_change = if loading.follows_step { MAX_FLOOR_CHANGE_WALKING } else { MAX_FLOOR_CHANGE };
    if (floor_after - floor).abs() > max_change * (loading.peak - floor_after.min(floor)) {
        return None;
    }
    let risen = on + loads[on..fallen].iter().position(|&l| l >= floor + ON_LEVEL * height)?;
    let level = |share: f32| floor + share * height;
    let rising = loads[..risen].iter().rposition(|&load| load < level(OFF_LEVEL))?;
    let stance_s = times_s[fallen] - times_s[rising];
    let reach_s = EDGE_REACH * stance_s;
    let tilted = |index: usize, heights_per_s: f64| {
        let share = f64::from((loads[index] - floor) / height);
        (index, share + heights_per_s * (times_s[index] - times_s[rising]))
    };
    let noise = 0.002 + 1.5 * f64::from(roughness(&loads[risen..fallen]) / height);
    // A heel can bounce, so start from the first real load and not from the last rise.
    let near =
        (0..rising).rev().take_while(|&i| times_s[rising] - times_s[i] <= BOUNCE_REACH * stance_s);
    let is_rise =
        |&index: &usize| loads[index] < level(OFF_LEVEL) && loads[index + 1] >= level(OFF_LEVEL);
    let start = near.filter(is_rise).last().unwrap_or(rising);
    let earlier = (0..=start).rev().take_while(|&i| times_s[rising] - times_s[i] <= reach_s);
    let later = (fallen..loads.len()).take_while(|&i| times_s[i] - times_s[fallen] <= reach_s);
    // The first knee that stands out of the noise ends the search.
    // A weak leg unloads gently, and a slope as steep as the edge itself would cut it short.
    let slope = |most: f64, [from, to]: [usize; 2]| {
        let own = f64::from((loads[to] - loads[from]) / height) / (times_s[to] - times_s[from]);
        (most / stance_s).min(MAX_SHARE_OF_EDGE * own.abs()).max(LEAST_SLOPE / stance_s)
    };
    let falling = risen + loads[risen..fallen].iter().rposition(|&load| load >= level(ON_LEVEL))?;
    let (contact_slope, off_slope) =
        (slope(CONTACT_SLOPE, [rising, risen]), slope(OFF_SLOPE, [falling, fallen]));
    let before = lowest(earlier.map(|index| tilted(index, -contact_slope)), noise)?;
    let after = lowest(later.map(|index| tilted(index, off_slope)), f64::INFINITY)?;
    if after < before + 3 || stance_s < MIN_STANCE_S {
        return None;
    }
    let contact_s = knee_s(history, [before, before + 1, before + 2]);
    let off_s = knee_s(history, [after, after - 1, after - 2]);
    Some(Edges { contact_s, off_s, before, after, risen, floor, height })
}

/// The mean bend from sample to sample, which is about twice the noise's standard deviation.
pub(super) fn roughness(loads: &[f32]) -> f32 {
    let bend = |at: &[f32]| (at[0] - 2.0 * at[1] + at[2]).abs();
    // Four running sums fill a vector register.
    let fours = loads.array_windows::<6>().step_by(4);
    let sums = fours
        .fold([0.0; 4], |sums, six| std::array::from_fn(|lane| sums[lane] + bend(&six[lane..])));
    let rest = &loads[loads.len().saturating_sub(2) / 4 * 4..];
    sums.into_iter().chain(rest.windows(3).map(bend)).sum::<f32>() / loads.len().max(1) as f32
}

/// The first of the lowest, or the lowest so far once a later one lies `enough` above it.
fn lowest(mut candidates: impl Iterator<Item = (usize, f64)>, enough: f64) -> Option<usize> {
    let mut best = candidates.next()?;
    for next in candidates {
        // The margin keeps rounding from choosing between equals.
        if next.1 < best.1 - 1e-4 {
            best = next;
        } else if next.1 - best.1 > enough {
            break;
        }
    }
    Some(best.0)
}

/// Extends the steep line down to the floor, which places the knee between two samples.
fn knee_s(history: &History, [flat, steep, steeper]: [usize; 3]) -> f64 {
    let (times_s, loads) = (&history.times_s, &history.loads);
    let (above_floor, rise) = (loads[steep] - loads[flat], loads[steeper] - loads[steep]);
    let knee_s =
        times_s[steep] - f64::from(above_floor / rise) * (times_s[steeper] - times_s[steep]);
    if rise > 0.0 && above_floor >= 0.0 {
        knee_s.clamp(times_s[flat].min(times_s[steep]), times_s[flat].max(times_s[steep]))
    } else {
        times_s[flat]
    }
}
