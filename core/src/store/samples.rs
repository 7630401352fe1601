//! Reading raw samples back, and dropping old ones.

use rusqlite::OptionalExtension;

use super::{Store, StoreError, block, tail};
use crate::insole::{FrameSink, Moment};

const RETENTION_KEY: &str = "keep_samples_days";

impl Store {
    /// Sends a session's raw frames as they were recorded, a block in memory at a time. Where the
    /// wearer kept still for long, the sink is told of a [rest](FrameSink::rest).
    pub fn play_samples(
        &self,
        session_id: i64,
        sink: &mut dyn FrameSink,
    ) -> Result<(), StoreError> {
        self.session(session_id)?;
        // Read first, so that a block that a living walk closes meanwhile is found whole below.
        let tail = self.with(|db| Ok(tail::read(db, session_id)?))?;
        let mut after = (tail::SLOT_BLOCK, i64::MAX);
        while let Some((block, part, bytes)) = self.block_after(session_id, after)? {
            block::play(&bytes, sink).ok_or(StoreError::Corrupt)?;
            after = (block, part);
        }
        match tail.filter(|tail| tail.block > after.0) {
            Some(tail) => (tail.parts.iter())
                .try_for_each(|part| block::play(part, sink).ok_or(StoreError::Corrupt)),
            None if after.0 == tail::SLOT_BLOCK => Err(StoreError::NoSamples(session_id)),
            None => Ok(()),
        }
    }

    /// Whether blocks are missing from among a session's samples, as after a full disk.
    pub(crate) fn has_lost_samples(&self, session_id: i64) -> Result<bool, StoreError> {
        let query = "SELECT coalesce(max(block) + 1, 0), count(DISTINCT block) FROM samples
                     WHERE session_id = ?1 AND block >= 0";
        self.with(|db| {
            let before_tail = tail::read(db, session_id)?.map_or(0, |tail| tail.block);
            let (numbered, kept): (i64, i64) =
                db.query_row(query, [session_id], |row| row.try_into())?;
            Ok(numbered.max(before_tail) > kept)
        })
    }

    fn block_after(
        &self,
        id: i64,
        after: (i64, i64),
    ) -> Result<Option<(i64, i64, Vec<u8>)>, StoreError> {
        self.with(|db| {
            let mut query = db.prepare_cached(
                "SELECT block, part, bytes FROM samples WHERE session_id = ?1
                 AND (block, part) > (?2, ?3) ORDER BY block, part LIMIT 1",
            )?;
            Ok(query.query_row([id, after.0, after.1], |row| row.try_into()).optional()?)
        })
    }

    /// For how many days raw samples are kept. `None`, the default, keeps them for good.
    pub fn keep_samples_days(&self) -> Result<Option<u32>, StoreError> {
        self.setting(RETENTION_KEY)
    }

    /// Sets that, and drops older samples now and after each session. Steps and results stay.
    pub fn set_keep_samples_days(&self, days: Option<u32>, now: Moment) -> Result<(), StoreError> {
        self.set_setting(RETENTION_KEY, days.as_ref())?;
        self.drop_old_samples(now, 1)
    }

    /// Age counts from `now` or from the `latest`th last session to be stored, whichever is earlier.
    /// One session with a wrong clock therefore cannot age the whole history.
    pub(super) fn drop_old_samples(&self, now: Moment, latest: i64) -> Result<(), StoreError> {
        let Some(days) = self.keep_samples_days()? else { return Ok(()) };
        let old = "session_id IN (SELECT id FROM sessions WHERE state != 'recording' AND started_ms + ?2 <=
            min(?1, (SELECT min(started_ms) FROM (SELECT started_ms FROM sessions ORDER BY id DESC LIMIT ?3))))";
        let values = [now.unix_ms(), i64::from(days) * 86_400_000, latest];
        let has_old = self.with(|db| {
            Ok(db.prepare(&format!("SELECT 1 FROM samples WHERE {old}"))?.exists(values)?)
        })?;
        if !has_old {
            return Ok(());
        }
        self.erase(|db| {
            Ok(db.execute(&format!("DELETE FROM samples WHERE {old}"), values).map(drop)?)
        })
    }
}
