//! WFDB records in format 212: a `.hea` file that names one signal for each foot.

use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};

use super::ImportError;
use super::bytes::{self, Bytes, Progress};
use super::source::{Output, Source};
use super::text::{key_of, quoted};
use crate::insole::{Foot, Frame, Layout, PerFoot};

const INVALID_SAMPLE: i16 = -2048;

/// A file of 12-bit samples, two in three bytes, taking its signals in turn.
struct SignalFile {
    path: PathBuf,
    bytes: std::io::Bytes<BufReader<Bytes>>,
    /// The byte that the pair shares, while its second sample is due.
    shared: Option<u8>,
    feet: Vec<Option<Foot>>,
    ended: bool,
}

impl SignalFile {
    fn byte(&mut self) -> Result<Option<u8>, ImportError> {
        self.bytes.next().transpose().map_err(|cause| ImportError::in_file(&self.path, cause))
    }

    fn sample(&mut self) -> Result<Option<i16>, ImportError> {
        let Some(low) = self.byte()? else { return Ok(None) };
        let high = match self.shared.take() {
            Some(shared) => Some(shared >> 4),
            None => {
                self.shared = self.byte()?;
                self.shared
            }
        };
        Ok(high.map(|high| i16::from_le_bytes([low, high]) << 4 >> 4))
    }
}

pub(super) struct Wfdb {
    path: PathBuf,
    files: Vec<SignalFile>,
    rate_hz: f64,
    length: Option<u64>,
    index: u64,
}

fn fields(head: &[String]) -> Vec<Vec<&str>> {
    let lines = head.iter().filter(|line| !line.starts_with('#'));
    lines.map(|line| line.split_whitespace().collect()).collect()
}

pub(super) fn is_header(head: &[String]) -> bool {
    let starts_with_digit = |field: &&str| field.starts_with(|c: char| c.is_ascii_digit());
    match &fields(head)[..] {
        [record, signals @ ..] if record.len() >= 2 => {
            record[1].parse() == Ok(signals.len())
                && !signals.is_empty()
                && signals.iter().all(|signal| {
                    signal.get(1).is_some_and(starts_with_digit)
                        && signal[0].parse::<f64>().is_err()
                })
        }
        _ => false,
    }
}

/// The header beside a signal file, which cannot be read without it.
pub(super) fn header_beside(path: &Path) -> Option<PathBuf> {
    let is_signal = ["let", "rit", "dat"].map(AsRef::as_ref).contains(&path.extension()?);
    Some(path.with_extension("hea")).filter(|header| is_signal && header.is_file())
}

impl Wfdb {
    pub(super) fn open(
        path: &Path,
        head: &[String],
        progress: &Progress,
    ) -> Result<Wfdb, ImportError> {
        let fault = |cause: String| ImportError::in_file(path, cause);
        let lines = fields(head);
        // 250 Hz is the format's default.
        let rate = lines[0].get(2).and_then(|field| field.split('/').next()).unwrap_or("250");
        let rate_hz = (rate.parse().ok().filter(|hz: &f64| hz.is_finite() && *hz > 0.0))
            .ok_or_else(|| fault(format!("{} is not a sampling rate", quoted(rate))))?;
        let mut files: Vec<SignalFile> = Vec::new();
        let mut taken = PerFoot::<bool>::default();
        for signal in &lines[1..] {
            if signal[1] != "212" {
                return Err(fault(format!(
                    "only WFDB format 212 is read, not {}",
                    quoted(signal[1])
                )));
            }
            if signal[0].contains(['/', '\\']) {
                return Err(fault("signal files must lie beside the header".to_owned()));
            }
            let description = key_of(&signal.get(8..).unwrap_or_default().join(" "));
            let foot =
                [(Foot::Left, ".let"), (Foot::Right, ".rit")].into_iter().find(|(foot, ending)| {
                    description.contains(foot.name()) || signal[0].ends_with(ending)
                });
            let foot =
                foot.map(|(foot, _)| foot).filter(|&f| !std::mem::replace(&mut taken[f], true));
            let plain = path.with_file_name(signal[0]);
            let packed = path.with_file_name(format!("{}.gz", signal[0]));
            let path = if !plain.exists() && packed.exists() { packed } else { plain };
            match files.last_mut().filter(|file| file.path == path) {
                Some(file) => file.feet.push(foot),
                None => {
                    let bytes = BufReader::new(bytes::open(&path, progress)?).bytes();
                    let feet = vec![foot];
                    files.push(SignalFile { path, bytes, shared: None, feet, ended: false });
                }
            }
        }
        if !taken.left && !taken.right {
            return Err(fault("no signal is described as left or right".to_owned()));
        }
        let length = lines[0].get(3).and_then(|field| field.parse().ok()).filter(|&n| n > 0);
        Ok(Wfdb { path: path.to_owned(), files, rate_hz, length, index: 0 })
    }
}

impl Source for Wfdb {
    fn format(&self) -> &'static str {
        "WFDB"
    }

    fn layouts(&self) -> PerFoot<Option<Layout>> {
        let has = |foot| self.files.iter().any(|file| file.feet.contains(&Some(foot)));
        PerFoot::from_fn(|foot| Layout::built_in("single").filter(|_| has(foot)))
    }

    fn advance(&mut self, out: &mut Output<'_>) -> Result<bool, ImportError> {
        if self.length == Some(self.index) || self.files.iter().all(|file| file.ended) {
            return Ok(false);
        }
        let time_s = self.index as f64 / self.rate_hz;
        self.index += 1;
        for file in self.files.iter_mut().filter(|file| !file.ended) {
            for signal in 0..file.feet.len() {
                match (file.sample()?, file.feet[signal]) {
                    (None, _) => file.ended = true,
                    (Some(INVALID_SAMPLE), _) | (_, None) => {}
                    (Some(sample), Some(foot)) => out
                        .send(Frame::new(foot, time_s, &[f32::from(sample)]), self.index)
                        .map_err(|cause| ImportError::in_file(&self.path, cause))?,
                }
            }
            if file.ended && self.length.is_some() {
                out.notes.add("a signal file is shorter than the header says", None);
            }
        }
        Ok(true)
    }
}
