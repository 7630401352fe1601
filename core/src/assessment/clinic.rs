//! The models that a clinic can fit besides a healthy reference, as the engine applies them.

use serde::{Deserialize, Serialize};

use super::strategies::MEASURE_NAMES;
use super::{FootAssessment, Strategy, StrategyMeasures};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Node {
    Leaf(bool),
    Split { measure: String, at: f64, up_to: Box<Node>, above: Box<Node> },
}

impl Node {
    pub(super) fn judge(&self, row: &[f64; 7]) -> bool {
        match self {
            Node::Leaf(verdict) => *verdict,
            Node::Split { measure, at, up_to, above } => {
                let is_above = MEASURE_NAMES
                    .iter()
                    .zip(row)
                    .any(|(name, value)| name == measure && value > at);
                if is_above { above.judge(row) } else { up_to.judge(row) }
            }
        }
    }

    fn is_sound(&self) -> bool {
        match self {
            Node::Leaf(_) => true,
            Node::Split { measure, up_to, above, .. } => {
                MEASURE_NAMES.contains(&measure.as_str()) && up_to.is_sound() && above.is_sound()
            }
        }
    }
}

/// A tree for each strategy that the clinic had examples of. The others keep the default rule.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct StrategyTrees {
    pub trees: Vec<(Strategy, Node)>,
}

impl StrategyTrees {
    pub(super) fn judge(&self, strategy: Strategy, measures: &StrategyMeasures) -> Option<bool> {
        let (_, tree) = self.trees.iter().find(|(known, _)| *known == strategy)?;
        Some(tree.judge(&measures.as_row()))
    }

    pub(super) fn is_sound(&self) -> bool {
        self.trees.iter().all(|(_, tree)| tree.is_sound())
    }
}

/// Two clusters of forefoot over heel pressure at the heel's peak, the lower first.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Clusters {
    pub means: [f64; 2],
    pub deviations: [f64; 2],
    pub weights: [f64; 2],
    /// Above this a step belongs to the upper cluster: planar stride.
    pub boundary: f64,
}

/// The measures that the 2016 paper relates to the Rivermead Mobility Index.
pub(super) const MOBILITY_NAMES: [&str; 3] =
    ["ap_amplitude", "ml_amplitude", "area_between_curves"];

/// The mean of both feet, as in the paper.
pub(super) fn mobility_of(name: &str, feet: [&FootAssessment; 2]) -> Option<f64> {
    let [left, right] = feet.map(|foot| {
        let mobility = foot.mobility.as_ref()?;
        let values = [
            Some(mobility.ap_amplitude),
            mobility.ml_amplitude,
            Some(mobility.area_between_curves),
        ];
        values[MOBILITY_NAMES.iter().position(|known| *known == name)?]
    });
    Some((left? + right?) / 2.0)
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct RivermeadLine {
    pub measure: String,
    pub intercept: f64,
    pub slope: f64,
    /// The root mean square error on people left out of the fit.
    pub error: f64,
}

impl RivermeadLine {
    pub(super) fn estimate(&self, feet: [&FootAssessment; 2]) -> Option<f64> {
        let estimate = self.intercept + self.slope * mobility_of(&self.measure, feet)?;
        Some((estimate.clamp(0.0, 15.0) * 10.0).round() / 10.0)
    }
}
