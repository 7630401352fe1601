//! Figures for live.

use crate::figures::Figure;

pub fn figures(_data: &std::path::Path) -> anyhow::Result<Vec<Figure>> {
    Ok(Vec::new())
}
