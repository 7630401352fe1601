//! Finds the adapter, keeps it, and says whether it can be used.

use std::sync::Arc;
use std::time::Duration;

use btleplug::api::{Central, CentralState, Manager as _};
use btleplug::platform::{Adapter, Manager};
use tokio::sync::Mutex;
use tokio::time::sleep;

use super::{IS_APPLE, LinkError, translate};

const LOOK_EVERY: Duration = Duration::from_millis(100);
/// Apple's stack takes a moment to report its state after a start or a reset.
const SETTLING_LOOKS: u32 = 20;

/// Asks the platform whether Bluetooth is on and permitted.
pub(super) type Status = fn() -> Result<(), LinkError>;

/// What the person has answered to Apple's question about Bluetooth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(dead_code, reason = "only Apple asks")]
enum Permission {
    Unanswered,
    Refused,
    Given,
}

/// btleplug reads this only when it makes an adapter, and later calls a refusal "unknown".
#[cfg(target_vendor = "apple")]
fn permission() -> Permission {
    use objc2_core_bluetooth::{CBManager, CBManagerAuthorization};
    #[allow(unsafe_code, reason = "a class property without arguments, readable on any thread")]
    let answer = unsafe { CBManager::authorization_class() };
    match answer {
        CBManagerAuthorization::AllowedAlways => Permission::Given,
        CBManagerAuthorization::NotDetermined => Permission::Unanswered,
        _ => Permission::Refused,
    }
}

#[cfg(not(target_vendor = "apple"))]
fn permission() -> Permission {
    Permission::Given
}

/// Absent while it is too early to tell. Android's state is always unknown, and on Apple's systems
/// only "on" will do.
fn verdict(
    state: &CentralState,
    permission: Permission,
    is_apple: bool,
) -> Option<Result<(), LinkError>> {
    match state {
        _ if permission == Permission::Refused => Some(Err(LinkError::PermissionDenied)),
        CentralState::PoweredOff => Some(Err(LinkError::BluetoothOff)),
        CentralState::Unknown if is_apple => None,
        _ => Some(Ok(())),
    }
}

/// The first adapter that is on, or else the first.
async fn find() -> Result<Adapter, LinkError> {
    let manager = Manager::new().await.map_err(translate)?;
    let adapters = manager.adapters().await.map_err(translate)?;
    for adapter in &adapters {
        if adapter.adapter_state().await.is_ok_and(|state| state == CentralState::PoweredOn) {
            return Ok(adapter.clone());
        }
    }
    adapters.into_iter().next().ok_or(LinkError::BluetoothAbsent)
}

/// On Apple's systems each new adapter starts a thread that never ends, and may show an alert.
#[derive(Default)]
pub(super) struct KeptAdapter {
    adapter: Arc<Mutex<Option<Adapter>>>,
    pub status: Option<Status>,
}

impl KeptAdapter {
    pub fn with_status(status: Status) -> KeptAdapter {
        KeptAdapter { adapter: Arc::default(), status: Some(status) }
    }

    pub async fn get(&self) -> Result<Adapter, LinkError> {
        let mut kept = self.adapter.clone().lock_owned().await;
        if let Some(adapter) = &*kept {
            return Ok(adapter.clone());
        }
        // The task keeps what it finds even if the caller has given up. It also contains the panic
        // of a btleplug that was not initialised.
        let task = tokio::spawn(async move { Ok(kept.insert(find().await?).clone()) });
        task.await.unwrap_or(Err(LinkError::BluetoothAbsent))
    }

    pub async fn wait_for_permission(&self) {
        // Making the adapter is what shows the question, and the system reports no state, and so
        // btleplug gives no adapter, until it is answered.
        if permission() == Permission::Unanswered {
            self.get().await.ok();
        }
    }

    pub async fn check(&self) -> Result<(), LinkError> {
        self.status.map_or(Ok(()), |status| status())?;
        let adapter = self.get().await?;
        for _ in 0..SETTLING_LOOKS {
            let state = adapter.adapter_state().await.map_err(translate)?;
            if state != CentralState::PoweredOn && IS_APPLE {
                // A reset voids every peripheral, and btleplug would hand the old ones out again.
                adapter.clear_peripherals().await.ok();
            } else if state == CentralState::PoweredOff {
                // An adapter that was unplugged reads as off too, and its successor is another.
                self.adapter.lock().await.take();
            }
            match verdict(&state, permission(), IS_APPLE) {
                Some(verdict) => return verdict,
                None => sleep(LOOK_EVERY).await,
            }
        }
        Err(LinkError::BluetoothAbsent)
    }
}

#[cfg(test)]
#[test]
fn apples_unknown_state_is_never_taken_for_on() {
    let unknown = |permission, is_apple| verdict(&CentralState::Unknown, permission, is_apple);
    assert_eq!(unknown(Permission::Refused, true), Some(Err(LinkError::PermissionDenied)));
    assert_eq!(unknown(Permission::Unanswered, true), None);
    assert_eq!(unknown(Permission::Given, true), None);
    assert_eq!(unknown(Permission::Given, false), Some(Ok(())));
    assert_eq!(verdict(&CentralState::PoweredOn, Permission::Given, true), Some(Ok(())));
}
