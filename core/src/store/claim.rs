//! Tells a session that is still being recorded from one whose program has died.
//!
//! The writer holds a lock that the system lets go when it dies. The lock is SQLite's, on an empty
//! file, since that works alike on every platform and between threads too.

use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::Connection;

use super::{StoreError, file};

pub(super) struct Claim {
    lock: Option<(Connection, PathBuf)>,
}

impl Claim {
    /// `None` if a living writer has it.
    pub(super) fn take(database: &Path, session_id: i64) -> Result<Option<Claim>, StoreError> {
        let path = file::beside(database, &format!("-walk-{session_id}"));
        let connection = file::connect(&path)?;
        connection.busy_timeout(Duration::ZERO)?;
        match connection
            .execute_batch("PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE")
            .map_err(StoreError::from)
        {
            Ok(()) => Ok(Some(Claim { lock: Some((connection, path)) })),
            Err(StoreError::Busy) => Ok(None),
            Err(error) => Err(error),
        }
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        if let Some((connection, path)) = self.lock.take() {
            drop(connection);
            std::fs::remove_file(path).ok();
        }
    }
}
