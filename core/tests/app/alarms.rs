//! Advice to contact the care team, as the app shows it.

use evenstep_core::insole::{Layout, Moment};
use evenstep_core::session::{Session, SessionOptions};
use evenstep_core::simulate::walker::{Walker, WalkerOptions};

use crate::wearer::{START_MS, Wearer};

/// A wearer whose last walk, an hour ago, was far slower than the three before.
pub async fn after_a_fall_in_pace() -> Wearer {
    let mut wearer = Wearer::new().await;
    wearer.set_up().await;
    for (hours_ago, speed_mps) in [(72, 1.0), (48, 1.0), (24, 1.0), (1, 0.2)] {
        let (mut options, mut walker) = (SessionOptions::default(), WalkerOptions::default());
        options.started = Some(Moment::new(START_MS - 3_600_000 * hours_ago, 0));
        walker.speed_mps = speed_mps;
        let mut session = Session::stored(&wearer.store(), options).unwrap();
        let layout = Layout::built_in("gaitpdb").unwrap();
        Walker::new(walker.walking_for_s(80.0)).play(&layout, 50.0, &mut session);
        session.finish().unwrap();
    }
    wearer.tap("menu settings backup backup").await;
    wearer.go_home().await;
    wearer
}

#[tokio::test(start_paused = true)]
async fn it_outlasts_a_walk_and_a_new_phone_until_the_wearer_has_seen_to_it() {
    let mut wearer = after_a_fall_in_pace().await;
    wearer.take_walk(12).await;
    wearer.move_to("new").await;
    wearer.tap("seen-to back").await;
    assert_eq!((wearer.key(), &*wearer.panels()[0].key), ("home", "decline"));
    wearer.tap("seen-to yes-seen-to").await;
    assert!(
        wearer.key() == "home" && !wearer.has_panel("decline") && !wearer.has_button("seen-to")
    );
    wearer.move_to("newer").await;
    assert!(!wearer.has_panel("decline"));
}
