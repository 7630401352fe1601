//! The check of real insoles against what their codec assumes.

use std::sync::Arc;

use evenstep_core::session::live::{self, LiveError};
use tokio::sync::{Mutex, mpsc, watch};

use super::Radio;
use crate::error::{EvenstepError, Problem, Result};
use crate::mirror::Mirror;
use crate::runtime::{runtime, unless};
use crate::store::Store;
use crate::wearer::Foot;

open_enum! {
    /// What to do with the feet during a check. The four presses are done seated.
    CheckPosture = live::Posture { Lift, Heel, Toes, InnerEdge, OuterEdge, Stand, Walk, }
}

record! {
    /// One part of a check, which starts now.
    CheckPrompt = live::CheckPrompt {
        /// Its place, from 1.
        number: i32,
        count: i32,
        posture: CheckPosture,
        /// The foot to press, if one is to be.
        foot: Option<Foot>,
        seconds: f64,
        /// The instruction in English.
        text: String,
    }
}

open_enum! {
    /// One thing that a codec assumes.
    CheckTopic = live::CheckTopic {
        Packets, Side, Direction, SensorOrder, Units, Rate, Clock, Loss, Gravity, Rotation, Steps,
    }
}

open_enum! {
    /// How an assumption fared.
    CheckVerdict = live::CheckVerdict { Agrees, Disagrees, Unclear, NotApplicable, }
}

record! {
    /// One assumption about one insole.
    CheckFinding = live::CheckFinding {
        /// The foot that the insole is paired with.
        foot: Foot,
        topic: CheckTopic,
        verdict: CheckVerdict,
        /// What was measured, in English.
        detail: String,
    }
}

record! {
    /// The result of a check.
    CheckReport = live::CheckReport {
        /// Whether nothing disagrees and nothing is unclear.
        passed: bool,
        findings: Vec<CheckFinding>,
    }
}

/// A check under way. Releasing it ends it.
#[derive(uniffi::Object)]
pub struct InsoleCheck {
    prompts: Mutex<mpsc::UnboundedReceiver<live::CheckPrompt>>,
    report: watch::Receiver<Option<Result<CheckReport>>>,
    cancelled: watch::Sender<bool>,
}

#[uniffi::export]
impl Store {
    /// Checks the paired insoles against what their codec assumes, in under two minutes. It is for
    /// whoever first tries a make of insole. The trace, for a bug report, must be a new file.
    #[uniffi::method(default(trace_path = None, high_rate = false))]
    pub async fn check_insoles(
        &self,
        radio: Arc<Radio>,
        trace_path: Option<String>,
        high_rate: bool,
    ) -> Result<Arc<InsoleCheck>> {
        let (claim, pairing) = (self.claim_insoles()?, self.paired().await?);
        let mut options = live::CheckOptions::default();
        options.trace = trace_path.map(Into::into);
        options.high_rate = high_rate;
        let (prompter, prompts) = mpsc::unbounded_channel();
        let (reporter, report) = watch::channel(None);
        let (cancelled, mut cancellation) = watch::channel(false);
        runtime()?.spawn(async move {
            let on_prompt = move |prompt| _ = prompter.send(prompt);
            let checked = tokio::select! {
                checked = live::check_insoles(radio.0.clone(), &pairing, options, on_prompt) => Some(checked),
                _ = cancellation.changed() => None,
            };
            // Before the report, so that whoever has it can start a walk.
            drop(claim);
            reporter.send_replace(checked.map(|it| it.map(Mirror::of).map_err(writing_error)));
        });
        Ok(Arc::new(InsoleCheck { prompts: Mutex::new(prompts), report, cancelled }))
    }
}

fn writing_error(error: LiveError) -> EvenstepError {
    match error {
        LiveError::Trace(error) => EvenstepError::new(Problem::NotWritable, error),
        other => other.into(),
    }
}

#[uniffi::export]
impl InsoleCheck {
    /// Waits for the next thing to ask of the wearer. Gives nothing once the check is over.
    pub async fn next_prompt(&self) -> Result<Option<CheckPrompt>> {
        let next = async { self.prompts.lock().await.recv().await };
        Ok(Mirror::of(unless(&self.cancelled, next).await.flatten()))
    }

    /// Waits for the end. Gives nothing if the check was cancelled.
    pub async fn report(&self) -> Result<Option<CheckReport>> {
        let mut report = self.report.clone();
        let ended = report.wait_for(Option::is_some).await;
        ended.ok().and_then(|report| report.clone()).transpose()
    }

    /// Disconnects, and ends any wait.
    pub fn cancel(&self) {
        self.cancelled.send_replace(true);
    }
}
