//! What feedback knows, gathered from a store or from one analysis alone.

use super::Analysis;
use crate::feedback::{Detail, History, Walk};
use crate::insole::Moment;
use crate::store::{Store, StoreError, alarms};

const DAY_S: f64 = 86_400.0;

pub(crate) fn at(store: &Store, now: Moment) -> Result<History, StoreError> {
    let mut walks = store.walks()?;
    // A walk stamped by a clock that was far ahead would stay "the last walk" for years.
    walks.retain(|walk| walk.started <= now.plus_s(DAY_S));
    of(store, walks, now, now)
}

pub(crate) fn up_to(store: &Store, session_id: i64) -> Result<History, StoreError> {
    let session = store.session(session_id)?;
    let mut walks = store.walks()?;
    let count =
        walks.iter().position(|walk| walk.id == session_id).ok_or(StoreError::Recording)? + 1;
    let day_end = session.started.plus_s(DAY_S);
    let until = walks.get(count).map_or(day_end, |next| next.started.plus_s(-0.001).min(day_end));
    walks.truncate(count);
    walks.retain(|walk| walk.is_simulated == session.simulated);
    of(store, walks, session.started, until)
}

/// Check-ins count up to `until`.
pub(crate) fn of(
    store: &Store,
    mut walks: Vec<Walk>,
    now: Moment,
    until: Moment,
) -> Result<History, StoreError> {
    // Practice walks never mix with real ones.
    if walks.iter().any(|walk| !walk.is_simulated) {
        walks.retain(|walk| !walk.is_simulated);
    }
    let since = walks.last().map(|walk| walk.started).max(Some(now.plus_s(-2.0 * DAY_S)));
    let detail = |walk: &Walk| {
        store.analysis(walk.id).map(|analysis| (Detail::of(&analysis), analysis.affected))
    };
    let (latest, affected) = walks.last().map(detail).transpose()?.unzip();
    // Like the walks, practice alarms give way to real ones, and one from a wild clock waits.
    let is_practice = walks.last().is_some_and(|walk| walk.is_simulated);
    let latest_time = walks.last().map_or(until, |walk| walk.started.max(until));
    let mut alarms = alarms::all(store)?;
    alarms.retain(|alarm| alarm.simulated == is_practice && alarm.at <= latest_time);
    let mut check_ins = store.check_ins()?;
    check_ins.retain(|(at, _)| at.unix_ms() <= until.unix_ms());
    let since_ms = since.unwrap_or(now).unix_ms();
    let check_in = check_ins.last().filter(|(at, _)| at.unix_ms() >= since_ms);
    let mut history = History {
        now,
        affected: store.profile()?.affected.or(affected.flatten()),
        latest,
        check_in: check_in.map(|&(_, check_in)| check_in),
        check_ins,
        alarms,
        notes: store.notes()?,
        set_goals: store.fixed_goals()?,
        community: store.community()?,
        reference: store.models()?.into_iter().find(|model| model.reference().is_some()),
        walks,
        best: None,
    };
    history.best = history.best_walk().map(detail).transpose()?.map(|(best, _)| best);
    Ok(history)
}

impl Detail {
    fn of(analysis: &Analysis) -> Detail {
        Detail { summary: analysis.summary.clone(), assessment: analysis.assessment.clone() }
    }
}

impl Analysis {
    /// A history of this walk alone.
    pub(crate) fn as_history(&self) -> History {
        History {
            now: self.started.unwrap_or_default(),
            affected: self.affected,
            walks: vec![self.as_walk()],
            latest: Some(Detail::of(self)),
            ..History::default()
        }
    }
}
