//! Traces: a walk's raw packets with their arrival times. docs/trace-format.md has the bytes.

#[cfg(feature = "lab")]
#[doc(hidden)]
pub mod capture;
mod export;
mod reader;
mod writer;

use std::io;

use serde::{Deserialize, Serialize};

pub(crate) use export::FrameWriter;
pub use reader::{Ending, Inspection, Trace};
pub(crate) use writer::TraceWriter;

use crate::insole::{Affected, Moment};

/// The line ending and the high bit expose a file that was handled as text.
pub(crate) const MAGIC: [u8; 8] = *b"\x89EVSTEP\n";
const VERSION: u16 = 1;
const MAX_HEADER_BYTES: usize = 1 << 16;

/// What a trace says about itself.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Header {
    /// Whether the insoles were simulated.
    pub simulated: bool,
    /// When the walk began.
    pub started: Option<Moment>,
    /// The wearer's affected side, if it was given.
    pub affected: Option<Affected>,
    /// The time of the trace's start on the axis of its steps.
    pub origin_s: f64,
}

/// Why a trace cannot be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TraceError {
    /// The file cannot be opened or read.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// It is some other kind of file.
    #[error("not an Evenstep trace")]
    NotATrace,
    /// It ends, or is damaged, before its first record.
    #[error("the trace's header is cut short or damaged")]
    Header,
    /// A later release wrote it.
    #[error("the trace has format version {0}: update Evenstep to read it")]
    Newer(u16),
    /// It holds a family that a later release added.
    #[error(
        "the trace is of an insole that this release does not know: update Evenstep to read it"
    )]
    UnknownFamily,
}
