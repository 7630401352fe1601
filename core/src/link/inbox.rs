//! Where the radio leaves its records. Leaving one takes a short lock and wakes nobody.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tokio::time::Instant;

use super::record::{Body, Record};
use crate::insole::Foot;

/// Over ten minutes of the busiest vendor's packets. Past it they are dropped, and show as loss.
const MAX_BYTES: usize = 8 << 20;

#[derive(Default)]
struct Pending {
    records: Vec<u8>,
    last_us: i64,
}

pub(crate) struct Inbox {
    started: Instant,
    /// Above 1 only for simulated insoles that run faster than real time.
    speed: f64,
    pending: Mutex<Pending>,
}

impl Inbox {
    pub fn new(speed: f64) -> Inbox {
        Inbox { started: Instant::now(), speed, pending: Mutex::default() }
    }

    fn pending(&self) -> MutexGuard<'_, Pending> {
        self.pending.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The real time that so many milliseconds of the walk take.
    pub fn real(&self, walk_ms: u32) -> Duration {
        Duration::from_millis(walk_ms.into()).div_f64(self.speed)
    }

    /// The time on the frames' axis.
    pub fn walk_s(&self, at: Instant) -> f64 {
        at.duration_since(self.started).as_secs_f64() * self.speed
    }

    /// The first multiple of `every` since the walk began that lies after `after`. Timers that keep
    /// to these fall due together, and so share one wake-up.
    pub fn next_beat(&self, after: Instant, every: Duration) -> Instant {
        let late_ns = after.duration_since(self.started).as_nanos() % every.as_nanos();
        after + every - Duration::from_nanos(late_ns as u64)
    }

    pub fn push(&self, foot: Foot, body: Body<'_>) {
        self.push_at(Instant::now(), foot, body);
    }

    pub fn push_at(&self, at: Instant, foot: Foot, body: Body<'_>) {
        let at_us = (self.walk_s(at) * 1e6) as i64;
        let mut pending = self.pending();
        pending.last_us = pending.last_us.max(at_us);
        if pending.records.len() < MAX_BYTES || !matches!(body, Body::Packet(..)) {
            Record { at_us: pending.last_us, foot, body }.encode(&mut pending.records);
        }
    }

    /// Replaces `records` with all that came since the last call.
    pub fn collect(&self, records: &mut Vec<u8>) {
        records.clear();
        std::mem::swap(records, &mut self.pending().records);
    }
}

#[cfg(test)]
#[test]
fn timers_that_are_set_at_different_times_fall_due_together() {
    let inbox = Inbox::new(1.0);
    let due_ms = |after_ms: u64, every_ms: u64| {
        let after = inbox.started + Duration::from_millis(after_ms);
        (inbox.next_beat(after, Duration::from_millis(every_ms)) - inbox.started).as_millis()
    };
    assert_eq!([due_ms(3000, 1000), due_ms(3337, 1000), due_ms(3801, 200)], [4000; 3]);
}
