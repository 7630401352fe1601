//! When each simulated foot is in the air, and from that its load at any time.

use std::f64::consts::{PI, TAU};

use rand::{RngExt, SeedableRng};
use rand_distr::{Distribution, StandardNormal};
use rand_pcg::Pcg64Mcg;

use super::sole::{self, STANDING};
use super::{Activity, WalkerOptions};
use crate::assessment::Strategy;
use crate::insole::Foot;

/// How long the weight takes to settle into standing, or to leave it.
const SETTLE_S: f64 = 0.6;

/// A stance as it really was.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TrueStep {
    /// The foot that stood.
    pub foot: Foot,
    /// When it landed.
    pub contact_s: f64,
    /// When it left the ground.
    pub off_s: f64,
}

/// One foot's time in the air, and the stance that follows it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Swing {
    pub foot: Foot,
    pub off_s: f64,
    pub contact_s: f64,
    pub opens_bout: bool,
    pub speed_mps: f64,
    strategy: Option<Strategy>,
    /// Above 1 the weight rolls forward later than usual.
    roll_delay: f64,
    force: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Schedule {
    /// In time order. Within a bout the feet alternate.
    pub swings: Vec<Swing>,
    /// Each activity with its start.
    activities: Vec<(f64, Activity)>,
    pub duration_s: f64,
}

fn smooth(share: f64) -> f64 {
    let share = share.clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

/// A hand-over of weight, which starts and ends with a corner as real ones do.
fn handed_over(share: f64) -> f64 {
    0.75 * share.clamp(0.0, 1.0) + 0.25 * smooth(share)
}

impl Schedule {
    pub(super) fn plan(options: &WalkerOptions) -> Schedule {
        let mut random = Pcg64Mcg::seed_from_u64(options.seed);
        let mut schedule = Schedule { swings: Vec::new(), activities: Vec::new(), duration_s: 0.0 };
        let mut walked_s = 0.0;
        for &activity in &options.activities {
            let start_s = schedule.duration_s;
            schedule.activities.push((start_s, activity));
            schedule.duration_s += activity.duration_s();
            if matches!(activity, Activity::Walk(_) | Activity::March(_)) {
                let first = schedule.swings.len();
                schedule.plan_bout(options, start_s, walked_s, &mut random);
                if matches!(activity, Activity::March(_)) {
                    schedule.swings[first..].iter_mut().for_each(|swing| swing.speed_mps = 0.0);
                }
                walked_s += activity.duration_s();
            }
        }
        schedule
    }

    fn plan_bout(
        &mut self,
        options: &WalkerOptions,
        start_s: f64,
        walked_s: f64,
        random: &mut Pcg64Mcg,
    ) {
        let weak = options.affected.unwrap_or(Foot::Left);
        let (mut foot, mut off_s, mut opens_bout) = (weak, start_s + SETTLE_S, true);
        loop {
            let mut vary = |size: f64| {
                let normal: f64 = StandardNormal.sample(random);
                1.0 + size * normal.clamp(-3.0, 3.0)
            };
            let tiredness =
                (options.fatigue_per_min * (walked_s + off_s - start_s) / 60.0).min(1.0);
            // These give 1.1 s at 1.25 m/s and 3.4 s at 0.13 m/s, as in Trojaniello et al. (2014).
            let slowness = (1.25 * (1.0 + tiredness) / options.speed_mps).sqrt();
            let (stride_s, even_swing_s) =
                (1.1 * slowness, 0.42 * slowness.powf(0.45).min(slowness));
            let ratio = options.affected.map_or(1.0, |_| options.swing_ratio + tiredness);
            let share = if foot == weak { ratio } else { 1.0 } / (1.0 + ratio);
            let contact_s = off_s + 2.0 * even_swing_s * share * vary(options.variability);
            if contact_s > self.duration_s - SETTLE_S {
                return;
            }
            let support_s = (0.5 * stride_s - even_swing_s) * vary(1.5 * options.variability);
            let (roll_delay, force) = (vary(0.03 + options.variability), vary(0.015));
            let shows_strategy = random.random::<f64>() < options.strategy_share
                && options.affected.is_none_or(|affected| affected == foot);
            let strategy = options.strategy.filter(|_| shows_strategy);
            self.swings.push(Swing {
                foot,
                off_s,
                contact_s,
                opens_bout,
                speed_mps: options.speed_mps / (1.0 + tiredness),
                strategy,
                roll_delay,
                force,
            });
            (foot, off_s, opens_bout) = (foot.other(), contact_s + support_s, false);
        }
    }

    pub(super) fn steps(&self) -> Vec<TrueStep> {
        (self.swings.windows(3).filter(|three| !three[1].opens_bout && !three[2].opens_bout))
            .map(|three| TrueStep {
                foot: three[0].foot,
                contact_s: three[0].contact_s,
                off_s: three[2].off_s,
            })
            .collect()
    }

    /// Each region's load as a share of body weight.
    pub(super) fn region_loads(
        &self,
        options: &WalkerOptions,
        foot: Foot,
        time_s: f64,
    ) -> [f64; 4] {
        let next = self.swings.partition_point(|swing| swing.off_s <= time_s);
        let last = next.checked_sub(1).map(|index| &self.swings[index]);
        if let Some(swing) = last.filter(|swing| swing.foot == foot && time_s < swing.contact_s) {
            let phase = (time_s - swing.off_s) / (swing.contact_s - swing.off_s);
            let drag = (PI * ((phase - 0.15) / 0.4).clamp(0.0, 1.0)).sin();
            let drags = options.affected.is_none_or(|affected| affected == foot);
            return [0.0, 0.0, 0.0, if drags { options.toe_drag_share * drag } else { 0.0 }];
        }
        let weight = self.weight_share(options, foot, time_s, last, self.swings.get(next));
        let (shares, force) = self.roll(options, foot, time_s, next);
        shares.map(|share| share * weight * force)
    }

    fn weight_share(
        &self,
        options: &WalkerOptions,
        foot: Foot,
        time_s: f64,
        last: Option<&Swing>,
        next: Option<&Swing>,
    ) -> f64 {
        let during = |swing: &Swing| if swing.foot == foot { 0.0 } else { 1.0 };
        let between = |from: f64, to: f64, share: f64| from + (to - from) * handed_over(share);
        if let Some((last, next)) = last.zip(next).filter(|(_, next)| !next.opens_bout) {
            let share = (time_s - last.contact_s) / (next.off_s - last.contact_s);
            return between(during(last), during(next), share);
        }
        let mut weight = self.resting_weight_share(options, foot, time_s);
        if let Some(last) = last {
            weight = between(during(last), weight, (time_s - last.contact_s) / SETTLE_S);
        }
        next.map_or(weight, |next| between(during(next), weight, (next.off_s - time_s) / SETTLE_S))
    }

    fn resting_weight_share(&self, options: &WalkerOptions, foot: Foot, time_s: f64) -> f64 {
        let side = if foot == Foot::Left { 1.0 } else { -1.0 };
        let standing = 0.5 + side * 0.03 * sway(options.seed, time_s);
        let index = self.activities.partition_point(|&(start_s, _)| start_s <= time_s);
        let Some(&(start_s, activity)) = self.activities.get(index.wrapping_sub(1)) else {
            return standing;
        };
        let elapsed_s = time_s - start_s;
        let weight = match activity {
            Activity::ShiftWeight(_) => {
                let swing = (TAU * 0.3 * elapsed_s + 1.5 * sway(options.seed, 0.4 * time_s)).sin();
                // Flattened, since people rest a moment on each side.
                0.5 + side * 0.42 * (1.4 * swing).tanh()
            }
            Activity::Sit(_) => {
                0.08 + 0.07 * sway(options.seed ^ foot as u64, 2.0 * time_s).max(0.0)
            }
            Activity::Walk(_) | Activity::March(_) | Activity::Stand(_) => standing,
        };
        standing + (weight - standing) * smooth(elapsed_s.min(activity.duration_s() - elapsed_s))
    }

    /// The regions' shares, and the factor that gives the load its two humps.
    fn roll(
        &self,
        options: &WalkerOptions,
        foot: Foot,
        time_s: f64,
        next: usize,
    ) -> ([f64; 4], f64) {
        let is_own =
            |index: &usize| self.swings.get(*index).is_some_and(|swing| swing.foot == foot);
        let landed = (next.saturating_sub(2)..next).rfind(is_own);
        let lifts = (next..next + 2).find(is_own);
        let is_whole = landed.zip(lifts).filter(|&(from, to)| {
            to == from + 2 && !self.swings[from + 1].opens_bout && !self.swings[to].opens_bout
        });
        if let Some((from, to)) = is_whole {
            let swing = &self.swings[from];
            let phase = (time_s - swing.contact_s) / (self.swings[to].off_s - swing.contact_s);
            let hump = 0.16 * (options.speed_mps / 1.25).powi(2).min(1.3);
            let is_weak = options.affected == Some(foot);
            let weakness = if is_weak { 0.3 * (1.0 - 1.0 / options.swing_ratio) } else { 0.0 };
            let force = (1.0 - hump * (TAU * 2.0 * (phase - 0.5)).cos().max(-0.7))
                * (1.0 - weakness * smooth((phase - 0.45) / 0.3));
            return (
                sole::region_shares(swing.strategy, phase.powf(swing.roll_delay)),
                force * swing.force,
            );
        }
        let lean = 0.08 * sway(options.seed ^ 7, 0.8 * time_s);
        let mut shares = [STANDING[0] - lean, STANDING[1], STANDING[2] + lean, STANDING[3]];
        if let Some(swing) = landed.map(|index| &self.swings[index]) {
            let settled = smooth((time_s - swing.contact_s) / SETTLE_S);
            shares = sole::blend(sole::region_shares(swing.strategy, 0.0), shares, settled);
        }
        if let Some(swing) = lifts.map(|index| &self.swings[index]) {
            let still = smooth((swing.off_s - time_s) / SETTLE_S);
            shares = sole::blend(sole::region_shares(swing.strategy, 0.9), shares, still);
        }
        (shares, 1.0)
    }
}

/// A slow wander between -1 and 1.
pub(super) fn sway(seed: u64, time_s: f64) -> f64 {
    let start = (seed % 1000) as f64;
    [0.13, 0.29, 0.47].iter().map(|hz| (TAU * hz * (time_s + start * 7.3)).sin()).sum::<f64>() / 3.0
}
