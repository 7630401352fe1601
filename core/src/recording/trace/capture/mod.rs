//! Turns the Bluetooth log of a phone or a computer into a trace. Phones do not carry this.
//!
//! A log is read once, layer by layer: `container` finds its HCI packets, `hci` follows each
//! connection, `l2cap` joins fragments, and `att` keeps the values that came in. Then `insoles`
//! finds which connections were to insoles, `feet` gives each a foot, and only their values are
//! written. docs/captures.md is the manual.

mod advertising;
mod att;
mod container;
mod feet;
mod hci;
mod insoles;
mod l2cap;
mod pcap;
#[cfg(test)]
mod tests;

use std::io::{self, Cursor, Read};

use super::{Ending, Header, MAGIC, Trace, TraceError, TraceWriter};
use crate::insole::{Foot, Moment};
use crate::link::record::{Body, Record};
use crate::protocol::{Family, shareable};
use att::Origin;
use hci::Log;
use insoles::Stream;

/// A clock that reads earlier than the year 2001 counts from a boot, and gives no date.
const FIRST_DATE_US: i64 = 978_307_200_000_000;
/// A record's time has 48 bits.
const LAST_RECORD_US: i64 = (1 << 47) - 1;

/// What a log may not say itself.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// The insoles' family, for a log without discovery or with several families.
    pub family: Option<Family>,
    /// Whether to put each insole on the other foot.
    pub swaps_sides: bool,
}

/// Why a log gives no trace.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "each message explains its case")]
pub enum CaptureError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error(transparent)]
    Trace(#[from] TraceError),
    #[error("not an Evenstep trace, nor a Bluetooth log (btsnoop, btmon -w, pklg, pcap or pcapng)")]
    UnknownFormat,
    #[error(
        "this is a zip file: from an Android bug report, unpack btsnoop_hci.log and give that file"
    )]
    Zip,
    #[error("this is a trace already, and not a Bluetooth log")]
    AlreadyATrace,
    #[error("the log's header is cut short or damaged")]
    Header,
    #[error(
        "this is a sniffer's capture of the radio: give the HCI log of the phone or computer itself"
    )]
    OverTheAir,
    #[error("the capture is not of Bluetooth HCI packets: its link type is {0}")]
    LinkType(u32),
    #[error(
        "the log is filtered or cut so that it has no payloads: on Android set the HCI snoop log \
         to Enabled, not Filtered, and switch Bluetooth off and on; elsewhere capture whole packets"
    )]
    NoPayloads,
    #[error(
        "the log has no discovery of an insole, which the phone may have had cached: name the \
         family with --device (its packets read as {0})"
    )]
    FamilyNeeded(Family),
    #[error("the log holds {found} insoles, and no {wanted} ones: leave out --device")]
    OtherFamily { wanted: Family, found: Family },
    #[error(
        "the log's {0} insoles sent no samples that can be decoded: it must start before they \
         connect and describe themselves, and its payloads must not be filtered out"
    )]
    NoSamples(Family),
    #[error(
        "no insole's samples were found in the log: start it before the insoles connect, and if \
         the phone had their discovery cached, name the family with --device"
    )]
    NoInsoles,
    #[error("the log holds more than {0}: split it, as with editcap")]
    TooLarge(&'static str),
}

/// Opens a trace as it is, or a Bluetooth log as the trace that [`convert`] makes of it.
pub fn open(input: impl Read + Send + 'static, options: Options) -> Result<Trace, CaptureError> {
    let (start, input) = container::peek(input)?;
    if start.starts_with(&MAGIC) && !options.swaps_sides {
        return Ok(Trace::from_reader(input)?);
    }
    Ok(Trace::from_reader(Cursor::new(convert(input, options)?))?)
}

/// The trace of a log's insoles. It holds no address, name, key or other device's traffic.
pub fn convert(input: impl Read, options: Options) -> Result<Vec<u8>, CaptureError> {
    let log = Log::read(input)?;
    let mut notes = Vec::new();
    let streams = insoles::find(&log, options.family, &mut notes)?;
    let mut streams = feet::assign(streams, &mut notes);
    if options.swaps_sides {
        streams.iter_mut().for_each(|(foot, _)| *foot = foot.other());
    }
    let cut: u64 = streams.iter().map(|(_, stream)| stream.connection.channels.cut_packets).sum();
    if cut > 0 {
        notes.push(format!("packets that the log holds only in part were left out: {cut}"));
    }
    if log.ending == Ending::Damaged {
        notes.push("the log is damaged, and was read up to the damage".to_owned());
    }
    Ok(write(&streams, &notes, log.ending)?)
}

fn write<'a>(
    streams: &[(Foot, Stream<'a>)],
    notes: &[String],
    ending: Ending,
) -> io::Result<Vec<u8>> {
    let to_share = |(_, stream): &(Foot, Stream<'a>)| -> Vec<_> {
        let keep =
            |(at, channel, bytes)| Some((at, channel, shareable(stream.family, channel, bytes)?));
        stream.packets().filter_map(keep).collect()
    };
    let (packets, mut events) = (Vec::from_iter(streams.iter().map(to_share)), Vec::new());
    for ((foot, stream), packets) in streams.iter().zip(&packets) {
        let (connection, family) = (stream.connection, Some(stream.family));
        let connected = Body::Connected { family, mtu: connection.gatt.mtu() };
        events.push((connection.opened, *foot, connected));
        events.extend(
            packets.iter().map(|(at, channel, bytes)| (*at, *foot, Body::Packet(*channel, bytes))),
        );
        events.extend(connection.closed.map(|at| (at, *foot, Body::Disconnected)));
    }
    // A connection that takes over a handle ends the old one at the same instant.
    events.sort_by_key(|(at, _, body)| (at.order, *body != Body::Disconnected));
    let first = events.iter().find(|(.., body)| matches!(body, Body::Packet(..)));
    let origin = first.map(|(at, ..)| *at).unwrap_or_default();
    let started = (origin.unix_us >= FIRST_DATE_US).then(|| Moment::new(origin.unix_us / 1000, 0));

    let mut trace = Vec::new();
    let mut writer = TraceWriter::new(&mut trace, &Header { started, ..Header::default() })?;
    let mut at_us = 0;
    for note in notes {
        writer.write(&Record { at_us, foot: Foot::Left, body: Body::Note(note.as_bytes()) })?;
    }
    for (at, foot, body) in events {
        at_us = (at.steady_us - origin.steady_us).clamp(0, LAST_RECORD_US);
        writer.write(&Record { at_us, foot, body })?;
    }
    if ending == Ending::Complete {
        writer.write(&Record { at_us, foot: Foot::Left, body: Body::End })?;
    }
    writer.flush()?;
    Ok(trace)
}

/// A notification or an indication from any device.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notification {
    /// When its last fragment came, by the log's clock.
    pub unix_us: i64,
    /// The HCI handle of its connection.
    pub connection: u16,
    /// The ATT handle of its characteristic.
    pub attribute: u16,
    /// Its bytes.
    pub value: Vec<u8>,
}

/// Every notification that a log's host received, in order, to compare with another reader's.
pub fn notifications(input: impl Read) -> Result<Vec<Notification>, CaptureError> {
    let mut all = Vec::new();
    for connection in Log::read(input)?.connections {
        let notified = connection.gatt.values.into_iter().filter(|v| v.origin == Origin::Notified);
        all.extend(notified.map(|att::Value { at, handle, bytes, .. }| {
            let (unix_us, connection) = (at.unix_us, connection.handle);
            (at.order, Notification { unix_us, connection, attribute: handle, value: bytes })
        }));
    }
    all.sort_by_key(|(order, _)| *order);
    Ok(all.into_iter().map(|(_, notification)| notification).collect())
}
