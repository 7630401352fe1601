//! Fits a wearer's [`ForceModel`] to walks that a force plate or force shoe also measured.

mod align;
mod fit;
mod insoles;
mod plates;

use self::insoles::Insole;
use super::bout::USUAL_FOOT_LENGTH_M;
use super::model::Wrench;
use super::{Agreement, ForceMethod, ForceModel};
use crate::insole::{Foot, PerFoot, Recording};
use crate::recording::ReferenceForces;

#[cfg(feature = "lab")]
#[doc(hidden)]
pub use self::plates::stance_sides;

/// The least held-out correlation of each output that balance uses. The paper has 0.96 and more;
/// least squares on eight sensors, the weakest method that is still of use, has 0.82.
const LEAST_CORRELATIONS: [(usize, &str, f64); 4] = [
    (2, "vertical force", 0.95),
    (0, "fore-aft force", 0.75),
    (1, "sideways force", 0.7),
    (4, "pitch moment", 0.7),
];

/// One walk, as the insoles and as the reference saw it. Their clocks need not agree.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trial {
    /// Pressure from both feet.
    pub insoles: Recording,
    /// The reference.
    pub forces: ReferenceForces,
}

impl Trial {
    /// Pairs two recordings of one walk.
    pub fn new(insoles: Recording, forces: ReferenceForces) -> Trial {
        Trial { insoles, forces }
    }
}

/// How to fit.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CalibrationOptions {
    /// The kind of model.
    pub method: ForceMethod,
    /// The length of the insole. The default is 0.26 m.
    pub foot_length_m: Option<f64>,
    /// The speed of the treadmill, where centres of pressure are on the laboratory's axes.
    pub belt_speed_mps: f64,
}

/// A fitted model, and how the trials lined up.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Calibration {
    /// Fitted to all trials. [`ForceModel::held_out`] has its scores.
    pub model: ForceModel,
    /// For each trial, what must be added to the reference's time to get the insoles'.
    pub offsets_s: Vec<f64>,
}

/// Why no model was made. Trials count from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum CalibrationError {
    #[error("trial {trial}: the insole recording has no pressure from the {foot} foot")]
    NoPressure { trial: usize, foot: Foot },
    #[error("trial {trial}: the insole recording is longer than the limit of 30 minutes")]
    TooLong { trial: usize },
    #[error("trial {trial}: the {foot} insole has another layout than in the first trial")]
    MixedLayouts { trial: usize, foot: Foot },
    #[error(
        "trial {trial}: insoles and forces do not match at any offset within a minute (best \
         correlation {correlation:.2}); check that they are the same walk and the feet are not swapped"
    )]
    NoMatch { trial: usize, correlation: f64 },
    #[error(
        "trial {trial}: the reference's centre of pressure runs against the insoles'; check the \
         layout's heel and toe, and on a treadmill give the belt speed"
    )]
    Reversed { trial: usize },
    #[error("the {foot} foot has {seconds:.1} s of reference forces, and at least 6 s are needed")]
    TooLittle { foot: Foot, seconds: f64 },
    #[error("least squares takes up to 2048 sensors a foot; use the windowed model")]
    TooManySensors,
    #[error(
        "the fit is too poor to use: the {foot} foot's {output} has a held-out correlation of \
         {correlation:.2}, below {needed}; check the sensors, and record more walks at like speeds"
    )]
    PoorFit { foot: Foot, output: &'static str, correlation: f64, needed: f64 },
}

/// One foot in one trial: the insole's ticks, and the reference wherever it is known.
struct Paired {
    insole: Insole,
    wrenches: Vec<Option<Wrench>>,
}

/// Aligns each trial, fits both feet, and scores the fit on trials that it has not seen.
/// A single trial is cut into consecutive parts for that.
pub fn calibrate(
    trials: &[Trial],
    options: &CalibrationOptions,
) -> Result<Calibration, CalibrationError> {
    let foot_length_m = options.foot_length_m.unwrap_or(USUAL_FOOT_LENGTH_M);
    let (mut paired, mut offsets_s) = (PerFoot::<Vec<Paired>>::default(), Vec::new());
    for (trial, Trial { insoles, forces }) in (1..).zip(trials) {
        let insole = |foot: Foot| {
            if insoles.layout_of(foot) != trials[0].insoles.layout_of(foot) {
                return Err(CalibrationError::MixedLayouts { trial, foot });
            }
            Insole::new(insoles, foot, trial)
        };
        let feet = PerFoot { left: insole(Foot::Left)?, right: insole(Foot::Right)? };
        let offset_s = align::offset_s(&feet, &plates::stances(forces, 0.0))
            .map_err(|correlation| CalibrationError::NoMatch { trial, correlation })?;
        let stances = plates::stances(forces, offset_s);
        for (foot, insole) in [(Foot::Left, feet.left), (Foot::Right, feet.right)] {
            let own = stances.iter().filter(|stance| stance.foot == foot);
            let belt_speed_mps = (!forces.on_foot_axes).then_some(options.belt_speed_mps);
            let wrenches = align::about_sole(&insole, own, belt_speed_mps, foot_length_m)
                .ok_or(CalibrationError::Reversed { trial })?;
            paired[foot].push(Paired { insole, wrenches });
        }
        offsets_s.push(offset_s);
    }
    let fit_foot = |foot: Foot| {
        let model = fit::fit(foot, &paired[foot], options.method)?;
        for (index, output, needed) in LEAST_CORRELATIONS {
            let Agreement { correlation, .. } = model.held_out[index];
            let correlation = correlation.unwrap_or(0.0);
            if correlation < needed {
                return Err(CalibrationError::PoorFit { foot, output, correlation, needed });
            }
        }
        Ok(model)
    };
    let feet = PerFoot { left: fit_foot(Foot::Left)?, right: fit_foot(Foot::Right)? };
    let model = ForceModel::new(feet).expect("weights that predict this well are finite");
    Ok(Calibration { model, offsets_s })
}

/// Sums for Pearson's correlation.
#[derive(Clone, Copy, Default)]
struct Pearson {
    count: f64,
    sums: [f64; 2],
    products: [f64; 3],
}

impl Pearson {
    fn add(&mut self, a: f64, b: f64) {
        self.count += 1.0;
        self.sums = [self.sums[0] + a, self.sums[1] + b];
        let [aa, bb, ab] = self.products;
        self.products = [aa + a * a, bb + b * b, ab + a * b];
    }

    fn correlation(&self) -> Option<f64> {
        let ([a, b], [aa, bb, ab]) = (self.sums, self.products);
        let spread = (self.count * aa - a * a) * (self.count * bb - b * b);
        crate::stats::ratio(self.count * ab - a * b, spread.sqrt())
    }
}
