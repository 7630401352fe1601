//! Model files: versioned, checksummed JSON, each fitted for one insole model.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Reference;
use super::clinic::{Clusters, MOBILITY_NAMES, RivermeadLine, StrategyTrees};
use crate::insole::Layout;

const FORMAT: &str = "evenstep-model";
const VERSION: u64 = 1;
const MAX_BYTES: usize = 4 << 20;

/// What a model does. A session uses at most one of each kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ModelKind {
    /// Replaces the built-in healthy reference.
    HealthyReference,
    /// Replaces the rules that find strategies.
    StrategyTrees,
    /// Replaces the threshold of planar stride.
    PlanarClusters,
    /// Adds an estimate of the Rivermead Mobility Index.
    RivermeadLine,
}

/// Why a model was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ModelError {
    /// The text is no model file.
    #[error("this is not an Evenstep model file")]
    NotAModel,
    /// A later release wrote it.
    #[error("the model has version {0}, newer than version {VERSION}; update Evenstep")]
    Newer(u64),
    /// It was cut short or changed.
    #[error("the model file is damaged: {0}")]
    Damaged(String),
    /// It was fitted on other insoles.
    #[error("the model was fitted on {fitted}, not on {found}")]
    OtherInsole {
        /// The model's insole.
        fitted: String,
        /// The recording's insole.
        found: String,
    },
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Fitted {
    HealthyReference(Box<Reference>),
    StrategyTrees(StrategyTrees),
    PlanarClusters(Clusters),
    RivermeadLine(RivermeadLine),
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Body {
    insole: Layout,
    fitted: Fitted,
}

/// A model from `evenstep train`, which the engine uses in place of a default.
#[derive(Clone, Debug, PartialEq)]
pub struct Model(Arc<Body>);

/// Over the values and not the text, so that reformatting a file does not damage it.
fn checksum(value: &Value, sum: &mut crc32fast::Hasher) {
    match value {
        Value::Null => sum.update(b"n"),
        Value::Bool(flag) => sum.update(&[u8::from(*flag)]),
        Value::Number(number) => sum.update(&(number.as_f64().unwrap_or(0.0) + 0.0).to_le_bytes()),
        Value::String(text) => sum.update(text.as_bytes()),
        Value::Array(items) => items.iter().for_each(|item| checksum(item, sum)),
        Value::Object(fields) => {
            let mut fields: Vec<_> = fields.iter().collect();
            fields.sort_by_key(|(name, _)| *name);
            for (name, field) in fields {
                sum.update(name.as_bytes());
                checksum(field, sum);
            }
        }
    }
}

fn crc32(body: &Value) -> u32 {
    let mut sum = crc32fast::Hasher::new();
    checksum(body, &mut sum);
    sum.finalize()
}

/// A model file's text with its checksum made right, so that a fuzzer reaches what lies behind it.
#[cfg(feature = "lab")]
#[doc(hidden)]
pub fn resealed(text: &str) -> String {
    let Ok(Value::Object(mut file)) = serde_json::from_str(text) else { return text.to_owned() };
    file.insert("crc32".to_owned(), crc32(file.get("model").unwrap_or(&Value::Null)).into());
    Value::Object(file).to_string()
}

/// Whether two layouts are the same insole model, in any size. Places across the foot are often
/// rough guesses, so they get more room.
pub(super) fn is_same_insole(a: &Layout, b: &Layout) -> bool {
    let is_alike = a.sensor_count() == b.sensor_count()
        && a.sensors().len() == b.sensors().len()
        && (a.sensors().iter().zip(b.sensors()))
            .all(|(a, b)| (a.ap - b.ap).abs() < 0.03 && (a.ml - b.ml).abs() < 0.2);
    // A dense insole is trimmed to each shoe. A layout file need not name its insole.
    let is_dense = a.grid().is_some() && b.grid().is_some();
    (a.name() == b.name() && (is_alike || is_dense))
        || (is_alike && [a.name(), b.name()].contains(&"custom"))
}

impl Model {
    #[cfg(feature = "train")]
    pub(super) fn new(insole: Layout, fitted: Fitted) -> Model {
        Model(Arc::new(Body { insole, fitted }))
    }

    /// Reads a model file's text.
    pub fn from_json(text: &str) -> Result<Model, ModelError> {
        let damaged = |cause: &dyn std::fmt::Display| ModelError::Damaged(cause.to_string());
        if text.len() > MAX_BYTES || !text.contains(FORMAT) {
            return Err(ModelError::NotAModel);
        }
        let file: Value =
            serde_json::from_str(text.trim_start_matches('\u{feff}')).map_err(|e| damaged(&e))?;
        match (file["format"].as_str(), file["version"].as_u64()) {
            (Some(FORMAT), Some(VERSION)) => {}
            (Some(FORMAT), Some(version)) if version > VERSION => {
                return Err(ModelError::Newer(version));
            }
            _ => return Err(ModelError::NotAModel),
        }
        if file["crc32"].as_u64() != Some(crc32(&file["model"]).into()) {
            return Err(damaged(&"its checksum does not match"));
        }
        let body = Body::deserialize(&file["model"]).map_err(|cause| damaged(&cause))?;
        let is_sound = match &body.fitted {
            Fitted::HealthyReference(reference) => reference.is_sound(),
            Fitted::StrategyTrees(trees) => trees.is_sound(),
            Fitted::PlanarClusters(clusters) => clusters.boundary > 0.0,
            Fitted::RivermeadLine(line) => MOBILITY_NAMES.contains(&line.measure.as_str()),
        };
        is_sound
            .then(|| Model(Arc::new(body)))
            .ok_or_else(|| damaged(&"its parts do not fit together"))
    }

    /// The model file's text.
    pub fn to_json(&self) -> String {
        // Through text, so that the checksum is of the numbers as they will be read.
        let body = serde_json::to_string(&*self.0).unwrap_or_default();
        let crc32 = crc32(&serde_json::from_str(&body).unwrap_or_default());
        format!(
            "{{\"format\":\"{FORMAT}\",\"version\":{VERSION},\"crc32\":{crc32},\"model\":{body}}}\n"
        )
    }

    /// What it does.
    pub fn kind(&self) -> ModelKind {
        match self.0.fitted {
            Fitted::HealthyReference(_) => ModelKind::HealthyReference,
            Fitted::StrategyTrees(_) => ModelKind::StrategyTrees,
            Fitted::PlanarClusters(_) => ModelKind::PlanarClusters,
            Fitted::RivermeadLine(_) => ModelKind::RivermeadLine,
        }
    }

    /// Refuses a layout that it was not fitted on.
    pub fn check(&self, layout: &Layout) -> Result<(), ModelError> {
        let name = |layout: &Layout| {
            format!("{} insoles ({} sensors)", layout.name(), layout.sensor_count())
        };
        match is_same_insole(&self.0.insole, layout) {
            true => Ok(()),
            false => {
                Err(ModelError::OtherInsole { fitted: name(&self.0.insole), found: name(layout) })
            }
        }
    }

    pub(super) fn fitted(&self) -> &Fitted {
        &self.0.fitted
    }

    pub(crate) fn reference(&self) -> Option<&Reference> {
        match &self.0.fitted {
            Fitted::HealthyReference(reference) => Some(reference),
            _ => None,
        }
    }
}
