//! The count of steps in short bouts, cut from real walks with standing put between them.

use std::path::Path;

use anyhow::Context;
use evenstep_core::gait::Step;
use evenstep_core::insole::{Foot, Frame, FrameSink, Layout, PerFoot, Recording};
use evenstep_core::recording::ImportOptions;

use crate::figures::Basis::SemiSynthetic;
use crate::figures::Figure;
use crate::recordings::{analyze, analyze_files, files, load, mean, percent};

const RATE_HZ: f64 = 100.0;
const BOUTS_PER_WALK: usize = 4;
/// Some pauses are short enough to pass for a stance, and some are not.
const STANDS_S: [f64; BOUTS_PER_WALK] = [3.0, 8.0, 5.0, 12.0];
/// How long the weight takes to settle into standing, or to leave it.
const SETTLE_S: f64 = 0.3;

pub fn figures(data: &Path) -> anyhow::Result<Vec<Figure>> {
    let lengths = [(2, 80.0), (3, 80.0), (4, 95.0), (8, 95.0)];
    let mut counts = [[(0, 0); 4]; 2];
    for path in files(&data.join("gaitpdb"), "_01.txt.gz")? {
        // Settings were chosen on the people of the study's "Ga" part alone.
        let is_for_scoring = !path.to_string_lossy().contains("/Ga");
        let walk = load(&[path])?;
        let steps = analyze(&walk)?.steps;
        for ((landings, _), (counted, made)) in
            lengths.iter().zip(&mut counts[usize::from(is_for_scoring)])
        {
            let (bouts, bout_count) = cut(&walk, &steps, *landings)?;
            *counted += analyze(&bouts)?.summary.steps as usize;
            *made += bout_count * landings;
        }
    }
    let mut figures = Vec::new();
    for (people, counts) in ["tuning", "scoring"].into_iter().zip(counts) {
        for ((landings, least), (counted, made)) in lengths.into_iter().zip(counts) {
            let name = format!(
                "gaitpdb in bouts of {landings}, {people} people: of {made} landings, counted, %"
            );
            figures.push(
                Figure::new(name, SemiSynthetic, percent(counted, made), 1).between(least, 105.0),
            );
        }
    }
    let case = data.join("../cases/short-bouts/walk.csv");
    if case.exists() {
        let mut options = ImportOptions::default();
        options.layout = Layout::built_in("gaitpdb");
        let steps = analyze_files(&[case], &options)?.summary.steps.into();
        figures.push(
            Figure::new("Bouts of 2, 3, 4 and 6: steps", SemiSynthetic, steps, 0)
                .between(15.0, 15.0),
        );
    }
    Ok(figures)
}

/// Bouts of this many landings, and how many bouts. Each is cut while both feet are down.
fn cut(walk: &Recording, steps: &[Step], landings: usize) -> anyhow::Result<(Recording, usize)> {
    let frames = PerFoot::from_fn(|foot| Vec::from_iter(walk.frames().filter(|f| f.foot == foot)));
    // A standing foot bears its mean load, spread as it is over a whole walk.
    let standing = PerFoot::from_fn(|foot| -> Vec<f32> {
        let readings =
            |sensor: usize| frames[foot].iter().map(move |f| f64::from(f.pressure[sensor]));
        (0..frames[foot][0].pressure.len()).map(|sensor| mean(readings(sensor)) as f32).collect()
    });
    let is_even = |run: &&[Step]| {
        run.iter().all(|step| step.steady)
            && run.windows(2).all(|pair| pair[0].foot != pair[1].foot)
    };
    let runs: Vec<&[Step]> =
        steps.chunks_exact(landings + 2).filter(is_even).take(BOUTS_PER_WALK).collect();
    let mut out = Recording::default();
    for foot in Foot::BOTH {
        out.layout(foot, walk.layout_of(foot).context("no layout")?);
    }
    let mut sent = 0.0;
    let mut send = |readings: PerFoot<Vec<f32>>| {
        // A wobble of a newton, since no standing load is constant.
        for (foot, readings) in readings.iter() {
            let wobble =
                |(at, reading): (usize, &f32)| reading + ((sent * (1.3 + at as f64)).sin()) as f32;
            let readings: Vec<f32> = readings.iter().enumerate().map(wobble).collect();
            out.frame(&Frame::new(foot, sent / RATE_HZ, &readings));
        }
        sent += 1.0;
    };
    let blend = |index: usize, share: f64| {
        PerFoot::from_fn(|foot| {
            let pairs = frames[foot][index].pressure.iter().zip(&standing[foot]);
            pairs
                .map(|(walking, still)| still + (walking - still) * share.max(0.0) as f32)
                .collect()
        })
    };
    let support = |leaving: &Step, landed: &Step| {
        frames.left.partition_point(|frame| frame.time_s < leaving.off_s.midpoint(landed.contact_s))
    };
    let settling = SETTLE_S * RATE_HZ;
    for (run, stand_s) in runs.iter().zip(STANDS_S) {
        let (first, last) =
            (support(&run[0], &run[1]), support(&run[landings], &run[landings + 1]));
        let half_stand = 0..(stand_s * RATE_HZ / 2.0) as u32;
        half_stand
            .clone()
            .rev()
            .for_each(|left| send(blend(first, 1.0 - f64::from(left) / settling)));
        (first..last).for_each(|index| send(blend(index, 1.0)));
        half_stand.for_each(|gone| send(blend(last, 1.0 - f64::from(gone) / settling)));
    }
    Ok((out, runs.len()))
}
