//! Runs the `evenstep` command, and reads what Linux says that it costs.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::ensure;

use super::Bench;

pub struct Cost {
    pub wall_s: f64,
    pub peak_mb: f64,
}

/// A number from a line that starts with its name, as in `/proc`.
pub fn status_field(status: &str, name: &str) -> Option<f64> {
    status.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}

impl Bench {
    /// The command that was built beside this program.
    fn evenstep(&self, line: &str) -> anyhow::Result<Command> {
        let mut command = Command::new(std::env::current_exe()?.with_file_name("evenstep"));
        command.args(line.split_whitespace()).current_dir(self.folder.path()).stdout(Stdio::null());
        Ok(command)
    }

    pub fn run(&self, line: &str) -> anyhow::Result<Cost> {
        let (started, mut child, mut peak_kb) =
            (Instant::now(), self.evenstep(line)?.spawn()?, 0.0);
        loop {
            let status =
                std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
            peak_kb = status_field(&status, "VmHWM:").unwrap_or(peak_kb);
            if let Some(exit) = child.try_wait()? {
                ensure!(exit.success(), "evenstep {line} failed");
                return Ok(Cost {
                    wall_s: started.elapsed().as_secs_f64(),
                    peak_mb: peak_kb * 1024.0 / 1e6,
                });
            }
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    /// The run that other programs disturbed least.
    pub fn fastest(&self, runs: usize, line: impl Fn(usize) -> String) -> anyhow::Result<Cost> {
        let mut costs =
            (0..runs).map(|run| self.run(&line(run))).collect::<anyhow::Result<Vec<_>>>()?;
        costs.sort_by(|a, b| a.wall_s.total_cmp(&b.wall_s));
        Ok(costs.swap_remove(0))
    }

    pub fn size_mb(&self, name: &str) -> anyhow::Result<f64> {
        Ok(self.path(name).metadata()?.len() as f64 / 1e6)
    }
}
