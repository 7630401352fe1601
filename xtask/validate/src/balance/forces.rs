//! The force model on virtual sensors under real forces, and the reading of real plates.

use std::fmt::Write;
use std::path::Path;

use anyhow::Context;
use evenstep_core::balance::ForceMethod;
use evenstep_core::balance::calibration::{self, CalibrationOptions, calibrate};
use evenstep_core::balance::lab::TICK_S;
use evenstep_core::insole::{Foot, Frame, FrameSink, Layout, Recording, Sensor};
use evenstep_core::recording::ReferenceForces;

use super::cells;
use super::treadmill::Trial;
use crate::figures::{Basis, Figure};

/// Two under the heel, one under the outer arch, three under the ball and two under the toes.
const SENSORS: [(f32, f32); 8] = [
    (0.08, 0.4),
    (0.12, 0.65),
    (0.4, 0.75),
    (0.68, 0.2),
    (0.7, 0.5),
    (0.66, 0.8),
    (0.9, 0.25),
    (0.88, 0.6),
];
/// The reference's clock is this far behind, for calibration to find.
const OFFSET_S: f64 = 3.217;

/// The left plate drives both feet, mirrored for the right: its own centre of pressure is broken.
/// The sensors see only the vertical force and where it acts, each with 2 N of noise.
fn virtual_trial(trial: &Trial, noise: &mut u32) -> anyhow::Result<calibration::Trial> {
    let layout = Layout::placed("virtual", SENSORS.map(|(ap, ml)| Sensor::at(ap, ml)).to_vec())?;
    let mut insoles = Recording::default();
    Foot::BOTH.into_iter().for_each(|foot| insoles.layout(foot, &layout));
    let mut csv = "time_s".to_owned();
    for foot in Foot::BOTH {
        ["fx", "fy", "fz", "mx", "my", "mz"].iter().try_for_each(|c| write!(csv, ",{foot}_{c}"))?;
    }
    for tick in 1..trial.ticks() - 1 {
        let at = |column: &str| trial.at(column, tick);
        let (fx, fy, fz) = (at("LeftGRF_x"), -at("LeftGRF_z"), at("LeftGRF_y"));
        // From the middle of the sole, which lies ahead of the foot's point and inside it.
        let x = (at("LeftCOP_x") - at("LeftFoot_x") - 0.06).clamp(-0.135, 0.135);
        let y = (at("LeftFoot_z") - at("LeftCOP_z") + 0.045).clamp(-0.05, 0.05);
        let (ap, ml) = ((0.5 + x / 0.27) as f32, (0.5 + y / 0.1) as f32);
        let nearness =
            SENSORS.map(|s| (-0.5 * ((s.0 - ap) / 0.2).hypot((s.1 - ml) / 0.4).powi(2)).exp());
        let time_s = tick as f64 * TICK_S;
        write!(csv, "\n{}", time_s - OFFSET_S)?;
        for (foot, side) in [(Foot::Left, 1.0), (Foot::Right, -1.0)] {
            let readings = nearness.map(|near| {
                *noise = noise.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
                let noise_n = (*noise as f32 / u32::MAX as f32 - 0.5) * 2.0 * 12f32.sqrt();
                fz.max(0.0) as f32 * near / nearness.iter().sum::<f32>() + noise_n
            });
            insoles.frame(&Frame::new(foot, time_s, &readings));
            let (fy, y) = (side * fy, side * y);
            write!(csv, ",{fx},{fy},{fz},{},{},{}", y * fz, -x * fz, x * fy - y * fx)?;
        }
    }
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, csv)?;
    Ok(calibration::Trial::new(insoles, ReferenceForces::read(&file)?))
}

pub fn figures(data: &Path) -> anyhow::Result<Vec<Figure>> {
    let mut noise = 1;
    let trials: anyhow::Result<Vec<_>> =
        Trial::both(data)?.iter().map(|trial| virtual_trial(trial, &mut noise)).collect();
    let (trials, mut figures) = (trials?, Vec::new());
    for (name, method) in
        [("windowed", ForceMethod::Windowed), ("least squares", ForceMethod::LeastSquares)]
    {
        let mut options = CalibrationOptions::default();
        options.method = method;
        let found = calibrate(&trials, &options)?;
        let figure = |what: String, value, decimals| {
            Figure::new(format!("Virtual sensors, {what}"), Basis::SemiSynthetic, value, decimals)
        };
        for (axis, score) in ["fore-aft", "lateral"].iter().zip(found.model.held_out(Foot::Left)) {
            let (r, relative_rms) =
                score.correlation.zip(score.relative_rms).context("no score")?;
            let row = figure(format!("{name}: {axis} force, held-out correlation"), r, 3);
            figures.push(if method == ForceMethod::Windowed { row.at_least(0.95) } else { row });
            figures.push(figure(
                format!("{name}: {axis} force, RMS over range, %"),
                100.0 * relative_rms,
                1,
            ));
        }
        if method == ForceMethod::Windowed {
            let miss_s = found.offsets_s.iter().map(|s| (s - OFFSET_S).abs()).fold(0.0, f64::max);
            figures
                .push(figure("error of the clock offset, ms".into(), 1e3 * miss_s, 1).at_most(5.0));
        }
    }
    figures.push(plate_sides(data)?);
    Ok(figures)
}

/// Numbered plates are given a foot from their forces alone. The markers say which foot stood.
fn plate_sides(data: &Path) -> anyhow::Result<Figure> {
    let (mut right, mut all) = (0u32, 0u32);
    for entry in std::fs::read_dir(data.join("overground"))? {
        let path = entry?.path();
        let Some(stem) = path.to_str().and_then(|path| path.strip_suffix("_grf.mot.gz")) else {
            continue;
        };
        let rows = cells(Path::new(&format!("{stem}.trc.gz")), '\t')?;
        for (time_s, foot) in calibration::stance_sides(&ReferenceForces::read(&path)?) {
            let travel = |marker: &str| -> Option<f64> {
                let column = rows[3].iter().position(|label| label == marker)?;
                let at = |row: usize| rows.get(row)?.get(column)?.parse::<f64>().ok();
                let row = 6 + (time_s * 100.0) as usize;
                Some((at(row + 5)? - at(row)?).abs())
            };
            let (left, other) =
                travel("L_FM2").zip(travel("R_FM2")).context("a marker is missing")?;
            right += u32::from((left < other) == (foot == Foot::Left));
            all += 1;
        }
    }
    let name = format!("Overground plates: stances given to the correct foot, of {all}");
    Ok(Figure::new(name, Basis::Real, right.into(), 0).at_least(all.into()))
}
