//! Tells a dip in mid-stance from a swing, where load passes over a part of the sole with no sensor.
//!
//! A foot lands on the same part each time. Load that returns on another part is the same stance.

use super::history::History;
use super::load_sums::LoadSums;
use super::trigger::Loading;

/// How far from a trigger the start of its rise or fall is looked for.
const EDGE_S: f64 = 0.3;
/// Two changes of load are on different parts of the sole if this share of them is.
const MIN_MOVED: f32 = 0.6;

type Shares = [f32; 4];

/// Each region's share of what `high` has more than `low`.
pub(super) fn shares_above(low: &LoadSums, high: &LoadSums) -> Option<Shares> {
    let gains: Shares = std::array::from_fn(|region| (high[region] - low[region]).max(0.0));
    let whole: f32 = gains.iter().sum();
    (whole > 0.0).then(|| gains.map(|gain| gain / whole))
}

/// The same between two samples.
fn shares(history: &History, low: usize, high: usize) -> Option<Shares> {
    shares_above(history.sums.get(low)?, history.sums.get(high)?)
}

/// Those of the rise to the sample `to`, from the lowest load since `from_s`.
fn rise(history: &History, from_s: f64, to: usize) -> Option<Shares> {
    let loads = history.loads;
    let low = (history.index_at(from_s)..to).min_by(|&a, &b| loads[a].total_cmp(&loads[b]))?;
    shares(history, low, to)
}

fn landing(history: &History, loading: &Loading) -> Option<Shares> {
    rise(history, loading.on_s - EDGE_S, history.index_at(loading.on_s))
}

/// The share of load that lies on other regions in one than in the other.
pub(super) fn share_moved(one: Option<Shares>, other: Option<Shares>) -> Option<f32> {
    Some(one?.iter().zip(other?).map(|(a, b)| (a - b).abs()).sum::<f32>() / 2.0)
}

/// Whether the load that has risen since `low_s` lies elsewhere than that loading's landing did.
pub(super) fn has_moved_on(history: &History, loading: &Loading, low_s: f64) -> bool {
    let now = rise(history, low_s, history.loads.len() - 1);
    share_moved(landing(history, loading), now).is_some_and(|share| share > MIN_MOVED)
}

/// Whether a loading ended on the part that it landed on, as a heel's own does.
pub(super) fn never_rolled(history: &History, loading: &Loading) -> bool {
    let (loads, off) = (history.loads, history.index_at(loading.off_s));
    let from = history.index_at(loading.off_s - EDGE_S);
    let high = (from..off).max_by(|&a, &b| loads[a].total_cmp(&loads[b]));
    let fall = high.and_then(|high| shares(history, off, high));
    share_moved(landing(history, loading), fall).is_some_and(|share| share < 1.0 - MIN_MOVED)
}
