//! Keeps each foot connected, on its own, for as long as a walk lasts.

use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

use tokio::sync::{Mutex, mpsc, watch};
use tokio::task::JoinHandle;
use tokio::time::{Instant, sleep_until, timeout};

use super::connection::{CONNECT_TIMEOUT, Connection, check};
use super::record::Body;
use super::{Inbox, Insole, LinkError, Pairing, Receiver, Transport};
use crate::insole::{Foot, PerFoot};
use crate::protocol::{Family, Op, Setup};
use crate::sparse::Sensing;

const FIRST_RETRY_MS: u32 = 250;
const LAST_RETRY_MS: u32 = 8000;
/// iOS suspends an app some seconds after its last Bluetooth event, and only a pending attempt to
/// connect can wake it again.
const LAST_PENDING_RETRY_MS: u32 = 1000;
/// Insoles connect one after the other, but one that is out of reach holds up the other no longer.
const TURN_TIMEOUT: Duration = Duration::from_secs(2);
/// Silence is counted in checks, not in time: a process that was frozen has not seen any yet.
const CHECK_EVERY: Duration = Duration::from_secs(1);
const SILENT_CHECKS: u32 = 2;
/// A phone with its screen off may hold packets back for seconds, and reconnecting would lose them.
const DEAD_CHECKS: u32 = 8;
const SIGNAL_CHECKS: u32 = 5;
const BATTERY_CHECKS: u32 = 60;

/// How one insole's link stands.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LinkState {
    /// The first attempt is under way.
    #[default]
    Connecting,
    /// Samples are arriving.
    Streaming,
    /// The link is up, and nothing has come for two seconds.
    Silent,
    /// The link is down and is being tried again.
    Reconnecting {
        /// Why the last link or attempt ended.
        cause: LinkError,
    },
    /// The walk is over.
    Closed,
}

#[derive(Clone)]
pub(crate) struct LinkOptions {
    pub high_rate: bool,
    pub sensing: Sensing,
    pub on_state: Arc<dyn Fn(Foot, LinkState) + Send + Sync>,
}

/// Both links. Dropping it closes them.
pub(crate) struct Links {
    pub inbox: Arc<Inbox>,
    commands: PerFoot<(Family, mpsc::Sender<Op>)>,
    sensing: Sensing,
    plans: PerFoot<watch::Sender<Vec<Op>>>,
    stop: watch::Sender<()>,
    tasks: Vec<JoinHandle<()>>,
}

impl Links {
    /// Starts to connect to these two insoles, and never to any other.
    pub async fn open(
        transport: Arc<dyn Transport>,
        pairing: &Pairing,
        options: LinkOptions,
    ) -> Result<Links, LinkError> {
        check(&*transport).await?;
        let inbox = Arc::new(Inbox::new(transport.simulated_speed().unwrap_or(1.0)));
        let (stop, turn, mut tasks) =
            (watch::Sender::new(()), Arc::new(Mutex::new(())), Vec::new());
        let plans = PerFoot::<watch::Sender<Vec<Op>>>::default();
        let commands = PerFoot::from_fn(|foot| {
            let (sender, commands) = mpsc::channel(8);
            let keeper = Keeper {
                foot,
                options: options.clone(),
                turn: turn.clone(),
                commands,
                plans: plans[foot].subscribe(),
                keeps_connecting: transport.habits().keeps_connecting,
                is_clock_set: false,
                retry_ms: FIRST_RETRY_MS,
            };
            let (transport, insole) = (transport.clone(), pairing.insole(foot).clone());
            tasks.push(tokio::spawn(keeper.run(
                transport,
                insole,
                inbox.clone(),
                stop.subscribe(),
            )));
            (pairing.insole(foot).family, sender)
        });
        Ok(Links { inbox, commands, sensing: options.sensing, plans, stop, tasks })
    }

    /// A way to make either insole vibrate. It returns whether the command was queued.
    pub fn vibrator(&self) -> impl Fn(Foot, f32, u32) -> bool + Send + Sync + use<> {
        let commands = self.commands.clone();
        move |foot, strength, duration_ms| {
            let (family, sender) = &commands[foot];
            let op = (family.protocol().vibrate)(strength.clamp(0.0, 1.0), duration_ms);
            op.is_some_and(|op| sender.try_send(op).is_ok())
        }
    }

    /// Passes on any sampling plan that is due. It replaces one that is still being sent.
    pub fn steer(&self, receiver: &mut Receiver) {
        for (foot, plans) in self.plans.iter() {
            let parts = receiver.steer(foot, self.sensing);
            if !parts.is_empty() {
                plans.send_replace(parts);
            }
        }
    }

    pub async fn close(self) {
        drop(self.stop);
        for task in self.tasks {
            task.await.ok();
        }
    }
}

struct Keeper {
    foot: Foot,
    options: LinkOptions,
    turn: Arc<Mutex<()>>,
    commands: mpsc::Receiver<Op>,
    plans: watch::Receiver<Vec<Op>>,
    keeps_connecting: bool,
    is_clock_set: bool,
    retry_ms: u32,
}

impl Keeper {
    async fn run(
        mut self,
        transport: Arc<dyn Transport>,
        insole: Insole,
        inbox: Arc<Inbox>,
        mut stop: watch::Receiver<()>,
    ) {
        loop {
            let mut connection = Connection::new(&*transport, &insole, self.foot, inbox.clone());
            let sink = connection.sink.clone();
            let cause = tokio::select! {
                biased;
                _ = stop.changed() => None,
                () = sink.lost.notified() => Some(LinkError::Disconnected),
                Err(error) = self.serve(&mut connection) => Some(error),
            };
            if let Some(cause) = cause.clone() {
                log::info!("the {} link is down; next attempt in {} ms", self.foot, self.retry_ms);
                self.report(LinkState::Reconnecting { cause });
            }
            connection.close().await;
            if cause.is_none() || timeout(inbox.real(self.retry_ms), stop.changed()).await.is_ok() {
                return self.report(LinkState::Closed);
            }
            let last_ms = if self.keeps_connecting { LAST_PENDING_RETRY_MS } else { LAST_RETRY_MS };
            self.retry_ms = (self.retry_ms * 2).min(last_ms);
        }
    }

    fn report(&self, state: LinkState) {
        (self.options.on_state)(self.foot, state);
    }

    /// Returns the MTU. An attempt that can stay pending is reported as failed, and goes on.
    async fn connect(&mut self, connection: &mut Connection<'_>) -> Result<u16, LinkError> {
        let turn = timeout(TURN_TIMEOUT, self.turn.lock()).await;
        if !self.keeps_connecting {
            return connection.connect(CONNECT_TIMEOUT).await;
        }
        drop(turn);
        let mut pending = std::pin::pin!(connection.connect(Duration::MAX));
        if let Ok(outcome) = timeout(CONNECT_TIMEOUT, &mut pending).await {
            return outcome;
        }
        self.report(LinkState::Reconnecting { cause: LinkError::OutOfReach });
        pending.await
    }

    async fn serve(&mut self, connection: &mut Connection<'_>) -> Result<Infallible, LinkError> {
        let mtu = self.connect(connection).await?;
        let first_at = (!self.is_clock_set).then(jiff::ZonedDateTime::now);
        let setup = Setup { mtu, high_rate: self.options.high_rate, first_at };
        let ops = (connection.sink.family.protocol().start)(&setup);
        connection.start(&ops).await?;
        (self.is_clock_set, self.retry_ms) = (true, FIRST_RETRY_MS);
        // A cue that waited out a dropped link would now come at the wrong moment.
        while self.commands.try_recv().is_ok() {}
        self.report(LinkState::Streaming);
        self.watch(connection, &ops).await
    }

    async fn watch(
        &mut self,
        connection: &mut Connection<'_>,
        ops: &[Op],
    ) -> Result<Infallible, LinkError> {
        let sink = connection.sink.clone();
        let (mut packets, mut silent_checks, mut checks) =
            (sink.data_packets.load(SeqCst), 0, 0u32);
        let mut parts = Vec::new().into_iter();
        loop {
            let due = sink.inbox.next_beat(Instant::now() + CHECK_EVERY / 2, CHECK_EVERY);
            loop {
                tokio::select! {
                    biased;
                    () = sleep_until(due) => break,
                    Some(op) = self.commands.recv() => connection.perform(&op).await.ok(),
                    Ok(()) = self.plans.changed() => {
                        parts = self.plans.borrow_and_update().clone().into_iter();
                        None
                    }
                    // A part at a time, so that a cue never waits for a whole plan.
                    Some(part) = async { parts.next() } => connection.perform(&part).await.ok(),
                };
            }
            let before = std::mem::replace(&mut packets, sink.data_packets.load(SeqCst));
            let was_silent = silent_checks >= SILENT_CHECKS;
            silent_checks = if packets == before { silent_checks + 1 } else { 0 };
            match silent_checks {
                0 if was_silent => self.report(LinkState::Streaming),
                SILENT_CHECKS => self.report(LinkState::Silent),
                DEAD_CHECKS => return Err(LinkError::NoData),
                _ => {}
            }
            checks = checks.wrapping_add(1);
            if silent_checks == 0
                && checks % SIGNAL_CHECKS == 1
                && let Some(rssi_dbm) = connection.rssi_dbm().await
            {
                sink.inbox.push(self.foot, Body::Signal { rssi_dbm });
            }
            if silent_checks == 0 && checks.is_multiple_of(BATTERY_CHECKS) {
                // A battery that does not notify is part of what the insole was asked at the start.
                for op in ops.iter().filter(|op| matches!(op, Op::Read(_))) {
                    connection.perform(op).await.ok();
                }
            }
        }
    }
}
