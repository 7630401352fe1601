//! From two radios to one timeline.
//!
//! A [`Transport`] moves bytes. One task for each foot keeps its insole connected, and all that
//! happens lands in an inbox as timed records. The receiver turns records into frames without any
//! I/O, so a trace of those records replays exactly.

#[cfg(feature = "bluetooth")]
mod bluetooth;
mod clock_fit;
mod connection;
mod error;
mod inbox;
mod listener;
mod pairing;
mod receiver;
pub(crate) mod record;
mod report;
mod scan;
mod supervisor;
#[cfg(test)]
mod tests;
mod timeline;
mod transport;

#[cfg(feature = "bluetooth")]
pub use bluetooth::Bluetooth;
pub(crate) use connection::identify;
pub use error::LinkError;
pub(crate) use inbox::Inbox;
pub use pairing::Pairing;
pub(crate) use receiver::{Offered, Receiver};
pub use report::{FootReport, LinkReport};
pub use scan::{Insole, Scan, Sighting};
pub use supervisor::LinkState;
pub(crate) use supervisor::{LinkOptions, Links};
#[doc(hidden)]
pub use transport::Habits;
pub use transport::{LinkSink, ScanSink, Transport};
