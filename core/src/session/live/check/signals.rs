//! Judges an insole's packets, timing and inertial sensor during a check.

use super::measures::Measures;
use super::report::CheckVerdict::{self, Agrees, Disagrees, NotApplicable, Unclear};
use super::report::{CheckTopic, Judgement};
use super::script::Posture;
use crate::insole::{Foot, GRAVITY_MPS2};
use crate::link::{FootReport, Offered};
use crate::protocol::Family;
use crate::stats;

/// The share of packets that may be malformed or badly stamped by chance.
const MOST_ODD_PACKETS: f64 = 0.01;
/// Twice what recordings of real ORPHE insoles lose.
const MOST_LOSS: f64 = 0.05;
/// Tells 200 Hz from 208 Hz, between which ORPHE's documents waver.
const RATE_TOLERANCE: f64 = 0.025;
/// The spacing of samples is taken over this many, which is a whole number of any family's packets.
const SPAN_SAMPLES: usize = 4;
/// The shortest tenth of those spans has no loss in it. Stamps are too coarse for it to be exact.
const UNBROKEN_SHARE: f64 = 0.1;
const SPACING_TOLERANCE: f64 = 0.1;
/// A radio repeats few packets. More with one stamp are samples taken faster than the stamp can count.
const MOST_REPEATS: f64 = 0.05;
/// What Bluetooth allows even a sleep clock.
const MOST_DRIFT_PPM: f64 = 500.0;
/// A drift too large to follow shows in the first and last packets, if it adds up to more than a stall.
const LONGEST_STALL_S: f64 = 1.0;
/// Cheap accelerometers are within a few percent, and a wrong range is out by half or more.
const GRAVITY_TOLERANCE: f64 = 0.1;
/// A foot at rest, with a cheap gyroscope's bias.
const STILL_DPS: f64 = 15.0;
/// A foot's fastest turning in a walk, from a shuffle to a brisk pace. Radians would give under 15.
const SWING_DPS: std::ops::Range<f64> = 40.0..1000.0;
const SWING_QUANTILE: f64 = 0.98;

fn agrees_if(is_so: bool) -> CheckVerdict {
    if is_so { Agrees } else { Disagrees }
}

pub(super) fn packets(link: &FootReport) -> Judgement {
    let FootReport { packets, malformed, .. } = *link;
    let is_sound = link.samples > 0 && malformed as f64 <= MOST_ODD_PACKETS * packets as f64;
    (agrees_if(is_sound), format!("{packets} packets gave samples, and {malformed} did not decode"))
}

/// The rate at which it samples, lost samples included.
fn rate_hz(times_s: &[f64], offered: Offered, link: &FootReport) -> Option<f64> {
    let duration_s = Some(times_s.last()? - times_s.first()?).filter(|span_s| *span_s > 1.0)?;
    let mut spans_s: Vec<_> =
        times_s.windows(SPAN_SAMPLES + 1).map(|run| run[SPAN_SAMPLES] - run[0]).collect();
    let spaced_hz = SPAN_SAMPLES as f64 / stats::quantile_in_place(&mut spans_s, UNBROKEN_SHARE)?;
    // The link counts what is lost by the assumed rate, which holds only if the spacing is near it.
    let is_near = (spaced_hz / offered.assumed_hz - 1.0).abs() < SPACING_TOLERANCE;
    let placed_hz =
        if is_near { (link.samples + link.lost_samples) as f64 / duration_s } else { spaced_hz };
    // Samples that come faster than assumed overlap on the timeline, and show only in their number.
    let fresh_share = link.packets as f64 / (link.packets + link.duplicates).max(1) as f64;
    Some(placed_hz.max(offered.samples as f64 * fresh_share.max(1.0 - MOST_REPEATS) / duration_s))
}

pub(super) fn timing(
    times_s: &[f64],
    offered: Offered,
    link: &FootReport,
) -> [(CheckTopic, Judgement); 3] {
    let assumed_hz = offered.assumed_hz;
    let rate = match rate_hz(times_s, offered, link) {
        Some(rate_hz) => (
            agrees_if((rate_hz / assumed_hz - 1.0).abs() <= RATE_TOLERANCE),
            format!("it samples at {rate_hz:.1} Hz, and {assumed_hz:.1} Hz is assumed"),
        ),
        None => (Unclear, "too few samples came".to_owned()),
    };
    let loss = match link.loss.filter(|_| rate.0 == Agrees) {
        Some(loss) => (
            agrees_if(loss <= MOST_LOSS && link.connections == 1),
            format!(
                "{:.1} % of samples were lost, and the link dropped {} times",
                100.0 * loss,
                link.connections.saturating_sub(1)
            ),
        ),
        None => (Unclear, "loss is counted by the rate, which is in doubt".to_owned()),
    };
    [(CheckTopic::Rate, rate), (CheckTopic::Clock, clock(offered, link)), (CheckTopic::Loss, loss)]
}

fn clock(offered: Offered, link: &FootReport) -> Judgement {
    let (restarts, odd) = (link.clock_restarts, link.bad_stamps + link.late);
    // It may restart when the insole does, which is with a new connection.
    if restarts >= link.connections || odd as f64 > MOST_ODD_PACKETS * link.packets as f64 {
        return (
            Disagrees,
            format!(
                "its clock jumped {restarts} times, and {odd} stamps did not fit their arrival"
            ),
        );
    }
    match link.drift_ppm.zip(link.drift_within_ppm) {
        Some((ppm, within_ppm)) => (
            agrees_if(ppm.abs() - within_ppm <= MOST_DRIFT_PPM),
            format!("its clock gains {:.0} ± {within_ppm:.0} ppm on the host's", ppm.round() + 0.0),
        ),
        None if (offered.stamps_s - offered.arrivals_s).abs() > LONGEST_STALL_S => (
            Disagrees,
            format!(
                "its clock counted {:.1} s in the host's {:.1} s",
                offered.stamps_s, offered.arrivals_s
            ),
        ),
        None => (Unclear, "its clock could not be followed for long enough".to_owned()),
    }
}

pub(super) fn motion(
    measures: &Measures,
    foot: Foot,
    link: &FootReport,
) -> [(CheckTopic, Judgement); 2] {
    let [standing, walking] =
        [Posture::Stand, Posture::Walk].map(|it| measures.sums(foot, it, None));
    let at_rest = standing.and_then(|sums| {
        let [acc_mps2, gyr_dps] =
            [&sums.acc_mps2, &sums.gyr_dps].map(|it| stats::median(it.iter().copied()));
        acc_mps2.zip(gyr_dps)
    });
    let Some((acc_mps2, still_dps)) = at_rest else {
        let absent = match link.family {
            Some(Family::Open) => (NotApplicable, "it sends no motion".to_owned()),
            _ => (Disagrees, "it sent no motion, which its family has".to_owned()),
        };
        return [(CheckTopic::Gravity, absent.clone()), (CheckTopic::Rotation, absent)];
    };
    let gravity = (
        agrees_if((acc_mps2 / GRAVITY_MPS2 - 1.0).abs() <= GRAVITY_TOLERANCE),
        format!("at rest it measures {acc_mps2:.2} m/s², and gravity is {GRAVITY_MPS2:.2}"),
    );
    let swing_dps = walking
        .and_then(|sums| stats::quantile_in_place(&mut sums.gyr_dps.clone(), SWING_QUANTILE));
    // Whatever its unit, a gyroscope that was walked with reads far more than at rest.
    let rotation = match swing_dps.filter(|&swing_dps| swing_dps > 3.0 * still_dps) {
        Some(swing_dps) => (
            agrees_if(still_dps <= STILL_DPS && SWING_DPS.contains(&swing_dps)),
            format!(
                "it turns at {still_dps:.0} °/s at rest, and at up to {swing_dps:.0} °/s in the walk"
            ),
        ),
        None => (Unclear, "it turned no faster in the walk than at rest".to_owned()),
    };
    [(CheckTopic::Gravity, gravity), (CheckTopic::Rotation, rotation)]
}
