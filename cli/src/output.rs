//! Where a session's result goes: the store, a report, and standard output.

use std::fs::File;
use std::io::{BufWriter, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use evenstep_core::feedback::Catalogue;
use evenstep_core::insole::Layout;
use evenstep_core::recording::trace::Trace;
use evenstep_core::recording::{self, ImportOptions, ReferenceForces};
use evenstep_core::session::{Analysis, Session, SessionOptions};
use evenstep_core::store::{SessionState, Store};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;

use crate::input::read_small_text;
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
        print_analysis(analysis, store, self.json)?;
        stored(analysis, store).map_or(Ok(()), |(store, id)| tell_of_alarm(store, id))
    }
}

/// Whoever imports a walk may never open the wearer's screens.
fn tell_of_alarm(store: &Store, session_id: i64) -> anyhow::Result<()> {
    let cards = store.result_screen(session_id, &Catalogue::default())?.cards;
    if let Some(advice) = cards.iter().find(|card| card.key.ends_with("decline")) {
        eprintln!("Advice to the wearer: {}", advice.lines.join(" "));
    }
    Ok(())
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
    print_with(|out| store.write_analysis(id, out))?;
    print("")
}

/// Standard output, which notes when its reader has gone.
pub struct Pipe {
    is_closed: bool,
}

impl Pipe {
    fn watch<T>(&mut self, outcome: std::io::Result<T>) -> std::io::Result<T> {
        outcome.inspect_err(|error| self.is_closed |= error.kind() == ErrorKind::BrokenPipe)
    }
}

impl Write for Pipe {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.watch(std::io::stdout().write(bytes))
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.watch(std::io::stdout().flush())
    }
}

/// Streams from the store, which would report a closed pipe as a failure of its own.
pub fn print_with<E: Into<anyhow::Error>>(
    write: impl FnOnce(&mut BufWriter<Pipe>) -> Result<(), E>,
) -> anyhow::Result<()> {
    let mut out = BufWriter::new(Pipe { is_closed: false });
    let outcome = write(&mut out);
    ensure!(!out.get_ref().is_closed, std::io::Error::from(ErrorKind::BrokenPipe));
    outcome.map_err(Into::into)?;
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

/// Something to know, on standard error, where the result has no place for it.
pub fn warn(text: &str) {
    eprintln!("evenstep: {}", printable(text));
}

/// What a file is, if it is something that no command could write again.
fn irreplaceable_kind(path: &Path) -> Option<&'static str> {
    let mut magic = [0; 15];
    if !path.is_file() || File::open(path).and_then(|mut f| f.read_exact(&mut magic)).is_err() {
        None
    } else if &magic == b"SQLite format 3" {
        Some("a database")
    } else if Trace::open(path).is_ok() {
        Some("a trace")
    } else if recording::layouts(&[path], &ImportOptions::default()).is_ok() {
        Some("a recording")
    } else if ReferenceForces::read(path).is_ok() {
        Some("a recording of forces")
    } else {
        let is_layout = read_small_text(path).is_ok_and(|text| Layout::from_json(&text).is_ok());
        is_layout.then_some("a layout")
    }
}

/// Refuses an output whose folder is missing, or whose name is a slip for someone's data.
pub fn ensure_replaceable(path: &Path) -> anyhow::Result<()> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    ensure!(folder.is_none_or(Path::is_dir), "{}: the folder does not exist", path.display());
    match irreplaceable_kind(path) {
        Some(kind) => bail!("{} is {kind}; choose another name", path.display()),
        None => Ok(()),
    }
}

/// Writes a result's file. Every command's go through here.
pub fn write_with<E: Into<anyhow::Error>>(
    path: &Path,
    write: impl FnOnce(&mut BufWriter<File>) -> Result<(), E>,
) -> anyhow::Result<()> {
    ensure_replaceable(path)?;
    let outcome = File::create(path).map_err(anyhow::Error::from).and_then(|file| {
        let mut file = BufWriter::new(file);
        write(&mut file).map_err(Into::into)?;
        Ok(file.flush()?)
    });
    outcome.with_context(|| format!("cannot write {}", path.display()))
}

pub fn write_file(path: &Path, bytes: &[u8]) -> anyhow::Result<()> {
    write_with(path, |file| file.write_all(bytes))
}
