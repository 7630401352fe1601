//! Evenstep's SDK for Kotlin and Swift. It translates, and the core decides.
//!
//! Two rules keep apps compiling against later releases. An enum that may grow ends in `Unlisted`,
//! which apps leave to `else` or `default`. A new record field goes last and has a default.

#[macro_use]
mod mirror;

#[cfg(target_os = "android")]
mod android;
mod app;
mod error;
mod feedback;
mod files;
#[cfg(test)]
mod leaks;
mod logging;
mod radio;
mod results;
mod runtime;
mod simulator;
mod status;
mod store;
mod transport;
mod walk;
mod walk_test;
mod wearer;

uniffi::setup_scaffolding!();
