//! `evenstep inspect`.

use anyhow::{Context, Result};
use evenstep_core::insole::PerFoot;
use evenstep_core::link::{FootReport, LinkReport};
use evenstep_core::recording::trace::{Ending, Inspection};
use serde::Serialize;

use super::capture::Input;
use super::display::battery_text;
use crate::output;

/// Print each foot's loss, jitter and drift in a trace or a Bluetooth log
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// Print JSON in place of the table
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Json<'a> {
    schema: u32,
    #[serde(flatten)]
    inspection: &'a Inspection,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let inspection =
            self.input.open()?.inspect().with_context(|| self.input.path.display().to_string())?;
        if self.json {
            return output::print_json(&Json { schema: 1, inspection: &inspection });
        }
        output::print(&describe(&inspection))
    }
}

pub(super) fn describe(inspection: &Inspection) -> String {
    let kind = if inspection.header.simulated { "Simulated trace" } else { "Trace" };
    let ending = match inspection.ending {
        Ending::Complete => "complete",
        Ending::Cut => "cut short",
        _ => "damaged after that",
    };
    let links = &inspection.links;
    let notes: String = inspection.notes.iter().map(|note| format!("Note: {note}.\n")).collect();
    format!("{kind} of {:.1} s, {ending}\n{notes}\n{}", links.duration_s, table(links))
}

fn fixed(value: Option<f64>, decimals: usize) -> Option<String> {
    // Adding zero takes the sign off a value that rounds to nothing.
    let scale = 10f64.powi(decimals as i32);
    value.map(|value| format!("{:.decimals$}", (value * scale).round() / scale + 0.0))
}

type Cell = fn(&FootReport) -> Option<String>;

const ROWS: &[(&str, Cell)] = &[
    ("Insole", |foot| foot.family.map(|family| family.to_string())),
    ("Battery", |foot| foot.battery.map(battery_text)),
    ("Signal (dBm)", |foot| foot.rssi_dbm.map(|dbm| dbm.to_string())),
    ("Connections", |foot| Some(foot.connections.to_string())),
    ("Packets", |foot| Some(foot.packets.to_string())),
    ("Samples", |foot| Some(foot.samples.to_string())),
    ("Loss (%)", |foot| fixed(foot.loss.map(|loss| 100.0 * loss), 1)),
    ("Gaps over 0.12 s", |foot| foot.loss.map(|_| foot.gaps.to_string())),
    ("Longest hole (s)", |foot| fixed(foot.loss.map(|_| foot.longest_gap_s), 2)),
    ("Duplicates", |foot| Some(foot.duplicates.to_string())),
    ("Reordered", |foot| Some(foot.reordered.to_string())),
    ("Too late", |foot| Some(foot.late.to_string())),
    ("Bad stamps", |foot| Some(foot.bad_stamps.to_string())),
    ("Malformed", |foot| Some(foot.malformed.to_string())),
    ("Jitter, median (ms)", |foot| fixed(foot.jitter_median_ms, 0)),
    ("Jitter, 99 % (ms)", |foot| fixed(foot.jitter_p99_ms, 0)),
    ("Jitter, worst (ms)", |foot| fixed(foot.jitter_max_ms, 0)),
    ("Drift (ppm)", |foot| {
        Some(format!("{} ± {:.0}", fixed(foot.drift_ppm, 0)?, foot.drift_within_ppm?))
    }),
    ("Clock restarts", |foot| Some(foot.clock_restarts.to_string())),
];

pub(super) fn table(links: &LinkReport) -> String {
    let row = |name: &str, left: &str, right: &str| format!("{name:<20}{left:>16}{right:>16}\n");
    let mut text = row("", "Left", "Right");
    for (name, cell) in ROWS {
        let cells =
            PerFoot::from_fn(|foot| cell(&links.feet[foot]).unwrap_or_else(|| "-".to_owned()));
        text += &row(name, &cells.left, &cells.right);
    }
    if let Some(offset_ms) = links.clock_offset_ms {
        let way = if offset_ms < 0.0 { "behind" } else { "ahead of" };
        text +=
            &format!("\nAt the end, the right clock was {:.0} ms {way} the left.", offset_ms.abs());
    }
    text
}
