//! The wearer's history in one SQLite file.

pub(crate) mod alarms;
mod backup;
mod block;
mod claim;
mod column;
mod error;
mod file;
mod journal;
mod pairing;
mod preferences;
mod samples;
mod sessions;
mod steps;
mod strides;
mod writer;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rusqlite::{Connection, OptionalExtension};
use serde::Serialize;
use serde::de::DeserializeOwned;

pub use error::StoreError;
pub use sessions::{SessionRecord, SessionState};
pub(crate) use writer::{Results, Writer};

use crate::insole::Profile;

/// An open database. Clones share one connection, and other programs may use the file too.
#[derive(Clone, Debug)]
pub struct Store(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    connection: Mutex<Connection>,
    path: PathBuf,
    set_aside: Option<PathBuf>,
    recovered: OnceLock<Vec<i64>>,
}

impl Store {
    /// Opens the file, leaving interrupted sessions as they are.
    pub(crate) fn connect(path: &Path) -> Result<Store, StoreError> {
        let (connection, set_aside) = file::open(path)?;
        let (connection, path) = (Mutex::new(connection), std::path::absolute(path)?);
        Ok(Store(Arc::new(Shared { connection, path, set_aside, recovered: OnceLock::new() })))
    }

    /// Where the file went, if it was found damaged and this store started empty. Tell the user:
    /// it may hold the only copy of their history.
    pub fn set_aside(&self) -> Option<&Path> {
        self.0.set_aside.as_deref()
    }

    /// The interrupted sessions that were finished when this store was opened.
    pub fn recovered(&self) -> &[i64] {
        self.0.recovered.get().map_or(&[], Vec::as_slice)
    }

    pub(crate) fn set_recovered(&self, session_ids: Vec<i64>) {
        self.0.recovered.get_or_init(|| session_ids);
    }

    /// The wearer.
    pub fn profile(&self) -> Result<Profile, StoreError> {
        Ok(self.setting("profile")?.unwrap_or_default())
    }

    /// Replaces the profile.
    pub fn set_profile(&self, profile: &Profile) -> Result<(), StoreError> {
        if profile.body_mass_kg.is_some_and(|kg| !(10.0..=400.0).contains(&kg)) {
            return Err(StoreError::Invalid("body mass must be from 10 to 400 kg".to_owned()));
        }
        if profile.leg_length_m.is_some_and(|m| !(0.3..=1.5).contains(&m)) {
            return Err(StoreError::Invalid("leg length must be from 0.3 to 1.5 m".to_owned()));
        }
        self.set_setting("profile", Some(profile))
    }

    pub(crate) fn setting<T: DeserializeOwned>(&self, key: &str) -> Result<Option<T>, StoreError> {
        self.with(|db| {
            let mut query = db.prepare_cached("SELECT value FROM settings WHERE key = ?1")?;
            let text: Option<String> = query.query_row([key], |row| row.get(0)).optional()?;
            Ok(text.as_deref().map(serde_json::from_str).transpose()?)
        })
    }

    /// `None` removes the setting.
    pub(crate) fn set_setting<T: Serialize>(
        &self,
        key: &str,
        value: Option<&T>,
    ) -> Result<(), StoreError> {
        let text = value.map(serde_json::to_string).transpose()?;
        self.with(|db| {
            match text {
                Some(text) => db.execute("REPLACE INTO settings VALUES (?1, ?2)", [key, &text])?,
                None => db.execute("DELETE FROM settings WHERE key = ?1", [key])?,
            };
            Ok(())
        })
    }

    fn rows<T>(
        &self,
        query: &str,
        read: impl FnMut(&rusqlite::Row<'_>) -> rusqlite::Result<T>,
    ) -> Result<Vec<T>, StoreError> {
        self.with(|db| {
            Ok(db.prepare_cached(query)?.query_map([], read)?.collect::<Result<_, _>>()?)
        })
    }

    /// Never call out to other code inside `work`: it holds the connection.
    fn with<T>(
        &self,
        work: impl FnOnce(&mut Connection) -> Result<T, StoreError>,
    ) -> Result<T, StoreError> {
        // A transaction rolls back when its thread panics, so the connection is still sound.
        let outcome = work(&mut self.0.connection.lock().unwrap_or_else(PoisonError::into_inner));
        if matches!(outcome, Err(StoreError::Corrupt)) {
            std::fs::write(file::beside(&self.0.path, file::DAMAGE_MARK), []).ok();
        }
        outcome
    }

    /// Runs deleting statements so that the health data leaves the file and its log.
    fn erase(
        &self,
        work: impl FnOnce(&Connection) -> Result<(), StoreError>,
    ) -> Result<(), StoreError> {
        self.with(|db| {
            db.execute_batch("PRAGMA secure_delete = ON")?;
            let outcome = db.transaction().map_err(StoreError::from).and_then(|transaction| {
                work(&transaction)?;
                Ok(transaction.commit()?)
            });
            db.execute_batch("PRAGMA secure_delete = FAST")?;
            outcome?;
            // It frees a page for each row that is asked for.
            db.prepare("PRAGMA incremental_vacuum")?.query_map([], |_| Ok(()))?.count();
            Ok(db.execute_batch("PRAGMA wal_checkpoint(TRUNCATE)")?)
        })
    }
}
