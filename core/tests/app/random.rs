//! Seeded random use of the app, with the phone and the radio misbehaving at random too.

use std::collections::BTreeSet;
use std::time::Duration;

use evenstep_core::app::Event;
use evenstep_core::insole::Foot;
use evenstep_core::link::LinkError;
use evenstep_core::store::SessionState;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::wearer::Wearer;

const MOVES: usize = 600;
/// From any page, these lead to the start, in this order of preference.
const WAYS_OUT: [&str; 5] = ["yes-stop", "stop", "back", "leave-unsaved", "try-again"];

/// Every walk of the real store that has shown steps, with the most that it showed.
#[derive(Default)]
struct Ledger(Vec<(i64, u32)>);

impl Ledger {
    fn watch(&mut self, wearer: &Wearer) {
        if wearer.steps() > 0 && wearer.page().banner.is_none() {
            let id = wearer.sessions().iter().map(|walk| walk.id).max().unwrap();
            self.0.retain(|(known, _)| *known != id);
            self.0.push((id, wearer.steps()));
        }
    }

    /// `deleted` is how many the wearer has just asked to delete.
    fn check(&mut self, wearer: &Wearer, deleted: usize) {
        let (stored, before) = (wearer.sessions(), self.0.len());
        self.0.retain(|&(id, steps)| {
            stored.iter().any(|walk| {
                walk.id == id && (walk.state == SessionState::Recording || walk.steps >= steps)
            })
        });
        assert!(before - self.0.len() <= deleted, "a walk was lost");
    }
}

/// Gives how many walks the move asked to delete.
async fn make_a_move(wearer: &mut Wearer, random: &mut Pcg64) -> usize {
    let buttons = wearer.buttons();
    let key = buttons[random.random_range(0..buttons.len())].key.clone();
    let page_id = wearer.page().id;
    match random.random_range(0..100) {
        0..70 => {
            // Practice takes a second to fill, and Back alone would keep the wearer near home.
            let is_wanted = match &*key {
                "try-without" => random.random_bool(0.1),
                "back" => random.random_bool(0.4),
                _ => true,
            };
            if is_wanted {
                (0..random.random_range(1..=2)).for_each(|_| wearer.press(&key));
                return match &*key {
                    "yes-delete-all" => usize::MAX,
                    _ => usize::from(key == "yes-delete-walk"),
                };
            }
        }
        70..78 => wearer.wait_s(random.random_range(0.0..12.0)).await,
        78..80 => wearer.app.send(Event::Back),
        80..82 => wearer.app.send(Event::Pressed { page_id: page_id - 1, key }),
        82..86 => {
            let key = ["note-author", "note-text", "other"][random.random_range(0..3)].to_owned();
            let text = ["", "ÿ", "\0\n{ $ }", "🦶"][random.random_range(0..4)].to_owned();
            wearer.app.send(Event::Typed { key, text });
        }
        86..90 => wearer.app.send(Event::Visible(random.random_bool(0.8))),
        90..92 => wearer.app.send(Event::InCall(random.random_bool(0.3))),
        92 => wearer.app.send(Event::Said(random.random_range(0..9))),
        93 => wearer.app.send(Event::RadioRefused(LinkError::PermissionDenied)),
        94 => wearer.app.send(Event::MustStop),
        95 => wearer.insoles.drop_out(Foot::Left, Duration::from_secs(random.random_range(1..20))),
        96..99 => {
            wearer.insoles.fail_with(random.random_bool(0.2).then_some(LinkError::BluetoothOff))
        }
        _ => wearer.move_to("phone").await,
    }
    0
}

async fn find_the_way_out(wearer: &mut Wearer) {
    for _ in 0..100 {
        wearer.settle().await;
        if ["home", "welcome"].contains(&wearer.key()) {
            return assert!(wearer.page().main.is_some());
        }
        let way = WAYS_OUT.into_iter().find(|key| wearer.has_button(key));
        wearer.press(way.unwrap_or_else(|| panic!("{} has no way out", wearer.key())));
    }
    panic!("the way out of {} is a circle", wearer.key());
}

#[tokio::test(start_paused = true)]
async fn random_use_never_fails_or_loses_a_walk_or_traps_the_wearer() {
    let seeds = std::env::var("EVENSTEP_APP_SEEDS").map_or(12, |count| count.parse().unwrap());
    let (mut seen, mut walks) = (BTreeSet::new(), 0);
    for seed in 0..seeds {
        println!("seed {seed}");
        let (mut random, mut ledger) = (Pcg64::seed_from_u64(seed), Ledger::default());
        let mut wearer = Wearer::with("ar-XB", |it| it.idle_limit = Duration::from_secs(15)).await;
        if seed % 3 > 0 {
            wearer.set_up().await;
        }
        for _ in 0..MOVES {
            let deleted = make_a_move(&mut wearer, &mut random).await;
            wearer.wait_s(0.02).await;
            // A panic inside the app is caught, and gets this page.
            assert_ne!(wearer.key(), "failed");
            let is_walking = wearer.kept_running.is_some();
            assert!(
                wearer.page().can_go_back || wearer.page().main.is_some() || wearer.key() == "wait"
            );
            assert!(is_walking || (wearer.feet().is_none() && !wearer.is_beating));
            seen.insert(wearer.key().to_owned());
            ledger.watch(&wearer);
            ledger.check(&wearer, deleted);
            if random.random_bool(0.02) {
                find_the_way_out(&mut wearer).await;
            }
        }
        find_the_way_out(&mut wearer).await;
        wearer.shut_down().await;
        ledger.check(&wearer, 0);
        assert!(wearer.sessions().iter().all(|walk| walk.state == SessionState::Complete));
        walks += ledger.0.len();
    }
    println!("{walks} walks, and {} pages: {seen:?}", seen.len());
    assert!(walks >= 5 && seen.len() >= 30, "the moves must reach most of the app");
}
