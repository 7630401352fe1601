//! The transport on btleplug.
//!
//! What differs between the systems is chosen by the constants below and not by `cfg`, so that all
//! of it compiles everywhere. docs/bluetooth.md lists each system's faults and their cures.

mod adapter;
mod errors;
mod scanner;

use std::collections::HashMap;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use async_trait::async_trait;
use btleplug::api::{
    Central, CentralEvent, CentralState, CharPropFlags, Characteristic, ConnectionParameterPreset,
    Peripheral as _, RetrievePeripheralsOptions, WriteType,
};
use btleplug::platform::{Adapter, Peripheral, PeripheralId};
use futures::{FutureExt, Stream, StreamExt};
use tokio::task::AbortHandle;
use tokio::time::{Instant, sleep, timeout};
use uuid::Uuid;

use super::connection::within;
use super::{Habits, LinkError, LinkSink, ScanSink, Transport};
use crate::protocol::Advertisement;
use adapter::{KeptAdapter, Status};
use errors::translate;
use scanner::{Listening, Scanner};

const IS_ANDROID: bool = cfg!(target_os = "android");
const IS_APPLE: bool = cfg!(target_vendor = "apple");
const IS_LINUX: bool = cfg!(target_os = "linux");

/// How long to look for an insole that the system has forgotten.
const SEARCH_TIMEOUT: Duration = Duration::from_secs(8);
const SEARCH_EVERY: Duration = Duration::from_millis(250);
/// For this long after it heard an insole, Android is trusted to know its kind of address.
const REMEMBERED_FOR: Duration = Duration::from_secs(30);
/// ORPHE's Android SDK reports that a phone can miss an insole for many seconds.
const ANDROID_SCAN_PATIENCE: Duration = Duration::from_secs(10);
const DISCOVERY_TIMEOUT: Duration = Duration::from_secs(20);
const STATUS_EVERY: Duration = Duration::from_secs(1);

/// The system's Bluetooth, through btleplug. On Android, initialise btleplug before using it, and
/// build its Java with the patch in `bindings/kotlin/src/android`.
#[derive(Default)]
pub struct Bluetooth {
    adapter: KeptAdapter,
    scanner: Arc<Scanner>,
    scan: Mutex<Option<(Task, Listening)>>,
    links: Mutex<HashMap<String, (Peripheral, Option<Task>)>>,
    /// When each insole was last heard or connected to, since Bluetooth was last off.
    seen: Arc<Mutex<HashMap<String, Instant>>>,
}

/// A task that ends when this is dropped.
struct Task(AbortHandle);

impl Task {
    fn spawn(work: impl Future<Output = ()> + Send + 'static) -> Task {
        Task(tokio::spawn(work).abort_handle())
    }
}

impl Drop for Task {
    fn drop(&mut self) {
        self.0.abort();
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The inverse of an identifier's `Display`. Only serde can build one on every platform.
fn peripheral_id(id: &str) -> Result<PeripheralId, LinkError> {
    let json = match IS_LINUX {
        true => serde_json::json!({ "object_path": format!("/org/bluez/{id}") }),
        false => serde_json::json!(id),
    };
    serde_json::from_value(json).map_err(|_| LinkError::OutOfReach)
}

/// A fresh handle without a scan. An old one stays silent after a reconnection on Apple's systems.
async fn known(adapter: &Adapter, id: &PeripheralId) -> Option<Peripheral> {
    let options =
        RetrievePeripheralsOptions { identifiers: Some(vec![id.clone()]), services: None };
    match adapter.retrieve_peripherals(options).await {
        Ok(found) => found.into_iter().next(),
        Err(_) => adapter.add_peripheral(id).await.ok(),
    }
}

/// The device that an event has heard advertising.
fn advertiser(event: CentralEvent) -> Option<PeripheralId> {
    match event {
        CentralEvent::DeviceDiscovered(id)
        | CentralEvent::DeviceUpdated(id)
        | CentralEvent::RssiUpdate { id, .. }
        | CentralEvent::ServicesAdvertisement { id, .. }
        | CentralEvent::ServiceDataAdvertisement { id, .. }
        | CentralEvent::ManufacturerDataAdvertisement { id, .. } => Some(id),
        _ => None,
    }
}

async fn advertisement(peripheral: &Peripheral) -> Option<Advertisement> {
    let heard = peripheral.properties().await.ok()??;
    Some(Advertisement {
        id: peripheral.id().to_string(),
        name: heard.advertisement_name.or(heard.local_name),
        rssi_dbm: heard.rssi,
        services: heard.services.iter().map(Uuid::to_string).collect(),
        manufacturer_data: heard.manufacturer_data.into_iter().collect(),
        service_data: heard
            .service_data
            .into_iter()
            .map(|(uuid, data)| (uuid.to_string(), data))
            .collect(),
    })
}

/// Waits for an event that ends every link, or this device's if one is given.
async fn ending(mut events: impl Stream<Item = CentralEvent> + Unpin, id: Option<&PeripheralId>) {
    while let Some(event) = events.next().await {
        match event {
            CentralEvent::DeviceDisconnected(lost) if Some(&lost) == id => return,
            // Apple's stack also passes through "resetting", which btleplug calls unknown.
            CentralEvent::StateUpdate(state) if state != CentralState::PoweredOn => return,
            _ => {}
        }
    }
}

/// Waits for a link to be lost without an event. Many Android phones send none when Bluetooth is
/// switched off, and a scan can push one out of btleplug's queue of 16.
async fn silent_ending(peripheral: Peripheral, status: Option<Status>) {
    if !IS_ANDROID {
        return std::future::pending().await;
    }
    while status.is_none_or(|status| status().is_ok())
        && peripheral.is_connected().await.unwrap_or(false)
    {
        sleep(STATUS_EVERY).await;
    }
}

impl Bluetooth {
    /// Touches nothing until it is first used.
    pub fn new() -> Bluetooth {
        Bluetooth::default()
    }

    /// For Android, where only the app can ask whether Bluetooth is on and permitted.
    #[doc(hidden)]
    pub fn with_status(status: fn() -> Result<(), LinkError>) -> Bluetooth {
        Bluetooth { adapter: KeptAdapter::with_status(status), ..Bluetooth::default() }
    }

    async fn find(&self, adapter: &Adapter, id: &PeripheralId) -> Result<Peripheral, LinkError> {
        if IS_ANDROID {
            self.remind_android(adapter, id).await?;
        }
        if let Some(peripheral) = known(adapter, id).await {
            return Ok(peripheral);
        }
        // BlueZ forgets a device that is not bonded soon after it last heard it.
        let listening = self.scanner.listen(adapter, None).await?;
        let search = async {
            loop {
                sleep(SEARCH_EVERY).await;
                if let Some(peripheral) = known(adapter, id).await {
                    return peripheral;
                }
            }
        };
        let found = timeout(SEARCH_TIMEOUT, search).await;
        listening.end().await;
        found.map_err(|_| LinkError::OutOfReach)
    }

    /// Android gives a handle for any address, but takes the address for a public one unless it has
    /// heard the device since Bluetooth last started. Most insoles have a random one.
    async fn remind_android(&self, adapter: &Adapter, id: &PeripheralId) -> Result<(), LinkError> {
        // Taken out, so that an attempt that fails is followed by a search.
        let seen = locked(&self.seen).remove(&id.to_string());
        if seen.is_some_and(|at| at.elapsed() < REMEMBERED_FOR) {
            return Ok(());
        }
        let mut events = adapter.events().await.map_err(translate)?;
        let listening = self.scanner.listen(adapter, id.to_string().parse().ok()).await?;
        let heard = async {
            while events.next().await.is_some_and(|event| advertiser(event).as_ref() != Some(id)) {}
        };
        // Connecting is tried all the same: up to Android 11, scans hear nothing with location off.
        timeout(SEARCH_TIMEOUT, heard).await.ok();
        listening.end().await;
        Ok(())
    }

    async fn open_link(&self, id: &str, sink: Arc<LinkSink>) -> Result<u16, LinkError> {
        let (adapter, own_id) = (self.adapter.get().await?, peripheral_id(id)?);
        let peripheral = self.find(&adapter, &own_id).await?;
        // Listed before it connects, so that an abandoned attempt can be ended.
        locked(&self.links).insert(id.to_owned(), (peripheral.clone(), None));
        let events = adapter.events().await.map_err(translate)?;
        tokio::select! {
            connected = peripheral.connect() => connected.map_err(|error| match translate(error) {
                LinkError::Disconnected => LinkError::OutOfReach,
                other => other,
            })?,
            // On Apple's systems nothing else would end an attempt that a reset has voided.
            () = ending(events, None) => return Err(LinkError::BluetoothOff),
        }
        // The stream of a handle that has not discovered its services stays silent.
        let discover = async { peripheral.discover_services().await.map_err(translate) };
        within(DISCOVERY_TIMEOUT, discover).await?;
        peripheral
            .request_connection_parameters(ConnectionParameterPreset::ThroughputOptimized)
            .await
            .ok();
        let events = adapter.events().await.map_err(translate)?;
        let mut notifications = peripheral.notifications().await.map_err(translate)?;
        let silent_ending = silent_ending(peripheral.clone(), self.adapter.status);
        let task = Task::spawn(async move {
            // It only forwards, since Apple's queue holds 16 notifications and drops the rest.
            let forward = async {
                let mut uuid = Uuid::encode_buffer();
                while let Some(heard) = notifications.next().await {
                    sink.notified(heard.uuid.hyphenated().encode_lower(&mut uuid), &heard.value);
                }
            };
            // The notifications do not end when the link does.
            tokio::select! {
                biased;
                () = forward => {}
                () = ending(events, Some(&own_id)) => {}
                () = silent_ending => {}
            }
            sink.disconnected();
        });
        locked(&self.links).insert(id.to_owned(), (peripheral.clone(), Some(task)));
        Ok(peripheral.mtu())
    }

    fn peripheral(&self, id: &str) -> Result<Peripheral, LinkError> {
        locked(&self.links)
            .get(id)
            .map(|(peripheral, _)| peripheral.clone())
            .ok_or(LinkError::Disconnected)
    }

    fn characteristic(
        &self,
        id: &str,
        uuid: &str,
    ) -> Result<(Peripheral, Characteristic), LinkError> {
        let (peripheral, uuid) = (self.peripheral(id)?, Uuid::parse_str(uuid).ok());
        let found = peripheral.characteristics().into_iter().find(|found| Some(found.uuid) == uuid);
        Ok((peripheral, found.ok_or(LinkError::Unsupported)?))
    }
}

#[async_trait]
impl Transport for Bluetooth {
    async fn check(&self) -> Result<(), LinkError> {
        let checked = self.adapter.check().await;
        if checked.is_err() {
            locked(&self.seen).clear();
            self.scanner.forget_scan().await;
        }
        checked
    }

    async fn wait_for_permission(&self) {
        self.adapter.wait_for_permission().await;
    }

    fn habits(&self) -> Habits {
        let scan_patience = if IS_ANDROID { ANDROID_SCAN_PATIENCE } else { Duration::ZERO };
        Habits { keeps_connecting: IS_APPLE, scan_patience }
    }

    async fn start_scan(&self, sink: Arc<ScanSink>) -> Result<(), LinkError> {
        let adapter = self.adapter.get().await?;
        let mut events = adapter.events().await.map_err(translate)?;
        let (listening, seen) = (self.scanner.listen(&adapter, None).await?, self.seen.clone());
        let task = Task::spawn(async move {
            while let Some(event) = events.next().await {
                if let Some(id) = advertiser(event)
                    && let Ok(peripheral) = adapter.peripheral(&id).await
                    && let Some(advertisement) = advertisement(&peripheral).await
                {
                    if crate::protocol::Family::recognise(&advertisement).is_some() {
                        locked(&seen).insert(advertisement.id.clone(), Instant::now());
                    }
                    sink.heard(advertisement);
                }
            }
        });
        *locked(&self.scan) = Some((task, listening));
        Ok(())
    }

    async fn stop_scan(&self) {
        let scan = locked(&self.scan).take();
        if let Some((_, listening)) = scan {
            listening.end().await;
        }
    }

    async fn connect(&self, id: &str, sink: Arc<LinkSink>) -> Result<u16, LinkError> {
        // btleplug panics on a reply that it does not expect, which would end this foot's retries.
        let opened = AssertUnwindSafe(self.open_link(id, sink)).catch_unwind().await;
        opened.unwrap_or_else(|_| Err(LinkError::Failed("btleplug panicked".to_owned())))
    }

    async fn read(&self, id: &str, characteristic: &str) -> Result<Vec<u8>, LinkError> {
        let (peripheral, characteristic) = self.characteristic(id, characteristic)?;
        peripheral.read(&characteristic).await.map_err(translate)
    }

    async fn write(&self, id: &str, characteristic: &str, value: &[u8]) -> Result<(), LinkError> {
        let (peripheral, characteristic) = self.characteristic(id, characteristic)?;
        let kind = match characteristic.properties.contains(CharPropFlags::WRITE) {
            true => WriteType::WithResponse,
            false => WriteType::WithoutResponse,
        };
        peripheral.write(&characteristic, value, kind).await.map_err(translate)
    }

    async fn subscribe(&self, id: &str, characteristic: &str) -> Result<(), LinkError> {
        let (peripheral, characteristic) = self.characteristic(id, characteristic)?;
        peripheral.subscribe(&characteristic).await.map_err(translate)
    }

    async fn disconnect(&self, id: &str) {
        let Some((peripheral, forwarding)) = locked(&self.links).remove(id) else { return };
        // The old stream goes first: kept, it would deliver every packet a second time.
        if forwarding.map(drop).is_some() {
            locked(&self.seen).insert(id.to_owned(), Instant::now());
        }
        peripheral.disconnect().await.ok();
    }

    async fn rssi_dbm(&self, id: &str) -> Option<i16> {
        self.peripheral(id).ok()?.read_rssi().await.ok()
    }
}
