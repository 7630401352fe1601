//! A left and a right insole.

use serde::{Deserialize, Serialize};

use super::Insole;
use crate::insole::{Foot, PerFoot};

/// Which insole is on which foot. `session::live::pair` makes one.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Pairing(PerFoot<Insole>);

impl Pairing {
    /// Two insoles that nobody has asked for their sides.
    #[doc(hidden)]
    pub fn new(left: Insole, right: Insole) -> Pairing {
        Pairing(PerFoot { left, right })
    }

    /// The insole on this foot.
    pub fn insole(&self, foot: Foot) -> &Insole {
        &self.0[foot]
    }

    /// The same two, each on the other foot.
    pub fn swapped(self) -> Pairing {
        Pairing::new(self.0.right, self.0.left)
    }
}
