//! The two apps: their tests and screenshots.

use anyhow::{Result, bail};

use crate::suites::Suite;

/// `cargo xtask test` runs these after the SDK's own, and `cargo xtask setup` prepares them.
pub const SUITES: &[Suite] = &[];

pub fn screenshots(_args: &[&str]) -> Result<()> {
    bail!("there is no app to draw yet")
}
