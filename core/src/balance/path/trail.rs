//! Where one foot has been: its prints, the path between them, and the strides they make.

use std::collections::VecDeque;

use nalgebra::{UnitQuaternion, Vector3};

use super::kalman::Node;
use crate::balance::result::rounded;
use crate::balance::ticks::{Tick, Track, seconds, ticks};
use crate::balance::{Ground, Stride};
use crate::insole::Foot;

/// A shorter move is a pivot or a fidget. The slowest walkers of Trojaniello et al. 2014 cover 0.4 m.
const MIN_STRIDE_M: f64 = 0.1;
/// A longer one is a fault of the sensor, since nobody walks that far in one stride.
const MAX_STRIDE_M: f64 = 3.0;
/// More than a day of walking. Later strides still count towards the distance.
const MAX_LISTED_STRIDES: usize = 50_000;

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
    /// Times that the path was lost between two rests.
    pub breaks: u32,
    /// Moves that did not add up to a foot at rest, though no sample was missing.
    pub(super) failures: u32,
    /// The last print may still grow, and be followed by a stride.
    is_open: bool,
    /// The sum of all strides on the sensor's axes, which is where the toes point.
    forward: Vector3<f64>,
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
        }
    }

    /// Takes a smoothed move and the rest that ends it. Says whether that was a stride.
    pub(super) fn extend(&mut self, nodes: &[Node]) -> bool {
        nodes.iter().for_each(|node| self.positions_m.set(node.tick, node.position_m));
        let resting = nodes.iter().filter(|node| node.at_rest);
        let middle = resting.clone().nth(resting.clone().count() / 2);
        let (Some(first), Some(middle), Some(last)) =
            (resting.clone().next(), middle, resting.clone().next_back())
        else {
            return false;
        };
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
            if stride_m.xy().norm() < MIN_STRIDE_M {
                (before.last, before.departure_m) = (print.last, print.departure_m);
                return false;
            }
            print.is_linked = stride_m.norm() < MAX_STRIDE_M;
            if print.is_linked {
                print.rest_before = Some(before.last - before.first);
                self.forward += print.orientation.inverse() * stride_m;
                self.distance_m += stride_m.xy().norm();
            } else {
                self.breaks += 1;
            }
            self.close(print.is_linked);
        }
        self.prints.push_back(print);
        self.is_open = true;
        print.is_linked
    }

    /// Lists the stride into the last print, now that the length of its rest is known.
    pub(super) fn close(&mut self, walks_on: bool) {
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
