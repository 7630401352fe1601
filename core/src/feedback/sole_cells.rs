//! Lays an insole's sensors out on the drawn sole, and gives each the shape that it measures.

use std::f32::consts::TAU;

use super::{Point, Zone, sole_outline};
use crate::insole::Foot;

/// Of [`sole_outline`], on its own scale.
const SOLE_AREA: f32 = 0.28;
const SOLE_WIDTH: f32 = 0.4;
/// With more patches than this, the outermost ones trace the insole's edge.
const MOST_WITHOUT_EDGE: usize = 32;
/// Patches this close along the foot lie in one row.
const ROW_HALF_LENGTH: f32 = 0.03;
/// A lone sensor is drawn about 3 cm across.
const POINT_RADIUS: f32 = 0.055;
/// Between neighbouring cells, so that each can be told from the next.
const CELL_GAP: f32 = 0.004;
const ROUND_SIDES: u8 = 20;

/// Turns a layout's places into points on the sole.
pub(crate) struct Placing {
    foot: Foot,
    /// For each patch of a dense insole: its `ap`, and the `ml` of the insole's two edges there.
    edges: Vec<[f32; 3]>,
}

/// The side of a square with one patch's share of the sole.
fn pitch(patches: usize) -> f32 {
    (SOLE_AREA / patches as f32).sqrt()
}

impl Placing {
    pub(crate) fn of(foot: Foot, places: &[[f32; 2]]) -> Placing {
        let margin = 0.5 * pitch(places.len()) / SOLE_WIDTH;
        let edges_at = |&[ap, _]: &[f32; 2]| {
            let row = places.iter().filter(|other| (other[0] - ap).abs() <= ROW_HALF_LENGTH);
            let (inner, outer) =
                row.fold((1f32, 0f32), |(low, high), &[_, ml]| (low.min(ml), high.max(ml)));
            [ap, inner - margin, outer + margin]
        };
        let is_dense = places.len() > MOST_WITHOUT_EDGE;
        Placing { foot, edges: places.iter().filter(|_| is_dense).map(edges_at).collect() }
    }

    /// A dense insole's `ml` spans its widest part, so each row is stretched to the drawn sole.
    pub(crate) fn point(&self, [ap, ml]: [f32; 2]) -> Point {
        if self.edges.is_empty() {
            // The margin leaves room for a circle round a sensor at the very edge.
            return Point::on_sole(self.foot, 0.02 + 0.96 * ap, 0.1 + 0.8 * ml);
        }
        // The nearest rows count most, so that a path from row to row is smooth.
        let weight = |edge: &[f32; 3]| ((edge[0] - ap).powi(2) + 1e-4).powi(-2);
        let total: f32 = self.edges.iter().map(weight).sum();
        let [inner, outer] = [1, 2].map(|side| {
            self.edges.iter().map(|edge| edge[side] * weight(edge)).sum::<f32>() / total
        });
        Point::on_sole(self.foot, ap, ((ml - inner) / (outer - inner)).clamp(0.04, 0.96))
    }

    /// Sensors that cover the sole share it out. Others get a disc each, and what lies between
    /// them stays blank.
    pub(super) fn shapes(&self, places: &[[f32; 2]], covers_sole: bool) -> Vec<Vec<Point>> {
        let centres: Vec<Point> = places.iter().map(|&place| self.point(place)).collect();
        let radius = if covers_sole { 1.2 * pitch(places.len()) } else { POINT_RADIUS };
        let sole = sole_outline(self.foot);
        let shape = |&centre: &Point| {
            let rim = directions().map(|direction| (direction, radius));
            let halfways = centres.iter().filter_map(|other| {
                let (x, y) = (other.x - centre.x, other.y - centre.y);
                let apart = x.hypot(y);
                let is_near = apart > CELL_GAP && apart < 2.0 * radius;
                is_near.then(|| ([x / apart, y / apart], (apart - CELL_GAP) / 2.0))
            });
            rim.chain(halfways).fold(sole.clone(), |shape, limit| cut(&shape, centre, limit))
        };
        centres.iter().map(shape).collect()
    }
}

fn directions() -> impl Iterator<Item = [f32; 2]> {
    let angles = (0..ROUND_SIDES).map(|side| TAU * f32::from(side) / f32::from(ROUND_SIDES));
    angles.map(|angle| [angle.cos(), angle.sin()])
}

pub(super) fn oval(&Zone { centre, radius_x, radius_y }: &Zone) -> Vec<Point> {
    let point = |[x, y]: [f32; 2]| Point { x: centre.x + radius_x * x, y: centre.y + radius_y * y };
    directions().map(point).collect()
}

/// The part of a polygon that lies no further than `reach` from `centre` in one direction.
fn cut(shape: &[Point], centre: Point, ([x, y], reach): ([f32; 2], f32)) -> Vec<Point> {
    let beyond = |point: &Point| (point.x - centre.x) * x + (point.y - centre.y) * y - reach;
    let mut kept = Vec::new();
    for (a, b) in shape.iter().zip(shape.iter().cycle().skip(1)) {
        kept.extend((beyond(a) <= 0.0).then_some(*a));
        if (beyond(a) <= 0.0) != (beyond(b) <= 0.0) {
            let share = beyond(a) / (beyond(a) - beyond(b));
            kept.push(Point { x: a.x + share * (b.x - a.x), y: a.y + share * (b.y - a.y) });
        }
    }
    kept
}
