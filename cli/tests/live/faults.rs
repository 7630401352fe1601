//! Kills, full and read-only disks, and rivals. Nothing that was committed is lost.

use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::time::Instant;

use evenstep_core::simulate::walker::WalkerOptions;
use serde_json::Value;

use crate::Desk;

fn desk_with_walk(walk_s: f64) -> (Desk, usize) {
    let desk = Desk::new();
    let steps = desk.write_walk("walk.csv", WalkerOptions::default().walking_for_s(walk_s));
    (desk, steps)
}

/// The sessions, after checking the file and each one's rows.
fn checked_sessions(desk: &Desk, steps: usize) -> Vec<Value> {
    let sessions = desk.json("sessions").as_array().unwrap().clone();
    let db = rusqlite::Connection::open(desk.folder.path().join("evenstep.db")).unwrap();
    assert_eq!(
        db.query_row("PRAGMA integrity_check", [], |row| row.get::<_, String>(0)).unwrap(),
        "ok"
    );
    for session in &sessions {
        let query = "SELECT count(*) FROM steps WHERE session_id = ?1";
        let rows: i64 = db.query_row(query, [session["id"].as_i64()], |row| row.get(0)).unwrap();
        // Each foot's last landing is counted, and has no row.
        let counted = session["steps"].as_i64().unwrap();
        assert!(
            (rows..=rows + 2).contains(&counted)
                && (session["state"] == "interrupted" || rows == steps as i64),
            "{session}"
        );
    }
    assert!(!desk.folder.path().join("evenstep.db.corrupt-1").exists());
    sessions
}

#[test]
fn two_hundred_kills_at_random_moments_lose_nothing() {
    let (desk, steps) = desk_with_walk(20.0);
    let line = "analyze walk.csv --db evenstep.db --json";
    let (mut kills, mut promised, mut dice) = (0, Vec::new(), 1u32);
    let started = Instant::now();
    desk.run("analyze walk.csv --db timing.db");
    let mut span = started.elapsed();
    while kills < 200 {
        let mut running = desk.start(line);
        dice = dice.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        std::thread::sleep(span.mul_f64(f64::from(dice) / f64::from(u32::MAX)));
        running.0.as_mut().unwrap().kill().unwrap();
        let output = running.wait();
        // The span follows the machine's speed, so that kills fall all over a run.
        span = span.mul_f64(if output.status.success() { 0.9 } else { 1.02 });
        if output.status.success() {
            promised.push(
                serde_json::from_slice::<Value>(&output.stdout).unwrap()["session_id"].clone(),
            );
        } else {
            assert_eq!(output.status.code(), None, "{}", String::from_utf8_lossy(&output.stderr));
            kills += 1;
        }
    }
    let sessions = checked_sessions(&desk, steps);
    assert!(promised.iter().all(|id| {
        sessions.iter().any(|session| session["id"] == *id && session["state"] == "complete")
    }));
    assert!(
        !promised.is_empty() && sessions.iter().any(|session| session["state"] == "interrupted")
    );
}

#[test]
fn programs_that_share_a_new_store_all_get_their_session_in() {
    let (desk, steps) = desk_with_walk(120.0);
    let rivals: Vec<_> = (0..6).map(|_| desk.start("analyze walk.csv --db evenstep.db")).collect();
    rivals.into_iter().for_each(|rival| drop(crate::printed(rival.wait())));
    let sessions = checked_sessions(&desk, steps);
    assert!(sessions.len() == 6 && sessions.iter().all(|session| session["state"] == "complete"));
}

#[test]
fn a_full_disk_is_named_and_earlier_sessions_stay() {
    let (desk, steps) = desk_with_walk(600.0);
    desk.run("analyze walk.csv --db evenstep.db");
    let script = r#"trap '' XFSZ; ulimit -f 200; exec "$0" analyze walk.csv --db evenstep.db"#;
    let output =
        desk.program("sh").args(["-c", script, env!("CARGO_BIN_EXE_evenstep")]).output().unwrap();
    assert!(
        !output.status.success() && String::from_utf8_lossy(&output.stderr).contains("full"),
        "{output:?}"
    );
    assert_eq!(checked_sessions(&desk, steps)[0]["state"], "complete");
}

#[test]
fn a_read_only_folder_is_named_and_left_as_it_was() {
    let (desk, steps) = desk_with_walk(20.0);
    desk.run("analyze walk.csv --db evenstep.db");
    let (folder, program) = (desk.folder.path(), desk.folder.path().join("evenstep"));
    // Root may write anywhere, so the command runs as nobody, who needs a copy within reach.
    assert!(
        desk.program("cp")
            .arg(env!("CARGO_BIN_EXE_evenstep"))
            .arg(&program)
            .status()
            .unwrap()
            .success()
    );
    let set_mode =
        |mode| std::fs::set_permissions(folder, std::fs::Permissions::from_mode(mode)).unwrap();
    set_mode(0o555);
    let outputs = ["evenstep.db", "new.db"].map(|db| {
        let mut command = desk.program(program.to_str().unwrap());
        if folder.metadata().unwrap().uid() == 0 {
            command.uid(65_534);
        }
        command.args(["analyze", "walk.csv", "--db", db]).output().unwrap()
    });
    set_mode(0o755);
    for output in outputs {
        assert!(
            !output.status.success()
                && String::from_utf8_lossy(&output.stderr).contains("read-only"),
            "{output:?}"
        );
    }
    assert_eq!(checked_sessions(&desk, steps).len(), 1);
}

#[test]
fn a_wall_clock_that_jumps_keeps_every_session_and_its_number() {
    let (desk, steps) = desk_with_walk(20.0);
    for date in ["2026-03-01T10:00Z", "1970-01-01T00:00Z", "2999-01-01T00:00Z", "2026-03-01T10:00Z"]
    {
        desk.run(&format!("analyze walk.csv --db evenstep.db --date {date}"));
    }
    let ids: Vec<_> = checked_sessions(&desk, steps)
        .iter()
        .map(|session| session["id"].as_i64().unwrap())
        .collect();
    assert_eq!(ids, [2, 1, 4, 3]);
    assert!(
        desk.run("feedback --date 2026-03-01T12:00Z")
            .contains(&format!("I took {} steps", 2 * (steps + 2)))
    );
}
