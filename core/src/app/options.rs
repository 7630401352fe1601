//! What the app is told about the phone that it runs on.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use crate::feedback::Catalogue;
use crate::insole::Moment;

/// Longer than a rest on a bench, and short enough that a forgotten walk costs little battery.
const IDLE_LIMIT: Duration = Duration::from_secs(30 * 60);

/// The phone's clock and locale. The app calls it on background threads.
pub trait Phone: Send + Sync {
    /// The time on the wearer's clock.
    fn now(&self) -> Moment {
        Moment::now()
    }

    /// The wearer's languages as BCP 47 tags, the favourite first.
    fn languages(&self) -> Vec<String> {
        Vec::new()
    }

    /// A number as the phone's region writes it in this language. `None` gives plain digits.
    fn number(&self, _value: f64, _language: &str) -> Option<String> {
        None
    }

    /// Likewise the parts of a moment that a Unicode date skeleton names, such as `jm` for the time
    /// of day. `None` gives ISO 8601.
    fn date(&self, _at: Moment, _skeleton: &str, _language: &str) -> Option<String> {
        None
    }
}

struct PlainPhone;

impl Phone for PlainPhone {}

/// The settings of the app.
#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// Where the databases are kept. The system must not back it up.
    pub folder: PathBuf,
    /// The one file that the system backs up, on the same disk. It exists only while the wearer
    /// wants that. Without it, the app offers no backup.
    pub cloud_copy: Option<PathBuf>,
    /// The clock and the locale.
    pub phone: Arc<dyn Phone>,
    /// The languages on offer besides English.
    pub translations: Vec<Catalogue>,
    /// Whether the system calls a scan "Location" when it asks, as Android does before 12.
    pub scans_by_location: bool,
    /// Whether the system also asks about notifications, as Android does from 13.
    pub asks_to_notify: bool,
    /// A walk ends itself after this long without a step: 30 minutes.
    pub idle_limit: Duration,
    /// How many times faster than real time a practice walk runs.
    pub practice_speed: f64,
}

impl Options {
    /// An English app that keeps its databases in this folder.
    pub fn new(folder: impl Into<PathBuf>) -> Options {
        Options {
            folder: folder.into(),
            cloud_copy: None,
            phone: Arc::new(PlainPhone),
            translations: Vec::new(),
            scans_by_location: false,
            asks_to_notify: false,
            idle_limit: IDLE_LIMIT,
            practice_speed: 1.0,
        }
    }
}
