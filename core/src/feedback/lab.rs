//! Feedback on made-up measures, so that this project's validation can follow thousands of wearers.
//! No stability promise.

use super::trends::Trends;
use super::{AlarmKind, History, Walk};
use crate::assessment::Measures;
use crate::insole::{Moment, PerFoot};

const DAY_MS: i64 = 86_400_000;

/// What one walk measured. Without an IMU there is no speed.
#[derive(Clone, Copy)]
pub struct Values {
    pub evenness: f64,
    pub heel_first: f64,
    pub roll: f64,
    pub cadence_spm: f64,
    pub speed_mps: Option<f64>,
    pub steady_steps: u32,
}

/// What the wearer was told after it.
#[derive(Clone, Copy)]
pub struct Told {
    pub gain: bool,
    pub gain_in_pace: bool,
    pub slow_decline: bool,
    pub sudden_fall: bool,
    /// That this one walk was better, or worse, than the last ones.
    pub better_walk: bool,
    pub worse_walk: bool,
}

/// One wearer.
#[derive(Clone, Default)]
pub struct Diary(History);

impl Diary {
    pub fn add(&mut self, days_later: i64, values: Values) -> Told {
        let history = &mut self.0;
        let id = history.walks.len() as i64;
        let measures = Measures {
            is_counted: true,
            steady_steps: values.steady_steps,
            bout_steps: values.steady_steps,
            evenness: Some(values.evenness),
            heel_first: PerFoot::from_fn(|_| Some(values.heel_first)),
            roll: PerFoot::from_fn(|_| Some(values.roll)),
            cadence_spm: Some(values.cadence_spm),
            speed_mps: values.speed_mps,
            ..Measures::default()
        };
        history.now = Moment::new(history.now.unix_ms() + days_later * DAY_MS, 0);
        history.walks.push(Walk {
            id,
            started: history.now,
            is_simulated: true,
            is_interrupted: false,
            steps: values.steady_steps,
            walking_s: 0.0,
            measures,
        });
        let alarm = history.new_alarm();
        let kind = alarm.as_ref().map(|alarm| alarm.kind);
        history.alarms.extend(alarm);
        let trends = Trends::of(history);
        Told {
            gain: !trends.gains.is_empty(),
            gain_in_pace: trends.gains.iter().any(|gain| gain.change.measure.is_pace()),
            slow_decline: kind == Some(AlarmKind::SlowDecline),
            sudden_fall: kind == Some(AlarmKind::SuddenFall),
            better_walk: !trends.rises.is_empty(),
            worse_walk: !trends.falls.is_empty(),
        }
    }
}
