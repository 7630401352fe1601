//! The one mapping from the core's errors to cases that an app can act on.

use evenstep_core::assessment::ModelError;
use evenstep_core::balance::ForceModelError;
use evenstep_core::link::LinkError;
use evenstep_core::recording::trace::TraceError;
use evenstep_core::session::AnalyzeError;
use evenstep_core::session::live::LiveError;
use evenstep_core::store::StoreError;

pub(crate) type Result<T, E = EvenstepError> = std::result::Result<T, E>;

/// What went wrong, in an error or in a walk's status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, uniffi::Enum)]
pub enum Problem {
    /// Bluetooth is switched off.
    BluetoothOff,
    /// The device has no Bluetooth that can be used.
    BluetoothAbsent,
    /// The app is not allowed to use Bluetooth.
    PermissionDenied,
    /// The Bluetooth stack failed in another way. Switching it off and on may help.
    BluetoothFailed,
    /// No insoles have been paired.
    NotPaired,
    /// The two insoles are not a left and a right one of one make.
    NotAPair,
    /// The insole does not answer.
    OutOfReach,
    /// The link to the insole was lost.
    Disconnected,
    /// The insole is connected and sends nothing.
    NoData,
    /// The insole cannot be read by this release, or on this phone.
    UnsupportedInsole,
    /// There is no room left. What was saved is safe.
    StorageFull,
    /// The file or its folder cannot be written.
    NotWritable,
    /// Another program holds the database. Try again.
    StoreBusy,
    /// The database is damaged. It is set aside when it is next opened.
    StoreDamaged,
    /// The storage failed in another way.
    StorageFailed,
    /// A later release wrote this database or file.
    NewerRelease,
    /// The file cannot be read, or is not what it was taken for.
    BadFile,
    /// There is no such session, or its raw samples have been dropped.
    NotFound,
    /// A walk is under way, and must be stopped first.
    WalkUnderWay,
    /// A value was refused.
    InvalidInput,
    /// A fault in Evenstep itself. The SDK can still be used.
    Internal,
    /// Stands for later releases' cases. Never name it: use `else` or `default`.
    Unlisted,
}

/// The only error of the SDK. It will never have another case: `Problem` grows instead.
#[derive(Clone, Debug, PartialEq, thiserror::Error, uniffi::Error)]
pub enum EvenstepError {
    /// A call failed.
    #[error("{detail}")]
    Failed {
        /// What to act on.
        problem: Problem,
        /// The cause in English. It may hold a path or a device's address, so do not log it.
        detail: String,
    },
}

impl EvenstepError {
    pub(crate) fn new(problem: Problem, detail: impl ToString) -> EvenstepError {
        EvenstepError::Failed { problem, detail: detail.to_string() }
    }

    pub(crate) fn problem(&self) -> Problem {
        let EvenstepError::Failed { problem, .. } = self;
        *problem
    }

    /// What an app's transport means by throwing this.
    pub(crate) fn into_link_error(self) -> LinkError {
        match self.problem() {
            Problem::BluetoothOff => LinkError::BluetoothOff,
            Problem::BluetoothAbsent => LinkError::BluetoothAbsent,
            Problem::PermissionDenied => LinkError::PermissionDenied,
            Problem::OutOfReach => LinkError::OutOfReach,
            Problem::Disconnected => LinkError::Disconnected,
            Problem::NoData => LinkError::NoData,
            Problem::UnsupportedInsole => LinkError::Unsupported,
            _ => LinkError::Failed(self.to_string()),
        }
    }
}

pub(crate) fn invalid(detail: impl ToString) -> EvenstepError {
    EvenstepError::new(Problem::InvalidInput, detail)
}

impl From<LinkError> for EvenstepError {
    fn from(error: LinkError) -> Self {
        let problem = match error {
            LinkError::BluetoothOff => Problem::BluetoothOff,
            LinkError::BluetoothAbsent => Problem::BluetoothAbsent,
            LinkError::PermissionDenied => Problem::PermissionDenied,
            LinkError::OutOfReach => Problem::OutOfReach,
            LinkError::Disconnected => Problem::Disconnected,
            LinkError::NoData => Problem::NoData,
            LinkError::MtuTooSmall { .. } | LinkError::Unsupported => Problem::UnsupportedInsole,
            _ => Problem::BluetoothFailed,
        };
        Self::new(problem, error)
    }
}

impl From<StoreError> for EvenstepError {
    fn from(error: StoreError) -> Self {
        let problem = match error {
            StoreError::Full => Problem::StorageFull,
            StoreError::NotWritable => Problem::NotWritable,
            StoreError::Busy => Problem::StoreBusy,
            StoreError::Newer { .. } => Problem::NewerRelease,
            StoreError::Foreign => Problem::BadFile,
            StoreError::Corrupt => Problem::StoreDamaged,
            StoreError::NoSession(_) | StoreError::NoSamples(_) => Problem::NotFound,
            StoreError::Recording => Problem::WalkUnderWay,
            StoreError::Invalid(_) => Problem::InvalidInput,
            _ => Problem::StorageFailed,
        };
        Self::new(problem, error)
    }
}

/// Only for writing. What cannot be read is a `BadFile`.
impl From<std::io::Error> for EvenstepError {
    fn from(error: std::io::Error) -> Self {
        StoreError::from(error).into()
    }
}

impl From<TraceError> for EvenstepError {
    fn from(error: TraceError) -> Self {
        match error {
            TraceError::Newer(_) | TraceError::UnknownFamily => {
                Self::new(Problem::NewerRelease, error)
            }
            _ => Self::new(Problem::BadFile, error),
        }
    }
}

impl From<LiveError> for EvenstepError {
    fn from(error: LiveError) -> Self {
        match error {
            LiveError::Link(error) => error.into(),
            LiveError::Store(error) => error.into(),
            LiveError::Trace(error) => error.into(),
            LiveError::NotPaired => Self::new(Problem::NotPaired, error),
            LiveError::SameInsole | LiveError::SameSide(_) | LiveError::MixedFamilies(..) => {
                Self::new(Problem::NotAPair, error)
            }
            _ => Self::new(Problem::Internal, error),
        }
    }
}

impl From<AnalyzeError> for EvenstepError {
    fn from(error: AnalyzeError) -> Self {
        match error {
            AnalyzeError::Store(error) => error.into(),
            _ => Self::new(Problem::BadFile, error),
        }
    }
}

impl From<ModelError> for EvenstepError {
    fn from(error: ModelError) -> Self {
        match error {
            ModelError::Newer(_) => Self::new(Problem::NewerRelease, error),
            _ => Self::new(Problem::BadFile, error),
        }
    }
}

impl From<ForceModelError> for EvenstepError {
    fn from(error: ForceModelError) -> Self {
        match error {
            ForceModelError::Newer(_) => Self::new(Problem::NewerRelease, error),
            _ => Self::new(Problem::BadFile, error),
        }
    }
}

/// An app's own code threw something else. Without this, UniFFI would panic.
impl From<uniffi::UnexpectedUniFFICallbackError> for EvenstepError {
    fn from(error: uniffi::UnexpectedUniFFICallbackError) -> Self {
        Self::new(Problem::Internal, error.reason)
    }
}
