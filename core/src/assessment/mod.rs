//! Findings from steps.

use serde::{Deserialize, Serialize};

/// A way of walking that is common after a stroke (Muñoz-Organero et al. 2016).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Strategy {
    /// The weight stays long on the heel, and the forefoot takes little.
    HeelWalking,
    /// Heel and forefoot are loaded together, with little roll.
    PlanarStride,
    /// The foot lands ahead of the heel, which takes little or no load.
    LowHeelPressure,
}
