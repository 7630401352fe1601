//! Finds the HCI packets in pcap and pcapng files.

use std::io::Read;

use pcap_file::DataLink;
use pcap_file::pcap::{PcapReadError, PcapReader, PcapTsResolution};
use pcap_file::pcapng::{Block, PcapNgReadError, PcapNgReader};

use super::container::{Direction, Packet, Take, ending_after};
use super::{CaptureError, Ending};

/// The longest block that is read. Wireshark's own limit on a packet is a quarter of it.
const MAX_BLOCK_BYTES: usize = 1 << 20;
/// The reader keeps each interface's description.
const MAX_INTERFACES: usize = 256;

// The link types of tcpdump.org's registry.
const UART: u32 = 187;
const UART_WITH_DIRECTION: u32 = 201;
const LINUX_MONITOR: u32 = 254;
/// The link layer, bare and with a radio's head, and Nordic's sniffer.
const OVER_THE_AIR: [u32; 3] = [251, 256, 272];

fn check(link: DataLink) -> Result<(), CaptureError> {
    match u32::from(link) {
        UART | UART_WITH_DIRECTION | LINUX_MONITOR => Ok(()),
        other if OVER_THE_AIR.contains(&other) => Err(CaptureError::OverTheAir),
        other => Err(CaptureError::LinkType(other)),
    }
}

fn packet(link: DataLink, unix_us: i64, bytes: &[u8]) -> Option<Packet<'_>> {
    let link = u32::from(link);
    if link == UART {
        return Packet::from_uart(unix_us, None, bytes);
    }
    let (head, rest) = bytes.split_first_chunk()?;
    let head = u32::from_be_bytes(*head);
    match link {
        UART_WITH_DIRECTION => {
            // It should be big-endian, but some writers use their machine's order.
            let direction = Direction::from_flags(head | head.swap_bytes());
            Packet::from_uart(unix_us, Some(direction), rest)
        }
        LINUX_MONITOR => Packet::from_monitor(unix_us, head, rest),
        _ => None,
    }
}

pub(super) fn read_classic(input: &mut dyn Read, take: Take<'_>) -> Result<Ending, CaptureError> {
    let mut reader =
        PcapReader::with_capacity(input, MAX_BLOCK_BYTES).map_err(|_| CaptureError::Header)?;
    let header = reader.header();
    check(header.datalink)?;
    let parts_per_us = if header.ts_resolution == PcapTsResolution::NanoSecond { 1000 } else { 1 };
    // Raw packets, since real files break the rules on lengths that the checked ones keep.
    while let Some(next) = reader.next_raw_packet() {
        let raw = match next {
            Ok(raw) => raw,
            Err(PcapReadError::Io(error)) => return ending_after(error),
            Err(_) => return Ok(Ending::Damaged),
        };
        let unix_us = i64::from(raw.ts_sec) * 1_000_000 + i64::from(raw.ts_frac / parts_per_us);
        packet(header.datalink, unix_us, &raw.data).map_or(Ok(()), &mut *take)?;
    }
    Ok(Ending::Complete)
}

pub(super) fn read_next_generation(
    input: &mut dyn Read,
    take: Take<'_>,
) -> Result<Ending, CaptureError> {
    let mut reader =
        PcapNgReader::with_capacity(input, MAX_BLOCK_BYTES).map_err(|_| CaptureError::Header)?;
    // One interface of HCI is enough, whatever else was captured beside it.
    let mut usable = None;
    let ending = loop {
        let (block, state) = match reader.next_block() {
            None => break Ending::Complete,
            Some(Ok(next)) => next,
            Some(Err(PcapNgReadError::Io(error))) => break ending_after(error)?,
            Some(Err(_)) => break Ending::Damaged,
        };
        match block {
            _ if state.interfaces().len() > MAX_INTERFACES => {
                return Err(CaptureError::TooLarge("256 interfaces"));
            }
            Block::InterfaceDescription(interface) if !matches!(usable, Some(Ok(()))) => {
                usable = Some(check(interface.linktype));
            }
            Block::EnhancedPacket(block) => {
                let unix_us = i64::try_from(block.timestamp.as_micros()).unwrap_or(i64::MAX);
                let interface = state.interfaces().get(block.interface_id as usize);
                if let Some(found) =
                    interface.and_then(|it| packet(it.linktype, unix_us, &block.data))
                {
                    take(Packet { adapter: block.interface_id << 16 | found.adapter, ..found })?;
                }
            }
            _ => {}
        }
    };
    usable.unwrap_or(Err(CaptureError::Header)).map(|()| ending)
}
