//! The vendors' vectors, the open profile's documented bytes, and hostile packets.

use proptest::collection::vec;
use proptest::prelude::*;
use serde_json::Value;

use super::*;
use crate::insole::{Foot, Frame, GRAVITY_MPS2, Imu, Layout, Sensor, Unit};

const ORPHE: &str = include_str!("../../tests/fixtures/protocols/orphe_insole_vectors.json");
const BRILLIANT: &str = include_str!("../../tests/fixtures/protocols/brilliant_sole_vectors.json");
const UKATON: &str = include_str!("../../tests/fixtures/protocols/ukaton_vectors.json");

fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn numbers(value: &Value) -> Vec<f64> {
    list(value).iter().map(|number| number.as_f64().unwrap()).collect()
}

fn hex(text: &str) -> Vec<u8> {
    let digits = text.replace(' ', "");
    (0..digits.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap())
        .collect()
}

fn bytes(value: &Value) -> Vec<u8> {
    hex(value.as_str().unwrap())
}

fn written(op: Op) -> Vec<u8> {
    let Op::Write(_, bytes) = op else { panic!("{op:?} is not a write") };
    bytes
}

fn decode(decoder: &mut dyn Decoder, channel: Channel, bytes: &[u8]) -> Result<Decoded, Malformed> {
    let mut decoded = Decoded::default();
    decoder.decode(channel, bytes, &mut decoded).map(|()| decoded)
}

#[track_caller]
fn assert_close(ours: &[f32], theirs: &[f64], scale: f64) {
    assert_eq!(ours.len(), theirs.len());
    for (&ours, theirs) in ours.iter().zip(theirs) {
        assert!(
            (f64::from(ours) - theirs * scale).abs() <= 1e-6 * (theirs * scale).abs(),
            "{ours} is not {theirs}"
        );
    }
}

#[test]
fn orphe_packets_agree_with_the_sdk() {
    let vectors = json(ORPHE);
    for packet in list(&vectors["packets"]) {
        let mut decoder = (Family::Orphe.protocol().decoder)();
        let mut information = [0; 20];
        information[8] = (packet["acc_range_g"].as_u64().unwrap() / 2).ilog2() as u8;
        information[9] = (packet["gyro_range_dps"].as_u64().unwrap() / 250).ilog2() as u8;
        decode(&mut *decoder, 1, &information).unwrap();
        let (ours, theirs) =
            (decode(&mut *decoder, 0, &bytes(&packet["hex"])).unwrap(), &packet["decoded"]);
        let count = list(&theirs["samples"]).len();
        assert_eq!(ours.samples.len(), count);
        assert_eq!(
            ours.samples[0].count,
            Some((theirs["serial"].as_u64().unwrap() * count as u64) as u16)
        );
        assert_eq!(ours.samples[0].stamp_us / 1000, theirs["ms_of_day"]);
        for (index, (sample, expected)) in
            ours.samples.iter().zip(list(&theirs["samples"])).enumerate()
        {
            assert_close(&sample.imu.unwrap().acc_mps2, &numbers(&expected["acc_g"]), GRAVITY_MPS2);
            assert_close(&sample.imu.unwrap().gyr_dps, &numbers(&expected["gyro_dps"]), 1.0);
            let optional = |key| expected.get(key).map(numbers).unwrap_or_default();
            assert_close(sample.orientation.as_slice().as_flattened(), &optional("quat_wxyz"), 1.0);
            assert_close(&ours.readings[sample.readings.clone()], &optional("pressure_raw"), 1.0);
            // Where the SDK gives all samples one time, they are spaced by the rate instead.
            if let Some(times_ms) = packet.get("fifo_sample_ms_of_day") {
                assert!((sample.stamp_us as f64 / 1000.0 - numbers(times_ms)[index]).abs() < 0.01);
            } else if sample.readings.is_empty() {
                assert_eq!(sample.stamp_us / 1000, expected["ms_of_day"]);
            }
        }
    }
    for packet in list(&vectors["malformed"]) {
        let decoded = decode(&mut *(Family::Orphe.protocol().decoder)(), 0, &bytes(&packet["hex"]));
        // The JavaScript SDK refuses a short mode 4 packet, which the Android one takes.
        assert_eq!(decoded.is_ok(), packet["name"] == "103 bytes");
    }
}

#[test]
fn orphe_mode_4_packets_count_from_72_bytes() {
    for packet in list(&json(ORPHE)["packets"]).iter().map(|packet| bytes(&packet["hex"])) {
        let readings = |length: usize| {
            let decoded = decode(&mut *(Family::Orphe.protocol().decoder)(), 0, &packet[..length]);
            decoded.ok().map(|decoded| decoded.readings)
        };
        assert_eq!(readings(72), readings(104).filter(|_| packet[0] == 0x38));
        assert_eq!(readings(71), None);
    }
}

#[test]
fn orphe_is_recognised_as_its_android_sdk_does() {
    let recognised = |name: Option<&str>, data: &[u8]| {
        let manufacturer_data = vec![(0, data.to_vec())];
        let seen = Advertisement {
            name: name.map(str::to_owned),
            manufacturer_data,
            ..Default::default()
        };
        Family::recognise(&seen).map(|(_, side)| side)
    };
    let marked = |side| [1, 0x12, 0x34, 0x56, 0x78, 1, side];
    assert_eq!(recognised(Some("INSA0B1C2D3"), &[]), Some(None));
    assert_eq!(recognised(Some("INS0A1B2C3L"), &[]), Some(Some(Foot::Left)));
    assert_eq!(recognised(Some("INS0A1B2C3R"), &[0x99, 1, 2]), Some(Some(Foot::Right)));
    assert_eq!(recognised(Some("INS0A1B2C3R"), &marked(0)), Some(Some(Foot::Left)));
    assert_eq!(recognised(None, &marked(1)), Some(Some(Foot::Right)));
    assert_eq!(recognised(None, &marked(1)[..6]), None);
    assert_eq!(recognised(Some("MYINSOLE"), &[0; 18]), None);
}

#[test]
fn orphe_positions_leave_out_the_drawings_margins() {
    let decoder = (Family::Orphe.protocol().decoder)();
    assert!((decoder.layout().unwrap().sensors()[4].ml - 0.81).abs() < 0.005);
}

#[test]
fn orphe_commands_and_replies_agree_with_the_sdk() {
    use orphe::buffered::{Reply, fetch, reply};
    let vectors = json(ORPHE);
    let clock = orphe::set_clock(jiff::civil::datetime(2026, 12, 31, 23, 59, 58, 987_000_000));
    let mut ours: Vec<_> =
        [1, 3, 4].map(orphe::set_mode).into_iter().chain([clock]).map(written).collect();
    ours.push(fetch(&[(65534, 2), (0, 10)]));
    assert_eq!(
        ours,
        list(&vectors["commands"]).iter().map(|c| bytes(&c["hex"])).collect::<Vec<_>>()
    );
    let replies: Vec<_> =
        list(&vectors["fifo_replies"]).iter().map(|r| reply(&bytes(&r["hex"])).unwrap()).collect();
    let position = Reply::Position { serial: 65534, watermark: 30, stored: 1500 };
    assert_eq!(replies, [position, Reply::Unavailable { start: 258, count: 4 }]);
    for information in list(&vectors["device_information"]) {
        let ours =
            decode(&mut *(Family::Orphe.protocol().decoder)(), 1, &bytes(&information["hex"]))
                .unwrap();
        assert_eq!(ours.side.unwrap() as u8, information["decoded"]["mount_position"]);
        assert_eq!(ours.battery.unwrap().low, information["decoded"]["battery"] == 0);
    }
}

#[test]
fn orphe_calibration_follows_each_sensors_curve_once_all_six_have_one() {
    let mut decoder = (Family::Orphe.protocol().decoder)();
    let mut calibrate = |sensor: u8, kind: u8, terms: [f64; 5]| {
        let reply =
            [&[0x39, sensor, kind][..], terms.map(f64::to_be_bytes).as_flattened()].concat();
        decode(&mut *decoder, 0, &reply).unwrap();
        let mut readings = [2000.0; 6];
        decoder.calibrate(&mut readings);
        (readings, decoder.layout().unwrap().unit())
    };
    // The vendor's own figure for an uncalibrated sensor at 2000 counts is 84 N.
    let uncalibrated = ([83.9; 6], Unit::Raw);
    assert_eq!(calibrate(0, 0, [10.0, 0.001, 1.0, 0.0, 0.0]), uncalibrated);
    calibrate(1, 1, [1e-12, 1e-9, 1e-6, 1e-3, 1.0]);
    calibrate(2, 1, [0.0, 0.0, 0.0, -1.0, 0.0]);
    calibrate(3, 0, [1.0, 9.0, 0.0, 0.0, 0.0]);
    calibrate(4, 0, [f64::NAN; 5]);
    assert_eq!(calibrate(5, 0, [1.0; 5]), uncalibrated);
    assert_eq!(
        calibrate(5, 1, [0.0, 0.0, 0.0, 0.1, 0.0]),
        ([74.9, 31.0, 0.0, 0.0, 0.0, 200.0], Unit::Newton)
    );
}

#[test]
fn brilliant_sole_packets_agree_with_the_sdk() {
    let (vectors, mut decoder) = (json(BRILLIANT), (Family::BrilliantSole.protocol().decoder)());
    let setup = list(&vectors["setup"]);
    let sides: Vec<_> = setup
        .iter()
        .filter_map(|s| decode(&mut *decoder, 0, &bytes(&s["hex"])).unwrap().side)
        .collect();
    assert_eq!(sides, [Foot::Right]);
    let place =
        |p: &Value| Sensor::at(p["y"].as_f64().unwrap() as f32, p["x"].as_f64().unwrap() as f32);
    let places: Vec<_> = list(&setup[5]["decoded"]["positions"]).iter().map(place).collect();
    assert_eq!(decoder.layout().unwrap().sensors(), places);
    for packet in list(&vectors["packets"]) {
        let ours = decode(&mut *decoder, 0, &bytes(&packet["hex"])).unwrap();
        for theirs in
            list(&packet["decoded"]).iter().filter(|block| block["sensor"] != "stepCounter")
        {
            let stamp_us = theirs["timestamp_ms"].as_i64().unwrap() % 65536 * 1000;
            let sample = ours.samples.iter().find(|sample| sample.stamp_us == stamp_us).unwrap();
            let axes = |names: &str| -> Vec<_> {
                names
                    .chars()
                    .map(|name| theirs["value"][name.to_string()].as_f64().unwrap())
                    .collect()
            };
            match theirs["sensor"].as_str().unwrap() {
                "pressure" => assert_close(
                    &ours.readings[sample.readings.clone()],
                    &numbers(&theirs["value"]["raw"]),
                    1.0,
                ),
                "acceleration" => {
                    assert_close(&sample.imu.unwrap().acc_mps2, &axes("xyz"), GRAVITY_MPS2)
                }
                "gyroscope" => assert_close(&sample.imu.unwrap().gyr_dps, &axes("xyz"), 1.0),
                _ => assert_close(&sample.orientation.unwrap(), &axes("wxyz"), 1.0),
            }
        }
    }
    // An old stamp is sound, unknown types are skipped, and wrong lengths are refused.
    let outcome = |packet: &Value| {
        decode(&mut *decoder, 0, &bytes(&packet["hex"])).ok().map(|d| d.samples.len())
    };
    let outcomes: Vec<_> = list(&vectors["malformed"]).iter().map(outcome).collect();
    assert_eq!(outcomes, [Some(1), Some(0), Some(0), None, None]);
}

#[test]
fn brilliant_sole_commands_agree_with_the_sdk() {
    use brilliant_sole::{query, set_clock, set_periods};
    let vectors = json(BRILLIANT);
    let theirs = list(&vectors["commands"]).iter().flat_map(|command| list(&command["writes_hex"]));
    let theirs = theirs
        .chain(list(&vectors["setup"]).iter().flat_map(|s| list(&s["host_writes_in_reply_hex"])));
    let ours = [
        query(&[0, 1, 3, 2, 4, 6]),
        query(&[8, 10, 13, 15, 17, 46]),
        query(&[66, 78]),
        set_periods(&[0], 20),
        set_periods(&[0, 1, 4], 10),
        set_periods(&[0, 1, 4], 0),
        (Family::BrilliantSole.protocol().vibrate)(1.0, 200).unwrap(),
        set_clock(1_790_000_000_000),
        query(&[12]),
    ];
    assert_eq!(ours.map(written).to_vec(), theirs.map(bytes).collect::<Vec<_>>());
}

#[test]
fn ukaton_agrees_with_the_sdk() {
    let vectors = json(UKATON);
    for stream in list(&vectors["streams"]) {
        let mut decoder = (Family::Ukaton.protocol().decoder)();
        let side = decode(&mut *decoder, 2, &[stream["device_type"].as_u64().unwrap() as u8])
            .unwrap()
            .side
            .unwrap();
        assert_eq!(side.name(), stream["side"]);
        for (sensor, place) in
            decoder.layout().unwrap().sensors().iter().zip(list(&stream["positions"]))
        {
            let x = if side == Foot::Left { 1.0 - sensor.ml } else { sensor.ml };
            assert_close(&[x, 1.0 - sensor.ap], &numbers(place), 1.0);
        }
        for packet in list(&stream["packets"]) {
            let (ours, theirs) =
                (decode(&mut *decoder, 0, &bytes(&packet["hex"])).unwrap(), &packet["decoded"]);
            let [sample] = &ours.samples[..] else { panic!("not one sample") };
            assert_eq!(sample.stamp_us / 1000, theirs["timestamp_ms"].as_i64().unwrap() % 65536);
            let scale = if packet["name"] == "8-bit pressure" { 16.0 } else { 1.0 };
            assert_close(
                &ours.readings,
                &theirs.get("pressure_raw").map(numbers).unwrap_or_default(),
                scale,
            );
            let raw =
                |key| theirs.get(key).map(|item: &Value| numbers(&item["raw"])).unwrap_or_default();
            let motion = |part: fn(Imu) -> [f32; 3]| {
                sample.imu.into_iter().flat_map(part).collect::<Vec<_>>()
            };
            assert_close(&motion(|imu| imu.acc_mps2), &raw("acceleration"), 1.0 / 256.0);
            assert_close(
                &motion(|imu| imu.gyr_dps),
                &raw("rotationRate"),
                (1.0f64 / 512.0).to_degrees(),
            );
            assert_close(
                sample.orientation.as_slice().as_flattened(),
                &raw("quaternion"),
                1.0 / 16384.0,
            );
        }
    }
    let ours = [(20, false), (20, true), (0, true)]
        .map(|(ms, motion)| written(ukaton::configure(ms, motion)));
    assert_eq!(
        ours.to_vec(),
        list(&vectors["commands"]).iter().map(|c| bytes(&c["hex"])).collect::<Vec<_>>()
    );
}

fn fitting() -> Fitting {
    Fitting::plain(Foot::Right)
}

fn flatten(op: Op) -> Vec<Op> {
    match op {
        Op::Try(op) => flatten(*op),
        Op::Sequence(ops) => ops.into_iter().flat_map(flatten).collect(),
        op => vec![op],
    }
}

/// Starts an insole and has it take four samples of 100 N a sensor. Returns all that the host hears.
fn conversation(family: Family, fitting: &Fitting) -> Vec<(Channel, Vec<u8>)> {
    let (mut firmware, mut heard) = ((family.protocol().firmware)(fitting), Vec::new());
    let first_at = Some(jiff::ZonedDateTime::now());
    for op in (family.protocol().start)(&Setup { mtu: 247, high_rate: false, first_at })
        .into_iter()
        .flat_map(flatten)
    {
        match op {
            Op::Read(channel) => heard.push((channel, firmware.read(channel).unwrap())),
            Op::Write(channel, bytes) => {
                _ = firmware.write(channel, &bytes, &mut |r| heard.push((0, r.to_vec()))).unwrap()
            }
            _ => {}
        }
    }
    let forces_n = vec![100.0; firmware.layout().sensor_count()];
    let frame = Frame::new(fitting.foot, 0.0, &forces_n).with_range_m(Some(0.312));
    let frame = frame.with_imu(Some(Imu::new([1.0, -2.0, 9.8], [-300.0, 20.0, 5.0])));
    for clock_us in
        (0..4).map(|tick| 1_000_000 + tick * firmware.period_us().unwrap()).collect::<Vec<_>>()
    {
        firmware.sample(clock_us, &frame, &mut |packet| heard.push((0, packet.to_vec())));
    }
    heard
}

fn listen(family: Family, heard: &[(Channel, Vec<u8>)]) -> (Box<dyn Decoder>, Decoded) {
    let (mut decoder, mut all) = ((family.protocol().decoder)(), Decoded::default());
    for (channel, bytes) in heard {
        decoder.decode(*channel, bytes, &mut all).unwrap();
    }
    (decoder, all)
}

#[test]
fn every_family_carries_pressure_motion_side_and_battery() {
    for (&family, reading) in Family::ALL.iter().zip([100.0, 3200.0, 100.0, 400.0]) {
        let fitting = Fitting { has_imu: true, ..fitting() };
        let firmware = (family.protocol().firmware)(&fitting);
        assert_eq!(Family::recognise(&firmware.advertisement()), Some((family, Some(Foot::Right))));
        let (decoder, mut all) = listen(family, &conversation(family, &fitting));
        assert_eq!(
            (all.samples.len(), all.side, all.battery.unwrap().low),
            (4, Some(Foot::Right), false)
        );
        assert_eq!(decoder.layout().unwrap().sensors(), firmware.layout().sensors());
        assert_eq!(all.samples[3].stamp_us, 1_000_000 + 3 * decoder.timing().period_us);
        let (imu, readings) =
            (all.samples[3].imu.unwrap(), &mut all.readings[all.samples[3].readings.clone()]);
        decoder.calibrate(readings);
        assert!(readings.iter().all(|ours| (ours - reading).abs() < 0.2), "{family}: {readings:?}");
        assert!((imu.acc_mps2[1] + 2.0).abs() < 0.01 && (imu.gyr_dps[0] + 300.0).abs() < 0.1);
    }
}

#[test]
fn other_products_are_not_insoles() {
    let zero = |data: &[u8]| vec![(family::SERVICE_ZERO.to_owned(), data.to_vec())];
    let services = vec!["EA6D0000-A725-4F9B-893D-C3913E33B39F".to_owned()];
    let brilliant = |kind| Advertisement {
        services: services.clone(),
        service_data: zero(&[kind, 0]),
        ..Default::default()
    };
    let named = |name: &str| Advertisement { name: Some(name.to_owned()), ..Default::default() };
    let motion_module = Advertisement { service_data: zero(&[0, 0]), ..named("Ukaton Mission") };
    for other in [brilliant(2), motion_module, named("INSTAX-123"), Advertisement::default()] {
        assert_eq!(Family::recognise(&other), None, "{other:?}");
    }
    // Under the same UUID, 1 is the left for one vendor and the right for the other.
    assert_eq!(Family::recognise(&brilliant(1)), Some((Family::BrilliantSole, Some(Foot::Right))));
    assert_eq!(Family::recognise(&named("INS0042")), Some((Family::Orphe, None)));
}

#[test]
fn open_fits_eight_sensors_at_100_hz_in_the_default_mtu() {
    let heard = conversation(Family::Open, &fitting());
    assert!(heard.iter().all(|(_, packet)| packet.len() <= 20));
    assert_eq!(heard.last().unwrap().1, hex("02 fc03 1919191919191919 1919191919191919"));
}

#[test]
fn open_reads_the_example_in_its_specification() {
    let page =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/open-profile.md"))
            .unwrap();
    let notified = page.lines().filter_map(|line| line.strip_prefix("insole: "));
    let (decoder, all) =
        listen(Family::Open, &notified.map(|line| (0, hex(line))).collect::<Vec<_>>());
    let layout = Layout::placed("DIY", vec![Sensor::at(0.1, 0.5), Sensor::at(0.75, 0.4)]).unwrap();
    assert_eq!(
        (decoder.layout(), all.side),
        (Some(&layout.with_unit(Unit::Newton)), Some(Foot::Left))
    );
    assert_eq!(all.readings, [400.0, 0.0, 420.0, 8.0]);
    assert_eq!(all.samples[1].stamp_us, 1_010_000);
}

#[test]
fn open_carries_a_dense_grid_in_fragments_that_repeat_and_come_backwards() {
    let in_sole: Vec<bool> = (0..52 * 20).map(|cell| cell % 7 != 0).collect();
    let layout = Layout::dense("dense", Foot::Right, 20, &in_sole, Some(0.25))
        .unwrap()
        .with_unit(Unit::Newton);
    let fitting = Fitting { layout: Some(layout.clone()), has_range: true, ..fitting() };
    let mut heard = conversation(Family::Open, &fitting);
    heard.chunk_by_mut(|a, b| a.1.get(1) == b.1.get(1)).for_each(<[_]>::reverse);
    heard.remove(heard.len() - 5);
    let mut heard: Vec<_> =
        heard.iter().flat_map(|packet| [packet.clone(), packet.clone()]).collect();
    heard.push((0, vec![0x33, 1, 2, 3]));
    let (decoder, all) = listen(Family::Open, &heard);
    assert_eq!(decoder.layout(), Some(&layout));
    assert_eq!((all.samples.len(), all.samples[2].range_m), (3, Some(0.312)));
    assert_eq!(all.readings, vec![100.0; 3 * layout.sensor_count()]);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: proptest::test_runner::RngSeed::Fixed(3),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_packet_panics_or_gives_a_reading_that_is_not_finite(
        family in proptest::sample::select(Family::ALL),
        edits in vec(any::<(usize, usize, u8, bool)>(), 0..12),
        noise in vec((0..6u8, vec(any::<u8>(), 0..120)), 0..4),
    ) {
        let mut heard = conversation(family, &Fitting { has_imu: true, has_range: true, ..fitting() });
        for (packet, at, byte, cuts) in edits {
            let packet = packet % heard.len();
            match &mut heard[packet].1 {
                bytes if cuts || bytes.is_empty() => bytes.truncate(at % 104),
                bytes => {
                    let at = at % bytes.len();
                    bytes[at] = byte;
                }
            }
        }
        let (mut decoder, mut firmware) = ((family.protocol().decoder)(), (family.protocol().firmware)(&fitting()));
        for (channel, bytes) in heard.iter().chain(&noise) {
            firmware.write(*channel, bytes, &mut |_| {}).ok();
            if let Ok(mut decoded) = decode(&mut *decoder, *channel, bytes) {
                decoder.calibrate(&mut decoded.readings);
                prop_assert!(decoded.readings.iter().all(|reading| reading.is_finite()));
                prop_assert!(decoded.samples.is_sorted_by_key(|sample| sample.stamp_us));
            }
            prop_assert!(decoder.timing().period_us > 0);
        }
    }
}
