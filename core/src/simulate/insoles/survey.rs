//! A first look at what the insoles will feel.

use super::SimulationError;
use crate::insole::{Foot, Frame, FrameSink, Layout, PerFoot, Unit};

/// What the sensors of every simulated family can take.
const FULL_SCALE_N: f32 = 1000.0;

#[derive(Default)]
pub(super) struct Survey {
    pub layouts: PerFoot<Option<Layout>>,
    pub has_imu: bool,
    pub has_range: bool,
    /// The first time and the last.
    pub span_s: Option<(f64, f64)>,
    /// The least reading, where that is negative.
    pub zero: f32,
    peak: f32,
}

impl Survey {
    pub fn of(play: impl FnOnce(&mut dyn FrameSink)) -> Result<Survey, SimulationError> {
        let mut survey = Survey::default();
        play(&mut survey);
        if survey.has_only(|unit| unit != Unit::Raw) {
            survey.zero = 0.0;
        }
        survey.span_s.ok_or(SimulationError::NoPressure).map(|_| survey)
    }

    fn has_only(&self, is_wanted: impl Fn(Unit) -> bool) -> bool {
        self.layouts.iter().flat_map(|(_, layout)| layout).all(|layout| is_wanted(layout.unit()))
    }

    pub fn peak_n(&self) -> f32 {
        (self.peak - self.zero) * self.gain()
    }

    /// From the recording's readings to newtons. Both feet share it, so their ratio is kept.
    pub fn gain(&self) -> f32 {
        let to_full_scale =
            Some(FULL_SCALE_N / (self.peak - self.zero)).filter(|gain| gain.is_finite());
        let most = if self.has_only(|unit| unit == Unit::Newton) { 1.0 } else { f32::MAX };
        to_full_scale.unwrap_or(1.0).min(most)
    }
}

impl FrameSink for Survey {
    fn layout(&mut self, foot: Foot, layout: &Layout) {
        self.layouts[foot] = Some(layout.clone());
    }

    fn frame(&mut self, frame: &Frame<'_>) {
        self.has_imu |= frame.imu.is_some();
        self.has_range |= frame.range_m.is_some();
        if self.layouts[frame.foot].is_some() && !frame.pressure.is_empty() {
            let (first_s, last_s) = self.span_s.unwrap_or((frame.time_s, frame.time_s));
            self.span_s = Some((first_s.min(frame.time_s), last_s.max(frame.time_s)));
        }
        for &reading in frame.pressure.iter().filter(|reading| reading.is_finite()) {
            (self.zero, self.peak) = (self.zero.min(reading), self.peak.max(reading));
        }
    }
}
