//! Decides which stances are steps: those that come in a walking rhythm.

use super::sensors::SensorWatch;
use super::stance::Stance;
use super::walk::Walk;
use super::{Listener, MAX_SWING_S};
use crate::insole::{Foot, Layout, PerFoot};

/// How many of a foot's stances may wait for proof that they were part of a walk.
const MAX_WAITING: usize = 4;
/// A foot in the air reads no more than this above its usual floor, as a share of a step.
const MAX_LIFT: f32 = 0.12;
/// A cut-off stance that is already this much longer than usual is the start of standing.
const STANDING_FACTOR: f64 = 1.15;

/// What one foot's steps are like. It outlasts a bout, which is how sitting is known afterwards.
#[derive(Clone, Copy)]
struct Usual {
    floor: f32,
    height: f32,
    stance_s: f64,
    seen_s: f64,
}

impl Usual {
    fn of(stance: &Stance) -> Usual {
        let (stance_s, seen_s) = (stance.duration_s(), stance.off_s);
        Usual { floor: stance.floor(), height: stance.height(), stance_s, seen_s }
    }

    fn learn(&mut self, stance: &Stance) {
        self.floor += 0.5 * (stance.floor() - self.floor);
        self.height += 0.2 * (stance.height().min(2.0 * self.height) - self.height);
        self.stance_s += 0.2 * (stance.duration_s().min(1.5 * self.stance_s) - self.stance_s);
        self.seen_s = stance.off_s;
    }

    /// A toe that catches, or a foot that taps while its owner sits.
    fn is_touch(&self, stance: &Stance) -> bool {
        let share = stance.height() / self.height;
        share < if stance.evidence.rolls { 0.25 } else { 0.35 }
            || (share < 0.7 && stance.duration_s() < 0.35 * self.stance_s)
    }

    /// The foot got lighter, but not as light as it is in the air. An offset that has moved
    /// leaves the height alone, which a shift of weight does not.
    fn is_shift(&self, stance: &Stance) -> bool {
        self.lift(stance) > MAX_LIFT
            && !stance.evidence.is_certain
            && stance.height() < 0.85 * self.height
    }

    fn lift(&self, stance: &Stance) -> f32 {
        (stance.floor() - self.floor) / self.height
    }
}

pub(super) struct Bouts {
    usual: PerFoot<Option<Usual>>,
    waiting: Vec<Stance>,
    walk: Walk,
    pub watches: PerFoot<SensorWatch>,
    /// The foot, contact and foot-off of the last stance that rolled.
    last_roll: Option<(Foot, f64, f64)>,
    stood_until_s: f64,
}

impl Default for Bouts {
    fn default() -> Bouts {
        Bouts {
            usual: PerFoot::default(),
            waiting: Vec::with_capacity(2 * MAX_WAITING),
            walk: Walk::default(),
            watches: PerFoot::default(),
            last_roll: None,
            stood_until_s: f64::MIN,
        }
    }
}

/// Whether `next` takes the weight over from `first`, as in walking.
pub(super) fn alternates(first: (Foot, f64, f64), next: &Stance) -> bool {
    let (foot, contact_s, off_s) = first;
    let margin_s = 0.1 * (off_s - contact_s).min(next.duration_s());
    foot != next.foot
        && next.contact_s > contact_s + margin_s
        && next.contact_s < off_s + 2.0 * margin_s
        && next.off_s > off_s + margin_s
}

impl Bouts {
    pub(super) fn set_layout(&mut self, foot: Foot, layout: &Layout) {
        (self.usual[foot], self.watches[foot]) = (None, SensorWatch::new(layout));
    }

    /// Says that no stance with an earlier contact will come.
    pub(super) fn advance_to(&mut self, time_s: f64, listener: &mut impl Listener) {
        for foot in Foot::BOTH {
            let latest = self.waiting.iter().rfind(|stance| stance.foot == foot);
            if latest.is_some_and(|stance| time_s > stance.off_s + MAX_SWING_S) {
                self.waiting.retain(|stance| stance.foot != foot);
            }
        }
        self.walk
            .advance_to(self.waiting.first().map_or(time_s, |first| first.contact_s), listener);
    }

    /// `is_alone` says that the other insole gave nothing at the time.
    pub(super) fn take(
        &mut self,
        stance: &mut Stance,
        is_alone: bool,
        listener: &mut impl Listener,
    ) {
        let foot = stance.foot;
        if stance.is_cut_off {
            return self.take_cut_off(stance, listener);
        }
        if let Some(usual) = self.usual[foot] {
            // A gain that has dropped must not silence the foot for good.
            let is_stale = stance.evidence.rolls && stance.contact_s - usual.seen_s > 60.0;
            if usual.is_touch(stance) && !is_stale {
                self.walk.is_broken[foot] |= stance.follows_break;
                return;
            }
            if usual.is_shift(stance) {
                self.walk.is_broken[foot] = true;
                return;
            }
            if usual.is_touch(stance) {
                self.usual[foot] = None;
            }
        }
        stance.follows_break |= std::mem::take(&mut self.walk.is_broken[foot]);
        // A weak foot may come down slowly and flat. The other foot's step vouches for it.
        let is_vouched_for = self.last_roll.is_some_and(|roll| alternates(roll, stance));
        stance.evidence.is_step_like |= stance.evidence.is_plausible && is_vouched_for;
        if stance.evidence.rolls {
            self.last_roll = Some((foot, stance.contact_s, stance.off_s));
        }
        let goes_on = self.walk.is_under_way() && self.usual[foot].is_some();
        if goes_on && stance.evidence.is_step_like && self.waiting.is_empty() {
            return self.count(stance, listener);
        }
        let (is_step_like, latest) = (stance.evidence.is_step_like, Usual::of(stance));
        if is_step_like && self.usual[foot].is_none() {
            // Before the first steps nothing was known, so noise may be waiting too.
            self.waiting.retain(|s| s.foot != foot || !(latest.is_touch(s) || latest.is_shift(s)));
        }
        let mut own = (0..self.waiting.len()).filter(|&index| self.waiting[index].foot == foot);
        if let (MAX_WAITING, Some(oldest), Some(next)) =
            (own.clone().count(), own.next(), own.next())
        {
            self.waiting[next].follows_break = true;
            self.waiting.remove(oldest);
        }
        let is_trusted = is_alone || self.walk.is_under_way() || !stance.evidence.could_roll;
        self.waiting.push(stance.clone());
        if goes_on && is_step_like {
            self.count_waiting(0, PerFoot::from_fn(|foot| self.usual[foot].is_some()), listener);
        } else if let Some(start) = self.start_of_alternation() {
            self.count_waiting(start, PerFoot { left: true, right: true }, listener);
        } else if let Some(start) = self.start_of_run(foot, is_trusted) {
            self.count_waiting(start, PerFoot::from_fn(|which| which == foot), listener);
        }
    }

    /// Half a stance proves no walk, and teaches nothing. It counts as the next step of one.
    fn take_cut_off(&mut self, stance: &mut Stance, listener: &mut impl Listener) {
        let Some(usual) = self.usual[stance.foot] else { return };
        if stance.duration_s() > STANDING_FACTOR * usual.stance_s {
            // The other foot may yet land beside it.
            self.stood_until_s = stance.off_s;
        } else if self.walk.is_under_way()
            && self.waiting.is_empty()
            && stance.contact_s > self.stood_until_s
            && usual.lift(stance) <= MAX_LIFT
        {
            stance.follows_break |= self.walk.is_broken[stance.foot];
            self.walk.add(stance, listener);
        }
    }

    /// Where the waiting stances begin to alternate, if that proves a walk.
    fn start_of_alternation(&self) -> Option<usize> {
        let pairs = self.waiting.windows(2).rev();
        let links = pairs
            .take_while(|p| alternates((p[0].foot, p[0].contact_s, p[0].off_s), &p[1]))
            .count();
        let run_start = self.waiting.len() - 1 - links;
        let ends_with = |count: usize, test: fn(&Stance) -> bool| {
            links + 1 >= count && self.waiting.iter().rev().take(count).all(test)
        };
        let is_proof =
            ends_with(2, |s| s.evidence.rolls) || ends_with(3, |s| s.evidence.is_step_like);
        let first_step = self.waiting[run_start..].iter().position(|s| s.evidence.is_step_like)?;
        // A walk's very first step is often too gentle to look like one.
        is_proof.then_some(run_start + first_step.saturating_sub(1))
    }

    /// Where one foot's own run begins, if that proves a walk. Beside a working insole that is
    /// not stepping, only rolling stances do.
    fn start_of_run(&self, foot: Foot, is_trusted: bool) -> Option<usize> {
        let own = self.waiting.iter().enumerate().rev().filter(|(_, stance)| stance.foot == foot);
        let proves = |s: &Stance| s.evidence.rolls || (is_trusted && s.evidence.is_step_like);
        let (start, first) = own.clone().take_while(|(_, stance)| proves(stance)).nth(2)?;
        // Here too, the gentle first step comes just before.
        let leads =
            |(_, stance): &(usize, &Stance)| first.contact_s - stance.off_s < first.duration_s();
        Some(own.clone().nth(3).filter(leads).map_or(start, |(index, _)| index))
    }

    /// Counts the chosen feet's stances from `start` on. A foot that is still unproven keeps its own.
    fn count_waiting(&mut self, start: usize, feet: PerFoot<bool>, listener: &mut impl Listener) {
        let mut waiting = std::mem::take(&mut self.waiting);
        let chosen = |stance: &mut Stance| feet[stance.foot];
        let skipped = waiting[..start].iter().filter(|stance| feet[stance.foot]).count();
        for stance in waiting.extract_if(.., chosen).skip(skipped) {
            self.count(&stance, listener);
        }
        self.waiting = waiting;
    }

    fn count(&mut self, stance: &Stance, listener: &mut impl Listener) {
        self.usual[stance.foot].get_or_insert(Usual::of(stance)).learn(stance);
        self.watches[stance.foot].add_step(&stance.sensor_ranges);
        self.walk.add(stance, listener);
    }
}
