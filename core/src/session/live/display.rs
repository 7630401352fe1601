//! Raw readings as spots that can be drawn. This is for the eye alone: no measure depends on it.

use std::sync::Arc;

use super::Pressure;
use crate::feedback::{Placing, Point, sole_outline};
use crate::insole::{self, FINEST_PATCHES, Foot, Layout, PerFoot, Unit};

/// A dense insole is averaged into at most this many rows and columns.
const BINS: (usize, usize) = (16, 6);
const LARGEST_RADIUS: f32 = 0.075;
/// Gains are evened out up to twofold. Any more, and a heel that takes no load would look loaded.
const LEAST_SHARE_OF_WIDEST: f32 = 0.5;
/// A foot whose load has varied by this share has been lifted, so its lowest readings are offsets.
const LIFTED_SHARE: f32 = 0.4;
/// Below this share of its range the foot is in the air, and offsets may follow their drift.
const UNLOADED_SHARE: f32 = 0.15;
const FORGET_PEAK_S: f32 = 60.0;
const FOLLOW_OFFSET_S: f32 = 5.0;

/// A circle inside [`sole_outline`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spot {
    /// Its centre.
    pub centre: Point,
    /// On the outline's scale.
    pub radius: f32,
    /// From 0 for no load to 1 for this place's recent peak.
    pub level: f32,
}

/// One foot's pressure, ready to draw.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PressureFrame {
    /// Whose it is.
    pub foot: Foot,
    /// When it was taken.
    pub time_s: f64,
    /// At most 96. Sensors of unknown place make one spot together.
    pub spots: Vec<Spot>,
}

/// Learns each sensor's offset and gain from the readings that it draws. Keep one for a walk.
#[derive(Default)]
pub struct PressureDisplay {
    soles: PerFoot<Option<Sole>>,
    is_fine: bool,
}

impl PressureDisplay {
    /// With up to 260 spots, for the app's own pages. Other callers are promised at most 96.
    pub(crate) fn fine() -> PressureDisplay {
        PressureDisplay { is_fine: true, ..PressureDisplay::default() }
    }

    /// The spots for these readings.
    pub fn draw(&mut self, pressure: &Pressure) -> PressureFrame {
        let Pressure { foot, time_s, layout, readings } = pressure;
        let known = self.soles[*foot].take().filter(|sole| sole.layout == *layout);
        let bins = if self.is_fine { FINEST_PATCHES } else { BINS };
        let sole =
            self.soles[*foot].insert(known.unwrap_or_else(|| Sole::new(*foot, layout, bins)));
        sole.learn(*time_s, readings);
        PressureFrame { foot: *foot, time_s: *time_s, spots: sole.spots() }
    }
}

struct Patch {
    spot: Spot,
    sensors: Vec<usize>,
    reading: f32,
    low: f32,
    high: f32,
}

struct Sole {
    layout: Arc<Layout>,
    patches: Vec<Patch>,
    time_s: f64,
    was_lifted: bool,
}

impl Sole {
    fn new(foot: Foot, layout: &Arc<Layout>, bins: (usize, usize)) -> Sole {
        let (groups, outline) = (groups(foot, layout, bins), sole_outline(foot));
        let distance = |a: Point, b: Point| (a.x - b.x).hypot(a.y - b.y);
        let patch = |(centre, sensors): &(Point, Vec<usize>)| {
            let neighbours = groups.iter().map(|(other, _)| 0.5 * distance(*centre, *other));
            let sides = outline.iter().zip(outline.iter().cycle().skip(1));
            let edges = sides.map(|(a, b)| 0.9 * distance(*centre, nearest_on(*a, *b, *centre)));
            let radius =
                neighbours.filter(|half| *half > 0.0).chain(edges).fold(LARGEST_RADIUS, f32::min);
            let spot = Spot { centre: *centre, radius, level: 0.0 };
            Patch { spot, sensors: sensors.clone(), reading: 0.0, low: f32::MAX, high: 0.0 }
        };
        let patches = groups.iter().map(patch).collect();
        Sole { layout: layout.clone(), patches, time_s: f64::MAX, was_lifted: false }
    }

    fn learn(&mut self, time_s: f64, readings: &[f32]) {
        let elapsed_s = (time_s - std::mem::replace(&mut self.time_s, time_s)) as f32;
        let elapsed_s = if elapsed_s > 0.0 { elapsed_s.min(1.0) } else { 0.0 };
        for patch in &mut self.patches {
            let read = patch.sensors.iter().filter_map(|&sensor| readings.get(sensor));
            let mean = read.sum::<f32>() / patch.sensors.len() as f32;
            if mean.is_finite() {
                patch.reading = mean;
                patch.low = patch.low.min(mean);
                patch.high = mean.max(patch.high + (mean - patch.high) * elapsed_s / FORGET_PEAK_S);
            }
        }
        let total = |of: fn(&Patch) -> f32| self.patches.iter().map(of).sum::<f32>();
        let (now, low, high) = (total(|p| p.reading), total(|p| p.low), total(|p| p.high));
        self.was_lifted |= high - low > LIFTED_SHARE * high;
        if now - low < UNLOADED_SHARE * (high - low) {
            for patch in &mut self.patches {
                patch.low += (patch.reading - patch.low) * elapsed_s / FOLLOW_OFFSET_S;
            }
        }
    }

    fn spots(&self) -> Vec<Spot> {
        let offset = |patch: &Patch| if self.was_lifted { patch.low } else { 0.0 };
        let widest = self.patches.iter().map(|p| p.high - offset(p)).fold(0.0, f32::max);
        let least = least_range(&self.layout).max(LEAST_SHARE_OF_WIDEST * widest);
        let spot = |patch: &Patch| {
            let level = (patch.reading - offset(patch)) / (patch.high - offset(patch)).max(least);
            Spot { level: if level > 0.0 { level.min(1.0) } else { 0.0 }, ..patch.spot }
        };
        self.patches.iter().map(spot).collect()
    }
}

/// The point between `a` and `b` that is nearest to `to`.
fn nearest_on(a: Point, b: Point, to: Point) -> Point {
    let (x, y) = (b.x - a.x, b.y - a.y);
    let share = (((to.x - a.x) * x + (to.y - a.y) * y) / (x * x + y * y)).clamp(0.0, 1.0);
    Point { x: a.x + share * x, y: a.y + share * y }
}

/// What one sensor reads under some 20 kg, so that noise in an empty shoe stays pale.
fn least_range(layout: &Layout) -> f32 {
    match layout.unit() {
        Unit::Raw | Unit::Newton => 200.0 / layout.sensor_count() as f32,
        Unit::Kilopascal => 15.0,
        Unit::NewtonPerCm2 => 1.5,
        Unit::MmHg => 110.0,
    }
}

/// Each spot's centre, with the sensors that it stands for.
fn groups(foot: Foot, layout: &Layout, bins: (usize, usize)) -> Vec<(Point, Vec<usize>)> {
    let mut patches = layout.patches(bins);
    if patches.is_empty() {
        let sensors = (0..layout.sensor_count()).collect();
        patches.push(insole::Patch { place: [0.5, 0.5], sensors });
    }
    let placing = Placing::of(foot, &patches.iter().map(|patch| patch.place).collect::<Vec<_>>());
    patches.into_iter().map(|patch| (placing.point(patch.place), patch.sensors)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::insole::Sensor;

    fn heel_and_ball() -> Layout {
        Layout::placed("test", vec![Sensor::at(0.1, 0.5), Sensor::at(0.7, 0.5)]).unwrap()
    }

    fn last_frame(foot: Foot, layout: Layout, rows: &[Vec<f32>]) -> PressureFrame {
        let (layout, mut display) = (Arc::new(layout), PressureDisplay::default());
        let frames = rows.iter().enumerate().map(|(index, readings)| {
            let (layout, readings) = (layout.clone(), readings.clone());
            display.draw(&Pressure { foot, time_s: index as f64 / 15.0, layout, readings })
        });
        frames.fold(None, |_, frame| Some(frame)).unwrap()
    }

    fn assert_levels(rows: &[[f32; 2]], expected: [f32; 2]) {
        let rows: Vec<_> = rows.iter().map(|row| row.to_vec()).collect();
        let spots = last_frame(Foot::Left, heel_and_ball(), &rows).spots;
        for (spot, expected) in spots.iter().zip(expected) {
            assert!((spot.level - expected).abs() < 0.03, "{spots:?}");
        }
    }

    #[test]
    fn offsets_and_gains_are_taken_out() {
        let (lifted, loaded) = ([200.0, 50.0], [1200.0, 650.0]);
        assert_levels(&[loaded, lifted], [0.0, 0.0]);
        assert_levels(&[lifted, loaded], [1.0, 1.0]);
        assert_levels(&[lifted, loaded, [700.0, 350.0]], [0.5, 0.5]);
    }

    #[test]
    fn a_heel_that_takes_little_load_stays_pale() {
        assert_levels(&[[0.0, 0.0], [50.0, 1000.0]], [0.1, 1.0]);
    }

    #[test]
    fn standing_is_load_from_the_start_and_for_minutes() {
        assert_levels(&[[400.0, 300.0]], [1.0, 1.0]);
        let mut rows = vec![[0.0, 0.0]];
        rows.resize(3000, [400.0, 300.0]);
        assert_levels(&rows, [1.0, 1.0]);
    }

    #[test]
    fn noise_and_bad_readings_light_nothing() {
        assert_levels(&[[f32::NAN, 0.0], [0.0, f32::INFINITY], [1.0, 2.0]], [0.0, 0.0]);
    }

    #[test]
    fn the_app_draws_each_of_99_sensors_where_it_lies() {
        let (layout, mut readings) = (Arc::new(Layout::built_in("pedar").unwrap()), vec![0.0; 99]);
        // The inner edge of the heel.
        readings[5] = 200.0;
        let pressure = Pressure { foot: Foot::Right, time_s: 0.0, layout, readings };
        let spots = PressureDisplay::fine().draw(&pressure).spots;
        let lit: Vec<Point> = spots.iter().filter(|s| s.level > 0.0).map(|s| s.centre).collect();
        assert!(spots.len() == 99 && spots.iter().all(|spot| spot.radius > 0.005));
        assert!(matches!(lit[..], [Point { x: ..0.13, y: 0.8.. }]), "{lit:?}");
    }

    #[test]
    fn every_spot_lies_inside_the_outline() {
        let corners = [(0.0, 0.0), (0.0, 1.0), (1.0, 0.0), (1.0, 1.0)];
        for foot in Foot::BOTH {
            let layouts = [
                Layout::built_in("gaitpdb").unwrap(),
                Layout::unplaced("test", 5).unwrap(),
                Layout::placed("test", corners.map(|(ap, ml)| Sensor::at(ap, ml)).into()).unwrap(),
                Layout::dense("test", foot, 20, &[true; 1040], None).unwrap(),
            ];
            let outline = sole_outline(foot);
            let is_inside = |x: f32, y: f32| {
                let sides = outline.iter().zip(outline.iter().cycle().skip(1));
                let crossed = sides.filter(|(a, b)| {
                    (a.y > y) != (b.y > y) && x < a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y)
                });
                crossed.count() % 2 == 1
            };
            for layout in layouts {
                let readings = vec![1.0; layout.sensor_count()];
                let spots = last_frame(foot, layout, &[readings]).spots;
                assert!((1..=96).contains(&spots.len()));
                for Spot { centre, radius, .. } in spots {
                    assert!(radius > 0.005, "{radius} at {centre:?}");
                    for (sin, cos) in (0..16).map(|turn| (turn as f32 * 0.4).sin_cos()) {
                        assert!(is_inside(centre.x + radius * cos, centre.y + radius * sin));
                    }
                }
            }
        }
    }
}
