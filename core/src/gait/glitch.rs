//! Drops samples that jump away and come straight back, as when an insole reads zero for a moment.

use super::load_sums::{LoadSums, TOTAL};

/// The drop-outs of the loadsol recording last 0.06 s, and two can adjoin.
const MAX_GLITCH_S: f64 = 0.14;
/// From one sample to the next, in heights of a step.
const MAX_JUMP_STEPS: f32 = 2.0;
const CAPACITY: usize = 128;

pub(super) struct GlitchFilter {
    /// The last load that was let through.
    before: Option<f32>,
    held: Vec<(f64, LoadSums)>,
}

pub(super) enum Verdict {
    Pass,
    Hold,
    /// The jump has lasted, so it is real: pass on what was held.
    Release,
}

impl GlitchFilter {
    pub(super) fn new() -> GlitchFilter {
        GlitchFilter { before: None, held: Vec::with_capacity(CAPACITY) }
    }

    /// Lets through what is plainly no jump, as nearly every sample is.
    #[inline(always)]
    pub(super) fn passes(&mut self, load: f32, amplitude: Option<f32>) -> bool {
        let Some(before) = &mut self.before else { return false };
        let is_plain = self.held.is_empty()
            & ((load - *before).abs() <= MAX_JUMP_STEPS * amplitude.unwrap_or(f32::INFINITY))
            & ((load != 0.0) | (*before <= 0.0));
        if is_plain {
            *before = load;
        }
        is_plain
    }

    /// `floor` and `amplitude` describe recent steps, if there were any.
    pub(super) fn judge(
        &mut self,
        time_s: f64,
        sums: &LoadSums,
        steps: Option<(f32, f32)>,
    ) -> Verdict {
        let load = sums[TOTAL];
        let before = self.before.unwrap_or(load);
        let is_jump = match steps {
            Some((floor, amplitude)) => {
                // No foot lands or lifts this fast, and none weighs less than in the air.
                (load - before).abs() > MAX_JUMP_STEPS * amplitude
                    || (load == 0.0 && before > 0.6 * amplitude)
                    || (load == 0.0 && before > 0.0 && floor > 0.05 * amplitude)
            }
            None => load == 0.0 && before > 0.0,
        };
        if !is_jump {
            self.held.clear();
            self.before = Some(load);
            return Verdict::Pass;
        }
        self.held.push((time_s, *sums));
        if time_s - self.held[0].0 < MAX_GLITCH_S && self.held.len() < CAPACITY {
            return Verdict::Hold;
        }
        self.before = Some(load);
        Verdict::Release
    }

    /// The time of the earliest sample that is held back.
    pub(super) fn held_since_s(&self) -> Option<f64> {
        self.held.first().map(|&(time_s, _)| time_s)
    }

    pub(super) fn release(&mut self) -> std::vec::Drain<'_, (f64, LoadSums)> {
        self.held.drain(..)
    }
}
