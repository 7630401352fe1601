//! The one streaming path that live walks, replays and files all take.

use std::collections::VecDeque;

use super::analysis::SCHEMA;
use super::{Analysis, SessionOptions, warnings};
use crate::gait::{Curves, Engine, Event, Listener, Step, Summary, Tally};
use crate::insole::{Foot, Frame, FrameSink, Layout, Moment};
use crate::store::{Results, SessionRecord, SessionState, Store, StoreError, Writer};

/// Events that nobody takes are dropped, oldest first, past this many: a minute of walking.
const MAX_EVENTS: usize = 1024;

/// Turns frames into steps and findings, and stores them if asked. Feed it as a [`FrameSink`].
pub struct Session {
    engine: Engine,
    collector: Collector,
    /// Labels and outside warnings, which the results join at the end.
    heading: Analysis,
    /// False when the frames come from the store itself.
    saves_frames: bool,
    final_state: SessionState,
}

/// Takes what the engine finds.
struct Collector {
    tally: Tally,
    events: VecDeque<Event>,
    steps: Option<Vec<Step>>,
    writer: Option<Writer>,
}

impl Listener for Collector {
    fn event(&mut self, event: Event) {
        if self.events.len() == MAX_EVENTS {
            self.events.pop_front();
        }
        self.events.push_back(event);
    }

    fn step(&mut self, step: Step, _curves: &Curves) {
        self.tally.add(&step);
        if let Some(writer) = &mut self.writer {
            writer.add_step(&step);
        }
        if let Some(steps) = &mut self.steps {
            steps.push(step.clone());
        }
        self.event(Event::Step(step));
    }
}

impl Session {
    /// A session that stores nothing.
    pub fn new(options: SessionOptions) -> Session {
        let SessionOptions { source, simulated, note, affected, started, keep_steps } = options;
        Session {
            engine: Engine::default(),
            collector: Collector {
                tally: Tally::new(),
                events: VecDeque::with_capacity(MAX_EVENTS),
                steps: keep_steps.then(Vec::new),
                writer: None,
            },
            heading: Analysis {
                schema: SCHEMA,
                source,
                simulated,
                note,
                affected,
                started,
                ..Analysis::default()
            },
            saves_frames: true,
            final_state: SessionState::Complete,
        }
    }

    /// A session that is stored as it goes. If it is dropped unfinished, the store finds it
    /// interrupted when next opened.
    pub fn stored(store: &Store, mut options: SessionOptions) -> Result<Session, StoreError> {
        options.affected = options.affected.or(store.profile()?.affected);
        let record = SessionRecord {
            id: 0,
            started: *options.started.get_or_insert_with(Moment::now),
            state: SessionState::Recording,
            source: options.source.clone(),
            simulated: options.simulated,
            note: options.note.clone(),
            steps: 0,
            walking_s: 0.0,
        };
        let mut session = Session::new(options);
        let writer = Writer::begin(store, &record, &serde_json::to_string(&session.heading)?)?;
        session.heading.session_id = Some(writer.id());
        session.collector.writer = Some(writer);
        Ok(session)
    }

    /// A session whose results will replace those of a stored one.
    pub(super) fn replacing(
        writer: Writer,
        options: SessionOptions,
        state: SessionState,
    ) -> Session {
        let mut session =
            Session { saves_frames: false, final_state: state, ..Session::new(options) };
        session.heading.session_id = Some(writer.id());
        session.collector.writer = Some(writer);
        session
    }

    /// Its number in the store.
    pub fn id(&self) -> Option<i64> {
        self.heading.session_id
    }

    /// What has happened since this was last called.
    pub fn take_events(&mut self) -> impl Iterator<Item = Event> + '_ {
        self.collector.events.drain(..)
    }

    /// Adds a warning to the result, such as an importer's.
    pub fn warn(&mut self, warning: impl Into<String>) {
        let warning = warning.into();
        if !self.heading.warnings.contains(&warning) {
            self.heading.warnings.push(warning);
        }
    }

    /// Commits every frame and step so far. After an error they still wait, so try again later.
    pub fn save(&mut self) -> Result<(), StoreError> {
        self.collector.writer.as_mut().map_or(Ok(()), Writer::save)
    }

    /// Ends the session and gives its result. After an error nothing is lost, and this may be
    /// called again.
    pub fn finish(&mut self) -> Result<Analysis, StoreError> {
        let mut analysis = self.result();
        if let Some(writer) = &mut self.collector.writer {
            writer.finish(&Results {
                state: self.final_state,
                steps: analysis.summary.steps,
                walking_s: analysis.summary.walking_s,
                analysis_json: serde_json::to_string(&analysis)?,
                measures_json: None,
            })?;
        }
        self.collector.writer = None;
        analysis.steps = self.collector.steps.take().unwrap_or_default();
        analysis
            .steps
            .sort_by(|a, b| a.contact_s.total_cmp(&b.contact_s).then(a.foot.cmp(&b.foot)));
        Ok(analysis)
    }

    /// Ends the session and removes what was stored of it.
    pub fn discard(self) -> Result<(), StoreError> {
        self.collector.writer.map_or(Ok(()), Writer::discard)
    }

    /// The result without its steps.
    pub(super) fn result(&mut self) -> Analysis {
        self.engine.flush(&mut self.collector);
        let summary = Summary::of(&self.collector.tally, &self.engine);
        let mut analysis = Analysis { summary, ..self.heading.clone() };
        analysis.warnings.extend(warnings::about(&analysis.summary, self.engine.layouts()));
        if self.collector.writer.as_ref().is_some_and(|writer| writer.lost_samples) {
            analysis
                .warnings
                .push("some raw samples could not be stored; every step was".to_owned());
        }
        analysis
    }

    fn frame_writer(&mut self) -> Option<&mut Writer> {
        self.collector.writer.as_mut().filter(|_| self.saves_frames)
    }
}

impl FrameSink for Session {
    fn layout(&mut self, foot: Foot, layout: &Layout) {
        if self.engine.layouts()[foot].as_ref() != Some(layout) {
            self.engine.set_layout(foot, layout, &mut self.collector);
            if let Some(writer) = self.frame_writer() {
                writer.layout(foot, layout);
            }
        }
    }

    #[inline]
    fn frame(&mut self, frame: &Frame<'_>) {
        self.engine.push(frame, &mut self.collector);
        if let Some(writer) = self.frame_writer() {
            writer.frame(frame);
        }
    }

    fn gap(&mut self, foot: Foot) {
        self.engine.gap(foot, &mut self.collector);
        if let Some(writer) = self.frame_writer() {
            writer.gap(foot);
        }
    }
}
