//! Where one foot has been: its prints, the path between them, and the strides they make.

use std::collections::VecDeque;

use nalgebra::{UnitQuaternion, Vector3};

use super::kalman::Pose;
use super::swing;
use crate::balance::result::rounded;
use crate::balance::ticks::{Tick, Track, seconds, ticks};
use crate::balance::{Ground, Stride};
use crate::gait::{MIN_TRAVEL_M, Swing};
use crate::insole::Foot;

/// A foot that rises this far and comes down in the same place has stepped on the spot.
const MIN_LIFT_M: f64 = 0.02;
/// A longer stride is a fault of the sensor, since nobody walks that far in one stride.
const MAX_STRIDE_M: f64 = 3.0;
/// More than a day of walking. Later strides still count towards the distance.
const MAX_LISTED_STRIDES: usize = 50_000;
/// Swings that nobody takes are dropped past this many.
const MAX_WAITING_SWINGS: usize = 8;

/// One stay of the foot on the ground.
#[derive(Clone, Copy, Debug)]
pub(in crate::balance) struct Print {
    pub first: Tick,
    pub last: Tick,
    /// Where the foot came to rest, and where it last rested: it may pivot in between.
    pub arrival_m: Vector3<f64>,
    pub departure_m: Vector3<f64>,
    orientation: UnitQuaternion<f64>,
    /// The path from the print before is known.
    pub is_linked: bool,
    /// How long the foot rested in that print.
    rest_before: Option<Tick>,
}

impl Print {
    /// A rest much longer than the one before is standing, not a stance.
    fn is_pause(&self) -> bool {
        let rest = self.last - self.first;
        rest > ticks(6.0) || rest > ticks(1.5).max(2 * self.rest_before.unwrap_or(0))
    }

    /// When the stride into this print ends, and when the stride out of it starts.
    fn stride_bounds_s(&self) -> (f64, f64) {
        if self.is_pause() {
            (seconds(self.first + ticks(0.3)), seconds(self.last - ticks(0.3)))
        } else {
            let middle_s = seconds(self.first + self.last) / 2.0;
            (middle_s, middle_s)
        }
    }
}

#[derive(Debug)]
pub(in crate::balance) struct Trail {
    foot: Foot,
    pub prints: VecDeque<Print>,
    pub positions_m: Track<Vector3<f64>>,
    pub strides: Vec<Stride>,
    pub distance_m: f64,
    /// For the gait engine to take.
    pub swings: VecDeque<Swing>,
    /// Times that the path was lost between two rests.
    pub breaks: u32,
    /// Moves that did not add up to a foot at rest, though no sample was missing.
    pub(super) failures: u32,
    /// The last print may still grow, and be followed by a stride.
    is_open: bool,
    /// The sum of all strides on the sensor's axes, which is where the toes point.
    forward: Vector3<f64>,
    /// The first and last tick of rest.
    first_and_last: Option<(Tick, Tick)>,
    /// The poses from the last one at rest.
    since_rest: Vec<Pose>,
    /// The stride into the last print, if the path is unbroken since.
    last_stride_m: Option<Vector3<f64>>,
}

impl Trail {
    pub(super) fn new(foot: Foot) -> Trail {
        Trail {
            foot,
            prints: VecDeque::new(),
            positions_m: Track::default(),
            strides: Vec::new(),
            distance_m: 0.0,
            breaks: 0,
            failures: 0,
            is_open: false,
            forward: Vector3::zeros(),
            swings: VecDeque::new(),
            first_and_last: None,
            since_rest: Vec::new(),
            last_stride_m: None,
        }
    }

    /// Takes a smoothed move and the rest that ends it. Says whether that was a stride.
    pub(super) fn extend<'a>(
        &mut self,
        poses: impl DoubleEndedIterator<Item = &'a Pose> + Clone,
    ) -> bool {
        poses.clone().for_each(|pose| self.positions_m.set(pose.tick, pose.position_m));
        let resting = poses.clone().filter(|pose| pose.at_rest);
        let middle = resting.clone().nth(resting.clone().count() / 2);
        let (Some(first), Some(middle), Some(last)) =
            (resting.clone().next(), middle, resting.clone().next_back())
        else {
            self.since_rest.extend(poses);
            return false;
        };
        self.since_rest.extend(poses.clone().take_while(|pose| pose.tick <= first.tick));
        self.first_and_last.get_or_insert((first.tick, last.tick)).1 = last.tick;
        let is_stride = self.add_print(first, middle, last);
        self.since_rest.clear();
        self.since_rest.extend(poses.skip_while(|pose| pose.tick < last.tick));
        is_stride
    }

    fn add_print(&mut self, first: &Pose, middle: &Pose, last: &Pose) -> bool {
        let mut print = Print {
            first: first.tick,
            last: last.tick,
            arrival_m: middle.position_m,
            departure_m: middle.position_m,
            orientation: middle.orientation,
            is_linked: false,
            rest_before: None,
        };
        if let Some(before) = self.prints.back_mut().filter(|_| self.is_open) {
            let stride_m = print.arrival_m - before.departure_m;
            if stride_m.xy().norm() < MIN_TRAVEL_M {
                before.last = print.last;
                before.departure_m = print.departure_m;
                self.add_step_on_the_spot(&print, stride_m);
                return false;
            }
            print.is_linked = stride_m.norm() < MAX_STRIDE_M;
            if print.is_linked {
                print.rest_before = Some(before.last - before.first);
                self.forward += print.orientation.inverse() * stride_m;
                self.distance_m += stride_m.xy().norm();
                let times_s = swing::times_s(&self.since_rest, stride_m);
                times_s.inspect(|&times_s| self.add_swing(times_s, &print, stride_m));
                self.last_stride_m = times_s.and(Some(stride_m));
            } else {
                self.last_stride_m = None;
                self.breaks += 1;
            }
            self.close(print.is_linked);
        }
        self.prints.push_back(print);
        self.is_open = true;
        print.is_linked
    }

    fn add_step_on_the_spot(&mut self, print: &Print, stride_m: Vector3<f64>) {
        let is_lifted = |pose: &&Pose| pose.position_m.z - print.arrival_m.z > MIN_LIFT_M;
        let mut lifted = self.since_rest.iter().filter(is_lifted);
        if let (Some(first), Some(last)) = (lifted.next(), lifted.next_back()) {
            self.add_swing([first.tick, last.tick].map(seconds), print, stride_m);
        }
    }

    fn add_swing(&mut self, [off_s, contact_s]: [f64; 2], print: &Print, stride_m: Vector3<f64>) {
        if self.swings.len() == MAX_WAITING_SWINGS {
            self.swings.pop_front();
        }
        if self.is_believable() {
            self.swings.push_back(Swing {
                off_s,
                contact_s,
                rests_until_s: seconds(print.last),
                travel_m: stride_m.xy().norm(),
                goes_on: self.last_stride_m.map(|before_m| before_m.dot(&stride_m) > 0.0),
            });
        }
    }

    /// Ends the path. The next print is not linked to the last.
    pub(super) fn interrupt(&mut self) {
        self.close(false);
        self.since_rest.clear();
        self.last_stride_m = None;
    }

    /// Lists the stride into the last print, now that the length of its rest is known.
    fn close(&mut self, walks_on: bool) {
        let mut latest = self.prints.iter().rev();
        if std::mem::take(&mut self.is_open)
            && let (Some(to), Some(from)) = (latest.next(), latest.next())
            && to.is_linked
            && self.strides.len() < MAX_LISTED_STRIDES
        {
            self.strides.push(Stride {
                foot: self.foot,
                start_s: from.stride_bounds_s().1,
                end_s: to.stride_bounds_s().0,
                length_m: rounded((to.arrival_m - from.departure_m).xy().norm()),
                steady: walks_on && from.is_linked && !from.is_pause() && !to.is_pause(),
            });
        }
    }

    /// With wrong units or mirrored axes most moves fail, and the rest pass only by chance.
    pub fn is_believable(&self) -> bool {
        !self.prints.is_empty() && self.failures as usize <= self.strides.len().max(2)
    }

    /// The time from the foot's first rest to its last.
    pub fn span_s(&self) -> f64 {
        self.first_and_last.map_or(0.0, |(first, last)| seconds(last - first))
    }

    pub(super) fn is_walking(&self) -> bool {
        self.is_open && self.prints.back().is_some_and(|print| print.is_linked && !print.is_pause())
    }

    /// Where the toes point in a print, on this foot's own map.
    pub fn heading(&self, print: &Print) -> Ground {
        (print.orientation * self.forward).xy().try_normalize(1e-9).unwrap_or(Ground::x())
    }

    pub fn forget_before(&mut self, tick: Tick) {
        self.positions_m.forget_before(tick);
        while self.prints.len() > 2 && self.prints[1].first <= tick {
            self.prints.pop_front();
        }
    }
}
