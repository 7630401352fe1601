//! The last seconds of one foot, in fixed memory.

use super::load_sums::{LoadSums, TOTAL};

/// Frames closer together than this are left out, which bounds the memory at any rate.
pub(super) const MIN_PERIOD_S: f64 = 0.0015;
/// A longest stance with the swing before it and the settling after it.
const KEPT_S: f64 = 11.0;
const CAPACITY: usize = 8192;
/// A search looks among this many of the latest samples first.
const RECENT_SAMPLES: usize = 512;

/// With their size in their type, writing to the columns takes one check for all.
pub(super) struct Buffer {
    times_s: Box<[f64; CAPACITY]>,
    loads: Box<[f32; CAPACITY]>,
    sums: Box<[LoadSums; CAPACITY]>,
    len: usize,
}

/// What a buffer holds, oldest first.
pub(super) struct History<'a> {
    pub times_s: &'a [f64],
    pub loads: &'a [f32],
    pub sums: &'a [LoadSums],
}

/// By way of a vector, since a phone's threads have small stacks.
fn column<T: Clone + Default>() -> Box<[T; CAPACITY]> {
    vec![T::default(); CAPACITY].try_into().ok().expect("the vector has that length")
}

impl Buffer {
    pub(super) fn new() -> Buffer {
        Buffer { times_s: column(), loads: column(), sums: column(), len: 0 }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, time_s: f64, sums: LoadSums) {
        let at = self.len % CAPACITY;
        self.times_s[at] = time_s;
        self.loads[at] = sums[TOTAL];
        self.sums[at] = sums;
        self.len = at + 1;
        if self.len == CAPACITY {
            self.forget_before(time_s - KEPT_S);
        }
    }

    pub(super) fn clear(&mut self) {
        self.len = 0;
    }

    #[cold]
    fn forget_before(&mut self, time_s: f64) {
        let count = self.history().index_at(time_s).max(1);
        self.times_s.copy_within(count.., 0);
        self.loads.copy_within(count.., 0);
        self.sums.copy_within(count.., 0);
        self.len -= count;
    }

    pub(super) fn history(&self) -> History<'_> {
        let len = self.len;
        History {
            times_s: &self.times_s[..len],
            loads: &self.loads[..len],
            sums: &self.sums[..len],
        }
    }
}

impl History<'_> {
    /// When the load passes `level` between this sample and the next.
    pub(super) fn crossing_s(&self, sample: usize, level: f32) -> f64 {
        let share = (level - self.loads[sample]) / (self.loads[sample + 1] - self.loads[sample]);
        let share = if share > 0.0 { f64::from(share.min(1.0)) } else { 0.0 };
        self.times_s[sample] + share * (self.times_s[sample + 1] - self.times_s[sample])
    }

    /// The first sample at or after a time.
    pub(super) fn index_at(&self, time_s: f64) -> usize {
        // What is asked for is nearly always recent, and so still in the cache.
        let recent = self.times_s.len().saturating_sub(RECENT_SAMPLES);
        let from = if self.times_s.get(recent).is_some_and(|&known_s| known_s < time_s) {
            recent
        } else {
            0
        };
        from + self.times_s[from..].partition_point(|&known_s| known_s < time_s)
    }
}
