//! Finding insoles, and pairing with two of them.

mod check;

use std::sync::Arc;
use std::time::Duration;

use evenstep_core::insole::Foot as Side;
use evenstep_core::link::{self, Bluetooth};
use evenstep_core::protocol;
use evenstep_core::session::live::{self, LiveError};
use once_cell::sync::Lazy;
use tokio::sync::{Mutex, OwnedMutexGuard, watch};

use crate::error::{EvenstepError, Problem, Result, invalid};
use crate::mirror::Mirror;
use crate::runtime::{cancellable, runtime, unless};
use crate::store::Store;
use crate::transport::{Foreign, Transport};
use crate::wearer::Foot;

/// As long as the core waits for any call to a transport.
const CHECK_TIMEOUT: Duration = Duration::from_secs(5);

open_enum! {
    /// Insoles that speak one protocol.
    Family = protocol::Family {
        /// Evenstep's own profile, for makers.
        Open,
        Orphe,
        BrilliantSole,
        Ukaton,
    }
}

record! {
    /// One insole.
    Insole = link::Insole {
        /// What the transport knows it by.
        id: String,
        name: String,
        family: Family,
    }
}

record! {
    /// An insole in range.
    Sighting = link::Sighting {
        insole: Insole,
        /// The side it advertises, if any. Pairing asks the insole itself.
        side: Option<Foot>,
        /// The nearest is usually the strongest.
        rssi_dbm: Option<i32>,
    }
}

/// Which insole is on which foot.
#[derive(uniffi::Record)]
pub struct Pairing {
    pub left: Insole,
    pub right: Insole,
}

impl Mirror<link::Pairing> for Pairing {
    fn of(pairing: link::Pairing) -> Pairing {
        let insole = |side| Insole::of(pairing.insole(side).clone());
        Pairing { left: insole(Side::Left), right: insole(Side::Right) }
    }
}

closed_enum! {
    /// What the check of sides found.
    Sides = live::Sides { Correct, Swapped, Unclear, }
}

/// The way to the insoles: the system's Bluetooth, an app's own stack, or a simulator.
#[derive(uniffi::Object)]
pub struct Radio(pub(crate) Arc<dyn link::Transport>);

#[uniffi::export]
impl Radio {
    /// The system's Bluetooth. On Android, get it from `Context.bluetoothRadio`.
    #[uniffi::constructor]
    pub fn system() -> Result<Arc<Radio>> {
        // One for the process, since scans share the adapter's one discovery.
        static BLUETOOTH: Lazy<Arc<Bluetooth>> = Lazy::new(|| {
            #[cfg(target_os = "android")]
            return Arc::new(Bluetooth::with_status(crate::android::status));
            #[cfg(not(target_os = "android"))]
            Arc::default()
        });
        #[cfg(target_os = "android")]
        crate::android::check_started()?;
        Ok(Arc::new(Radio(BLUETOOTH.clone())))
    }

    /// An app's own Bluetooth stack.
    #[uniffi::constructor]
    pub fn custom(transport: Arc<dyn Transport>) -> Arc<Radio> {
        Arc::new(Radio(Arc::new(Foreign(transport))))
    }

    /// Throws unless Bluetooth is there, switched on and permitted. On iOS it first waits for the
    /// answer to the system's question.
    pub async fn check(&self) -> Result<()> {
        let transport = self.0.clone();
        cancellable(async move {
            transport.wait_for_permission().await;
            let checked = tokio::time::timeout(CHECK_TIMEOUT, transport.check()).await;
            Ok(checked.unwrap_or(Err(link::LinkError::BluetoothAbsent))?)
        })
        .await
    }

    /// Listens for some seconds, and gives every insole seen, the strongest first.
    // Swift has its own, which passes a task's cancellation on.
    #[uniffi::method(default(seconds = 3.0))]
    pub async fn find_insoles(&self, seconds: f64) -> Result<Vec<Sighting>> {
        duration(seconds)?;
        self.start_scan().await?.finish_after(seconds).await
    }

    /// Starts a scan with no end. Apps use `sightings`, which also stops it.
    pub async fn start_scan(&self) -> Result<Arc<Scan>> {
        let transport = self.0.clone();
        let scan = cancellable(async { Ok(link::Scan::start(transport).await?) }).await?;
        let scan = Arc::new(Mutex::new(Some(scan)));
        Ok(Arc::new(Scan { scan, cancelled: watch::Sender::new(false) }))
    }
}

pub(crate) fn duration(seconds: f64) -> Result<Duration> {
    match seconds {
        0.0..=86_400.0 => Ok(Duration::from_secs_f64(seconds)),
        _ => Err(invalid("seconds must be from 0 to 86,400")),
    }
}

/// A scan under way. Releasing it stops the radio's scan too.
#[derive(uniffi::Object)]
pub struct Scan {
    scan: Arc<Mutex<Option<link::Scan>>>,
    cancelled: watch::Sender<bool>,
}

#[uniffi::export]
impl Scan {
    /// Waits for a new insole, or for news of one already seen. Gives nothing once it has stopped.
    pub async fn next(&self) -> Result<Option<Sighting>> {
        let next = async { self.scan.lock().await.as_mut()?.next().await };
        Ok(Mirror::of(unless(&self.cancelled, next).await.flatten()))
    }

    /// Listens for some seconds more, stops, and gives every insole seen, the strongest first. Gives
    /// none if it is cancelled. Apps use `findInsoles`.
    pub async fn finish_after(&self, seconds: f64) -> Result<Vec<Sighting>> {
        let (scan, duration) = (self.scan.clone(), duration(seconds)?);
        let finish = cancellable(async move {
            let Some(scan) = scan.lock().await.take() else { return Ok(Vec::new()) };
            Ok(Mirror::of(scan.finish_after(duration).await))
        });
        unless(&self.cancelled, finish).await.unwrap_or(Ok(Vec::new()))
    }

    /// Stops the radio's scan, and ends any wait.
    pub fn cancel(&self) {
        self.cancelled.send_replace(true);
        if let (scan, Ok(runtime)) = (self.scan.clone(), runtime()) {
            runtime.spawn(async move { drop(scan.lock().await.take()) });
        }
    }
}

impl Store {
    /// An insole streams to one listener at a time.
    pub(crate) fn claim_insoles(&self) -> Result<OwnedMutexGuard<()>> {
        self.insoles.clone().try_lock_owned().map_err(|_| {
            EvenstepError::new(Problem::WalkUnderWay, "a walk or a pairing is using the insoles")
        })
    }

    async fn paired(&self) -> Result<link::Pairing> {
        self.work(|desk| Ok(desk.store.pairing()?.ok_or(LiveError::NotPaired)?)).await
    }

    async fn keep(&self, pairing: link::Pairing) -> Result<Pairing> {
        self.read(|desk| desk.store.set_pairing(&pairing).map(|()| pairing)).await
    }
}

#[uniffi::export]
impl Store {
    /// Connects to two insoles in any order, asks each its side, and remembers them.
    pub async fn pair(&self, radio: Arc<Radio>, one: Insole, other: Insole) -> Result<Pairing> {
        let known = |Insole { id, name, family }| {
            family.try_into().map(|family| link::Insole::new(id, name, family))
        };
        let _claim = self.claim_insoles()?;
        let pairing = live::pair(radio.0.clone(), known(one)?, known(other)?);
        self.keep(cancellable(async { Ok(pairing.await?) }).await?).await
    }

    /// The insoles that a walk connects to.
    pub async fn pairing(&self) -> Result<Option<Pairing>> {
        self.read(|desk| desk.store.pairing()).await
    }

    /// The foot to ask the wearer to lean on for `checkSidesOn`. Absent if the profile does not name
    /// one weaker side: then ask the wearer which is stronger.
    pub async fn stronger_foot(&self) -> Result<Option<Foot>> {
        self.read(|desk| desk.store.profile().map(|profile| live::stronger_foot(&profile))).await
    }

    /// Watches for three seconds whether the insoles are in the right shoes. Call it once the
    /// wearer, holding on to a support, has put their weight on `foot`, their stronger one.
    pub async fn check_sides_on(&self, radio: Arc<Radio>, foot: Foot) -> Result<Sides> {
        let (_claim, pairing) = (self.claim_insoles()?, self.paired().await?);
        cancellable(async move {
            Ok(Sides::of(live::check_sides_on(radio.0.clone(), &pairing, Mirror::of(foot)).await?))
        })
        .await
    }

    /// `checkSidesOn` the left foot. It is safe only for a wearer whose left side is strong.
    pub async fn check_sides(&self, radio: Arc<Radio>) -> Result<Sides> {
        self.check_sides_on(radio, Foot::Left).await
    }

    /// Remembers each insole as the other foot's.
    pub async fn swap_sides(&self) -> Result<Pairing> {
        self.keep(self.paired().await?.swapped()).await
    }

    /// Forgets the insoles. Their sessions stay.
    pub async fn forget_insoles(&self) -> Result<()> {
        self.write(|desk| desk.store.forget_pairing()).await
    }
}
