//! An app's own Bluetooth stack.

use std::sync::Arc;

use async_trait::async_trait;
use evenstep_core::link::{self, LinkError};
use evenstep_core::protocol;

use crate::error::EvenstepError;

/// A Bluetooth central. It only moves bytes: Evenstep times out, retries and reconnects.
///
/// Characteristics go by their UUID in lower case. Calls for one device come one at a time, but any
/// may be abandoned half way, and then `disconnect` follows. Throw Evenstep's error to name a
/// `Problem`; any other counts as `BluetoothFailed`. This interface will never gain a method.
#[uniffi::export(foreign)]
#[async_trait]
pub trait Transport: Send + Sync {
    /// Throws unless Bluetooth is there, switched on and permitted.
    async fn check(&self) -> Result<(), EvenstepError>;

    /// Reports every advertiser to `sink`, until the scan is stopped.
    async fn start_scan(&self, sink: Arc<ScanSink>) -> Result<(), EvenstepError>;

    /// Stops the scan.
    async fn stop_scan(&self) -> Result<(), EvenstepError>;

    /// Makes a new link, discovers its services and returns its ATT MTU. From then on, its
    /// notifications and its loss go to `sink`.
    async fn connect(&self, id: String, sink: Arc<LinkSink>) -> Result<i32, EvenstepError>;

    /// Reads a characteristic. Throws `UnsupportedInsole` if there is none such.
    async fn read(&self, id: String, characteristic: String) -> Result<Vec<u8>, EvenstepError>;

    /// Writes a characteristic, with a response where it offers one.
    async fn write(
        &self,
        id: String,
        characteristic: String,
        value: Vec<u8>,
    ) -> Result<(), EvenstepError>;

    /// Turns on a characteristic's notifications.
    async fn subscribe(&self, id: String, characteristic: String) -> Result<(), EvenstepError>;

    /// Ends the link or the attempt at one, if there is either.
    async fn disconnect(&self, id: String) -> Result<(), EvenstepError>;
}

/// What a scan heard from one device. UUIDs are in the 36-character form.
#[derive(uniffi::Record)]
pub struct Advertisement {
    /// Whatever the transport needs to connect to it again, even after a restart.
    pub id: String,
    #[uniffi(default = None)]
    pub name: Option<String>,
    #[uniffi(default = None)]
    pub rssi_dbm: Option<i32>,
    #[uniffi(default)]
    pub services: Vec<String>,
    /// By company identifier: the bytes that follow it.
    #[uniffi(default)]
    pub manufacturer_data: std::collections::HashMap<i32, Vec<u8>>,
    /// By service.
    #[uniffi(default)]
    pub service_data: std::collections::HashMap<String, Vec<u8>>,
}

/// Takes what a scan hears. It never blocks, and any thread may call it.
#[derive(uniffi::Object)]
pub struct ScanSink(Arc<link::ScanSink>);

#[uniffi::export]
impl ScanSink {
    /// Reports a device, for the first time or again.
    pub fn heard(&self, advertisement: Advertisement) {
        let mut heard = protocol::Advertisement::default();
        heard.id = advertisement.id;
        heard.name = advertisement.name;
        heard.rssi_dbm = advertisement.rssi_dbm.and_then(|rssi| rssi.try_into().ok());
        heard.services = advertisement.services;
        heard.manufacturer_data = (advertisement.manufacturer_data.into_iter())
            .filter_map(|(company, data)| Some((company.try_into().ok()?, data)))
            .collect();
        heard.service_data = advertisement.service_data.into_iter().collect();
        self.0.heard(heard);
    }
}

/// Takes what one link delivers. It never blocks, and any thread may call it. Once its link has
/// ended it ignores everything.
#[derive(uniffi::Object)]
pub struct LinkSink(Arc<link::LinkSink>);

#[uniffi::export]
impl LinkSink {
    /// Reports a notification. Call it at once: the moment of the call aligns the two feet.
    pub fn notified(&self, characteristic: String, value: Vec<u8>) {
        self.0.notified(&characteristic.to_ascii_lowercase(), &value);
    }

    /// Reports that the link is gone.
    pub fn disconnected(&self) {
        self.0.disconnected();
    }
}

pub(crate) struct Foreign(pub Arc<dyn Transport>);

#[async_trait]
impl link::Transport for Foreign {
    async fn check(&self) -> Result<(), LinkError> {
        self.0.check().await.map_err(EvenstepError::into_link_error)
    }

    async fn start_scan(&self, sink: Arc<link::ScanSink>) -> Result<(), LinkError> {
        self.0.start_scan(Arc::new(ScanSink(sink))).await.map_err(EvenstepError::into_link_error)
    }

    async fn stop_scan(&self) {
        self.0.stop_scan().await.ok();
    }

    async fn connect(&self, id: &str, sink: Arc<link::LinkSink>) -> Result<u16, LinkError> {
        let mtu = self.0.connect(id.to_owned(), Arc::new(LinkSink(sink))).await;
        Ok(mtu.map_err(EvenstepError::into_link_error)?.clamp(0, u16::MAX.into()) as u16)
    }

    async fn read(&self, id: &str, characteristic: &str) -> Result<Vec<u8>, LinkError> {
        let read = self.0.read(id.to_owned(), characteristic.to_owned());
        read.await.map_err(EvenstepError::into_link_error)
    }

    async fn write(&self, id: &str, characteristic: &str, value: &[u8]) -> Result<(), LinkError> {
        let write = self.0.write(id.to_owned(), characteristic.to_owned(), value.to_owned());
        write.await.map_err(EvenstepError::into_link_error)
    }

    async fn subscribe(&self, id: &str, characteristic: &str) -> Result<(), LinkError> {
        let subscribe = self.0.subscribe(id.to_owned(), characteristic.to_owned());
        subscribe.await.map_err(EvenstepError::into_link_error)
    }

    async fn disconnect(&self, id: &str) {
        self.0.disconnect(id.to_owned()).await.ok();
    }
}
