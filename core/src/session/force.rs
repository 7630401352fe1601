//! The wearer's force model, kept beside the profile.

use crate::balance::ForceModel;
use crate::store::{Store, StoreError};

const KEY: &str = "force_model";

impl Store {
    /// The wearer's force model, if one was fitted.
    pub fn force_model(&self) -> Result<Option<ForceModel>, StoreError> {
        self.setting(KEY)
    }

    /// Replaces the wearer's force model. `None` removes it.
    pub fn set_force_model(&self, model: Option<&ForceModel>) -> Result<(), StoreError> {
        self.set_setting(KEY, model)
    }
}
