//! What is said during a walk test, and when.
//!
//! The times are those of the American Thoracic Society's six-minute test (2002): each minute, and
//! 15 s before the end. Its "you are doing well" is left out, since we cannot know that.

use super::catalogue::count;
use super::{Catalogue, Cue, CueKind};
use crate::assessment::TestKind;

const LAST_CALL_S: u32 = 15;

/// One thing to say.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Call {
    Start,
    /// The first step has been found.
    Running,
    MinutesLeft(u32),
    NearlyOver,
    Stop,
}

pub(crate) struct TestGuide {
    kind: TestKind,
    last: Option<Call>,
}

impl TestGuide {
    pub(crate) fn new(kind: TestKind) -> TestGuide {
        TestGuide { kind, last: None }
    }

    /// The call that has come due, once. `is_ready` says that both insoles are sending.
    pub(crate) fn take(&mut self, is_ready: bool, left_s: Option<u32>) -> Option<Call> {
        let due = match left_s {
            None => is_ready.then_some(Call::Start)?,
            Some(0) => Call::Stop,
            Some(..=LAST_CALL_S) => Call::NearlyOver,
            Some(left_s) if left_s.div_ceil(60) >= self.kind.minutes() => Call::Running,
            Some(left_s) => Call::MinutesLeft(left_s.div_ceil(60)),
        };
        (self.last.replace(due) != Some(due)).then_some(due)
    }
}

impl Call {
    /// Always spoken, whatever cues are chosen. The start and the stop also vibrate, since a pocket
    /// or a phone call may hide the voice.
    pub(super) fn cue(self, time_s: f64, words: &Catalogue) -> Cue {
        let (kind, key, minutes) = match self {
            Call::Start => (CueKind::TestStart, "cue-test-start", 0),
            Call::Running => (CueKind::TestTime, "cue-test-running", 0),
            Call::MinutesLeft(minutes) => (CueKind::TestTime, "cue-test-minutes", minutes),
            Call::NearlyOver => (CueKind::TestTime, "cue-test-nearly", 0),
            Call::Stop => (CueKind::TestStop, "cue-test-stop", 0),
        };
        Cue {
            kind,
            time_s,
            foot: None,
            text: words.text(key, &[count(minutes.into())]),
            sound: false,
            speech: true,
            vibration: kind != CueKind::TestTime,
            insole_vibration: false,
            beats_per_minute: None,
        }
    }
}
