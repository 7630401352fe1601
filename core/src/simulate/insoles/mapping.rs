//! Moves a recording's readings onto another insole's sensors.
//!
//! Sensors sample pressure at points, so each region keeps its mean reading, whatever the number of
//! sensors in it. Within a region, a sensor reads most like those that lay nearest.

use crate::insole::{Layout, Region, Sensor};

/// A foot's width over its length, to make distances the same in both directions.
const ASPECT: f32 = 0.37;
/// Sensors nearer than this share of the foot's length count as being in one place.
const NEAR: f32 = 0.02;
const BALANCING_ROUNDS: usize = 50;

pub(super) struct Mapping {
    links: Vec<Link>,
    zero: f32,
    targets: usize,
}

/// A source, a target, and the source's part in the target's reading.
type Link = (usize, usize, f32);

/// Weights under which an even pressure stays even and the mean is kept: Sinkhorn's balancing.
/// Each source comes with its weight in that mean.
fn balance(
    from: &[(usize, f32)],
    to: &[usize],
    closeness: impl Fn(usize, usize) -> f32,
) -> Vec<Link> {
    let whole: f32 = from.iter().map(|(_, weight)| weight).sum();
    let pairs = from.iter().flat_map(|&(from, _)| to.iter().map(move |&to| (from, to)));
    let mut links: Vec<_> = pairs.map(|(from, to)| (from, to, closeness(from, to))).collect();
    for _ in 0..if links.is_empty() { 0 } else { BALANCING_ROUNDS } {
        for target in 0..to.len() {
            let total: f32 = links[target..].iter().step_by(to.len()).map(|link| link.2).sum();
            links[target..].iter_mut().step_by(to.len()).for_each(|link| link.2 /= total);
        }
        for (row, (_, weight)) in links.chunks_mut(to.len()).zip(from) {
            let total: f32 = row.iter().map(|link| link.2).sum();
            row.iter_mut().for_each(|link| link.2 *= weight / whole * to.len() as f32 / total);
        }
    }
    links
}

fn within(layout: &Layout, region: Region) -> impl Iterator<Item = usize> {
    (0..layout.sensors().len()).filter(move |&index| layout.sensors()[index].region() == region)
}

fn by_region(source: &Layout, target: &Layout, folds_midfoot: bool) -> Vec<Link> {
    let closeness = |from: usize, to: usize| {
        let (a, b): (Sensor, Sensor) = (source.sensors()[from], target.sensors()[to]);
        ((a.ap - b.ap).powi(2) + (ASPECT * (a.ml - b.ml)).powi(2) + NEAR * NEAR).powi(-2)
    };
    let weighted = |region, share: f32| {
        within(source, region).map(move |from| (from, share * source.load_weight(from)))
    };
    let folds = folds_midfoot && within(target, Region::Midfoot).next().is_none();
    let links = |region| {
        let mut from: Vec<_> = weighted(region, 1.0).collect();
        if folds && matches!(region, Region::Heel | Region::Forefoot) {
            from.extend(weighted(Region::Midfoot, 0.5));
        }
        balance(&from, &Vec::from_iter(within(target, region)), closeness)
    };
    Region::ALL.into_iter().flat_map(links).collect()
}

/// What is the same for every layout of one recording.
#[derive(Clone, Copy)]
pub(super) struct Scaling {
    /// Readings count from here, and are multiplied by the gain.
    pub zero: f32,
    pub gain: f32,
    pub folds_midfoot: bool,
}

impl Mapping {
    pub fn new(source: &Layout, target: &Layout, scaling: Scaling) -> Mapping {
        let (sources, targets) = (source.sensor_count(), target.sensor_count());
        let mut links = match source.sensors() == target.sensors() && sources == targets {
            true => (0..sources).map(|index| (index, index, 1.0)).collect(),
            false => by_region(source, target, scaling.folds_midfoot),
        };
        if links.is_empty() {
            // With no place in common, every sensor reads the mean.
            let all: Vec<_> = (0..sources).map(|from| (from, source.load_weight(from))).collect();
            links = balance(&all, &Vec::from_iter(0..targets), |_, _| 1.0);
        }
        links.iter_mut().for_each(|link| link.2 *= scaling.gain);
        Mapping { links, zero: scaling.zero, targets }
    }

    pub fn apply(&self, readings: &[f32], forces_n: &mut Vec<f32>) {
        forces_n.clear();
        forces_n.resize(self.targets, 0.0);
        for &(from, to, weight) in &self.links {
            forces_n[to] +=
                readings.get(from).map_or(0.0, |reading| (reading - self.zero).max(0.0) * weight);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::insole::Foot;
    use crate::protocol::Family;
    use crate::simulate::insoles::Options;

    #[test]
    fn keeps_each_regions_mean_and_an_even_pressure() {
        let source = Layout::dense("grid", Foot::Left, 4, &[true; 40], None).unwrap();
        let readings: Vec<f32> = (0..40).map(|cell| (cell * 7 % 11) as f32).collect();
        let mean_in = |layout: &Layout, readings: &[f32], region| {
            let inside =
                layout.sensors().iter().zip(readings).filter(|(s, _)| s.region() == region);
            crate::stats::mean(inside.map(|(_, &reading)| reading.into()))
        };
        for &family in Family::ALL {
            let (target, mut mapped) =
                (Options { family, ..Options::default() }.layout(Foot::Left), Vec::new());
            let mapping = Mapping::new(
                &source,
                &target,
                Scaling { zero: 0.0, gain: 2.0, folds_midfoot: false },
            );
            mapping.apply(&readings, &mut mapped);
            for region in target.sensors().iter().map(Sensor::region) {
                let ratio = mean_in(&target, &mapped, region).unwrap()
                    / mean_in(&source, &readings, region).unwrap();
                assert!((ratio - 2.0).abs() < 1e-4, "{family} {region:?}");
            }
            mapping.apply(&[50.0; 40], &mut mapped);
            assert!(
                mapped.iter().all(|reading| (reading - 100.0).abs() < 1.0),
                "{family} {mapped:?}"
            );
        }
    }
}
