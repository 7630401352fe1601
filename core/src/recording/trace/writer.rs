//! Appends to a trace.

use std::io::{self, Write};

use super::{Header, MAGIC, VERSION};
use crate::link::record::Record;

/// How much waits for a full disk to clear: some ten minutes of the busiest vendor's packets.
const MAX_PENDING_BYTES: usize = 8 << 20;
const BATCH_BYTES: usize = 1 << 16;

/// Whatever fails, what has been written is always the start of a sound trace.
pub(crate) struct TraceWriter<W> {
    out: W,
    pending: Vec<u8>,
    /// Once records had to be dropped the trace stops, since later ones might not decode.
    is_cut: bool,
}

impl<W: Write> TraceWriter<W> {
    pub fn new(out: W, header: &Header) -> io::Result<TraceWriter<W>> {
        let json = serde_json::to_vec(header)?;
        let mut pending =
            [&MAGIC[..], &VERSION.to_le_bytes(), &(json.len() as u32).to_le_bytes(), &json]
                .concat();
        pending.extend(crc32fast::hash(&pending).to_le_bytes());
        let mut writer = TraceWriter { out, pending, is_cut: false };
        writer.flush()?;
        Ok(writer)
    }

    /// Queues records that are already encoded. It does no I/O.
    pub fn queue(&mut self, records: &[u8]) {
        self.is_cut |= self.pending.len() > MAX_PENDING_BYTES;
        if !self.is_cut {
            self.pending.extend(records);
        }
    }

    /// Adds a record, and writes once enough have gathered.
    pub fn write(&mut self, record: &Record<'_>) -> io::Result<()> {
        record.encode(&mut self.pending);
        if self.pending.len() < BATCH_BYTES { Ok(()) } else { self.flush() }
    }

    /// Writes what is queued. What cannot be written stays queued.
    pub fn flush(&mut self) -> io::Result<()> {
        while !self.pending.is_empty() {
            match self.out.write(&self.pending) {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Ok(written) => _ = self.pending.drain(..written),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        self.out.flush()?;
        match self.is_cut {
            true => {
                Err(io::Error::new(io::ErrorKind::StorageFull, "it stops where the disk was full"))
            }
            false => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Disk {
        bytes: Vec<u8>,
        room: usize,
    }

    impl Write for Disk {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            let count = bytes.len().min(self.room - self.bytes.len());
            self.bytes.extend(&bytes[..count]);
            if count == 0 { Err(io::ErrorKind::StorageFull.into()) } else { Ok(count) }
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    #[test]
    fn a_full_disk_delays_records_and_never_leaves_a_hole() {
        let mut writer =
            TraceWriter::new(Disk { bytes: Vec::new(), room: 200 }, &Header::default()).unwrap();
        let (start, records) = (writer.out.bytes.len(), Vec::from_iter(0..=255));
        writer.queue(&records);
        assert!(writer.flush().is_err());
        writer.out.room = 1000;
        writer.flush().unwrap();
        assert_eq!(writer.out.bytes[start..], records);

        writer.queue(&vec![1; MAX_PENDING_BYTES + 1]);
        writer.queue(&[2]);
        writer.out.room = usize::MAX;
        assert!(writer.flush().is_err());
        writer.queue(&[3]);
        assert!(writer.flush().is_err() && writer.out.bytes.last() == Some(&1));
    }
}
