//! Finding and opening the store.

use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use evenstep_core::store::Store;

pub const DEFAULT_PATH: &str = "evenstep.db";

/// The `--db` of commands that always use a store.
#[derive(clap::Args)]
pub struct Database {
    /// The database of sessions
    #[arg(
        long,
        value_name = "FILE",
        env = "EVENSTEP_DB",
        default_value = DEFAULT_PATH,
        global = true
    )]
    pub db: PathBuf,
}

impl Database {
    /// Opens it, or creates it.
    pub fn open(&self) -> anyhow::Result<Store> {
        open(&self.db)
    }

    /// Opens it, where creating an empty one could only hide a mistyped name.
    pub fn open_existing(&self) -> anyhow::Result<Store> {
        ensure!(self.db.exists(), "there is no database {}; name one with --db", self.db.display());
        self.open()
    }
}

pub fn open(path: &Path) -> anyhow::Result<Store> {
    let store = Store::open(path).with_context(|| path.display().to_string())?;
    if let Some(aside) = store.set_aside() {
        eprintln!(
            "evenstep: {} was corrupt and was set aside as {}; a new database was started",
            path.display(),
            aside.display()
        );
    }
    Ok(store)
}
