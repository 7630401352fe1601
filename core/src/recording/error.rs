//! Why a recording could not be read.

use std::fmt;
use std::path::{Path, PathBuf};

/// A recording that could not be read: the file, the line if there is one, and the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ImportError {
    /// The file at fault.
    pub path: PathBuf,
    /// The line at fault, from 1.
    pub line: Option<u64>,
    /// What is wrong, and where possible what to do.
    pub cause: String,
}

impl ImportError {
    pub(crate) fn in_file(path: &Path, cause: impl fmt::Display) -> ImportError {
        ImportError { path: path.to_owned(), line: None, cause: cause.to_string() }
    }

    pub(crate) fn at_line(path: &Path, line: u64, cause: impl fmt::Display) -> ImportError {
        ImportError { line: Some(line), ..ImportError::in_file(path, cause) }
    }
}

impl fmt::Display for ImportError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.path.display())?;
        if let Some(line) = self.line {
            write!(f, ", line {line}")?;
        }
        write!(f, ": {}", self.cause)
    }
}

impl std::error::Error for ImportError {}
