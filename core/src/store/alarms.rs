//! The table of alarms.

use rusqlite::{Connection, Row, params};

use super::{Store, StoreError};
use crate::feedback::{Alarm, AlarmKind, History};
use crate::insole::Moment;

/// Set when the last walks must be judged again: by the migration that added alarms, or by a walk
/// that arrives out of order.
const ARE_DUE_KEY: &str = "alarms_are_due";

/// Only a session's first result raises an alarm: analysing it again neither adds nor removes one.
pub(super) fn raise(db: &Connection, session_id: i64, alarm: &Alarm) -> rusqlite::Result<()> {
    let query = "SELECT state = 'recording' FROM sessions WHERE id = ?1";
    match db.query_row(query, [session_id], |row| row.get(0))? {
        true => insert(db, session_id, alarm),
        false => Ok(()),
    }
}

fn insert(db: &Connection, session_id: i64, alarm: &Alarm) -> rusqlite::Result<()> {
    let Alarm { at, simulated, kind, change, .. } = alarm;
    let change = serde_json::to_string(change).ok();
    db.execute(
        "INSERT INTO alarms (session_id, at_ms, utc_offset_s, simulated, kind, change)
         VALUES (?1, ?2, ?3, ?4, ?5, ?6)",
        params![session_id, at.unix_ms(), at.utc_offset_s(), simulated, kind.name(), change],
    )
    .map(drop)
}

fn alarm(row: &Row<'_>) -> rusqlite::Result<Alarm> {
    let is_slow = row.get::<_, String>("kind")? == AlarmKind::SlowDecline.name();
    let seen_ms: Option<i64> = row.get("seen_ms")?;
    let change: Option<String> = row.get("change")?;
    Ok(Alarm {
        id: row.get("id")?,
        kind: if is_slow { AlarmKind::SlowDecline } else { AlarmKind::SuddenFall },
        at: Moment::new(row.get("at_ms")?, row.get("utc_offset_s")?),
        simulated: row.get("simulated")?,
        change: change.and_then(|json| serde_json::from_str(&json).ok()),
        seen_to: seen_ms.zip(row.get("seen_utc_offset_s")?).map(|(ms, s)| Moment::new(ms, s)),
    })
}

/// Every alarm, oldest first.
pub(crate) fn all(store: &Store) -> Result<Vec<Alarm>, StoreError> {
    store.rows("SELECT * FROM alarms ORDER BY at_ms, id", alarm)
}

pub(crate) fn mark_seen_to(store: &Store, alarm: &Alarm, at: Moment) -> Result<(), StoreError> {
    let query = "UPDATE alarms SET seen_ms = ?2, seen_utc_offset_s = ?3 WHERE id = ?1";
    let at = at.max(alarm.at);
    let values = params![alarm.id, at.unix_ms(), at.utc_offset_s()];
    store.with(|db| Ok(db.execute(query, values).map(drop)?))
}

/// Stores the alarms of the last days' walks that they did not raise as they ended.
fn judge_last_days(store: &Store) -> Result<(), StoreError> {
    let (walks, affected) = (store.walks()?, store.profile()?.affected);
    let last_day = walks.last().map_or(0, |walk| walk.started.local_day());
    let first_day = last_day - AlarmKind::SuddenFall.shown_days();
    for walk in walks.iter().filter(|walk| walk.started.local_day() >= first_day) {
        let history = History::up_to(walk.clone(), &walks, all(store)?, affected);
        if let Some(alarm) = history.new_alarm() {
            store.with(|db| Ok(insert(db, walk.id, &alarm)?))?;
        }
    }
    Ok(())
}

/// A walk that is imported late can show that the ones after it were a fall.
pub(super) fn note_late_arrival(db: &Connection, session_id: i64) -> rusqlite::Result<()> {
    let query = "REPLACE INTO settings SELECT ?1, 'true' FROM sessions WHERE id = ?2
                 AND state = 'recording' AND started_ms < (SELECT max(started_ms) FROM sessions)";
    db.execute(query, params![ARE_DUE_KEY, session_id]).map(drop)
}

/// The history must open even on a full disk, so a failure leaves them for another time.
pub(crate) fn raise_those_due(store: &Store) {
    let raise_all = || {
        if store.setting::<bool>(ARE_DUE_KEY)?.is_none() {
            return Ok(());
        }
        judge_last_days(store)?;
        store.set_setting::<bool>(ARE_DUE_KEY, None)
    };
    if let Err(error) = raise_all() {
        log::warn!("earlier walks were not checked: {error}");
    }
}
