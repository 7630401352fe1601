//! `log` to the host's logger, on a thread of its own, so that a slow logger holds nothing up.

use std::sync::Arc;
use std::sync::mpsc::{SyncSender, sync_channel};

use once_cell::sync::OnceCell;
use tokio::sync::watch;

use crate::error::{EvenstepError, Problem, Result};

const BACKLOG: usize = 256;

closed_enum! {
    /// How much a line of the log matters.
    LogLevel = log::Level { Error, Warn, Info, Debug, Trace, }
}

/// Takes the SDK's log, which holds no health data and no device address.
#[uniffi::export(foreign)]
pub trait LogSink: Send + Sync {
    /// Called on a background thread. Lines are dropped while it is slow.
    fn log(&self, level: LogLevel, message: String) -> Result<(), EvenstepError>;
}

struct Forwarder {
    lines: SyncSender<(log::Level, String)>,
    sink: watch::Sender<Option<Arc<dyn LogSink>>>,
}

impl log::Log for Forwarder {
    /// Other crates' lines may hold a device's address.
    fn enabled(&self, metadata: &log::Metadata<'_>) -> bool {
        metadata.target().starts_with("evenstep")
    }

    fn log(&self, record: &log::Record<'_>) {
        if self.enabled(record.metadata()) {
            self.lines.try_send((record.level(), record.args().to_string())).ok();
        }
    }

    fn flush(&self) {}
}

fn start() -> std::io::Result<Forwarder> {
    let (lines, waiting) = sync_channel(BACKLOG);
    let (sink, current) = watch::channel(None::<Arc<dyn LogSink>>);
    std::thread::Builder::new().name("evenstep-log".to_owned()).spawn(move || {
        for (level, message) in waiting {
            let sink = current.borrow().clone();
            sink.map(|sink| sink.log(crate::mirror::Mirror::of(level), message));
        }
    })?;
    Ok(Forwarder { lines, sink })
}

/// Sends lines of this level and above to `sink`, in place of any other. Without one, none is kept.
#[uniffi::export]
pub fn set_log_sink(sink: Option<Arc<dyn LogSink>>, level: LogLevel) -> Result<()> {
    static FORWARDER: OnceCell<Forwarder> = OnceCell::new();
    let forwarder = FORWARDER
        .get_or_try_init(start)
        .map_err(|error| EvenstepError::new(Problem::Internal, error))?;
    // This fails from the second call on, when the forwarder is already in place.
    log::set_logger(forwarder).ok();
    let level: log::Level = crate::mirror::Mirror::of(level);
    log::set_max_level(sink.as_ref().map_or(log::LevelFilter::Off, |_| level.to_level_filter()));
    forwarder.sink.send_replace(sink);
    Ok(())
}
