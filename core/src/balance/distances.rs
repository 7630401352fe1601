//! Speed, distance and stride length from the two feet's paths.
//!
//! Each foot is measured on its own. They belong to one body, so if their distances differ by more
//! than turning explains, a sensor is wrong, and the difference says nothing about the walker.

use super::path::FootPath;
use super::result::rounded;
use super::{Balance, Missing, Stride};
use crate::insole::{Foot, PerFoot};
use crate::stats::{mean, median, ratio};

/// Back and forth on a 14 m path, the outer foot goes up to 6 % further.
const MAX_DIFFERENCE: f64 = 0.1;
/// In a short walk, one foot may also be this many strides ahead.
const MAX_LEAD_STRIDES: f64 = 1.5;
/// Feet whose paths span times that differ by more than this share did not see the same walk.
const MAX_SPAN_DIFFERENCE: f64 = 0.1;
/// Clipping for this long in each stride has an effect. A heel strike alone clips for less.
const MAX_CLIPPED_S_PER_STRIDE: f64 = 0.03;

/// `paths` has the feet that could be followed.
pub(super) fn measure(paths: PerFoot<Option<&FootPath>>) -> Balance {
    let followed = || paths.iter().filter_map(|(_, path)| *path);
    let mut strides: Vec<Stride> =
        followed().flat_map(|path| &path.trail.strides).copied().collect();
    strides.sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
    let both = paths.left.zip(paths.right);
    let disagree = both.is_some_and(|(left, right)| disagree(left, right));
    let distances_m = || followed().map(|path| path.trail.distance_m);
    let furthest_m = distances_m().reduce(f64::max);
    let is_whole = both.is_some_and(|(left, right)| saw_the_same_walk(left, right)) && !disagree;
    // A fault nearly always loses distance, so the foot that went further is the better guess.
    let is_trusted =
        |foot: Foot| !disagree || paths[foot].map(|p| p.trail.distance_m) == furthest_m;
    let steady = || strides.iter().filter(|stride| stride.steady && is_trusted(stride.foot));
    let total = |part: fn(&Stride) -> f64| steady().map(part).sum::<f64>();
    let is_clipped = |path: &FootPath| {
        path.clipped_s() > MAX_CLIPPED_S_PER_STRIDE * path.trail.strides.len().max(1) as f64
    };
    let faults = [
        (followed().any(|path| path.trail.breaks > 0), Missing::SomeStrides),
        (followed().any(is_clipped), Missing::AccelerometerRange),
        (disagree, Missing::AgreeingFeet),
    ];
    Balance {
        speed_mps: ratio(total(|s| s.length_m), total(|s| s.end_s - s.start_s)).map(rounded),
        distance_m: if is_whole { mean(distances_m()) } else { furthest_m }.map(rounded),
        stride_length_m: PerFoot::from_fn(|foot| {
            let lengths_m = steady().filter(|s| s.foot == foot).map(|s| s.length_m);
            median(lengths_m).filter(|_| !disagree).map(rounded)
        }),
        missing: faults.into_iter().filter_map(|(is_so, fault)| is_so.then_some(fault)).collect(),
        strides,
        ..Balance::default()
    }
}

fn differ(one: f64, other: f64, share: f64, margin: f64) -> bool {
    (one - other).abs() > margin.max(share * one.max(other))
}

/// Whether neither path has a break, and they last about as long.
fn saw_the_same_walk(left: &FootPath, right: &FootPath) -> bool {
    let span_s = |path: &FootPath| path.trail.span_s();
    left.trail.breaks + right.trail.breaks == 0
        && !differ(span_s(left), span_s(right), MAX_SPAN_DIFFERENCE, 0.0)
}

fn disagree(left: &FootPath, right: &FootPath) -> bool {
    let stride_m = |path: &FootPath| mean(path.trail.strides.iter().map(|stride| stride.length_m));
    let (left_m, right_m) = (stride_m(left).unwrap_or(0.0), stride_m(right).unwrap_or(0.0));
    let lead_m = MAX_LEAD_STRIDES * left_m.max(right_m);
    // A foot that missed part of the walk is rightly behind, but its strides are still as long.
    differ(left.trail.distance_m, right.trail.distance_m, MAX_DIFFERENCE, lead_m)
        && (saw_the_same_walk(left, right) || differ(left_m, right_m, MAX_DIFFERENCE, 0.0))
}
