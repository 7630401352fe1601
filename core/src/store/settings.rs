//! What has been chosen: the profile, insoles, cues, goals, models, and others' stories.

use rusqlite::OptionalExtension;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Store, StoreError};
use crate::assessment::{Model, ModelKind};
use crate::balance::ForceModel;
use crate::feedback::{Community, CueSettings, GoalKind, SetBy, SetGoal};
use crate::insole::Profile;
use crate::link::Pairing;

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
    /// The wearer.
    pub fn profile(&self) -> Result<Profile, StoreError> {
        Ok(self.setting("profile")?.unwrap_or_default())
    }

    /// Replaces the profile.
    pub fn set_profile(&self, profile: &Profile) -> Result<(), StoreError> {
        if profile.body_mass_kg.is_some_and(|kg| !(10.0..=400.0).contains(&kg)) {
            return Err(StoreError::Invalid("body mass must be from 10 to 400 kg".to_owned()));
        }
        if profile.leg_length_m.is_some_and(|m| !(0.3..=1.5).contains(&m)) {
            return Err(StoreError::Invalid("leg length must be from 0.3 to 1.5 m".to_owned()));
        }
        self.set_setting("profile", Some(profile))
    }

    /// The insoles that a walk connects to.
    pub fn pairing(&self) -> Result<Option<Pairing>, StoreError> {
        self.setting("pairing")
    }

    /// Remembers two insoles, in place of any others.
    pub fn set_pairing(&self, pairing: &Pairing) -> Result<(), StoreError> {
        self.set_setting("pairing", Some(pairing))
    }

    /// Forgets the insoles. Their sessions stay.
    pub fn forget_pairing(&self) -> Result<(), StoreError> {
        self.set_setting::<Pairing>("pairing", None)
    }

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

    /// The wearer's force model, if one was fitted.
    pub fn force_model(&self) -> Result<Option<ForceModel>, StoreError> {
        self.setting("force_model")
    }

    /// Replaces the wearer's force model. `None` removes it.
    pub fn set_force_model(&self, model: Option<&ForceModel>) -> Result<(), StoreError> {
        self.set_setting("force_model", model)
    }

    pub(crate) fn setting<T: DeserializeOwned>(&self, key: &str) -> Result<Option<T>, StoreError> {
        self.with(|db| {
            let mut query = db.prepare_cached("SELECT value FROM settings WHERE key = ?1")?;
            let text: Option<String> = query.query_row([key], |row| row.get(0)).optional()?;
            Ok(text.as_deref().map(serde_json::from_str).transpose()?)
        })
    }

    /// `None` removes the setting.
    pub(crate) fn set_setting<T: Serialize>(
        &self,
        key: &str,
        value: Option<&T>,
    ) -> Result<(), StoreError> {
        let text = value.map(serde_json::to_string).transpose()?;
        self.with(|db| {
            match text {
                Some(text) => db.execute("REPLACE INTO settings VALUES (?1, ?2)", [key, &text])?,
                None => db.execute("DELETE FROM settings WHERE key = ?1", [key])?,
            };
            Ok(())
        })
    }
}
