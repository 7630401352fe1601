//! Follows a walk's events, and says how it stands: the feet, the warnings and the notification.

use super::flows::Trouble;
use super::words::{Words, side};
use super::{Icon, LiveFeet, LiveFoot, Notice, Panel};
use crate::assessment::TestKind;
use crate::feedback::{CueKind, Tone};
use crate::gait;
use crate::insole::{Foot, PerFoot};
use crate::link::{LinkError, LinkState};
use crate::session::live::{
    FootStatus, PressureDisplay, SignalQuality, Spot, Subscription, Walk, WalkEvent,
};
use crate::store::StoreError;

#[derive(Default)]
struct Insole {
    status: FootStatus,
    has_worked: bool,
    spots: Vec<Spot>,
}

impl Insole {
    fn is_working(&self) -> bool {
        self.status.link == LinkState::Streaming
    }

    fn is_lost(&self) -> bool {
        self.has_worked && !self.is_working() && self.status.link != LinkState::Closed
    }

    fn failure(&self) -> Option<&LinkError> {
        match &self.status.link {
            LinkState::Reconnecting { cause } => Some(cause),
            _ => None,
        }
    }

    fn shown(&self, foot: Foot, words: &Words) -> LiveFoot {
        let (link_key, link_icon) = match (self.is_working(), self.is_lost()) {
            (true, _) => ("link-working", Icon::TICK),
            (_, true) => ("link-lost", Icon::CROSS),
            _ => ("link-looking", Icon::CLOCK),
        };
        let battery = self.status.battery.filter(|_| self.is_working()).and_then(|battery| {
            let charge = |percent: u8| words.text_with("battery", &[("percent", percent.into())]);
            if battery.low { Some(words.text("battery-low")) } else { battery.percent.map(charge) }
        });
        let (name, link) = (words.text_with("foot", &[side(foot)]), words.text(link_key));
        let state = format!("{name}: {link}");
        LiveFoot {
            foot,
            name,
            spots: self.spots.clone(),
            is_working: self.is_working(),
            is_lost: self.is_lost(),
            link,
            link_icon,
            spoken: battery.as_ref().map_or(state.clone(), |charge| format!("{state}. {charge}")),
            battery,
        }
    }
}

pub(super) struct LiveWalk {
    pub walk: Walk,
    pub events: Subscription,
    /// The last reminder, for someone who looks rather than listens.
    pub reminder: Option<String>,
    /// What the wearer was told when an insole was lost, until it is back.
    pub lost_cues: PerFoot<Option<String>>,
    pub is_paused: bool,
    /// Set if it is a walk test, which has a clock from its first step and a voice.
    pub test: Option<TestKind>,
    pub test_left_s: Option<u32>,
    pub test_call: Option<String>,
    is_watched: bool,
    insoles: PerFoot<Insole>,
    steps: u32,
    beats_per_minute: Option<f64>,
    saving_failure: Option<StoreError>,
    display: PressureDisplay,
}

impl LiveWalk {
    pub fn new(walk: Walk, test: Option<TestKind>) -> LiveWalk {
        LiveWalk {
            events: walk.subscribe(),
            walk,
            reminder: None,
            lost_cues: PerFoot::default(),
            is_paused: false,
            test,
            test_left_s: None,
            test_call: None,
            is_watched: true,
            insoles: PerFoot::default(),
            steps: 0,
            beats_per_minute: None,
            saving_failure: None,
            display: PressureDisplay::fine(),
        }
    }

    pub fn take(&mut self, event: &WalkEvent) {
        match event {
            WalkEvent::Link(foot, link) => {
                let insole = &mut self.insoles[*foot];
                insole.status.link = link.clone();
                insole.has_worked |= insole.is_working();
                // Old pressure must not pass for live pressure.
                insole.spots.clear();
            }
            WalkEvent::Battery(foot, charge) => self.insoles[*foot].status.battery = Some(*charge),
            WalkEvent::Signal(foot, signal) => self.insoles[*foot].status.signal = Some(*signal),
            WalkEvent::Gait(gait::Event::Counted { steps }) => self.steps = *steps,
            WalkEvent::SavingFailed(error) => self.saving_failure = Some(error.clone()),
            WalkEvent::TestSecondsLeft(left_s) => self.test_left_s = Some(*left_s),
            WalkEvent::SavingResumed => self.saving_failure = None,
            WalkEvent::Pressure(pressure) => {
                let insole = &mut self.insoles[pressure.foot];
                if self.is_watched && !self.is_paused && insole.is_working() {
                    insole.spots = self.display.draw(pressure).spots;
                }
            }
            WalkEvent::Cue(cue) => match cue.kind {
                CueKind::MetronomeStart | CueKind::MetronomeStop => {
                    self.beats_per_minute = cue.beats_per_minute;
                }
                CueKind::TestStart | CueKind::TestStop => self.test_call = Some(cue.text.clone()),
                CueKind::InsoleLost | CueKind::BatteryLow => self.reminder = None,
                _ => self.reminder = (!self.is_paused).then(|| cue.text.clone()),
            },
            _ => {}
        }
    }

    pub fn beats_per_minute(&self) -> Option<f64> {
        self.beats_per_minute.filter(|_| !self.is_paused)
    }

    /// A dark screen needs no pressure, and must not wake up to an old picture.
    pub fn set_watched(&mut self, is_watched: bool) {
        self.is_watched = is_watched;
        self.walk.set_watched(is_watched);
        self.clear_pressure();
    }

    pub fn set_paused(&mut self, is_paused: bool) {
        if is_paused {
            self.walk.pause()
        } else {
            self.walk.resume()
        }
        self.is_paused = is_paused;
        self.reminder = None;
        self.clear_pressure();
    }

    fn clear_pressure(&mut self) {
        Foot::BOTH.into_iter().for_each(|foot| self.insoles[foot].spots.clear());
    }

    /// The key of its page.
    pub fn stage(&self) -> &'static str {
        match (self.is_paused, self.insoles.iter().any(|(_, insole)| insole.has_worked)) {
            (true, _) => "paused",
            (_, true) if self.test.is_some() => "testing",
            (_, true) => "walking",
            _ => "getting-ready",
        }
    }

    pub fn feet(&self, words: &Words) -> LiveFeet {
        LiveFeet {
            steps: words.number(self.steps),
            steps_label: words.catalogue.text("walk-steps", &[("count", self.steps.into())]),
            feet: self.insoles.iter().map(|(foot, insole)| insole.shown(foot, words)).collect(),
        }
    }

    /// What the wearer should know now, the most pressing first.
    pub fn warnings(&self, words: &Words) -> Vec<Panel> {
        let saving = self.saving_failure.as_ref().map(|error| match error {
            StoreError::Full => ("not-saving-full", Icon::WARNING),
            _ => ("not-saving", Icon::WARNING),
        });
        let panel = |(key, icon)| Panel::message(key, icon, Tone::Urgent, words.lines(key, &[]));
        saving.into_iter().chain(self.link_warning()).map(panel).collect()
    }

    fn link_warning(&self) -> Option<(&'static str, Icon)> {
        let insoles = [&self.insoles.left, &self.insoles.right];
        let troubles = insoles.map(|insole| insole.failure().cloned().map(Trouble::from));
        let is_weak = |insole: &Insole| {
            insole.status.signal.is_some_and(|signal| signal.quality == SignalQuality::Poor)
        };
        Some(match insoles.map(Insole::is_lost) {
            _ if troubles.contains(&Some(Trouble::BluetoothOff)) => ("radio-off", Icon::BLUETOOTH),
            _ if troubles.contains(&Some(Trouble::Refused)) => ("radio-refused", Icon::LOCK),
            [true, true] => ("both-lost", Icon::INSOLE),
            [true, false] => ("left-lost", Icon::INSOLE),
            [false, true] => ("right-lost", Icon::INSOLE),
            _ if troubles != [None, None] => ("no-answer", Icon::INSOLE),
            _ if insoles.into_iter().any(is_weak) => ("weak-signal", Icon::PHONE),
            _ => return None,
        })
    }

    pub fn notice(&self, words: &Words, is_practice: bool) -> Notice {
        let warning = self.warnings(words).into_iter().next().map(|warning| warning.spoken);
        Notice {
            channel: words.text("channel"),
            title: words.text(if is_practice { "practice" } else { "title-walking" }),
            text: warning.or_else(|| self.is_paused.then(|| words.text("title-paused"))),
        }
    }
}
