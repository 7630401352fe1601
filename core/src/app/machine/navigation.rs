//! Moves between places. Each move gives `Ok`, so that it can end an action.

use std::sync::Arc;

use super::{Machine, Outcome, Wait};
use crate::app::flows::first_run;
use crate::app::sheet::Sheet;
use crate::app::speaker::Rank;

impl Machine {
    pub fn go(
        &mut self,
        place: impl Fn(&Machine) -> Outcome<Sheet> + Send + Sync + 'static,
    ) -> Outcome {
        self.places.push(Arc::new(place));
        self.moved()
    }

    /// Goes to a place from which there is no way back.
    pub fn start_at(
        &mut self,
        place: impl Fn(&Machine) -> Outcome<Sheet> + Send + Sync + 'static,
    ) -> Outcome {
        self.places.clear();
        self.go(place)
    }

    /// Goes back to before the first place, as when the app opens. Try again then opens it.
    pub fn forget_places(&mut self) {
        self.attempt = Arc::new(first_run::open);
        self.places.clear();
        self.moved().ok();
    }

    pub fn can_go_back(&self) -> bool {
        match self.job.as_ref().map(|job| &job.wait) {
            Some(Wait::UntilBack(_)) => true,
            Some(Wait::Saying(_)) => false,
            Some(Wait::Briefly) | None => self.places.len() > 1,
        }
    }

    pub fn back(&mut self) -> Outcome {
        if self.job.is_some() {
            self.abandon_job();
            return Ok(());
        }
        self.back_by(1)
    }

    /// It stops at the first place.
    pub fn back_by(&mut self, count: usize) -> Outcome {
        if self.places.len() <= 1 {
            return Ok(());
        }
        self.places.truncate(self.places.len().saturating_sub(count).max(1));
        self.moved()
    }

    pub fn back_to_first(&mut self) -> Outcome {
        self.back_by(usize::MAX)
    }

    pub(super) fn moved(&mut self) -> Outcome {
        self.page_id += 1;
        self.radio_use = None;
        self.speaker.withdraw(|turn| turn.rank == Rank::Asked);
        Ok(())
    }
}
