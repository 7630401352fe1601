//! Survivors' two-minute walks (Felius et al. 2024), each stored as a test after their last.

use std::path::{Path, PathBuf};

use evenstep_core::assessment::{Direction, TestKind};
use evenstep_core::recording::ImportOptions;
use evenstep_core::session::SessionOptions;

use super::Person;
use crate::figures::Basis::Real;
use crate::figures::Figure;
use crate::recordings::{files, percent};

const IMPORTANT_GAIN_MPS: f64 = 0.16;

/// A visit against the one before.
struct Pair {
    is_retest: bool,
    /// In the speed of steady strides. The data has no reference, and the verdict does not use this.
    gain_mps: Option<f64>,
    verdict: Option<Direction>,
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// One person's left files, in the order of their visits.
fn pairs_of(lefts: &[PathBuf]) -> anyhow::Result<Vec<Pair>> {
    let (person, mut pairs, mut last_mps) = (Person::new()?, Vec::new(), None);
    for (week, left) in (0..).zip(lefts) {
        let right = left.with_file_name(name_of(left).replace("_left", "_right"));
        let mut options = SessionOptions::default();
        options.test = Some(TestKind::TwoMinute);
        let session = person.session(7.0 * f64::from(week), options)?;
        let found = session.analyze_files(&[left, &right], &ImportOptions::default(), &mut drop)?;
        let speed_mps = found.summary.speed_mps;
        pairs.extend(last_mps.replace(speed_mps).map(|last_mps: Option<f64>| Pair {
            is_retest: name_of(left).contains("retest"),
            gain_mps: speed_mps.zip(last_mps).map(|(now, before)| now - before),
            verdict: found.test.and_then(|test| test.change),
        }));
    }
    Ok(pairs)
}

pub fn figures(data: &Path) -> anyhow::Result<Vec<Figure>> {
    let lefts = files(&data.join("stroke-rehab"), "_left.csv.gz")?;
    let person = |left: &PathBuf| name_of(left).split('_').next().map(str::to_owned);
    let mut pairs = Vec::new();
    for visits in lefts.chunk_by(|a, b| person(a) == person(b)) {
        let mut visits = visits.to_vec();
        visits.sort_by_key(|left| name_of(left).contains("retest"));
        pairs.extend(pairs_of(&visits)?);
    }
    let share = |name: &str, is_in: fn(&Pair) -> bool, counts: fn(&Pair) -> bool| {
        let group: Vec<&Pair> = pairs.iter().filter(|pair| is_in(pair)).collect();
        let value = percent(group.iter().filter(|pair| counts(pair)).count(), group.len());
        Figure::new(format!("stroke-rehab tests: of {} {name}, %", group.len()), Real, value, 0)
    };
    let is_up = |pair: &Pair| pair.verdict == Some(Direction::Up);
    let is_change = |pair: &Pair| pair.verdict.is_some_and(|it| it != Direction::Same);
    let is_gain = |pair: &Pair| !pair.is_retest && pair.gain_mps >= Some(IMPORTANT_GAIN_MPS);
    Ok(vec![
        share("later visits, compared", |_| true, |pair| pair.verdict.is_some()),
        share("gains of 0.16 m/s or more, told", is_gain, is_up).at_least(80.0),
        share("retests, called a change", |pair| pair.is_retest, is_change).at_most(10.0),
    ])
}
