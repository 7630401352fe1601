//! Simulated insoles behind the same trait as real ones.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::Duration;

use async_trait::async_trait;
use tokio::time::Instant;

use super::device::{Device, next_due};
use super::radio::Delivery;
use super::survey::Survey;
use super::{Options, SimulationError};
use crate::insole::{Foot, PerFoot, Recording};
use crate::link::{LinkError, LinkSink, ScanSink, Transport};
use crate::protocol::{Advertisement, Channel, Family};

const STEP: Duration = Duration::from_millis(15);
/// The walk starts again once nothing has asked for either insole for this long.
const IDLE_US: i64 = 20_000_000;
const RSSI_DBM: i16 = -58;

/// A pair of insoles that are always in range, and feel a recording over and over.
pub struct SimulatedInsoles {
    family: Family,
    speed: f64,
    state: Arc<Mutex<State>>,
}

/// A recording, with its first time and its last.
#[derive(Clone)]
struct Lap(Arc<Recording>, (f64, f64));

struct State {
    started: Instant,
    speed: f64,
    devices: PerFoot<Device>,
    sinks: PerFoot<Option<Arc<LinkSink>>>,
    failure: Option<LinkError>,
    lap: Lap,
    /// When `lap` was replaced, until the walk has caught up with that.
    replaced_us: Option<i64>,
    /// When an insole was last wanted. Absent while nobody walks.
    wanted_us: Option<i64>,
}

impl State {
    fn now_us(&self) -> i64 {
        (self.started.elapsed().as_secs_f64() * self.speed * 1e6) as i64
    }

    fn deliver(&mut self, family: Family, until_us: i64) {
        let PerFoot { left, right } = &mut self.devices;
        while let Some((foot, at_us, delivery)) = next_due([left, right], until_us) {
            match (delivery, &self.sinks[foot]) {
                (Delivery::Packet(channel, bytes), Some(sink)) => {
                    // The modelled arrival, which a timer could not keep to at speed.
                    let at =
                        self.started + Duration::from_secs_f64(at_us as f64 / 1e6 / self.speed);
                    sink.notified_at(
                        at,
                        family.protocol().characteristics[usize::from(channel)],
                        &bytes,
                    );
                }
                (Delivery::Down, Some(sink)) => sink.disconnected(),
                _ => {}
            }
        }
    }
}

fn locked(state: &Mutex<State>) -> MutexGuard<'_, State> {
    state.lock().unwrap_or_else(PoisonError::into_inner)
}

fn id_of(foot: Foot) -> String {
    format!("simulated-{foot}")
}

fn foot_of(id: &str) -> Result<Foot, LinkError> {
    Foot::BOTH.into_iter().find(|&foot| id_of(foot) == id).ok_or(LinkError::OutOfReach)
}

async fn walk(state: Weak<Mutex<State>>, family: Family, mut next: Option<(Lap, i64)>) {
    while let Some((lap, start_us)) = next {
        next = play(&state, family, lap, start_us).await;
    }
}

/// Plays a recording to both insoles, lap after lap. Gives what replaces it and when, if any does.
async fn play(
    state: &Weak<Mutex<State>>,
    family: Family,
    Lap(recording, lap_s): Lap,
    start_us: i64,
) -> Option<(Lap, i64)> {
    let lap_us = ((lap_s.1 - lap_s.0) * 1e6) as i64 + 10_000;
    let mut feeds = PerFoot::from_fn(|foot| {
        let frames = recording.frames().filter(move |frame| frame.foot == foot);
        let laps = if frames.clone().next().is_some() { 0..i64::MAX } else { 0..0 };
        let timed = move |lap: i64| {
            frames.clone().map(move |frame| {
                (start_us + lap * lap_us + ((frame.time_s - lap_s.0) * 1e6) as i64, frame)
            })
        };
        (Box::new(laps.flat_map(timed)) as Box<dyn Iterator<Item = _> + Send>).peekable()
    });
    loop {
        tokio::time::sleep(STEP).await;
        let state = state.upgrade()?;
        let mut state = locked(&state);
        let replaced_us = state.replaced_us.take();
        let now_us = replaced_us.unwrap_or(state.now_us());
        for foot in Foot::BOTH {
            while let Some((at_us, frame)) = feeds[foot].next_if(|(at_us, _)| *at_us <= now_us) {
                state.devices[foot].feel(at_us, &frame);
            }
            if state.devices[foot].is_connected {
                state.wanted_us = Some(now_us);
            }
        }
        state.deliver(family, now_us);
        if state.wanted_us.take_if(|wanted_us| now_us - *wanted_us > IDLE_US).is_some() {
            return None;
        }
        if replaced_us.is_some() {
            return Some((state.lap.clone(), now_us + 1));
        }
    }
}

impl SimulatedInsoles {
    /// Insoles that feel this recording, from the moment the first of them is connected.
    pub fn new(
        recording: Recording,
        options: &Options,
    ) -> Result<SimulatedInsoles, SimulationError> {
        options.check()?;
        let survey = Survey::of(|sink| recording.play(sink))?;
        let state = State {
            started: Instant::now(),
            speed: options.speed,
            devices: PerFoot::from_fn(|foot| Device::new(foot, options, &survey)),
            sinks: PerFoot::default(),
            failure: None,
            lap: Lap(Arc::new(recording), survey.span_s.unwrap_or_default()),
            replaced_us: None,
            wanted_us: None,
        };
        Ok(SimulatedInsoles {
            family: options.family,
            speed: options.speed,
            state: Arc::new(Mutex::new(state)),
        })
    }

    /// Replaces what the insoles feel with another recording on the same sensors.
    #[cfg(feature = "lab")]
    #[doc(hidden)]
    pub fn feel_from_now(&self, recording: Recording) {
        let span_s = Survey::of(|sink| recording.play(sink)).ok().and_then(|survey| survey.span_s);
        let mut state = locked(&self.state);
        state.lap = Lap(Arc::new(recording), span_s.unwrap_or_default());
        state.replaced_us = Some(state.now_us());
    }

    /// Drops one insole's link, and keeps it out of reach for this long of the walk's time.
    pub fn drop_out(&self, foot: Foot, duration: Duration) {
        let mut state = locked(&self.state);
        let now_us = state.now_us();
        state.devices[foot].drop_out(now_us, duration.as_secs_f64());
    }

    /// Drops both links and makes Bluetooth fail in this way, or, with `None`, mends it.
    pub fn fail_with(&self, failure: Option<LinkError>) {
        if failure.is_some() {
            Foot::BOTH.into_iter().for_each(|foot| self.drop_out(foot, Duration::ZERO));
        }
        locked(&self.state).failure = failure;
    }

    fn with_link<T>(
        &self,
        id: &str,
        characteristic: &str,
        act: impl FnOnce(&mut Device, i64, Channel) -> Option<T>,
    ) -> Result<T, LinkError> {
        let mut state = locked(&self.state);
        let (now_us, device) = (state.now_us(), &mut state.devices[foot_of(id)?]);
        if !device.is_connected {
            return Err(LinkError::Disconnected);
        }
        let channel = self.family.protocol().channel_of(characteristic);
        channel.and_then(|channel| act(device, now_us, channel)).ok_or(LinkError::Unsupported)
    }
}

#[async_trait]
impl Transport for SimulatedInsoles {
    async fn check(&self) -> Result<(), LinkError> {
        locked(&self.state).failure.clone().map_or(Ok(()), Err)
    }

    async fn start_scan(&self, sink: Arc<ScanSink>) -> Result<(), LinkError> {
        let state = locked(&self.state);
        for (foot, device) in
            state.devices.iter().filter(|(_, device)| device.is_in_reach(state.now_us()))
        {
            sink.heard(Advertisement {
                id: id_of(foot),
                rssi_dbm: Some(RSSI_DBM),
                ..device.firmware.advertisement()
            });
        }
        Ok(())
    }

    async fn stop_scan(&self) {}

    async fn connect(&self, id: &str, sink: Arc<LinkSink>) -> Result<u16, LinkError> {
        let (foot, mut state) = (foot_of(id)?, locked(&self.state));
        let now_us = state.now_us();
        if state.wanted_us.replace(now_us).is_none() {
            state.replaced_us = None;
            let first = Some((state.lap.clone(), now_us));
            tokio::spawn(walk(Arc::downgrade(&self.state), self.family, first));
        }
        if !state.devices[foot].is_in_reach(now_us) {
            return Err(LinkError::OutOfReach);
        }
        state.sinks[foot] = Some(sink);
        state.devices[foot].is_connected = true;
        state.devices[foot].radio.queue.clear();
        Ok(state.devices[foot].mtu)
    }

    async fn read(&self, id: &str, characteristic: &str) -> Result<Vec<u8>, LinkError> {
        self.with_link(id, characteristic, |device, _, channel| device.firmware.read(channel))
    }

    async fn write(&self, id: &str, characteristic: &str, value: &[u8]) -> Result<(), LinkError> {
        self.with_link(id, characteristic, |device, now_us, channel| {
            device.write(now_us, channel, value).ok().map(drop)
        })
    }

    async fn subscribe(&self, id: &str, characteristic: &str) -> Result<(), LinkError> {
        self.with_link(id, characteristic, |device, _, channel| {
            device.is_subscribed |= channel == 0;
            Some(())
        })
    }

    async fn disconnect(&self, id: &str) {
        if let (Ok(foot), mut state) = (foot_of(id), locked(&self.state)) {
            let now_us = state.now_us();
            state.devices[foot].disconnect(now_us);
            state.sinks[foot] = None;
        }
    }

    async fn rssi_dbm(&self, _: &str) -> Option<i16> {
        Some(RSSI_DBM)
    }

    fn simulated_speed(&self) -> Option<f64> {
        Some(self.speed)
    }
}
