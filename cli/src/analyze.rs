//! `evenstep analyze`.

use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};
use evenstep_core::assessment::TestKind;
use evenstep_core::insole::{Affected, Layout, Moment};
use evenstep_core::recording::{self, Columns, ImportOptions};
use evenstep_core::session::SessionOptions;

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

/// How every command that reads recordings is told what their files do not say.
#[derive(clap::Args)]
pub struct LayoutArg {
    /// Where the sensors lie: a layout file, or gaitpdb, moticon, pedar or loadsol
    #[arg(long, value_name = "NAME|FILE")]
    layout: Option<String>,
    /// Read any table, such as time=1,left=2-9,right=10-17. Once for all files, or once for each
    #[arg(long, value_name = "MAP")]
    columns: Vec<Columns>,
}

/// Apart from the others, since `sparse evaluate` has a `--rate` of its own.
#[derive(clap::Args)]
pub struct RateArg {
    /// The rows a second of a table that has no time column
    #[arg(long = "rate", value_name = "HZ")]
    pub rate_hz: Option<f64>,
}

impl LayoutArg {
    pub fn import_options(&self) -> anyhow::Result<ImportOptions> {
        let mut options = ImportOptions::default();
        options.layout = self.layout.as_deref().map(find_layout).transpose()?;
        options.columns = self.columns.clone();
        Ok(options)
    }
}

fn find_layout(name: &str) -> anyhow::Result<Layout> {
    if let Some(layout) = Layout::built_in(name) {
        return Ok(layout);
    }
    if !Path::new(name).exists() {
        bail!("{name} is neither a layout file nor one of {}", Layout::BUILT_IN.join(", "));
    }
    Layout::from_json(&read_small_text(Path::new(name))?).with_context(|| name.to_owned())
}

/// Reads a layout, model or other small file as its editor saved it.
pub fn read_small_text(path: &Path) -> anyhow::Result<String> {
    const MAX_BYTES: u64 = 16 << 20;
    let mut bytes = Vec::new();
    (std::fs::File::open(path).and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes)))
        .with_context(|| path.display().to_string())?;
    anyhow::ensure!(
        bytes.len() as u64 <= MAX_BYTES,
        "{}: larger than the limit of 16 MiB",
        path.display()
    );
    // Valid UTF-8 is taken as such, and a byte-order mark overrides either guess.
    let guess =
        if str::from_utf8(&bytes).is_ok() { encoding_rs::UTF_8 } else { encoding_rs::WINDOWS_1252 };
    Ok(guess.decode(&bytes).0.into_owned())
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
