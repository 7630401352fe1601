//! The whole chain on the simulated walker, whose truth is known.

use anyhow::Context;
use evenstep_core::balance::calibration::{CalibrationOptions, Trial, calibrate};
use evenstep_core::balance::lab::{self, Support, TICK_S};
use evenstep_core::balance::{Balance, BalanceOptions, BoutPhase, ForceMethod, ForceModel};
use evenstep_core::insole::{Foot, Layout, Recording};
use evenstep_core::recording::ReferenceForces;
use evenstep_core::simulate::walker::truth::Truth;
use evenstep_core::simulate::walker::{Activity, Walker, WalkerOptions};

use super::{mean, rms, track};
use crate::figures::{Basis, Figure};

/// Bouts of about ten metres, as in the paper, with IMUs and a range unless that is turned off.
fn walk(
    person: &WalkerOptions,
    seed: u64,
    pace: f64,
    has_range: bool,
) -> anyhow::Result<(Recording, Truth)> {
    let mut options = person.clone();
    (options.seed, options.speed_mps) = (seed, pace * person.speed_mps);
    (options.has_imu, options.has_range) = (true, has_range);
    let bout = [Activity::Walk(2.0 + 10.0 / options.speed_mps), Activity::Stand(3.0)];
    options.activities = [&[Activity::Stand(3.0)], &bout.repeat(3)[..]].concat();
    let (walker, mut frames) = (Walker::new(options), Recording::default());
    walker.play(&Layout::built_in("moticon").context("no Moticon layout")?, 100.0, &mut frames);
    Ok((frames, Truth::of(&walker)))
}

fn fit(person: &WalkerOptions, method: ForceMethod) -> anyhow::Result<ForceModel> {
    let mut trials = Vec::new();
    for (seed, pace) in [(101, 0.9), (102, 1.0), (103, 1.1)] {
        let (frames, truth) = walk(person, seed, pace, false)?;
        let file = tempfile::NamedTempFile::new()?;
        std::fs::write(&file, truth.forces_csv(1.234))?;
        trials.push(Trial::new(frames, ReferenceForces::read(&file)?));
    }
    let mut options = CalibrationOptions::default();
    options.method = method;
    Ok(calibrate(&trials, &options)?.model)
}

/// For each sample, its phase, our margin and the true one.
fn margins_m(balance: &Balance, truth: &Truth) -> Vec<(BoutPhase, f64, f64)> {
    let ticks: Vec<_> = truth.0.iter().step_by(4).collect();
    let xcom_m = [0, 1].map(|axis| {
        lab::extrapolate(&Vec::from_iter(ticks.iter().map(|at| at.com_m[axis])), Truth::HEIGHT_M)
    });
    let true_margin_m = |tick: usize| {
        let feet = ticks[tick].feet;
        let supports = [feet.left, feet.right].map(|foot| Support {
            centre_m: foot.centre_m,
            heading: foot.heading,
            load_share: foot.wrench[2] / (feet.left.wrench[2] + feet.right.wrench[2]),
        });
        lab::margin_m([xcom_m[0][tick], xcom_m[1][tick]], supports, Truth::FOOT_LENGTH_M)
    };
    let samples = balance.samples.iter();
    samples
        .map(|s| (s.phase, s.margin_m, true_margin_m((s.time_s / TICK_S).round() as usize)))
        .collect()
}

/// Pooled over three walks that no model has seen.
fn errors(
    person: &WalkerOptions,
    model: Option<&ForceModel>,
    pace: f64,
    has_range: bool,
) -> anyhow::Result<Vec<(BoutPhase, f64, f64)>> {
    let mut all = Vec::new();
    for seed in 1..=3 {
        let (frames, truth) = walk(person, seed, pace, has_range)?;
        let mut options = BalanceOptions::default();
        (options.force_model, options.keep_samples) = (model.cloned(), true);
        all.extend(margins_m(&track(&frames, options), &truth));
    }
    Ok(all)
}

pub fn figures() -> anyhow::Result<Vec<Figure>> {
    let (healthy, hemiparetic) = (WalkerOptions::default(), WalkerOptions::hemiparetic(Foot::Left));
    let (windowed, plain) =
        (fit(&healthy, ForceMethod::Windowed)?, fit(&healthy, ForceMethod::LeastSquares)?);
    let mut figures = Vec::new();
    let figure = |name: String, value, decimals| {
        Figure::new(format!("Walker, {name}"), Basis::Simulated, value, decimals)
    };
    for (name, margins, is_held) in [
        ("healthy", errors(&healthy, Some(&windowed), 1.0, true)?, true),
        (
            "hemiparetic",
            errors(&hemiparetic, Some(&fit(&hemiparetic, ForceMethod::Windowed)?), 1.0, true)?,
            true,
        ),
        ("healthy, least squares", errors(&healthy, Some(&plain), 1.0, true)?, false),
        (
            "healthy, 30 % slower than calibrated",
            errors(&healthy, Some(&windowed), 0.7, true)?,
            false,
        ),
        ("healthy, 30 % slower, least squares", errors(&healthy, Some(&plain), 0.7, true)?, false),
        ("healthy, pressure only", errors(&healthy, None, 1.0, true)?, false),
        ("hemiparetic, pressure only, no range", errors(&hemiparetic, None, 1.0, false)?, false),
    ] {
        let error_cm = |phase: Option<BoutPhase>| {
            100.0
                * rms(margins.iter().filter(|m| phase.is_none_or(|p| p == m.0)).map(|m| m.1 - m.2))
        };
        let agreement =
            mean(margins.iter().map(|m| f64::from(u8::from((m.1 > 0.0) == (m.2 > 0.0)))));
        let error = figure(format!("{name}: margin RMS, cm"), error_cm(None), 2);
        let class = figure(format!("{name}: same class, %"), 100.0 * agreement, 1);
        figures.extend(if is_held {
            [error.at_most(1.4), class.at_least(98.4)]
        } else {
            [error, class]
        });
        if name == "healthy" {
            for phase in [BoutPhase::Starting, BoutPhase::Steady, BoutPhase::Stopping] {
                let name = format!("healthy, {phase:?}: margin RMS, cm")
                    .to_lowercase()
                    .replace("rms", "RMS");
                figures.push(figure(name, error_cm(Some(phase)), 2));
            }
        }
    }
    Ok(figures)
}
