//! The wearer's database, and a second one for practice, so that nothing made up is ever mixed in.

use std::path::Path;

use super::cloud::DRAFT_NAME;
use crate::feedback::{CueSettings, Note};
use crate::insole::{Moment, Profile};
use crate::store::{Store, StoreError};

#[derive(Clone)]
pub(super) struct Stores {
    pub real: Store,
    pub practice: Store,
    /// Kept at hand, since a walk's pages must not wait for the disk.
    pub profile: Profile,
    pub cues: CueSettings,
    pub is_practice: bool,
    /// Whether the wearer's database could not be read, so that this one started empty.
    pub was_set_aside: bool,
}

/// Also gives whether a file was set aside. The folder is the app's own, so a file that does not
/// look like a store is a damaged one, and refusing it would lock the wearer out for good.
fn open_own(folder: &Path, name: &str) -> Result<(Store, bool), StoreError> {
    let path = folder.join(name);
    match Store::open(&path) {
        Err(StoreError::Foreign) => {
            let mut names = (1..).map(|number| format!("{name}.corrupt-{number}"));
            let aside = names.find(|aside| !folder.join(aside).exists()).unwrap_or_default();
            let logs = [name, &aside].map(|name| folder.join(format!("{name}-wal")));
            std::fs::rename(&logs[0], &logs[1]).ok();
            std::fs::rename(&path, folder.join(aside))?;
            Ok((Store::open(&path)?, true))
        }
        opened => opened.map(|store| (store.clone(), store.set_aside().is_some())),
    }
}

impl Stores {
    pub fn open(folder: &Path) -> Result<Stores, StoreError> {
        std::fs::create_dir_all(folder)?;
        let (real, was_set_aside) = open_own(folder, "evenstep.db")?;
        let mut stores = Stores {
            real,
            was_set_aside,
            practice: open_own(folder, "practice.db")?.0,
            profile: Profile::default(),
            cues: CueSettings::default(),
            is_practice: false,
        };
        stores.load()?;
        Ok(stores)
    }

    pub fn load(&mut self) -> Result<(), StoreError> {
        self.profile = self.real.profile()?;
        self.cues = self.real.cue_settings()?;
        self.is_practice = self.practice.pairing()?.is_some();
        Ok(())
    }

    pub fn current(&self) -> &Store {
        if self.is_practice { &self.practice } else { &self.real }
    }

    /// The wearer's choices hold in practice too.
    pub fn save(&mut self, profile: Profile, cues: CueSettings) -> Result<(), StoreError> {
        for store in [&self.practice, &self.real] {
            store.set_profile(&profile)?;
            store.set_cue_settings(&cues)?;
        }
        self.load()
    }

    /// A note is real even during practice, whose screens get a copy.
    pub fn add_note(&self, at: Moment, author: &str, text: &str) -> Result<(), StoreError> {
        self.real.add_note(at, author, text)?;
        if self.is_practice {
            self.practice.add_note(at, author, text)?;
        }
        Ok(())
    }

    pub fn delete_note(&self, note: &Note) -> Result<(), StoreError> {
        let is_copy = |copy: &Note| (&copy.author, &copy.text) == (&note.author, &note.text);
        if let Some(copy) = self.practice.notes()?.into_iter().find(is_copy) {
            self.practice.delete_note(copy.id)?;
        }
        self.real.delete_note(note.id)
    }

    pub fn end_practice(&mut self) -> Result<(), StoreError> {
        self.practice.delete_everything()?;
        self.save(self.profile.clone(), self.cues)
    }

    /// Also deletes from `folder` any database that was found damaged and set aside, and any
    /// working copy that a killed app left behind.
    pub fn delete_everything(&mut self, folder: &Path) -> Result<(), StoreError> {
        self.practice.delete_everything()?;
        self.real.delete_everything()?;
        for entry in std::fs::read_dir(folder)? {
            let entry = entry?;
            let name = entry.file_name().to_string_lossy().into_owned();
            if name.contains(".db.corrupt-") {
                std::fs::remove_file(entry.path())?;
            } else if name.starts_with(DRAFT_NAME) || name.contains(".db.merging") {
                // A copy that is being written may be gone by now.
                std::fs::remove_file(entry.path()).ok();
            }
        }
        self.load()
    }
}
