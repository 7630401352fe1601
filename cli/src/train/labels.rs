//! The table of labels, and the recordings that it names.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use evenstep_core::assessment::Strategy;
use evenstep_core::assessment::train::{Labels, Walk};
use evenstep_core::insole::{Foot, PerFoot};
use evenstep_core::recording::{self, ImportOptions, lab};
use evenstep_core::session::{Session, SessionOptions};

use crate::output;

const COLUMNS: [&str; 6] = ["file", "person", "group", "left", "right", "rmi"];
/// What people, R and spreadsheets write for an empty cell.
const NOT_JUDGED: [&str; 4] = ["na", "n/a", "#n/a", "nan"];

pub fn read(path: &Path, import: &ImportOptions) -> anyhow::Result<Vec<Walk>> {
    let rows = lab::read_small_table(path)?;
    let keys = |cells: &[String]| cells.iter().map(|cell| cell.to_lowercase()).collect::<Vec<_>>();
    let is_header = |cells: &[String]| {
        COLUMNS[..2].iter().all(|name| keys(cells).iter().any(|key| key == name))
    };
    let start = rows.iter().position(|(_, cells)| is_header(cells));
    let start = start.with_context(|| {
        format!("{}: no header has the columns file and person", path.display())
    })?;
    let columns = COLUMNS.map(|name| keys(&rows[start].1).iter().position(|key| key == name));
    let mut progress = output::progress("Analysing");
    let folder = path.parent().unwrap_or(Path::new(""));
    let (mut walks, mut lines_of_files) = (Vec::new(), HashMap::new());
    for (line, cells) in rows[start..].iter().filter(|(_, cells)| !is_header(cells)) {
        progress(walks.len() as f64 / rows.len() as f64);
        let cells = columns
            .map(|column| column.and_then(|column| cells.get(column)).map_or("", String::as_str));
        let place = format!("{}, line {line}", path.display());
        let (walk, doubts) = walk(folder, cells, import).context(place.clone())?;
        // The same walk on both sides of a split would flatter every score.
        if let Some(first) = lines_of_files.insert(cells[0], line) {
            bail!("{place}: {:?} is also on line {first}", cells[0]);
        }
        doubts.iter().for_each(|doubt| output::warn(&format!("{place}: {doubt}")));
        walks.push(walk);
    }
    Ok(walks)
}

/// The analysed recording, and what limits its use.
fn walk(
    folder: &Path,
    cells: [&str; 6],
    import: &ImportOptions,
) -> anyhow::Result<(Walk, Vec<String>)> {
    let [files, person, group, left, right, rmi] = cells;
    ensure!(!files.is_empty() && !person.is_empty(), "the file or the person is missing");
    let [left, right, rmi] = [left, right, rmi].map(|cell| {
        if NOT_JUDGED.iter().any(|word| cell.eq_ignore_ascii_case(word)) { "" } else { cell }
    });
    let score = || rmi.replace(',', ".").parse().ok().filter(|score| (0.0..=15.0).contains(score));
    let name = |cell: &str| cell.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase();
    let labels = Labels {
        person: name(person),
        group: name(group),
        strategies: PerFoot { left: strategies(left)?, right: strategies(right)? },
        rivermead: (!rmi.is_empty())
            .then(|| score().with_context(|| format!("{rmi:?} is not a score from 0 to 15")))
            .transpose()?,
    };
    let paths: Vec<PathBuf> = files.split(" + ").map(|file| folder.join(file.trim())).collect();
    let mut session = Session::for_training(SessionOptions::default());
    let mut doubts = recording::read(&paths, import, &mut session)?.warnings;
    let walk = session.into_walk(labels);
    doubts.extend(Foot::BOTH.into_iter().filter_map(|foot| {
        let reason = walk.assessment.foot(foot).not_assessed?;
        Some(format!("the {foot} foot's pressure is left out: {reason}"))
    }));
    Ok((walk, doubts))
}

fn strategies(cell: &str) -> anyhow::Result<Option<Vec<Strategy>>> {
    let mut found = Vec::new();
    for name in cell.to_lowercase().replace(['_', '-'], " ").split('+').map(str::trim) {
        match Strategy::ALL.iter().find(|strategy| strategy.to_string() == name) {
            Some(&strategy) => found.push(strategy),
            None if name == "none" || cell.is_empty() => {}
            None => bail!("{cell:?} is not heel_walking, planar_stride, low_heel_pressure or none"),
        }
    }
    Ok((!cell.is_empty()).then_some(found))
}
