//! Sessions from insoles: pairing, a live walk, and its replay.
//!
//! Everything that is `async` needs a tokio runtime with its timers, and with its I/O for btleplug.

mod check;
mod display;
mod events;
mod outcome;
mod pairing;
mod pump;
mod replay;
mod sides;
mod walk;

pub use check::{
    CheckFinding, CheckOptions, CheckPrompt, CheckReport, CheckTopic, CheckVerdict, Posture,
    check_insoles,
};
pub use display::{PressureDisplay, PressureFrame, Spot};
pub use events::{FootStatus, Pressure, Signal, SignalQuality, Subscription, WalkEvent};
pub use outcome::{Outcome, Unsaved};
pub use pairing::pair;
pub use replay::{Replay, ReplayOptions, export_trace};
pub use sides::{Sides, check_sides, check_sides_on, stronger_foot};
pub use walk::{Walk, WalkOptions};

use super::{Session, SessionOptions};
use crate::insole::Foot;
use crate::link::LinkError;
use crate::protocol::Family;
use crate::recording::trace::TraceError;
use crate::store::{Store, StoreError};

/// Why pairing, a walk or a replay failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LiveError {
    /// No insoles have been chosen.
    #[error("no insoles are paired: pair two first")]
    NotPaired,
    /// One insole was chosen twice.
    #[error("that is one insole twice: choose a left and a right one")]
    SameInsole,
    /// Both insoles are made for one foot.
    #[error("both are {0} insoles: choose a left and a right one")]
    SameSide(Foot),
    /// The insoles are of different makes, whose differences would read as asymmetry.
    #[error("the insoles are of different makes ({0} and {1}): choose two of one make")]
    MixedFamilies(Family, Family),
    /// Bluetooth failed.
    #[error(transparent)]
    Link(#[from] LinkError),
    /// The store failed.
    #[error(transparent)]
    Store(#[from] StoreError),
    /// A trace cannot be read or written.
    #[error(transparent)]
    Trace(#[from] TraceError),
    /// A replay's speed makes no sense.
    #[error("the speed must be at least 0.01, where 1 is real time")]
    Speed,
    /// The walk's task ended before its time. What was saved is listed as an interrupted session.
    #[error("the walk ended unexpectedly")]
    Aborted,
}

fn open_session(store: Option<&Store>, options: SessionOptions) -> Result<Session, StoreError> {
    match store {
        Some(store) => Session::stored(store, options),
        None => Ok(Session::new(options)),
    }
}
