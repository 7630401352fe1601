//! The air and the phone's stack: when each packet arrives, if it does.

use std::collections::VecDeque;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::Faults;
use crate::protocol::Channel;

/// The share of packets that miss a connection event and take the next.
const RETRIES: f64 = 0.1;
/// The time through the phone's stack: the least, and the mean of what is added to it.
const STACK_US: (f64, f64) = (500.0, 2000.0);

pub(super) enum Delivery {
    Packet(Channel, Vec<u8>),
    Up,
    Down,
}

pub(super) struct Radio {
    pub faults: Faults,
    /// In order of arrival.
    pub queue: VecDeque<(i64, Delivery)>,
    random: Pcg64Mcg,
    interval_us: f64,
    phase_us: f64,
    is_losing: bool,
    last_event_us: f64,
    last_us: i64,
    next_stall_us: i64,
    stalled_until_us: i64,
}

impl Radio {
    pub fn new(faults: Faults, interval_ms: f64, seed: u64) -> Radio {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let mut radio = Radio {
            faults,
            queue: VecDeque::new(),
            interval_us: interval_ms * 1000.0,
            phase_us: random.random::<f64>() * interval_ms * 1000.0,
            random,
            is_losing: faults.loss >= 1.0,
            last_event_us: 0.0,
            last_us: 0,
            next_stall_us: 0,
            stalled_until_us: 0,
        };
        radio.next_stall_us = radio.next_time_us(0, faults.stalls_per_hour);
        radio
    }

    fn uniform(&mut self) -> f64 {
        self.random.random()
    }

    pub fn happens(&mut self, chance: f64) -> bool {
        chance > 0.0 && self.uniform() < chance
    }

    fn exponential(&mut self) -> f64 {
        -(1.0 - self.uniform()).ln()
    }

    /// When something that happens at random, so often an hour, next does.
    pub fn next_time_us(&mut self, after_us: i64, per_hour: f64) -> i64 {
        after_us.saturating_add(((self.exponential() + 1e-9) * 3600e6 / per_hour) as i64)
    }

    /// Delivers without fail, after all that is already on its way.
    pub fn deliver(&mut self, at_us: i64, delivery: Delivery) {
        self.last_us = self.last_us.max(at_us);
        self.queue.push_back((self.last_us, delivery));
    }

    /// Loses all that has not arrived by then.
    pub fn cut(&mut self, at_us: i64) {
        self.queue.retain(|(arrival_us, _)| *arrival_us <= at_us);
        (self.last_us, self.stalled_until_us) = (at_us, 0);
    }

    /// Gilbert's two-state model, which loses packets in bursts.
    fn loses(&mut self) -> bool {
        let Faults { loss, burst_packets, .. } = self.faults;
        let recovery = (1.0 / burst_packets).min((1.0 - loss) / loss);
        let change = if self.is_losing { recovery } else { recovery * loss / (1.0 - loss) };
        self.is_losing ^= self.happens(change);
        self.is_losing
    }

    /// Sends a packet of samples through every fault.
    pub fn send(&mut self, at_us: i64, mut packet: &[u8]) {
        let faults = self.faults;
        if at_us >= self.next_stall_us {
            self.stalled_until_us = at_us + (faults.stall_s * 1e6) as i64;
            self.next_stall_us = self.next_time_us(self.stalled_until_us, faults.stalls_per_hour);
        }
        if self.loses() {
            return;
        }
        let mut event = ((at_us as f64 - self.phase_us) / self.interval_us).ceil();
        while self.happens(RETRIES) {
            event += 1.0;
        }
        let event_us = self.phase_us + event * self.interval_us;
        // Packets of one event go through the stack together.
        let stack_us =
            if event_us > self.last_event_us { STACK_US.1 * self.exponential() } else { 0.0 };
        self.last_event_us = self.last_event_us.max(event_us);
        let arrival_us = ((event_us + STACK_US.0 + stack_us) as i64).max(self.stalled_until_us);
        if self.happens(faults.truncation) {
            packet = &packet[..self.random.random_range(0..packet.len())];
        }
        self.deliver(arrival_us, Delivery::Packet(0, packet.to_vec()));
        if self.happens(faults.reordering) {
            self.overtake();
        }
        if self.happens(faults.duplicates) {
            self.deliver(arrival_us, Delivery::Packet(0, packet.to_vec()));
        }
    }

    /// Holds up to two waiting packets back until just after the newest.
    fn overtake(&mut self) {
        let is_packet = |(_, delivery): &&(i64, Delivery)| matches!(delivery, Delivery::Packet(..));
        let count = self.queue.iter().rev().take(3).take_while(is_packet).count();
        let first = self.queue.len() - count;
        if let Some(newest) = self.queue.pop_back() {
            self.queue.insert(first, newest);
        }
        self.queue.range_mut(first..).for_each(|(arrival_us, _)| *arrival_us = self.last_us);
    }
}
