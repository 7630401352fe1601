//! Results from stored samples: after a crash, or with a later release's methods.

use super::{Analysis, Session, SessionOptions, warnings};
use crate::store::{SessionState, Store, StoreError, Writer};

pub(crate) fn analyze_stored(
    store: &Store,
    id: i64,
    only_if_unfinished: bool,
) -> Result<Analysis, StoreError> {
    let mut writer = Writer::reopen(store, id)?.ok_or(StoreError::Recording)?;
    // Read only now, since its writer may have finished while we looked.
    let (record, mut old) = (store.session(id)?, store.analysis(id)?);
    let state = record.state;
    let is_unfinished = state == SessionState::Recording;
    if only_if_unfinished && !is_unfinished {
        return Ok(old);
    }
    let has_lost_samples =
        store.has_lost_samples(id)? || old.warnings.iter().any(|w| w == warnings::LOST_SAMPLES);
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
    match store.given_warnings(id)? {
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
    let mut session = Session::replacing(writer, options.completed_from(store)?, state);
    given.into_iter().for_each(|warning| session.warn(warning));
    session.least_steps = if has_lost_samples { record.steps } else { 0 };
    if has_separate_clocks {
        session.set_separate_clocks();
    }
    if state == SessionState::Interrupted {
        session.warn("the session was interrupted; this is what had been saved");
    }
    match store.play_samples(id, &mut session) {
        Err(StoreError::NoSamples(_)) if is_unfinished => {}
        outcome => outcome?,
    }
    session.finish()
}
