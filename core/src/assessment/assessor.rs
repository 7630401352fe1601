//! Follows a session's steps in constant memory, and assesses it at the end.

use super::autoencoder::{WINDOW_STEPS, Window};
use super::deviation::Ingredients;
use super::foot::{MIN_SPREAD_STEPS, is_reversed, signal_fault, timing_fault};
use super::mahalanobis::{Curve, region_curves};
use super::model::Fitted;
use super::pressure_map::MapMaker;
use super::reference::BUILT_IN;
use super::strategies::Rules;
use super::typical::MeanStance;
use super::{
    Assessment, Asymmetry, FootAssessment, Model, ModelError, NotAssessed, Reference, Regions,
};
use super::{Strategy, StrategyMeasures, asymmetry, timeline};
use crate::gait::{Curves, Step, Summary, Tally, TimedBy};
use crate::insole::{Foot, Layout, PerFoot};
use crate::signal::Need;

/// Saturation moves each foot's edges by its own amount. Clipping gaitpdb's controls at 120 N adds
/// up to 0.08 to a swing ratio, so the deviation counts only what lies beyond half of that.
const SATURATION_RATIO_ERROR: f64 = 0.04;

/// Windows of 20 steps overlap by half.
const WINDOW_HOP_STEPS: u32 = 10;

#[derive(Default)]
struct Followed {
    layout: Option<Layout>,
    /// A healthy reference that was fitted on this foot's insole model.
    reference: Option<Model>,
    mean: MeanStance,
    map: Option<MapMaker>,
    distance_sums: [f64; 3],
    distances: u32,
    windows: [Window; 3],
    error_sums: [f64; 3],
    errors: u32,
}

#[derive(Default)]
pub(crate) struct Assessor {
    models: Vec<Model>,
    feet: PerFoot<Followed>,
    /// Every steady step's curves, kept only for training.
    pub(super) curves: Option<PerFoot<Vec<[Curve; 3]>>>,
}

impl Assessor {
    /// Of two models of one kind, the first that fits the insoles is used.
    pub(crate) fn new(models: Vec<Model>) -> Assessor {
        Assessor { models, ..Assessor::default() }
    }

    pub(crate) fn set_layout(&mut self, foot: Foot, layout: &Layout) {
        let mut references =
            self.models.iter().chain([&*BUILT_IN]).filter(|m| m.reference().is_some());
        self.feet[foot].reference = references.find(|model| model.check(layout).is_ok()).cloned();
        self.feet[foot].layout = Some(layout.clone());
        self.feet[foot].map = MapMaker::new(layout);
    }

    /// Takes conditioned readings, before the step that they belong to.
    #[inline]
    pub(crate) fn add_frame(&mut self, foot: Foot, time_s: f64, readings: &[f32]) {
        if let Some(map) = &mut self.feet[foot].map {
            map.add_frame(time_s, readings);
        }
    }

    /// The foot's readings so far were upside down.
    pub(crate) fn forget_frames(&mut self, foot: Foot) {
        self.feet[foot].map.iter_mut().for_each(MapMaker::start_again);
    }

    pub(crate) fn add(&mut self, step: &Step, curves: &Curves) {
        if !step.steady || step.timed_by != TimedBy::Pressure || step.contact_only {
            return;
        }
        let foot = &mut self.feet[step.foot];
        foot.mean.add(curves);
        foot.map.iter_mut().for_each(|map| map.add_step(step));
        if let Some(kept) = &mut self.curves {
            kept[step.foot].push(region_curves(curves));
        }
        let Some(reference) = foot.reference.as_ref().and_then(Model::reference) else { return };
        foot.distances += 1;
        let is_full = foot.distances >= WINDOW_STEPS as u32
            && foot.distances.is_multiple_of(WINDOW_HOP_STEPS);
        foot.errors += u32::from(is_full);
        for (region, curve) in region_curves(curves).iter().enumerate() {
            let distance = reference.regions[region].distance(curve);
            foot.distance_sums[region] += f64::from(distance);
            foot.windows[region].copy_within(1.., 0);
            foot.windows[region][WINDOW_STEPS - 1] = distance;
            if is_full {
                foot.error_sums[region] +=
                    f64::from(reference.encoders[region].error(&foot.windows[region]));
            }
        }
    }

    fn refusal(&self, model: &Model) -> Option<ModelError> {
        self.feet.iter().find_map(|(_, foot)| model.check(foot.layout.as_ref()?).err())
    }

    pub(crate) fn refusals(&self) -> impl Iterator<Item = ModelError> {
        self.models.iter().filter_map(|model| self.refusal(model))
    }

    fn fitted<'a, T>(&'a self, pick: impl Fn(&'a Fitted) -> Option<&'a T>) -> Option<&'a T> {
        self.models
            .iter()
            .filter(|model| self.refusal(model).is_none())
            .find_map(|model| pick(model.fitted()))
    }

    fn rules(&self) -> Rules<'_> {
        Rules {
            trees: self.fitted(|fitted| {
                if let Fitted::StrategyTrees(trees) = fitted { Some(trees) } else { None }
            }),
            clusters: self.fitted(|fitted| {
                if let Fitted::PlanarClusters(c) = fitted { Some(c) } else { None }
            }),
        }
    }

    /// What one step shows by itself.
    pub(crate) fn strategy_of(&self, step: &Step) -> Option<Strategy> {
        let (rules, measures) = (self.rules(), StrategyMeasures::of_step(step));
        Strategy::ALL
            .iter()
            .copied()
            .find(|&strategy| measures.ap_start.is_some() && rules.shows(strategy, &measures))
    }

    pub(crate) fn assess(
        &self,
        tally: &Tally,
        summary: &Summary,
        affected: Option<Foot>,
    ) -> Assessment {
        let own = self.feet.iter().find_map(|(_, foot)| foot.reference.as_ref()?.reference());
        let reference = own.unwrap_or(Reference::built_in());
        let PerFoot { left, right } =
            PerFoot::from_fn(|foot| self.assess_foot(foot, tally, summary, reference));
        let mut assessment = Assessment {
            reference: reference.credit.clone(),
            reference_matches_insole: own.is_some(),
            left,
            right,
            ..Assessment::default()
        };
        for foot in Foot::BOTH {
            if assessment.foot(foot).not_assessed == Some(NotAssessed::SensorFault)
                && is_reversed(&self.feet[foot].mean)
            {
                assessment.notes.push(format!(
                    "the {foot} foot rolls from toes to heel; check that the layout lists the \
                     sensors in the recording's order, with ap 0 at the heel"
                ));
            } else if assessment.foot(foot).not_assessed == Some(NotAssessed::SensorFault)
                && StrategyMeasures::medians(&tally.by_pressure[foot].steady).has_weak_heel_sensor()
            {
                assessment.notes.push(format!(
                    "the {foot} heel lands first but reads far too little, so its sensor seems weak \
                     and no strategy is given; check that it lies under the heel, or replace it"
                ));
            }
        }
        let both_meet = |need| Foot::BOTH.into_iter().all(|foot| summary.foot(foot).meets(need));
        let comparable = tally.comparable(summary.clock_offset_s.is_none());
        let is_timed = |foot| timing_fault(summary.foot(foot), 1).is_none();
        if both_meet(Need::Symmetry) && Foot::BOTH.into_iter().all(is_timed) {
            let doubt = asymmetry::load_doubt(
                summary,
                PerFoot::from_fn(|f| self.feet[f].layout.as_ref().map(Layout::unit)),
                PerFoot::from_fn(|f| self.feet[f].mean.single_support_load()),
            );
            let has_pressure =
                assessment.left.not_assessed.or(assessment.right.not_assessed).is_none()
                    && both_meet(Need::LoadShape);
            assessment.asymmetry =
                Asymmetry::of(&comparable, affected, has_pressure, doubt.is_none());
            assessment.notes.extend(doubt);
            assessment.asymmetry.step_time.take_if(|_| summary.clock_offset_s.is_some());
            if !both_meet(Need::FineTiming) {
                assessment.asymmetry.forget_timing_variability();
            }
        }
        assessment.timeline = match summary.timed_by {
            Some(TimedBy::Motion) => timeline::pace_spells(&tally.by_motion),
            _ if !both_meet(Need::Symmetry) => timeline::pace_spells(&tally.by_pressure),
            _ => timeline::spells(&comparable),
        };
        if summary.timed_by == Some(TimedBy::Motion) {
            let note = "the steps were timed by motion, so the feet's stances and swings are not \
                        compared, and there is no strategy or deviation";
            assessment.notes.push(note.to_owned());
        }
        self.add_deviation(&mut assessment, summary, reference);
        if let Some(line) =
            self.fitted(
                |fitted| if let Fitted::RivermeadLine(line) = fitted { Some(line) } else { None },
            )
        {
            assessment.rivermead_estimate = line.estimate([&assessment.left, &assessment.right]);
            assessment.rivermead_estimate_error =
                assessment.rivermead_estimate.and(Some(line.error));
        }
        assessment
    }

    fn assess_foot(
        &self,
        foot: Foot,
        tally: &Tally,
        summary: &Summary,
        reference: &Reference,
    ) -> FootAssessment {
        let (followed, rules) = (&self.feet[foot], self.rules());
        let (steps, layout) = (&tally.by_pressure[foot].steady, followed.layout.as_ref());
        let mut found =
            FootAssessment::of(steps, summary.foot(foot), layout, &followed.mean, rules, reference);
        // A picture from faulty sensors would pass for a picture of the foot.
        if found.measures.is_some() {
            found.pressure_map = followed.map.as_ref().and_then(MapMaker::map);
        }
        if found.not_assessed.is_none() && summary.foot(foot).meets(Need::EverySensor) {
            found.mahalanobis = Regions::mean(followed.distance_sums, followed.distances);
            found.autoencoder_error = Regions::mean(followed.error_sums, followed.errors);
        }
        found
    }

    /// With paths for every foot that has them, whichever insole the reference is for.
    pub(super) fn ingredients(&self, assessment: &Assessment) -> Ingredients {
        let swing_cv = PerFoot::from_fn(|foot| assessment.foot(foot).variability?.swing_cv);
        let has_steps = |foot| assessment.foot(foot).variability.is_some();
        let has_path = |foot| has_steps(foot) && assessment.foot(foot).mobility.is_some();
        Ingredients {
            swing_cv,
            swing_ratio: (assessment.asymmetry.swing.map(|swing| swing.value))
                .filter(|_| Foot::BOTH.into_iter().all(has_steps)),
            paths: PerFoot::from_fn(|foot| {
                self.feet[foot].mean.ap_path().filter(|_| has_path(foot))
            }),
        }
    }

    fn add_deviation(&self, assessment: &mut Assessment, summary: &Summary, reference: &Reference) {
        let mut ingredients = self.ingredients(assessment);
        let lacks = |foot: Foot, need| signal_fault(summary.foot(foot), need).is_some();
        // Insoles come in pairs, so one that saturates puts its twin in doubt too.
        let is_out_of_range = Foot::BOTH.into_iter().any(|foot| {
            signal_fault(summary.foot(foot), Need::EverySensor) == Some(NotAssessed::SensorRange)
        });
        if is_out_of_range {
            let beyond_doubt = |ratio: f64| (ratio - SATURATION_RATIO_ERROR).max(1.0);
            ingredients.swing_ratio = ingredients.swing_ratio.map(beyond_doubt);
        }
        for foot in Foot::BOTH {
            if self.feet[foot].reference.is_none()
                || lacks(foot, Need::EverySensor)
                || is_out_of_range
            {
                ingredients.paths[foot] = None;
            }
        }
        let is_doubtful = Foot::BOTH.into_iter().any(|foot| {
            lacks(foot, Need::EverySensor)
                || lacks(foot, Need::FineTiming)
                || assessment.foot(foot).not_assessed == Some(NotAssessed::SensorFault)
        });
        (assessment.deviation, assessment.deviation_parts) =
            reference.norms.deviation(ingredients.values(reference.healthy_line), is_doubtful);
        if is_doubtful && assessment.deviation.is_some() {
            let note = "the deviation lacks the parts that the signal cannot support, so it is drawn \
                        towards a healthy one and may miss an impairment";
            assessment.notes.push(note.to_owned());
        }
        if assessment.deviation.is_none() {
            let faults = Foot::BOTH.into_iter().map(|foot| summary.foot(foot)).filter_map(|own| {
                timing_fault(own, MIN_SPREAD_STEPS).or(signal_fault(own, Need::FineTiming))
            });
            let telling = faults.min_by_key(|&fault| fault == NotAssessed::NoData);
            assessment.deviation_not_assessed = telling.or(Some(NotAssessed::TooFewSteps));
        } else if !assessment.reference_matches_insole {
            let note = "the healthy reference is for another insole model, so the deviation uses timing alone";
            assessment.notes.push(note.to_owned());
        }
    }
}
