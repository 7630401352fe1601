//! Finds and measures one foot's stances, frame by frame.

use std::collections::VecDeque;

use super::announcer::Announcer;
use super::history::{Buffer, MIN_PERIOD_S};
use super::load_sums::{Projection, TOTAL};
use super::quality::{Coverage, gap_limit_s};
use super::stance::{End, Seen, Stance};
use super::stillness::Stillness;
use super::trigger::{Loading, Trigger};
use super::{Listener, edges};
use crate::insole::{Foot, Layout};
use crate::signal::{Blur, SensorSamples};

/// A longer hole could hide a whole swing, so no stance is carried across it.
const MAX_BRIDGED_S: f64 = 0.25;
/// A contact is traced back no further than this from where it was noticed.
const MAX_TRACE_BACK_S: f64 = 2.5;
/// The noise of a signal is known after this long.
const NOISE_KNOWN_S: f64 = 0.5;
/// A sensor that works moves over many frames, so a sample this often shows it.
const SENSOR_SAMPLE_S: f64 = 0.035;
/// A landing that ends in standing is measured over this long, in which the weight settles.
const LANDING_S: f64 = 1.0;
/// The heaviest load must last from one look to the next, which are this far apart.
const HEAVIEST_EVERY_S: f64 = 0.5;
/// How far it fades at each look, and at each step that rolls though it is much lighter.
const HEAVIEST_FADING: f32 = 0.001;
const HEAVIEST_DOUBT: f32 = 0.2;

pub(super) struct Finder {
    foot: Foot,
    projection: Projection,
    pub blur: Blur,
    pub coverage: Coverage,
    sensor_samples: SensorSamples,
    sampled_s: f64,
    trigger: Trigger,
    pub stillness: Stillness,
    buffer: Buffer,
    last_s: f64,
    announcer: Option<Announcer>,
    is_broken: bool,
    heaviest: Heaviest,
    /// Measured stances, until the engine takes them.
    pub stances: VecDeque<Stance>,
}

/// The highest load that lasted, fading over some minutes so that a drifting offset is let go.
struct Heaviest {
    load: f32,
    looked_s: f64,
    load_then: f32,
}

impl Heaviest {
    #[inline]
    fn add(&mut self, time_s: f64, load: f32) {
        if time_s - self.looked_s >= HEAVIEST_EVERY_S {
            let faded = self.load + HEAVIEST_FADING * (load - self.load);
            let load_now = faded.max(load.min(self.load_then));
            *self = Heaviest { load: load_now, looked_s: time_s, load_then: load };
        }
    }
}

impl Finder {
    pub(super) fn new(foot: Foot, layout: &Layout) -> Finder {
        Finder {
            foot,
            projection: Projection::of(layout),
            coverage: Coverage::default(),
            blur: Blur::default(),
            sensor_samples: SensorSamples::new(layout),
            sampled_s: f64::MIN,
            trigger: Trigger::default(),
            stillness: Stillness::new(),
            buffer: Buffer::new(),
            last_s: f64::MIN,
            announcer: None,
            is_broken: true,
            heaviest: Heaviest { load: f32::MIN, looked_s: f64::MIN, load_then: f32::MIN },
            stances: VecDeque::with_capacity(32),
        }
    }

    /// Takes a frame of this layout that follows the last in time. The usual one takes no call here.
    #[inline(always)]
    pub(super) fn push(&mut self, time_s: f64, readings: &[f32], listener: &mut impl Listener) {
        let sums = self.projection.apply(readings);
        let load = sums[TOTAL];
        if !(load.is_finite() && (self.coverage.add_on_time(time_s) || self.admit(time_s)))
            || time_s - self.last_s < MIN_PERIOD_S
        {
            return;
        }
        if time_s - self.sampled_s >= SENSOR_SAMPLE_S {
            self.sampled_s = time_s;
            self.sensor_samples.add(readings);
        }
        self.last_s = time_s;
        self.stillness.add(time_s, load);
        self.heaviest.add(time_s, load);
        self.buffer.push(time_s, sums);
        if let Some(loading) = self.trigger.update(time_s, load, &self.buffer) {
            self.measure(&loading, false);
        }
        if let Some(announcer) = &mut self.announcer {
            announcer.update(time_s, &sums, &self.trigger, listener);
        }
    }

    /// What a reading of 1 adds to the load, on average over the sensors.
    pub(super) fn mean_weight(&self) -> f32 {
        self.projection.mean_weight
    }

    pub(super) fn set_blur(&mut self, blur: Blur) {
        // The first frames come before the noise is known, and their lowest would pass for the floor.
        if blur.window_s > 0.0 && self.blur.window_s == 0.0 && self.coverage.age_s() < NOISE_KNOWN_S
        {
            self.trigger = Trigger::default();
            self.buffer.clear();
        }
        self.blur = blur;
    }

    /// Gives whether a frame that is not on time can be used.
    #[cold]
    #[inline(never)]
    fn admit(&mut self, time_s: f64) -> bool {
        if !self.coverage.admits(time_s) {
            return false;
        }
        let step_s = self.coverage.add(time_s);
        if step_s > MAX_BRIDGED_S.max(gap_limit_s(self.coverage.period_s)) {
            self.interrupt();
        }
        true
    }

    /// No stance with an earlier contact is still to come from this foot, given that no frame from
    /// before `silent_until_s` is.
    pub(super) fn settled_s(&self, silent_until_s: f64) -> f64 {
        let reached_s = self.coverage.last_s.max(silent_until_s);
        self.trigger.open_since_s().unwrap_or(reached_s) - MAX_TRACE_BACK_S
    }

    /// Ends what can be ended, since the next sample will not follow on.
    pub(super) fn interrupt(&mut self) {
        if let Some(loading) = self.trigger.take_settling() {
            self.measure(&loading, true);
        }
        if let Some(loading) = self.trigger.unfinished() {
            self.measure_unfinished(&loading, End::CutOff, f64::INFINITY);
        }
        self.trigger.interrupt();
        self.buffer.clear();
        self.last_s = f64::MIN;
        self.is_broken = true;
    }

    fn seen(&self) -> Seen<'_> {
        Seen {
            history: self.buffer.history(),
            projection: &self.projection,
            period_s: self.coverage.period_s,
            heaviest: self.heaviest.load,
            blur: Blur { noise: self.blur.noise * self.projection.noise_gain, ..self.blur },
        }
    }

    #[inline(never)]
    fn measure(&mut self, loading: &Loading, is_last: bool) {
        let seen = self.seen();
        let edges = if loading.outlasts_step {
            None
        } else {
            edges::find(&seen.history, loading, seen.blur)
        };
        let whole = edges.and_then(|edges| Stance::whole(self.foot, &seen, &edges));
        // Load may still have been falling when the data stopped.
        let is_cut_short = whole.as_ref().is_some_and(|stance| {
            is_last && seen.history.index_at(stance.off_s) + 2 >= seen.history.times_s.len()
        });
        let stays_down = whole.is_none() && edges::stays_loaded(&seen.history, loading);
        self.is_broken |= std::mem::take(&mut self.trigger.timed_out);
        let Some(mut stance) = whole else {
            if stays_down {
                self.measure_unfinished(loading, End::Standing, loading.on_s + LANDING_S);
            }
            self.is_broken |= loading.off_s - loading.on_s > MAX_BRIDGED_S;
            return;
        };
        stance.follows_break = std::mem::take(&mut self.is_broken);
        // Without smoothing the rate is low, and the noise that was measured is partly the steps' own.
        let noise = if self.blur.window_s > 0.0 { self.blur.noise } else { 0.0 };
        stance.sensor_samples = self.sensor_samples.take(noise);
        stance.off_is_exact &= !is_cut_short;
        self.learn(&stance);
        self.stances.push_back(stance);
    }

    /// Measures a landing from the samples up to `until_s`.
    fn measure_unfinished(&mut self, loading: &Loading, end: End, until_s: f64) {
        let seen = self.seen();
        // Half a stance may not have reached its height yet. A foot that stands has.
        let least_height = self.trigger.amplitude.filter(|_| end == End::CutOff).unwrap_or(0.0);
        let usual_s = loading.usual_stance_s;
        let stance = edges::find_contact(&seen.history, loading, least_height, until_s, seen.blur)
            .and_then(|edges| Stance::unfinished(self.foot, &seen, &edges, end, usual_s));
        let follows_break = self.is_broken;
        self.stances.extend(stance.map(|stance| Stance { follows_break, ..stance }));
    }

    fn learn(&mut self, stance: &Stance) {
        if stance.shape.rolls_lightly {
            // If these go on, it was the heavy load that was wrong.
            self.heaviest.load += HEAVIEST_DOUBT * (stance.floor() - self.heaviest.load);
        }
        if stance.shape.is_plausible {
            self.trigger.learn(stance.height(), stance.duration_s());
            let height = self.trigger.amplitude.unwrap_or(stance.height());
            let has_heel = self.projection.forefoot.is_some();
            match &mut self.announcer {
                Some(announcer) => announcer.learn(stance, height),
                None => self.announcer = Some(Announcer::new(stance, has_heel)),
            }
        }
    }
}
