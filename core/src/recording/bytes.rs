//! Opens a file as a stream of bytes, unpacking gzip, within the size limits.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::ImportError;

/// The most that a file may hold, packed or unpacked: days of a dense insole.
const MAX_BYTES: u64 = 16 << 30;
/// Recordings pack 3 to 100 times. Past `FREE_BYTES`, far more than that is not a recording.
const MAX_PACKING: u64 = 400;
const FREE_BYTES: u64 = 64 << 20;

pub(crate) type Bytes = Box<dyn Read + Send>;

/// How much of the files has been read, as they lie on disk.
#[derive(Clone, Default)]
pub(crate) struct Progress {
    read: Arc<AtomicU64>,
    total: Arc<AtomicU64>,
}

impl Progress {
    pub(crate) fn share(&self) -> f64 {
        let total = self.total.load(Ordering::Relaxed).max(1);
        (self.read.load(Ordering::Relaxed) as f64 / total as f64).min(1.0)
    }
}

struct Counted(File, Progress);

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.read.fetch_add(count as u64, Ordering::Relaxed);
        Ok(count)
    }
}

struct Unpacked {
    decoder: Bytes,
    given: u64,
    packed: Progress,
}

impl Read for Unpacked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = (self.decoder.read(buffer))
            .map_err(|cause| io::Error::other(format!("the gzip is damaged or cut ({cause})")))?;
        self.given += count as u64;
        let allowed = FREE_BYTES + MAX_PACKING * self.packed.read.load(Ordering::Relaxed);
        if self.given > allowed.min(MAX_BYTES) {
            return Err(io::Error::other(format!(
                "the gzip unpacks past the limit of {} GiB or {MAX_PACKING} times its size",
                MAX_BYTES >> 30
            )));
        }
        Ok(count)
    }
}

/// The first `count` bytes, and the stream with them put back.
pub(crate) fn peek(mut bytes: Bytes, count: u64) -> io::Result<(Vec<u8>, Bytes)> {
    let mut head = Vec::new();
    bytes.by_ref().take(count).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(bytes))))
}

pub(crate) fn open(path: &Path, progress: &Progress) -> Result<Bytes, ImportError> {
    let opened = || -> io::Result<Bytes> {
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        if size > MAX_BYTES {
            let limit_gib = MAX_BYTES >> 30;
            return Err(io::Error::other(format!("larger than the limit of {limit_gib} GiB")));
        }
        progress.total.fetch_add(size, Ordering::Relaxed);
        let (magic, bytes) = peek(Box::new(Counted(file, progress.clone())), 2)?;
        if magic != [0x1f, 0x8b] {
            return Ok(bytes);
        }
        let decoder = Box::new(flate2::read::MultiGzDecoder::new(bytes));
        Ok(Box::new(Unpacked { decoder, given: 0, packed: progress.clone() }))
    };
    opened().map_err(|cause| ImportError::in_file(path, cause))
}
