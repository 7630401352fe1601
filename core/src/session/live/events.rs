//! What a walk tells its listeners. The walk never waits for them.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tokio::sync::{Notify, broadcast, watch};

use crate::feedback::{Cue, CueKind};
use crate::gait::Event;
use crate::insole::{Foot, Frame, Layout, PerFoot};
use crate::link::LinkState;
use crate::protocol::Battery;
use crate::store::StoreError;

/// Some 20 s of walking.
const BACKLOG: usize = 256;

/// Something that happened during a walk.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "a box would allocate for every event")]
pub enum WalkEvent {
    /// An insole's link changed.
    Link(Foot, LinkState),
    /// An insole's charge changed.
    Battery(Foot, Battery),
    /// How an insole's link did over the last five seconds.
    Signal(Foot, Signal),
    /// A contact, a foot-off or a step.
    Gait(Event),
    /// Something to play, say or show.
    Cue(Cue),
    /// A foot's latest pressure. A slow listener gets fewer of these, and always the newest.
    Pressure(Pressure),
    /// The store or the trace cannot be written. The walk goes on, and saving is tried again.
    SavingFailed(StoreError),
    /// Saving works again.
    SavingResumed,
    /// This listener was too slow, and missed so many events. The session has them all. How links,
    /// saving and the metronome stand is told again next.
    Missed(u64),
    /// No step came within [`Walk::end_when_idle`](super::Walk::end_when_idle), so the walk has
    /// ended itself. This is the last event, and `stop` gives the result.
    EndedIdle,
    /// A walk test's clock, each second from its first step.
    TestSecondsLeft(u32),
    /// A test's time is up, so the walk has ended itself. This is the last event, and `stop` gives
    /// the result.
    EndedTest,
}

/// How well a link carries samples.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Signal {
    /// In a word.
    pub quality: SignalQuality,
    /// The share of samples that were lost.
    pub loss: f64,
    /// The signal's strength, where the system tells.
    pub rssi_dbm: Option<i16>,
}

/// A link's loss in a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SignalQuality {
    /// Under 5 %: twice what ORPHE's own recordings lose.
    Good,
    /// Under 20 %, which is as much as the results have been validated with.
    Fair,
    /// More. Bring the phone closer.
    Poor,
}

impl Signal {
    pub(super) fn new(loss: f64, rssi_dbm: Option<i16>) -> Signal {
        let quality = match loss {
            ..0.05 => SignalQuality::Good,
            ..0.2 => SignalQuality::Fair,
            _ => SignalQuality::Poor,
        };
        Signal { quality, loss, rssi_dbm }
    }
}

/// One foot's readings, to be drawn.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pressure {
    /// Whose they are.
    pub foot: Foot,
    /// When they were taken.
    pub time_s: f64,
    /// Where the sensors lie.
    pub layout: Arc<Layout>,
    /// One for each sensor.
    pub readings: Vec<f32>,
}

/// How one insole stands now.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FootStatus {
    /// Its link.
    pub link: LinkState,
    /// Its charge, once it has said.
    pub battery: Option<Battery>,
    /// Its signal, once that has been measured.
    pub signal: Option<Signal>,
}

/// What is told only when it changes, and so must be told again to whoever missed that.
#[derive(Default)]
pub(super) struct State {
    pub feet: PerFoot<FootStatus>,
    saving: Option<WalkEvent>,
    metronome: Option<WalkEvent>,
    test_clock: Option<WalkEvent>,
    ending: Option<WalkEvent>,
    /// For how long the walk may go without a step.
    pub idle_limit: Option<Duration>,
}

impl State {
    /// Gives whether it is news.
    fn take(&mut self, event: &WalkEvent) -> bool {
        match event {
            WalkEvent::Link(foot, link) => {
                return std::mem::replace(&mut self.feet[*foot].link, link.clone()) != *link;
            }
            WalkEvent::Battery(foot, battery) => {
                return self.feet[*foot].battery.replace(*battery) != Some(*battery);
            }
            WalkEvent::Signal(foot, signal) => self.feet[*foot].signal = Some(*signal),
            WalkEvent::SavingFailed(_) | WalkEvent::SavingResumed => {
                self.saving = Some(event.clone());
            }
            WalkEvent::Cue(Cue {
                kind: CueKind::MetronomeStart | CueKind::MetronomeStop, ..
            }) => {
                self.metronome = Some(event.clone());
            }
            WalkEvent::TestSecondsLeft(_) => {
                return self.test_clock.replace(event.clone()).as_ref() != Some(event);
            }
            WalkEvent::EndedIdle | WalkEvent::EndedTest => self.ending = Some(event.clone()),
            _ => {}
        }
        true
    }

    fn as_events(&self) -> std::vec::IntoIter<WalkEvent> {
        let mut events = Vec::new();
        for (foot, status) in self.feet.iter() {
            events.push(WalkEvent::Link(foot, status.link.clone()));
            events.extend(status.battery.map(|battery| WalkEvent::Battery(foot, battery)));
        }
        events.extend(self.saving.iter().chain(&self.metronome).cloned());
        events.extend(self.test_clock.iter().chain(&self.ending).cloned());
        events.into_iter()
    }
}

fn locked(state: &Mutex<State>) -> MutexGuard<'_, State> {
    state.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) struct Hub {
    events: broadcast::Sender<WalkEvent>,
    pressure: PerFoot<watch::Sender<Option<Pressure>>>,
    state: Arc<Mutex<State>>,
    is_watched: AtomicBool,
    /// Told when someone starts to look, who must not wait out a slow turn.
    pub looked_at: Notify,
}

impl Hub {
    pub fn new() -> Hub {
        Hub {
            events: broadcast::Sender::new(BACKLOG),
            pressure: PerFoot::from_fn(|_| watch::Sender::new(None)),
            state: Arc::default(),
            is_watched: AtomicBool::new(true),
            looked_at: Notify::new(),
        }
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        locked(&self.state)
    }

    pub fn is_watched(&self) -> bool {
        self.is_watched.load(Relaxed)
    }

    pub fn set_watched(&self, is_watched: bool) {
        if !self.is_watched.swap(is_watched, Relaxed) && is_watched {
            self.looked_at.notify_one();
        }
    }

    /// Tells every listener, unless it is a state or a charge that they already know.
    pub fn publish(&self, event: WalkEvent) {
        let mut state = self.state();
        if state.take(&event) {
            self.events.send(event).ok();
        }
    }

    /// Overwrites the foot's last pressure, without allocating.
    pub fn show(&self, frame: &Frame<'_>, layout: &Arc<Layout>) {
        self.pressure[frame.foot].send_modify(|shown| {
            let mut readings = shown.take().map(|shown| shown.readings).unwrap_or_default();
            frame.pressure.clone_into(&mut readings);
            *shown = Some(Pressure {
                foot: frame.foot,
                time_s: frame.time_s,
                layout: layout.clone(),
                readings,
            });
        });
    }

    pub fn subscribe(&self) -> Subscription {
        // Held until the receiver is made, so that no change falls between the two.
        let state = self.state();
        Subscription {
            opening: state.as_events(),
            events: self.events.subscribe(),
            pressure: PerFoot::from_fn(|foot| self.pressure[foot].subscribe()),
            state: self.state.clone(),
            is_over: false,
        }
    }
}

/// A walk's events, starting with how it stands. Drop it to stop listening.
pub struct Subscription {
    opening: std::vec::IntoIter<WalkEvent>,
    events: broadcast::Receiver<WalkEvent>,
    pressure: PerFoot<watch::Receiver<Option<Pressure>>>,
    state: Arc<Mutex<State>>,
    is_over: bool,
}

async fn next_pressure(shown: &mut watch::Receiver<Option<Pressure>>) -> Option<Pressure> {
    shown.changed().await.ok()?;
    shown.borrow_and_update().clone()
}

impl Subscription {
    /// The next event, or `None` once the walk is over. It is safe to cancel.
    pub async fn next(&mut self) -> Option<WalkEvent> {
        if self.is_over {
            return None;
        }
        let event = self.receive().await?;
        self.is_over = matches!(event, WalkEvent::EndedIdle | WalkEvent::EndedTest);
        Some(event)
    }

    async fn receive(&mut self) -> Option<WalkEvent> {
        if let Some(event) = self.opening.next() {
            return Some(event);
        }
        // The choice is random, so that one foot cannot keep a slow listener to itself.
        let PerFoot { left, right } = &mut self.pressure;
        let pressure = async {
            tokio::select! {
                pressure = next_pressure(left) => pressure,
                pressure = next_pressure(right) => pressure,
            }
        };
        tokio::select! {
            biased;
            event = self.events.recv() => match event {
                Ok(event) => Some(event),
                Err(broadcast::error::RecvError::Lagged(count)) => {
                    self.opening = locked(&self.state).as_events();
                    Some(WalkEvent::Missed(count))
                }
                Err(broadcast::error::RecvError::Closed) => None,
            },
            Some(pressure) = pressure => Some(WalkEvent::Pressure(pressure)),
        }
    }
}
