//! Finds sensors that are dead, stuck, weak or saturated, by what they do while their foot walks.
//!
//! Only counted steps are looked at, since a toe may well bear nothing through minutes of standing.

use crate::insole::{Layout, Region};
use crate::stats::{combine, larger, smaller};

/// A dense insole has many cells that no foot presses, and one bad cell hardly matters.
const MAX_WATCHED: usize = 32;
/// Steps are judged a few at a time, so that one odd step is no fault.
const STEPS_PER_WINDOW: u32 = 4;
/// A fault counts if it shows in one window of this many, or in this many of the latest.
const ONE_WINDOW_IN: u32 = 4;
const LATEST_WINDOWS: u32 = 2;
/// A sensor with less of the liveliest one's range than this is only pressed lightly.
const LIGHT_SHARE: f32 = 0.2;
/// With less than this it gives only noise. No heel or forefoot sensor in gaitpdb has under 0.08.
const NOISE_SHARE: f32 = 0.04;
/// A dead sensor's noise ranges over up to this many standard deviations.
const NOISE_RANGE: f32 = 7.0;
/// Among more in one region, some lie where a foot may well not press.
const MAX_IN_REGION: usize = 3;
/// A sensor is loaded above the first of these shares of its range, and at its top above the second.
const LOADED_LEVEL: f32 = 0.3;
const TOP_LEVEL: f32 = 0.88;
/// A force that rises and falls spends under half of its loaded time at its top.
const MAX_TOP_SHARE: f32 = 0.5;
/// A flat-footed walk can spend more, but its peaks still differ by 2-17 % from step to step, as in
/// gaitpdb. Peaks that are within this share of each other in half the steps meet the sensor's limit.
const SAME_PEAK_SHARE: f32 = 0.007;
/// A sensor is weak if its part of its foot's load is under this share of its twin's on the other
/// foot, while a neighbour has over the second. The least in gaitpdb is 0.255.
const WEAK_SHARE: f32 = 0.25;
const SOUND_SHARE: f32 = 0.6;
/// The samples of one step that are kept: every fourth of 5 s at 100 Hz.
const MAX_SAMPLES: usize = 128;
/// Sensors are worked on this many at a time, in vector instructions.
const GROUP: usize = 8;

type PerSensor<T> = [T; MAX_WATCHED];
type Group = [f32; GROUP];

fn watched(layout: &Layout) -> usize {
    Some(layout.sensor_count()).filter(|&count| count <= MAX_WATCHED).unwrap_or(0)
}

/// What each sensor did from one step to the next.
#[derive(Clone, Copy, Default)]
pub(crate) struct StepSamples {
    ranges: PerSensor<f32>,
    peaks: PerSensor<f32>,
    /// How many samples were loaded, and how many of those at the top of the range.
    loaded: PerSensor<u8>,
    at_top: PerSensor<u8>,
    noise: f32,
}

/// Collects some of the frames between two steps.
pub(crate) struct SensorSamples {
    count: usize,
    /// The latest frames, in a ring. Each is filled up to whole groups.
    frames: Vec<Group>,
    added: usize,
}

impl SensorSamples {
    pub(crate) fn new(layout: &Layout) -> SensorSamples {
        let count = watched(layout);
        SensorSamples {
            count,
            frames: vec![[0.0; GROUP]; count.div_ceil(GROUP) * MAX_SAMPLES],
            added: 0,
        }
    }

    #[inline]
    pub(crate) fn add(&mut self, readings: &[f32]) {
        let at = self.added % MAX_SAMPLES * self.count.div_ceil(GROUP);
        self.frames[at..].as_flattened_mut()[..self.count].copy_from_slice(&readings[..self.count]);
        self.added += 1;
    }

    /// What the sensors did since this was last called. `noise` is each one's standard deviation.
    pub(crate) fn take(&mut self, noise: f32) -> StepSamples {
        let groups = self.count.div_ceil(GROUP);
        let frames = &self.frames[..std::mem::take(&mut self.added).min(MAX_SAMPLES) * groups];
        let mut step = StepSamples { noise, ..StepSamples::default() };
        if frames.is_empty() {
            return step;
        }
        for first in (0..self.count).step_by(GROUP) {
            let rows = || frames.iter().skip(first / GROUP).step_by(groups);
            let lowest = rows().fold([f32::MAX; GROUP], |low, row| combine(&low, row, smaller));
            let highest = rows().fold([f32::MIN; GROUP], |high, row| combine(&high, row, larger));
            let ranges = combine(&highest, &lowest, |high, low| high - low);
            let above = |share: f32, margin: f32| {
                let levels = combine(&lowest, &ranges, |low, range| low + share * range - margin);
                let add = |counts: [u32; GROUP], row: &Group| {
                    std::array::from_fn(|at| counts[at] + u32::from(row[at] > levels[at]))
                };
                rows().fold([0; GROUP], add).map(|count| count as u8)
            };
            step.ranges[first..][..GROUP].copy_from_slice(&ranges);
            step.peaks[first..][..GROUP].copy_from_slice(&highest);
            step.loaded[first..][..GROUP].copy_from_slice(&above(LOADED_LEVEL, 0.0));
            step.at_top[first..][..GROUP].copy_from_slice(&above(TOP_LEVEL, noise));
        }
        step
    }
}

/// The sensors of one foot that cannot be trusted, numbered from 1.
#[derive(Clone, Debug, Default)]
pub(crate) struct SensorReport {
    pub flat: Vec<usize>,
    /// When one of those that had worked fell silent.
    pub failed_at_s: Option<f64>,
    pub saturated: Vec<usize>,
    pub weak: Vec<usize>,
    /// Those that take a good part of the load, and those that feel a little of it.
    pub lively: Vec<usize>,
    pub faint: Vec<usize>,
}

#[derive(Clone, Copy, Default)]
struct Record {
    /// Its range in the window that is open, and the widest of any.
    range: f32,
    widest: f32,
    /// Whether any window showed more than noise.
    is_felt: bool,
    silent_windows: u32,
    /// The windows in a row up to now in which it was silent, and when they began.
    silent_run: u32,
    silent_since_s: f64,
    loaded: u32,
    at_top: u32,
    last_peak: f32,
    same_peaks: u32,
    summed_ranges: f32,
}

/// Follows one foot's counted steps.
#[derive(Default)]
pub(crate) struct SensorWatch {
    /// The sensors of the heel and of the forefoot, where each must take load in a step.
    bearing: Vec<Vec<usize>>,
    records: Vec<Record>,
    steps: u32,
    window_from_s: f64,
}

impl SensorWatch {
    pub(crate) fn new(layout: &Layout) -> SensorWatch {
        let (count, sensors) = (watched(layout), layout.sensors());
        let within = |region| -> Vec<usize> {
            (0..count.min(sensors.len())).filter(|&at| sensors[at].region() == region).collect()
        };
        let regions = [Region::Heel, Region::Forefoot].map(within).into_iter();
        let bearing = regions.filter(|region| region.len() <= MAX_IN_REGION).collect();
        SensorWatch { bearing, records: vec![Record::default(); count], ..SensorWatch::default() }
    }

    pub(crate) fn add_step(&mut self, contact_s: f64, step: &StepSamples) {
        if self.steps.is_multiple_of(STEPS_PER_WINDOW) {
            self.window_from_s = contact_s;
        }
        for (at, record) in self.records.iter_mut().enumerate() {
            record.range = record.range.max(step.ranges[at]);
            let change =
                (step.peaks[at] - std::mem::replace(&mut record.last_peak, step.peaks[at])).abs();
            record.same_peaks +=
                u32::from(change <= SAME_PEAK_SHARE * step.ranges[at] + step.noise);
            record.summed_ranges += step.ranges[at];
            record.loaded += u32::from(step.loaded[at]);
            record.at_top += u32::from(step.at_top[at]);
        }
        self.steps += 1;
        if self.steps.is_multiple_of(STEPS_PER_WINDOW) {
            self.close_window(step.noise);
        }
    }

    fn close_window(&mut self, noise: f32) {
        let liveliest = self.records.iter().map(|record| record.range).fold(0.0, f32::max);
        let only_noise =
            (NOISE_SHARE * liveliest).max(NOISE_RANGE * noise).min(LIGHT_SHARE * liveliest);
        let mut is_silent: PerSensor<bool> = [false; MAX_WATCHED];
        for (is_silent, record) in is_silent.iter_mut().zip(&self.records) {
            *is_silent = record.range == 0.0;
        }
        for region in &self.bearing {
            // Where a region's sensors agree that it takes no load, it is the foot and no fault.
            let is_loaded =
                region.iter().any(|&at| self.records[at].range >= LIGHT_SHARE * liveliest);
            for &at in region.iter().filter(|_| is_loaded || region.len() == 1) {
                is_silent[at] |= self.records[at].range < only_noise;
            }
        }
        for (record, is_silent) in self.records.iter_mut().zip(is_silent) {
            if record.silent_run == 0 {
                record.silent_since_s = self.window_from_s;
            }
            record.is_felt |= record.range >= only_noise;
            record.silent_windows += u32::from(is_silent);
            record.silent_run = if is_silent { record.silent_run + 1 } else { 0 };
            record.widest = record.widest.max(std::mem::take(&mut record.range));
        }
    }

    fn is_lively(&self, record: &Record) -> bool {
        let liveliest = self.records.iter().map(|record| record.widest).fold(0.0, f32::max);
        record.widest >= LIGHT_SHARE * liveliest && record.widest > 0.0
    }

    /// Whether a sensor that had worked was silent in the last few steps. A cue must not wait to be sure.
    pub(crate) fn may_have_failed(&self) -> bool {
        self.records.iter().any(|record| record.silent_run > 0 && self.is_lively(record))
    }

    /// Each sensor's part of this foot's load, over its twin's on the other foot.
    fn against(&self, other: &SensorWatch, sensor: usize) -> Option<f32> {
        let part = |watch: &SensorWatch| {
            let whole: f32 = watch.records.iter().map(|record| record.summed_ranges).sum();
            Some(watch.records.get(sensor)?.summed_ranges / whole)
        };
        let are_twins =
            self.bearing == other.bearing && self.steps.min(other.steps) >= STEPS_PER_WINDOW;
        Some(part(self)? / part(other)?).filter(|_| are_twins)
    }

    /// `other` is the other foot's.
    pub(crate) fn report(&self, other: &SensorWatch) -> SensorReport {
        let windows = self.steps / STEPS_PER_WINDOW;
        let has_failed =
            |record: &Record| record.silent_run >= LATEST_WINDOWS && self.is_lively(record);
        let is_flat = |(at, record): (usize, &Record)| {
            // A sensor that is pressed lightly now and then, as under an arch, is working.
            let must_bear = self.bearing.iter().any(|region| region.contains(&at));
            let is_light = record.widest > 0.0 && !self.is_lively(record) && !must_bear;
            let is_often = windows > 0 && ONE_WINDOW_IN * record.silent_windows >= windows;
            (is_often && !is_light) || has_failed(record)
        };
        let is_saturated = |(_, record): (usize, &Record)| {
            // One sensor alone shows no spread of load, saturated or not.
            self.records.len() > 1
                && self.is_lively(record)
                && record.at_top as f32 > MAX_TOP_SHARE * record.loaded as f32
                && 2 * record.same_peaks >= self.steps
        };
        // A weak foot unloads a whole region, and a weak sensor reads less than those beside it.
        let is_weak = |(at, record): (usize, &Record)| {
            let mut neighbours =
                self.bearing.iter().filter(|region| region.contains(&at)).flatten();
            self.against(other, at).is_some_and(|share| share < WEAK_SHARE)
                && neighbours.any(|&beside| self.against(other, beside) > Some(SOUND_SHARE))
                && !is_flat((at, record))
        };
        let numbers = |test: &dyn Fn((usize, &Record)) -> bool| {
            self.records
                .iter()
                .enumerate()
                .filter(|&pair| test(pair))
                .map(|(at, _)| at + 1)
                .collect()
        };
        let failures = self.records.iter().filter(|record| has_failed(record));
        SensorReport {
            flat: numbers(&is_flat),
            failed_at_s: failures.map(|record| record.silent_since_s).reduce(f64::min),
            saturated: numbers(&is_saturated),
            weak: numbers(&is_weak),
            lively: numbers(&|(_, record)| self.is_lively(record)),
            faint: numbers(&|(_, record)| record.is_felt && !self.is_lively(record)),
        }
    }
}
