//! Figures for adaptive sensing.

pub mod bench;

use std::ops::Range;
use std::path::Path;

use anyhow::Context;
use evenstep_core::insole::Recording;
use evenstep_core::sparse::lab::{GaitIntegrity, Method, Quality, Run, battery_h};

use crate::figures::Basis::{self, Real, SemiSynthetic};
use crate::figures::Figure;

const PEOPLE: [&str; 7] = ["000", "001", "003", "004", "006", "007", "009"];

fn read(data: &Path, names: &[&str]) -> anyhow::Result<Recording> {
    crate::recordings::load(&Vec::from_iter(names.iter().map(|name| data.join(name))))
}

fn runs<'a>(all: &'a [Recording], method: Method, rate: f64) -> anyhow::Result<Vec<Run<'a>>> {
    let each: Result<Vec<_>, _> = all.iter().map(|one| Run::all(one, method, rate, 1)).collect();
    Ok(each?.into_iter().flatten().collect())
}

/// From the middle of the empty frames before the 41st stance.
fn last_20_steps(run: &Run<'_>) -> Range<usize> {
    let is_empty = |frame: usize| run.original[frame].iter().all(|&value| value == 0.0);
    let mut starts = (6..run.original.len()).filter(|&f| !is_empty(f) && (f - 6..f).all(is_empty));
    starts.nth_back(19).map_or(0, |start| start - 6)..run.original.len()
}

fn mean(values: impl Iterator<Item = Option<f64>>) -> f64 {
    let values: Vec<f64> = values.map(|value| value.unwrap_or(f64::NAN)).collect();
    values.iter().sum::<f64>() / values.len() as f64
}

/// NaN, which fails every target, if any is missing.
fn worst(mut values: impl Iterator<Item = Option<f64>>) -> f64 {
    values.try_fold(0f64, |worst, value| Some(worst.max(value?))).unwrap_or(f64::NAN)
}

pub fn figures(data: &Path) -> anyhow::Result<Vec<Figure>> {
    let people: anyhow::Result<Vec<_>> =
        PEOPLE.iter().map(|id| read(data, &[&format!("dense-steps/subj{id}.asf.gz")])).collect();
    let mut figures = dense_steps(&people?)?;
    for (name, files) in [
        ("F-Scan", &["fscan/walk_L.asf", "fscan/walk_R.asf"][..]),
        ("XSENSOR", &["xsensor/stride.csv"]),
        ("pedar 100 Hz", &["pedar/walk_100hz.asc"]),
        ("pedar 50 Hz", &["pedar/walk_50hz.asc"]),
    ] {
        figures.extend(cold_start(name, &[read(data, files)?])?);
    }
    Ok(figures)
}

fn dense_steps(people: &[Recording]) -> anyhow::Result<Vec<Figure>> {
    let mut figures = Vec::new();
    let nmse = |run: &Run<'_>| run.quality(last_20_steps(run)).nmse().map(|nmse| 100.0 * nmse);
    // The first three rates are those of the paper's Table I, with its errors as the limits.
    let papers = [(0.69, Some(1.0)), (0.453, Some(2.0)), (0.262, Some(5.0))];
    let ours = [(0.2, Some(3.0)), (0.1, None), (0.05, Some(10.0)), (0.04, None), (0.03, None)];
    for (rate, limit) in papers.into_iter().chain(ours) {
        let runs = runs(people, Method::Best, rate)?;
        let figure = |name: &str, value, decimals| {
            Figure::new(
                format!("dense-steps, best at {rate}: {name}"),
                SemiSynthetic,
                value,
                decimals,
            )
        };
        for (name, value) in
            [("mean", mean(runs.iter().map(nmse))), ("worst", worst(runs.iter().map(nmse)))]
        {
            let row = figure(&format!("NMSE, {name} person, %"), value, 2);
            let limit = limit.filter(|_| name == "mean" || rate >= 0.2);
            figures.push(if let Some(limit) = limit { row.at_most(limit) } else { row });
        }
        let share = worst(runs.iter().map(|run| run.quality(run.whole()).share_read()));
        figures.push(figure("highest share read", share, 4).at_most(rate));
        if rate == 0.2 {
            figures.push(figure("battery, h", battery_h(share), 1));
            figures.push(figure(
                "SSIM",
                mean(runs.iter().map(|run| run.ssim(last_20_steps(run)))),
                3,
            ));
            let changes: u32 = runs.iter().map(|run| run.pattern_changes).sum();
            figures.push(figure("false changes of pattern", changes.into(), 0));
        }
        if [0.1, 0.2].contains(&rate) {
            figures.extend(table_two(&format!("dense-steps, best at {rate}"), &runs, rate == 0.2));
        }
    }
    for (name, method) in
        [("the paper's method", Method::Omp), ("interpolation", Method::Interpolation)]
    {
        let value = mean(runs(people, method, 0.2)?.iter().map(nmse));
        figures.push(Figure::new(
            format!("dense-steps, {name} at 0.2: NMSE, mean person, %"),
            SemiSynthetic,
            value,
            2,
        ));
    }
    Ok(figures)
}

fn integrity(name: &str, basis: Basis, all: &[GaitIntegrity]) -> [Figure; 2] {
    let steps: usize = all.iter().map(|gait| gait.steps).sum();
    let wrong: usize = all.iter().map(|gait| gait.steps - gait.steps_kept + gait.steps_added).sum();
    let line = worst(all.iter().map(|gait| gait.gait_line_error_cells));
    [
        Figure::new(format!("{name}: steps lost or added, of {steps}"), basis, wrong as f64, 0)
            .at_most(0.0),
        Figure::new(format!("{name}: mean gait line error, worst foot, cells"), basis, line, 2)
            .at_most(1.0),
    ]
}

/// Over all 60 steps, the cold start included.
fn table_two(name: &str, runs: &[Run<'_>], in_full: bool) -> Vec<Figure> {
    let all: Vec<GaitIntegrity> = runs.iter().map(|run| run.gait(run.whole())).collect();
    let percent = |what: &str, value: fn(&GaitIntegrity) -> Option<f64>| {
        Figure::new(
            format!("{name}: {what}, %"),
            SemiSynthetic,
            100.0 * mean(all.iter().map(value)),
            1,
        )
    };
    let mut figures = vec![
        percent("gait line accuracy", |gait| gait.gait_line_accuracy),
        percent("gait line velocity accuracy", |gait| gait.velocity_accuracy),
        percent("heel strikes within a cell", |gait| gait.heel_strike_accuracy),
    ];
    if in_full {
        figures.extend(integrity(name, SemiSynthetic, &all));
        let stance = worst(all.iter().map(|gait| gait.gait_line_worst_stance_cells));
        figures.push(Figure::new(
            format!("{name}: gait line error, worst stance, cells"),
            SemiSynthetic,
            stance,
            2,
        ));
        let frame = worst(all.iter().map(|gait| gait.gait_line_error_p95_cells));
        let what = format!("{name}: gait line error, 95th percentile of frames, worst foot, cells");
        figures.push(Figure::new(what, SemiSynthetic, frame, 2));
    }
    figures
}

fn cold_start(name: &str, recording: &[Recording]) -> anyhow::Result<Vec<Figure>> {
    let quality =
        |runs: &[Run<'_>]| runs.iter().map(|run| run.quality(run.whole())).sum::<Quality>();
    let nmse = |runs: &[Run<'_>]| {
        quality(runs).nmse().map(|nmse| 100.0 * nmse).context("nothing is loaded")
    };
    let (mut figures, mut worst_ratio) = (Vec::new(), 0f64);
    for rate in [0.1, 0.2, 0.26, 0.45, 0.69] {
        let best = runs(recording, Method::Best, rate)?;
        let (ours, linear) = (nmse(&best)?, nmse(&runs(recording, Method::Interpolation, rate)?)?);
        worst_ratio = worst_ratio.max(ours / linear);
        if rate == 0.2 {
            let paper = nmse(&runs(recording, Method::Omp, rate)?)?;
            for (method, value) in
                [("best", ours), ("the paper's method", paper), ("interpolation", linear)]
            {
                figures.push(Figure::new(
                    format!("{name}, {method} at 0.2: NMSE, %"),
                    Real,
                    value,
                    2,
                ));
            }
            let (name, share) = (format!("{name}, best at 0.2"), quality(&best).share_read());
            figures.push(
                Figure::new(format!("{name}: share read"), Real, share.unwrap_or(f64::NAN), 3)
                    .at_most(0.2),
            );
            figures.extend(integrity(
                &name,
                Real,
                &best.iter().map(|run| run.gait(run.whole())).collect::<Vec<_>>(),
            ));
        }
    }
    let what = format!("{name}: NMSE of best over interpolation's, worst of five rates");
    figures.push(Figure::new(what, Real, worst_ratio, 2).at_most(1.0));
    Ok(figures)
}
