//! Healthy walking on one insole model.

use std::collections::BTreeMap;

use once_cell::sync::Lazy;
use serde::{Deserialize, Serialize};

use super::autoencoder::AutoEncoder;
use super::deviation::Norms;
use super::mahalanobis::Gaussian;
use super::typical::TYPICAL_POINTS;
use super::{Model, TypicalStep};

/// The 2.5th and 97.5th percentiles of healthy people.
pub(crate) type Range = [f64; 2];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Reference {
    /// Whose walking this is, and under what licence.
    pub credit: String,
    pub people: usize,
    pub typical_step: TypicalStep,
    /// For each point of the typical step's load.
    pub load_band: Vec<Range>,
    /// By the measure's name in JSON.
    pub ranges: BTreeMap<String, Range>,
    /// The straight line that best fits the path along the foot: its place at contact and foot-off.
    pub healthy_line: [f64; 2],
    pub(super) regions: [Gaussian; 3],
    pub(super) encoders: [AutoEncoder; 3],
    pub(super) norms: Norms,
}

/// Fitted on the controls of PhysioNet's gaitpdb by `cargo xtask reference`.
pub(super) static BUILT_IN: Lazy<Model> = Lazy::new(|| {
    Model::from_json(include_str!("gaitpdb_reference.json")).expect("a test loads this file")
});

impl Reference {
    pub(crate) fn built_in() -> &'static Reference {
        BUILT_IN.reference().expect("a test loads this file")
    }

    pub(super) fn is_sound(&self) -> bool {
        let step = &self.typical_step;
        [step.load.len(), step.regions.len(), step.path.len(), self.load_band.len()]
            == [TYPICAL_POINTS; 4]
            && self.regions.iter().all(Gaussian::is_sound)
            && self.encoders.iter().all(|encoder| encoder.spread > 0.0)
            && self.norms.deviations.iter().all(|&deviation| deviation > 0.0)
    }
}
