//! Finding insoles.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use tokio::sync::{mpsc, oneshot};
use tokio::task::JoinHandle;

use super::connection::{CALL_TIMEOUT, check, within};
use super::{LinkError, ScanSink, Transport};
use crate::insole::Foot;
use crate::protocol::{Advertisement, Family};

/// One insole, as it is remembered.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Insole {
    /// What the transport knows it by.
    pub id: String,
    /// The name it advertised, without control characters.
    pub name: String,
    /// Its protocol.
    pub family: Family,
}

impl Insole {
    /// An insole that was found by other means than a [`Scan`].
    pub fn new(id: String, name: String, family: Family) -> Insole {
        Insole { id, name: name.chars().filter(|c| !c.is_control()).take(64).collect(), family }
    }
}

/// An insole in range.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Sighting {
    /// Which one.
    #[serde(flatten)]
    pub insole: Insole,
    /// The side it advertises, if any. Pairing asks the insole itself.
    pub side: Option<Foot>,
    /// Its signal strength. The nearest is usually the strongest.
    pub rssi_dbm: Option<i16>,
}

/// A scan under way. Dropping it stops the radio's scan too.
pub struct Scan {
    heard: mpsc::Receiver<Advertisement>,
    seen: HashMap<String, Sighting>,
    stop: oneshot::Sender<()>,
    task: JoinHandle<()>,
    patience: Duration,
}

impl Scan {
    /// Starts to listen. It needs a tokio runtime.
    pub async fn start(transport: Arc<dyn Transport>) -> Result<Scan, LinkError> {
        let (sender, heard) = mpsc::channel(1024);
        let ((stop, stopped), (report, started)) = (oneshot::channel(), oneshot::channel());
        let patience = transport.habits().scan_patience;
        // A task of its own stops the scan even if this future is dropped half way.
        let task = tokio::spawn(async move {
            if let Err(error) = check(&*transport).await {
                report.send(Err(error)).ok();
                return;
            }
            let sink = Arc::new(ScanSink(sender));
            report.send(within(CALL_TIMEOUT, transport.start_scan(sink)).await).ok();
            stopped.await.ok();
            tokio::time::timeout(CALL_TIMEOUT, transport.stop_scan()).await.ok();
        });
        started.await.unwrap_or(Err(LinkError::BluetoothAbsent))?;
        Ok(Scan { heard, seen: HashMap::new(), stop, task, patience })
    }

    /// Waits for a new insole, or for news of one already seen. It is safe to cancel.
    pub async fn next(&mut self) -> Option<Sighting> {
        loop {
            let heard = self.heard.recv().await?;
            let Some((family, side)) = Family::recognise(&heard) else { continue };
            let known = self.seen.get(&heard.id);
            let name = heard.name.or_else(|| known.map(|known| known.insole.name.clone()));
            let sighting = Sighting {
                side: side.or(known.and_then(|known| known.side)),
                rssi_dbm: heard.rssi_dbm,
                insole: Insole::new(heard.id, name.unwrap_or_else(|| family.to_string()), family),
            };
            if known != Some(&sighting) {
                self.seen.insert(sighting.insole.id.clone(), sighting.clone());
                return Some(sighting);
            }
        }
    }

    /// Listens for a while longer, stops, and gives every insole seen, the strongest first. On
    /// Android it listens for up to 10 s while it has not seen two.
    pub async fn finish_after(mut self, duration: Duration) -> Vec<Sighting> {
        tokio::time::timeout(duration, async { while self.next().await.is_some() {} }).await.ok();
        let longer = self.patience.saturating_sub(duration);
        let until_two = async { while self.seen.len() < 2 && self.next().await.is_some() {} };
        tokio::time::timeout(longer, until_two).await.ok();
        drop(self.stop);
        self.task.await.ok();
        let mut seen: Vec<_> = self.seen.into_values().collect();
        seen.sort_by(|a, b| {
            b.rssi_dbm.cmp(&a.rssi_dbm).then_with(|| a.insole.id.cmp(&b.insole.id))
        });
        seen
    }
}
