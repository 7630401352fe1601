//! What the balance chain reports.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::insole::{Foot, PerFoot};

/// To a tenth of a millimetre, which keeps stored results short.
pub(super) fn rounded(value: f64) -> f64 {
    (value * 1e4).round() / 1e4
}

/// Distances and balance over a walk. What could not be measured is `None`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Balance {
    /// The strides of both feet, by their start.
    pub strides: Vec<Stride>,
    /// The length of all steady strides over their duration.
    pub speed_mps: Option<f64>,
    /// The mean of the feet's summed strides. If one foot lost some, or they disagree, the larger.
    pub distance_m: Option<f64>,
    /// The median length of each foot's steady strides. Walking makes them equal, so where the feet
    /// disagree both are `None`.
    pub stride_length_m: PerFoot<Option<f64>>,
    /// How far each foot lands ahead of the other in steady walking, on average. Needs a range.
    pub step_length_m: PerFoot<Option<f64>>,
    /// The mean sideways distance between the feet in steady walking. Needs a range.
    pub step_width_m: Option<f64>,
    /// The stability margin.
    pub stability: Option<Stability>,
    /// A few seconds of the walk, seen from above.
    pub view: Option<TopView>,
    /// What the recording lacked.
    pub missing: Vec<Missing>,
    /// Every 20 ms of walking, if [`keep_samples`](super::BalanceOptions::keep_samples) was set.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub samples: Vec<BalanceSample>,
}

impl Balance {
    /// Drops what needs both feet on one clock.
    pub(crate) fn forget_both_feet(&mut self) {
        self.step_length_m = PerFoot::default();
        self.step_width_m = None;
        self.stability = None;
        self.view = None;
        self.samples.clear();
    }

    /// Whether a sensor's fault may have moved the speed and the distance.
    pub(crate) fn is_in_doubt(&self) -> bool {
        let is_fault = |missing: &Missing| {
            matches!(missing, Missing::AgreeingFeet | Missing::AccelerometerRange)
        };
        self.missing.iter().any(is_fault)
    }
}

/// One foot's move from rest to rest.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stride {
    /// The foot that moved.
    pub foot: Foot,
    /// A moment of the rest before.
    pub start_s: f64,
    /// A moment of the rest after.
    pub end_s: f64,
    /// The straight, level distance between the two.
    pub length_m: f64,
    /// Neither the first nor the last of a bout.
    pub steady: bool,
}

/// The stability margin over a walk.
///
/// The margin is how far the extrapolated centre of mass lies beyond the front of the base of
/// support. A positive margin is part of normal walking: never show it as a warning.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stability {
    /// Where the forces came from.
    pub forces: ForceBasis,
    /// How one foot was placed against the other.
    pub placement: Placement,
    /// From just before a bout until each foot has moved once.
    pub starting: Option<Margins>,
    /// Between starting and stopping.
    pub steady: Option<Margins>,
    /// The last move of each foot, and the second after.
    pub stopping: Option<Margins>,
}

/// Where ground forces came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ForceBasis {
    /// The centre of pressure alone, with the body taken as an inverted pendulum.
    PressureOnly,
    /// The wearer's force model.
    ForceModel,
}

/// How one foot was placed against the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Placement {
    /// Equal steps of a usual width were assumed, so margins are a rough guide.
    Assumed,
    /// From the range between the feet.
    Measured,
}

/// The part of a bout.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum BoutPhase {
    /// Setting off.
    Starting,
    /// Walking on.
    Steady,
    /// Coming to a stand.
    Stopping,
}

/// The margin during one part of the bouts.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Margins {
    /// How much walking this covers.
    pub duration_s: f64,
    /// The mean margin.
    pub mean_m: f64,
    /// Its standard deviation.
    pub spread_m: f64,
    /// The share of the time with a positive margin, which the paper calls unstable.
    pub unstable_share: f64,
}

/// One instant. Points lie on a map of the ground that is drawn afresh about every 30 s.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BalanceSample {
    /// Time on the frames' axis.
    pub time_s: f64,
    /// The part of the bout.
    pub phase: BoutPhase,
    /// The centre of pressure over both feet.
    pub cop_m: [f64; 2],
    /// The centre of mass.
    pub com_m: [f64; 2],
    /// The extrapolated centre of mass.
    pub xcom_m: [f64; 2],
    /// Its distance beyond the front of the base of support.
    pub margin_m: f64,
    /// The margin is not positive, so the walker could stop without another step.
    pub stable: bool,
}

/// A stretch of walking seen from above: x is the way walked and y is to the left.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TopView {
    /// When the stretch starts.
    pub start_s: f64,
    /// When it ends.
    pub end_s: f64,
    /// The length that footprints are drawn with.
    pub foot_length_m: f64,
    /// Where the feet stood.
    pub footprints: Vec<Footprint>,
    /// The path of the centre of mass.
    pub com_m: Vec<[f64; 2]>,
    /// The path of the extrapolated centre of mass.
    pub xcom_m: Vec<[f64; 2]>,
}

/// Where a foot stood.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Footprint {
    /// Which foot.
    pub foot: Foot,
    /// The middle of the sole.
    pub centre_m: [f64; 2],
    /// Where the toes point, anticlockwise from x.
    pub heading_deg: f64,
}

/// Something that the chain lacked. Its `Display` says what follows from that.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Missing {
    /// No inertial samples at all.
    Imu,
    /// Inertial samples from one foot only.
    SecondImu,
    /// A foot could not be followed from rest to rest, so it has no strides.
    Rest,
    /// Some strides could not be followed.
    SomeStrides,
    /// No pressure from one foot or both.
    Pressure,
    /// The places of the sensors are unknown.
    SensorPlaces,
    /// Too little unbroken walking with both feet.
    Walking,
    /// No usable range between the feet.
    Range,
    /// No force model was given.
    ForceModel,
    /// The force model was made for another insole.
    MatchingLayout,
    /// The force model's output does not match the wearer's weight.
    PlausibleForces,
    /// No leg length was given.
    LegLength,
    /// The feet's distances cannot both be true.
    AgreeingFeet,
    /// An accelerometer was clipped for much of each stride.
    AccelerometerRange,
}

impl fmt::Display for Missing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Missing::Imu => "There is no motion sensor data, so no distance, speed or balance.",
            Missing::SecondImu => "Only one foot has motion sensor data. Balance needs both.",
            Missing::Rest => {
                "A foot could not be followed from rest to rest. Check that its motion sensor \
                 reports m/s² and deg/s, on right-handed axes."
            }
            Missing::SomeStrides => {
                "Some strides could not be followed, so the true distance is longer."
            }
            Missing::Pressure => "Balance needs pressure from both feet.",
            Missing::SensorPlaces => "Balance needs a layout that says where the sensors lie.",
            Missing::Walking => "Balance needs a few unbroken strides with both feet.",
            Missing::Range => {
                "There is no usable range between the feet. Step length and width are unknown, \
                 and the margin assumes equal steps of a usual width."
            }
            Missing::ForceModel => "There is no force model, so balance is from pressure only.",
            Missing::MatchingLayout => {
                "The force model was made for other insoles, so it was not used."
            }
            Missing::PlausibleForces => {
                "The force model does not match the body's weight here, so pressure only was \
                 used. Calibrate again."
            }
            Missing::LegLength => "No leg length was given, so the margin assumes 0.91 m.",
            Missing::AgreeingFeet => {
                "The feet's distances cannot both be true, so no stride or step length is given. \
                 Check that each motion sensor is fixed firmly to its foot."
            }
            Missing::AccelerometerRange => {
                "An accelerometer reached the end of its range, so strides may read short. Set it \
                 to 8 g or more."
            }
        })
    }
}
