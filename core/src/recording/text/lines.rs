//! Lines of a text file in any common encoding, with any line ending.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::recording::ImportError;
use crate::recording::bytes::{self, Bytes, Progress};

/// Room for two feet of the largest layout, at 60 bytes a cell.
const MAX_LINE_BYTES: usize = 1 << 20;
const CHUNK_BYTES: usize = 256 << 10;

pub(crate) struct Lines {
    path: PathBuf,
    bytes: Bytes,
    buffer: Vec<u8>,
    unread: Range<usize>,
    line: Range<usize>,
    number: u64,
    after_return: bool,
    ended: bool,
}

/// UTF-16 without a mark shows as a zero byte beside each letter.
fn wide_encoding(head: &[u8]) -> Option<&'static Encoding> {
    let zeros = |start| head.iter().skip(start).step_by(2).filter(|&&byte| byte == 0).count();
    match (Encoding::for_bom(head), zeros(0), zeros(1)) {
        (Some((encoding, _)), ..) => (encoding != encoding_rs::UTF_8).then_some(encoding),
        (None, 0, odd) if odd * 4 > head.len() => Some(UTF_16LE),
        (None, even, 0) if even * 4 > head.len() => Some(UTF_16BE),
        _ => None,
    }
}

/// Only labels hold letters beyond ASCII, so a wrong code page cannot change a number.
fn decode(line: &[u8]) -> Cow<'_, str> {
    std::str::from_utf8(line)
        .map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(line).0, Cow::Borrowed)
}

impl Lines {
    pub(crate) fn open(path: &Path, progress: &Progress) -> Result<Lines, ImportError> {
        let (head, mut bytes) = bytes::peek(bytes::open(path, progress)?, 64)
            .map_err(|cause| ImportError::in_file(path, cause))?;
        if let Some(encoding) = wide_encoding(&head) {
            let mut decoder = DecodeReaderBytesBuilder::new();
            bytes = Box::new(decoder.encoding(Some(encoding)).strip_bom(true).build(bytes));
        }
        let mut lines = Lines {
            path: path.to_owned(),
            bytes,
            buffer: vec![0; CHUNK_BYTES],
            unread: 0..0,
            line: 0..0,
            number: 0,
            after_return: false,
            ended: false,
        };
        lines.refill()?;
        Ok(lines)
    }

    /// The file's first few hundred lines that hold anything. Ask before reading on.
    pub(crate) fn head(&self) -> Vec<String> {
        let mut lines: Vec<&[u8]> = self.buffer[self.unread.clone()]
            .split(|byte| matches!(byte, b'\n' | b'\r'))
            .filter(|line| !is_blank(line))
            .take(400)
            .collect();
        if !self.ended && lines.len() > 1 {
            lines.pop();
        }
        lines.into_iter().map(|line| decode(without_mark(line)).into_owned()).collect()
    }

    /// Moves to the next line that holds more than separators. False at the end.
    pub(crate) fn advance(&mut self) -> Result<bool, ImportError> {
        loop {
            let Range { start, end } = self.unread;
            let length = match memchr::memchr2(b'\n', b'\r', &self.buffer[start..end]) {
                Some(length) => length,
                None if !self.ended => {
                    self.refill()?;
                    continue;
                }
                None if start == end => return Ok(false),
                None => end - start,
            };
            let ending = self.buffer[..end].get(start + length).copied();
            let is_second_half = self.after_return && length == 0 && ending == Some(b'\n');
            self.number += u64::from(!is_second_half);
            self.after_return = ending == Some(b'\r');
            self.line = start..start + length;
            self.unread.start = (start + length + 1).min(end);
            if !is_blank(self.bytes()) {
                return Ok(true);
            }
        }
    }

    fn refill(&mut self) -> Result<(), ImportError> {
        self.buffer.copy_within(self.unread.clone(), 0);
        self.unread = 0..self.unread.len();
        self.line = 0..0;
        if self.unread.end >= MAX_LINE_BYTES {
            let cause = "the line is longer than the limit of 1 MiB";
            return Err(ImportError::at_line(&self.path, self.number + 1, cause));
        }
        if self.unread.end == self.buffer.len() {
            self.buffer.resize(self.unread.end + CHUNK_BYTES, 0);
        }
        while !self.ended && self.unread.end < self.buffer.len() {
            match self.bytes.read(&mut self.buffer[self.unread.end..]) {
                Ok(0) => self.ended = true,
                Ok(count) => self.unread.end += count,
                Err(cause) if cause.kind() == std::io::ErrorKind::Interrupted => {}
                Err(cause) => return Err(ImportError::in_file(&self.path, cause)),
            }
        }
        Ok(())
    }

    /// The current line. Numbers are ASCII, so they need no decoding.
    pub(crate) fn bytes(&self) -> &[u8] {
        without_mark(&self.buffer[self.line.clone()])
    }

    pub(crate) fn text(&self) -> Cow<'_, str> {
        decode(self.bytes())
    }

    /// Whether nothing follows the current line, so that it may have been cut short.
    pub(crate) fn is_last(&self) -> bool {
        self.ended && is_blank(&self.buffer[self.unread.clone()])
    }

    pub(crate) fn number(&self) -> u64 {
        self.number
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// An error at the current line.
    pub(crate) fn error(&self, cause: impl Display) -> ImportError {
        ImportError::at_line(&self.path, self.number.max(1), cause)
    }
}

/// A logger that restarts writes its byte-order mark again, so any line may have one.
fn without_mark(line: &[u8]) -> &[u8] {
    line.strip_prefix(b"\xef\xbb\xbf").unwrap_or(line)
}

fn is_blank(line: &[u8]) -> bool {
    // 0x1a ends old DOS files; zeros pad a file whose writer lost power.
    line.iter().all(|byte| b" \t\r\n,;|\"\x1a\0".contains(byte))
}
