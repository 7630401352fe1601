//! The two insoles that the wearer has chosen.

use super::{Store, StoreError};
use crate::link::Pairing;

const KEY: &str = "pairing";

impl Store {
    /// The insoles that a walk connects to.
    pub fn pairing(&self) -> Result<Option<Pairing>, StoreError> {
        self.setting(KEY)
    }

    /// Remembers two insoles, in place of any others.
    pub fn set_pairing(&self, pairing: &Pairing) -> Result<(), StoreError> {
        self.set_setting(KEY, Some(pairing))
    }

    /// Forgets the insoles. Their sessions stay.
    pub fn forget_pairing(&self) -> Result<(), StoreError> {
        self.set_setting::<Pairing>(KEY, None)
    }
}
