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
}

impl Stores {
    pub fn open(folder: &Path) -> Result<Stores, StoreError> {
        std::fs::create_dir_all(folder)?;
        let mut stores = Stores {
            real: Store::open(folder.join("evenstep.db"))?,
            practice: Store::open(folder.join("practice.db"))?,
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
