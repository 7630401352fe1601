//! How a walk or a replay ends.

use crate::gait::Event;
use crate::link::LinkReport;
use crate::session::{Analysis, Session};
use crate::store::StoreError;

/// The result of a walk or a replay.
#[non_exhaustive]
pub struct Outcome {
    /// What was found.
    pub analysis: Analysis,
    /// How the links did.
    pub links: LinkReport,
    /// Set if the end of the session could not be stored. The analysis then has no list of steps.
    pub unsaved: Option<Unsaved>,
    /// Why the walk's trace is incomplete, if it is.
    pub trace_error: Option<StoreError>,
}

/// A session whose end still waits to be stored. If it is dropped, the store keeps what had been
/// saved, as an interrupted session.
pub struct Unsaved {
    error: StoreError,
    session: Box<Session>,
}

impl Unsaved {
    /// Why it could not be stored.
    pub fn error(&self) -> &StoreError {
        &self.error
    }

    /// Tries again, as after making room. It blocks.
    pub fn retry(mut self) -> Result<Analysis, Unsaved> {
        self.session.finish().map_err(|error| Unsaved { error, ..self })
    }
}

impl Outcome {
    /// Ends the session. One without a single sample is removed from the store.
    pub(super) fn of(
        mut session: Session,
        links: LinkReport,
        mut on_event: impl FnMut(Event),
        trace_error: Option<StoreError>,
    ) -> Outcome {
        if let Some(error) = &trace_error {
            session.warn(format!("the trace is incomplete: {error}"));
        }
        for (foot, link) in links.feet.iter() {
            if link.connections > 1 {
                session.warn(format!(
                    "the {foot} insole had to be connected {} times",
                    link.connections
                ));
            }
            if let Some(share) = link.share_read {
                session.warn(format!("the {foot} insole saved battery: its pressure was rebuilt from {:.0} % of its cells", 100.0 * share));
            }
            if link.malformed > 0 {
                session.warn(format!(
                    "malformed packets of the {foot} insole were skipped: {}",
                    link.malformed
                ));
            }
        }
        if links.feet.iter().all(|(_, link)| link.samples == 0) {
            let analysis = Analysis { session_id: None, ..session.result() };
            session.discard().ok();
            return Outcome { analysis, links, trace_error, unsaved: None };
        }
        let finished = session.finish();
        // The last steps are confirmed only by the end.
        session.take_events().for_each(&mut on_event);
        match finished {
            Ok(analysis) => Outcome { analysis, links, trace_error, unsaved: None },
            Err(error) => {
                let analysis = session.result();
                Outcome {
                    analysis,
                    links,
                    trace_error,
                    unsaved: Some(Unsaved { error, session: Box::new(session) }),
                }
            }
        }
    }
}
