//! Simulated walkers and insoles, for building an app before owning any hardware.

pub mod insoles;
pub mod walker;
