//! How well each link did.

use serde::Serialize;

use crate::insole::PerFoot;
use crate::protocol::{Battery, Family};

/// A hole longer than this is a gap, which no step is measured across.
const GAP_US: i64 = 120_000;
const DELAY_BINS_MS: usize = 1000;

/// The links of a walk or a trace.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LinkReport {
    /// From the start to the last event.
    pub duration_s: f64,
    /// How far the right insole's clock was ahead of the left's, at the end.
    pub clock_offset_ms: Option<f64>,
    /// Each foot's link.
    #[serde(flatten)]
    pub feet: PerFoot<FootReport>,
}

/// One insole's link.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FootReport {
    /// Absent if it never connected.
    pub family: Option<Family>,
    /// How often it connected.
    pub connections: u32,
    /// Its last battery report.
    pub battery: Option<Battery>,
    /// Its last signal strength.
    pub rssi_dbm: Option<i16>,
    /// Packets of samples that were used.
    pub packets: u64,
    /// Pressure samples that were used.
    pub samples: u64,
    /// Samples missing between the first and the last, outages included.
    pub lost_samples: u64,
    /// Their share of all samples.
    pub loss: Option<f64>,
    /// For a dense insole that sampled sparsely, the share of its cells that it read, swing included.
    pub share_read: Option<f64>,
    /// Holes longer than 0.12 s.
    pub gaps: u64,
    /// The longest hole.
    pub longest_gap_s: f64,
    /// Packets that came again.
    pub duplicates: u64,
    /// Packets that were put back in order.
    pub reordered: u64,
    /// Packets that came too late for that.
    pub late: u64,
    /// Packets whose stamp fitted neither their neighbours nor their arrival.
    pub bad_stamps: u64,
    /// Packets that could not be decoded.
    pub malformed: u64,
    /// How often its clock had to be found afresh, as after a reboot.
    pub clock_restarts: u32,
    /// How much longer than the quickest packets the median packet took.
    pub jitter_median_ms: Option<f64>,
    /// The same for the 99th percentile, counted up to a second.
    pub jitter_p99_ms: Option<f64>,
    /// The same for the slowest packet.
    pub jitter_max_ms: Option<f64>,
    /// How much faster than the host's its clock runs. Absent in the first minute or so.
    pub drift_ppm: Option<f64>,
    /// How far off that may be. It shrinks for the first eight minutes.
    pub drift_within_ppm: Option<f64>,
}

/// Packets that were dropped.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rejects {
    pub duplicates: u64,
    pub late: u64,
    pub bad_stamps: u64,
}

#[derive(Default)]
pub(super) struct Tally {
    pub rejects: Rejects,
    pub packets: u64,
    pub reordered: u64,
    pub clock_restarts: u32,
    samples: u64,
    lost_samples: u64,
    gaps: u64,
    longest_gap_us: i64,
    last: Option<(i64, Option<u16>)>,
    delays_by_ms: Vec<u64>,
    longest_delay_us: Option<f64>,
}

impl Tally {
    pub fn count_packet(&mut self, delay_us: f64, was_overtaken: bool) {
        self.packets += 1;
        self.reordered += u64::from(was_overtaken);
        self.delays_by_ms.resize(DELAY_BINS_MS + 1, 0);
        self.delays_by_ms[((delay_us / 1000.0).round() as usize).min(DELAY_BINS_MS)] += 1;
        self.longest_delay_us = Some(self.longest_delay_us.unwrap_or(0.0).max(delay_us));
    }

    pub fn count_sample(&mut self, time_us: i64, count: Option<u16>, period_us: i64) {
        self.samples += 1;
        let Some((last_us, last_count)) = self.last.replace((time_us, count)) else { return };
        let step_us = time_us - last_us;
        let by_time = ((step_us + period_us / 2) / period_us) as u64;
        // A counter is exact where stamps jitter, but it jumps at a new subscription.
        let by_count =
            count.zip(last_count).map(|(count, last)| u64::from(count.wrapping_sub(last)));
        let periods =
            by_count.filter(|n| n.abs_diff(by_time) <= 1 + by_time / 20).unwrap_or(by_time);
        self.lost_samples += periods.saturating_sub(1);
        if periods > 1 {
            self.gaps += u64::from(step_us > GAP_US);
            self.longest_gap_us = self.longest_gap_us.max(step_us);
        }
    }

    /// Counts a sample of an exported session, of which nothing else is known.
    pub fn count_stored_sample(&mut self) {
        self.samples += 1;
    }

    fn delay_ms(&self, share: f64) -> Option<f64> {
        let (wanted, mut seen) = (self.delays_by_ms.iter().sum::<u64>() as f64 * share, 0);
        let reaches = |count: &u64| {
            seen += count;
            seen as f64 >= wanted
        };
        self.delays_by_ms.iter().position(reaches).map(|ms| ms as f64)
    }

    pub fn report(&self) -> FootReport {
        FootReport {
            packets: self.packets,
            samples: self.samples,
            lost_samples: self.lost_samples,
            loss: self
                .last
                .map(|_| self.lost_samples as f64 / (self.samples + self.lost_samples) as f64),
            gaps: self.gaps,
            longest_gap_s: self.longest_gap_us as f64 / 1e6,
            duplicates: self.rejects.duplicates,
            reordered: self.reordered,
            late: self.rejects.late,
            bad_stamps: self.rejects.bad_stamps,
            clock_restarts: self.clock_restarts,
            jitter_median_ms: self.delay_ms(0.5),
            jitter_p99_ms: self.delay_ms(0.99),
            jitter_max_ms: self.longest_delay_us.map(|us| (us / 1000.0).round()),
            ..FootReport::default()
        }
    }
}
