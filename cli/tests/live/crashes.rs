//! A walk that is killed, or whose disk fills.

use std::time::{Duration, Instant};

use serde_json::Value;

use crate::{Desk, Running, wait_until};

#[test]
fn a_killed_walk_is_listed_as_interrupted_with_all_but_its_last_two_seconds() {
    let kill_after = |after_ms: u64| {
        let desk = Desk::new();
        let walk = desk.start("walk --simulate orphe --trace walk.trace");
        // The trace is made as the walk's clock starts.
        wait_until(|| desk.folder.path().join("walk.trace").exists());
        let started = Instant::now();
        std::thread::sleep(Duration::from_millis(after_ms));
        let lived_s = started.elapsed().as_secs_f64();
        drop(walk);
        assert_eq!(desk.json("sessions")[0]["state"], "interrupted");
        assert_eq!(desk.json("inspect walk.trace")["ending"], "cut");
        desk.run("export-trace 1 -o saved.trace");
        let mut saved = evenstep_core::insole::Recording::default();
        let trace =
            evenstep_core::recording::trace::Trace::open(desk.folder.path().join("saved.trace"))
                .unwrap();
        trace.play(&mut saved).unwrap();
        for foot in evenstep_core::insole::Foot::BOTH {
            let saved_s = saved
                .frames()
                .filter(|frame| frame.foot == foot)
                .last()
                .map_or(0.0, |frame| frame.time_s);
            println!("killed at {lived_s:.2} s, {:.2} s missing", lived_s - saved_s);
            assert!(lived_s - saved_s <= 2.0);
        }
    };
    // The moments fall all over the cycle of saves.
    std::thread::scope(|scope| {
        (0..8).for_each(|index| _ = scope.spawn(move || kill_after(2500 + 390 * index)))
    });
}

#[test]
fn a_full_disk_is_reported_and_the_walk_goes_on() {
    let desk = Desk::new();
    desk.run("demo --db evenstep.db");
    // No file may grow past 100 kB, which the database's log soon reaches.
    let script =
        r#"trap '' XFSZ; ulimit -f 200; exec "$0" walk --simulate ukaton --seconds 10 --json"#;
    let walk =
        desk.program("sh").args(["-c", script, env!("CARGO_BIN_EXE_evenstep")]).spawn().unwrap();
    let output = Running(Some(walk)).wait();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(
        said.contains("Not saving")
            && said.contains("could not be stored")
            && !output.status.success(),
        "{said}"
    );
    let result: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(result["summary"]["duration_s"].as_f64().unwrap() > 9.0, "{result}");
    let sessions = desk.json("sessions");
    assert_eq!([&sessions[0]["state"], &sessions[1]["state"]], ["complete", "interrupted"]);
}
