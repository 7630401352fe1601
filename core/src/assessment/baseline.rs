//! The wearer's own starting point, and whether a walk really differs from earlier ones.

use serde::{Deserialize, Serialize};

use super::{Measure, Measures};
use crate::insole::Foot;
use crate::stats::{self, tidy};

/// How many walks make a baseline.
pub(crate) const BASELINE_WALKS: usize = 3;
/// Five measures are watched at once, so each needs more than the usual two standard deviations.
const NOISE_FACTOR: f64 = 3.5;
const NOISE_WALKS: usize = 30;

/// Which way a measure has moved. For every [`Measure`], up is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Direction {
    /// Up by more than the smallest detectable change.
    Up,
    /// Too little either way to tell.
    Same,
    /// Down by more than that.
    Down,
}

/// One measure of a walk against earlier walks.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Change {
    /// Which measure.
    pub measure: Measure,
    /// Its earlier value.
    pub before: f64,
    /// Its value now.
    pub now: f64,
    /// The least difference that counts for this wearer.
    pub smallest_change: f64,
    /// The verdict.
    pub direction: Direction,
}

/// A measure in the wearer's first three walks on one pair of insoles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Baseline {
    pub measure: Measure,
    pub value: f64,
    pub smallest_change: f64,
}

impl Baseline {
    /// `values` are the earlier walks' on the same insoles, oldest first.
    pub(crate) fn of(measure: Measure, values: &[f64]) -> Option<Baseline> {
        let value = stats::median(values.get(..BASELINE_WALKS)?.iter().copied())?;
        // Someone whose walks differ more from day to day than the repeat walks did needs a larger
        // change. Successive differences show that without counting recovery as noise.
        let recent = &values[values.len().saturating_sub(NOISE_WALKS)..];
        let steps = recent.windows(2).map(|pair| (pair[1] - pair[0]).abs());
        let noise = stats::median(steps)? / (0.6745 * 2f64.sqrt());
        let smallest_change = tidy(measure.smallest_change().max(NOISE_FACTOR * noise));
        Some(Baseline { measure, value, smallest_change })
    }

    pub(crate) fn compare(&self, before: f64, now: f64) -> Change {
        let direction = match now - before {
            rise if rise > self.smallest_change => Direction::Up,
            rise if rise < -self.smallest_change => Direction::Down,
            _ => Direction::Same,
        };
        Change {
            measure: self.measure,
            before,
            now,
            smallest_change: self.smallest_change,
            direction,
        }
    }

    /// A walk against the baseline of the walks before it.
    pub(crate) fn changes<'a>(
        earlier: impl Iterator<Item = &'a Measures> + Clone,
        walk: &Measures,
        affected: Option<Foot>,
    ) -> Vec<Change> {
        let change = |&measure: &Measure| {
            let same = earlier.clone().filter(|measures| measure.is_comparable(measures, walk));
            let values: Vec<f64> =
                same.filter_map(|measures| measure.of(measures, affected)).collect();
            let baseline = Baseline::of(measure, &values)?;
            Some(baseline.compare(baseline.value, measure.of(walk, affected)?))
        };
        Measure::ALL.iter().filter_map(change).collect()
    }
}

/// One walk test against another, by their mean speeds.
pub(crate) fn test_change(before_mps: f64, now_mps: f64) -> Direction {
    let limit_mps = (0.02 + 0.2 * (before_mps + now_mps) / 2.0).clamp(0.05, 0.14);
    match now_mps - before_mps {
        rise if rise > limit_mps => Direction::Up,
        rise if rise < -limit_mps => Direction::Down,
        _ => Direction::Same,
    }
}
