//! Why an insole cannot be reached.

/// What went wrong with Bluetooth. Each message says what to do about it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LinkError {
    /// The adapter is switched off.
    #[error("Bluetooth is off: switch it on and try again")]
    BluetoothOff,
    /// There is no adapter, or the system's Bluetooth service is not running.
    #[error("no Bluetooth adapter was found: plug one in, or start the system's Bluetooth service")]
    BluetoothAbsent,
    /// The system does not let this program use Bluetooth.
    #[error(
        "Bluetooth is not permitted: allow it in the system's privacy settings, or on Linux join \
         the bluetooth group"
    )]
    PermissionDenied,
    /// The insole does not answer.
    #[error("the insole does not answer: switch it on and bring it closer")]
    OutOfReach,
    /// The link was lost.
    #[error("the link to the insole was lost: bring it closer")]
    Disconnected,
    /// The link is up and carries no samples.
    #[error("the insole sends no data: close other apps that use it, or switch it off and on")]
    NoData,
    /// Packets would be cut short.
    #[error(
        "this insole needs a Bluetooth MTU of {needed} and got {granted}: update the system (on \
         Linux, to BlueZ 5.62 or later) or use another adapter"
    )]
    MtuTooSmall {
        /// What the family needs.
        needed: u16,
        /// What the link has.
        granted: u16,
    },
    /// The device lacks a part of its family's protocol.
    #[error("the device is not an insole that Evenstep can read: check its model and firmware")]
    Unsupported,
    /// Anything else that the Bluetooth stack reports. The text may hold an address: do not log it.
    #[error("Bluetooth failed ({0}): switch it off and on, and try again")]
    Failed(String),
}
