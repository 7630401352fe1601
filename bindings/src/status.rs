//! How a walk stands, gathered from its events.

use evenstep_core::feedback::CueKind;
use evenstep_core::insole::{Foot, PerFoot};
use evenstep_core::session::live;
use evenstep_core::{gait, link, protocol};

use crate::error::{EvenstepError, Problem};
use crate::mirror::Mirror;

/// How one insole's link stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, uniffi::Enum)]
pub enum LinkState {
    /// The first attempt is under way.
    #[default]
    Connecting,
    /// Samples are arriving.
    Streaming,
    /// The link is up, and nothing has come for two seconds.
    Silent,
    /// The insole is lost, and is being tried again. The walk goes on.
    Reconnecting,
    /// The walk is over.
    Closed,
    /// Stands for later releases' cases. Never name it: use `else` or `default`.
    Unlisted,
}

record! {
    /// An insole's charge.
    Battery = protocol::Battery {
        /// Absent where the insole reports only coarse levels.
        percent: Option<i32>,
        /// Whether it should be charged before the next walk.
        low: bool,
    }
}

closed_enum! {
    /// How well a link carries samples. If it is poor, the phone should come closer.
    SignalQuality = live::SignalQuality { Good, Fair, Poor, }
}

/// How one insole stands.
#[derive(Clone, Debug, Default, PartialEq, uniffi::Record)]
pub struct InsoleStatus {
    pub link: LinkState,
    /// Why it is reconnecting, such as `OutOfReach` or `BluetoothOff`.
    #[uniffi(default = None)]
    pub problem: Option<Problem>,
    #[uniffi(default = None)]
    pub battery: Option<Battery>,
    #[uniffi(default = None)]
    pub signal: Option<SignalQuality>,
}

/// All that a walk's screen or notification shows, apart from pressure.
#[derive(Clone, Debug, Default, PartialEq, uniffi::Record)]
pub struct WalkStatus {
    pub left: InsoleStatus,
    pub right: InsoleStatus,
    /// Steps so far, of both feet.
    #[uniffi(default = 0)]
    pub steps: i32,
    #[uniffi(default = false)]
    pub paused: bool,
    /// Set while saving fails, as with `StorageFull`. The walk goes on, and saving is tried again.
    #[uniffi(default = None)]
    pub saving_problem: Option<Problem>,
    /// Set while the metronome should sound. Play the beat from this, which no listener can miss.
    #[uniffi(default = None)]
    pub beats_per_minute: Option<f64>,
    /// A walk test's clock, from its first step. The walk ends by itself a few seconds after 0.
    #[uniffi(default = None)]
    pub test_seconds_left: Option<i32>,
}

impl WalkStatus {
    fn insole(&mut self, foot: Foot) -> &mut InsoleStatus {
        match foot {
            Foot::Left => &mut self.left,
            Foot::Right => &mut self.right,
        }
    }

    pub(crate) fn is_live(&self, foot: Foot) -> bool {
        let insole = PerFoot { left: &self.left, right: &self.right }[foot];
        !self.paused && insole.link == LinkState::Streaming
    }

    /// Returns whether anything changed.
    pub(crate) fn take(&mut self, event: live::WalkEvent) -> bool {
        use live::WalkEvent::{Battery, Cue, Gait, Link, SavingFailed, SavingResumed, Signal};

        let before = self.clone();
        match event {
            Link(foot, state) => {
                let insole = self.insole(foot);
                (insole.link, insole.problem) = link_state(state);
            }
            Battery(foot, battery) => self.insole(foot).battery = Some(Mirror::of(battery)),
            Signal(foot, signal) => self.insole(foot).signal = Some(Mirror::of(signal.quality)),
            Gait(gait::Event::Counted { steps, .. }) => self.steps = Mirror::of(steps),
            SavingFailed(error) => self.saving_problem = Some(EvenstepError::from(error).problem()),
            live::WalkEvent::TestSecondsLeft(left_s) => {
                self.test_seconds_left = Some(Mirror::of(left_s));
            }
            SavingResumed => self.saving_problem = None,
            Cue(cue) if matches!(cue.kind, CueKind::MetronomeStart | CueKind::MetronomeStop) => {
                self.beats_per_minute = cue.beats_per_minute;
            }
            _ => {}
        }
        *self != before
    }
}

fn link_state(state: link::LinkState) -> (LinkState, Option<Problem>) {
    match state {
        link::LinkState::Connecting => (LinkState::Connecting, None),
        link::LinkState::Streaming => (LinkState::Streaming, None),
        link::LinkState::Silent => (LinkState::Silent, None),
        link::LinkState::Reconnecting { cause } => {
            (LinkState::Reconnecting, Some(EvenstepError::from(cause).problem()))
        }
        link::LinkState::Closed => (LinkState::Closed, None),
        _ => (LinkState::Unlisted, None),
    }
}

#[cfg(test)]
mod tests {
    use evenstep_core::store::StoreError;

    use super::*;

    #[test]
    fn a_full_disk_shows_until_saving_resumes() {
        let mut status = WalkStatus::default();
        assert!(status.take(live::WalkEvent::SavingFailed(StoreError::Full)));
        assert!(!status.take(live::WalkEvent::Missed(1)));
        assert_eq!(status.saving_problem, Some(Problem::StorageFull));
        assert!(status.take(live::WalkEvent::SavingResumed));
        assert_eq!(status.saving_problem, None);
    }
}
