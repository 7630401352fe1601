//! Finds the insoles among the advertisers that a log's host heard while it scanned.

use super::att::uuid_of;
use super::hci::Address;
use crate::insole::Foot;
use crate::protocol::{Advertisement, Family};

const REPORT: u8 = 0x02;
const EXTENDED_REPORT: u8 = 0x0D;

/// What an insole advertised.
#[derive(Clone, Copy)]
pub(super) struct Claim {
    pub family: Family,
    pub side: Option<Foot>,
}

/// The insoles in a low energy event of this kind (Bluetooth Core, volume 4, part E, 7.7.65).
pub(super) fn claims(kind: u8, event: &[u8]) -> Vec<(Address, Claim)> {
    // Where a report has its address and its data's length, and how much follows the data.
    let (address_at, length_at, tail) = match kind {
        REPORT => (2, 8, 1),
        EXTENDED_REPORT => (3, 23, 0),
        _ => return Vec::new(),
    };
    let mut rest = event.get(1..).unwrap_or_default();
    let reports = std::iter::from_fn(|| {
        let end = length_at + 1 + usize::from(*rest.get(length_at)?);
        let report = rest.split_off(..end + tail)?;
        Some((*report[address_at..].first_chunk()?, &report[length_at + 1..end]))
    });
    let claim = |(address, data)| {
        let (family, side) = Family::recognise(&advertisement(data))?;
        Some((address, Claim { family, side }))
    };
    reports.filter_map(claim).collect()
}

/// The kinds of field are those of the Core Specification Supplement, part A.
fn advertisement(mut data: &[u8]) -> Advertisement {
    let mut heard = Advertisement::default();
    let text = |uuid: &[u8]| uuid_of(uuid).map(|uuid| uuid.to_string());
    while let Some(field) = data.split_off_first().and_then(|&n| data.split_off(..usize::from(n))) {
        match *field {
            [0x02 | 0x03, ref list @ ..] => heard.services.extend(list.chunks(2).filter_map(text)),
            [0x06 | 0x07, ref list @ ..] => heard.services.extend(list.chunks(16).filter_map(text)),
            [0x08 | 0x09, ref name @ ..] => heard.name = Some(String::from_utf8_lossy(name).into()),
            [0x16, low, high, ref rest @ ..] => {
                heard.service_data.extend(text(&[low, high]).map(|uuid| (uuid, rest.to_vec())));
            }
            [0xFF, low, high, ref rest @ ..] => {
                heard.manufacturer_data.push((u16::from_le_bytes([low, high]), rest.to_vec()));
            }
            _ => {}
        }
    }
    heard
}
