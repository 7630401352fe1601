//! What a walk tells its listeners. The walk never waits for them.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tokio::sync::{broadcast, watch};

use crate::feedback::Cue;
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
    /// This listener was too slow, and missed so many events. The session has them all.
    Missed(u64),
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

pub(super) struct Hub {
    events: broadcast::Sender<WalkEvent>,
    pressure: PerFoot<watch::Sender<Option<Pressure>>>,
    status: Mutex<PerFoot<FootStatus>>,
}

impl Hub {
    pub fn new() -> Hub {
        let pressure = PerFoot::from_fn(|_| watch::Sender::new(None));
        Hub { events: broadcast::Sender::new(BACKLOG), pressure, status: Mutex::default() }
    }

    pub fn status(&self) -> MutexGuard<'_, PerFoot<FootStatus>> {
        self.status.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Tells every listener, unless it is a state or a charge that they already know.
    pub fn publish(&self, event: WalkEvent) {
        let mut status = self.status();
        let is_news = match &event {
            WalkEvent::Link(foot, link) => {
                std::mem::replace(&mut status[*foot].link, link.clone()) != *link
            }
            WalkEvent::Battery(foot, battery) => {
                status[*foot].battery.replace(*battery) != Some(*battery)
            }
            WalkEvent::Signal(foot, signal) => {
                status[*foot].signal = Some(*signal);
                true
            }
            _ => true,
        };
        if is_news {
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
        let (status, mut opening) = (self.status(), Vec::new());
        for (foot, status) in status.iter() {
            opening.push(WalkEvent::Link(foot, status.link.clone()));
            opening.extend(status.battery.map(|battery| WalkEvent::Battery(foot, battery)));
        }
        let pressure = PerFoot::from_fn(|foot| self.pressure[foot].subscribe());
        Subscription { opening: opening.into_iter(), events: self.events.subscribe(), pressure }
    }
}

/// A walk's events, starting with how each insole stands. Drop it to stop listening.
pub struct Subscription {
    opening: std::vec::IntoIter<WalkEvent>,
    events: broadcast::Receiver<WalkEvent>,
    pressure: PerFoot<watch::Receiver<Option<Pressure>>>,
}

async fn next_pressure(shown: &mut watch::Receiver<Option<Pressure>>) -> Option<Pressure> {
    shown.changed().await.ok()?;
    shown.borrow_and_update().clone()
}

impl Subscription {
    /// The next event, or `None` once the walk is over. It is safe to cancel.
    pub async fn next(&mut self) -> Option<WalkEvent> {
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
                Err(broadcast::error::RecvError::Lagged(count)) => Some(WalkEvent::Missed(count)),
                Err(broadcast::error::RecvError::Closed) => None,
            },
            Some(pressure) = pressure => Some(WalkEvent::Pressure(pressure)),
        }
    }
}
