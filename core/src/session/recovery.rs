//! Results from stored samples: after a crash, or with a later release's methods.

use std::path::Path;

use super::{Analysis, Session, SessionOptions, warnings};
use crate::store::{SessionState, Store, StoreError, Writer, alarms};

impl Store {
    /// Opens or creates a store, and finishes any session whose program died.
    ///
    /// A newer release's database is refused untouched. A damaged one is renamed, never deleted:
    /// see [`Store::set_aside`].
    pub fn open(path: impl AsRef<Path>) -> Result<Store, StoreError> {
        let store = Store::connect(path.as_ref())?;
        alarms::raise_those_due(&store);
        let mut recovered = Vec::new();
        for id in store.unfinished_ids()? {
            match store.analyze_stored(id, true).and_then(|_| store.session(id)) {
                Ok(session) => {
                    recovered.extend((session.state == SessionState::Interrupted).then_some(id))
                }
                // The history must open even on a full disk; the session waits for another time.
                Err(error) => log::warn!("an unfinished session was left as it is: {error}"),
            }
        }
        store.set_recovered(recovered);
        Ok(store)
    }

    /// A session's stored result, without what [`Store::steps`] and [`Store::strides`] give.
    pub fn analysis(&self, session_id: i64) -> Result<Analysis, StoreError> {
        let analysis = serde_json::from_str(&self.analysis_json(session_id)?)?;
        Ok(Analysis { session_id: Some(session_id), ..analysis })
    }

    /// Analyses a session's raw samples again with today's methods, and replaces its results.
    ///
    /// Its importer's and link's warnings stay. It is refused if any samples were lost, since their
    /// steps could not be found again.
    pub fn reanalyze(&self, session_id: i64) -> Result<Analysis, StoreError> {
        self.analyze_stored(session_id, false)
    }

    fn analyze_stored(&self, id: i64, only_if_unfinished: bool) -> Result<Analysis, StoreError> {
        let mut writer = Writer::reopen(self, id)?.ok_or(StoreError::Recording)?;
        // Read only now, since its writer may have finished while we looked.
        let (record, mut old) = (self.session(id)?, self.analysis(id)?);
        let state = record.state;
        let is_unfinished = state == SessionState::Recording;
        if only_if_unfinished && !is_unfinished {
            return Ok(old);
        }
        let has_lost_samples =
            self.has_lost_samples(id)? || old.warnings.iter().any(|w| w == warnings::LOST_SAMPLES);
        if has_lost_samples && !is_unfinished {
            return Err(StoreError::Invalid(format!(
                "session {id} lost some raw samples when the storage was full, so analysing it again \
                 would lose steps; it was left as it is"
            )));
        }
        if has_lost_samples {
            writer.keep_stored_steps();
        }
        let mut given = std::mem::take(&mut old.warnings);
        match self.given_warnings(id)? {
            Some(count) => given.truncate(count as usize),
            None => given.retain(|warning| !warnings::is_own_in_version_1(warning)),
        }
        let has_separate_clocks = old.summary.separate_clocks;
        let Analysis { source, simulated, note, affected, started, insole_pair, .. } = old;
        let options = SessionOptions {
            source,
            simulated,
            note,
            affected,
            started,
            insole_pair,
            keep_steps: false,
            test: old.test.map(|test| test.kind),
            ..SessionOptions::default()
        };
        let state = if is_unfinished { SessionState::Interrupted } else { state };
        let mut session = Session::replacing(writer, options.completed_from(self)?, state);
        given.into_iter().for_each(|warning| session.warn(warning));
        session.least_steps = if has_lost_samples { record.steps } else { 0 };
        if has_separate_clocks {
            session.set_separate_clocks();
        }
        if state == SessionState::Interrupted {
            session.warn("the session was interrupted; this is what had been saved");
        }
        match self.play_samples(id, &mut session) {
            Err(StoreError::NoSamples(_)) if is_unfinished => {}
            outcome => outcome?,
        }
        session.finish()
    }
}
