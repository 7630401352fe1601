//! From frames to steps. Nothing here reads a clock or does I/O.
//!
//! Each foot is followed on its own. A trigger notes, frame by frame, when load comes and goes;
//! each finished stance is then timed with hindsight, and counts once it is part of a walk.

mod announcer;
mod bouts;
mod curves;
mod edges;
mod engine;
mod evidence;
mod features;
mod finder;
mod glitch;
mod handover;
mod history;
mod lanes;
mod quality;
mod sensors;
mod stages;
mod stance;
mod step;
mod stillness;
mod summary;
mod tally;
mod tracker;
mod trigger;
mod walk;

pub(crate) use curves::{CURVE_POINTS, Curves};
pub(crate) use engine::{Engine, Listener};
pub(crate) use features::path_of;
pub(crate) use lanes::{Lanes, MEASURED, Projection, TOTAL};
pub use quality::Quality;
pub use stages::Stage;
pub use step::{Features, PATH_POINTS, Step};
pub(crate) use summary::larger_over_smaller;
pub use summary::{FootSummary, Summary};
pub(crate) use tally::Tally;

use crate::insole::Foot;

/// Something that the feet did, told as it happens.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[expect(clippy::large_enum_variant, reason = "a box would allocate for every step")]
pub enum Event {
    /// A foot took load. This is prompt and provisional: it may prove not to be a step.
    #[non_exhaustive]
    Contact {
        /// Which foot.
        foot: Foot,
        /// When it was noticed.
        time_s: f64,
    },
    /// A stance moved on to a later stage.
    #[non_exhaustive]
    Stage {
        /// Which foot.
        foot: Foot,
        /// When it was noticed.
        time_s: f64,
        /// The stage that began.
        stage: Stage,
    },
    /// A foot left the ground. As provisional as `Contact`.
    #[non_exhaustive]
    FootOff {
        /// Which foot.
        foot: Foot,
        /// When it was noticed.
        time_s: f64,
    },
    /// The count of steps rose.
    #[non_exhaustive]
    Counted {
        /// Steps so far, of both feet.
        steps: u32,
    },
    /// A counted step in its final form, which takes until that foot's next stance has ended.
    Step(Step),
}

/// The longest stance of a step; any longer is standing. With the longest swing it allows strides
/// well past the 4.2 s that Trojaniello et al. (2014) saw after stroke.
const MAX_STANCE_S: f64 = 6.0;
const MAX_SWING_S: f64 = 3.5;
