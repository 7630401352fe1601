//! The screens of a store, or of one analysis alone.

use super::Analysis;
use crate::assessment::{Measure, TestKind};
use crate::feedback::{self, Catalogue, Detail, Goal, History, Screen, ScreenKind, Walk};
use crate::insole::Moment;
use crate::store::{Store, StoreError, alarms};

const DAY_S: f64 = 86_400.0;

impl Store {
    /// A screen as it stands at `now`. [`ScreenKind::Result`] is of the last walk.
    pub fn screen(
        &self,
        kind: ScreenKind,
        now: Moment,
        words: &Catalogue,
    ) -> Result<Screen, StoreError> {
        Ok(feedback::screen(kind, &self.history_at(now)?, words))
    }

    /// The result of any one session, as it was on its day.
    pub fn result_screen(&self, session_id: i64, words: &Catalogue) -> Result<Screen, StoreError> {
        Ok(feedback::screen(ScreenKind::Result, &self.history_up_to(session_id)?, words))
    }

    /// Today's goals.
    pub fn goals(&self, now: Moment) -> Result<Vec<Goal>, StoreError> {
        Ok(feedback::goals(&self.history_at(now)?))
    }

    /// The walk test to offer the wearer today, if one is due. They may take one on any day.
    pub fn due_test(&self, now: Moment) -> Result<Option<TestKind>, StoreError> {
        Ok(self.history_at(now)?.due_test())
    }

    /// Ends the advice to contact the care team that is showing at `now`, since the wearer says
    /// that they have. It stays in the report. Gives whether there was any.
    pub fn see_to_alarm(&self, now: Moment) -> Result<bool, StoreError> {
        let history = self.history_at(now)?;
        history.standing_alarms().try_for_each(|alarm| alarms::mark_seen_to(self, alarm, now))?;
        Ok(history.standing_alarm().is_some())
    }

    pub(crate) fn has_standing_alarm(&self, now: Moment) -> Result<bool, StoreError> {
        Ok(self.history_at(now)?.standing_alarm().is_some())
    }

    /// The sessions whose whole result a screen draws, or may come to draw, as "my best step".
    pub(crate) fn best_session_ids(&self, now: Moment) -> Result<Vec<i64>, StoreError> {
        let history = self.history_at(now)?;
        let furthest = history.measured(Measure::Roll).max_by(|a, b| a.1.total_cmp(&b.1));
        let best = history.best_walk().into_iter().chain(furthest.map(|(walk, _)| walk));
        Ok(best.map(|walk| walk.id).collect())
    }

    pub(super) fn history_at(&self, now: Moment) -> Result<History, StoreError> {
        let mut walks = self.walks()?;
        // A walk stamped by a clock that was far ahead would stay "the last walk" for years.
        walks.retain(|walk| walk.started <= now.plus_s(DAY_S));
        self.history_of(walks, now, now)
    }

    pub(super) fn history_up_to(&self, session_id: i64) -> Result<History, StoreError> {
        let session = self.session(session_id)?;
        let mut walks = self.walks()?;
        let count =
            walks.iter().position(|walk| walk.id == session_id).ok_or(StoreError::Recording)? + 1;
        let day_end = session.started.plus_s(DAY_S);
        let until =
            walks.get(count).map_or(day_end, |next| next.started.plus_s(-0.001).min(day_end));
        walks.truncate(count);
        walks.retain(|walk| walk.is_simulated == session.simulated);
        self.history_of(walks, session.started, until)
    }

    /// Check-ins count up to `until`.
    pub(super) fn history_of(
        &self,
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
            self.analysis(walk.id).map(|analysis| (Detail::of(&analysis), analysis.affected))
        };
        let (latest, affected) = walks.last().map(detail).transpose()?.unzip();
        // Like the walks, practice alarms give way to real ones, and one from a wild clock waits.
        let is_practice = walks.last().is_some_and(|walk| walk.is_simulated);
        let latest_time = walks.last().map_or(until, |walk| walk.started.max(until));
        let mut alarms = alarms::all(self)?;
        alarms.retain(|alarm| alarm.simulated == is_practice && alarm.at <= latest_time);
        let mut check_ins = self.check_ins()?;
        check_ins.retain(|(at, _)| at.unix_ms() <= until.unix_ms());
        let since_ms = since.unwrap_or(now).unix_ms();
        let check_in = check_ins.last().filter(|(at, _)| at.unix_ms() >= since_ms);
        let mut history = History {
            now,
            affected: self.profile()?.affected.or(affected.flatten()),
            latest,
            check_in: check_in.map(|&(_, check_in)| check_in),
            check_ins,
            alarms,
            notes: self.notes()?,
            set_goals: self.fixed_goals()?,
            community: self.community()?,
            reference: self.models()?.into_iter().find(|model| model.reference().is_some()),
            walks,
            best: None,
        };
        history.best = history.best_walk().map(detail).transpose()?.map(|(best, _)| best);
        Ok(history)
    }
}

impl Detail {
    fn of(analysis: &Analysis) -> Detail {
        Detail { summary: analysis.summary.clone(), assessment: analysis.assessment.clone() }
    }
}

impl Analysis {
    /// A history of this walk alone.
    pub(super) fn as_history(&self) -> History {
        History {
            now: self.started.unwrap_or_default(),
            affected: self.affected,
            walks: vec![self.as_walk()],
            latest: Some(Detail::of(self)),
            ..History::default()
        }
    }
}
