//! One link to one insole, from connecting to its first samples. A reconnection is a new one.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

use tokio::time::{sleep, timeout};

use super::listener::Listener;
use super::record::Body;
use super::{Inbox, Insole, LinkError, LinkSink, Transport};
use crate::insole::Foot;
use crate::protocol::{Channel, Goal, Op, Setup};

/// Calls on a dead link can hang for good on Apple's and Android's stacks.
pub(super) const CALL_TIMEOUT: Duration = Duration::from_secs(5);
/// Android retries within 10 s by itself, and discovery on Linux can take over 5 s more.
pub(super) const CONNECT_TIMEOUT: Duration = Duration::from_secs(25);
/// How long ORPHE's Python SDK waits for a reply. It is real time for fast simulated insoles too.
const REPLY_TIMEOUT: Duration = Duration::from_secs(1);

pub(super) async fn within<T>(
    limit: Duration,
    call: impl Future<Output = Result<T, LinkError>>,
) -> Result<T, LinkError> {
    timeout(limit, call).await.unwrap_or(Err(LinkError::OutOfReach))
}

/// Says whether Bluetooth can be used, after any question that the system has for the person.
pub(super) async fn check(transport: &dyn Transport) -> Result<(), LinkError> {
    transport.wait_for_permission().await;
    within(CALL_TIMEOUT, transport.check()).await
}

pub(super) struct Connection<'a> {
    transport: &'a dyn Transport,
    id: &'a str,
    pub sink: Arc<LinkSink>,
    listener: Listener,
}

impl<'a> Connection<'a> {
    pub fn new(
        transport: &'a dyn Transport,
        insole: &'a Insole,
        foot: Foot,
        inbox: Arc<Inbox>,
    ) -> Self {
        let (sender, listener) = Listener::new(insole.family);
        let sink = Arc::new(LinkSink {
            inbox,
            foot,
            family: insole.family,
            is_open: false.into(),
            data_packets: 0.into(),
            lost: Default::default(),
            starting: sender,
        });
        Connection { transport, id: &insole.id, sink, listener }
    }

    /// Returns the MTU.
    pub async fn connect(&mut self, limit: Duration) -> Result<u16, LinkError> {
        let (sink, needed) = (&self.sink, self.sink.family.protocol().min_mtu);
        check(self.transport).await?;
        let mtu = within(limit, self.transport.connect(self.id, sink.clone())).await?;
        if mtu < needed {
            return Err(LinkError::MtuTooSmall { needed, granted: mtu });
        }
        // The sink opens before any subscription, since data can come before that call returns.
        sink.inbox.push(sink.foot, Body::Connected { family: Some(sink.family), mtu });
        sink.is_open.store(true, SeqCst);
        Ok(mtu)
    }

    pub async fn perform(&mut self, op: &Op) -> Result<(), LinkError> {
        let uuids = self.sink.family.protocol().characteristics;
        let uuid = |channel: &Channel| uuids[usize::from(*channel)];
        let (transport, id) = (self.transport, self.id);
        match op {
            Op::Read(channel) => {
                let value = within(CALL_TIMEOUT, transport.read(id, uuid(channel))).await?;
                self.sink.notified(uuid(channel), &value);
            }
            Op::Subscribe(channel) => {
                within(CALL_TIMEOUT, transport.subscribe(id, uuid(channel))).await?
            }
            Op::Write(channel, value) => {
                within(CALL_TIMEOUT, transport.write(id, uuid(channel), value)).await?
            }
            Op::WaitMs(duration_ms) => sleep(self.sink.inbox.real(*duration_ms)).await,
            Op::Try(op) => _ = Box::pin(self.perform(op)).await,
            Op::Confirm { write, goal, repeats } => {
                for _ in 0..*repeats {
                    if self.listener.wait_for(*goal, REPLY_TIMEOUT).await.is_ok() {
                        return Ok(());
                    }
                    Box::pin(self.perform(write)).await?;
                }
                self.listener.wait_for(*goal, REPLY_TIMEOUT).await?;
            }
            Op::Sequence(ops) => {
                for op in ops {
                    Box::pin(self.perform(op)).await?;
                }
            }
        }
        Ok(())
    }

    /// Configures the insole and waits for samples that can be used. Returns the side it claims.
    pub async fn start(&mut self, ops: &[Op]) -> Result<Option<Foot>, LinkError> {
        for op in ops {
            self.perform(op).await?;
        }
        self.listener.wait_for(Goal::Samples { period_us: None }, CALL_TIMEOUT).await?;
        Ok(self.listener.finish())
    }

    pub async fn rssi_dbm(&mut self) -> Option<i16> {
        timeout(CALL_TIMEOUT, self.transport.rssi_dbm(self.id)).await.ok()?
    }

    /// Also follows a failed attempt, after which Android may have left the link up.
    pub async fn close(self) {
        if self.sink.is_open.swap(false, SeqCst) {
            self.sink.inbox.push(self.sink.foot, Body::Disconnected);
        }
        timeout(CALL_TIMEOUT, self.transport.disconnect(self.id)).await.ok();
    }
}

/// Connects for a moment, to prove that the insole streams and to ask for its side.
pub(crate) async fn identify(
    transport: Arc<dyn Transport>,
    insole: Insole,
) -> Result<Option<Foot>, LinkError> {
    // A task of its own disconnects even if this future is dropped half way.
    let task = tokio::spawn(async move {
        let inbox = Arc::new(Inbox::new(transport.simulated_speed().unwrap_or(1.0)));
        let mut connection = Connection::new(&*transport, &insole, Foot::Left, inbox);
        let side = async {
            let setup = Setup {
                mtu: connection.connect(CONNECT_TIMEOUT).await?,
                high_rate: false,
                first_at: None,
            };
            connection.start(&(insole.family.protocol().start)(&setup)).await
        };
        let side = side.await;
        connection.close().await;
        side
    });
    task.await.unwrap_or(Err(LinkError::BluetoothAbsent))
}
