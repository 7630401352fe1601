//! Checks real insoles against what their codec assumes, while someone follows a short script.
//!
//! `script` is what they are asked to do, `measures` sums up the decoded frames of each part of it,
//! and `sensors` and `signals` judge those sums. The gait engine is not involved, since it repairs
//! some of the very faults that are looked for.

mod measures;
mod report;
mod script;
mod sensors;
mod signals;

use std::fs::File;
use std::path::PathBuf;
use std::sync::Arc;

pub use report::{CheckFinding, CheckReport, CheckTopic, CheckVerdict};
pub use script::{CheckPrompt, Posture};

use super::LiveError;
use super::events::Hub;
use super::walk::{WalkOptions, open_links};
use crate::insole::{Foot, Moment};
use crate::link::record::{Body, Record};
use crate::link::{Inbox, LinkError, Pairing, Receiver, Transport};
use crate::recording::trace::{Header, TraceError, TraceWriter};
use measures::Measures;

const LOOK_EVERY_MS: u32 = 250;
/// Long enough for a search and one whole attempt to connect.
const MOST_LOOKS_TO_START: u32 = 45_000 / LOOK_EVERY_MS;

/// The settings of one check.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CheckOptions {
    /// A new file for the raw packets, the prompts and what disagrees.
    pub trace: Option<PathBuf>,
    /// Whether to check the family's faster mode.
    pub high_rate: bool,
}

/// Moves records from the inbox into the measures and the trace.
struct Examiner {
    inbox: Arc<Inbox>,
    receiver: Receiver,
    measures: Measures,
    trace: Option<TraceWriter<File>>,
    records: Vec<u8>,
}

impl Examiner {
    fn collect(&mut self) -> Result<(), TraceError> {
        self.inbox.collect(&mut self.records);
        let mut rest = self.records.as_slice();
        while let Some(record) = Record::take(&mut rest) {
            if let Body::Prompt(_) = record.body {
                self.measures.begin_next_part(record.at_us as f64 / 1e6);
            }
            self.receiver.take(&record, &mut self.measures);
        }
        let Some(trace) = &mut self.trace else { return Ok(()) };
        trace.queue(&self.records);
        Ok(trace.flush()?)
    }

    async fn look(&mut self) -> Result<(), TraceError> {
        tokio::time::sleep(self.inbox.real(LOOK_EVERY_MS)).await;
        self.collect()
    }

    async fn run(
        &mut self,
        on_prompt: &mut (dyn FnMut(CheckPrompt) + Send),
    ) -> Result<CheckReport, TraceError> {
        for _ in 0..MOST_LOOKS_TO_START {
            if !self.measures.has_both_feet() {
                self.look().await?;
            }
        }
        // Without samples from both, nobody is put through the script. The trace shows what came.
        let script = if self.measures.has_both_feet() { script::prompts() } else { Vec::new() };
        for prompt in script {
            self.inbox.push(Foot::Left, Body::Prompt(prompt.text.as_bytes()));
            let ends =
                tokio::time::Instant::now() + self.inbox.real((prompt.seconds * 1000.0) as u32);
            on_prompt(prompt);
            while tokio::time::Instant::now() < ends {
                self.look().await?;
            }
        }
        let report = CheckReport::of(&self.measures, &self.receiver);
        for finding in report.findings.iter().filter(|it| it.verdict == CheckVerdict::Disagrees) {
            let note =
                format!("the check of the {} insole found: {}", finding.foot, finding.detail);
            self.inbox.push(finding.foot, Body::Note(note.as_bytes()));
        }
        self.inbox.push(Foot::Left, Body::End);
        self.collect()?;
        Ok(report)
    }
}

/// Connects, and for under two minutes asks the wearer to lift, press, stand and walk. Show each
/// prompt as it comes. It is for whoever first tries a make of insole, and not for a patient.
///
/// Dropping the future disconnects, and leaves the trace as far as it got.
pub async fn check_insoles(
    transport: Arc<dyn Transport>,
    pairing: &Pairing,
    options: CheckOptions,
    mut on_prompt: impl FnMut(CheckPrompt) + Send,
) -> Result<CheckReport, LiveError> {
    let simulated = transport.simulated_speed().is_some();
    let header = Header { simulated, started: Some(Moment::now()), ..Header::default() };
    let (hub, high_rate) = (Arc::new(Hub::new()), options.high_rate);
    let sensing = crate::sparse::Sensing::Full;
    let settings = WalkOptions { high_rate, sensing, ..WalkOptions::default() };
    let links = open_links(transport, pairing, &settings, hub.clone()).await?;
    let examine = async {
        let create = |path| TraceWriter::new(File::create_new(path)?, &header);
        let mut examiner = Examiner {
            inbox: links.inbox.clone(),
            receiver: Receiver::new(0.0),
            measures: Measures::default(),
            trace: options.trace.as_ref().map(create).transpose()?,
            records: Vec::new(),
        };
        examiner.run(&mut on_prompt).await
    };
    let report = examine.await;
    let cause = super::sides::link_trouble(&hub);
    links.close().await;
    let report = report?;
    if report.links.feet.iter().any(|(_, link)| link.connections == 0) {
        return Err(cause.unwrap_or(LinkError::OutOfReach).into());
    }
    Ok(report)
}
