//! PhysioNet's Gait in Parkinson's Disease: no header; time, 8 + 8 forces and the two totals.

use super::table::{FootColumns, Header, Plan};
use crate::insole::{Foot, PerFoot, devices};

pub(super) fn recognise(header: &Header<'_>) -> Result<Option<Plan>, String> {
    let numbers = |cells: &[String]| -> Option<Vec<f64>> {
        let filled = cells.iter().filter(|cell| !cell.is_empty());
        filled.map(|cell| header.dialect.number(cell).ok()).collect()
    };
    let is_row = |cells: &[String]| numbers(cells).is_some_and(|numbers| numbers.len() == 19);
    // Under a header that we do not know, 19 columns could be anything.
    let is_wide = |cells: &Vec<String>| cells.iter().filter(|cell| !cell.is_empty()).count() > 16;
    if !is_row(header.cells) || header.above.iter().any(is_wide) {
        return Ok(None);
    }
    let feet = PerFoot::from_fn(|foot| {
        let first = if foot == Foot::Left { 1 } else { 9 };
        let pressure = (first..first + 8).collect();
        Some(FootColumns { pressure, layout: Some(devices::gaitpdb()), ..Default::default() })
    });
    Ok(Some(Plan { has_header: false, ..Plan::new("gaitpdb", feet) }))
}
