//! Opens a trace or a Bluetooth log for any command, and `evenstep convert-capture`.

use std::fs::File;
use std::io::{Cursor, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use evenstep_core::protocol::Family;
use evenstep_core::recording::trace::Trace;
use evenstep_core::recording::trace::capture::{self, CaptureError, Options};

use super::{TraceOut, inspect};
use crate::output;

/// A file of packets.
#[derive(clap::Args)]
pub(super) struct Input {
    /// A trace, or a Bluetooth log: btsnoop_hci.log, btmon -w, .pklg, .pcap or .pcapng
    #[arg(value_name = "FILE")]
    pub path: PathBuf,
    /// The insoles in a log that lacks their discovery: open, orphe, brilliant-sole or ukaton
    #[arg(long, value_name = "FAMILY")]
    device: Option<Family>,
    /// Put each insole of a log on the other foot
    #[arg(long)]
    swap_sides: bool,
}

impl Input {
    fn read<T>(&self, read: impl FnOnce(File, Options) -> Result<T, CaptureError>) -> Result<T> {
        let options = Options { family: self.device, swaps_sides: self.swap_sides };
        let file = File::open(&self.path).map_err(CaptureError::from);
        file.and_then(|file| read(file, options)).with_context(|| self.path.display().to_string())
    }

    pub fn open(&self) -> Result<Trace> {
        self.read(capture::open)
    }
}

/// Write a Bluetooth log's insoles as a trace, with no address, key or other device's traffic
#[derive(clap::Args)]
pub struct Convert {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    out: TraceOut,
}

impl Convert {
    pub fn run(self) -> Result<()> {
        let trace = self.input.read(capture::convert)?;
        let is_the_log = self.out.output.canonicalize().ok() == self.input.path.canonicalize().ok();
        ensure!(!is_the_log || !self.out.output.exists(), "the trace would replace the log itself");
        self.out.write(|mut file| Ok(file.write_all(&trace)?))?;
        output::print(&inspect::describe(&Trace::from_reader(Cursor::new(trace))?.inspect()?))
    }
}
