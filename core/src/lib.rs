//! Gait analysis and feedback from two pressure insoles.

pub mod app;
pub mod assessment;
pub mod balance;
pub mod feedback;
pub mod gait;
pub mod insole;
pub mod link;
pub mod protocol;
pub mod recording;
mod report;
pub mod session;
mod signal;
pub mod simulate;
pub mod sparse;
mod stats;
pub mod store;
