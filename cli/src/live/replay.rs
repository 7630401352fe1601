//! `evenstep replay` and `evenstep export-trace`.

use anyhow::{Context, Result};
use evenstep_core::assessment::TestKind;
use evenstep_core::insole::Affected;
use evenstep_core::recording::trace::Trace;
use evenstep_core::session::SessionOptions;
use evenstep_core::session::live::{Replay, ReplayOptions, export_trace};
use indicatif::{ProgressBar, ProgressFinish};

use super::capture::Input;
use super::{TraceOut, ensure_saved, positive};
use crate::database::Database;
use crate::output::OutputArgs;

/// How the user labels a session.
#[derive(clap::Args)]
pub(super) struct Labels {
    /// The weaker side: left, right or both
    #[arg(long, value_name = "SIDE")]
    affected: Option<Affected>,
    /// A note to keep with the session
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    note: Option<String>,
    /// Make it a walk test, timed from the first step: two-minute or six-minute
    #[arg(long, value_name = "KIND")]
    test: Option<TestKind>,
}

impl Labels {
    pub fn apply(self, session: &mut SessionOptions) {
        (session.affected, session.note) = (self.affected, self.note);
        session.test = self.test;
    }
}

/// Analyse a trace or a Bluetooth log as if its insoles were live
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// 1 is real time [default: flat out]
    #[arg(long, value_name = "N", value_parser = positive)]
    speed: Option<f64>,
    #[command(flatten)]
    labels: Labels,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let mut options = ReplayOptions::default();
        options.speed = self.speed;
        options.session.source =
            self.input.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        self.labels.apply(&mut options.session);
        run(self.input.open()?, options, &self.output)
    }
}

pub(super) fn run(trace: Trace, mut options: ReplayOptions, output: &OutputArgs) -> Result<()> {
    let store = output.store()?;
    options.session.keep_steps = store.is_none();
    let mut replay = Replay::new(trace, store.as_ref(), options)?;
    let progress = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
    let mut shown_s = 0;
    while let Some(reached_s) = replay.advance()?.map(|reached_s| reached_s as u64) {
        // Short jobs are over before it could be read.
        if std::mem::replace(&mut shown_s, reached_s) != reached_s
            && progress.elapsed().as_millis() > 300
        {
            progress.set_message(format!("Replaying {}:{:02}", reached_s / 60, reached_s % 60));
        }
    }
    let outcome = replay.stop();
    drop(progress);
    ensure_saved(&outcome)?;
    output.show(&outcome.analysis, store.as_ref())
}

/// Write a stored session as a trace
#[derive(clap::Args)]
pub struct Export {
    /// The session's number, as `evenstep sessions` lists it
    id: i64,
    #[command(flatten)]
    out: TraceOut,
    #[command(flatten)]
    database: Database,
}

impl Export {
    pub fn run(self) -> Result<()> {
        let store = self.database.open_existing()?;
        store.session(self.id).context("nothing was written")?;
        self.out.write(|file| Ok(export_trace(&store, self.id, file)?))
    }
}
