//! Takes a foot's conditioned pressure to the stages that read it.

use super::collector::Collector;
use crate::balance::BalanceTracker;
use crate::gait::Engine;
use crate::insole::{Foot, Frame, FrameSink};
use crate::signal::{Blur, Conditioned};

pub(super) struct Readers<'a, L> {
    pub foot: Foot,
    pub engine: &'a mut Engine,
    pub listener: &'a mut L,
    /// `None` until there is an IMU, without which balance has no use for a frame.
    pub balance: Option<&'a mut BalanceTracker>,
}

impl Conditioned for Readers<'_, Collector> {
    #[inline]
    fn frame(&mut self, time_s: f64, readings: &[f32]) {
        self.listener.assessor.add_frame(self.foot, time_s, readings);
        self.engine.push_pressure(self.foot, time_s, readings, self.listener);
        if let Some(balance) = &mut self.balance {
            balance.frame(&Frame::new(self.foot, time_s, readings));
        }
    }

    fn blur(&mut self, blur: Blur) {
        self.engine.set_blur(self.foot, blur);
    }

    fn start_again(&mut self) {
        self.listener.assessor.forget_frames(self.foot);
        self.engine.start_again(self.foot);
    }
}
