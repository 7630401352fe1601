//! The wearer's walk tests so far, and when to offer another.

use std::collections::BTreeSet;

use super::{History, Level, Walk};
use crate::assessment::{TestKind, WalkTest};

/// Recovery seldom passes a test's noise in less time.
const DAYS_BETWEEN_TESTS: i64 = 14;
/// The wearer first gets used to the insoles.
const WALKING_DAYS_BEFORE_FIRST: usize = 3;
/// An offer that is passed over comes again after this many walking days.
const WALKING_DAYS_BETWEEN_OFFERS: usize = 5;
/// A test is not suggested to someone who has not lately walked for half of its two minutes.
const LEAST_WALK_S: f64 = 60.0;

impl History {
    /// Oldest first.
    pub(crate) fn tests(
        &self,
        kind: TestKind,
    ) -> impl DoubleEndedIterator<Item = (&Walk, &WalkTest)> {
        let tests = self.walks.iter().filter_map(|walk| Some((walk, walk.measures.test.as_ref()?)));
        tests.filter(move |(_, test)| test.kind == kind)
    }

    /// The test to offer today, if one is due: the kind of the last, so that the two can be compared.
    pub(crate) fn due_test(&self) -> Option<TestKind> {
        let mut tests = self.walks.iter().filter_map(|walk| Some((walk, walk.measures.test?)));
        let last = tests.rfind(|(_, test)| test.steps > 0);
        let from_day = last.map_or(i64::MIN, |(walk, _)| self.day_of(walk) + DAYS_BETWEEN_TESTS);
        let walked = self.walks.iter().filter(|walk| walk.steps > 0).map(|walk| self.day_of(walk));
        let days: BTreeSet<i64> =
            walked.filter(|day| (from_day..self.today()).contains(day)).collect();
        let waited_days = if last.is_some() { 0 } else { WALKING_DAYS_BEFORE_FIRST };
        let is_turn = self.today() >= from_day
            && days.len().checked_sub(waited_days)?.is_multiple_of(WALKING_DAYS_BETWEEN_OFFERS);
        (is_turn && self.is_up_to_a_test())
            .then(|| last.map_or(TestKind::TwoMinute, |(_, test)| test.kind))
    }

    fn is_up_to_a_test(&self) -> bool {
        let is_recent = |walk: &&Walk| self.today() - self.day_of(walk) <= DAYS_BETWEEN_TESTS;
        let feels_unwell = self.check_in.is_some_and(|said| {
            [said.pain, said.tiredness].contains(&Some(Level::High))
                || said.confidence == Some(Level::Low)
        });
        self.walks.iter().filter(is_recent).any(|walk| walk.walking_s >= LEAST_WALK_S)
            && !feels_unwell
            && self.standing_alarm().is_none()
    }
}
