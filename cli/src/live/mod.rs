//! The commands that deal with insoles and traces.

mod capture;
mod check;
mod demo;
mod display;
mod insoles;
mod inspect;
mod replay;
mod simulate;
mod walk;

use std::fs::File;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use evenstep_core::recording::trace::Trace;
use evenstep_core::session::live::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
    Demo(demo::Demo),
    Simulate(simulate::Simulate),
    Replay(replay::Args),
    Inspect(inspect::Args),
    ConvertCapture(capture::Convert),
    ExportTrace(replay::Export),
    Scan(insoles::ScanArgs),
    Pair(insoles::Pair),
    CheckSides(insoles::CheckSides),
    CheckInsoles(check::Args),
    Forget(insoles::Forget),
    Walk(walk::Args),
    Record(walk::Record),
}

impl Command {
    pub fn run(self) -> Result<()> {
        match self {
            Command::Demo(args) => args.run(),
            Command::Simulate(args) => args.run(),
            Command::Replay(args) => args.run(),
            Command::Inspect(args) => args.run(),
            Command::ConvertCapture(args) => args.run(),
            Command::ExportTrace(args) => args.run(),
            Command::Scan(args) => block_on(args.run()),
            Command::Pair(args) => block_on(args.run()),
            Command::CheckSides(args) => block_on(args.run()),
            Command::CheckInsoles(args) => block_on(args.run()),
            Command::Forget(args) => args.run(),
            Command::Walk(args) => block_on(args.run()),
            Command::Record(args) => block_on(args.run()),
        }
    }
}

/// The command runs on this thread, so a terminal that blocks never holds up the radio's workers.
fn block_on(command: impl Future<Output = Result<()>>) -> Result<()> {
    tokio::runtime::Builder::new_multi_thread()
        .worker_threads(2)
        .enable_all()
        .build()?
        .block_on(command)
}

fn ensure_saved(outcome: &Outcome) -> Result<()> {
    match &outcome.unsaved {
        Some(unsaved) => {
            Err(unsaved.error().clone()).context("the end of the session could not be stored")
        }
        None => Ok(()),
    }
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|value| *value > 0.0 && *value <= 1e6)
        .ok_or("expected a number above 0, up to a million")
}

/// Where a command writes a trace that it could make again.
#[derive(clap::Args)]
struct TraceOut {
    /// The trace to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Replace the file even if it is not a simulated trace
    #[arg(long)]
    force: bool,
}

impl TraceOut {
    fn write(&self, write: impl FnOnce(File) -> Result<()>) -> Result<()> {
        let (path, name) = (&self.output, self.output.display());
        let is_taken = path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0);
        let may_replace =
            || self.force || Trace::open(path).is_ok_and(|trace| trace.header().simulated);
        ensure!(
            !is_taken || may_replace(),
            "{name} exists and may be the only copy: add --force to replace it"
        );
        let file = File::create(path).with_context(|| name.to_string())?;
        write(file).with_context(|| format!("{name} was not written")).inspect_err(|_| {
            if path.symlink_metadata().is_ok_and(|file| file.is_file()) {
                std::fs::remove_file(path).ok();
            }
        })
    }
}
