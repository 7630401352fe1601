//! Each format, and files that are wrong.

use std::io::Write;

use evenstep_core::insole::{Foot, Layout, Recording, Unit};
use evenstep_core::recording::{self, ImportOptions};
use proptest::prelude::*;

use crate::{Desk, analyze, load, public, seeded};

fn sums(recording: &Recording, foot: Foot, weight: impl Fn(usize) -> f32) -> Vec<(f64, f32)> {
    let frames = recording.frames().filter(|frame| frame.foot == foot);
    frames
        .map(|frame| {
            (frame.time_s, frame.pressure.iter().enumerate().map(|(i, v)| v * weight(i)).sum())
        })
        .collect()
}

#[test]
fn wfdb_reads_two_signals_from_one_file_and_skips_invalid_samples() {
    let desk = Desk::new();
    desk.write("w.dat", [0x01, 0xf0, 0xff, 0x00, 0x78, 0xff]);
    let header = desk.write(
        "w.hea",
        "w 2 250 2\nw.dat 212 200 12 0 0 0 0 right\nw.dat 212 200 12 0 0 0 0 left\n",
    );
    let recording = load(&[header]);
    assert_eq!(sums(&recording, Foot::Right, |_| 1.0), [(0.0, 1.0)]);
    assert_eq!(sums(&recording, Foot::Left, |_| 1.0), [(0.0, -1.0), (0.004, 2047.0)]);
}

#[test]
fn a_blank_foot_has_no_sample_and_an_imu_may_stand_alone() {
    let text = "time_s,left_1,right_1,right_acc_x,right_acc_y,right_acc_z,right_gyr_x,right_gyr_y,right_gyr_z\n\
                5.00,1,,,,,,,\n5.01,,2,0,0,9.8,1,2,3\n5.02,3,,0,0,9.7,0,0,0\n";
    let (recording, warnings) = Desk::new().read(text).unwrap();
    let frames: Vec<_> = recording
        .frames()
        .map(|f| (f.foot, f.time_s, f.pressure.to_vec(), f.imu.map(|imu| imu.acc_mps2[2])))
        .collect();
    let (left, right) = (Foot::Left, Foot::Right);
    let expected = [
        (left, 5.0, vec![1.0], None),
        (right, 5.01, vec![2.0], Some(9.8)),
        (left, 5.02, vec![3.0], None),
        (right, 5.02, vec![], Some(9.7)),
    ];
    assert_eq!((frames, warnings), (expected.into(), Vec::new()));
}

/// One row, with each IMU quantity given as its name and unit.
fn imu_table(acc: [&str; 2], gyr: [&str; 2], row: &str) -> String {
    let labels = [acc, gyr].map(|[name, unit]| {
        ["x", "y", "z"].map(|axis| format!("left_{name}_{axis} ({unit})")).join(",")
    });
    format!("time_s,left_1 (V),{}\n0,7,{row}\n", labels.join(","))
}

#[test]
fn columns_may_state_their_units() {
    for text in [
        imu_table(["acc", "m/s²"], ["gyr", "°/s"], "0,0,9.81,90,0,0"),
        imu_table(["Accel", "g"], ["Gyro", "rad/s"], "0,0,1,1.5708,0,0"),
        imu_table(["acc", "mg"], ["gyr", "deg/s"], "0,0,1000,90,0,0"),
    ] {
        let (recording, _) = Desk::new().read(&text).unwrap();
        let frame = recording.frames().next().unwrap();
        let imu = frame.imu.unwrap();
        assert_eq!(frame.pressure, [7.0]);
        assert!((imu.acc_mps2[2] - 9.81).abs() + (imu.gyr_dps[0] - 90.0).abs() < 0.01, "{text}");
    }
}

#[test]
fn an_accelerometer_alone_does_not_keep_the_pressure_from_being_read() {
    let text = "time_s,right_1,left_1,left_acc_x,left_acc_y,left_acc_z\n0,2,1,0,0,9.8\n";
    let (recording, warnings) = Desk::new().read(text).unwrap();
    let frames: Vec<_> = recording.frames().map(|f| (f.foot, f.pressure[0], f.imu)).collect();
    assert_eq!(frames, [(Foot::Right, 2.0, None), (Foot::Left, 1.0, None)]);
    assert!(warnings[0].contains("an IMU needs"));
}

const GAITMAP: &str = "sensor,left_sensor,left_sensor,left_sensor,left_sensor,left_sensor,left_sensor\n\
                       axis,acc_x,acc_y,acc_z,gyr_x,gyr_y,gyr_z\n0,0.5,0,9,1,2,3\n1,0.25,0,9,4,5,6\n";

#[test]
fn gaitmaps_sample_numbers_may_be_in_any_column() {
    let first_last = |line: &str| line.split_once(',').map(|(a, b)| format!("{b},{a}\n")).unwrap();
    let moved: String = GAITMAP.lines().map(first_last).collect();
    let in_ms = GAITMAP.replace("axis", "time_ms").replace("\n1,", "\n10,");
    for (text, time_s) in [(GAITMAP, 1.0 / 204.8), (&moved, 1.0 / 204.8), (&in_ms, 0.01)] {
        let (recording, _) = Desk::new().read(text).unwrap();
        let last = recording.frames().last().unwrap();
        assert_eq!((last.time_s, last.imu.unwrap().gyr_dps), (time_s, [4.0, 5.0, 6.0]));
    }
}

fn rows(count: u32, row: impl Fn(u32) -> String) -> String {
    (0..count).map(|index| row(index) + "\n").collect()
}

#[test]
fn bad_input_is_refused_with_its_line_and_cause() {
    let wide =
        rows(1, |_| (1..=9000).fold("time_s".to_owned(), |line, n| format!("{line},left_{n}")));
    let cases = [
        (String::new(), None, "empty"),
        ("Dear diary\nnothing happened\n".to_owned(), Some(1), "unknown format"),
        ("time_s,left_1\n".to_owned(), None, "no samples"),
        (
            "time_s,left_1\n".to_owned()
                + &rows(400, |i| format!("{},1", f64::from(i % 200) / 100.0)),
            Some(202),
            "backwards",
        ),
        (
            "time_s,left_1\r\n0.00,1\r\n0.01,oops\r\n0.02,1\r\n".to_owned(),
            Some(3),
            "\"left_1\"): \"oops\" is not a number",
        ),
        ("time_s,left_1\n0.00,1\n0.01,inf\n0.02,1\n".to_owned(), Some(3), "not a number"),
        ("time_s,left_1\n0.00,1\n0.01,1e30\n0.02,1\n".to_owned(), Some(3), "too large"),
        ("time_s,left_1\n0.00,1\n,1\n0.02,1\n".to_owned(), Some(3), "no time"),
        ("time_s,left_1\n0.00,1\n1e8,1\n".to_owned(), Some(3), "31 days"),
        ("left_1,left_2\n1,2\n".to_owned(), Some(1), "no time column"),
        ("time_s,left_1,left_3\n0,1,2\n".to_owned(), Some(1), "left_2 is missing"),
        ("time_s,left_1,left_1\n0,1,2\n".to_owned(), Some(1), "two columns"),
        ("time_s,left_acc_x\n0,2\n".to_owned(), Some(1), "an IMU needs"),
        (imu_table(["acc", "ft/s²"], ["gyr", "dps"], "0,0,32,0,0,0"), Some(1), "is unknown"),
        (GAITMAP.replace("sensor,l", "left_sensor,l"), Some(2), "number or its time"),
        (GAITMAP.replace("\n1,", "\n10,"), Some(2), "time in seconds"),
        ("time_s,left_1\n0,00,1,5\n0,01,1,5\n".to_owned(), Some(2), "decimal commas"),
        ("time_ms;left_1\n0;1,234\n10;1,234\n20;1\n".to_owned(), Some(2), "thousands or decimals"),
        (
            "time,left_1\n".to_owned() + &rows(20, |i| format!("{i},1")),
            Some(1),
            "unit of \"time\" is unclear",
        ),
        ("time_s,left_1\n".to_owned() + &rows(20, |i| format!("{},1", 10 * i)), None, "time_ms"),
        (
            "time_s,left_1\n".to_owned() + &rows(90, |i| format!("12:00:0{},1", i / 30)),
            None,
            "more decimals",
        ),
        (
            "time_s,left_1\n".to_owned() + &rows(300, |i| format!("0.{i:05},1")),
            Some(201),
            "limit of 5000",
        ),
        (wide, Some(1), "1 to 8192 sensors"),
        ("time_s,left_1\n0,1\n".to_owned() + &"1".repeat(2 << 20), Some(3), "1 MiB"),
        ("w 1 300\nw.let 16 200 12 0 0 0 0 left\n".to_owned(), None, "format 212"),
        ("w 1 300\n../w.let 212 200 12 0 0 0 0 left\n".to_owned(), None, "beside the header"),
        ("ROWS 99999\nCOLS 99999\nSECONDS_PER_FRAME 0.01\n".to_owned(), None, "a grid needs"),
    ];
    for (text, line, cause) in cases {
        let error = Desk::new().read(&text).map(drop).expect_err(cause);
        assert!(
            error.line == line
                && error.cause.contains(cause)
                && error.to_string().contains("walk.txt"),
            "{cause}: {error}"
        );
    }
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

#[test]
fn a_gzip_that_is_cut_or_unpacks_without_end_is_refused() {
    let packed = gzip(
        ("time_s,left_1\n".to_owned() + &rows(999, |i| format!("{},{i}", f64::from(i) / 100.0)))
            .as_bytes(),
    );
    assert!(
        Desk::new().read(&packed[..packed.len() / 2]).unwrap_err().cause.contains("damaged or cut")
    );
    let endless = [
        gzip(b"time_s,left_1\n0,1\n"),
        gzip(&format!("{}\n", " ".repeat(1 << 16)).repeat(16).into_bytes()).repeat(400),
    ]
    .concat();
    assert!(Desk::new().read(endless).unwrap_err().cause.contains("unpacks past the limit"));
}

#[test]
fn two_files_are_one_walk_unless_they_hold_the_same_foot() {
    let desk = Desk::new();
    let left = desk.write("l.csv", "time_s,left_1\n1800000000.50,1\n1800000000.51,1\n");
    let right = desk.write("r.csv", "time_s,right_1\n1800000000.25,2\n1800000000.26,2\n");
    let recording = load(&[left.clone(), right]);
    assert_eq!(
        (sums(&recording, Foot::Left, |_| 1.0)[1].0, sums(&recording, Foot::Right, |_| 1.0)[0].0),
        (0.26, 0.0)
    );
    let again = desk.write("again.csv", "time_s,left_1\n0,1\n");
    let error =
        recording::read(&[left, again], &ImportOptions::default(), &mut Recording::default())
            .unwrap_err();
    assert!(error.cause.contains("also holds the left foot"));
}

#[test]
fn a_layout_file_is_checked() {
    let sensor = |text: &str| {
        Layout::from_json(&format!(r#"{{"sensors": [{{"ap": 0.1, "ml": 0.5}}, {text}]}}"#))
    };
    assert_eq!(
        sensor(r#"{"ap": 0.7, "ml": 0}"#).unwrap().sensors()[1].region(),
        evenstep_core::insole::Region::Forefoot
    );
    for (text, cause) in [
        (r#"{"ap": 70, "ml": 0}"#, "sensor 2: ap"),
        (r#"{"ap": 1, "ml": 0, "area_cm2": 1}"#, "every sensor"),
        (r#"{"ap": 1}"#, "ml"),
    ] {
        assert!(sensor(text).unwrap_err().to_string().contains(cause), "{text}");
    }
}

/// A few rows of each text format, written for these tests.
pub fn samples() -> Vec<String> {
    let list = |count: u32, cell: &dyn Fn(u32) -> String| {
        (1..=count).map(cell).collect::<Vec<_>>().join("\t")
    };
    let body = |count: u32, time: &dyn Fn(u32) -> String| {
        rows(12, |i| format!("{}\t{}", time(i), list(count, &|n| format!("{}.25", (n + i) % 9))))
    };
    let seconds = |i: u32| format!("0.{i:02}");
    let grid = "B\t1.5\t2\n3\t4.25\tB\n";
    vec![
        "time_s\tleft_1\tleft_2\tright_1\tright_2\n".to_owned() + &body(4, &seconds),
        body(18, &seconds),
        format!(
            "# Size: 5\n# time\t{}\n{}",
            list(16, &|n| format!("left pressure {n}[N/cm²]")),
            body(16, &seconds)
        ),
        format!(
            "sensor type:  vw-1\npressure values in  kPa\ntime[secs]\t{}\n{}",
            list(198, &|n| ((n - 1) % 99 + 1).to_string()),
            body(198, &seconds)
        ),
        format!(
            "sole_id\ttimestamp\t{}\n{}",
            list(12, &|n| format!("pressure_{n:02}")),
            body(12, &|i| format!("1\t{}", 1_700_000_000_000 + 16 * u64::from(i)))
        ),
        "\tA-L::heel\tA-L::medial\tA-L::lateral\nTime[secs]\tForce[N]\tForce[N]\tForce[N]\n"
            .to_owned()
            + &body(3, &seconds),
        "ROWS 2\nCOLS 3\nFILENAME a_L.fsx\nSECONDS_PER_FRAME 0.02\nASCII_DATA @@\n".to_owned()
            + &rows(12, |i| format!("Frame {}\n{grid}", i + 1)),
        rows(12, |i| {
            format!(
                "FRAME\t{i}\nTime\t08:00:00.{i:02}\nSENSOR\tA-LF\nRows\t2\nColumns\t3\nSENSELS\n{}",
                grid.replace('B', "0")
            )
        }),
    ]
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn no_damaged_file_panics(
        format in 0..8usize,
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..6usize, "[-0-9eE.,;:\"\t\n\r Bé]{0,4}"), 1..6),
    ) {
        let mut bytes = samples().swap_remove(format).into_bytes();
        for (at, length, text) in edits {
            let at = at.index(bytes.len());
            bytes.splice(at..(at + length).min(bytes.len()), text.into_bytes());
        }
        match Desk::new().read(bytes) {
            Ok((recording, _)) => prop_assert!(recording.frames().all(|f| f.time_s.is_finite() && f.pressure.iter().all(|v| v.is_finite()))),
            Err(error) => prop_assert!(!error.cause.is_empty()),
        }
    }

    #[test]
    fn no_layout_file_panics(count in 0..3usize, rows in any::<usize>(), cell in any::<u32>(), ap in any::<f32>()) {
        let sensors = vec![serde_json::json!({"ap": ap, "ml": 0.5}); count];
        let text = serde_json::json!({"sensors": sensors, "grid": {"rows": rows % 70_000, "columns": 2, "cells": vec![cell % 9; count]}});
        if let Ok(layout) = Layout::from_json(&text.to_string()) {
            prop_assert!(layout.sensor_count() == count && (0.0..=1.0).contains(&layout.sensors()[0].ap));
        }
    }
}

mod with_recordings {
    use super::*;

    #[test]
    #[ignore = "needs the public recordings"]
    fn real_files_are_recognised_with_their_sensors_rate_and_steps() {
        let cases: [(&[&str], _, _, _, _); 8] = [
            (&["gaitpdb/GaCo01_01.txt.gz"], 8, Unit::Newton, 100.0, 185..205),
            (&["gaitndd/control1.let", "gaitndd/control1.rit"], 1, Unit::Raw, 300.0, 530..545),
            (&["moticon/230927_102114.txt"], 16, Unit::NewtonPerCm2, 100.0, 14..15),
            (&["pedar/walk_50hz.asc"], 99, Unit::Kilopascal, 50.0, 18..19),
            (&["fscan/walk_R.asf", "fscan/walk_L.asf"], 955, Unit::Kilopascal, 31.0, 11..12),
            (&["xsensor/stride.csv"], 341, Unit::MmHg, 75.0, 0..1),
            (&["stappone/walk.csv"], 12, Unit::Raw, 62.5, 58..62),
            (&["loadsol/standing.txt"], 3, Unit::Newton, 200.0, 0..1),
        ];
        for (names, sensors, unit, rate_hz, steps) in cases {
            let paths: Vec<_> = names.iter().map(|name| public(name)).collect();
            let recording = load(&paths);
            let (layout, analysis) =
                (recording.layout_of(Foot::Left).unwrap(), analyze(&recording));
            let (summary, listed) = (analysis.summary, analysis.steps.len());
            assert_eq!((layout.sensor_count(), layout.unit()), (sensors, unit), "{names:?}");
            assert!(
                (summary.left.quality.unwrap().rate_hz.unwrap() - rate_hz).abs() <= 1.0,
                "{names:?}"
            );
            assert!(steps.contains(&listed), "{names:?}: {listed}");
            assert!(recording.frames().next().unwrap().time_s < 0.03);
        }
    }

    #[test]
    #[ignore = "needs the public recordings"]
    fn loads_agree_with_the_totals_that_the_vendors_wrote() {
        let moticon = public("moticon/size3_with_events.txt");
        let first_load_n = |recording: &Recording, foot: Foot, n_per_unit_cm2: f32| {
            let sensors = recording.layout_of(foot).unwrap().sensors();
            sums(recording, foot, |i| sensors[i].area_cm2.unwrap() * n_per_unit_cm2)[0].1
        };
        assert!((first_load_n(&load(&[moticon]), Foot::Right, 1.0) - 560.0).abs() < 5.0);
        let xsensor = load(&[public("xsensor/stride.csv")]);
        assert!((first_load_n(&xsensor, Foot::Left, 0.013_332) / 411.67 - 1.0).abs() < 0.01);
        // The right loadsol lists its zones in reverse, and its heel is the 145 N.
        let loadsol = load(&[public("loadsol/standing.txt")]);
        assert_eq!(
            loadsol.frames().find(|frame| frame.foot == Foot::Right).unwrap().pressure,
            [145.0, 64.96, 59.74]
        );
    }

    #[test]
    #[ignore = "needs the public recordings"]
    fn wfdb_samples_add_up_to_the_checksum_in_the_header() {
        let header = public("gaitndd/park1.hea");
        let sum: f64 = sums(&load(&[header]), Foot::Left, |_| 1.0)
            .iter()
            .map(|&(_, value)| f64::from(value))
            .sum();
        assert_eq!(sum as i64 as i16, 24_342);
    }

    #[test]
    #[ignore = "needs the public recordings"]
    fn a_vendors_own_events_change_nothing() {
        let path = public("moticon/230927_102114.txt");
        let text = std::fs::read_to_string(&path).unwrap();
        let without: Vec<String> = text
            .lines()
            .map(|line| line.split('\t').take(51).collect::<Vec<_>>().join("\t"))
            .collect();
        assert_eq!(
            analyze(&Desk::new().read(without.join("\n")).unwrap().0).steps,
            analyze(&load(&[path])).steps
        );
    }

    #[test]
    #[ignore = "needs the public recordings"]
    fn an_fscan_files_side_is_read_from_its_outline_when_nothing_names_it() {
        for (name, foot) in [("fscan/walk_L.asf", Foot::Left), ("fscan/walk_R.asf", Foot::Right)] {
            let path = public(name);
            let text = std::fs::read_to_string(path)
                .unwrap()
                .replace("walk_L", "walk")
                .replace("walk_R", "walk");
            let (recording, warnings) = Desk::new().read(text).unwrap();
            assert!(
                recording.layout_of(foot).is_some() && warnings[0].contains("outline"),
                "{name}"
            );
        }
    }

    #[test]
    #[ignore = "needs the public recordings"]
    fn stappones_imu_gives_a_stride_for_each_step() {
        let path = public("stappone/walk.csv");
        let analysis = analyze(&load(&[path]));
        let balance = analysis.balance.unwrap();
        assert!(balance.strides.len().abs_diff(analysis.steps.len()) <= 2);
        assert!((1.3..1.8).contains(&balance.stride_length_m.left.unwrap()));
    }
}
