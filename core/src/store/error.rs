//! What can go wrong with the store, in cases that a caller can act on.

use rusqlite::ErrorCode;

/// Why the store could not do something. What was committed before is still there.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StoreError {
    /// There is no room left.
    #[error("the storage is full; free some space and try again")]
    Full,
    /// The file or its folder cannot be written.
    #[error("cannot write there; check that the folder exists and is not read-only")]
    NotWritable,
    /// Another program kept the database locked.
    #[error("the database is in use by another program; try again")]
    Busy,
    /// A later release wrote this database. It was left untouched.
    #[error("the database has version {found}, newer than version {known}; update Evenstep")]
    Newer {
        /// The file's version.
        found: i64,
        /// The latest that this release knows.
        known: i64,
    },
    /// The file belongs to another program. It was left untouched.
    #[error("this is not an Evenstep database")]
    Foreign,
    /// Part of the file is damaged.
    #[error("the database is damaged; a damaged file is set aside when it is next opened")]
    Corrupt,
    /// No session has this number.
    #[error("there is no session {0}")]
    NoSession(i64),
    /// The session's raw samples have been dropped.
    #[error("session {0} no longer has its raw samples")]
    NoSamples(i64),
    /// A walk is being recorded, so this must wait.
    #[error("a walk is being recorded; stop it first")]
    Recording,
    /// A value was refused.
    #[error("{0}")]
    Invalid(String),
    /// The system reported another fault.
    #[error("the storage failed: {0}")]
    Io(String),
}

impl From<rusqlite::Error> for StoreError {
    fn from(error: rusqlite::Error) -> StoreError {
        use rusqlite::Error::{
            FromSqlConversionFailure, IntegralValueOutOfRange, InvalidColumnType,
        };

        match error.sqlite_error_code() {
            Some(ErrorCode::DiskFull) => StoreError::Full,
            Some(ErrorCode::ReadOnly | ErrorCode::CannotOpen | ErrorCode::PermissionDenied) => {
                StoreError::NotWritable
            }
            Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => StoreError::Busy,
            Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase) => StoreError::Corrupt,
            Some(ErrorCode::SystemIoFailure) => {
                StoreError::Io("the disk may be full or failing".into())
            }
            _ => match error {
                FromSqlConversionFailure(..)
                | IntegralValueOutOfRange(..)
                | InvalidColumnType(..) => StoreError::Corrupt,
                _ => StoreError::Io(error.to_string()),
            },
        }
    }
}

impl From<std::io::Error> for StoreError {
    fn from(error: std::io::Error) -> StoreError {
        use std::io::ErrorKind::{
            NotFound, PermissionDenied, QuotaExceeded, ReadOnlyFilesystem, StorageFull,
        };

        match error.kind() {
            StorageFull | QuotaExceeded => StoreError::Full,
            NotFound | PermissionDenied | ReadOnlyFilesystem => StoreError::NotWritable,
            _ => StoreError::Io(error.to_string()),
        }
    }
}

/// Only stored text is parsed here. The parser's message may quote it, so it is not passed on.
impl From<serde_json::Error> for StoreError {
    fn from(_: serde_json::Error) -> StoreError {
        StoreError::Corrupt
    }
}
