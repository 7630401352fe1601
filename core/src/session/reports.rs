//! Gathers what a report needs, from a store or from one analysis.

use super::Analysis;
use crate::feedback::{Catalogue, History, Walk};
use crate::gait::Step;
use crate::insole::Moment;
use crate::report::{self, Material};
use crate::store::{Store, StoreError};

/// More dots than this cannot be told apart.
const MAX_DRAWN_STEPS: usize = 1500;

/// Odd, so that both feet are drawn.
fn every_nth(steps: u32) -> usize {
    (steps as usize).div_ceil(MAX_DRAWN_STEPS) | 1
}

impl Analysis {
    /// A self-contained HTML report of this session alone. It draws the steps that were kept.
    pub fn report(&self, words: &Catalogue) -> String {
        let steps: Vec<Step> =
            self.steps.iter().step_by(every_nth(self.summary.steps)).cloned().collect();
        let history = &self.as_history();
        report::page(&Material {
            name: None,
            history,
            period: None,
            analysis: self,
            steps: &steps,
            rivermead: &[],
            words,
        })
    }
}

impl Store {
    /// A self-contained HTML report of one session, with the trends up to it.
    pub fn session_report(&self, session_id: i64, words: &Catalogue) -> Result<String, StoreError> {
        self.report(&self.history_up_to(session_id)?, None, words)
    }

    /// The same for the sessions that began from `from` to `to`.
    pub fn period_report(
        &self,
        from: Moment,
        to: Moment,
        words: &Catalogue,
    ) -> Result<String, StoreError> {
        let mut walks = self.walks()?;
        walks.retain(|walk| walk.started.unix_ms() <= to.unix_ms());
        let now = walks.last().map_or(to, |walk| walk.started);
        let history = self.history_of(walks, now, to)?;
        let first = history.walks.partition_point(|walk| walk.started.unix_ms() < from.unix_ms());
        self.report(&history, Some(&history.walks[first..]), words)
    }

    fn report(
        &self,
        history: &History,
        period: Option<&[Walk]>,
        words: &Catalogue,
    ) -> Result<String, StoreError> {
        let last = period.unwrap_or(&history.walks).last();
        let last = last
            .ok_or_else(|| StoreError::Invalid("there is no session in that period".to_owned()))?;
        let steps = self
            .steps(last.id)
            .enumerate()
            .filter(|(index, step)| step.is_err() || index % every_nth(last.steps) == 0);
        Ok(report::page(&Material {
            name: self.profile()?.name.as_deref(),
            history,
            period,
            analysis: &self.analysis(last.id)?,
            steps: &steps.map(|(_, step)| step).collect::<Result<Vec<_>, _>>()?,
            rivermead: &self.rivermead()?,
            words,
        }))
    }
}
