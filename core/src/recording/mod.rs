//! Recordings on disk: other makers' files, and our own traces.

mod bytes;
mod columns;
mod detect;
mod error;
#[cfg(feature = "train")]
mod forces;
mod fscan;
mod gaitmap;
mod gaitpdb;
mod loadsol;
mod matrix;
mod moticon;
mod names;
mod pedar;
mod plain;
mod reader;
mod row_order;
mod source;
mod stappone;
mod table;
mod text;
mod time_column;
pub mod trace;
mod unknown;
mod wfdb;
mod xsensor;

pub use columns::Columns;
pub use error::ImportError;
#[cfg(feature = "train")]
pub use forces::ReferenceForces;
pub(crate) use reader::are_separate;
pub use reader::{ImportOptions, Imported, layouts, read, read_with_progress};

/// For this project's own command line.
#[cfg(feature = "lab")]
#[doc(hidden)]
pub mod lab {
    pub use super::text::read_small_table;
}
