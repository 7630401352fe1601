//! One person's map from insole readings to three forces and three moments a foot.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::insole::{Foot, Layout, MAX_SENSORS, PerFoot, Unit};

const VERSION: u32 = 1;
/// The largest model, least squares over 8,192 sensors a foot, takes about 2 MB.
const MAX_JSON_BYTES: usize = 8 << 20;
/// The most zones that the sensors are pooled into.
pub(super) const MAX_CHANNELS: usize = 16;
/// The ticks around the present that the windowed model looks at: 0.3 s either way.
const TAPS: [isize; 9] = [-15, -10, -6, -3, 0, 3, 6, 10, 15];
const TERMS_PER_ZONE: usize = 3;

/// Forward, leftward and upward force in N, then the moments about those axes in N·m.
/// The origin is on the ground, under the middle of the sole.
pub(super) type Wrench = [f64; 6];

/// How readings are mapped to forces.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ForceMethod {
    /// Ridge regression over 0.3 s either side, which also sees how fast the foot rolls.
    #[default]
    Windowed,
    /// The paper's least squares on the present readings.
    LeastSquares,
}

/// How one predicted force or moment agreed with the reference, on data that was held out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Agreement {
    /// Pearson's correlation. `None` if the reference did not vary.
    pub correlation: Option<f64>,
    /// The RMS difference over the reference's range.
    pub relative_rms: Option<f64>,
}

/// Why a force model could not be loaded.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ForceModelError {
    /// It was written by a later release.
    #[error("the force model is of version {0}, and this release reads up to {VERSION}")]
    Newer(u32),
    /// It is damaged, or something else.
    #[error("not a force model: {0}")]
    Invalid(String),
}

/// A wearer's force model, as made by `evenstep calibrate`. Cloning it is cheap.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct ForceModel(Arc<PerFoot<FootModel>>);

#[derive(Serialize, Deserialize)]
struct Stored {
    version: u32,
    left: FootModel,
    right: FootModel,
}

impl From<ForceModel> for Stored {
    fn from(model: ForceModel) -> Stored {
        let PerFoot { left, right } = Arc::unwrap_or_clone(model.0);
        Stored { version: VERSION, left, right }
    }
}

impl TryFrom<Stored> for ForceModel {
    type Error = ForceModelError;

    fn try_from(Stored { version, left, right }: Stored) -> Result<ForceModel, ForceModelError> {
        if version > VERSION {
            return Err(ForceModelError::Newer(version));
        }
        ForceModel::new(PerFoot { left, right })
    }
}

impl ForceModel {
    pub(super) fn new(feet: PerFoot<FootModel>) -> Result<ForceModel, ForceModelError> {
        if let Some((foot, _)) = feet.iter().find(|(_, model)| !model.is_sound()) {
            return Err(ForceModelError::Invalid(format!("the {foot} foot's weights are damaged")));
        }
        Ok(ForceModel(Arc::new(feet)))
    }

    /// Reads a model of up to 8 MiB.
    pub fn from_json(text: &str) -> Result<ForceModel, ForceModelError> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u32,
        }
        if text.len() > MAX_JSON_BYTES {
            return Err(ForceModelError::Invalid("it is larger than 8 MiB".to_owned()));
        }
        let text = text.trim_start_matches('\u{feff}');
        let invalid = |error: serde_json::Error| ForceModelError::Invalid(error.to_string());
        // A later version may have any shape, so its number is read first.
        match serde_json::from_str::<Versioned>(text).map_err(invalid)?.version {
            version if version > VERSION => Err(ForceModelError::Newer(version)),
            _ => serde_json::from_str::<Stored>(text).map_err(invalid)?.try_into(),
        }
    }

    /// The model as versioned JSON.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("a model holds only text and finite numbers")
    }

    /// How it maps readings to forces.
    pub fn method(&self) -> ForceMethod {
        match self.0.left.map {
            Map::LeastSquares { .. } => ForceMethod::LeastSquares,
            Map::Windowed { .. } => ForceMethod::Windowed,
        }
    }

    /// Whether it was made for this insole.
    pub fn suits(&self, foot: Foot, layout: &Layout) -> bool {
        self.0[foot].insole.matches(layout)
    }

    /// The name of the layout that it was made for.
    pub fn layout_name(&self, foot: Foot) -> &str {
        &self.0[foot].insole.layout
    }

    /// Held-out agreement of the forward, leftward and upward force, then of the three moments.
    pub fn held_out(&self, foot: Foot) -> [Agreement; 6] {
        self.0[foot].held_out
    }

    pub(super) fn foot(&self, foot: Foot) -> &FootModel {
        &self.0[foot]
    }
}

/// The insole that a model holds for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Insole {
    pub layout: String,
    pub sensor_count: usize,
    pub unit: Unit,
}

impl Insole {
    pub fn matches(&self, layout: &Layout) -> bool {
        // A plain CSV states no unit. If its scale is another, the check on body weight says so.
        (self.layout.as_str(), self.sensor_count) == (layout.name(), layout.sensor_count())
            && (self.unit == layout.unit() || [self.unit, layout.unit()].contains(&Unit::Raw))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct FootModel {
    pub insole: Insole,
    pub held_out: [Agreement; 6],
    pub intercept: [f32; 6],
    pub map: Map,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Map {
    /// A row of weights for each sensor.
    LeastSquares { weights: Vec<[f32; 6]> },
    /// Each sensor is added to its zone, times `scale`. A row of weights for each of [`terms`].
    Windowed { zones: Vec<u8>, scale: f32, weights: Vec<[f32; 6]> },
}

pub(super) fn zone_count(zones: &[u8]) -> usize {
    zones.iter().max().map_or(0, |&last| usize::from(last) + 1)
}

pub(super) fn pool(zones: &[u8], scale: f32, pressure: &[f32], out: &mut [f32]) {
    zones.iter().zip(pressure).for_each(|(&zone, value)| out[usize::from(zone)] += scale * value);
}

/// The windowed model's inputs at one tick. The root and the product with the whole load let a
/// linear fit follow shear, which is roughly load times lean.
pub(super) fn terms<R: AsRef<[f32]>>(rows: &[R], at: usize, zones: usize, out: &mut Vec<f32>) {
    out.clear();
    for tap in TAPS {
        let row = &rows[at.saturating_add_signed(tap).min(rows.len() - 1)].as_ref()[..zones];
        let load: f32 = row.iter().sum();
        for &zone in row {
            let all: [f32; TERMS_PER_ZONE] = [zone, (zone.max(0.0) + 0.01).sqrt(), zone * load];
            out.extend(all);
        }
    }
}

impl FootModel {
    fn is_sound(&self) -> bool {
        let sensors = self.insole.sensor_count;
        let (weights, is_shaped) = match &self.map {
            Map::LeastSquares { weights } => (weights, weights.len() == sensors),
            Map::Windowed { zones, scale, weights } => (
                weights,
                zones.len() == sensors
                    && zone_count(zones) <= MAX_CHANNELS
                    && scale.is_normal()
                    && weights.len() == zone_count(zones) * TAPS.len() * TERMS_PER_ZONE,
            ),
        };
        is_shaped
            && (1..=MAX_SENSORS).contains(&sensors)
            && weights.iter().flatten().chain(&self.intercept).all(|weight| weight.is_finite())
    }

    /// The linear first stage, which is all that must be kept of a frame. `out` starts as zeros.
    pub fn channels(&self, pressure: &[f32], out: &mut [f32]) {
        match &self.map {
            Map::LeastSquares { weights } => {
                for (row, value) in weights.iter().zip(pressure) {
                    out.iter_mut().zip(row).for_each(|(sum, weight)| *sum += weight * value);
                }
            }
            Map::Windowed { zones, scale, .. } => pool(zones, *scale, pressure, out),
        }
    }

    /// From consecutive ticks of channels, with the insole's offset removed.
    pub fn predict(&self, channels: &[&[f32]]) -> Vec<Wrench> {
        let mut inputs = Vec::new();
        let at_tick = |at: usize| {
            let mut wrench = self.intercept.map(f64::from);
            match &self.map {
                Map::LeastSquares { .. } => {
                    wrench.iter_mut().zip(channels[at]).for_each(|(sum, &v)| *sum += f64::from(v));
                }
                Map::Windowed { weights, .. } => {
                    terms(channels, at, weights.len() / TAPS.len() / TERMS_PER_ZONE, &mut inputs);
                    for (row, input) in weights.iter().zip(&inputs) {
                        wrench
                            .iter_mut()
                            .zip(row)
                            .for_each(|(sum, w)| *sum += f64::from(w * input));
                    }
                }
            }
            wrench
        };
        (0..channels.len()).map(at_tick).collect()
    }
}
