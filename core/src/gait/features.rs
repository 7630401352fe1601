//! Measures one stance's loads, stages and centre of pressure, after Muñoz-Organero et al. (2016).

use super::curves::{CURVE_POINTS, Curves};
use super::load_sums::{AP_MOMENT, LoadSums, MEASURED, ML_MOMENT, Projection, TOTAL};
use super::stages::EARLIEST_PUSH_OFF;
use super::{Features, PATH_POINTS, Stage};
use crate::insole::Region;
use crate::stats::{larger, smaller};

const HEEL: usize = Region::Heel as usize;
/// Below this share of the peak load, the centre of pressure is mostly noise.
const MIN_PATH_LOAD: f32 = 0.15;
/// A heel whose peak is below this share of the peak load took no load.
const MIN_HEEL_LOAD: f32 = 0.03;
/// The paper's heel time is spent above this share of the heel's peak.
const HEEL_TIME_LEVEL: f32 = 0.8;
/// Ratios stop here, so that an unused heel gives a number.
const MAX_RATIO: f32 = 100.0;

/// The paper's scales, as the value at zero, the rise over the sole, and the most. Along the foot
/// that is 1 at the middle of the heel and 4 at the middle of the toes; across it, 1 to 3.
const SCALES: [(f32, f32, f32); 2] = [(0.625, 3.75, 4.0), (1.0, 2.0, 3.0)];

/// The centre of pressure at each point, on the paper's scales, and the points that bear weight.
pub(crate) fn path_of(
    points: &[LoadSums; CURVE_POINTS],
    peak_load: f32,
) -> ([[f32; 2]; CURVE_POINTS], usize, usize) {
    let least = MIN_PATH_LOAD * peak_load;
    let first = points.iter().position(|point| point[TOTAL] >= least).unwrap_or(0);
    let last = points.iter().rposition(|point| point[TOTAL] >= least).unwrap_or(0);
    let mut path = [[0.0; 2]; CURVE_POINTS];
    for (place, point) in path.iter_mut().zip(points) {
        let load = larger(point[TOTAL], least);
        let centre = [point[AP_MOMENT] / load, point[ML_MOMENT] / load];
        *place = std::array::from_fn(|axis| {
            let (at_zero, per_length, most) = SCALES[axis];
            smaller(larger(at_zero + per_length * centre[axis], 1.0), most)
        });
    }
    let (start, end) = (path[first], path[last]);
    path[..first].fill(start);
    path[last..].fill(end);
    (path, first, last)
}

pub(super) fn measure(curves: &Curves, stance_s: f32, projection: &Projection) -> Features {
    let mut features = so_far(curves, stance_s, 1.0, projection);
    if let Some(forefoot) = projection.forefoot {
        add_pressures(&mut features, curves, stance_s, projection, forefoot);
        add_path(&mut features, curves, projection.has_width);
    }
    features
}

/// The features that mean something for the first part of a stance too.
pub(super) fn so_far(
    curves: &Curves,
    seen_s: f32,
    share_seen: f32,
    projection: &Projection,
) -> Features {
    let point_s = seen_s / (CURVE_POINTS - 1) as f32;
    let [contact, midstance] = stage_ends(curves, share_seen, projection.forefoot.is_some());
    Features {
        peak_load: curves.peaks[MEASURED],
        impulse: curves.totals[MEASURED] * point_s,
        contact_stage_s: contact as f32 * point_s,
        midstance_stage_s: (midstance - contact) as f32 * point_s,
        propulsive_stage_s: (CURVE_POINTS - 1 - midstance) as f32 * point_s,
        ..Features::default()
    }
}

/// The points at which midstance and the propulsive stage begin.
fn stage_ends(curves: &Curves, share_seen: f32, has_heel: bool) -> [usize; 2] {
    let (per_peak, per_point) = (1.0 / curves.peak_load(), share_seen / (CURVE_POINTS - 1) as f32);
    let ends = |stage: Stage, index: usize| {
        let point = &curves.points[index];
        let heel_share = || has_heel.then(|| point[HEEL] / point[TOTAL]);
        stage.next(index as f32 * per_point, point[TOTAL] * per_peak, heel_share) != stage
    };
    let last = CURVE_POINTS - 1;
    let contact = (0..last).find(|&index| ends(Stage::Contact, index)).unwrap_or(last);
    let earliest = (contact + 1).max((EARLIEST_PUSH_OFF * last as f32) as usize);
    [contact, (earliest..last).find(|&index| ends(Stage::Midstance, index)).unwrap_or(last)]
}

fn add_pressures(
    features: &mut Features,
    curves: &Curves,
    stance_s: f32,
    projection: &Projection,
    forefoot: usize,
) {
    let pressure =
        |sums: &LoadSums, region: usize| sums[region].max(0.0) / projection.region_weight[region];
    let capped =
        |top: f32, bottom: f32| if top > 0.0 { (top / bottom).min(MAX_RATIO) } else { 0.0 };
    let (peak_heel, peak_forefoot) =
        (pressure(&curves.peaks, HEEL), pressure(&curves.peaks, forefoot));
    let front = |point: &LoadSums| point[Region::Forefoot as usize] + point[Region::Toes as usize];
    features.push_off_load =
        Some(curves.points[CURVE_POINTS / 2..].iter().map(front).fold(0.0, larger));
    features.peak_heel = Some(peak_heel);
    features.peak_forefoot = Some(peak_forefoot);
    features.peak_forefoot_over_heel = Some(capped(peak_forefoot, peak_heel));
    let heel_load = curves.peaks[HEEL];
    let at_heel_peak = curves.points.iter().find(|point| point[HEEL] >= heel_load);
    if let Some(point) = at_heel_peak.filter(|_| heel_load >= MIN_HEEL_LOAD * curves.peak_load()) {
        let high_points =
            curves.points.iter().filter(|point| point[HEEL] > HEEL_TIME_LEVEL * heel_load).count();
        let share = high_points as f32 / CURVE_POINTS as f32;
        features.heel_time_share = Some(share);
        features.heel_time_s = Some(share * stance_s);
        let forefoot_then = pressure(point, forefoot);
        features.forefoot_share_at_heel_peak = Some(capped(forefoot_then, peak_forefoot));
        features.forefoot_over_heel_at_heel_peak = Some(capped(forefoot_then, peak_heel));
    }
}

fn add_path(features: &mut Features, curves: &Curves, has_width: bool) {
    let (path, first, last) = path_of(&curves.points, curves.peak_load());
    // Two points fill a vector register.
    let (pairs, odd) = path[first..=last].as_flattened().as_chunks::<4>();
    let [ap, ml] = path[last];
    let (mut lows, mut highs, mut sums) = ([ap, ml, ap, ml], [ap, ml, ap, ml], [0.0; 4]);
    sums[..odd.len()].copy_from_slice(odd);
    for pair in pairs {
        lows = std::array::from_fn(|at| smaller(lows[at], pair[at]));
        highs = std::array::from_fn(|at| larger(highs[at], pair[at]));
        sums = std::array::from_fn(|at| sums[at] + pair[at]);
    }
    let of_axes =
        |four: [f32; 4], by: fn(f32, f32) -> f32| [by(four[0], four[2]), by(four[1], four[3])];
    let (lowest, highest) = (of_axes(lows, smaller), of_axes(highs, larger));
    let sum = of_axes(sums, |a, b| a + b);
    let count = (last - first + 1) as f32;
    features.ap_start = Some(path[first][0]);
    features.ap_location = Some(sum[0] / count);
    features.ap_length = Some(highest[0] - lowest[0]);
    features.ml_location = has_width.then_some(sum[1] / count);
    features.ml_length = has_width.then_some(highest[1] - lowest[1]);
    // A hundredth of the scale is under a millimetre.
    let tenth = |tenths: usize| path[tenths * (CURVE_POINTS - 1) / (PATH_POINTS - 1)];
    features.cop_path = Some(std::array::from_fn(|at| {
        tenth(at).map(|place| (place * 100.0 + 0.5) as u16 as f32 / 100.0)
    }));
}
