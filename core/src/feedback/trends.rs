//! What can honestly be said of the last walk against those before it, and of its own course.

use super::{History, Walk};
use crate::assessment::{BASELINE_WALKS, Baseline, Change, Direction, Measure, Spell};
use crate::stats;

/// "Your last walks" are up to this many, within this many days.
const RECENT_WALKS: usize = 7;
const RECENT_DAYS: i64 = 14;
/// A marked decline is twice the smallest change, and at least this share of the earlier value.
/// People stroll by choice, so pace must fall further. These limits have had no clinical trial.
const MARKED_EVENNESS_FALL: f64 = 0.2;
const MARKED_PACE_FALL: f64 = 0.35;

#[derive(Default)]
pub(super) struct Trends {
    /// Against the first walks on these insoles.
    pub gains: Vec<Change>,
    /// Against the last walks.
    pub falls: Vec<Change>,
    pub is_marked_decline: bool,
    /// Whether there were recent walks to compare with.
    pub was_compared: bool,
    pub has_baseline: bool,
}

impl Trends {
    pub(super) fn of(history: &History) -> Trends {
        let mut trends = Trends::default();
        let Some(latest) = history.walks.last() else { return trends };
        for &measure in Measure::ALL {
            let mut earlier: Vec<(&Walk, f64)> = history.measured(measure).collect();
            let Some((_, now)) = earlier.pop_if(|(walk, _)| walk.id == latest.id) else { continue };
            earlier.retain(|(walk, _)| measure.is_comparable(&walk.measures, &latest.measures));
            let values: Vec<f64> = earlier.iter().map(|&(_, value)| value).collect();
            let Some(baseline) = Baseline::of(measure, &values) else { continue };
            trends.has_baseline = true;
            let is_recent =
                |walk: &Walk| history.day_of(latest) - history.day_of(walk) <= RECENT_DAYS;
            let recent =
                earlier.iter().rev().take(RECENT_WALKS).filter(|(walk, _)| is_recent(walk));
            let recent: Vec<f64> = recent.map(|&(_, value)| value).collect();
            let before = (recent.len() >= BASELINE_WALKS).then(|| stats::median(recent)).flatten();
            trends.was_compared |= before.is_some();
            let fall = before
                .map(|before| baseline.compare(before, now))
                .filter(|c| c.direction == Direction::Down);
            let gain = baseline.compare(baseline.value, now);
            trends
                .gains
                .extend((gain.direction == Direction::Up && fall.is_none()).then_some(gain));
            trends.is_marked_decline |= fall.is_some_and(|fall| is_marked(&fall));
            trends.falls.extend(fall);
        }
        // Quicker steps are no gain if they are shorter, so speed decides where it is known.
        let has_speed = history.measured(Measure::Speed).nth(BASELINE_WALKS).is_some()
            && latest.measures.speed_mps.is_some();
        for changes in [&mut trends.gains, &mut trends.falls] {
            changes.retain(|change| !(has_speed && change.measure == Measure::Cadence));
        }
        if trends.is_marked_decline {
            trends.gains.clear();
        }
        trends
    }
}

fn is_marked(fall: &Change) -> bool {
    let share = match fall.measure {
        Measure::Evenness => MARKED_EVENNESS_FALL,
        Measure::Cadence | Measure::Speed => MARKED_PACE_FALL,
        // Other shoes, or an insole that has slipped, can move these a long way.
        Measure::HeelFirst | Measure::Roll => return false,
    };
    fall.before - fall.now >= (share * fall.before).max(2.0 * fall.measure.smallest_change())
}

/// How a walk went from its start to its end.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Course {
    Unknown,
    KeptUp,
    LessEvenAfter(f64),
    SlowerAfter(f64),
}

impl Course {
    pub(super) fn of(timeline: &[Spell]) -> Course {
        let evenness =
            |spell: &Spell| spell.swing_left_over_right.map(|ratio| 100.0 * ratio.min(1.0 / ratio));
        match (
            fall(timeline, Measure::Evenness, evenness),
            fall(timeline, Measure::Cadence, |s| s.cadence_spm),
        ) {
            (Fall::After(after_s), _) => Course::LessEvenAfter(after_s),
            (_, Fall::After(after_s)) => Course::SlowerAfter(after_s),
            (Fall::None, Fall::None) => Course::KeptUp,
            _ => Course::Unknown,
        }
    }
}

enum Fall {
    Unknown,
    None,
    After(f64),
}

/// When a measure fell below its start by more than the smallest change, and stayed there.
fn fall(timeline: &[Spell], measure: Measure, of: impl Fn(&Spell) -> Option<f64>) -> Fall {
    let spells: Vec<(f64, f64)> =
        timeline.iter().filter_map(|spell| Some((spell.after_s, of(spell)?))).collect();
    let [(_, first), (_, second), later @ ..] = &spells[..] else { return Fall::Unknown };
    let start = (first + second) / 2.0;
    let low_spells = later
        .iter()
        .rev()
        .take_while(|(_, value)| start - value > measure.smallest_change())
        .count();
    let is_level =
        later.iter().all(|(_, value)| (start - value).abs() <= measure.smallest_change());
    match low_spells {
        2.. => Fall::After(later[later.len() - low_spells].0),
        _ if is_level && later.len() >= 2 => Fall::None,
        _ => Fall::Unknown,
    }
}
