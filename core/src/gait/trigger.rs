//! Notices stances as they happen, by how far load rises and falls against its own recent range.
//!
//! Its levels are high, so that a dragged toe or a dip in mid-stance does not trip it. The exact
//! times are found afterwards.

use super::history::Buffer;
use super::midstance_dip::{has_moved_on, never_rolled};
use super::{MAX_STANCE_S, MAX_SWING_S};
use crate::stats::{larger, smaller};

/// A stance begins and ends at these shares of the recent range.
pub(super) const ON_LEVEL: f32 = 0.4;
pub(super) const OFF_LEVEL: f32 = 0.2;
/// A foot that stays below this for a while and then lands again was dragged through its swing.
pub(super) const DRAG_LEVEL: f32 = 0.38;
/// No smaller fall from the peak ends a stance.
const LEAST_FALL: f32 = 0.55;
/// A drag lasts this long, and follows a stance of at least this share of the usual height.
const MIN_DRAG_S: f64 = 0.2;
const MIN_HEIGHT_BEFORE_DRAG: f32 = 0.7;
/// A fall of this many usual heights ends a stance, even if its floor has jumped up meanwhile.
const FULL_FALL: f32 = 1.05;
/// A foot that keeps this much of its load may still be on the ground, for this long.
const MIN_DIP_LEVEL: f32 = 0.06;
const MAX_DIP_S: f64 = 0.6;
/// After such a dip, this much load on another part of the sole carries the stance on.
const CARRY_ON_LEVEL: f32 = 0.15;
/// The stance that is expected until a step has shown better.
const BRISK_STANCE_S: f64 = 0.55;
/// How much of the past a trigger that starts afresh takes its range from.
const KEPT_AFRESH_S: f64 = 1.0;
/// An unloading shorter than this is part of the stance.
const MIN_SWING_S: f64 = 0.08;
/// How far past its trigger an edge is looked for, as a share of the stance.
pub(super) const EDGE_REACH: f64 = 0.3;
const MIN_EDGE_REACH_S: f64 = 0.15;
/// How much of each step goes into the usual height and time, and at most what multiple of them.
const LEARNING: f32 = 0.3;
const MAX_HEIGHT_LESSON: f32 = 2.0;
const MAX_TIME_LESSON: f64 = 1.5;

/// A rise and fall of load that may be a stance.
#[derive(Clone, Copy, Default)]
pub(super) struct Loading {
    pub on_s: f64,
    pub off_s: f64,
    pub peak: f32,
    pub floor_before: f32,
    /// Whether the foot had been stepping.
    pub follows_step: bool,
    /// How long its stances had been lasting.
    pub usual_stance_s: f64,
    /// The load did not fall in the time that a stance may take. `off_s` is when that time ran out.
    pub outlasts_step: bool,
}

#[derive(Default)]
pub(super) struct Trigger {
    pub is_loaded: bool,
    /// The lowest load since the foot was last unloaded.
    pub floor: f32,
    /// The height of recent steps. `None` until there has been one, and again after a rest.
    pub amplitude: Option<f32>,
    /// Whether a load outlasted any step since this was last cleared.
    pub timed_out: bool,
    /// How long its stances last.
    stance_s: f64,
    loading: Loading,
    /// Whether `loading` has ended and waits for the samples that follow it.
    is_settling: bool,
    since_s: Option<f64>,
    /// Since when the load of this stance has been low, and how low.
    dip: Option<(f64, f32)>,
    /// Until then, only a large change of load can matter.
    calm_until_s: Option<f64>,
}

impl Trigger {
    /// Takes a sample, and gives a loading once enough of what follows it is known.
    #[inline(always)]
    pub(super) fn update(&mut self, time_s: f64, load: f32, buffer: &Buffer) -> Option<Loading> {
        let is_calm = if self.is_loaded {
            self.loading.peak = larger(self.loading.peak, load);
            self.loading.peak - load <= LEAST_FALL * (self.loading.peak - self.floor)
        } else {
            self.floor = smaller(self.floor, load);
            load <= self.on_load()
        };
        if is_calm && self.calm_until_s.is_some_and(|until_s| time_s < until_s) {
            return None;
        }
        self.decide(time_s, load, buffer)
    }

    #[inline(never)]
    fn decide(&mut self, time_s: f64, load: f32, buffer: &Buffer) -> Option<Loading> {
        let mut outlasted = None;
        if self.since_s.is_none_or(|since_s| time_s - since_s > self.limit_s()) {
            outlasted = (self.unfinished()).map(|loading| Loading {
                off_s: time_s,
                outlasts_step: true,
                ..loading
            });
            self.start_afresh(time_s, buffer);
        }
        let ended = if self.is_loaded {
            self.follow_stance(time_s, load, buffer)
        } else {
            self.follow_swing(time_s, load, buffer)
        };
        let is_in_doubt = self.dip.is_some() || self.may_be_dip();
        self.calm_until_s = self.since_s.filter(|_| !is_in_doubt).map(|since_s| {
            let timeout_s = since_s + self.limit_s();
            if self.is_settling { timeout_s.min(self.settled_s()) } else { timeout_s }
        });
        ended.or(outlasted)
    }

    fn limit_s(&self) -> f64 {
        if self.is_loaded { MAX_STANCE_S } else { MAX_SWING_S }
    }

    #[inline(always)]
    fn on_load(&self) -> f32 {
        self.floor + ON_LEVEL * self.amplitude.unwrap_or(self.loading.peak - self.floor)
    }

    /// When enough is known of what follows the last loading.
    fn settled_s(&self) -> f64 {
        let Loading { on_s, off_s, .. } = self.loading;
        (off_s + (EDGE_REACH * (off_s - on_s)).max(MIN_EDGE_REACH_S)).max(on_s + self.stance_s)
    }

    /// After standing or sitting, offset and gain may be anything. Only the last moments are kept,
    /// since a swing may just have begun.
    #[cold]
    fn start_afresh(&mut self, time_s: f64, buffer: &Buffer) {
        let history = buffer.history();
        let recent = || history.loads[history.index_at(time_s - KEPT_AFRESH_S)..].iter().copied();
        let loading = Loading { peak: recent().fold(f32::MIN, larger), ..Loading::default() };
        let since_s = Some(time_s);
        *self = Trigger {
            floor: recent().fold(f32::MAX, smaller),
            loading,
            since_s,
            stance_s: BRISK_STANCE_S,
            timed_out: true,
            ..Trigger::default()
        };
    }

    fn follow_stance(&mut self, time_s: f64, load: f32, buffer: &Buffer) -> Option<Loading> {
        let (height, fall) = (self.loading.peak - self.floor, self.loading.peak - load);
        if fall > (1.0 - OFF_LEVEL) * height
            || (fall > LEAST_FALL * height
                && self.amplitude.is_some_and(|amplitude| fall > FULL_FALL * amplitude))
        {
            self.loading.off_s = time_s;
            self.is_loaded = false;
            self.is_settling = true;
            self.floor = load;
            self.since_s = Some(time_s);
            self.dip = None;
        } else if let Some((dip_s, lowest)) = self.dip {
            self.dip = Some((dip_s, smaller(lowest, load)));
            if load > lowest + ON_LEVEL * height {
                self.dip = None;
                if time_s - dip_s >= MIN_DRAG_S
                    && self.amplitude.is_some_and(|a| height > MIN_HEIGHT_BEFORE_DRAG * a)
                    && !has_moved_on(&buffer.history(), &self.loading, dip_s)
                {
                    let ended = Loading { off_s: dip_s, ..self.loading };
                    self.floor = lowest;
                    self.begin(time_s, load);
                    return Some(ended);
                }
            }
        } else if fall > (1.0 - DRAG_LEVEL) * height {
            self.dip = Some((time_s, load));
        }
        None
    }

    fn follow_swing(&mut self, time_s: f64, load: f32, buffer: &Buffer) -> Option<Loading> {
        let Loading { on_s, off_s, peak, floor_before, .. } = self.loading;
        let is_on = load > self.on_load();
        let may_be_dip = self.may_be_dip();
        let has_moved_on = || has_moved_on(&buffer.history(), &self.loading, off_s);
        let goes_on = if is_on {
            // A brisk walker's load dips deeply in mid-stance, but not to the floor.
            (self.is_settling && time_s - off_s < MIN_SWING_S)
                || (may_be_dip && (time_s - on_s < self.stance_s || has_moved_on()))
        } else {
            // A lone heel sensor can read far more than the forefoot's then do.
            may_be_dip
                && load > self.floor + CARRY_ON_LEVEL * (peak - floor_before)
                && has_moved_on()
                && never_rolled(&buffer.history(), &self.loading)
        };
        if goes_on {
            self.is_loaded = true;
            self.is_settling = false;
            self.floor = floor_before;
            self.since_s = Some(on_s);
            None
        } else if is_on {
            let ended = self.take_settling();
            self.is_loaded = true;
            self.begin(time_s, load);
            ended
        } else if time_s >= self.settled_s() && !(may_be_dip && time_s - off_s < MAX_DIP_S) {
            self.take_settling()
        } else {
            None
        }
    }

    /// Whether the last loading has fallen, but not as far as the floor.
    fn may_be_dip(&self) -> bool {
        let Loading { peak, floor_before, .. } = self.loading;
        self.is_settling && self.floor - floor_before > MIN_DIP_LEVEL * (peak - floor_before)
    }

    fn begin(&mut self, time_s: f64, load: f32) {
        self.loading = Loading {
            on_s: time_s,
            off_s: time_s,
            peak: load,
            floor_before: self.floor,
            follows_step: self.amplitude.is_some(),
            usual_stance_s: self.stance_s,
            outlasts_step: false,
        };
        self.since_s = Some(time_s);
    }

    pub(super) fn take_settling(&mut self) -> Option<Loading> {
        std::mem::take(&mut self.is_settling).then_some(self.loading)
    }

    /// The loading that is still going on.
    pub(super) fn unfinished(&self) -> Option<Loading> {
        self.is_loaded.then_some(self.loading)
    }

    /// When the loading that has not been given out yet began.
    pub(super) fn open_since_s(&self) -> Option<f64> {
        (self.is_loaded || self.is_settling).then_some(self.loading.on_s)
    }

    /// Forgets the open stance, since data is missing, and keeps what is known of the range.
    pub(super) fn interrupt(&mut self) {
        self.is_loaded = false;
        self.is_settling = false;
        self.dip = None;
        self.calm_until_s = None;
    }

    pub(super) fn learn(&mut self, amplitude: f32, stance_s: f64) {
        let stance_s = stance_s.min(MAX_TIME_LESSON * self.stance_s);
        self.stance_s += f64::from(LEARNING) * (stance_s - self.stance_s);
        let known = self.amplitude.unwrap_or(amplitude);
        self.amplitude =
            Some(known + LEARNING * (amplitude.min(MAX_HEIGHT_LESSON * known) - known));
    }
}
