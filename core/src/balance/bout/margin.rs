//! The base of support, its front line, and the distance to it.

use crate::balance::sole::WIDTH_SHARE;
use crate::balance::{Ground, leftward};

/// A foot joins the base as its share of the weight goes from the first figure to the second.
/// With a sharp threshold, sensor noise would make the margin jump by a step length.
const JOINING: (f64, f64) = (0.02, 0.2);

/// One foot on, or over, the ground.
#[derive(Clone, Copy, Debug)]
pub struct Support {
    /// The middle of the sole.
    pub centre_m: [f64; 2],
    /// Where the toes point, as a unit vector.
    pub heading: [f64; 2],
    /// Its share of the load on both feet.
    pub load_share: f64,
}

/// How far `xcom_m` lies beyond the front line: along the toes of the leading foot, then across to
/// the far corner of the other foot's toes. Negative behind it.
pub fn margin_m(xcom_m: [f64; 2], feet: [Support; 2], foot_length_m: f64) -> f64 {
    let joined =
        feet.map(|f| ((f.load_share - JOINING.0) / (JOINING.1 - JOINING.0)).clamp(0.0, 1.0));
    let headings = feet.map(|foot| Ground::from(foot.heading));
    let forward = (headings[0] * joined[0] + headings[1] * joined[1])
        .try_normalize(1e-6)
        .unwrap_or(headings[0]);
    // From here on x is forward, y is to the left, and the origin is the point in question.
    let toes = [0, 1].map(|foot| {
        let toe = Ground::from(feet[foot].centre_m) + headings[foot] * (foot_length_m / 2.0);
        let offset = toe - Ground::from(xcom_m);
        Ground::new(offset.dot(&forward), offset.dot(&leftward(forward)))
    });
    let [a, b] = [0, 1].map(|foot| toes[1 - foot].lerp(&toes[foot], joined[foot]));
    let (mut lead, mut trail) = if a.x >= b.x { (a, b) } else { (b, a) };
    if trail.y < lead.y {
        (lead.y, trail.y) = (-lead.y, -trail.y);
    }
    let half_width = Ground::y() * (foot_length_m * WIDTH_SHARE / 2.0);
    let (near, far) = (lead + half_width, trail + half_width);
    // The line runs on sideways past both feet, so that only its front counts.
    let line = [near - Ground::y() * 10.0, near, far, far + Ground::y() * 10.0];
    let distance_m =
        line.windows(2).map(|ends| to_segment(ends[0], ends[1])).fold(f64::MAX, f64::min);
    let across = (-near.y / (far.y - near.y).max(1e-9)).clamp(0.0, 1.0);
    if near.lerp(&far, across).x < 0.0 { distance_m } else { -distance_m }
}

fn to_segment(from: Ground, to: Ground) -> f64 {
    let along = to - from;
    from.lerp(&to, (-from.dot(&along) / along.norm_squared().max(1e-18)).clamp(0.0, 1.0)).norm()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn margin(xcom_m: [f64; 2], left_x_m: f64, left_share: f64) -> f64 {
        let foot = |centre_m, load_share| Support { centre_m, heading: [1.0, 0.0], load_share };
        margin_m(
            xcom_m,
            [foot([left_x_m, 0.1], left_share), foot([0.0, -0.1], 1.0 - left_share)],
            0.2,
        )
    }

    #[test]
    fn standing_is_stable_until_the_toes_are_passed() {
        assert!((margin([0.0, 0.0], 0.0, 0.5) + 0.1).abs() < 1e-9);
        assert!((margin([0.15, 0.0], 0.0, 0.5) - 0.05).abs() < 1e-9);
    }

    #[test]
    fn a_foot_in_the_air_gives_no_support() {
        assert!((margin([0.4, 0.1], 0.6, 0.0) - 0.3).abs() < 1e-9);
        assert!(margin([0.4, 0.1], 0.6, 0.5) < 0.0);
    }

    #[test]
    fn in_double_support_the_line_runs_from_toe_to_toe() {
        // From (0.3, 0.065) to (0.1, -0.135), at 45°.
        assert!((margin([0.3, -0.035], 0.2, 0.5) - 0.1 / 2f64.sqrt()).abs() < 1e-9);
    }
}
