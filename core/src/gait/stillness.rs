//! Remembers when an insole was silent or frozen.

use std::collections::VecDeque;
use std::hint::select_unpredictable;

/// A load that has not changed for this long comes from no living foot.
const STILL_S: f64 = 2.0;
const KEPT_SPELLS: usize = 16;

pub(super) struct Stillness {
    /// The last load, and since when it has been the same.
    load: f32,
    since_s: f64,
    spells_s: VecDeque<(f64, f64)>,
}

impl Stillness {
    pub(super) fn new() -> Stillness {
        let spells_s = VecDeque::with_capacity(KEPT_SPELLS);
        Stillness { load: f32::NAN, since_s: f64::NEG_INFINITY, spells_s }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, time_s: f64, load: f32) {
        let has_moved = load != self.load;
        if time_s - self.since_s > STILL_S && has_moved {
            self.end_spell(time_s);
        }
        self.load = load;
        self.since_s = select_unpredictable(has_moved, time_s, self.since_s);
    }

    #[cold]
    fn end_spell(&mut self, time_s: f64) {
        if self.spells_s.len() == KEPT_SPELLS {
            self.spells_s.pop_front();
        }
        self.spells_s.push_back((self.since_s, time_s));
    }

    pub(super) fn was_blind(&self, time_s: f64) -> bool {
        let mut spells_s = self.spells_s.iter().copied().chain([(self.since_s, f64::INFINITY)]);
        spells_s.any(|(from_s, to_s)| from_s + STILL_S < time_s && time_s <= to_s)
    }
}
