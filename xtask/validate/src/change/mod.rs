//! What the wearer is told of change, from real walks. `wearers` does the same for made-up ones.

mod histories;
mod walk_tests;

use std::path::Path;

use evenstep_core::insole::Moment;
use evenstep_core::session::{Session, SessionOptions};
use evenstep_core::store::Store;
use tempfile::TempDir;

use crate::figures::Figure;

pub fn figures(data: &Path) -> anyhow::Result<Vec<Figure>> {
    Ok([walk_tests::figures(data)?, histories::figures(data)?].into_iter().flatten().collect())
}

/// One person's database.
struct Person {
    store: Store,
    _folder: TempDir,
}

impl Person {
    fn new() -> anyhow::Result<Person> {
        let folder = tempfile::tempdir()?;
        Ok(Person { store: Store::open(folder.path().join("walks.db"))?, _folder: folder })
    }

    fn session(&self, day: f64, mut options: SessionOptions) -> anyhow::Result<Session> {
        options.started = Some(morning(day));
        Ok(Session::stored(&self.store, options)?)
    }
}

/// Ten o'clock, this many days after 1 March 2026.
fn morning(day: f64) -> Moment {
    Moment::new(1_772_359_200_000 + (86_400_000.0 * day) as i64, 0)
}
