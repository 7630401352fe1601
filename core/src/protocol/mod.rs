//! Bytes to samples and back, a file for each family of insoles. Nothing here does I/O.
//!
//! The vendors' codecs agree with their SDKs on synthetic packets. None has met hardware.

mod brilliant_sole;
mod cursor;
mod family;
pub(crate) mod open;
mod orphe;
mod sample;
#[cfg(test)]
mod tests;
mod ukaton;

pub use family::{Advertisement, Family};
pub(crate) use family::{
    BATTERY_LEVEL, Channel, Decoder, Emit, Firmware, Fitting, Goal, Op, Protocol, Setup, Timing,
};
pub use sample::Battery;
pub(crate) use sample::{Decoded, Malformed, Sample};

/// A packet that another app asked for, without what identifies the insole or opens a network.
/// Absent if nothing else is in it.
#[cfg(feature = "lab")]
pub(crate) fn shareable(
    family: Family,
    channel: Channel,
    bytes: &[u8],
) -> Option<std::borrow::Cow<'_, [u8]>> {
    match (family, channel) {
        (Family::BrilliantSole, 0) => brilliant_sole::without_identity(bytes).map(Into::into),
        _ => Some(bytes.into()),
    }
}

/// Parts of the protocols that a live walk does not use.
#[cfg(feature = "lab")]
#[doc(hidden)]
pub mod lab {
    pub use super::orphe::buffered as orphe_buffered;
}
