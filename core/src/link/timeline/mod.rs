//! One insole's samples, put in order and moved onto the host's clock.
//!
//! Stamps are unwrapped against the newest sample. One that does not follow on is a stray: alone it
//! is dropped, and a run of them means that the clock jumped. After a jump or a new connection,
//! samples wait until their lag shows whether the old clock carries on or a new one has begun.

mod queue;

use queue::{Held, Queue};

use super::clock_fit::{ClockFit, Floor, Point};
use super::report::{Rejects, Tally};
use crate::protocol::{Decoded, Timing};
use crate::stats::nearest;

/// How long a sample waits for a missing one before it: two slow connection intervals.
const REORDER_US: i64 = 100_000;
/// A step forward of up to this is taken on trust, however late it comes.
const CONTINUES_US: i64 = 1_000_000;
/// A packet cannot beat the quickest so far by more than one slow connection interval.
const EARLY_US: f64 = -50e3;
/// The delay of a packet that is on time.
const ON_TIME_US: std::ops::Range<f64> = -15e3..20e3;
/// Strays must keep each other company for this long before they are believed.
const JUMP_US: i64 = 150_000;
const JUMP_PACKETS: u32 = 3;
/// A new clock is watched for this long. With a save each second, less than 2 s is ever unsaved.
const SETTLE_US: i64 = 700_000;
/// It is watched for longer while a backlog drains, which shows as a lag that keeps falling.
const DRAINING_US: i64 = 20_000;
const DRAINED_US: i64 = 250_000;
/// After a longer outage, fresh lags say more than the old drift does.
const REJOIN_US: i64 = 60_000_000;
/// Corrections stretch time by at most this share, and larger ones are made across a gap.
const SLEW: f64 = 0.02;
const STEP_US: f64 = 50e3;
/// Times are rounded, so that they compress well.
const RESOLUTION_US: f64 = 100.0;

/// A sample on the host's clock.
pub(super) struct Timed<'a> {
    pub time_us: i64,
    /// Whether the clock broke since the previous one.
    pub follows_break: bool,
    pub readings: &'a mut [f32],
    pub imu: Option<crate::insole::Imu>,
    pub range_m: Option<f32>,
}

/// Packets that follow on from each other, on a clock that is not yet placed.
#[derive(Clone, Copy)]
struct Run {
    began_us: i64,
    newest_us: i64,
    /// Those that came in order, and those that did not.
    packets: u32,
    overtaken: u32,
    floor: Floor,
    fell_us: i64,
    /// The counts to go back to if these packets prove sound.
    rejects_before: Rejects,
}

impl Run {
    fn new(at_us: i64, stamp_us: i64, rejects_before: Rejects) -> Run {
        let floor = Floor::default();
        Run {
            began_us: at_us,
            newest_us: stamp_us,
            packets: 0,
            overtaken: 0,
            floor,
            fell_us: at_us,
            rejects_before,
        }
    }

    fn add(&mut self, at_us: i64, point: Point) {
        if self.floor.best().is_some_and(|best| point.lag_us < best.lag_us - DRAINING_US) {
            self.fell_us = at_us;
        }
        self.floor.add(point);
        match point.device_us < self.newest_us {
            true => self.overtaken += 1,
            false => self.packets += 1,
        }
        self.newest_us = self.newest_us.max(point.device_us);
    }
}

#[derive(Clone, Copy)]
struct Released {
    device_us: i64,
    offset_us: f64,
}

#[derive(Default)]
pub(super) struct Timeline {
    fit: Option<ClockFit>,
    /// The newest stamp of a placed clock. Absent while the clock is unknown.
    newest_us: Option<i64>,
    queue: Queue,
    /// Strays, or every packet while the clock is unknown.
    run: Option<Run>,
    run_queue: Queue,
    released: Option<Released>,
    last_time_us: Option<i64>,
    /// The latest packets' stamps, to tell a duplicate from a straggler.
    recent_us: [i64; 32],
    recent_count: usize,
    pub tally: Tally,
}

/// The time nearest to `near_us` that a wrapping stamp can stand for.
pub(super) fn unwrap(stamp_us: i64, near_us: i64, wrap_us: i64) -> i64 {
    near_us + (stamp_us - near_us + wrap_us / 2).rem_euclid(wrap_us) - wrap_us / 2
}

/// Queues a packet whose first sample was taken at `first_us`. Returns whether any of it was new.
fn enqueue(queue: &mut Queue, first_us: i64, at_us: i64, packet: &Decoded) -> bool {
    packet.samples.iter().fold(false, |is_new, sample| {
        let device_us = first_us + sample.stamp_us - packet.samples[0].stamp_us;
        queue.insert(device_us, at_us, sample, &packet.readings[sample.readings.clone()]) | is_new
    })
}

/// A packet leaves the insole after its last sample, so that one times it.
fn point_of(first_us: i64, at_us: i64, packet: &Decoded) -> Point {
    let span_us =
        packet.samples.last().map_or(0, |last| last.stamp_us - packet.samples[0].stamp_us);
    Point { device_us: first_us + span_us, lag_us: at_us - first_us - span_us }
}

impl Timeline {
    pub fn fit(&self) -> Option<&ClockFit> {
        self.fit.as_ref()
    }

    /// The insole's clock minus the host's, at this time on the host's.
    pub fn lead_us(&self, at_us: i64) -> Option<i64> {
        let fit = self.fit.as_ref()?;
        Some(-fit.offset_us(at_us - fit.offset_us(self.released?.device_us) as i64) as i64)
    }

    /// Whether time alone will release something.
    pub fn is_holding(&self) -> bool {
        !self.queue.held.is_empty() || (self.newest_us.is_none() && self.run.is_some())
    }

    pub fn accept(&mut self, at_us: i64, packet: &Decoded, timing: Timing) {
        let Some(stamp_us) = packet.samples.first().map(|sample| sample.stamp_us) else { return };
        let (Some(fit), Some(newest_us)) = (&mut self.fit, self.newest_us) else {
            return self.extend_run(at_us, stamp_us, packet, timing);
        };
        let first_us = unwrap(stamp_us, newest_us, timing.wrap_us);
        let point = point_of(first_us, at_us, packet);
        let delay_us = fit.delay_us(point);
        let is_fresh = self.released.is_none_or(|released| first_us > released.device_us);
        let continues = first_us - newest_us <= CONTINUES_US || delay_us < ON_TIME_US.end;
        if is_fresh && continues && delay_us > EARLY_US {
            if !enqueue(&mut self.queue, first_us, at_us, packet) {
                self.tally.rejects.duplicates += 1;
                return;
            }
            fit.observe(point);
            self.tally.count_packet(delay_us, first_us < newest_us);
            self.newest_us = Some(newest_us.max(point.device_us));
            self.recent_us[self.recent_count % self.recent_us.len()] = first_us;
            self.recent_count += 1;
            self.run = None;
            return self.run_queue.clear();
        }
        self.extend_run(at_us, stamp_us, packet, timing);
        let rejects = &mut self.tally.rejects;
        match newest_us - first_us {
            _ if self.recent_us.contains(&first_us) => rejects.duplicates += 1,
            0..CONTINUES_US => rejects.late += 1,
            _ => rejects.bad_stamps += 1,
        }
    }

    fn extend_run(&mut self, at_us: i64, stamp_us: i64, packet: &Decoded, timing: Timing) {
        let is_settling = self.newest_us.is_none();
        let near = |run: &Run| unwrap(stamp_us, run.newest_us, timing.wrap_us);
        if self.run.is_some_and(|run| (near(&run) - run.newest_us).abs() > CONTINUES_US) {
            // Whichever of the two has no company is the false one.
            self.tally.rejects.bad_stamps += u64::from(is_settling);
            if is_settling && self.run.is_some_and(|run| run.packets > 1) {
                return;
            }
            self.run = None;
            self.run_queue.clear();
        }
        let run = self.run.get_or_insert(Run::new(at_us, stamp_us, self.tally.rejects));
        let first_us = near(run);
        if self.run_queue.is_full() {
            self.tally.rejects.late += u64::from(is_settling);
        } else if enqueue(&mut self.run_queue, first_us, at_us, packet) {
            run.add(at_us, point_of(first_us, at_us, packet));
        } else {
            self.tally.rejects.duplicates += u64::from(is_settling);
        }
    }

    /// Hands over every sample that need wait no longer at `now_us`.
    pub fn release(&mut self, now_us: i64, timing: Timing, out: &mut impl FnMut(Timed<'_>)) {
        if let Some(run) = self.run {
            let is_full = self.run_queue.is_full();
            let has_jumped =
                run.packets >= JUMP_PACKETS && (now_us - run.began_us >= JUMP_US || is_full);
            if self.newest_us.is_some() && has_jumped {
                self.tally.rejects = run.rejects_before;
                self.drain(None, timing, out);
                self.newest_us = None;
            }
            if self.newest_us.is_none() {
                let is_steady =
                    now_us - run.began_us >= SETTLE_US && now_us - run.fell_us >= DRAINED_US;
                self.settle(is_steady || is_full, timing);
            }
        }
        self.drain(Some(now_us), timing, out);
    }

    /// Hands over all that is left. The next packet may come from any clock.
    pub fn interrupt(&mut self, timing: Timing, out: &mut impl FnMut(Timed<'_>)) {
        if self.newest_us.is_none() {
            self.settle(true, timing);
        }
        self.drain(None, timing, out);
        (self.newest_us, self.run) = (None, None);
        self.run_queue.clear();
    }

    /// Places the run on the old clock if it fits there, or else, if `must`, on a new one.
    fn settle(&mut self, must: bool, timing: Timing) {
        let Some((run, floor)) = self.run.and_then(|run| Some((run, run.floor.best()?))) else {
            return;
        };
        let rejoined = self.fit.as_ref().zip(self.released).and_then(|(fit, released)| {
            let expected_us = floor.device_us + floor.lag_us - released.offset_us as i64;
            let shift_us = unwrap(floor.device_us, expected_us, timing.wrap_us) - floor.device_us;
            let point =
                Point { device_us: floor.device_us + shift_us, lag_us: floor.lag_us - shift_us };
            let is_recent = point.device_us - released.device_us < REJOIN_US;
            (run.packets > 1 && is_recent && ON_TIME_US.contains(&fit.delay_us(point)))
                .then_some(shift_us)
        });
        if rejoined.is_none() {
            if !must {
                return;
            }
            self.tally.clock_restarts += u32::from(self.fit.is_some());
            self.fit = Some(
                self.fit.as_ref().map_or_else(|| ClockFit::new(floor), |fit| fit.restarted(floor)),
            );
            self.released = None;
        }
        let shift_us = rejoined.unwrap_or(0);
        std::mem::swap(&mut self.queue, &mut self.run_queue);
        self.queue.held.iter_mut().for_each(|held| held.device_us += shift_us);
        (self.newest_us, self.run) = (Some(run.newest_us + shift_us), None);
        self.tally.packets += u64::from(run.packets + run.overtaken);
        self.tally.reordered += u64::from(run.overtaken);
    }

    fn drain(&mut self, now_us: Option<i64>, timing: Timing, out: &mut impl FnMut(Timed<'_>)) {
        while let (Some(fit), Some(next)) = (&self.fit, self.queue.held.front()) {
            // The newest sample waits even when it is next, because its other half may follow.
            let is_next =
                |last: Released| next.device_us - last.device_us < timing.period_us * 3 / 2;
            let is_due = now_us.is_none_or(|now_us| now_us - next.arrived_us >= REORDER_US);
            if !(is_due
                || self.queue.is_full()
                || (self.queue.held.len() > 1 && self.released.is_some_and(is_next)))
            {
                return;
            }
            let (device_us, wanted_us) = (next.device_us, fit.offset_us(next.device_us));
            let slewed_us = self
                .released
                .filter(|last| (wanted_us - last.offset_us).abs() < STEP_US)
                .map(|last| {
                    let limit_us = SLEW * (device_us - last.device_us).abs() as f64;
                    wanted_us.clamp(last.offset_us - limit_us, last.offset_us + limit_us)
                });
            let offset_us = slewed_us.unwrap_or(wanted_us);
            let time_us = (nearest((device_us as f64 + offset_us) / RESOLUTION_US) as f64
                * RESOLUTION_US) as i64;
            let rises = self.last_time_us.is_none_or(|last_us| time_us > last_us);
            let follows_break = slewed_us.is_none() && self.last_time_us.is_some();
            if rises {
                (self.released, self.last_time_us) =
                    (Some(Released { device_us, offset_us }), Some(time_us));
            }
            let tally = &mut self.tally;
            self.queue.pop(|Held { readings, count, imu, range_m, .. }| {
                if rises && !readings.is_empty() {
                    tally.count_sample(time_us, *count, timing.period_us);
                }
                if rises {
                    out(Timed { time_us, follows_break, readings, imu: *imu, range_m: *range_m });
                }
            });
        }
    }
}
