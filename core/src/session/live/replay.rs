//! A trace through the same path as a live walk, and a stored session back into a trace.

use std::io::Write;
use std::time::{Duration, Instant};

use super::pump::SAVE_EVERY;
use super::{LiveError, Outcome};
use crate::gait::Event;
use crate::recording::trace::{Ending, FrameWriter, Header, Trace, TraceError};
use crate::session::{Session, SessionOptions};
use crate::store::Store;

/// How much of the trace one call covers.
const STRIDE_US: i64 = 40_000;

/// The settings of one replay.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReplayOptions {
    /// How the session is labelled. What is left open is taken from the trace.
    pub session: SessionOptions,
    /// 1 is real time. Without it, the replay runs flat out.
    pub speed: Option<f64>,
}

/// A trace that is being replayed. It blocks, and needs no runtime.
pub struct Replay {
    trace: Trace,
    session: Session,
    speed: Option<f64>,
    started: Instant,
    saved: Instant,
    reached_us: i64,
}

impl Replay {
    /// Prepares the replay, as a new session if there is a store.
    pub fn new(
        trace: Trace,
        store: Option<&Store>,
        options: ReplayOptions,
    ) -> Result<Replay, LiveError> {
        let (ReplayOptions { session: mut labels, speed }, header) = (options, trace.header());
        if speed.is_some_and(|speed| speed.is_nan() || speed < 0.01) {
            return Err(LiveError::Speed);
        }
        labels.simulated |= header.simulated;
        labels.started = labels.started.or(header.started);
        labels.affected = labels.affected.or(header.affected);
        let (session, now) = (super::open_session(store, labels)?, Instant::now());
        Ok(Replay { trace, session, speed, started: now, saved: now, reached_us: 0 })
    }

    /// Moves on a little, waiting as the speed asks. Returns the seconds reached, or `None` at the end.
    pub fn advance(&mut self) -> Result<Option<f64>, LiveError> {
        let until_us = self.reached_us + STRIDE_US;
        while self.reached_us < until_us {
            let Some(at_us) = self.trace.advance(&mut self.session)? else { return Ok(None) };
            self.reached_us = self.reached_us.max(at_us);
        }
        let reached_s = self.reached_us as f64 / 1e6;
        if self.saved.elapsed() >= SAVE_EVERY {
            self.saved = Instant::now();
            // What fails here still waits, and the outcome reports it.
            self.session.save_frames().ok();
        }
        if let Some(speed) = self.speed {
            std::thread::sleep(
                Duration::from_secs_f64(reached_s / speed).saturating_sub(self.started.elapsed()),
            );
        }
        Ok(Some(reached_s))
    }

    /// What has happened since this was last called.
    pub fn take_events(&mut self) -> impl Iterator<Item = Event> + '_ {
        self.session.take_events()
    }

    /// Replays all that is left. After an error, nothing of the session is kept.
    pub fn run(mut self) -> Result<Outcome, LiveError> {
        loop {
            match self.advance() {
                Ok(Some(_)) => {}
                Ok(None) => return Ok(self.stop()),
                Err(error) => {
                    self.session.discard().ok();
                    return Err(error);
                }
            }
        }
    }

    /// Ends the session where the replay has got to.
    pub fn stop(mut self) -> Outcome {
        let inspection = self.trace.close(&mut self.session);
        let at_s = inspection.links.duration_s;
        inspection.notes.into_iter().for_each(|note| self.session.warn(note));
        match inspection.ending {
            Ending::Complete => {}
            Ending::Cut => {
                self.session.warn(format!("the trace is cut short; this is its first {at_s:.1} s"))
            }
            Ending::Damaged => {
                self.session.warn(format!("the trace is damaged; this is its first {at_s:.1} s"))
            }
        }
        Outcome::of(self.session, inspection.links, drop, None)
    }
}

/// Writes a stored session's samples as a trace, which replays to the same steps.
pub fn export_trace(store: &Store, session_id: i64, out: impl Write) -> Result<(), LiveError> {
    let (record, affected) = (store.session(session_id)?, store.analysis(session_id)?.affected);
    let header = Header {
        simulated: record.simulated,
        started: Some(record.started),
        affected,
        origin_s: 0.0,
    };
    let mut writer = FrameWriter::new(out, &header).map_err(TraceError::Io)?;
    store.play_samples(session_id, &mut writer)?;
    Ok(writer.finish().map_err(TraceError::Io)?)
}
