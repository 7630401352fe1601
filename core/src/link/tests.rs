//! The timeline against what radios and clocks do in the field, in virtual time. Each test of a
//! field report names its source. Those about connections and gait are in tests/live.

use std::io::Cursor;

use proptest::prelude::*;

use super::record::{Body, Record};
use super::{LinkReport, Receiver};
use crate::insole::Foot;
use crate::protocol::Family;
use crate::recording::trace::{Ending, Trace};
use crate::simulate::insoles::lab::{TimingErrors, play_clock_hand};
use crate::simulate::insoles::{Faults, Options, write_trace};

/// A trace in which the right insole has these faults.
fn trace(family: Family, duration_s: f64, faults: Faults) -> Vec<u8> {
    let (mut options, mut trace) = (Options { family, ..Options::default() }, Vec::new());
    options.faults.right = faults;
    write_trace(|sink| play_clock_hand(duration_s, sink), &options, &mut trace).unwrap();
    trace
}

fn records(trace: &[u8]) -> impl Iterator<Item = Record<'_>> {
    let mut rest = &trace[18 + usize::from(trace[10])..];
    std::iter::from_fn(move || Record::take(&mut rest))
}

/// Receives a trace whose right packets `edit` may change, given their arrival.
fn receive_edited(
    trace: &[u8],
    mut edit: impl FnMut(f64, &mut Vec<u8>),
) -> (TimingErrors, LinkReport) {
    let (mut receiver, mut errors) = (Receiver::new(0.0), TimingErrors::default());
    for record in records(trace) {
        let mut bytes;
        let body = match record.body {
            Body::Packet(0, packet) if record.foot == Foot::Right && record.at_us > 0 => {
                bytes = packet.to_vec();
                edit(record.at_us as f64 / 1e6, &mut bytes);
                Body::Packet(0, &bytes)
            }
            other => other,
        };
        receiver.take(&Record { body, ..record }, &mut errors);
    }
    receiver.finish(&mut errors);
    assert!(errors.frames.iter().all(|(_, frames)| frames.is_sorted_by(|a, b| a.0 < b.0)));
    (errors, receiver.report())
}

/// Runs every family, and demands that the feet stay aligned whatever else is checked.
#[track_caller]
fn each_family(
    duration_s: f64,
    faults: Faults,
    check: impl Fn(&TimingErrors, &LinkReport) -> bool,
) {
    for &family in Family::ALL {
        let (errors, report) = receive_edited(&trace(family, duration_s, faults), |_, _| {});
        let worst_ms = errors.worst_misalignment_ms();
        assert!(
            worst_ms <= 10.0 && check(&errors, &report),
            "{family}: {worst_ms} ms apart; {:?}",
            report.feet.right
        );
    }
}

fn is_whole(report: &LinkReport) -> bool {
    let (left, right) = (&report.feet.left, &report.feet.right);
    right.lost_samples + u64::from(right.clock_restarts) == 0
        && right.samples.abs_diff(left.samples) <= 4
}

/// Rewrites the stamp of a Ukaton packet.
fn restamp(packet: &mut [u8], change: impl FnOnce(u16) -> u16) {
    let stamp = change(u16::from_le_bytes([packet[0], packet[1]]));
    packet[..2].copy_from_slice(&stamp.to_le_bytes());
}

/// polarofficial/polar-ble-sdk 674
#[test]
fn report_02_clocks_start_apart_and_drift() {
    each_family(
        600.0,
        Faults { offset_ms: 622.0, drift_ppm: 20.0, ..Faults::default() },
        |_, report| {
            let offset_error_ms = report.clock_offset_ms.unwrap() - 622.0 - 12.0;
            offset_error_ms.abs() < 5.0 && (report.feet.right.drift_ppm.unwrap() - 20.0).abs() < 8.0
        },
    );
}

#[test]
fn a_short_traces_drift_is_within_its_stated_uncertainty() {
    for (&family, seed) in Family::ALL.iter().cycle().zip(0..32) {
        let interval_ms = if seed < 16 { 15.0 } else { 30.0 };
        let (mut options, mut trace) =
            (Options { family, seed, interval_ms, ..Options::default() }, Vec::new());
        options.faults.right.drift_ppm = 80.0;
        write_trace(|sink| play_clock_hand(120.0, sink), &options, &mut trace).unwrap();
        let right = receive_edited(&trace, |_, _| {}).1.feet.right;
        let (error_ppm, within_ppm) =
            ((right.drift_ppm.unwrap() - 80.0).abs(), right.drift_within_ppm.unwrap());
        assert!(
            error_ppm <= if seed < 16 { 25.0 } else { within_ppm },
            "{family}, seed {seed}: {right:?}"
        );
    }
}

/// polarofficial/polar-ble-sdk 651
#[test]
fn report_03_setting_the_clocks_does_not_align_them() {
    for offset_ms in [-987.0, 3.0, 32_768.0, 7_200_000.0] {
        each_family(20.0, Faults { offset_ms, ..Faults::default() }, |_, report| is_whole(report));
    }
}

/// alexandrebarachant/muse-lsl 99
#[test]
fn report_04_the_true_rate_is_not_the_nominal_one() {
    for (&family, drift_ppm) in
        Family::ALL.iter().flat_map(|family| [(family, -500.0), (family, 500.0)])
    {
        let trace = trace(family, 240.0, Faults { drift_ppm, ..Faults::default() });
        let (mut errors, report) = receive_edited(&trace, |_, _| {});
        let right = &report.feet.right;
        assert!(
            right.lost_samples == 0 && (right.drift_ppm.unwrap() - drift_ppm).abs() < 20.0,
            "{right:?}"
        );
        // Uncorrected it would reach 120 ms. The worst clock that Bluetooth allows takes a while to learn.
        assert!(errors.worst_misalignment_ms() <= 15.0);
        errors.frames.left.retain(|frame| frame.0 > 60.0);
        assert!(errors.worst_misalignment_ms() <= 10.0);
    }
}

/// seemoo-lab/pyshimmer 44
#[test]
fn report_05_zero_repeated_and_backward_stamps_are_not_wraps() {
    let (mut count, mut previous) = (0, 0);
    let (errors, report) =
        receive_edited(&trace(Family::Ukaton, 200.0, Faults::default()), |_, packet| {
            restamp(packet, |stamp| {
                let repeated = std::mem::replace(&mut previous, stamp);
                count += 1;
                match count % 200 {
                    1 | 50..=52 => 0,
                    100 => repeated,
                    150 => stamp.wrapping_sub(5000),
                    170 => stamp.wrapping_add(400),
                    _ => stamp,
                }
            });
        });
    let right = &report.feet.right;
    assert!((errors.frames.right.last().unwrap().0 - 200.0).abs() < 0.1);
    assert!(errors.worst_misalignment_ms() <= 10.0, "{}", errors.worst_misalignment_ms());
    assert_eq!((right.bad_stamps + right.duplicates + right.late, right.clock_restarts), (700, 0));
}

/// meyskens/fahrplan 6. ORPHE's serial wraps every 22 minutes, and the trace crosses midnight.
#[test]
fn report_06_counters_and_stamps_wrap_again_and_again() {
    each_family(270.0, Faults::default(), |errors, report| {
        is_whole(report) && errors.gaps.right == 0
    });
    let (errors, report) =
        receive_edited(&trace(Family::Orphe, 4000.0, Faults::default()), |_, _| {});
    assert!(report.feet.right.packets > 3 * 65536 && is_whole(&report) && errors.gaps.right == 0);
}

/// JonasPrimbs/movesense-ble-ecg-firmware 5
#[test]
fn report_07_an_insole_reboots() {
    let faults =
        Faults { drops_per_hour: 120.0, reboots: 1.0, drift_ppm: 50.0, ..Faults::default() };
    each_family(200.0, faults, |errors, report| {
        let right = &report.feet.right;
        right.clock_restarts >= 3
            && errors.gaps.right == right.clock_restarts as usize
            && right.gaps < right.connections.into()
    });
}

#[test]
fn a_clock_that_jumps_while_connected_is_found_again() {
    for jump_ms in [-30_000, -1500, -400, -80, 80, 400, 20_000i16] {
        let (mut errors, report) =
            receive_edited(&trace(Family::Ukaton, 60.0, Faults::default()), |at_s, packet| {
                restamp(packet, |stamp| {
                    stamp.wrapping_add_signed(if at_s > 20.0 { jump_ms } else { 0 })
                });
            });
        // A small step back looks like a slow link at first.
        let found_s = if jump_ms == -80 { 36.0 } else { 20.0 };
        errors.frames.right.retain(|frame| frame.0 > found_s);
        assert!(
            errors.worst_misalignment_ms() <= 10.0,
            "{jump_ms}: {}",
            errors.worst_misalignment_ms()
        );
        assert!(report.feet.right.lost_samples <= 20, "{jump_ms}: {report:#?}");
    }
}

/// don/cordova-plugin-ble-central 625
#[test]
fn report_08_packets_come_out_of_order() {
    each_family(60.0, Faults { reordering: 0.05, ..Faults::default() }, |_, report| {
        is_whole(report) && report.feet.right.reordered > 200
    });
}

/// dotintent/react-native-ble-plx 608
#[test]
fn report_09_packets_come_twice() {
    each_family(
        60.0,
        Faults { duplicates: 1.0, reordering: 0.05, ..Faults::default() },
        |_, report| is_whole(report) && report.feet.right.duplicates == report.feet.right.packets,
    );
}

/// capacitor-community/bluetooth-le 424
#[test]
fn report_11_bursts_are_lost_while_the_link_stays_up() {
    each_family(
        300.0,
        Faults { loss: 0.2, burst_packets: 150.0, ..Faults::default() },
        |_, report| {
            let (left, right) = (&report.feet.left, &report.feet.right);
            right.gaps > 5
                && right.clock_restarts == 0
                && right.samples + right.lost_samples <= left.samples + 2
        },
    );
}

#[test]
fn a_silence_longer_than_the_stamps_wrap_is_bridged() {
    let silence = |at_s: f64, packet: &mut Vec<u8>| {
        packet.truncate(if (20.0..95.0).contains(&at_s) { 0 } else { 99 })
    };
    let (errors, report) =
        receive_edited(&trace(Family::Ukaton, 120.0, Faults::default()), silence);
    assert!(
        errors.worst_misalignment_ms() <= 10.0
            && (report.feet.right.longest_gap_s - 75.0).abs() < 0.1
    );
}

/// dotintent/react-native-ble-plx 943
#[test]
fn report_12_a_long_stall_ends_in_a_burst() {
    each_family(
        300.0,
        Faults { stalls_per_hour: 90.0, stall_s: 40.0, ..Faults::default() },
        |_, report| is_whole(report) && report.feet.right.jitter_max_ms.unwrap() > 39_000.0,
    );
}

/// dotintent/react-native-ble-plx 802
#[test]
fn report_13_most_packets_are_lost_for_good() {
    each_family(200.0, Faults { loss: 0.6, drift_ppm: 80.0, ..Faults::default() }, |_, report| {
        (report.feet.right.loss.unwrap() - 0.6).abs() < 0.03 && report.feet.left.loss == Some(0.0)
    });
}

#[test]
fn malformed_packets_are_counted_and_skipped() {
    for &family in Family::ALL {
        let mut count = 0;
        let (errors, report) =
            receive_edited(&trace(family, 20.0, Faults::default()), |_, packet| {
                count += 1;
                // An ORPHE's packet is sound from 72 bytes.
                if count % 10 == 0 {
                    packet.truncate(packet.len().min(72) - 1);
                }
            });
        assert_eq!(
            (report.feet.right.malformed, report.feet.right.packets),
            (count / 10, count - count / 10)
        );
        assert!(errors.worst_misalignment_ms() <= 10.0, "{}", errors.worst_misalignment_ms());
    }
}

#[test]
fn orphes_fast_mode_loses_nothing() {
    let (options, mut trace) =
        (Options { family: Family::Orphe, high_rate: true, ..Options::default() }, Vec::new());
    write_trace(|sink| play_clock_hand(60.0, sink), &options, &mut trace).unwrap();
    let (errors, report) = receive_edited(&trace, |_, _| {});
    assert!(is_whole(&report) && report.feet.left.samples.abs_diff(208 * 60) < 10, "{report:#?}");
    assert!(errors.worst_misalignment_ms() <= 10.0, "{}", errors.worst_misalignment_ms());
}

#[test]
fn a_trace_is_readable_up_to_any_cut() {
    let trace = trace(Family::Ukaton, 1.0, Faults::default());
    let mut packets = 0;
    for length in 0..trace.len() {
        let Ok(cut) = Trace::from_reader(Cursor::new(trace[..length].to_vec())) else {
            assert!(length < 18 + usize::from(trace[10]));
            continue;
        };
        let inspection = cut.inspect().unwrap();
        let whole =
            records(&trace[..length]).filter(|r| matches!(r.body, Body::Packet(0, _))).count();
        packets = inspection.links.feet.left.packets + inspection.links.feet.right.packets;
        assert_eq!((inspection.ending, packets), (Ending::Cut, whole as u64));
    }
    assert_eq!(packets, 200);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400,
        rng_seed: proptest::test_runner::RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_damaged_trace_is_never_taken_for_a_whole_one(at: usize, flip in 1..=255u8) {
        let mut trace = trace(Family::Open, 1.0, Faults::default());
        let at = at % trace.len();
        trace[at] ^= flip;
        let inspection = Trace::from_reader(Cursor::new(trace)).and_then(Trace::inspect);
        prop_assert!(!inspection.is_ok_and(|inspection| inspection.ending == Ending::Complete));
    }

    /// The checks are made to fit, so that the damage gets as far as the timeline.
    #[test]
    fn any_records_give_rising_times(
        family in proptest::sample::select(Family::ALL),
        edits in proptest::collection::vec(any::<(usize, usize, u8)>(), 1..60),
    ) {
        let trace = trace(family, 3.0, Faults::default());
        let encoded = |record: Record<'_>| {
            let mut bytes = Vec::new();
            record.encode(&mut bytes);
            bytes
        };
        let mut all: Vec<_> = records(&trace).map(encoded).collect();
        let count = all.len();
        for (record, at, byte) in edits {
            let (checked, check) = all[record % count].split_last_chunk_mut().unwrap();
            checked[at % checked.len().min(24)] = if at % 24 == 0 { byte % 9 } else { byte };
            *check = crc32fast::hash(checked).to_le_bytes();
        }
        let (mut receiver, mut errors) = (Receiver::new(0.0), TimingErrors::default());
        all.iter().filter_map(|bytes| Record::take(&mut &bytes[..])).for_each(|r| receiver.take(&r, &mut errors));
        receiver.finish(&mut errors);
        receiver.report();
        prop_assert!(errors.frames.iter().all(|(_, frames)| frames.is_sorted_by(|a, b| a.0 < b.0)));
    }
}
