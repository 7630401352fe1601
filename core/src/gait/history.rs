//! The last seconds of one foot, in fixed memory.

use super::lanes::{Lanes, TOTAL};

/// Frames closer together than this are left out, which bounds the memory at any rate.
pub(super) const MIN_PERIOD_S: f64 = 0.0015;
/// A longest stance with the swing before it and the settling after it.
const KEPT_S: f64 = 11.0;
const CAPACITY: usize = 8192;

pub(super) struct History {
    pub times_s: Vec<f64>,
    pub loads: Vec<f32>,
    pub lanes: Vec<Lanes>,
}

impl History {
    pub(super) fn new() -> History {
        History {
            times_s: Vec::with_capacity(CAPACITY),
            loads: Vec::with_capacity(CAPACITY),
            lanes: Vec::with_capacity(CAPACITY),
        }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, time_s: f64, lanes: Lanes) {
        if self.times_s.len() == CAPACITY {
            self.forget(self.index_at(time_s - KEPT_S).max(1));
        }
        self.times_s.push(time_s);
        self.loads.push(lanes[TOTAL]);
        self.lanes.push(lanes);
    }

    pub(super) fn clear(&mut self) {
        self.forget(self.times_s.len());
    }

    #[cold]
    fn forget(&mut self, count: usize) {
        self.times_s.drain(..count);
        self.loads.drain(..count);
        self.lanes.drain(..count);
    }

    /// The first sample at or after a time.
    pub(super) fn index_at(&self, time_s: f64) -> usize {
        // What is asked for is nearly always recent, and so still in the cache.
        let recent = self.times_s.len().saturating_sub(256);
        let from = if self.times_s.get(recent).is_some_and(|&known_s| known_s < time_s) {
            recent
        } else {
            0
        };
        from + self.times_s[from..].partition_point(|&known_s| known_s < time_s)
    }
}
