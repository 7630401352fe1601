//! Notices when the wearer's footprint is no longer the one that was learned.

use crate::stats::dot;

/// Two prints of one person on a platform, which shift between steps, are nearly always more alike
/// than this. A print that has lost its heel or its forefoot is less so.
const LEAST_COSINE: f32 = 0.7;
/// A turn or a stop gives one or two odd stances.
const ODD_STANCES: u32 = 3;

#[derive(Clone, Debug)]
pub(super) struct ChangeWatch {
    stance: Vec<f32>,
    frames: u32,
    /// A fading sum of earlier stances, each of size 1.
    usual: Vec<f32>,
    stances: u32,
    odd: u32,
}

impl ChangeWatch {
    pub fn new(cells: usize) -> ChangeWatch {
        ChangeWatch {
            stance: vec![0.0; cells],
            frames: 0,
            usual: vec![0.0; cells],
            stances: 0,
            odd: 0,
        }
    }

    pub fn add_loaded(&mut self, frame: &[f32]) {
        self.stance.iter_mut().zip(frame).for_each(|(sum, value)| *sum += value);
        self.frames = self.frames.saturating_add(1);
    }

    /// Ends any stance, and says whether it confirms a change.
    pub fn lift(&mut self) -> bool {
        let frames = std::mem::take(&mut self.frames);
        if frames == 0 {
            return false;
        }
        let (size, usual_size) =
            (dot(&self.stance, &self.stance).sqrt(), dot(&self.usual, &self.usual).sqrt());
        let mut has_changed = false;
        if frames >= 5 && size.is_normal() {
            // The first stance is often standing, so a few are needed to know what is usual.
            self.stances = self.stances.saturating_add(1);
            let is_odd = self.stances > ODD_STANCES
                && dot(&self.stance, &self.usual) < LEAST_COSINE * size * usual_size;
            self.odd = if is_odd { self.odd + 1 } else { 0 };
            has_changed = self.odd == ODD_STANCES;
            if has_changed || !is_odd {
                let kept = if has_changed { 0.0 } else { 0.95 };
                self.usual
                    .iter_mut()
                    .zip(&self.stance)
                    .for_each(|(u, s)| *u = kept * *u + s / size);
                self.odd = 0;
            }
        }
        self.stance.fill(0.0);
        has_changed
    }
}
