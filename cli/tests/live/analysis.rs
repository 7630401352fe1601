//! `analyze` and the commands around it.

use std::fmt::Write;

use evenstep_core::assessment::Strategy;
use evenstep_core::insole::{Foot, Layout, Recording};
use evenstep_core::simulate::walker::{Walker, WalkerOptions};
use serde_json::json;

use crate::Desk;

impl Desk {
    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.folder.path().join(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.folder.path().join(name)).unwrap()
    }

    /// Writes a simulated walk as a plain CSV, and gives its number of steps.
    pub fn write_walk(&self, name: &str, options: WalkerOptions) -> usize {
        let (walker, mut frames) = (Walker::new(options), Recording::default());
        walker.play(&Layout::built_in("gaitpdb").unwrap(), 100.0, &mut frames);
        let mut text = "time_s".to_owned();
        Foot::BOTH
            .iter()
            .for_each(|foot| (1..=8).for_each(|n| write!(text, ",{foot}_{n}").unwrap()));
        for frame in frames.frames() {
            if frame.foot == Foot::Left {
                write!(text, "\n{}", frame.time_s).unwrap();
            }
            frame.pressure.iter().for_each(|reading| write!(text, ",{reading}").unwrap());
        }
        self.write(name, text + "\n");
        walker.steps().len()
    }
}

fn flat_footed(seed: u64) -> WalkerOptions {
    let mut options = WalkerOptions::hemiparetic(Foot::Left).walking_for_s(50.0);
    (options.seed, options.strategy) = (seed, Some(Strategy::PlanarStride));
    options
}

#[test]
fn analyze_prints_the_documented_json_and_stores_only_when_asked() {
    let desk = Desk::new();
    let steps = desk.write_walk("walk.csv", flat_footed(1));
    let places = [
        (0.1, 0.5),
        (0.3, 0.75),
        (0.3, 0.25),
        (0.5, 0.75),
        (0.5, 0.25),
        (0.7, 0.75),
        (0.7, 0.25),
        (0.9, 0.5),
    ];
    desk.write(
        "mine.json",
        json!({"sensors": places.map(|(ap, ml)| json!({"ap": ap, "ml": ml}))}).to_string(),
    );
    let result = desk.json("analyze walk.csv --layout mine.json --affected left");
    assert_eq!(
        (&result["schema"], &result["summary"]["steps"], &result["warnings"]),
        (&json!(1), &json!(steps + 2), &json!([]))
    );
    let fields = "/steps/4/contact_s /steps/4/off_s /steps/4/stance_s /steps/4/swing_s /steps/4/stride_s \
                  /summary/cadence_spm /summary/double_support_s /summary/swing_ratio /summary/stance_ratio \
                  /summary/left/stance_s /summary/right/swing_s /summary/right/stride_s /assessment/deviation";
    assert!(fields.split_whitespace().all(|field| result.pointer(field).unwrap().is_f64()));
    assert_eq!(
        [
            &result["steps"][0]["foot"],
            &result["steps"][0]["steady"],
            &result["steps"][0]["swing_s"]
        ],
        [&json!("left"), &json!(false), &json!(null)]
    );
    assert_eq!(
        [&result["assessment"]["left"]["strategies"], &result["assessment"]["right"]["strategies"]],
        [&json!(["planar_stride"]), &json!([])]
    );
    assert_eq!(desk.json("sessions"), json!([]));

    let stored = desk.json("analyze walk.csv --layout mine.json --affected left --db evenstep.db --note -hello --report r.html");
    assert_eq!((&stored["steps"], &desk.json("sessions show 1")), (&result["steps"], &stored));
    assert_eq!(
        [&desk.json("sessions")[0]["id"], &desk.json("sessions")[0]["steps"]],
        [&json!(1), &json!(steps + 2)]
    );
    assert!(
        desk.read("r.html").contains("Note: -hello")
            && desk.run("sessions show 1").contains("planar stride, 100 %")
    );
    desk.run("sessions delete 1");
    desk.refuses("sessions show 1", "no session 1");
}

#[test]
fn bad_input_gets_one_line_and_leaves_the_database_whole() {
    let desk = Desk::new();
    desk.write_walk("walk.csv", flat_footed(1));
    desk.write(
        "backwards.csv",
        desk.read("walk.csv") + desk.read("walk.csv").split_once('\n').unwrap().1,
    );
    desk.write("still.csv", "time_s,left_1\n0,1\n0.01,1\n");
    assert_eq!(desk.json("analyze still.csv --db evenstep.db")["summary"]["steps"], 0);
    desk.refuses(
        "analyze backwards.csv --db evenstep.db",
        "backwards.csv, line 5402: the time runs backwards",
    );
    desk.refuses("sessions --db walk.csv", "not an Evenstep database");
    desk.write("log.txt", "a b c\n0 5 6\n20 5 7\n40 6 6\n");
    desk.refuses("analyze log.txt", "--columns time=1,left=2,right=3");
    for flags in ["--columns time=1,left=2,right=3", "--columns left=2,right=3 --rate 50"] {
        let summary = &desk.json(&format!("analyze log.txt {flags}"))["summary"];
        assert_eq!(summary["right"]["quality"]["rate_hz"], 50.0);
    }
    desk.refuses("analyze absent.csv --db evenstep.db", "absent.csv");
    desk.refuses("analyze walk.csv --layout moticon", "8 sensors, but the layout has 16");
    desk.refuses("analyze walk.csv --layout absent", "neither a layout file nor");
    desk.refuses("analyze walk.csv --report evenstep.db", "is a database");
    desk.refuses("analyze walk.csv --report walk.csv", "is a recording");
    desk.refuses("export steps -o still.csv", "is a recording");
    desk.write("mine.json", r#"{"sensors": [{"ap": 0.1, "ml": 0.5}]}"#);
    desk.refuses("report -o mine.json", "is a layout");
    for line in ["report", "export steps -o a", "export sessions -o a", "export json -o a"] {
        desk.run(line);
        desk.run(line);
    }
    desk.refuses("analyze walk.csv --model walk.csv", "not an Evenstep model");
    desk.refuses("delete-everything", "--yes");
    assert_eq!(desk.json("sessions").as_array().unwrap().len(), 1);
}

#[test]
fn a_clinic_trains_a_model_and_uses_it() {
    let desk = Desk::new();
    let mut table = "Our study\nPerson;File;Group;Left;Right;RMI\n".to_owned();
    for seed in 0..14 {
        let mut healthy = WalkerOptions::default().walking_for_s(35.0);
        healthy.seed = seed;
        desk.write_walk(&format!("{seed}.csv"), if seed < 9 { healthy } else { flat_footed(seed) });
        let labels = if seed < 9 { "Healthy;none;none;15" } else { "Stroke;Planar stride;none;9" };
        writeln!(table, "P{seed};{seed}.csv;{labels}").unwrap();
    }
    desk.write("labels.csv", &table);
    let train =
        |task: &str| desk.json(&format!("train {task} labels.csv --layout gaitpdb -o {task}.json"));
    assert_eq!(
        (train("reference")["people"].as_u64(), &train("tree")["trees"][0]["confusion"]),
        (Some(9), &json!([[23, 0], [0, 5]]))
    );
    assert!(
        train("rivermead")["r"].as_f64() > Some(0.95) && train("clusters")["boundary"].is_f64()
    );
    assert!(desk.run("train compare labels.csv --layout gaitpdb").contains("swing_ratio"));
    let assessment = &desk
        .json("analyze 13.csv --layout gaitpdb --model rivermead.json --model reference.json")["assessment"];
    assert!((assessment["rivermead_estimate"].as_f64().unwrap() - 9.0).abs() < 0.6);
    desk.refuses("analyze 13.csv --model tree.json", "fitted on gaitpdb");
    assert_eq!(desk.json("models --install rivermead.json"), json!(["rivermead_line"]));
    assert!(desk.json("analyze 13.csv --layout gaitpdb --db evenstep.db")["assessment"]["rivermead_estimate"].is_f64());
    desk.refuses("train tree labels.csv -o ./labels.csv", "is the table of labels");
    desk.write("labels.csv", table.replace("P1;1.csv", "P1;0.csv"));
    desk.refuses("train compare labels.csv", "line 4: \"0.csv\" is also on line 3");
    let untidy = "0.csv;Healthy.;N/A;none;NA;\"tired,\nwith a stick\"";
    desk.write("labels.csv", table.replace("0.csv;Healthy;none;none;15", untidy));
    let output = desk.start("train tree labels.csv --layout gaitpdb -o tree.json --json").wait();
    assert!(crate::printed(output).contains("[[22,0],[0,5]]"));
    let notes = String::from_utf8(desk.start("train compare labels.csv").wait().stderr).unwrap();
    assert!(notes.contains("left out: \"healthy.\"") && notes.contains("too few placed sensors"));
    // A healthy walker's feet are alike, so nothing can tell these labels apart.
    let healthy: Vec<&str> = table.lines().take(11).collect();
    desk.write("labels.csv", healthy.join("\n").replace("none;none", "heel walking;none"));
    desk.refuses("train tree labels.csv --layout gaitpdb -o tree.json", "better than guessing");
    desk.write("labels.csv", table.replace("Planar stride", "flat"));
    desk.refuses("train tree labels.csv -o tree.json", "line 12: \"flat\" is not");
}

#[test]
fn a_simulated_recovery_fills_the_screens_the_report_and_the_exports() {
    let desk = Desk::new();
    desk.run("demo --weeks 2 --db evenstep.db");
    for line in [
        "goals steps 300 --therapist",
        "notes --from Family --add Bravo",
        "check-in --stiffness high",
        "rivermead yyyyyyyyynnnnnn",
    ] {
        desk.run(line);
    }
    let screens = desk.run("feedback");
    for words in [
        "made up",
        "Your goal is 300 steps",
        "Typical step",
        "You said you felt stiff",
        "One thing to try",
        "Bravo",
    ] {
        assert!(screens.contains(words), "{words}: {screens}");
    }
    desk.run("report");
    assert!(desk.read("report.html").contains("Rivermead Mobility Index"));
    let sessions = desk.json("sessions");
    assert_eq!(desk.run("export sessions").lines().count(), sessions.as_array().unwrap().len() + 1);
    // As when the output goes to `head`.
    let mut export = desk.program(env!("CARGO_BIN_EXE_evenstep"));
    let mut export = export.args(["export", "steps"]).spawn().unwrap();
    drop(export.stdout.take());
    crate::printed(export.wait_with_output().unwrap());
    desk.run("backup copy.db");
    desk.run("delete-everything --yes");
    assert_eq!(desk.json("sessions"), json!([]));
    desk.run("restore copy.db");
    assert_eq!(desk.json("sessions"), sessions);
}
