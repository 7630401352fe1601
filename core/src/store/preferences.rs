//! What has been chosen: cues, goals, models, and others' stories.

use super::{Store, StoreError};
use crate::assessment::{Model, ModelKind};
use crate::feedback::{Community, CueSettings, GoalKind, SetBy, SetGoal};

const MODEL_KEYS: [(ModelKind, &str); 4] = [
    (ModelKind::HealthyReference, "model.healthy_reference"),
    (ModelKind::StrategyTrees, "model.strategy_trees"),
    (ModelKind::PlanarClusters, "model.planar_clusters"),
    (ModelKind::RivermeadLine, "model.rivermead_line"),
];

fn goal_key(kind: GoalKind) -> String {
    format!("goal.{}", kind.name())
}

impl Store {
    /// The cues that the wearer has chosen.
    pub fn cue_settings(&self) -> Result<CueSettings, StoreError> {
        Ok(self.setting("cues")?.unwrap_or_default())
    }

    /// Chooses the cues for the walks that start from now on.
    pub fn set_cue_settings(&self, settings: &CueSettings) -> Result<(), StoreError> {
        if !(10.0..=3600.0).contains(&settings.interval_s) {
            return Err(StoreError::Invalid(
                "the interval of cues must be from 10 to 3600 s".to_owned(),
            ));
        }
        self.set_setting("cues", Some(settings))
    }

    /// Fixes a goal's target. With [`SetBy::Automatic`] it follows the walks again.
    pub fn set_goal(&self, kind: GoalKind, target: u32, set_by: SetBy) -> Result<(), StoreError> {
        let goal = (set_by != SetBy::Automatic).then_some(SetGoal { kind, target, set_by });
        let limits = kind.limits();
        if goal.is_some() && !limits.contains(&target) {
            let cause = format!(
                "a goal for {} must be from {} to {}",
                kind.name(),
                limits.start(),
                limits.end()
            );
            return Err(StoreError::Invalid(cause));
        }
        self.set_setting(&goal_key(kind), goal.as_ref())
    }

    pub(crate) fn fixed_goals(&self) -> Result<Vec<SetGoal>, StoreError> {
        GoalKind::ALL.iter().filter_map(|&kind| self.setting(&goal_key(kind)).transpose()).collect()
    }

    /// Replaces the stories and peer figures of the modelling screen.
    pub fn set_community(&self, community: &Community) -> Result<(), StoreError> {
        self.set_setting("community", Some(community))
    }

    pub(crate) fn community(&self) -> Result<Community, StoreError> {
        Ok(self.setting("community")?.unwrap_or_default())
    }

    /// Uses a model, in place of any of its kind, for the sessions stored from now on.
    pub fn install_model(&self, model: &Model) -> Result<(), StoreError> {
        self.set_model(model.kind(), Some(model.to_json()))
    }

    /// Goes back to the default for one kind of model.
    pub fn remove_model(&self, kind: ModelKind) -> Result<(), StoreError> {
        self.set_model(kind, None)
    }

    fn set_model(&self, kind: ModelKind, text: Option<String>) -> Result<(), StoreError> {
        let mut keys = MODEL_KEYS.iter().filter(|(known, _)| *known == kind);
        keys.try_for_each(|(_, key)| self.set_setting(key, text.as_ref()))
    }

    /// The models that are installed.
    pub fn models(&self) -> Result<Vec<Model>, StoreError> {
        let texts =
            MODEL_KEYS.iter().filter_map(|(_, key)| self.setting::<String>(key).transpose());
        texts
            .map(|text| {
                Model::from_json(&text?).map_err(|cause| StoreError::Invalid(cause.to_string()))
            })
            .collect()
    }
}
