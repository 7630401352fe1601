//! A recording's files through a session.

use std::path::Path;

use super::{Analysis, Session, relay};
use crate::recording::{self, ImportError, ImportOptions};
use crate::store::StoreError;

/// Why files could not be analysed. Nothing of them stays in the store.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AnalyzeError {
    /// A file could not be read.
    #[error(transparent)]
    Import(#[from] ImportError),
    /// The session could not be stored.
    #[error("the session cannot be stored: {0}")]
    Store(#[from] StoreError),
}

impl Session {
    /// Reads the files of one recording and finishes. `on_progress` is told the share that is read.
    pub fn analyze_files<P: AsRef<Path>>(
        mut self,
        paths: &[P],
        options: &ImportOptions,
        on_progress: &mut dyn FnMut(f64),
    ) -> Result<Analysis, AnalyzeError> {
        if recording::are_separate(paths) {
            self.set_separate_clocks();
        }
        let mut analyze = || {
            let imported = relay::beside(&mut self, |sink| {
                recording::read_with_progress(paths, options, sink, on_progress)
            })?;
            imported.warnings.into_iter().for_each(|warning| self.warn(warning));
            Ok(self.finish()?)
        };
        // The files are still there to be read again, so half a session is only in the way.
        analyze().inspect_err(|_| drop(self.discard()))
    }
}
