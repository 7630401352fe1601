//! Foot paths and steps from motion, on stroke survivors and against references.

mod references;
mod rehab;
mod timing;

use std::path::Path;

use crate::figures::Figure;

pub fn figures(data: &Path) -> anyhow::Result<Vec<Figure>> {
    let parts = [
        rehab::figures(data)?,
        references::treadmill(data)?,
        references::surveyed(data)?,
        timing::figures(data)?,
    ];
    Ok(parts.into_iter().flatten().collect())
}
