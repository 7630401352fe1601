//! The offset and drift of one insole's clock, from arrival times alone.
//!
//! A packet's lag, its arrival minus its stamp, is the offset plus a delay that is never negative.
//! Bursts and stalls only add delay, so the clock is the line that runs under all lags. This is the
//! linear programme of Moon, Skelly and Towsley (1999), solved on the lower convex hull.

use std::collections::VecDeque;

const BUCKET_US: i64 = 2_000_000;
/// About eight minutes: long enough to fix a slope, short enough to follow a warming crystal.
const BUCKETS: usize = 256;
/// Four times what Bluetooth allows even a sleep clock.
const MAX_SLOPE: f64 = 2000e-6;
/// Connection events hide a drift until it has added up to about a sample period. A slope
/// therefore counts half once it rests on this long a span, or explains this large a change.
const TRUSTED_SPAN_US: f64 = 40e6;
const TRUSTED_RISE_US: f64 = 15e3;
/// A floor that stays this much higher, for this many buckets, is a clock that was set back.
const SHIFT_US: f64 = 30e3;
const SHIFT_BUCKETS: usize = 6;
/// The most that connection events hide of a clock that samples at 100 Hz.
const STAIR_US: f64 = 10e3;
/// Over less, the uncertainty is far more than any crystal's drift.
const DRIFT_SPAN_US: f64 = 45e6;

#[derive(Clone, Copy, Debug)]
pub(super) struct Drift {
    /// Positive for an insole that runs fast.
    pub ppm: f64,
    pub within_ppm: f64,
}

/// The two lowest lags of a stretch. The second stands for it, so one false stamp moves nothing.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Floor([Option<Point>; 2]);

#[derive(Clone, Copy, Debug)]
pub(super) struct Point {
    pub device_us: i64,
    pub lag_us: i64,
}

impl Floor {
    pub fn add(&mut self, point: Point) {
        let is_below = |other: Option<Point>| other.is_none_or(|other| point.lag_us < other.lag_us);
        if is_below(self.0[0]) {
            self.0 = [Some(point), self.0[0]];
        } else if is_below(self.0[1]) {
            self.0[1] = Some(point);
        }
    }

    pub fn confirmed(&self) -> Option<Point> {
        self.0[1]
    }

    pub fn best(&self) -> Option<Point> {
        self.0[1].or(self.0[0])
    }
}

pub(super) struct ClockFit {
    /// The line passes through this point.
    anchor: Point,
    slope: f64,
    /// What the slope falls back on: the drift before the insole restarted.
    prior_slope: f64,
    earlier_drift: Option<Drift>,
    floors: VecDeque<Point>,
    hull: Vec<Point>,
    bucket: Floor,
    bucket_start_us: i64,
}

impl ClockFit {
    pub fn new(first: Point) -> ClockFit {
        let mut floors = VecDeque::with_capacity(BUCKETS);
        floors.push_back(first);
        ClockFit {
            anchor: first,
            slope: 0.0,
            prior_slope: 0.0,
            earlier_drift: None,
            floors,
            hull: Vec::with_capacity(BUCKETS),
            bucket: Floor::default(),
            bucket_start_us: first.device_us,
        }
    }

    /// The same crystal, counting from somewhere else.
    pub fn restarted(&self, first: Point) -> ClockFit {
        let (slope, earlier_drift) = (self.slope, self.drift());
        ClockFit { slope, prior_slope: slope, earlier_drift, ..ClockFit::new(first) }
    }

    /// What to add to a time on the insole's clock to get the host's.
    pub fn offset_us(&self, device_us: i64) -> f64 {
        self.anchor.lag_us as f64 + self.slope * (device_us - self.anchor.device_us) as f64
    }

    /// How much longer than the quickest packets this one took.
    pub fn delay_us(&self, point: Point) -> f64 {
        point.lag_us as f64 - self.offset_us(point.device_us)
    }

    /// The drift to report. Connection events turn the floor into a staircase, whose slope least
    /// squares finds sooner than the hull does.
    pub fn drift(&self) -> Option<Drift> {
        let floors = || self.floors.iter().filter(|&&floor| self.delay_us(floor) < 2.0 * STAIR_US);
        let own = || {
            let (first, last) = (floors().next()?, floors().next_back()?);
            let span_us = Some((last.device_us - first.device_us) as f64)
                .filter(|&us| us >= DRIFT_SPAN_US)?;
            let since_us = |floor: &Point| (floor.device_us - first.device_us) as f64;
            let middle_us = crate::stats::mean(floors().map(since_us))?;
            let rise: f64 = floors()
                .map(|f| (since_us(f) - middle_us) * (f.lag_us - first.lag_us) as f64)
                .sum();
            let spread: f64 = floors().map(|floor| (since_us(floor) - middle_us).powi(2)).sum();
            Some(Drift { ppm: -1e6 * rise / spread, within_ppm: 1e6 * STAIR_US / span_us })
        };
        own()
            .into_iter()
            .chain(self.earlier_drift)
            .min_by(|a, b| a.within_ppm.total_cmp(&b.within_ppm))
    }

    pub fn observe(&mut self, point: Point) {
        if point.device_us - self.bucket_start_us >= BUCKET_US
            && let Some(floor) = self.bucket.confirmed()
        {
            (self.bucket, self.bucket_start_us) = (Floor::default(), point.device_us);
            self.close_bucket(floor);
        }
        self.bucket.add(point);
        if let Some(floor) = self.bucket.confirmed().filter(|&floor| self.delay_us(floor) < 0.0) {
            self.anchor = floor;
        }
    }

    fn close_bucket(&mut self, floor: Point) {
        if self.floors.len() == BUCKETS {
            self.floors.pop_front();
        }
        if self.floors.back().is_none_or(|last| last.device_us < floor.device_us) {
            self.floors.push_back(floor);
        }
        if let Some(before) = self.floors.len().checked_sub(SHIFT_BUCKETS) {
            let delays = self.floors.range(before..).map(|&floor| self.delay_us(floor));
            let (low, high) = delays.fold((f64::MAX, f64::MIN), |(l, h), d| (l.min(d), h.max(d)));
            // A backlog raises the floor too, but does not hold it level.
            if low > SHIFT_US && high - low < SHIFT_US / 2.0 {
                self.floors.drain(..before);
                self.prior_slope = self.slope;
            }
        }
        self.fit_slope();
        let lowest =
            self.floors.iter().min_by(|&&a, &&b| self.delay_us(a).total_cmp(&self.delay_us(b)));
        self.anchor = lowest.copied().unwrap_or(floor);
    }

    fn fit_slope(&mut self) {
        let slope =
            |a: Point, b: Point| (b.lag_us - a.lag_us) as f64 / (b.device_us - a.device_us) as f64;
        self.hull.clear();
        for &point in &self.floors {
            while let [.., a, b] = self.hull[..]
                && slope(a, b) >= slope(b, point)
            {
                self.hull.pop();
            }
            self.hull.push(point);
        }
        let [first, .., last] = self.hull[..] else { return };
        let middle_us = first.device_us.midpoint(last.device_us);
        let Some(edge) = self.hull.windows(2).find(|edge| edge[1].device_us >= middle_us) else {
            return;
        };
        let measured = slope(edge[0], edge[1]);
        if measured.abs() > MAX_SLOPE {
            // A backlog is building up or draining.
            return;
        }
        let (change, span_us) =
            (measured - self.prior_slope, (last.device_us - first.device_us) as f64);
        let evidence =
            (span_us / TRUSTED_SPAN_US).max(change.abs() * span_us / TRUSTED_RISE_US).powi(4);
        self.slope = self.prior_slope + change * evidence / (1.0 + evidence);
    }
}
