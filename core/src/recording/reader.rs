//! Reads one or more files as one recording.

use std::path::{Path, PathBuf};

use super::bytes::Progress;
use super::source::{Axis, MAX_RATE_HZ, MIN_RATE_HZ, Notes, Output, Source};
use super::table::Hints;
use super::{Columns, ImportError, detect, gaitmap, names, plain, wfdb};
use crate::insole::{Foot, FrameSink, Layout, PerFoot, Recording, Unit};

/// How to read a recording.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ImportOptions {
    /// Where the sensors lie, in place of what the format says.
    pub layout: Option<Layout>,
    /// Reads the files as tables with these columns: one for all files, or one for each in order.
    pub columns: Vec<Columns>,
    /// The rows a second of a table, in place of a time column that [`Columns`] does not name.
    pub rate_hz: Option<f64>,
}

impl ImportOptions {
    fn hints(&self, path: &Path, index: usize, file_count: usize) -> Result<Hints, ImportError> {
        let given = self.columns.len();
        if given > 1 && given != file_count {
            let cause = format!(
                "columns were given {given} times for {file_count} files; give them once, or once for each"
            );
            return Err(ImportError::in_file(path, cause));
        }
        if self.rate_hz.is_some_and(|hz| !(MIN_RATE_HZ..=MAX_RATE_HZ).contains(&hz)) {
            let cause = format!("the rate must be {MIN_RATE_HZ} to {MAX_RATE_HZ} samples a second");
            return Err(ImportError::in_file(path, cause));
        }
        Ok(Hints {
            columns: self.columns.get(index).or(self.columns.first()).cloned(),
            rate_hz: self.rate_hz,
            side: names::side_in_file_name(&path.to_string_lossy()),
        })
    }
}

/// What reading found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imported {
    /// The name of the first file's format.
    pub format: &'static str,
    /// What was passed over or assumed, each naming its file.
    pub warnings: Vec<String>,
}

struct Input {
    path: PathBuf,
    source: Box<dyn Source>,
    axis: Axis,
    notes: Notes,
    ended: bool,
}

impl Input {
    fn advance(&mut self, sink: &mut dyn FrameSink) -> Result<(), ImportError> {
        let mut out = Output { sink, axis: &mut self.axis, notes: &mut self.notes };
        let goes_on = self.source.advance(&mut out).and_then(|goes_on| {
            let last_rows = if goes_on { Ok(()) } else { out.send_held(true) };
            last_rows.map(|()| goes_on).map_err(|cause| ImportError::in_file(&self.path, cause))
        });
        let at_fault =
            |error: ImportError| ImportError { line: self.axis.fault_line.or(error.line), ..error };
        self.ended = !goes_on.map_err(at_fault)?;
        Ok(())
    }

    fn has_samples(&self) -> bool {
        Foot::BOTH.into_iter().any(|foot| self.axis.has_samples(foot))
    }

    fn layout(&self, foot: Foot, given: Option<&Layout>) -> Result<Option<Layout>, ImportError> {
        let (own, Some(given)) = (self.source.layouts()[foot].take(), given) else {
            return Ok(self.source.layouts()[foot].take());
        };
        let Some(own) = own else { return Ok(None) };
        let (found, placed) = (own.sensor_count(), given.sensor_count());
        if found != placed {
            let cause = format!("the {foot} foot has {found} sensors, but the layout has {placed}");
            return Err(ImportError::in_file(&self.path, cause));
        }
        // A plain CSV may be in any unit, whatever a built-in layout's device uses.
        let states_unit = self.source.format() == plain::FORMAT
            && Layout::built_in(given.name()).as_ref() != Some(given);
        let unit = if states_unit && given.unit() != Unit::Raw { given.unit() } else { own.unit() };
        Ok(Some(given.clone().with_unit(unit)))
    }
}

/// Streams the files of one recording into `sink`, recognising each by its content.
pub fn read<P: AsRef<Path>>(
    paths: &[P],
    options: &ImportOptions,
    sink: &mut dyn FrameSink,
) -> Result<Imported, ImportError> {
    read_with_progress(paths, options, sink, &mut |_| {})
}

/// Like [`read`], and now and then tells `on_progress` the share that has been read.
pub fn read_with_progress<P: AsRef<Path>>(
    paths: &[P],
    options: &ImportOptions,
    sink: &mut dyn FrameSink,
    on_progress: &mut dyn FnMut(f64),
) -> Result<Imported, ImportError> {
    let progress = Progress::default();
    let mut inputs = open_all(paths, options, &progress)?;
    send_first_rows(&mut inputs, options, sink)?;
    for row in 0u64.. {
        // The file that lags goes next, so that neither foot runs far ahead.
        let unread = inputs.iter_mut().filter(|input| !input.ended);
        match unread.min_by(|a, b| a.axis.reached_s().total_cmp(&b.axis.reached_s())) {
            Some(input) => input.advance(sink)?,
            None => break,
        }
        if row % 4096 == 0 {
            on_progress(progress.share());
        }
    }
    for input in &inputs {
        input.axis.check_rate().map_err(|cause| ImportError::in_file(&input.path, cause))?;
    }
    let mut warnings: Vec<String> =
        inputs.iter().flat_map(|input| input.notes.sentences(&input.path)).collect();
    warnings
        .retain(|warning| options.layout.is_none() || !warning.ends_with(names::PLACED_BY_NAME));
    Ok(Imported { format: inputs[0].source.format(), warnings })
}

/// Whether the paths name more than one recorder's file, each with a clock of its own.
pub(crate) fn are_separate<P: AsRef<Path>>(paths: &[P]) -> bool {
    let mut files = paths.iter().map(|path| whole_record(path.as_ref()));
    files.next().is_some_and(|first| files.any(|other| other != first))
}

/// A WFDB signal stands for its record's header.
fn whole_record(path: &Path) -> PathBuf {
    wfdb::header_beside(path).unwrap_or_else(|| path.to_owned())
}

/// The layouts that [`read`] would announce, from the head of each file.
pub fn layouts<P: AsRef<Path>>(
    paths: &[P],
    options: &ImportOptions,
) -> Result<PerFoot<Option<Layout>>, ImportError> {
    let mut head = Recording::default();
    send_first_rows(&mut open_all(paths, options, &Progress::default())?, options, &mut head)?;
    Ok(PerFoot::from_fn(|foot| head.layout_of(foot).cloned()))
}

fn open_all<P: AsRef<Path>>(
    paths: &[P],
    options: &ImportOptions,
    progress: &Progress,
) -> Result<Vec<Input>, ImportError> {
    let mut inputs: Vec<Input> = Vec::new();
    for (index, path) in paths.iter().map(AsRef::as_ref).enumerate() {
        let path = whole_record(path);
        // One table may be given twice, for two feet that each have a time column.
        if options.columns.len() > 1 || inputs.iter().all(|input| input.path != path) {
            let source = detect::open(&path, options.hints(&path, index, paths.len())?, progress)?;
            let mut notes = Notes::default();
            if options.rate_hz.is_some()
                && ![plain::FORMAT, gaitmap::FORMAT].contains(&source.format())
            {
                notes.add("this format has its own time, so the rate was not used", None);
            }
            inputs.push(Input { path, source, axis: Axis::default(), notes, ended: false });
        }
    }
    if inputs.is_empty() {
        return Err(ImportError::in_file(Path::new("."), "no file was given"));
    }
    Ok(inputs)
}

/// Reads each file's first samples, which show whose foot it holds and where its clock starts.
fn send_first_rows(
    inputs: &mut [Input],
    options: &ImportOptions,
    sink: &mut dyn FrameSink,
) -> Result<(), ImportError> {
    let mut first_rows = Vec::new();
    for input in inputs.iter_mut() {
        let mut rows = Recording::default();
        while !input.ended && !input.has_samples() {
            input.advance(&mut rows)?;
        }
        if !input.has_samples() {
            return Err(ImportError::in_file(&input.path, "the file holds no samples"));
        }
        first_rows.push(rows);
    }
    for foot in Foot::BOTH {
        let mut holders: Vec<&Input> =
            inputs.iter().filter(|input| input.source.layouts()[foot].is_some()).collect();
        if holders.len() > 1 && holders.iter().any(|input| input.axis.has_samples(foot)) {
            // A file may have columns for a foot that it leaves blank.
            holders.retain(|input| input.axis.has_samples(foot));
        }
        if let [first, second, ..] = holders[..] {
            let cause = format!(
                "{} also holds the {foot} foot; files given together are one walk, one a foot",
                first.path.display()
            );
            return Err(ImportError::in_file(&second.path, cause));
        }
        if let Some(input) = holders.first()
            && let Some(layout) = input.layout(foot, options.layout.as_ref())?
        {
            sink.layout(foot, &layout);
        }
    }
    let origin_s = inputs.iter().filter_map(|input| input.axis.calendar_start_s()).reduce(f64::min);
    for (input, rows) in inputs.iter_mut().zip(first_rows) {
        input.axis.origin_s = input.axis.calendar_start_s().and(origin_s).unwrap_or(0.0);
        for mut frame in rows.frames() {
            frame.time_s = input.axis.since_origin_s(frame.time_s);
            sink.frame(&frame);
        }
    }
    Ok(())
}
