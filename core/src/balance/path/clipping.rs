//! Notices an accelerometer that reaches the end of its range.

use nalgebra::Vector3;

/// The smallest range that accelerometers offer is 2 g.
const LEAST_RANGE_MPS2: f64 = 18.5;
/// Readings this close to the largest so far, as a share of it, are the same reading.
const SAME_SHARE: f64 = 0.002;
/// A peak repeats by chance now and then. The end of the range is met again and again.
const MIN_REPEATS: u32 = 3;

/// The largest reading in one direction of one axis.
#[derive(Clone, Copy, Debug, Default)]
struct Peak {
    size_mps2: f64,
    /// How often two samples in a row have had it.
    repeats: u32,
    was_reached: bool,
}

#[derive(Debug, Default)]
pub(super) struct Clipping {
    /// For each axis, upwards and downwards.
    peaks: [[Peak; 2]; 3],
}

impl Clipping {
    /// Takes the next sample, and says whether any axis of it is clipped.
    pub fn is_clipped(&mut self, acc_mps2: &Vector3<f64>) -> bool {
        // Nearly every sample is below any range, and only ends the runs.
        if acc_mps2.iter().all(|reading_mps2| reading_mps2.abs() < LEAST_RANGE_MPS2) {
            self.peaks.as_flattened_mut().iter_mut().for_each(|peak| peak.was_reached = false);
            return false;
        }
        let mut is_clipped = false;
        for (peaks, &reading_mps2) in self.peaks.iter_mut().zip(acc_mps2) {
            for (peak, size_mps2) in peaks.iter_mut().zip([reading_mps2, -reading_mps2]) {
                if size_mps2 > peak.size_mps2 * (1.0 + SAME_SHARE) {
                    *peak = Peak { size_mps2, ..Peak::default() };
                }
                let is_reached =
                    size_mps2 >= LEAST_RANGE_MPS2.max(peak.size_mps2 * (1.0 - SAME_SHARE));
                peak.repeats += u32::from(is_reached && peak.was_reached);
                peak.was_reached = is_reached;
                is_clipped |= is_reached && peak.repeats >= MIN_REPEATS;
            }
        }
        is_clipped
    }
}
