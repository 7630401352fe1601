//! What a session remembers of its steps, in bounded memory.

use super::Step;
use crate::insole::PerFoot;

/// Each foot keeps up to this many steady steps: over half an hour of walking.
const CAPACITY: usize = 2048;

/// One foot's steps. Past the capacity, an even sample of the steady ones is kept.
#[derive(Default)]
pub(crate) struct FootTally {
    pub steps: u32,
    pub steady_steps: u32,
    pub steady: Vec<Step>,
    /// One steady step in two to this power is kept.
    halvings: u32,
}

#[derive(Default)]
pub(crate) struct Tally {
    pub feet: PerFoot<FootTally>,
    pub bouts: u32,
    pub walking_s: f64,
    last_off_s: f64,
    usual_advance_s: Option<f64>,
}

impl Tally {
    /// Sets memory aside, so that no step allocates.
    pub(crate) fn new() -> Tally {
        let foot = |_| FootTally { steady: Vec::with_capacity(CAPACITY), ..FootTally::default() };
        Tally { feet: PerFoot::from_fn(foot), ..Tally::default() }
    }

    pub(crate) fn add(&mut self, step: &Step) {
        self.add_walking_time(step);
        let foot = &mut self.feet[step.foot];
        foot.steps += 1;
        if !step.steady {
            return;
        }
        if foot.steady.len() == CAPACITY {
            let mut keep = false;
            foot.steady.retain(|_| {
                keep = !keep;
                keep
            });
            foot.halvings += 1;
        }
        if foot.steady_steps.is_multiple_of(1 << foot.halvings) {
            foot.steady.push(step.clone());
        }
        foot.steady_steps += 1;
    }

    /// Each step adds the time since the last foot-off; a pause adds no more than two usual steps.
    fn add_walking_time(&mut self, step: &Step) {
        if step.bout >= self.bouts {
            self.bouts = step.bout + 1;
            (self.last_off_s, self.usual_advance_s) = (step.contact_s, None);
        }
        let advance_s = (step.off_s - self.last_off_s).max(0.0);
        let usual_s = self.usual_advance_s.unwrap_or(advance_s).max(0.3);
        let counted_s = advance_s.min(2.0 * usual_s);
        self.walking_s += counted_s;
        self.usual_advance_s = Some(usual_s + 0.2 * (counted_s - usual_s));
        self.last_off_s = self.last_off_s.max(step.off_s);
    }

    /// The steady steps on which to compare the feet. Where one insole was away for part of the
    /// walk, only steps that both saw, so that a change of pace cannot read as asymmetry.
    pub(crate) fn comparable(&self) -> PerFoot<Vec<&Step>> {
        let is_paired = |step: &&Step| step.step_s.is_some();
        let is_patchy = self.feet.iter().any(|(_, foot)| {
            10 * foot.steady.iter().filter(is_paired).count() < 9 * foot.steady.len()
        });
        PerFoot::from_fn(|foot| {
            self.feet[foot].steady.iter().filter(|step| !is_patchy || is_paired(step)).collect()
        })
    }
}
