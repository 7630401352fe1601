//! Where a session's result goes: the store, a report, and standard output.

use std::io::{BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::Context;
use evenstep_core::feedback::Catalogue;
use evenstep_core::session::{Analysis, Session, SessionOptions};
use evenstep_core::store::{SessionState, Store};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;

use crate::{database, table};

/// The flags of every command that produces a session.
#[derive(clap::Args)]
pub struct OutputArgs {
    /// Store the session in this database
    #[arg(long, value_name = "FILE")]
    pub db: Option<PathBuf>,
    /// Write a printable report
    #[arg(long, value_name = "FILE.html")]
    pub report: Option<PathBuf>,
    /// Print JSON in place of the table
    #[arg(long)]
    pub json: bool,
}

impl OutputArgs {
    /// The store, if `--db` was given.
    pub fn store(&self) -> anyhow::Result<Option<Store>> {
        self.report.as_deref().map(ensure_replaceable).transpose()?;
        self.db.as_deref().map(database::open).transpose()
    }

    /// A session that keeps in memory only what [`OutputArgs::show`] will need.
    pub fn session(
        &self,
        store: Option<&Store>,
        mut options: SessionOptions,
    ) -> anyhow::Result<Session> {
        options.keep_steps = store.is_none() && (self.json || self.report.is_some());
        match store {
            Some(store) => Session::stored(store, options).context("the session cannot be stored"),
            None => Ok(Session::new(options)),
        }
    }

    /// Prints the result. A stored session's steps are read from `store`.
    pub fn show(&self, analysis: &Analysis, store: Option<&Store>) -> anyhow::Result<()> {
        if let Some(path) = &self.report {
            let words = Catalogue::default();
            let page = match stored(analysis, store) {
                Some((store, id)) => store.session_report(id, &words)?,
                None => analysis.report(&words),
            };
            write_file(path, page.as_bytes())?;
        }
        print_analysis(analysis, store, self.json)
    }
}

/// Where the whole result is, unless its end could not be stored.
fn stored<'a>(analysis: &Analysis, store: Option<&'a Store>) -> Option<(&'a Store, i64)> {
    let is_finished = |(store, id): &(&Store, i64)| {
        store.session(*id).is_ok_and(|s| s.state != SessionState::Recording)
    };
    store.zip(analysis.session_id).filter(is_finished)
}

pub fn print_analysis(
    analysis: &Analysis,
    store: Option<&Store>,
    json: bool,
) -> anyhow::Result<()> {
    if !json {
        return print(&table::of_session(analysis));
    }
    let Some((store, id)) = stored(analysis, store) else {
        return print_json(analysis);
    };
    let mut out = BufWriter::new(std::io::stdout().lock());
    store.write_analysis(id, &mut out)?;
    writeln!(out)?;
    Ok(out.flush()?)
}

/// Unlike `println!`, these give an error and not a panic when the pipe has closed.
pub fn print(text: &str) -> anyhow::Result<()> {
    Ok(writeln!(std::io::stdout().lock(), "{}", text.trim_end())?)
}

pub fn print_json(value: &impl Serialize) -> anyhow::Result<()> {
    let mut out = BufWriter::with_capacity(64 << 10, std::io::stdout().lock());
    serde_json::to_writer(&mut out, value)?;
    writeln!(out)?;
    Ok(out.flush()?)
}

/// Users' text on one line, with nothing that a terminal would act on.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// A bar on standard error, where that is a terminal. Give the closure the share that is done.
pub fn progress(label: &'static str) -> impl FnMut(f64) {
    let style = ProgressStyle::with_template("{msg} {bar:30} {percent} %");
    let bar = ProgressBar::new(1000)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_message(label)
        .with_finish(ProgressFinish::AndClear);
    move |share| {
        // Short jobs are over before a bar could be read.
        if bar.elapsed().as_millis() > 300 {
            bar.set_position((share * 1000.0) as u64);
        }
    }
}

/// Refuses an output whose folder is missing, or whose name is a slip for a database.
pub fn ensure_replaceable(path: &Path) -> anyhow::Result<()> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    anyhow::ensure!(
        folder.is_none_or(Path::is_dir),
        "{}: the folder does not exist",
        path.display()
    );
    let mut magic = [0; 15];
    let is_read = path.is_file()
        && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut magic)).is_ok();
    anyhow::ensure!(
        !(is_read && &magic == b"SQLite format 3"),
        "{} is a database; choose another name",
        path.display()
    );
    Ok(())
}

pub fn write_file(path: &Path, bytes: &[u8]) -> anyhow::Result<()> {
    ensure_replaceable(path)?;
    std::fs::write(path, bytes).with_context(|| path.display().to_string())
}
