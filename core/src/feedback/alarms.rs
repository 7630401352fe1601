//! Advice to contact the care team. A walk raises it once, and from then on it is a stored fact.

use serde::Serialize;

use super::{History, Walk};
use crate::assessment::{Change, Measure};
use crate::insole::Moment;

/// Where several fell at once, the first of these is named.
const WATCHED: [Measure; 3] = [Measure::Speed, Measure::Cadence, Measure::Evenness];
/// A fall that the wearer has seen to is taken as known for this long.
const KNOWN_DAYS: i64 = 14;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum AlarmKind {
    /// One walk far below the last ones: call today.
    SuddenFall,
    /// Days or weeks of worse walking: tell them soon.
    SlowDecline,
}

impl AlarmKind {
    /// As stored, and as in JSON.
    pub(crate) fn name(self) -> &'static str {
        match self {
            AlarmKind::SuddenFall => "sudden_fall",
            AlarmKind::SlowDecline => "slow_decline",
        }
    }

    /// How many days after its own it is shown.
    pub(crate) fn shown_days(self) -> i64 {
        match self {
            AlarmKind::SuddenFall => 2,
            AlarmKind::SlowDecline => 28,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Alarm {
    #[serde(skip)]
    pub id: i64,
    pub kind: AlarmKind,
    /// When the walk that raised it began.
    pub at: Moment,
    pub simulated: bool,
    /// `None` once that walk has been deleted, which takes its figures along.
    pub change: Option<Change>,
    /// When the wearer said that they had told their care team.
    pub seen_to: Option<Moment>,
}

impl History {
    fn days_after(&self, alarm: &Alarm) -> i64 {
        self.today() - alarm.at.local_day()
    }

    /// The alarms whose time has not run out, whether or not they have been seen to.
    pub(super) fn current_alarms(&self) -> impl Iterator<Item = &Alarm> {
        self.alarms.iter().filter(|alarm| self.days_after(alarm) <= alarm.kind.shown_days())
    }

    pub(crate) fn standing_alarms(&self) -> impl Iterator<Item = &Alarm> {
        self.current_alarms().filter(|alarm| alarm.seen_to.is_none())
    }

    /// The one to show: a sudden fall before a slow decline, and then the newest.
    pub(crate) fn standing_alarm(&self) -> Option<&Alarm> {
        self.standing_alarms().max_by_key(|alarm| alarm.kind == AlarmKind::SuddenFall)
    }

    /// The alarm that the last walk raises, if any.
    pub(crate) fn new_alarm(&self) -> Option<Alarm> {
        let walk: &Walk = self.walks.last()?;
        let accounts: Vec<_> = WATCHED.iter().filter_map(|&it| self.account(it, walk)).collect();
        let last_sudden = self.alarms.iter().rfind(|alarm| alarm.kind == AlarmKind::SuddenFall);
        let has_seen_to = last_sudden
            .is_some_and(|alarm| alarm.seen_to.is_some() && self.days_after(alarm) <= KNOWN_DAYS);
        // Each decline is told once, so the next is measured from the last advice, or from the day
        // that the care team heard of it.
        let is_told = |it: &&Alarm| it.kind == AlarmKind::SlowDecline || it.seen_to.is_some();
        let told = self.alarms.iter().rfind(is_told).map(|it| it.seen_to.unwrap_or(it.at));
        let from_day = told.map_or(i64::MIN, Moment::local_day);
        let (kind, change) = match accounts.iter().find_map(|it| it.sudden_fall(has_seen_to)) {
            Some(fall) => (AlarmKind::SuddenFall, fall),
            None => {
                (AlarmKind::SlowDecline, accounts.iter().find_map(|it| it.slow_decline(from_day))?)
            }
        };
        let (at, simulated) = (walk.started, walk.is_simulated);
        Some(Alarm { id: 0, kind, at, simulated, change: Some(change), seen_to: None })
    }
}
