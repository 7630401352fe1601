//! Times the edges of a stance in a noisy signal.
//!
//! Noise hides the knee at the foot of a side, and smoothing rounds it off. The straight part of the
//! side is therefore extended down to the floor.

use super::edges::{Edges, Rise, sampling_error_s2};
use super::trigger::ON_LEVEL;
use crate::signal::Blur;

/// A side is taken as straight between this share of the height and the trigger's upper level.
const STRAIGHT_FROM: f32 = 0.15;
/// The lowest sample of a swing lies about this many deviations of noise below its true floor.
const FLOOR_DEVIATIONS: f32 = 2.0;
/// An edge's error, as a multiple of the time that its side takes to pass one deviation of noise.
const NOISE_ERROR: f64 = 2.5;
/// Smoothing starts a sudden side half a window early. A side that would take this many windows to
/// rise in full starts on time.
const SLOW_WINDOWS: f64 = 3.0;

struct Side {
    /// Where the smoothed side meets the floor, and where the real one did.
    smoothed_s: f64,
    edge_s: f64,
    error_s2: f64,
}

impl Side {
    /// `outward` goes from the side's last sample at the trigger's upper level away from the stance.
    fn of(rise: &Rise, outward: impl Iterator<Item = usize> + Clone, blur: Blur) -> Option<Side> {
        let floor = rise.floor + FLOOR_DEVIATIONS * blur.noise;
        let crossing_s = |level: f32| {
            let mut pairs = outward.clone().zip(outward.clone().skip(1));
            let (above, below) = pairs.find(|&(_, next)| rise.history.loads[next] < level)?;
            Some(rise.history.crossing_s(above.min(below), level))
        };
        let high = rise.level(ON_LEVEL);
        let low = Some(floor + STRAIGHT_FROM * rise.height).filter(|&low| low < high)?;
        let low_s = crossing_s(low)?;
        let s_per_load = (low_s - crossing_s(high)?) / f64::from(high - low);
        let smoothed_s = low_s + s_per_load * f64::from(low - floor);
        let windows = (s_per_load * f64::from(rise.height)).abs() / blur.window_s;
        let suddenness = ((SLOW_WINDOWS - windows) / (SLOW_WINDOWS - 1.0)).clamp(0.0, 1.0);
        let early_s =
            if blur.window_s > 0.0 { suddenness.powi(2) * blur.window_s / 2.0 } else { 0.0 };
        Some(Side {
            smoothed_s,
            edge_s: smoothed_s - early_s.copysign(s_per_load),
            error_s2: (NOISE_ERROR * s_per_load * f64::from(blur.noise)).powi(2),
        })
    }
}

/// `falling` is the last sample at the trigger's upper level, if the foot-off was seen. `end` is past
/// the last sample to look at.
pub(super) fn find(rise: &Rise, falling: Option<usize>, end: usize, blur: Blur) -> Option<Edges> {
    let Rise { history, floor, height, risen, .. } = *rise;
    let last_s = history.times_s[end - 1];
    let contact = Side::of(rise, (0..=risen).rev(), blur)?;
    let off = match falling {
        Some(falling) => Side::of(rise, falling..end, blur)?,
        None => Side { smoothed_s: last_s, edge_s: last_s, error_s2: 0.0 },
    };
    let before = history.index_at(contact.smoothed_s).min(risen).checked_sub(1)?;
    let after = history.index_at(off.smoothed_s).min(end - 1);
    let (contact_s, off_s) = (contact.edge_s, off.edge_s.min(last_s));
    (after >= before + 3 && off_s > contact_s).then(|| {
        let sampling_s2 =
            sampling_error_s2(history, before) + sampling_error_s2(history, after - 1);
        let error_s2 = contact.error_s2 + off.error_s2 + sampling_s2;
        Edges { contact_s, off_s, before, after, risen, floor, height, error_s2 }
    })
}
