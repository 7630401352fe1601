//! Runs what takes time outside the machine's step: the disk, the radio and the wearer's permission.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use futures::FutureExt;
use tokio::task::AbortHandle;

use super::{Action, Input, Machine, Outcome};
use crate::app::Effect;
use crate::app::flows::Trouble;
use crate::link::Transport;

#[derive(Clone)]
pub(in crate::app) struct Radio {
    pub transport: Arc<dyn Transport>,
    pub is_location_off: bool,
}

/// What the wearer sees while slow work runs.
pub(in crate::app) enum Wait {
    /// The same page, since the work is brief.
    Briefly,
    /// A page with the message of this key.
    Saying(&'static str),
    /// The same with Back, which abandons the work.
    UntilBack(&'static str),
}

/// Slow work. While it runs, the page's own buttons do nothing, so a second tap does no harm.
pub(super) struct Job {
    number: u64,
    pub wait: Wait,
    task: AbortHandle,
}

impl Machine {
    /// Runs an action, and remembers it for Try again.
    pub fn attempt(&mut self, action: &Action) -> Outcome {
        self.attempt = action.clone();
        action(self)
    }

    /// Goes on once the phone has given its radio. The wearer may leave the page meanwhile.
    pub fn with_radio(
        &mut self,
        radio_use: impl FnOnce(&mut Machine, Radio) -> Outcome + Send + 'static,
    ) -> Outcome {
        self.radio_use = Some(Box::new(radio_use));
        self.ask_phone(Effect::AskForRadio)
    }

    /// Runs `work` in the background, and then `sequel` with its result.
    pub fn spawn<T: Send + 'static>(
        &self,
        work: impl Future<Output = Outcome<T>> + Send + 'static,
        sequel: impl FnOnce(&mut Machine, Outcome<T>) -> Outcome + Send + 'static,
    ) -> AbortHandle {
        let post = self.post.clone();
        let task = tokio::spawn(async move {
            let result = AssertUnwindSafe(work).catch_unwind().await;
            let result = result.unwrap_or(Err(Trouble::Failed));
            post.send(Input::Sequel(Box::new(|app| sequel(app, result)))).ok();
        });
        task.abort_handle()
    }

    /// The same while the wearer waits. A failure gets a page.
    pub fn work<T: Send + 'static>(
        &mut self,
        wait: Wait,
        work: impl Future<Output = Outcome<T>> + Send + 'static,
        sequel: impl FnOnce(&mut Machine, T) -> Outcome + Send + 'static,
    ) -> Outcome {
        self.jobs_started += 1;
        let number = self.jobs_started;
        let task = self.spawn(work, move |app, result| {
            let Some(job) = app.job.take_if(|job| job.number == number) else { return Ok(()) };
            if !matches!(job.wait, Wait::Briefly) {
                app.moved()?;
            }
            sequel(app, result?)
        });
        let has_own_page = !matches!(wait, Wait::Briefly);
        self.job = Some(Job { number, wait, task });
        if has_own_page { self.moved() } else { Ok(()) }
    }

    pub(super) fn abandon_job(&mut self) {
        if let Some(job) = self.job.take_if(|job| matches!(job.wait, Wait::UntilBack(_))) {
            job.task.abort();
            self.moved().ok();
        }
    }
}

/// Does disk work on a thread that may block.
pub(in crate::app) async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Outcome<T> + Send + 'static,
) -> Outcome<T> {
    tokio::task::spawn_blocking(work).await.unwrap_or(Err(Trouble::Failed))
}
