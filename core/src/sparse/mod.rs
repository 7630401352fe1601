//! Adaptive sensing: a dense insole reads a share of its cells, and the host rebuilds the rest.
//!
//! The idea is from Wu et al., *An Energy-Efficient Adaptive Sensing Framework for Gait Monitoring
//! Using Smart Insole* (2015). Apps only choose a [`Sensing`]; the link does the rest.

#[cfg(feature = "lab")]
mod baseline;
mod best;
mod budget;
#[cfg(feature = "lab")]
mod evaluate;
mod sole;

use serde::{Deserialize, Serialize};

pub(crate) use self::best::{Rebuilder, Sampler, SamplingPlan};
pub(crate) use self::sole::Sole;

/// How much of a dense insole is read. Insoles that cannot sample sparsely ignore this.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Sensing {
    /// Every cell in every frame.
    Full,
    /// A fifth of the cells. Steps and the centre of pressure stay as they are.
    #[default]
    Quality,
    /// A twentieth of the cells. Steps stay, and pressure maps lose detail.
    Battery,
}

impl Sensing {
    /// The share of the cells that is read for each loaded frame.
    pub fn rate(self) -> f64 {
        match self {
            Sensing::Full => 1.0,
            Sensing::Quality => 0.2,
            Sensing::Battery => 0.05,
        }
    }
}

impl std::str::FromStr for Sensing {
    type Err = String;

    fn from_str(text: &str) -> Result<Sensing, String> {
        match text {
            "full" => Ok(Sensing::Full),
            "quality" => Ok(Sensing::Quality),
            "battery" => Ok(Sensing::Battery),
            _ => Err("expected full, quality or battery".to_owned()),
        }
    }
}

mod error {
    /// Why frames could not be sampled or rebuilt.
    #[derive(Clone, Debug, PartialEq, thiserror::Error)]
    #[allow(missing_docs, reason = "each message says what its fields are")]
    pub enum SparseError {
        #[cfg(feature = "lab")]
        #[error("the rate must lie above 0 and up to 1, not {0}")]
        Rate(f64),
        #[error(
            "adaptive sensing needs {needed} or more sensors at known places, not {placed}; a plain CSV needs a layout"
        )]
        NotDense { placed: usize, needed: usize },
        #[error("a frame has {found} cells where the layout has {expected}")]
        FrameSize { found: usize, expected: usize },
        #[cfg(feature = "lab")]
        #[error("the recording holds no pressure frames")]
        NoFrames,
    }
}
use self::error::SparseError;

/// Both ends, the paper's method and the evaluation, for the command line and validation.
#[cfg(feature = "lab")]
#[doc(hidden)]
pub mod lab {
    pub use super::baseline::omp::Pursuit;
    pub use super::best::{Rebuilder, Sampler, SamplingPlan};
    pub use super::error::SparseError;
    pub use super::evaluate::{GaitIntegrity, Method, Quality, Run, battery_h, plot};
    pub use super::sole::Sole;
}
