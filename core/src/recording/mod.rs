//! Recordings on disk: other makers' files, and our own traces.

mod bytes;
mod detect;
mod error;
mod fscan;
mod gaitpdb;
mod loadsol;
mod matrix;
mod moticon;
mod pedar;
mod plain;
mod reader;
mod source;
mod stappone;
mod table;
mod text;
pub mod trace;
mod wfdb;
mod xsensor;

pub use error::ImportError;
pub use reader::{ImportOptions, Imported, read, read_with_progress};
