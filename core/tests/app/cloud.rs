//! The cloud copy: what it holds, how large it gets, and that one not restored is never replaced.

use std::path::Path;

use evenstep_core::app::Event;
use evenstep_core::feedback::{Catalogue, ScreenKind};
use evenstep_core::insole::Moment;
use evenstep_core::store::Store;

use crate::wearer::{START_MS, Wearer};

async fn with_a_walk_backed_up() -> Wearer {
    let mut wearer = Wearer::new().await;
    wearer.set_up().await;
    wearer.take_walk(10).await;
    assert!(!wearer.cloud_copy().exists(), "only by choice");
    wearer.tap("menu settings backup backup").await;
    wearer.go_home().await;
    wearer.take_walk(20).await;
    wearer
}

#[tokio::test(start_paused = true)]
async fn a_new_phone_gets_the_walks_and_keeps_samples_again() {
    let mut wearer = with_a_walk_backed_up().await;
    let (sessions, steps) = (wearer.sessions(), wearer.store().steps(2).count());
    wearer.move_to("new").await;
    assert_eq!((wearer.key(), wearer.sessions()), ("home", sessions));
    assert_eq!(wearer.store().steps(2).count(), steps);
    assert_eq!(wearer.store().keep_samples_days().unwrap(), None);
    wearer.tap("menu settings backup backup").await;
    assert!(!wearer.cloud_copy().exists());
}

#[tokio::test(start_paused = true)]
async fn a_copy_that_was_not_restored_is_never_replaced_and_joins_newer_walks_later() {
    let mut wearer = with_a_walk_backed_up().await;
    let whole = std::fs::read(wearer.cloud_copy()).unwrap();
    // The header's `user_version`, as a later release would have it.
    let mut newer = whole.clone();
    newer[63] = 99;
    std::fs::write(wearer.cloud_copy(), &newer).unwrap();
    wearer.move_to("new").await;
    wearer.tap("try-again").await;
    assert_eq!(wearer.key(), "unrestored");
    wearer.tap("not-now").await;
    wearer.set_up().await;
    wearer.take_walk(30).await;
    wearer.move_to("new").await;
    wearer.take_walk(4).await;
    assert!(std::fs::read(wearer.cloud_copy()).unwrap() == newer);

    let own = wearer.sessions();
    std::fs::write(wearer.cloud_copy(), whole).unwrap();
    wearer.tap("backup-stopped try-again").await;
    assert!(wearer.key() == "home" && !wearer.has_button("backup-stopped"));
    let joined = wearer.sessions();
    assert_eq!((joined.len(), &joined[2..]), (4, &own[..]));
    for walk in &joined {
        assert_eq!(wearer.store().analysis(walk.id).unwrap().summary.steps, walk.steps);
    }
    wearer.move_to("third").await;
    assert_eq!(wearer.sessions(), joined);
}

#[tokio::test(start_paused = true)]
async fn a_damaged_copy_goes_only_when_the_wearer_says_so() {
    let mut wearer = with_a_walk_backed_up().await;
    let cut_short = std::fs::read(wearer.cloud_copy()).unwrap()[..10_000].to_vec();
    std::fs::write(wearer.cloud_copy(), &cut_short).unwrap();
    wearer.move_to("new").await;
    wearer.tap("delete-copy no").await;
    assert!(std::fs::read(wearer.cloud_copy()).unwrap() == cut_short);
    wearer.tap("delete-copy yes-delete-copy").await;
    wearer.set_up().await;
    wearer.take_walk(10).await;
    wearer.move_to("third").await;
    assert_eq!(wearer.sessions().len(), 1);
}

#[tokio::test(start_paused = true)]
async fn the_first_releases_copy_is_restored_and_doubles_nothing_on_its_own_phone() {
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/version-1.sqlite");
    let counts = |store: Store| {
        let (notes, check_ins) = (store.notes().unwrap(), store.check_ins().unwrap());
        (store.sessions().unwrap(), notes, check_ins, store.steps(1).count())
    };
    let mut wearer = Wearer::with("en", |_| ()).await;
    wearer.shut_down().await;
    std::fs::copy(&fixture, wearer.database()).unwrap();
    let stored = counts(wearer.store());
    for phone_name in ["phone", "new"] {
        std::fs::copy(&fixture, wearer.cloud_copy()).unwrap();
        wearer.move_to(phone_name).await;
        assert_eq!(counts(wearer.store()), stored);
    }
}

#[tokio::test(start_paused = true)]
async fn a_copy_that_cannot_be_brought_up_to_date_is_told_of() {
    let mut wearer = with_a_walk_backed_up().await;
    let last_good = std::fs::read(wearer.cloud_copy()).unwrap();
    let obstacle = wearer.options.folder.join("cloud-draft.db");
    std::fs::create_dir(&obstacle).unwrap();
    wearer.take_walk(4).await;
    assert!(std::fs::read(wearer.cloud_copy()).unwrap() == last_good);
    wearer.tap("backup-stopped").await;
    assert_eq!(wearer.key(), "backup-behind");
    std::fs::remove_dir(obstacle).unwrap();
    wearer.tap("try-again").await;
    assert_eq!(wearer.key(), "backup");
}

/// Repeats the stored walks back through the years, with their results and a check-in each.
fn fill_years(wearer: &Wearer, walks: i64, walks_a_day: i64) {
    let db = rusqlite::Connection::open(wearer.database()).unwrap();
    let columns = |table: &str, left_out: &str| -> String {
        let names = "SELECT group_concat(name) FROM pragma_table_info(?1) WHERE instr(?2, ' ' || name || ' ') = 0";
        db.query_row(names, [table, left_out], |row| row.get(0)).unwrap()
    };
    let (of_walk, of_result) =
        (columns("sessions", " id started_ms "), columns("summaries", " session_id "));
    let (count, first_ms) = (wearer.sessions().len(), wearer.sessions()[0].started.unix_ms());
    let apart_ms = 86_400_000 / walks_a_day;
    wearer.run_sql(&format!(
        "CREATE TEMP TABLE more AS WITH RECURSIVE each(n) AS
             (SELECT 1 UNION ALL SELECT n + 1 FROM each WHERE n < {walks})
             SELECT n + {count} AS new_id, n % {count} + 1 AS old_id, {first_ms} - n * {apart_ms} AS new_ms FROM each;
         INSERT INTO sessions (id, started_ms, {of_walk})
             SELECT new_id, new_ms, {of_walk} FROM more JOIN sessions ON id = old_id;
         INSERT INTO summaries (session_id, {of_result})
             SELECT new_id, {of_result} FROM more JOIN summaries ON session_id = old_id;
         INSERT INTO check_ins (at_ms, utc_offset_s, tiredness, pain) SELECT new_ms, 0, 1, 0 FROM more;"
    ));
}

#[tokio::test(start_paused = true)]
async fn ten_years_of_four_walks_a_day_fit_and_give_the_same_screens() {
    let mut wearer = Wearer::new().await;
    wearer.set_up().await;
    let (now, words) = (Moment::new(START_MS, 0), Catalogue::default());
    wearer.store().add_simulated_history(2, now).unwrap();
    fill_years(&wearer, 4 * 3653, 4);
    let screens = |store: Store| {
        use ScreenKind::{BodySigns, Home, Mastery, Modelling, Persuasion, Result};
        let kinds = [Home, Result, Mastery, Modelling, BodySigns, Persuasion];
        let oldest = store.sessions().unwrap()[0].id;
        let screens = kinds.map(|kind| store.screen(kind, now, &words).unwrap());
        (screens, store.result_screen(oldest, &words).unwrap().cards.remove(0))
    };
    let (sessions, shown) = (wearer.sessions(), screens(wearer.store()));
    wearer.tap("menu settings backup backup").await;
    let bytes = wearer.cloud_copy().metadata().unwrap().len();
    let whole_bytes = wearer.database().metadata().unwrap().len();
    println!("{} walks: {whole_bytes} bytes stored, and {bytes} in the copy", sessions.len());
    assert!((1..25_000_000).contains(&bytes));

    wearer.move_to("new").await;
    assert!(wearer.sessions() == sessions);
    assert_eq!(screens(wearer.store()), shown);
    let oldest = wearer.store().analysis(sessions[0].id).unwrap();
    assert_eq!(oldest.warnings, ["a cloud copy kept only this walk's totals"]);
    assert_eq!(oldest.summary.steps, sessions[0].steps);

    wearer.run_sql(&format!("DELETE FROM sessions WHERE id != {}", sessions[0].id));
    wearer.send(Event::Visible(true)).await;
    wearer.tap(&format!("menu history walk-{}", sessions[0].id)).await;
    assert!(!wearer.has_button("share-report"), "a report would show what is missing as zero");
}
