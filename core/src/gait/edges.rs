//! Times the start and end of a stance with hindsight.
//!
//! An edge is the knee where the steep change meets the floor: the sample that lies lowest once
//! the signal is tilted by a set slope. The slope is in stance heights per stance, so neither
//! offset, gain nor walking speed moves an edge, and a slow tail of unloading is not followed.
//!
//! Noise hides a knee, so `noisy_edges` times the stances of a noisy signal.

use std::ops::Range;

use super::history::History;
use super::noisy_edges;
use super::trigger::{DRAG_LEVEL, EDGE_REACH, Loading, OFF_LEVEL, ON_LEVEL};
use crate::signal::Blur;
use crate::stats::{larger, smaller};

/// Chosen on gaitndd and the Moticon walks together; half a unit either way changes little.
const CONTACT_SLOPE: f64 = 1.8;
const OFF_SLOPE: f64 = 2.3;
/// A gentle edge gets a gentler slope: no more than a share of its own, and no less than this.
const LEAST_SLOPE: f64 = 0.8;
const MAX_SHARE_OF_EDGE: f64 = 0.6;
/// How long before the main rise a heel may have bounced, as a share of the stance.
const BOUNCE_REACH: f64 = 0.12;
/// No stance is shorter, even in a sprint.
const MIN_STANCE_S: f64 = 0.15;
/// A knee stands out once the tilted signal has risen again by this share of the height, plus this
/// many times its roughness.
const KNEE_DEPTH: f64 = 0.002;
const KNEE_DEPTH_PER_ROUGHNESS: f64 = 1.5;
/// A standing foot keeps at least this share of its landing's load.
const MIN_STANDING_LEVEL: f32 = 0.15;
/// A foot is about as light after a stance as before it. After standing, or after a dip in
/// mid-stance, it is lighter. Once walking is under way, a dragged foot gets more room.
const MAX_FLOOR_CHANGE: f32 = 0.25;
const MAX_FLOOR_CHANGE_WALKING: f32 = DRAG_LEVEL;
/// The error of an edge, as a share of the time between its samples: that of an unknown moment
/// between two.
const SAMPLING_ERROR: f64 = 0.26;
/// The healthy reference was sampled this often, so it has that much sampling error in it already.
const REFERENCE_PERIOD_S: f64 = 0.0101;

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
    /// The variance of the stance's length that comes from the signal, beyond a clean one's.
    pub error_s2: f64,
}

/// The main rise of a stance, from its last sample below the trigger's lower level to its first
/// at the upper.
pub(super) struct Rise<'a> {
    pub history: &'a History<'a>,
    pub floor: f32,
    pub height: f32,
    rising: usize,
    pub risen: usize,
}

impl<'a> Rise<'a> {
    fn of(history: &'a History, loaded: Range<usize>, floor: f32, height: f32) -> Option<Self> {
        let (loads, level) = (history.loads, |share: f32| floor + share * height);
        let risen = loaded.start + loads[loaded].iter().position(|&l| l >= level(ON_LEVEL))?;
        let rising = loads[..risen].iter().rposition(|&load| load < level(OFF_LEVEL))?;
        Some(Rise { history, floor, height, rising, risen })
    }

    pub(super) fn level(&self, share: f32) -> f32 {
        self.floor + share * self.height
    }

    #[inline(always)]
    fn tilted(&self, index: usize, heights_per_s: f64) -> (usize, f64) {
        let History { times_s, loads, .. } = self.history;
        let share = f64::from((loads[index] - self.floor) / self.height);
        (index, share + heights_per_s * (times_s[index] - times_s[self.rising]))
    }

    /// A weak leg unloads gently, and a slope as steep as the edge itself would cut it short.
    fn slope(&self, most: f64, [from, to]: [usize; 2], stance_s: f64) -> f64 {
        let History { times_s, loads, .. } = self.history;
        let own =
            f64::from((loads[to] - loads[from]) / self.height) / (times_s[to] - times_s[from]);
        (most / stance_s).min(MAX_SHARE_OF_EDGE * own.abs()).max(LEAST_SLOPE / stance_s)
    }

    /// The last sample before a stance that is loaded until the sample `fallen`.
    fn before(&self, fallen: usize, stance_s: f64) -> Option<usize> {
        let (History { times_s, loads, .. }, rising) = (self.history, self.rising);
        let within =
            |share: f64| move |&i: &usize| times_s[rising] - times_s[i] <= share * stance_s;
        // A heel can bounce, so start from the first real load and not from the last rise.
        let low = self.level(OFF_LEVEL);
        let is_rise = |&index: &usize| loads[index] < low && loads[index + 1] >= low;
        let near = (0..rising).rev().take_while(within(BOUNCE_REACH));
        let start = near.filter(is_rise).last().unwrap_or(rising);
        let earlier = (0..=start).rev().take_while(within(EDGE_REACH));
        let slope = self.slope(CONTACT_SLOPE, [rising, self.risen], stance_s);
        // The first knee that stands out of the noise ends the search.
        let roughness = f64::from(roughness(&loads[self.risen..fallen]) / self.height);
        let noise = KNEE_DEPTH + KNEE_DEPTH_PER_ROUGHNESS * roughness;
        lowest(earlier.map(|index| self.tilted(index, -slope)), noise)
    }

    fn edges(&self, before: usize, after: usize, off_s: impl FnOnce() -> f64) -> Option<Edges> {
        let Rise { history, floor, height, risen, .. } = *self;
        (after >= before + 3).then(|| {
            let contact_s = knee_s(history, [before, before + 1, before + 2]);
            let error_s2 =
                sampling_error_s2(history, before) + sampling_error_s2(history, after - 1);
            Edges { contact_s, off_s: off_s(), before, after, risen, floor, height, error_s2 }
        })
    }
}

/// Of an edge between this sample and the next.
pub(super) fn sampling_error_s2(history: &History, sample: usize) -> f64 {
    let step_s = history.times_s[sample + 1] - history.times_s[sample];
    SAMPLING_ERROR.powi(2) * (step_s.powi(2) - REFERENCE_PERIOD_S.powi(2)).max(0.0)
}

pub(super) fn find(history: &History, loading: &Loading, blur: Blur) -> Option<Edges> {
    let (times_s, loads) = (history.times_s, history.loads);
    if loading.off_s - loading.on_s < MIN_STANCE_S {
        return None;
    }
    let (on, fallen) = (history.index_at(loading.on_s), history.index_at(loading.off_s));
    let floor_after = loads.get(fallen..)?.iter().copied().reduce(smaller)?;
    let (floor, height) = (loading.floor_before, loading.peak - loading.floor_before);
    let max_change = if loading.follows_step { MAX_FLOOR_CHANGE_WALKING } else { MAX_FLOOR_CHANGE };
    if (floor_after - floor).abs() > max_change * (loading.peak - floor_after.min(floor)) {
        return None;
    }
    let rise = Rise::of(history, on..fallen, floor, height)?;
    let stance_s = Some(times_s[fallen] - times_s[rise.rising]).filter(|&s| s >= MIN_STANCE_S)?;
    let is_high = |&load: &f32| load >= rise.level(ON_LEVEL);
    let falling = rise.risen + loads[rise.risen..fallen].iter().rposition(is_high)?;
    if let Some(edges) = (blur.noise > 0.0)
        .then(|| noisy_edges::find(&rise, Some(falling), loads.len(), blur))
        .flatten()
    {
        return Some(edges);
    }
    let slope = rise.slope(OFF_SLOPE, [falling, fallen], stance_s);
    let is_near = |&index: &usize| times_s[index] - times_s[fallen] <= EDGE_REACH * stance_s;
    let later = (fallen..loads.len()).take_while(is_near);
    let after = lowest(later.map(|index| rise.tilted(index, slope)), f64::INFINITY)?;
    let off_s = || knee_s(history, [after, after - 1, after - 2]);
    rise.edges(rise.before(fallen, stance_s)?, after, off_s)
}

/// Whether a loading that gave no stance left the foot on the ground.
pub(super) fn stays_loaded(history: &History, loading: &Loading) -> bool {
    let level = loading.floor_before + MIN_STANDING_LEVEL * (loading.peak - loading.floor_before);
    let after = &history.loads[history.index_at(loading.off_s)..];
    loading.outlasts_step || after.iter().all(|&load| load > level)
}

/// The edges of a stance whose foot-off is not known. The last sample before `until_s` stands in
/// for it, and recent steps for the stance's length.
pub(super) fn find_contact(
    history: &History,
    loading: &Loading,
    least_height: f32,
    until_s: f64,
    blur: Blur,
) -> Option<Edges> {
    let loaded = history.index_at(loading.on_s)..history.index_at(until_s);
    let end = loaded.end;
    let peak = history.loads.get(loaded.clone())?.iter().copied().reduce(larger)?;
    let height = Some(least_height.max(peak - loading.floor_before)).filter(|h| h.is_normal())?;
    let rise = Rise::of(history, loaded, loading.floor_before, height)?;
    if blur.noise > 0.0 {
        return noisy_edges::find(&rise, None, end, blur);
    }
    rise.edges(rise.before(end, loading.usual_stance_s)?, end - 1, || history.times_s[end - 1])
}

/// The mean bend from sample to sample, which is about twice the noise's standard deviation.
pub(super) fn roughness(loads: &[f32]) -> f32 {
    let bend = |at: &[f32]| (at[0] - 2.0 * at[1] + at[2]).abs();
    // Four running sums fill a vector register.
    let fours = loads.array_windows::<6>().step_by(4);
    let sums =
        fours.fold([0.0; 4], |sums, six| std::array::from_fn(|sum| sums[sum] + bend(&six[sum..])));
    let rest = &loads[loads.len().saturating_sub(2) / 4 * 4..];
    sums.into_iter().chain(rest.windows(3).map(bend)).sum::<f32>() / loads.len().max(1) as f32
}

/// The first of the lowest, or the lowest so far once a later one lies `enough` above it.
#[inline(always)]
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
    let (times_s, loads) = (history.times_s, history.loads);
    let (above_floor, rise) = (loads[steep] - loads[flat], loads[steeper] - loads[steep]);
    let knee_s =
        times_s[steep] - f64::from(above_floor / rise) * (times_s[steeper] - times_s[steep]);
    if rise > 0.0 && above_floor >= 0.0 {
        knee_s.clamp(times_s[flat].min(times_s[steep]), times_s[flat].max(times_s[steep]))
    } else {
        times_s[flat]
    }
}
