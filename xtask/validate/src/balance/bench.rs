//! Foot paths beside gaitmap's, in one run.

use std::path::Path;

use evenstep_core::balance::BalanceOptions;

use super::peers::{fastest_s, run_peer};
use super::strides::Reference;
use super::track;
use crate::figures::Basis::Real;
use crate::figures::Figure;
use crate::recordings::load;

#[derive(serde::Deserialize)]
struct Gaitmap {
    seconds: f64,
    lengths_m: Vec<f64>,
}

/// Both sides start from samples in memory. `python` must have gaitmap.
pub fn bench(data: &Path, python: &Path) -> anyhow::Result<Vec<Figure>> {
    let folder = data.join("gaitmap");
    let theirs: Gaitmap = run_peer(python, "balance.py", &folder)?;
    let walk = load(&[folder.join("imu_sample.csv.gz")])?;
    let ours_s = fastest_s(5, || track(&walk, BalanceOptions::default()));
    let error_cm = 100.0 * Reference::read(&folder)?.mean_error_m(&theirs.lengths_m);
    Ok(vec![
        Figure::new("gaitmap's RtsKalman: stride length error, cm", Real, error_cm, 2),
        Figure::new("gaitmap's RtsKalman: both feet, ms", Real, 1e3 * theirs.seconds, 1),
        Figure::new("Evenstep: both feet, ms", Real, 1e3 * ours_s, 2),
        Figure::new("Foot paths, times as fast as gaitmap", Real, theirs.seconds / ours_s, 0)
            .at_least(10.0),
    ])
}
