//! `evenstep analyze`.

use std::path::PathBuf;

use anyhow::Context;
use evenstep_core::assessment::TestKind;
use evenstep_core::insole::{Affected, Moment};
use evenstep_core::recording;
use evenstep_core::session::SessionOptions;

use crate::input::{LayoutArg, RateArg};
use crate::output::{self, OutputArgs};
use crate::settings::read_model;

/// Find the steps in a recording, and assess them
///
/// Reads the plain CSV (time_s, left_1… and right_1…), PhysioNet gaitpdb, WFDB (give the .hea),
/// Moticon OpenGo, pedar, F-Scan, XSENSOR, stappone and loadsol, gzipped or not. Any other table
/// is read by its columns' names, or with --columns.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  evenstep analyze walk.txt --affected left
  evenstep analyze walk_L.asf walk_R.asf --db clinic.db --report walk.html
  evenstep analyze walk.csv --layout my-insole.json --json
  evenstep analyze left.csv right.csv --test two-minute --db clinic.db --date 2026-03-01
  evenstep analyze log.txt --columns left=1-4,right=5-8 --rate 50")]
pub struct Args {
    /// The recording. Several files are one walk, such as a left and a right
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    layout: LayoutArg,
    #[command(flatten)]
    rate: RateArg,
    /// The weaker side: left, right or both
    #[arg(long, value_name = "SIDE")]
    affected: Option<Affected>,
    /// A note to keep with the session
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    note: Option<String>,
    /// When the walk was taken, such as 2026-03-01T09:30 [default: now]
    #[arg(long, value_name = "TIME")]
    date: Option<Moment>,
    /// Score it as a walk test from its first step: two-minute or six-minute
    #[arg(long, value_name = "KIND")]
    test: Option<TestKind>,
    /// A model from evenstep train, in place of a default. May be repeated
    #[arg(long, value_name = "FILE")]
    model: Vec<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let mut import = self.layout.import_options()?;
        import.rate_hz = self.rate.rate_hz;
        let names =
            self.files.iter().map(|path| path.file_name().unwrap_or_default().to_string_lossy());
        let mut options = SessionOptions::default();
        options.source = names.collect::<Vec<_>>().join(", ");
        (options.affected, options.note, options.started) = (self.affected, self.note, self.date);
        options.test = self.test;
        options.models =
            self.model.iter().map(|path| read_model(path)).collect::<anyhow::Result<_>>()?;
        for (model, path) in options.models.iter().zip(&self.model) {
            for layout in recording::layouts(&self.files, &import)?
                .iter()
                .filter_map(|(_, layout)| layout.as_ref())
            {
                model.check(layout).with_context(|| path.display().to_string())?;
            }
        }
        let store = self.output.store()?;
        let session = self.output.session(store.as_ref(), options)?;
        let analysis =
            session.analyze_files(&self.files, &import, &mut output::progress("Reading"))?;
        self.output.show(&analysis, store.as_ref())
    }
}
