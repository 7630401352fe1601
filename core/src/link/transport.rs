//! The little that Evenstep needs from a Bluetooth stack.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::SeqCst};
use std::time::Duration;

use async_trait::async_trait;
use tokio::sync::{Notify, mpsc};
use tokio::time::Instant;

use super::record::Body;
use super::{Inbox, LinkError};
use crate::insole::Foot;
use crate::protocol::{Advertisement, Channel, Family};

/// No attribute is longer (Bluetooth Core, volume 3, part F, 3.2.9).
const MAX_VALUE_BYTES: usize = 512;

/// A Bluetooth central. It only moves bytes: Evenstep times out, retries and reconnects.
///
/// Devices go by the `id` of their [`Advertisement`], and characteristics by their UUID in lower
/// case. Calls for one device come one at a time, but any of them may be abandoned half way, and
/// then [`disconnect`](Transport::disconnect) follows.
#[async_trait]
pub trait Transport: Send + Sync {
    /// Says whether Bluetooth is there, switched on and permitted.
    async fn check(&self) -> Result<(), LinkError>;

    /// Reports every advertiser to `sink`, unfiltered, until the scan is stopped.
    async fn start_scan(&self, sink: Arc<ScanSink>) -> Result<(), LinkError>;

    /// Stops the scan.
    async fn stop_scan(&self);

    /// Makes a new link, discovers its services and returns its ATT MTU. From then on, its
    /// notifications and its loss go to `sink`.
    async fn connect(&self, id: &str, sink: Arc<LinkSink>) -> Result<u16, LinkError>;

    /// Reads a characteristic.
    async fn read(&self, id: &str, characteristic: &str) -> Result<Vec<u8>, LinkError>;

    /// Writes a characteristic, with a response where it offers one.
    async fn write(&self, id: &str, characteristic: &str, value: &[u8]) -> Result<(), LinkError>;

    /// Turns on a characteristic's notifications.
    async fn subscribe(&self, id: &str, characteristic: &str) -> Result<(), LinkError>;

    /// Ends the link or the attempt at one, if there is either.
    async fn disconnect(&self, id: &str);

    /// The link's signal strength, where the stack can tell.
    async fn rssi_dbm(&self, _id: &str) -> Option<i16> {
        None
    }

    /// Returns once the person has answered the system's question about Bluetooth, if it asks one.
    /// It comes before [`check`](Transport::check), and is the one call without a time limit.
    async fn wait_for_permission(&self) {}

    /// How this stack differs from most.
    #[doc(hidden)]
    fn habits(&self) -> Habits {
        Habits::default()
    }

    /// For simulated insoles, how many times faster than real time they run. Their sessions are
    /// marked as simulated.
    fn simulated_speed(&self) -> Option<f64> {
        None
    }
}

/// How one system's Bluetooth must be treated differently.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Habits {
    /// Whether an attempt to connect lasts until the insole is back, and then wakes a suspended app.
    /// A walk must then never be without one.
    pub keeps_connecting: bool,
    /// How long a scan goes on, at least, while it has not found two insoles.
    pub scan_patience: Duration,
}

/// Takes what a scan hears. It never blocks, and any thread may call it.
#[derive(Debug)]
pub struct ScanSink(pub(super) mpsc::Sender<Advertisement>);

impl ScanSink {
    /// Reports a device, for the first time or again.
    pub fn heard(&self, advertisement: Advertisement) {
        // Advertisements repeat, so one that finds the queue full is not missed for long.
        self.0.try_send(advertisement).ok();
    }
}

/// Takes what one link delivers. It never blocks, and any thread may call it. Once its link has
/// ended it ignores everything, so a listener that was left behind does no harm.
pub struct LinkSink {
    pub(super) inbox: Arc<Inbox>,
    pub(super) foot: Foot,
    pub(super) family: Family,
    pub(super) is_open: AtomicBool,
    pub(super) data_packets: AtomicU64,
    pub(super) lost: Notify,
    /// Gets a copy of each packet until the insole has started.
    pub(super) starting: mpsc::Sender<(Channel, Vec<u8>)>,
}

impl LinkSink {
    /// Reports a notification. Call it at once: the moment of the call aligns the two feet.
    pub fn notified(&self, characteristic: &str, value: &[u8]) {
        self.notified_at(Instant::now(), characteristic, value);
    }

    /// Reports that the link is gone.
    pub fn disconnected(&self) {
        self.lost.notify_one();
    }

    pub(crate) fn notified_at(&self, at: Instant, characteristic: &str, value: &[u8]) {
        let Some(channel) = self.family.protocol().channel_of(characteristic) else { return };
        if !self.is_open.load(SeqCst) {
            return;
        }
        // An impossible length is passed on as an empty packet, which counts as malformed.
        let value = if value.len() > MAX_VALUE_BYTES { &[] } else { value };
        self.inbox.push_at(at, self.foot, Body::Packet(channel, value));
        self.data_packets.fetch_add(u64::from(channel == 0), SeqCst);
        if let Ok(room) = self.starting.try_reserve() {
            room.send((channel, value.to_vec()));
        }
    }
}
