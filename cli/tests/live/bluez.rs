//! Unmodified btleplug against the fake BlueZ.

use std::time::Duration;

use evenstep_core::insole::Foot;
use evenstep_core::protocol::Family;
use serde_json::{Value, json};

use crate::fake_bluez::{Condition, FakeBluez, FakeInsole};
use crate::{Desk, printed, wait_until};

fn room(condition: Condition, insoles: &[(Family, Foot)]) -> (FakeBluez, Desk) {
    let insoles = (1..)
        .zip(insoles)
        .map(|(number, &(family, foot))| FakeInsole::new(number, family, foot).unwrap());
    let bluez = FakeBluez::start(condition, insoles.collect()).unwrap();
    let desk = Desk { bus: bluez.address.clone(), ..Desk::new() };
    (bluez, desk)
}

#[test]
fn one_insole_drops_twenty_times_and_a_strangers_is_ignored() {
    // The stranger's insole is the nearest.
    let (bluez, desk) = room(
        Condition::Working,
        &[Foot::Left, Foot::Left, Foot::Right].map(|f| (Family::Ukaton, f)),
    );
    let seen = desk.json("scan --seconds 1");
    let sides: Vec<_> =
        seen.as_array().unwrap().iter().map(|s| json!([s["family"], s["side"]])).collect();
    assert_eq!(json!(sides), json!([["ukaton", "left"], ["ukaton", "left"], ["ukaton", "right"]]));
    desk.refuses("pair --seconds 1", "3 insoles are in range");
    assert!(
        desk.run("pair ee:03 EE:02 --seconds 1")
            .starts_with("Paired left   Ukaton Mission  (hci0/dev_AA_BB_CC_DD_EE_02)")
    );
    assert!(
        !bluez.world().is_discovering
            && bluez.world().insoles.iter().all(|insole| !insole.is_connected)
    );

    // By the time of a walk, BlueZ has forgotten them.
    bluez.world().is_listing = false;
    bluez.world().insoles.iter_mut().for_each(|insole| (insole.sent, insole.connections) = (0, 0));
    let walk = desk.start("walk --trace walk.trace --json");
    let is_streaming = |index: usize| bluez.world().insoles[index].sent_on_link >= 10;
    for _ in 0..20 {
        wait_until(|| is_streaming(1) && is_streaming(2));
        bluez.world().set_connected(1, false);
    }
    wait_until(|| bluez.world().insoles[1].sent_on_link >= 700);
    assert!(!bluez.world().is_discovering);
    bluez.world().is_frozen = true;
    std::thread::sleep(Duration::from_millis(1500));
    let live: Value = serde_json::from_str(&printed(walk.press_ctrl_c())).unwrap();

    let (links, world) = (desk.json("inspect walk.trace"), bluez.world());
    for (foot, insole, connections) in
        [("left", &world.insoles[1], 21), ("right", &world.insoles[2], 1)]
    {
        let counts =
            ["connections", "packets", "duplicates", "malformed"].map(|count| &links[foot][count]);
        assert_eq!(json!(counts), json!([connections, insole.sent, 0, 0]), "{}", links[foot]);
        assert_eq!((insole.connections, insole.is_connected), (connections, false));
    }
    assert_eq!(world.insoles[0].connections, 0);
    assert!(live["summary"]["steps"].as_u64().unwrap() > 10 && live["simulated"] == false);
    assert_eq!(desk.json("replay walk.trace")["steps"], live["steps"]);
    assert_eq!(desk.json("sessions")[0]["state"], "complete");
    let trace = std::fs::read(desk.folder.path().join("walk.trace")).unwrap();
    assert!(!String::from_utf8_lossy(&trace).contains("AA_BB"));
}

#[test]
fn every_family_pairs_records_and_is_forgotten() {
    let try_family = |family: Family| {
        let (bluez, desk) =
            room(Condition::Working, &[(family, Foot::Right), (family, Foot::Left)]);
        desk.run("pair --seconds 1");
        let recording = desk.start("record -o walk.trace");
        wait_until(|| bluez.world().insoles.iter().all(|insole| insole.sent_on_link > 100));
        assert!(printed(recording.press_ctrl_c()).contains(family.name()));
        let links = desk.json("inspect walk.trace");
        for foot in [&links["left"], &links["right"]] {
            assert!(foot["packets"].as_u64().unwrap() > 10 && foot["malformed"] == 0, "{foot}");
            assert_eq!(foot["battery"]["low"], false);
        }
        desk.run("forget");
        desk.refuses("walk", "run `evenstep pair` first");
    };
    std::thread::scope(|scope| {
        Family::ALL.iter().for_each(|&family| _ = scope.spawn(move || try_family(family)))
    });
}

#[test]
fn insoles_that_are_no_pair_are_refused() {
    let insoles =
        [(Family::Orphe, Foot::Left), (Family::Orphe, Foot::Left), (Family::Ukaton, Foot::Right)];
    let (bluez, desk) = room(Condition::Working, &insoles);
    desk.refuses("pair ee:01 ee:02 --seconds 1", "both are left insoles");
    desk.refuses("pair ee:01 ukaton --seconds 1", "different makes");
    desk.refuses("pair ins ukaton --seconds 1", "2 insoles in range match ins");
    bluez.world().insoles[0].mtu = 23;
    desk.refuses("pair ee:01 ee:02 --seconds 1", "MTU of 75 and got 23");
}

#[test]
fn the_side_check_finds_and_mends_a_swap() {
    let (bluez, desk) = room(Condition::Working, &Foot::BOTH.map(|foot| (Family::Open, foot)));
    desk.run("pair --seconds 1");
    for (insole, force_n) in bluez.world().insoles.iter_mut().zip([4.0, 90.0]) {
        insole.frames = vec![vec![force_n; 8]];
    }
    assert!(desk.run("check-sides --fix").contains("were swapped"));
    assert!(desk.run("check-sides").contains("correct"));
    desk.refuses("check-sides --foot right", "are swapped");
    // The weight is still on the left, while someone with a weak left side is asked for the right.
    desk.run("profile --affected left");
    desk.refuses("check-sides", "your RIGHT foot");
}

#[test]
fn bluetooth_that_is_off_absent_or_denied_says_what_to_do() {
    Desk::new().refuses("scan", "start the system's Bluetooth service");
    for (condition, advice) in [
        (Condition::Off, "Bluetooth is off: switch it on"),
        (Condition::NoAdapter, "plug one in"),
        (Condition::NoService, "start the system's Bluetooth service"),
        (Condition::Denied, "not permitted: allow it"),
    ] {
        let (_bluez, desk) = room(condition, &[]);
        desk.refuses("scan", advice);
        desk.refuses("pair", advice);
    }
}
