//! How one walk went from its start to its end.

use crate::assessment::{Measure, Spell};

/// A spell has few steps, so even a slow walker's cadence must fall by this much.
const LEAST_CADENCE_FALL_SPM: f64 = 10.0;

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
            fall(timeline, Measure::Evenness.smallest_change(100.0), evenness),
            fall(timeline, LEAST_CADENCE_FALL_SPM, |s| s.cadence_spm),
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

/// When a measure fell below its start by more than `least`, and stayed there.
fn fall(timeline: &[Spell], least: f64, of: impl Fn(&Spell) -> Option<f64>) -> Fall {
    let spells: Vec<(f64, f64)> =
        timeline.iter().filter_map(|spell| Some((spell.after_s, of(spell)?))).collect();
    let [(_, first), (_, second), later @ ..] = &spells[..] else { return Fall::Unknown };
    let start = (first + second) / 2.0;
    let low_spells = later.iter().rev().take_while(|(_, value)| start - value > least).count();
    let is_level = later.iter().all(|(_, value)| (start - value).abs() <= least);
    match low_spells {
        2.. => Fall::After(later[later.len() - low_spells].0),
        _ if is_level && later.len() >= 2 => Fall::None,
        _ => Fall::Unknown,
    }
}
