//! The transport on btleplug.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use async_trait::async_trait;
use btleplug::api::{
    Central, CentralEvent, CentralState, CharPropFlags, Characteristic, ConnectionParameterPreset,
    Manager as _, Peripheral as _, RetrievePeripheralsOptions, ScanFilter, WriteType,
};
use btleplug::platform::{Adapter, Manager, Peripheral, PeripheralId};
use futures::StreamExt;
use tokio::task::AbortHandle;
use uuid::Uuid;

use super::{LinkError, LinkSink, ScanSink, Transport};
use crate::protocol::Advertisement;

/// How long to look for an insole that the system has forgotten.
const SEARCH_TIMEOUT: Duration = Duration::from_secs(8);
const SEARCH_EVERY: Duration = Duration::from_millis(250);

/// The system's Bluetooth, through btleplug. On Android, initialise btleplug before using it.
#[derive(Default)]
pub struct Bluetooth {
    adapter: tokio::sync::Mutex<Option<Adapter>>,
    /// A scan and two searches share the adapter's one discovery.
    scanners: Arc<tokio::sync::Mutex<usize>>,
    scan: Mutex<Option<(Task, Discovery)>>,
    links: Mutex<HashMap<String, (Peripheral, Option<Task>)>>,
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

/// A share in the adapter's discovery, which stops when the last is given up.
struct Discovery(Option<(Adapter, Arc<tokio::sync::Mutex<usize>>)>);

impl Discovery {
    async fn end(mut self) {
        let Some((adapter, scanners)) = self.0.take() else { return };
        let mut scanners = scanners.lock().await;
        *scanners -= 1;
        if *scanners == 0 {
            adapter.stop_scan().await.ok();
        }
    }
}

impl Drop for Discovery {
    fn drop(&mut self) {
        if let (Some(share), Ok(runtime)) = (self.0.take(), tokio::runtime::Handle::try_current()) {
            // The copy is made only once the task runs, so a runtime that is closing ends the matter.
            runtime.spawn(async move { Discovery(Some(share)).end().await });
        }
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn translate(error: btleplug::Error) -> LinkError {
    use btleplug::Error;
    // BlueZ's errors and Java's exceptions come through only as text.
    let text = format!("{error:?}");
    let names = |parts: &[&str]| parts.iter().any(|part| text.contains(part));
    match error {
        Error::PermissionDenied => LinkError::PermissionDenied,
        // Android offers no scanner while Bluetooth is off.
        Error::NoAdapterAvailable if cfg!(target_os = "android") => LinkError::BluetoothOff,
        Error::NoAdapterAvailable => LinkError::BluetoothAbsent,
        Error::DeviceNotFound | Error::TimedOut(_) => LinkError::OutOfReach,
        Error::NotConnected => LinkError::Disconnected,
        Error::NoSuchCharacteristic => LinkError::Unsupported,
        _ if names(&["AccessDenied", "AuthFailed", "SecurityException"]) => {
            LinkError::PermissionDenied
        }
        _ if names(&["NotReady", "Blocked through rfkill"]) => LinkError::BluetoothOff,
        _ if names(&[
            "ServiceUnknown",
            "NameHasNoOwner",
            "FileNotFound",
            "NoServer",
            "Error.Spawn",
        ]) =>
        {
            LinkError::BluetoothAbsent
        }
        _ if names(&["connection-abort", "NoReply", "Timeout", "TimedOut"]) => {
            LinkError::OutOfReach
        }
        _ if names(&["NotConnected", "Not connected"]) => LinkError::Disconnected,
        other => LinkError::Failed(other.to_string()),
    }
}

/// The inverse of an identifier's `Display`. Only serde can build one on every platform.
fn peripheral_id(id: &str) -> Result<PeripheralId, LinkError> {
    let json = match cfg!(target_os = "linux") {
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

/// The first adapter that is on, or else the first.
async fn find_adapter() -> Result<Adapter, LinkError> {
    let manager = Manager::new().await.map_err(translate)?;
    let adapters = manager.adapters().await.map_err(translate)?;
    for adapter in &adapters {
        if adapter.adapter_state().await.is_ok_and(|state| state == CentralState::PoweredOn) {
            return Ok(adapter.clone());
        }
    }
    adapters.into_iter().next().ok_or(LinkError::BluetoothAbsent)
}

impl Bluetooth {
    /// Touches nothing until it is first used.
    pub fn new() -> Bluetooth {
        Bluetooth::default()
    }

    async fn adapter(&self) -> Result<Adapter, LinkError> {
        let mut adapter = self.adapter.lock().await;
        if adapter.is_none() {
            // Where btleplug was not initialised it panics, which the task contains.
            *adapter = Some(
                tokio::spawn(find_adapter()).await.map_err(|_| LinkError::BluetoothAbsent)??,
            );
        }
        adapter.clone().ok_or(LinkError::BluetoothAbsent)
    }

    async fn discover(&self, adapter: &Adapter) -> Result<Discovery, LinkError> {
        let mut scanners = self.scanners.lock().await;
        *scanners += 1;
        let discovery = Discovery(Some((adapter.clone(), self.scanners.clone())));
        if *scanners == 1 {
            // Unfiltered, because some ORPHE firmware lists no service.
            adapter.start_scan(ScanFilter::default()).await.map_err(translate)?;
        }
        Ok(discovery)
    }

    async fn find(&self, adapter: &Adapter, id: &PeripheralId) -> Result<Peripheral, LinkError> {
        if let Some(peripheral) = known(adapter, id).await {
            return Ok(peripheral);
        }
        // BlueZ forgets a device that is not bonded soon after it last heard it.
        let discovery = self.discover(adapter).await?;
        let search = async {
            loop {
                tokio::time::sleep(SEARCH_EVERY).await;
                if let Some(peripheral) = known(adapter, id).await {
                    return peripheral;
                }
            }
        };
        let found = tokio::time::timeout(SEARCH_TIMEOUT, search).await;
        discovery.end().await;
        found.map_err(|_| LinkError::OutOfReach)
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
        // Android's state is always unknown, so only a clear "off" counts.
        match self.adapter().await?.adapter_state().await.map_err(translate)? {
            CentralState::PoweredOff => {
                // An adapter that was unplugged reads as off too, and its successor is another.
                self.adapter.lock().await.take();
                Err(LinkError::BluetoothOff)
            }
            _ => Ok(()),
        }
    }

    async fn start_scan(&self, sink: Arc<ScanSink>) -> Result<(), LinkError> {
        let adapter = self.adapter().await?;
        let mut events = adapter.events().await.map_err(translate)?;
        let discovery = self.discover(&adapter).await?;
        let task = Task::spawn(async move {
            while let Some(event) = events.next().await {
                if let CentralEvent::DeviceDiscovered(id)
                | CentralEvent::DeviceUpdated(id)
                | CentralEvent::RssiUpdate { id, .. }
                | CentralEvent::ServicesAdvertisement { id, .. }
                | CentralEvent::ServiceDataAdvertisement { id, .. }
                | CentralEvent::ManufacturerDataAdvertisement { id, .. } = event
                    && let Ok(peripheral) = adapter.peripheral(&id).await
                    && let Some(advertisement) = advertisement(&peripheral).await
                {
                    sink.heard(advertisement);
                }
            }
        });
        *locked(&self.scan) = Some((task, discovery));
        Ok(())
    }

    async fn stop_scan(&self) {
        let scan = locked(&self.scan).take();
        if let Some((_, discovery)) = scan {
            discovery.end().await;
        }
    }

    async fn connect(&self, id: &str, sink: Arc<LinkSink>) -> Result<u16, LinkError> {
        let (adapter, own_id) = (self.adapter().await?, peripheral_id(id)?);
        let peripheral = self.find(&adapter, &own_id).await?;
        // Listed before it connects, so that an abandoned attempt can be ended.
        locked(&self.links).insert(id.to_owned(), (peripheral.clone(), None));
        peripheral.connect().await.map_err(translate)?;
        // The stream of a handle that has not discovered its services stays silent.
        peripheral.discover_services().await.map_err(translate)?;
        peripheral
            .request_connection_parameters(ConnectionParameterPreset::ThroughputOptimized)
            .await
            .ok();
        let mut events = adapter.events().await.map_err(translate)?;
        let mut notifications = peripheral.notifications().await.map_err(translate)?;
        // It only forwards, since Apple's queue holds 16 notifications and drops the rest.
        let task = Task::spawn(async move {
            let mut uuid = Uuid::encode_buffer();
            loop {
                tokio::select! {
                    biased;
                    Some(heard) = notifications.next() => {
                        sink.notified(heard.uuid.hyphenated().encode_lower(&mut uuid), &heard.value);
                    }
                    // The notifications do not end when the link does.
                    event = events.next() => match event {
                        Some(CentralEvent::DeviceDisconnected(id)) if id == own_id => break,
                        Some(CentralEvent::StateUpdate(CentralState::PoweredOff)) | None => break,
                        _ => {}
                    },
                }
            }
            sink.disconnected();
        });
        locked(&self.links).insert(id.to_owned(), (peripheral.clone(), Some(task)));
        Ok(peripheral.mtu())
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
        // The old stream goes first: kept, it would deliver every packet a second time.
        let peripheral = locked(&self.links).remove(id).map(|(peripheral, _)| peripheral);
        if let Some(peripheral) = peripheral {
            peripheral.disconnect().await.ok();
        }
    }

    async fn rssi_dbm(&self, id: &str) -> Option<i16> {
        self.peripheral(id).ok()?.read_rssi().await.ok()
    }
}
