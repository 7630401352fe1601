//! Logs built here from simulated traces, with what real logs do to them. The `captures` suite has
//! logs that other tools wrote.

use std::io::Write;

use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::insole::PerFoot;
use crate::simulate::insoles::lab::play_clock_hand;
use crate::simulate::insoles::{self, write_trace};

const START_US: i64 = 1_770_000_000_000_000;
const ADDRESSES: [[u8; 6]; 3] = [*b"\x11left\xC1", *b"\x22righ\xC2", *b"\x33band\xC3"];
const SECRET: &[u8] = b"a sixteen-b. key";

/// The HCI packets of a log, in UART form, each with its time and whether it was received.
struct Phone {
    packets: Vec<(i64, bool, Vec<u8>)>,
    now_us: i64,
    habits: Habits,
}

#[derive(Clone, Copy, Debug)]
struct Habits {
    fragment_bytes: usize,
    /// On how many of its connections a device is discovered.
    discoveries: usize,
    uses_enhanced_att: bool,
    logs_disconnections: bool,
}

const PLAIN: Habits = Habits {
    fragment_bytes: 27,
    discoveries: 1,
    uses_enhanced_att: false,
    logs_disconnections: true,
};

fn value_handle(channel: u8) -> [u8; 2] {
    [0x12 + 3 * channel, 0]
}

fn with_length(bytes: &[u8]) -> Vec<u8> {
    [&(bytes.len() as u16).to_le_bytes(), bytes].concat()
}

impl Phone {
    fn event(&mut self, code: u8, fields: &[u8]) {
        self.packets.push((self.now_us, true, [&[4, code, fields.len() as u8], fields].concat()));
    }

    fn frame(&mut self, handle: u8, is_received: bool, channel: u8, payload: &[u8]) {
        let frame = [&(payload.len() as u16).to_le_bytes(), &[channel, 0], payload].concat();
        for (index, part) in frame.chunks(self.habits.fragment_bytes).enumerate() {
            let boundary = if index > 0 { 0x10 } else { 0x20 * u8::from(is_received) };
            let packet = [&[2, handle, boundary], &with_length(part)[..]].concat();
            self.packets.push((self.now_us, is_received, packet));
        }
    }

    fn ask(&mut self, handle: u8, request: &[u8], response: &[u8]) {
        self.frame(handle, false, 4, request);
        self.frame(handle, true, 4, response);
    }

    fn connect(&mut self, handle: u8, address: [u8; 6]) {
        self.event(0x3E, &[&[0x0A, 0, handle, 0, 0, 1], &address[..], &[0; 19]].concat());
        self.ask(handle, &[2, 5, 2], &[3, 247, 0]);
        self.frame(handle, true, 6, &[&[6], SECRET].concat());
        if self.habits.uses_enhanced_att {
            self.frame(handle, false, 5, &[0x17, 9, 10, 0, 0x27, 0, 0, 1, 64, 0, 9, 0, 0x41, 0]);
            self.frame(handle, true, 5, &[0x18, 9, 10, 0, 0, 1, 64, 0, 9, 0, 0, 0, 0x50, 0]);
        }
    }

    fn discover(&mut self, handle: u8, family: Family) {
        for (channel, uuid) in (0..).zip(family.protocol().characteristics) {
            let uuid = uuid::Uuid::parse_str(uuid).unwrap().as_u128().to_le_bytes();
            let [value, _] = value_handle(channel);
            let response = [&[9, 21, value - 1, 0, 0x1A, value, 0], &uuid[..]].concat();
            self.ask(handle, &[8, value - 1, 0, 0xFF, 0xFF, 0x03, 0x28], &response);
        }
    }

    fn notify(&mut self, handle: u8, value: &[u8]) {
        let pdu = [&[0x1B], &value_handle(0)[..], value].concat();
        if self.habits.uses_enhanced_att {
            with_length(&pdu).chunks(64).for_each(|part| self.frame(handle, true, 0x41, part));
        } else {
            self.frame(handle, true, 4, &pdu);
        }
    }

    /// Each connection takes the lowest free handle, so the feet and a wrist band exchange them.
    fn of(trace: &[u8], habits: Habits) -> Phone {
        let mut phone = Phone { packets: Vec::new(), now_us: START_US - 5_000_000, habits };
        let (mut handles, mut connections) =
            (PerFoot::<Option<u8>>::default(), PerFoot::<usize>::default());
        let mut band = 1;
        phone.connect(band, ADDRESSES[2]);
        for Record { at_us, foot, body } in records(trace) {
            phone.now_us = START_US + at_us;
            let own = handles[foot].unwrap_or_default();
            match body {
                Body::Connected { family, .. } => {
                    let free =
                        (1..).find(|&h| h != band && Some(h) != handles[foot.other()]).unwrap();
                    handles[foot] = Some(free);
                    phone.connect(free, ADDRESSES[foot as usize]);
                    if connections[foot] < habits.discoveries {
                        phone.discover(free, family.unwrap());
                    }
                    connections[foot] += 1;
                }
                Body::Disconnected => {
                    if habits.logs_disconnections {
                        phone.event(0x05, &[0, own, 0, 8]);
                    }
                    phone.event(0x05, &[0, band, 0, 8]);
                    handles[foot] = None;
                    band = own;
                    phone.connect(band, ADDRESSES[2]);
                }
                Body::Packet(0, value) => {
                    phone.notify(own, value);
                    phone.notify(band, b"\x16pulse");
                }
                Body::Packet(channel, value) => {
                    let request = [&[0x0A], &value_handle(channel)[..]].concat();
                    phone.ask(own, &request, &[&[0x0B], value].concat());
                }
                _ => {}
            }
        }
        phone
    }

    fn btsnoop(&self) -> Vec<u8> {
        self.write(Format::Uart)
    }

    fn write(&self, format: Format) -> Vec<u8> {
        let words =
            |words: &[u32]| words.iter().flat_map(|word| word.to_be_bytes()).collect::<Vec<_>>();
        let mut file = match format {
            Format::Uart | Format::Bare | Format::Monitor => {
                [&b"btsnoop\0"[..], &words(&[1, format as u32])].concat()
            }
            Format::PacketLogger | Format::OldPacketLogger => Vec::new(),
            _ => words(&[0xA1B2_C3D4, 0x0002_0004, 0, 0, 65535, format as u32]),
        };
        for (at_us, is_received, packet) in &self.packets {
            let (received, is_event) = (u32::from(*is_received), packet[0] == 4);
            let opcode = if is_event { 3 } else { 4 + received };
            let time = [(at_us / 1_000_000) as u32, (at_us % 1_000_000) as u32];
            let snoop = |flags: u32, bytes: &[u8]| {
                let head = words(&[bytes.len() as u32, bytes.len() as u32, flags, 0]);
                [&head, &(at_us + 0x00DC_DDB3_0F2F_8000).to_be_bytes()[..], bytes].concat()
            };
            let pcap = |head: &[u32], bytes: &[u8]| {
                let length = (4 * head.len() + bytes.len()) as u32;
                [&words(&time), &words(&[length, length]), &words(head), bytes].concat()
            };
            let apple = |order: fn(u32) -> [u8; 4]| {
                let head = [8 + packet.len() as u32, time[0], time[1]].map(order);
                [
                    head.as_flattened(),
                    &[if is_event { 1 } else { 2 + received as u8 }],
                    &packet[1..],
                ]
                .concat()
            };
            file.extend(match format {
                Format::Uart => snoop(received, packet),
                Format::Bare => snoop(received | u32::from(is_event) << 1, &packet[1..]),
                Format::Monitor => snoop(1 << 16 | opcode, &packet[1..]),
                Format::PacketLogger => apple(u32::to_le_bytes),
                Format::OldPacketLogger => apple(u32::to_be_bytes),
                Format::PcapWithoutDirection => pcap(&[], packet),
                Format::Pcap => pcap(&[received], packet),
                Format::PcapMonitor => pcap(&[opcode], &packet[1..]),
            });
        }
        file
    }
}

/// The numbers are link types.
#[derive(Clone, Copy, Debug)]
enum Format {
    PacketLogger,
    OldPacketLogger,
    PcapWithoutDirection = 187,
    Pcap = 201,
    PcapMonitor = 254,
    Bare = 1001,
    Uart = 1002,
    Monitor = 2001,
}

const FORMATS: &[Format] = &[
    Format::PacketLogger,
    Format::OldPacketLogger,
    Format::PcapWithoutDirection,
    Format::Pcap,
    Format::PcapMonitor,
    Format::Bare,
    Format::Uart,
    Format::Monitor,
];

fn trace(family: Family, duration_s: f64, drops_per_hour: f64) -> Vec<u8> {
    let (mut options, mut trace) = (insoles::Options { family, ..Default::default() }, Vec::new());
    for foot in Foot::BOTH {
        options.faults[foot].drops_per_hour = drops_per_hour;
        options.faults[foot].drop_s = 0.5;
    }
    write_trace(|sink| play_clock_hand(duration_s, sink), &options, &mut trace).unwrap();
    trace
}

fn records(trace: &[u8]) -> impl Iterator<Item = Record<'_>> {
    let mut rest = &trace[18 + usize::from(trace[10])..];
    std::iter::from_fn(move || Record::take(&mut rest))
}

fn packets(trace: &[u8]) -> Vec<Record<'_>> {
    records(trace).filter(|record| matches!(record.body, Body::Packet(..))).collect()
}

fn named(family: Family) -> Options {
    Options { family: Some(family), ..Options::default() }
}

fn inspect(log: Vec<u8>, options: Options) -> Result<super::super::Inspection, CaptureError> {
    Ok(open(Cursor::new(log), options)?.inspect()?)
}

#[test]
fn every_family_in_every_format_gives_its_trace_through_reconnections_and_reused_handles() {
    for &family in Family::ALL {
        let original = trace(family, 12.0, 3600.0);
        assert!(records(&original).filter(|record| record.body == Body::Disconnected).count() > 2);
        let phone = Phone::of(&original, PLAIN);
        for &format in FORMATS {
            let converted = convert(&phone.write(format)[..], Options::default()).unwrap();
            assert!(records(&converted).eq(records(&original)), "{family} {format:?}");
        }
    }
}

#[test]
fn a_trace_holds_no_address_key_or_other_device() {
    let log = Phone::of(&trace(Family::Orphe, 3.0, 2000.0), PLAIN).btsnoop();
    let converted = convert(&log[..], Options::default()).unwrap();
    for private in ADDRESSES.iter().map(|address| &address[..]).chain([SECRET, b"pulse"]) {
        let holds = |file: &[u8]| file.windows(private.len()).any(|window| window == private);
        assert!(holds(&log) && !holds(&converted), "{private:?}");
    }
    let started = inspect(converted, Options::default()).unwrap().header.started;
    assert_eq!(started.unwrap().unix_ms(), START_US / 1000);
}

#[test]
fn a_brilliant_soles_id_and_name_are_left_out_of_the_packets_that_carry_them() {
    let mut phone = Phone::of(&trace(Family::BrilliantSole, 1.0, 0.0), PLAIN);
    phone.notify(2, b"\x03\x06\x00serial\x06\x01\x00\x00\x04\x09\x00Kit's");
    let converted = convert(&phone.btsnoop()[..], Options::default()).unwrap();
    assert_eq!(packets(&converted).last().unwrap().body, Body::Packet(0, &[6, 1, 0, 0]));
}

#[test]
fn a_device_that_discovery_shows_to_be_no_insole_is_ignored_whatever_it_sends() {
    let original = trace(Family::Orphe, 1.0, 0.0);
    let mut phone = Phone::of(&original, PLAIN);
    let heart_rate = [9, 7, 0x11, 0, 0x10, 0x12, 0, 0x37, 0x2A];
    phone.ask(1, &[8, 1, 0, 0xFF, 0xFF, 0x03, 0x28], &heart_rate);
    for record in [packets(&original), packets(&original), packets(&original)].concat() {
        let Body::Packet(_, bytes) = record.body else { continue };
        phone.notify(1, bytes);
    }
    let converted = convert(&phone.btsnoop()[..], named(Family::Orphe)).unwrap();
    assert!(records(&converted).eq(records(&original)));
}

#[test]
fn cached_discovery_needs_the_family_and_then_gives_the_same_packets() {
    for &family in Family::ALL {
        let original = trace(family, 4.0, 3600.0);
        let log = Phone::of(&original, Habits { discoveries: 0, ..PLAIN }).btsnoop();
        let refusal = convert(&log[..], Options::default()).unwrap_err();
        assert!(matches!(refusal, CaptureError::FamilyNeeded(hint) if hint == family), "{refusal}");
        assert!(
            packets(&convert(&log[..], named(family)).unwrap()) == packets(&original),
            "{family}"
        );
        for &other in Family::ALL.iter().filter(|&&other| other != family) {
            assert!(matches!(
                convert(&log[..], named(other)),
                Err(CaptureError::OtherFamily { .. })
            ));
        }
    }
}

#[test]
fn a_log_that_starts_in_mid_walk_says_what_it_cannot_know() {
    let late = |family| {
        let mut phone = Phone::of(&trace(family, 3.0, 0.0), PLAIN);
        phone.packets.retain(|(at_us, ..)| *at_us > START_US + 500_000);
        phone.btsnoop()
    };
    let found = inspect(late(Family::Ukaton), named(Family::Ukaton)).unwrap();
    assert!(found.links.feet.iter().all(|(_, link)| link.samples > 200));
    assert!(found.notes[0].contains("does not say which insole is the left"));
    let options = Options { swaps_sides: true, ..named(Family::Ukaton) };
    let swapped = inspect(late(Family::Ukaton), options).unwrap();
    assert_eq!(swapped.links.feet.left, found.links.feet.right);
    assert!(matches!(
        inspect(late(Family::Open), named(Family::Open)),
        Err(CaptureError::NoInsoles)
    ));
}

#[test]
fn an_advertisement_gives_the_family_and_the_side() {
    let original = trace(Family::Orphe, 2.0, 0.0);
    let mut phone = Phone::of(&original, Habits { discoveries: 0, fragment_bytes: 251, ..PLAIN });
    phone.packets.retain(|(.., packet)| packet[0] != 2 || packet[9] != 0x0B);
    phone.event(0x3E, &[&[0x02, 1, 0, 1], &ADDRESSES[1][..], b"\x07\x06\x09INS1R\xC4"].concat());
    let converted = convert(&phone.btsnoop()[..], Options::default()).unwrap();
    let mut notified = packets(&original);
    notified.retain(|record| matches!(record.body, Body::Packet(0, _)));
    assert!(packets(&converted) == notified);
}

#[test]
fn a_second_pair_beside_the_first_is_left_out_and_named() {
    let original = trace(Family::Ukaton, 3.0, 0.0);
    for (family, note) in
        [(Family::Ukaton, "a third insole"), (Family::Orphe, "orphe insoles were left")]
    {
        let mut phone = Phone::of(&original, PLAIN);
        for (at_us, is_received, mut packet) in Phone::of(&trace(family, 1.0, 0.0), PLAIN).packets {
            // Other handles, and other addresses.
            let changed = if packet[0] == 2 { &[1][..] } else { &[5, 9] };
            changed.iter().for_each(|&at| packet[at] += 8);
            phone.packets.push((at_us, is_received, packet));
        }
        phone.packets.sort_by_key(|(at_us, ..)| *at_us);
        let converted = convert(&phone.btsnoop()[..], Options::default()).unwrap();
        assert!(packets(&converted) == packets(&original));
        assert!(inspect(converted, Options::default()).unwrap().notes[0].contains(note));
    }
}

#[test]
fn a_filtered_log_is_refused_as_that() {
    // Android keeps headers alone, a snap length may spare discovery, and a filter may drop all data.
    for kept_bytes in [0, 9, 15, 40] {
        let habits = Habits { fragment_bytes: 251, ..PLAIN };
        let mut phone = Phone::of(&trace(Family::Orphe, 2.0, 0.0), habits);
        phone
            .packets
            .iter_mut()
            .filter(|(.., p)| p[0] == 2)
            .for_each(|(.., p)| p.truncate(kept_bytes));
        phone.packets.retain(|(.., packet)| !packet.is_empty());
        for options in [Options::default(), named(Family::Orphe)] {
            let refusal = convert(&phone.btsnoop()[..], options).unwrap_err();
            assert!(matches!(refusal, CaptureError::NoPayloads), "{kept_bytes}: {refusal}");
        }
    }
}

#[test]
fn a_lost_fragment_costs_one_packet_and_a_cut_or_damaged_log_gives_its_start() {
    let original = trace(Family::Orphe, 2.0, 0.0);
    let mut phone = Phone::of(&original, PLAIN);
    let continues = |(.., packet): &(i64, bool, Vec<u8>)| packet[2] == 0x10;
    phone.packets.remove(300 + phone.packets[300..].iter().position(continues).unwrap());
    let log = phone.btsnoop();
    let converted = convert(&log[..], Options::default()).unwrap();
    assert_eq!(packets(&converted).len(), packets(&original).len() - 1);
    let whole = inspect(converted, Options::default()).unwrap();
    assert!(whole.notes[0].ends_with("left out: 1") && whole.ending == Ending::Complete);

    let cut = inspect(log[..log.len() - 3].to_vec(), Options::default()).unwrap();
    assert!(cut.ending == Ending::Cut && cut.links.feet.left.samples > 150);
    let damaged = inspect([&log[..], &[0xFF; 99]].concat(), Options::default()).unwrap();
    assert!(damaged.notes[1].contains("damaged") && damaged.links == whole.links);
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(&log).unwrap();
    assert_eq!(inspect(packed.finish().unwrap(), Options::default()).unwrap(), whole);
}

#[test]
fn a_clock_that_is_set_back_loses_no_sample() {
    let original = trace(Family::Ukaton, 4.0, 0.0);
    let mut phone = Phone::of(&original, PLAIN);
    let later = phone.packets.iter_mut().filter(|(at_us, ..)| *at_us > START_US + 2_000_000);
    later.for_each(|(at_us, ..)| *at_us -= 3_600_000_000);
    let links = inspect(phone.btsnoop(), Options::default()).unwrap().links;
    assert!((links.duration_s - 4.0).abs() < 0.1 && links.feet.left.samples > 395, "{links:?}");
}

#[test]
fn other_files_and_logs_beyond_the_limits_are_named() {
    let refusal = |file: &[u8]| convert(file, Options::default()).unwrap_err().to_string();
    let pcap =
        |link_type: u32| [0xA1B2_C3D4, 0x0002_0004, 0, 0, 65535, link_type].map(u32::to_be_bytes);
    let mut phone = Phone { packets: Vec::new(), now_us: 0, habits: PLAIN };
    assert!(refusal(&phone.btsnoop()).contains("no insole's samples"));
    (0..=20_000).for_each(|_| phone.connect(1, ADDRESSES[2]));
    for (file, cause) in [
        (&b""[..], "nor a Bluetooth log"),
        (b"time_s,left_1\n0,1\n", "nor a Bluetooth log"),
        (b"PK\x03\x04", "bug report"),
        (b"btsnoop\0\0", "header"),
        (pcap(1).as_flattened(), "link type is 1"),
        (pcap(272).as_flattened(), "sniffer"),
        (&trace(Family::Open, 0.1, 0.0), "a trace already"),
        (&phone.btsnoop(), "20,000 connections"),
    ] {
        assert!(refusal(file).contains(cause), "{cause}: {}", refusal(file));
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300,
        rng_seed: proptest::test_runner::RngSeed::Fixed(16),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn packets_survive_any_fragments_and_habits(
        family in proptest::sample::select(Family::ALL),
        format in proptest::sample::select(FORMATS),
        (fragment_bytes, discoveries) in (1..260usize, 0..3usize),
        (uses_enhanced_att, logs_disconnections) in any::<(bool, bool)>(),
    ) {
        let original = trace(family, 1.5, 3600.0);
        let habits = Habits { fragment_bytes, discoveries, uses_enhanced_att, logs_disconnections };
        let log = Phone::of(&original, habits).write(format);
        prop_assert!(packets(&convert(&log[..], named(family)).unwrap()) == packets(&original));
    }

    #[test]
    fn any_damage_gives_an_error_or_a_sound_trace(
        family in proptest::sample::select(Family::ALL),
        format in proptest::sample::select(FORMATS),
        uses_enhanced_att: bool,
        edits in vec(any::<(usize, u8)>(), 1..40),
    ) {
        let habits = Habits { uses_enhanced_att, ..PLAIN };
        let mut log = Phone::of(&trace(family, 0.3, 0.0), habits).write(format);
        for (at, byte) in edits {
            let at = at % log.len();
            log[at] = byte;
        }
        if let Ok(converted) = convert(&log[..], named(family)) {
            prop_assert!(records(&converted).is_sorted_by_key(|record| record.at_us));
            prop_assert_ne!(inspect(converted, Options::default()).unwrap().ending, Ending::Damaged);
        }
    }
}
