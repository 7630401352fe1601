//! Running other projects' code beside ours.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, ensure};

/// A script of xtask/peers, held to one thread as ours is.
pub fn peer(python: &Path, script: &str) -> Command {
    let mut command = Command::new(python);
    command.arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("../peers").join(script));
    command.envs(
        ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"].map(|name| (name, "1")),
    );
    command
}

/// Runs such a script, and reads the JSON that it prints.
pub fn run_peer<T: serde::de::DeserializeOwned>(
    python: &Path,
    script: &str,
    argument: &Path,
) -> anyhow::Result<T> {
    let output = peer(python, script)
        .arg(argument)
        .stderr(Stdio::inherit())
        .output()
        .with_context(|| format!("cannot run {}", python.display()))?;
    ensure!(output.status.success(), "{script} failed");
    Ok(serde_json::from_slice(&output.stdout)?)
}

/// The fastest run is the one least disturbed by other programs.
pub fn fastest_s<T>(runs: usize, mut work: impl FnMut() -> T) -> f64 {
    let time_s = |_| {
        let start = Instant::now();
        std::hint::black_box(work());
        start.elapsed().as_secs_f64()
    };
    (0..runs).map(time_s).fold(f64::INFINITY, f64::min)
}
