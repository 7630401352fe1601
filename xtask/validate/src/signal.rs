//! Whether a poor sensor is ever taken for a poor walk.

use std::path::Path;

use anyhow::Context;
use evenstep_core::assessment::{NotAssessed, Strategy};
use evenstep_core::insole::{Foot, Frame, Layout, PerFoot, Recording};
use evenstep_core::recording::ImportOptions;
use evenstep_core::session::Analysis;
use evenstep_core::simulate::fsr::{Fsrs, Habit};

use crate::figures::Basis::{Real, SemiSynthetic};
use crate::figures::Figure;
use crate::recordings::{altered, analyze, analyze_files, area_under_curve, files, load, percent};

/// About the peak of a heel sensor in gaitpdb.
const FULL_N: f32 = 400.0;

#[derive(Clone, Copy)]
enum Harm {
    Rate25Hz,
    ClippedAt120N,
    /// The FSR noise is 3 % of 400 N, so this habit alone is 12 N on each sensor.
    Habits(&'static [Habit]),
    /// One sensor of the left foot reads a fifth of its load, or nothing.
    Gain(usize, f32),
    RightClockAhead(f64),
    Inverted,
}

const HARMS: [(&str, Harm); 14] = [
    ("at 25 Hz", Harm::Rate25Hz),
    ("with 12 N of noise", Harm::Habits(&[Habit::Noise])),
    ("clipped at 120 N", Harm::ClippedAt120N),
    ("FSR compression", Harm::Habits(&[Habit::Compression])),
    ("FSR saturation", Harm::Habits(&[Habit::Saturation])),
    ("FSR creep", Harm::Habits(&[Habit::Creep])),
    ("FSR unequal gains", Harm::Habits(&[Habit::UnequalGains])),
    ("FSR preload", Harm::Habits(&[Habit::Preload])),
    ("every FSR habit at once", Harm::Habits(&Habit::ALL)),
    ("a weak heel sensor", Harm::Gain(0, 0.2)),
    ("a dead heel sensor", Harm::Gain(0, 0.0)),
    ("a dead forefoot sensor", Harm::Gain(6, 0.0)),
    ("one clock 0.17 s ahead", Harm::RightClockAhead(0.17)),
    ("inverted", Harm::Inverted),
];

/// Where a row misses its targets, what tests hold it to: newly impaired, and the change in steps.
fn held_to(harm: &str) -> (f64, f64) {
    match harm {
        "FSR compression" => (8.2, 3.0),
        "every FSR habit at once" => (4.0, 3.5),
        "a weak heel sensor" => (12.3, 3.0),
        "inverted" => (4.0, 5.5),
        _ => (4.0, 3.0),
    }
}

impl Harm {
    fn done_to(self, walk: &Recording, seed: u64) -> Recording {
        let habits = if let Harm::Habits(habits) = self { habits } else { &[] };
        let mut fsrs =
            PerFoot::from_fn(|foot| Fsrs::new(habits, 8, FULL_N, 2 * seed + foot as u64));
        altered(walk, |&Frame { foot, time_s, .. }, readings| {
            match self {
                Harm::Rate25Hz if (time_s * 100.0).round() % 4.0 != 0.0 => return None,
                Harm::ClippedAt120N => readings.iter_mut().for_each(|n| *n = n.min(120.0)),
                Harm::Habits(_) => fsrs[foot].read(time_s, readings),
                Harm::Gain(sensor, gain) if foot == Foot::Left => readings[sensor] *= gain,
                Harm::RightClockAhead(by_s) if foot == Foot::Right => return Some(time_s + by_s),
                Harm::Inverted => readings.iter_mut().for_each(|n| *n = 1023.0 - *n),
                _ => {}
            }
            Some(time_s)
        })
    }
}

fn is_called_impaired(analysis: &Analysis) -> bool {
    let found = &analysis.assessment;
    found.deviation > Some(2.0)
        || !found.left.strategies.is_empty()
        || !found.right.strategies.is_empty()
}

/// Which results are given: each part of the deviation, each foot's strategies and variability, and
/// the ratios.
fn results_given(analysis: &Analysis) -> usize {
    let (summary, found) = (&analysis.summary, &analysis.assessment);
    let of_feet = [&found.left, &found.right].map(|foot| {
        usize::from(foot.not_assessed.is_none())
            + usize::from(foot.variability.and_then(|v| v.swing_cv).is_some())
    });
    let timing = [summary.swing_ratio, summary.step_ratio, summary.double_support_s];
    found.deviation_parts.len() + of_feet[0] + of_feet[1] + timing.iter().flatten().count()
}

struct Person {
    is_control: bool,
    clean: Analysis,
    harmed: Vec<Analysis>,
}

fn person(seed: u64, path: &Path) -> anyhow::Result<Person> {
    let name = path.file_name().context("no name")?.to_string_lossy();
    let walk = load(&[path])?;
    let harmed = HARMS.iter().map(|(_, harm)| analyze(&harm.done_to(&walk, seed)));
    Ok(Person {
        is_control: name.contains("Co"),
        clean: analyze(&walk)?,
        harmed: harmed.collect::<anyhow::Result<_>>()?,
    })
}

fn gaitpdb(data: &Path) -> anyhow::Result<Vec<Figure>> {
    let paths = files(&data.join("gaitpdb"), "_01.txt.gz")?;
    let people = (0..).zip(&paths).map(|(seed, path)| person(seed, path));
    let people = people.collect::<anyhow::Result<Vec<_>>>()?;
    let controls = || people.iter().filter(|person| person.is_control);
    let has_fault = |person: &&Person| {
        let summary = &person.clean.summary;
        let mut qualities =
            [&summary.left, &summary.right].into_iter().flat_map(|foot| &foot.quality);
        summary.clock_offset_s.is_some()
            || qualities.any(|q| !q.faults.is_empty() || q.inverted || q.smoothing_s > 0.0)
    };
    let faulted = people.iter().filter(has_fault).count() as f64;
    let mut figures = vec![
        Figure::new("gaitpdb as it is: walks with a fault or a repair", Real, faulted, 0)
            .at_most(0.0),
    ];
    for (index, (name, _)) in HARMS.iter().enumerate() {
        let (impaired_percent, steps_percent) = held_to(name);
        let figure = |what: &str, value, decimals| {
            Figure::new(format!("gaitpdb, {name}: {what}"), SemiSynthetic, value, decimals)
        };
        let is_newly =
            |p: &&Person| is_called_impaired(&p.harmed[index]) && !is_called_impaired(&p.clean);
        let miscount = |p: &Person| {
            let (clean, harmed) = (p.clean.summary.steps, p.harmed[index].summary.steps);
            percent(clean.abs_diff(harmed) as usize, clean as usize)
        };
        let lost = controls()
            .map(|p| results_given(&p.clean).saturating_sub(results_given(&p.harmed[index])));
        let deviations = |is_control: bool| -> Vec<f64> {
            let group = people.iter().filter(|person| person.is_control == is_control);
            group.filter_map(|person| person.harmed[index].assessment.deviation).collect()
        };
        figures.extend([
            figure(
                "controls newly impaired, %",
                percent(controls().filter(is_newly).count(), controls().count()),
                1,
            )
            .at_most(4.0)
            .known_short(impaired_percent),
            figure(
                "worst change in a control's steps, %",
                controls().map(miscount).fold(0.0, f64::max),
                1,
            )
            .at_most(3.0)
            .known_short(steps_percent),
            figure(
                "controls' results withheld, %",
                percent(lost.sum(), controls().map(|p| results_given(&p.clean)).sum()),
                0,
            ),
            figure(
                "AUC where there is a deviation",
                area_under_curve(&deviations(true), &deviations(false)),
                2,
            ),
        ]);
    }
    Ok(figures)
}

/// Four people with four real FSRs under one foot, in styles as the data's authors labelled them.
fn acted_styles(data: &Path) -> anyhow::Result<Vec<Figure>> {
    let folder = data.join("acted-styles");
    let mut options = ImportOptions::default();
    options.layout =
        Some(Layout::from_json(&std::fs::read_to_string(folder.join("layout.json"))?)?);
    let count =
        |style: &str, what: &str, test: &dyn Fn(&Analysis) -> bool| -> anyhow::Result<Figure> {
            let mut count = 0.0;
            for path in files(&folder, &format!("_{style}.csv"))? {
                count += f64::from(test(&analyze_files(&[path], &options)?));
            }
            Ok(Figure::new(format!("acted-styles: of 4 {style} walks, {what}"), Real, count, 0))
        };
    let has = |strategy| move |walk: &Analysis| walk.assessment.right.strategies == [strategy];
    let is_open = |walk: &Analysis| {
        walk.assessment.right.not_assessed == Some(NotAssessed::HeelWalkingOrDeadSensor)
    };
    Ok(vec![
        count("normal", "called impaired", &is_called_impaired)?.at_most(0.0),
        count("normal", "with 25 steps or more", &|walk| walk.summary.steps >= 25)?.at_least(4.0),
        count("tiptoe", "with low heel pressure", &has(Strategy::LowHeelPressure))?,
        count("heel", "with heel walking", &has(Strategy::HeelWalking))?,
        count("heel", "with heel walking or a dead sensor", &is_open)?,
    ])
}

/// Real loadsol walks in which a lost packet is -1, against the same with the last reading held.
fn lost_packets(data: &Path) -> anyhow::Result<Vec<Figure>> {
    let (mut steps_apart, mut share_error) = (0, 0.0f64);
    for path in files(&data.join("loadsol"), ".txt.gz")? {
        let walk = load(&[path])?;
        let is_lost = |readings: &[f32]| readings.iter().all(|&reading| reading == -1.0);
        let mut last = PerFoot::<Vec<f32>>::default();
        let filled = altered(&walk, |frame, readings| {
            if !is_lost(readings) && !readings.is_empty() {
                last[frame.foot].clone_from(readings);
            }
            readings.clone_from(&last[frame.foot]);
            Some(frame.time_s)
        });
        let found = analyze(&altered(&walk, |frame, _| Some(frame.time_s)))?.summary;
        steps_apart = steps_apart.max(found.steps.abs_diff(analyze(&filled)?.summary.steps));
        for foot in Foot::BOTH {
            let own =
                || walk.frames().filter(|frame| frame.foot == foot && !frame.pressure.is_empty());
            let lost =
                percent(own().filter(|frame| is_lost(frame.pressure)).count(), own().count());
            let missing =
                100.0 * found.foot(foot).quality.as_ref().context("no data")?.missing_share;
            share_error = share_error.max((missing - lost).abs());
        }
    }
    Ok(vec![
        Figure::new(
            "loadsol, lost packets: worst difference in steps from filled in",
            Real,
            steps_apart.into(),
            0,
        )
        .at_most(0.0),
        Figure::new(
            "loadsol, lost packets: worst error of the missing share, points",
            Real,
            share_error,
            1,
        )
        .at_most(2.0),
    ])
}

pub fn figures(data: &Path) -> anyhow::Result<Vec<Figure>> {
    Ok([gaitpdb(data)?, acted_styles(data)?, lost_packets(data)?].into_iter().flatten().collect())
}
