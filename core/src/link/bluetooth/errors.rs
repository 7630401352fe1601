//! Turns btleplug's errors into causes that a person can act on.

use super::{IS_ANDROID, LinkError};

pub(super) fn translate(error: btleplug::Error) -> LinkError {
    use btleplug::Error;
    // BlueZ's errors and Java's exceptions come through only as text.
    let text = format!("{error:?}");
    let names = |parts: &[&str]| parts.iter().any(|part| text.contains(part));
    match error {
        Error::PermissionDenied => LinkError::PermissionDenied,
        // Android offers no scanner while Bluetooth is off.
        Error::NoAdapterAvailable if IS_ANDROID => LinkError::BluetoothOff,
        Error::NoAdapterAvailable => LinkError::BluetoothAbsent,
        Error::DeviceNotFound | Error::TimedOut(_) => LinkError::OutOfReach,
        Error::NotConnected => LinkError::Disconnected,
        Error::NoSuchCharacteristic => LinkError::Unsupported,
        _ if names(&["AccessDenied", "AuthFailed", "SecurityException", "android.permission"]) => {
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
