//! The default method: read where the load is, and rebuild from what this wearer's steps look like.

mod change;
mod estimate;
mod plan;
mod prior;
mod sampler;
mod surface;

use self::change::ChangeWatch;
use self::estimate::Estimate;
pub use self::plan::SamplingPlan;
use self::prior::Prior;
pub use self::sampler::Sampler;
use self::surface::Surface;
use super::{Sole, SparseError};

/// The part of the quota that goes to full frames, in 256ths: usually, and after a change.
const LEARNING: u8 = 12;
const RELEARNING: u8 = 40;
/// A full frame teaches as much as this many rebuilt ones, which hold guesses too.
const FULL_FRAME_WEIGHT: f32 = 4.0;
/// Loaded frames until the first new plan. The wait then doubles, since a plan costs radio time.
const FIRST_PLAN_AFTER: u32 = 24;
const LONGEST_PLAN_WAIT: u32 = 1536;

/// The host's end. It is told which cells were read, so it needs no plan to rebuild a frame, and
/// nothing that is lost on the way can put it out of step with the insole.
#[derive(Clone, Debug)]
pub struct Rebuilder {
    surface: Surface,
    /// Each cell's place in the surface's order.
    places: Vec<usize>,
    prior: Prior,
    estimate: Estimate,
    watch: ChangeWatch,
    by_place: Vec<f32>,
    reads: Vec<(usize, f32)>,
    frame: Vec<f32>,
    peak: f32,
    /// Loaded frames since the start or the last change.
    learned: u32,
    next_plan_at: u32,
    changes: u32,
}

impl Rebuilder {
    /// Starts with no knowledge of the wearer.
    pub fn new(sole: &Sole) -> Rebuilder {
        let (surface, cells) = (Surface::new(&sole.points), sole.points.len());
        let mut places = vec![0; cells];
        surface
            .order
            .iter()
            .enumerate()
            .for_each(|(place, &cell)| places[usize::from(cell)] = place);
        Rebuilder {
            estimate: Estimate::new(&surface),
            surface,
            places,
            prior: Prior::new(cells),
            watch: ChangeWatch::new(cells),
            by_place: vec![f32::NAN; cells],
            reads: Vec::with_capacity(cells),
            frame: vec![0.0; cells],
            peak: 0.0,
            learned: 0,
            next_plan_at: 0,
            changes: 0,
        }
    }

    /// A whole frame from cells and their readings. A reading that is not a number counts as unread.
    pub fn rebuild(&mut self, reads: &[(usize, f32)]) -> Result<&[f32], SparseError> {
        let cells = self.frame.len();
        if let Some(&(cell, _)) = reads.iter().find(|(cell, _)| *cell >= cells) {
            return Err(SparseError::FrameSize { found: cell + 1, expected: cells });
        }
        reads.iter().for_each(|&(cell, value)| self.by_place[self.places[cell]] = value);
        self.reads.clear();
        let marked = self.by_place.iter_mut().map(|value| std::mem::replace(value, f32::NAN));
        self.reads.extend(marked.enumerate().filter(|(_, value)| value.abs() < 1e15));
        self.estimate.update(&self.surface, &self.reads);
        self.learn();
        for (value, &place) in self.frame.iter_mut().zip(&self.places) {
            *value = self.estimate.frame[place];
        }
        Ok(&self.frame)
    }

    fn learn(&mut self) {
        let frame = &self.estimate.frame;
        let load: f32 = frame.iter().sum();
        self.peak = (self.peak * 0.9999).max(load);
        if load > 0.2 * self.peak {
            self.watch.add_loaded(frame);
            self.learned = self.learned.saturating_add(1);
            let is_full = self.reads.len() == frame.len();
            let weight = if is_full { FULL_FRAME_WEIGHT } else { 1.0 };
            // Consecutive frames are much alike, so every second one is enough.
            if (is_full || self.learned.is_multiple_of(2)) && self.prior.learn(frame, weight) {
                self.estimate.adopt(&self.prior);
            }
        } else if self.watch.lift() {
            self.prior.limit_weight(FIRST_PLAN_AFTER as f32);
            (self.learned, self.next_plan_at) = (0, 0);
            self.changes += 1;
        }
    }

    /// Says that frames are missing before the next one.
    pub fn interrupt(&mut self) {
        self.estimate.forget_last_frame();
    }

    /// Whether enough has been learned since the last plan to make another worth sending.
    pub fn wants_new_plan(&self) -> bool {
        self.learned >= self.next_plan_at
    }

    /// The best plan for what is known now. `rate` lies above 0, up to 1.
    pub fn plan(&mut self, rate: f64) -> SamplingPlan {
        let wait = self.learned.clamp(FIRST_PLAN_AFTER, LONGEST_PLAN_WAIT);
        self.next_plan_at = self.learned.saturating_add(wait);
        let is_relearning = self.changes > 0 && self.learned < 8 * FIRST_PLAN_AFTER;
        let learning = if is_relearning { RELEARNING } else { LEARNING };
        SamplingPlan::new(&self.surface, &self.estimate.usual, rate, learning)
    }

    /// How often the wearer's pattern has changed.
    #[cfg(feature = "lab")]
    pub fn changes(&self) -> u32 {
        self.changes
    }
}
