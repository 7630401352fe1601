//! The commands that need no radio.

use std::fmt::Write;

use evenstep_core::insole::Foot;
use evenstep_core::protocol::Family;
use evenstep_core::session::{Session, SessionOptions};
use evenstep_core::simulate::insoles::Options;
use evenstep_core::simulate::walker::{Walker, WalkerOptions};
use serde_json::Value;

use crate::Desk;

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn the_demo_gives_its_walkers_own_result_through_every_family() {
    for &family in Family::ALL {
        let (mut options, mut session) =
            (Options::default(), Session::new(SessionOptions::default()));
        options.family = family;
        let walker = Walker::new(WalkerOptions::hemiparetic(Foot::Left).walking_for_s(116.0));
        walker.play(&options.layout(Foot::Left), 100.0, &mut session);
        let direct = session.finish().unwrap().summary.swing_ratio.unwrap();
        let demo = Desk::new().json(&format!("demo --device {family}"));
        assert!(demo["simulated"] == true && demo["summary"]["longer_swing"] == "left");
        let ratio = number(&demo["summary"]["swing_ratio"]);
        println!("{family}: {ratio} for {direct}");
        assert!((ratio - direct).abs() < 0.03);
    }
}

#[test]
fn inspect_finds_the_faults_that_simulate_put_in() {
    let desk = Desk::new();
    desk.run("simulate --device orphe --minutes 5 --loss 0.2 --loss-foot left --offset-ms -622 --drift-ppm -80 -o a.trace");
    let links = desk.json("inspect a.trace");
    assert!((number(&links["duration_s"]) - 300.0).abs() < 2.0, "{links}");
    assert!(
        (number(&links["left"]["loss"]) - 0.2).abs() < 0.02 && links["right"]["loss"] == 0.0,
        "{links}"
    );
    assert!((number(&links["right"]["drift_ppm"]) + 80.0).abs() < 10.0, "{links}");
    assert!((number(&links["clock_offset_ms"]) + 622.0 + 24.0).abs() < 5.0, "{links}");
    assert!(desk.run("inspect a.trace").contains("Jitter"));
}

#[test]
fn a_recording_keeps_its_steps_and_time_axis_through_packets_and_the_store() {
    let (desk, mut csv) = (Desk::new(), String::from("time_s,left_1,right_1\n"));
    for time_s in (10_000..13_000).map(|row| f64::from(row) / 100.0) {
        let load = |phase: f64| {
            ((time_s / 1.1 + phase).fract() / 0.62 * std::f64::consts::PI).sin().clamp(0.0, 0.5)
        };
        writeln!(csv, "{time_s},{},{}", load(0.0), load(0.5)).unwrap();
    }
    std::fs::write(desk.folder.path().join("walk.csv"), csv).unwrap();
    desk.run("simulate --from walk.csv --device open --offset-ms 622 -o a.trace");
    let (direct, replayed) = (desk.json("analyze walk.csv"), desk.json("replay a.trace --db a.db"));
    let contacts_s = |result: &Value| -> Vec<f64> {
        result["steps"].as_array().unwrap().iter().map(|step| number(&step["contact_s"])).collect()
    };
    assert!(
        contacts_s(&direct).len() > 45 && contacts_s(&direct).len() == contacts_s(&replayed).len()
    );
    assert!(
        contacts_s(&direct).iter().zip(contacts_s(&replayed)).all(|(a, b)| (a - b).abs() < 0.015)
    );
    desk.run("export-trace 1 --db a.db -o b.trace");
    let exported = desk.json("replay b.trace");
    assert_eq!(
        (&exported["steps"], &exported["simulated"]),
        (&replayed["steps"], &Value::Bool(true))
    );
    desk.run("simulate --from walk.csv --device ukaton --minutes 2 -o a.trace");
    assert!((number(&desk.json("inspect a.trace")["duration_s"]) - 120.0).abs() < 0.2);
}

#[test]
fn a_paced_replay_gives_the_same_steps() {
    let desk = Desk::new();
    desk.run("simulate --device ukaton --minutes 0.5 --loss 0.1 -o a.trace");
    assert_eq!(
        desk.json("replay a.trace --speed 60")["steps"],
        desk.json("replay a.trace")["steps"]
    );
}

#[test]
fn bad_input_is_named_and_harms_no_file() {
    let desk = Desk::new();
    let notes = desk.folder.path().join("notes.txt");
    std::fs::write(&notes, "precious").unwrap();
    desk.refuses("simulate --device open -o notes.txt", "--force");
    desk.refuses("record --simulate open -o notes.txt", "choose a new name");
    desk.refuses("simulate --device open --loss 20 -o a.trace", "loss must lie between 0 and 1");
    desk.refuses("simulate --device open --drift-ppm NaN -o a.trace", "drift");
    desk.refuses("simulate --device nike -o a.trace", "expected one of open");
    desk.refuses("simulate --device open --from missing.csv -o a.trace", "missing.csv");
    desk.refuses("replay notes.txt --db a.db", "notes.txt: not an Evenstep trace");
    desk.refuses("replay missing.trace", "missing.trace");
    desk.refuses("replay notes.txt --speed 0", "above 0");
    desk.refuses("walk", "run `evenstep pair` first");
    assert_eq!(std::fs::read(notes).unwrap(), b"precious");
    assert_eq!(std::fs::read_dir(desk.folder.path()).unwrap().count(), 1);
}

#[test]
fn a_check_of_insoles_prints_its_findings_and_writes_a_trace() {
    let desk = Desk::new();
    let report = desk.json("check-insoles --simulate ukaton -o check.trace");
    assert!(report["passed"] == true && report["simulated"] == true, "{report}");
    assert_eq!(report["findings"][1]["topic"], "side");
    assert!(number(&desk.json("replay check.trace")["summary"]["steps"]) > 20.0);
    desk.refuses("check-insoles --simulate ukaton -o check.trace", "choose a new name");
    desk.refuses("check-insoles", "start the system's Bluetooth service");
}
