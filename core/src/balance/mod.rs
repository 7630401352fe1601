//! Foot paths, ground reaction, centre of mass and the stability margin.
//!
//! The chain follows Mohamed Refai, *Pressure Insoles for Gait and Balance Estimation* (2017).
//! Send frames to a [`BalanceTracker`] and take a [`Balance`] at the end. Each stage gives what its
//! inputs allow, and [`Balance::missing`] names what it lacked.

mod bout;
#[cfg(feature = "train")]
pub mod calibration;
mod distances;
mod model;
mod path;
mod plot;
mod result;
mod sole;
mod ticks;
mod tracker;

pub use model::{Agreement, ForceMethod, ForceModel, ForceModelError};
pub use result::{
    Balance, BalanceSample, BoutPhase, Footprint, ForceBasis, Margins, Missing, Placement,
    Stability, Stride, TopView,
};
pub use tracker::{BalanceOptions, BalanceTracker};

/// A point or a direction on the ground.
type Ground = nalgebra::Vector2<f64>;

/// A quarter turn anticlockwise, seen from above.
fn leftward(forward: Ground) -> Ground {
    Ground::new(-forward.y, forward.x)
}

/// Inner stages, for validation against references that are not insoles.
#[cfg(feature = "lab")]
#[doc(hidden)]
pub mod lab {
    pub use super::bout::margin::{Support, margin_m};
    pub use super::bout::mass::{extrapolate, from_forces, from_pressure};
    pub use super::ticks::TICK_S;
}
