//! What the commands share for reading: how a recording is laid out, and small text files.

use std::io::Read;
use std::path::Path;

use anyhow::{Context, bail};
use evenstep_core::insole::Layout;
use evenstep_core::recording::{Columns, ImportOptions};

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
