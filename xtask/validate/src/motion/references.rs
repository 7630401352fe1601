//! Speed against a treadmill's belt, and strides against surveyed places.

use std::path::Path;

use anyhow::Context;
use evenstep_core::recording::ImportOptions;

use crate::figures::Basis::Real;
use crate::figures::Figure;
use crate::recordings::{analyze_files, files, mean};

/// Settings were chosen on these people's walks alone.
const TUNING: [&str; 3] = ["pp01", "pp04", "pp10"];
/// Two other methods also read this walk 10-14 % fast, so its listed speed is doubtful.
const DOUBTFUL: &str = "pp07";

/// Stroke survivors at a fixed belt speed (Ensink et al. 2024), its start and stop included.
pub fn treadmill(data: &Path) -> anyhow::Result<Vec<Figure>> {
    let folder = data.join("stroke-treadmill");
    let mut errors_mps = Vec::new();
    for row in csv::Reader::from_path(folder.join("belt_speeds.csv"))?.deserialize() {
        let (name, belt_mps): (String, f64) = row?;
        let summary = analyze_files(&[folder.join(&name)], &ImportOptions::default())?.summary;
        errors_mps.push((name[..4].to_owned(), summary.speed_mps.context("no speed")? - belt_mps));
    }
    let worst = |people: &str, test: fn(&str) -> bool| {
        let group = errors_mps.iter().filter(|(person, _)| test(person));
        let worst_mps = group.map(|(_, error_mps)| error_mps.abs()).fold(0.0, f64::max);
        Figure::new(
            format!("stroke-treadmill: worst speed error, {people}, m/s"),
            Real,
            worst_mps,
            3,
        )
    };
    Ok(vec![
        worst("tuning people", |person| TUNING.contains(&person)).at_most(0.03),
        worst("scoring people", |person| !TUNING.contains(&person) && person != DOUBTFUL)
            .at_most(0.03),
        worst(DOUBTFUL, |person| person == DOUBTFUL),
    ])
}

/// One person with one IMU, whose every rest was surveyed. A stride that is not found counts with
/// its whole length.
pub fn surveyed(data: &Path) -> anyhow::Result<Vec<Figure>> {
    let (mut errors_m, mut lengths_m) = (Vec::new(), Vec::new());
    for rests in files(&data.join("surveyed-strides"), "_rests.csv")? {
        let walk = rests.to_string_lossy().replace("_rests.csv", ".csv.gz");
        let balance = analyze_files(&[walk], &ImportOptions::default())?.balance;
        let strides = balance.context("no foot path")?.strides;
        let rests: Vec<(f64, f64, f64)> =
            csv::Reader::from_path(rests)?.deserialize().collect::<Result<_, _>>()?;
        for (&(from_s, x, y), &(to_s, next_x, next_y)) in rests.iter().zip(&rests[1..]) {
            let within =
                strides.iter().filter(|s| (from_s..to_s).contains(&s.start_s.midpoint(s.end_s)));
            let length_m = (next_x - x).hypot(next_y - y);
            errors_m.push(within.map(|stride| stride.length_m).sum::<f64>() - length_m);
            lengths_m.push(length_m);
        }
    }
    let error_cm = 100.0 * mean(errors_m.iter().map(|error_m| error_m.abs()));
    let name =
        format!("surveyed-strides: mean absolute error of all {} strides, cm", errors_m.len());
    let bias = 100.0 * mean(errors_m) / mean(lengths_m);
    Ok(vec![
        Figure::new(name, Real, error_cm, 2).at_most(2.5),
        Figure::new("surveyed-strides: how much too short, %", Real, -bias, 2).at_most(1.0),
    ])
}
