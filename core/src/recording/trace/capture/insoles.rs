//! Finds which of a log's connections were to insoles, and which handle is which channel.
//!
//! Discovery on any of a device's connections settles both. A phone that has discovery cached does
//! not repeat it. Then the family must be known from elsewhere, and a handle is recognised by what
//! came from it.

use std::collections::BTreeMap;

use super::CaptureError;
use super::att::{Handles, Value};
use super::hci::{Connection, Instant, Log};
use crate::insole::Foot;
use crate::protocol::{BATTERY_LEVEL, Channel, Decoded, Family};

/// Without discovery, a handle must give this many packets of samples, and mostly decode.
const LEAST_SAMPLE_PACKETS: usize = 3;

/// One connection to an insole.
pub(super) struct Stream<'a> {
    pub connection: &'a Connection,
    pub family: Family,
    /// The same for all connections to one address.
    pub device: usize,
    /// The side that the insole claimed, on this connection or another.
    pub side: Option<Foot>,
    pub samples: usize,
    handles: Handles,
}

impl<'a> Stream<'a> {
    /// What came from the family's own characteristics.
    pub fn packets(&self) -> impl Iterator<Item = (Instant, Channel, &'a [u8])> + use<'a> {
        let uuids = self.family.protocol().characteristics.iter();
        let handles: Vec<_> = uuids.map(|uuid| self.handles.get(uuid).copied()).collect();
        self.connection.gatt.values.iter().filter_map(move |value| {
            let channel = handles.iter().position(|&handle| handle == Some(value.handle))?;
            Some((value.at, channel as Channel, value.bytes.as_slice()))
        })
    }
}

/// All connections to one address, in order.
struct Device<'a> {
    number: usize,
    connections: Vec<&'a Connection>,
    /// Where its first discovery found each characteristic.
    handles: Handles,
    /// From discovery, or else from its advertisement.
    family: Option<Family>,
    advertised_side: Option<Foot>,
}

fn samples_uuid(family: Family) -> &'static str {
    family.protocol().characteristics[0]
}

fn devices(log: &Log) -> Vec<Device<'_>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for (index, connection) in log.connections.iter().enumerate() {
        groups.entry(connection.peer.ok_or(index)).or_default().push(connection);
    }
    let device = |(number, connections): (usize, Vec<_>)| {
        let connections: Vec<&Connection> = connections;
        let handles: Handles =
            connections.iter().rev().flat_map(|c| c.gatt.handles.clone()).collect();
        let claim = connections[0].peer.and_then(|peer| log.claims.get(&peer));
        let discovered = Family::ALL.iter().find(|&&f| handles.contains_key(samples_uuid(f)));
        Device {
            number,
            family: discovered.copied().or(claim.map(|claim| claim.family)),
            advertised_side: claim.and_then(|claim| claim.side),
            connections,
            handles,
        }
    };
    groups.into_values().enumerate().map(device).collect()
}

/// How many packets of samples these values are to this family, if most of them decode.
fn sample_packets(family: Family, values: &[&Value]) -> Option<usize> {
    let (mut decoder, mut decoded) = ((family.protocol().decoder)(), Decoded::default());
    let (mut with_samples, mut malformed) = (0, 0);
    for value in values {
        decoded.clear();
        match decoder.decode(0, &value.bytes, &mut decoded) {
            Ok(()) => with_samples += usize::from(!decoded.samples.is_empty()),
            // Samples from before an insole's description say nothing against it.
            Err(_) => malformed += usize::from(decoder.layout().is_some()),
        }
    }
    (with_samples >= LEAST_SAMPLE_PACKETS.max(malformed)).then_some(with_samples)
}

impl<'a> Device<'a> {
    fn guess_handles(&self, family: Family) -> Option<Handles> {
        let mut by_handle = BTreeMap::<u16, Vec<&Value>>::new();
        for gatt in self.connections.iter().map(|connection| &connection.gatt) {
            gatt.values.iter().for_each(|it| by_handle.entry(it.handle).or_default().push(it));
        }
        for handle in self.connections.iter().flat_map(|it| &it.gatt.other_handles) {
            by_handle.remove(handle);
        }
        let counted = by_handle
            .iter()
            .filter_map(|(&handle, values)| Some((sample_packets(family, values)?, handle)));
        let (_, samples_handle) = counted.max()?;
        by_handle.remove(&samples_handle);

        let (protocol, mut handles) = (family.protocol(), self.handles.clone());
        handles.insert(samples_uuid(family), samples_handle);
        // Where two handles look alike, hosts ask for what decoding needs first.
        let mut others: Vec<_> = by_handle.into_iter().collect();
        others.sort_by_key(|(_, values)| values[0].at.order);
        for (handle, values) in others {
            let own = (protocol.channel_read_as)(&values[0].bytes)
                .map(|channel| protocol.characteristics[usize::from(channel)])
                .filter(|uuid| !handles.contains_key(uuid));
            let is_level = values.iter().all(|value| matches!(value.bytes[..], [0..=100]));
            if let Some(uuid) = own.or(is_level.then_some(BATTERY_LEVEL)) {
                handles.entry(uuid).or_insert(handle);
            }
        }
        Some(handles)
    }

    /// Its connections, if it can be an insole of this family.
    fn streams(&self, family: Family) -> Option<Vec<Stream<'a>>> {
        let mut handles = match self.handles.contains_key(samples_uuid(family)) {
            true => self.handles.clone(),
            false => self.guess_handles(family)?,
        };
        let (mut decoder, mut decoded) = ((family.protocol().decoder)(), Decoded::default());
        let mut streams = Vec::new();
        for &connection in &self.connections {
            // New firmware may have moved them.
            handles.extend(&connection.gatt.handles);
            let (device, handles) = (self.number, handles.clone());
            let mut stream = Stream { connection, family, device, side: None, samples: 0, handles };
            decoder.reconnected();
            for (_, channel, bytes) in stream.packets() {
                decoded.clear();
                if decoder.decode(channel, bytes, &mut decoded).is_ok() {
                    stream.side = decoded.side.or(stream.side);
                    stream.samples += decoded.samples.len();
                }
            }
            if stream.packets().next().is_some() {
                streams.push(stream);
            }
        }
        let mut side = streams.iter().find_map(|stream| stream.side).or(self.advertised_side);
        for stream in &mut streams {
            side = stream.side.or(side);
            stream.side = side;
        }
        streams.iter().any(|stream| stream.samples > 0).then_some(streams)
    }
}

/// Every connection that can be read as this family's.
fn streams<'a>(devices: &[Device<'a>], family: Family) -> Vec<Stream<'a>> {
    let may_be = |device: &&Device<'_>| device.family.is_none_or(|own| own == family);
    devices.iter().filter(may_be).filter_map(|device| device.streams(family)).flatten().collect()
}

/// The connections to insoles of the wanted family, or else of the family that sent most.
pub(super) fn find<'a>(
    log: &'a Log,
    wanted: Option<Family>,
    notes: &mut Vec<String>,
) -> Result<Vec<Stream<'a>>, CaptureError> {
    let devices = devices(log);
    let is_shown = |family| devices.iter().any(|device| device.family == Some(family));
    let is_tried = |&family: &Family| wanted.map_or(is_shown(family), |wanted| wanted == family);
    let tried = Family::ALL.iter().copied().filter(is_tried);
    let mut found: Vec<_> = tried.map(|family| streams(&devices, family)).collect();
    found.retain(|streams| !streams.is_empty());
    found.sort_by_key(|streams| streams.iter().map(|stream| stream.samples).sum::<usize>());
    let most = found.pop().ok_or_else(|| why_none(log, &devices, wanted))?;
    for other in found {
        let family = other[0].family;
        notes.push(format!("the log's {family} insoles were left out; --device chooses a family"));
    }
    Ok(most)
}

fn why_none(log: &Log, devices: &[Device<'_>], wanted: Option<Family>) -> CaptureError {
    let readable = Family::ALL.iter().copied().find(|&family| !streams(devices, family).is_empty());
    let cut: u64 = log.connections.iter().map(|connection| connection.channels.cut_packets).sum();
    let values = || log.connections.iter().flat_map(|connection| &connection.gatt.values);
    let blank = values().filter(|value| value.bytes.iter().all(|&byte| byte == 0)).count() as u64;
    // A filter spares the shortest packets, and a sound log may have lost a fragment or two.
    let is_filtered = 10 * cut > values().count() as u64 || 2 * blank > values().count() as u64;
    let has_events_only = log.data_packets == 0 && !log.connections.is_empty();
    let shown = devices.iter().filter_map(|device| device.family).next();
    match (readable, wanted, shown) {
        (Some(found), Some(wanted), _) => CaptureError::OtherFamily { wanted, found },
        (Some(found), None, _) => CaptureError::FamilyNeeded(found),
        _ if is_filtered || has_events_only => CaptureError::NoPayloads,
        (None, _, Some(family)) => CaptureError::NoSamples(family),
        (None, _, None) => CaptureError::NoInsoles,
    }
}
