//! Reads a trace as a stream, in constant memory.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

use serde::Serialize;

use super::{Header, MAGIC, MAX_HEADER_BYTES, TraceError, VERSION};
use crate::insole::{Foot, Frame, FrameSink, Layout};
use crate::link::record::{Body, CHECK_BYTES, HEAD_BYTES, Record};
use crate::link::{LinkReport, Receiver};

const MAX_NOTES: usize = 64;
const MAX_NOTE_CHARS: usize = 500;

/// How a trace ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Ending {
    /// Its walk was stopped.
    Complete,
    /// It breaks off, as after a crash.
    Cut,
    /// A record fails its check, and nothing after it was read.
    Damaged,
}

/// What a trace holds.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Inspection {
    /// What it says about itself.
    #[serde(flatten)]
    pub header: Header,
    /// How it ends.
    pub ending: Ending,
    /// Caveats from whatever wrote it, such as a side that had to be assumed.
    pub notes: Vec<String>,
    /// Its loss, jitter and drift.
    #[serde(flatten)]
    pub links: LinkReport,
}

/// A trace that is being read.
pub struct Trace {
    input: BufReader<Box<dyn Read + Send>>,
    header: Header,
    receiver: Receiver,
    bytes: Vec<u8>,
    ending: Option<Ending>,
    notes: Vec<String>,
}

/// Appends `count` bytes. Returns whether the input had that many.
fn fill(input: &mut impl Read, bytes: &mut Vec<u8>, count: usize) -> io::Result<bool> {
    let start = bytes.len();
    bytes.resize(start + count, 0);
    match input.read_exact(&mut bytes[start..]) {
        Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Ok(false),
        outcome => outcome.map(|()| true),
    }
}

fn read_header(input: &mut impl Read) -> Result<Header, TraceError> {
    let mut bytes = Vec::new();
    if !fill(input, &mut bytes, MAGIC.len())? || bytes != MAGIC {
        return Err(TraceError::NotATrace);
    }
    let (true, &[.., v0, v1, l0, l1, l2, l3]) = (fill(input, &mut bytes, 6)?, &bytes[..]) else {
        return Err(TraceError::Header);
    };
    let (version, length) =
        (u16::from_le_bytes([v0, v1]), u32::from_le_bytes([l0, l1, l2, l3]) as usize);
    if version > VERSION {
        return Err(TraceError::Newer(version));
    }
    let json_start = bytes.len();
    if length > MAX_HEADER_BYTES || !fill(input, &mut bytes, length + CHECK_BYTES)? {
        return Err(TraceError::Header);
    }
    let (checked, check) = bytes.split_at(json_start + length);
    let is_sound = crc32fast::hash(checked).to_le_bytes() == check;
    serde_json::from_slice(&checked[json_start..])
        .ok()
        .filter(|_| is_sound)
        .ok_or(TraceError::Header)
}

struct Discard;

impl FrameSink for Discard {
    fn layout(&mut self, _: Foot, _: &Layout) {}
    fn frame(&mut self, _: &Frame<'_>) {}
}

impl Trace {
    /// Opens a file and reads its header.
    pub fn open(path: impl AsRef<Path>) -> Result<Trace, TraceError> {
        Trace::from_reader(File::open(path)?)
    }

    /// Reads the header from any source.
    pub fn from_reader(input: impl Read + Send + 'static) -> Result<Trace, TraceError> {
        let mut input = BufReader::with_capacity(1 << 16, Box::new(input) as Box<dyn Read + Send>);
        let header = read_header(&mut input)?;
        let receiver = Receiver::new(header.origin_s);
        Ok(Trace { input, header, receiver, bytes: Vec::new(), ending: None, notes: Vec::new() })
    }

    /// What the trace says about itself.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// Decodes the next record into `sink`. Returns its time, or nothing at the end.
    pub(crate) fn advance(&mut self, sink: &mut dyn FrameSink) -> Result<Option<i64>, TraceError> {
        if self.ending.is_some() {
            return Ok(None);
        }
        self.bytes.clear();
        let mut is_whole = fill(&mut self.input, &mut self.bytes, HEAD_BYTES)?;
        if is_whole && let Some(size) = Record::size(&self.bytes) {
            is_whole = fill(&mut self.input, &mut self.bytes, size - HEAD_BYTES)?;
        }
        self.ending = Some(match Record::take(&mut &self.bytes[..]).filter(|_| is_whole) {
            Some(Record { body: Body::Connected { family: None, .. }, .. }) => {
                return Err(TraceError::UnknownFamily);
            }
            Some(record) => {
                self.receiver.take(&record, sink);
                if let Body::Note(text) = record.body
                    && self.notes.len() < MAX_NOTES
                {
                    let text = String::from_utf8_lossy(text);
                    let printable = text.chars().filter(|c| !c.is_control());
                    self.notes.push(printable.take(MAX_NOTE_CHARS).collect());
                }
                if record.body != Body::End {
                    return Ok(Some(record.at_us));
                }
                Ending::Complete
            }
            // After a power cut, a file system may leave zeros where data was to go.
            None if !is_whole || self.bytes.ends_with(&[0; CHECK_BYTES]) => Ending::Cut,
            None => Ending::Damaged,
        });
        Ok(None)
    }

    /// Sends the frames to `sink`, as the walk that wrote the trace got them.
    pub fn play(mut self, sink: &mut dyn FrameSink) -> Result<Inspection, TraceError> {
        while self.advance(sink)?.is_some() {}
        Ok(self.close(sink))
    }

    /// Stops reading, and sends on the frames that still wait.
    pub(crate) fn close(mut self, sink: &mut dyn FrameSink) -> Inspection {
        self.receiver.finish(sink);
        let ending = self.ending.unwrap_or(Ending::Cut);
        Inspection { header: self.header, ending, notes: self.notes, links: self.receiver.report() }
    }

    /// Reads to the end, for the figures alone.
    pub fn inspect(self) -> Result<Inspection, TraceError> {
        self.play(&mut Discard)
    }
}
