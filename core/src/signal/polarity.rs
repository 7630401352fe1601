//! Finds an insole whose readings fall under load, as when a voltage divider is wired the other way.
//!
//! A foot in the air holds one level, and for less than half of each stride. So readings are upside
//! down if their high spells are the shorter and flat, and their low spells are not flat. A lone
//! heel sensor also has short high spells, but its flat ones are the low.

use super::levels::Levels;

/// Shares of the range at which a spell turns high and low.
const HIGH_LEVEL: f32 = 0.6;
const LOW_LEVEL: f32 = 0.4;
/// A sample within this share of the range of its spell's extreme is on its plateau.
const PLATEAU_DEPTH: f32 = 0.04;
/// Shares of a spell on its plateau: a swing has more than the first, and a stance less than the second.
const MIN_SWING_PLATEAU: f32 = 0.6;
const MAX_STANCE_PLATEAU: f32 = 0.45;
/// The swings and stances of walking, measured at half load.
const SWING_S: std::ops::Range<f64> = 0.25..2.5;
const STANCE_S: std::ops::Range<f64> = 0.35..5.0;
/// A swing takes no more of a stride than this, at half load.
const MAX_SWING_SHARE: f64 = 0.56;
/// The range must stand this many times clear of the noise's reach.
const MIN_CLEARANCE: f32 = 2.0;
/// With less than this share of the widest range, the wearer only sways, which can look like anything.
const MIN_RANGE_SHARE: f32 = 0.25;
/// This many strides in a row decide. The engine counts nothing in that time.
const STRIDES_TO_TURN: u32 = 2;
const STRIDES_TO_TRUST: u32 = 6;
/// The samples of a spell are this far apart, which bounds their number.
const SAMPLE_EVERY_S: f64 = 0.019;
const MAX_SAMPLES: usize = 320;

#[derive(Clone, Copy)]
struct Spell {
    duration_s: f64,
    plateau_share: f32,
}

pub(super) struct Polarity {
    pub is_inverted: bool,
    is_decided: bool,
    is_high: bool,
    since_s: f64,
    sampled_s: f64,
    /// Of the spell that is going on.
    loads: Vec<f32>,
    last_spell: Option<Spell>,
    /// Spells in a row that, with the one before, make a stride upside down and the right way up.
    inverted_spells: u32,
    upright_spells: u32,
}

impl Polarity {
    pub(super) fn new() -> Polarity {
        Polarity {
            is_inverted: false,
            is_decided: false,
            is_high: false,
            since_s: f64::MIN,
            sampled_s: f64::MIN,
            loads: Vec::with_capacity(MAX_SAMPLES),
            last_spell: None,
            inverted_spells: 0,
            upright_spells: 0,
        }
    }

    /// Says whether this sample shows that the readings are upside down. That happens once at most.
    #[inline(always)]
    pub(super) fn turns_round(&mut self, time_s: f64, load: f32, levels: &Levels) -> bool {
        !self.is_decided
            && time_s - self.sampled_s >= SAMPLE_EVERY_S
            && self.add(time_s, load, levels)
    }

    #[inline(never)]
    fn add(&mut self, time_s: f64, load: f32, levels: &Levels) -> bool {
        let range = levels.range();
        self.sampled_s = time_s;
        let least = (MIN_CLEARANCE * range.noise_reach()).max(MIN_RANGE_SHARE * levels.widest());
        if range.height <= least {
            return false;
        }
        let level = (load - range.floor) / range.height;
        if if self.is_high { level < LOW_LEVEL } else { level > HIGH_LEVEL } {
            let depth = PLATEAU_DEPTH * range.height + range.noise_reach();
            self.end_spell(time_s, depth);
        }
        if self.loads.len() < MAX_SAMPLES {
            // The extreme is then the largest in either kind of spell.
            self.loads.push(if self.is_high { load } else { -load });
        }
        self.is_inverted = self.inverted_spells + 1 >= 2 * STRIDES_TO_TURN;
        self.is_decided = self.is_inverted || self.upright_spells + 1 >= 2 * STRIDES_TO_TRUST;
        self.is_inverted
    }

    fn end_spell(&mut self, time_s: f64, plateau_depth: f32) {
        let extreme = self.loads.iter().copied().fold(f32::MIN, f32::max);
        let on_plateau = self.loads.iter().filter(|&&load| load >= extreme - plateau_depth).count();
        let spell = Spell {
            duration_s: time_s - self.since_s,
            plateau_share: on_plateau as f32 / self.loads.len() as f32,
        };
        if let Some(last) = self.last_spell.replace(spell) {
            let (high, low) = if self.is_high { (spell, last) } else { (last, spell) };
            let count = |spells: u32, is_so: bool| if is_so { spells + 1 } else { 0 };
            self.inverted_spells = count(self.inverted_spells, is_stride(high, low));
            self.upright_spells = count(self.upright_spells, is_stride(low, high));
        }
        self.loads.clear();
        self.since_s = time_s;
        self.is_high = !self.is_high;
    }
}

fn is_stride(swing: Spell, stance: Spell) -> bool {
    SWING_S.contains(&swing.duration_s)
        && STANCE_S.contains(&stance.duration_s)
        && swing.duration_s <= MAX_SWING_SHARE * (swing.duration_s + stance.duration_s)
        && swing.plateau_share >= MIN_SWING_PLATEAU
        && stance.plateau_share <= MAX_STANCE_PLATEAU
}
