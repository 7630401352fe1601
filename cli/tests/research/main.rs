//! `strides`, `calibrate`, `balance` and `sparse evaluate`, as a user runs them.

#![allow(clippy::unwrap_used, reason = "helpers of tests may panic too")]

use std::fmt::Write;
use std::process::Command;

use evenstep_core::insole::{Foot, Frame, Layout, Recording};
use evenstep_core::simulate::walker::truth::Truth;
use evenstep_core::simulate::walker::{Walker, WalkerOptions};
use serde_json::Value;

struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// Standard output, or the cause of a failure.
    fn run(&self, line: &str) -> Result<String, String> {
        let mut command = Command::new(env!("CARGO_BIN_EXE_evenstep"));
        let output = command.args(line.split(' ')).current_dir(&self.0).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
    }

    fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{line} --json")).unwrap()).unwrap()
    }

    fn refuses(&self, line: &str, cause: &str) {
        let error = self.run(line).unwrap_err();
        assert!(error.contains(cause) && error.lines().count() == 1, "{error}");
    }
}

fn walk(seed: u64, layout: &Layout, rate_hz: f64) -> (Walker, Recording) {
    let mut options = WalkerOptions::default().walking_for_s(12.0);
    (options.seed, options.has_imu, options.has_range) = (seed, true, true);
    let (walker, mut frames) = (Walker::new(options), Recording::default());
    walker.play(layout, rate_hz, &mut frames);
    (walker, frames)
}

fn cells(foot: Foot, frame: &Frame<'_>) -> Vec<(String, String)> {
    let imu = frame.imu.unwrap();
    let names = (1..=frame.pressure.len()).map(|n| n.to_string());
    let names = names.chain(
        ["acc_x", "acc_y", "acc_z", "gyr_x", "gyr_y", "gyr_z", "range_m"].map(str::to_owned),
    );
    let values = frame.pressure.iter().chain(&imu.acc_mps2).chain(&imu.gyr_dps).map(f32::to_string);
    let values = values.chain([frame.range_m.map_or(String::new(), |m| m.to_string())]);
    names.map(|name| format!("{foot}_{name}")).zip(values).collect()
}

/// The plain CSV, with the columns that `keeps` names.
fn plain_csv(frames: &Recording, keeps: fn(&str) -> bool) -> String {
    let (frames, mut csv) = (Vec::from_iter(frames.frames()), String::new());
    for pair in frames.chunks(2) {
        let all = pair.iter().flat_map(|frame| cells(frame.foot, frame));
        let (names, values): (Vec<_>, Vec<_>) = all.filter(|(name, _)| keeps(name)).unzip();
        if csv.is_empty() {
            writeln!(csv, "time_s,{}", names.join(",")).unwrap();
        }
        writeln!(csv, "{},{}", pair[0].time_s, values.join(",")).unwrap();
    }
    csv
}

#[test]
fn strides_need_only_one_imu() {
    let (folder, frames) = (Folder::new(), walk(1, &Layout::built_in("gaitpdb").unwrap(), 100.0).1);
    folder.write(
        "imu.csv",
        &plain_csv(&frames, |name| name.starts_with("right_acc") || name.starts_with("right_gyr")),
    );
    let result = folder.json("strides imu.csv");
    let stride = &result["strides"][4];
    assert_eq!(stride["foot"], "right");
    let [start_s, end_s, length_m] =
        ["start_s", "end_s", "length_m"].map(|key| stride[key].as_f64().unwrap());
    assert!((end_s - start_s - 1.1).abs() < 0.1 && (length_m - 1.375).abs() < 0.1, "{stride}");
    assert!(folder.run("strides imu.csv").unwrap().contains("Speed, m/s        1.2"));

    folder.write("pressure.csv", &plain_csv(&frames, |name| name.len() < 8));
    folder.refuses("strides pressure.csv", "no IMU samples");
}

#[test]
fn a_calibrated_model_is_stored_and_used() {
    let folder = Folder::new();
    for seed in 1..=3 {
        let (walker, frames) = walk(seed, &Layout::built_in("gaitpdb").unwrap(), 100.0);
        folder.write(&format!("{seed}.csv"), &plain_csv(&frames, |_| true));
        folder.write(&format!("f{seed}.csv"), &Truth::of(&walker).forces_csv(0.5));
    }
    let fit = folder.json(
        "calibrate 1.csv 2.csv --forces f1.csv f2.csv --layout gaitpdb --db me.db -o me.json",
    );
    assert!(fit["held_out"]["left"]["fx"]["correlation"].as_f64().unwrap() > 0.95);
    assert!((fit["offsets_s"][1].as_f64().unwrap() - 0.5).abs() < 0.005);

    let plain = folder.json("balance 3.csv --layout gaitpdb");
    assert_eq!(plain["stability"]["forces"], "pressure_only");
    let modelled = folder
        .json("balance 3.csv --layout gaitpdb --db me.db --plot top.svg --samples-out all.csv");
    assert_eq!(modelled["stability"]["forces"], "force_model");
    assert_eq!(modelled, folder.json("balance 3.csv --layout gaitpdb --model me.json"));
    assert!(
        folder.read("top.svg").starts_with("<svg") && folder.read("all.csv").lines().count() > 500
    );

    folder.refuses("balance 3.csv --model me.json", "made for the layout \"gaitpdb\"");
    folder.refuses("balance 3.csv --model 3.csv", "not a force model");
    folder.refuses("calibrate 1.csv --forces f1.csv f2.csv", "do not pair");
    folder.refuses("balance 3.csv --layout gaitpdb --samples-out f1.csv", "recording of forces");
    folder.refuses("calibrate 1.csv --forces 2.csv", "no forces found");
}

#[test]
fn the_frames_written_give_the_error_and_share_that_are_reported() {
    let in_sole: Vec<bool> = (0..24 * 9).map(|cell| cell % 9 != 0 || cell / 9 < 12).collect();
    let (folder, layout) =
        (Folder::new(), Layout::dense("test", Foot::Left, 9, &in_sole, None).unwrap());
    let mut text =
        "DATA_TYPE MOVIE\nROWS 24\nCOLS 9\nSECONDS_PER_FRAME 0.04\nUNITS raw\nASCII_DATA @@\n"
            .to_owned();
    let mut truth: Vec<Vec<f64>> = Vec::new();
    for frame in walk(1, &layout, 25.0).1.frames().filter(|frame| frame.foot == Foot::Left) {
        let mut readings = frame.pressure.iter().map(f32::to_string);
        let row: Vec<_> = in_sole
            .iter()
            .map(|&is_in| if is_in { readings.next().unwrap() } else { "B".into() })
            .collect();
        truth.push(row.iter().map(|cell| cell.parse().unwrap_or(0.0)).collect());
        write!(text, "\nFrame {}\n", truth.len()).unwrap();
        row.chunks(9).for_each(|cells| writeln!(text, "{}", cells.join(",")).unwrap());
    }
    folder.write("walk_L.asf", &text);
    let table = |name| -> Vec<Vec<f64>> {
        folder
            .read(name)
            .lines()
            .map(|line| line.split(',').map(|cell| cell.parse().unwrap()).collect())
            .collect()
    };
    let peak = truth.iter().map(|frame| frame.iter().sum()).fold(0.0, f64::max);
    let loaded: Vec<usize> =
        (0..truth.len()).filter(|&f| truth[f].iter().sum::<f64>() > 0.1 * peak).collect();
    for method in ["best", "omp"] {
        let flags = "--frames-out out.csv --mask-out mask.csv --plot-frames frames.svg";
        let result = folder
            .json(&format!("sparse evaluate walk_L.asf --rate 0.2 --method {method} {flags}"));
        let (rebuilt, mask) = (table("out.csv"), table("mask.csv"));
        assert!(
            rebuilt.len() == truth.len()
                && rebuilt.iter().all(|row| row.len() == 24 * 9 && row[12 * 9] == 0.0)
        );
        let pairs = || loaded.iter().flat_map(|&frame| truth[frame].iter().zip(&rebuilt[frame]));
        let nmse = pairs().map(|(a, b)| (a - b).powi(2)).sum::<f64>()
            / pairs().map(|(a, _)| a * a).sum::<f64>();
        let share =
            mask.iter().flatten().sum::<f64>() / (loaded.len() * layout.sensor_count()) as f64;
        assert!((result["nmse"].as_f64().unwrap() - nmse).abs() < 1e-6);
        assert!((result["share_read"].as_f64().unwrap() - share).abs() < 1e-9 && share <= 0.2);
    }
    folder.refuses("sparse evaluate walk_L.asf --rate 1 --frames-out walk_L.asf", "is a recording");
    for rate in ["0", "-1", "1.5", "nan"] {
        folder.refuses(&format!("sparse evaluate walk_L.asf --rate {rate}"), "above 0 and up to 1");
    }
}
