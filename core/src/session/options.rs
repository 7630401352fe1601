//! How a session is labelled and what it keeps.

use crate::assessment::{Model, TestKind};
use crate::balance::BalanceOptions;
use crate::feedback::{Catalogue, CueSettings};
use crate::insole::{Affected, Moment};
use crate::store::{Store, StoreError};

/// The settings of one session.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SessionOptions {
    /// Where the data comes from, such as a file's name or an insole's model.
    pub source: String,
    /// Whether the data is simulated. Results and screens then say so.
    pub simulated: bool,
    /// What the user wrote about it.
    pub note: Option<String>,
    /// The weaker side. A stored session takes the profile's where this is `None`.
    pub affected: Option<Affected>,
    /// When it began. A stored session reads the clock where this is `None`.
    pub started: Option<Moment>,
    /// Whether the result lists steps and strides. Turn it off for a stored
    /// session to keep memory constant, and read the steps from the store.
    pub keep_steps: bool,
    /// Tells one pair of insoles from another of the same model, since no change is claimed
    /// across pairs. A live walk sets it.
    pub insole_pair: Option<String>,
    /// Models to use in place of the defaults. A stored session adds the store's after these.
    pub models: Vec<Model>,
    /// The wearer's size and force model. A stored session takes what is missing from the store.
    pub balance: BalanceOptions,
    /// Which cues to give. A stored session takes the store's where this is `None`.
    pub cues: Option<CueSettings>,
    /// The language of the cues.
    pub catalogue: Catalogue,
    /// Makes the session a walk test. Its cues are then the spoken start, time and stop, with no
    /// reminder or beat, and a live walk ends by itself.
    pub test: Option<TestKind>,
}

impl Default for SessionOptions {
    fn default() -> SessionOptions {
        SessionOptions {
            source: String::new(),
            simulated: false,
            note: None,
            affected: None,
            started: None,
            keep_steps: true,
            insole_pair: None,
            models: Vec::new(),
            balance: BalanceOptions::default(),
            cues: None,
            catalogue: Catalogue::default(),
            test: None,
        }
    }
}

impl SessionOptions {
    /// Fills what was left open from the store.
    pub(super) fn completed_from(mut self, store: &Store) -> Result<SessionOptions, StoreError> {
        let (profile, balance) = (store.profile()?, &mut self.balance);
        balance.force_model = balance.force_model.take().or(store.force_model()?);
        balance.body_mass_kg = balance.body_mass_kg.or(profile.body_mass_kg);
        balance.leg_length_m = balance.leg_length_m.or(profile.leg_length_m);
        self.affected = self.affected.or(profile.affected);
        self.cues = self.cues.or(Some(store.cue_settings()?));
        self.models.extend(store.models()?);
        Ok(self)
    }
}
