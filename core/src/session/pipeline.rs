//! The one streaming path that live walks, replays and files all take.

use std::collections::VecDeque;

use super::analysis::SCHEMA;
use super::{Analysis, SessionOptions, warnings};
use crate::assessment::{Assessor, Baseline, Measures};
use crate::balance::{Balance, BalanceTracker, Missing, Stride};
use crate::feedback::{Cue, Cuer, Notice};
use crate::gait::{Curves, Engine, Event, LastLanding, Listener, Step, Summary, Tally, TimedBy};
use crate::insole::{Affected, Foot, Frame, FrameSink, Layout, Moment};
use crate::store::{Results, SessionRecord, SessionState, Store, StoreError, Writer};

/// Events that nobody takes are dropped, oldest first, past this many: a minute of walking.
const MAX_EVENTS: usize = 1024;

/// Turns frames into steps and findings, and stores them if asked. Feed it as a [`FrameSink`].
pub struct Session {
    engine: Engine,
    collector: Collector,
    /// `None` once its result is in the heading.
    balance: Option<BalanceTracker>,
    /// Until there is one, balance has no use for a frame.
    has_imu: bool,
    strides: Vec<Stride>,
    /// Labels and outside warnings, which the results join at the end.
    heading: Analysis,
    /// False when the frames come from the store itself.
    saves_frames: bool,
    final_state: SessionState,
}

/// Takes what the engine finds.
struct Collector {
    tally: Tally,
    assessor: Assessor,
    cuer: Cuer,
    events: VecDeque<Event>,
    steps: Option<Vec<Step>>,
    writer: Option<Writer>,
}

impl Listener for Collector {
    #[inline]
    fn event(&mut self, event: Event) {
        if self.events.len() == MAX_EVENTS {
            self.events.pop_front();
        }
        self.events.push_back(event);
    }

    fn step(&mut self, step: &Step, curves: &Curves) {
        self.tally.add(step);
        self.assessor.add(step, curves);
        self.cuer.add(step, || self.assessor.strategy_of(step));
        if let Some(writer) = &mut self.writer {
            writer.add_step(step);
        }
        if let Some(steps) = &mut self.steps {
            // They come nearly in order, so this moves one or two where a sort would move all.
            let is_earlier =
                |kept: &Step| (kept.contact_s, kept.foot) <= (step.contact_s, step.foot);
            steps.insert(steps.iter().rposition(is_earlier).map_or(0, |at| at + 1), step.clone());
        }
        self.event(Event::Step(step.clone()));
    }

    fn last_landing(&mut self, landing: LastLanding) {
        self.tally.add_last_landing(landing);
        if let Some(writer) = &mut self.writer {
            writer.add_landing();
        }
    }
}

impl Session {
    /// A session that stores nothing.
    pub fn new(options: SessionOptions) -> Session {
        let SessionOptions {
            source,
            simulated,
            note,
            affected,
            started,
            keep_steps,
            insole_pair,
            ..
        } = options;
        let cuer = Cuer::new(
            options.cues.unwrap_or_default(),
            options.catalogue,
            affected.and_then(Affected::foot),
        );
        Session {
            engine: Engine::new(),
            collector: Collector {
                tally: Tally::new(),
                assessor: Assessor::new(options.models),
                cuer,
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
                insole_pair,
                ..Analysis::default()
            },
            balance: Some(BalanceTracker::new(options.balance)),
            has_imu: false,
            strides: Vec::new(),
            saves_frames: true,
            final_state: SessionState::Complete,
        }
    }

    /// A session that is stored as it goes. If it is dropped unfinished, the store finds it
    /// interrupted when next opened.
    pub fn stored(store: &Store, options: SessionOptions) -> Result<Session, StoreError> {
        let mut options = options.completed_from(store)?;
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

    /// Says that each foot comes from a file of its own. Call it before any frame.
    pub(super) fn set_separate_clocks(&mut self) {
        self.engine.set_separate_clocks();
    }

    /// Its number in the store.
    pub fn id(&self) -> Option<i64> {
        self.heading.session_id
    }

    /// What has happened since this was last called.
    pub fn take_events(&mut self) -> impl Iterator<Item = Event> + '_ {
        self.collector.events.drain(..)
    }

    /// The cues that are due now. Call it a few times a second.
    pub fn take_cues(&mut self) -> impl Iterator<Item = Cue> + '_ {
        let (time_s, engine) = (self.time_s(), &self.engine);
        let is_sound = move |foot| {
            let quality = engine.quality(foot, TimedBy::Pressure);
            quality.is_some_and(|quality| quality.flat_sensors.is_empty())
        };
        self.collector.cuer.take(time_s, move || Foot::BOTH.into_iter().all(is_sound))
    }

    /// Tells the wearer about an insole, once in a session, by way of [`Session::take_cues`].
    pub fn notice(&mut self, notice: Notice) {
        self.collector.cuer.notice(notice, self.time_s());
    }

    fn time_s(&self) -> f64 {
        self.engine.span_s().map_or(0.0, |(_, last_s)| last_s)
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
            let measures = add_baseline(&mut analysis, writer.store())?;
            writer.finish(&Results {
                strides: &self.strides,
                state: self.final_state,
                steps: analysis.summary.steps,
                walking_s: analysis.summary.walking_s,
                analysis_json: serde_json::to_string(&analysis)?,
                measures_json: serde_json::to_string(&measures)?,
            })?;
        }
        self.collector.writer = None;
        if let Some(balance) = analysis.balance.as_mut().filter(|_| self.collector.steps.is_some())
        {
            balance.strides = std::mem::take(&mut self.strides);
        }
        analysis.steps = self.collector.steps.take().unwrap_or_default();
        Ok(analysis)
    }

    /// Ends the session and removes what was stored of it.
    pub fn discard(self) -> Result<(), StoreError> {
        self.collector.writer.map_or(Ok(()), Writer::discard)
    }

    /// The result without its steps.
    pub(super) fn result(&mut self) -> Analysis {
        for foot in Foot::BOTH {
            self.balance.iter_mut().for_each(|balance| balance.gap(foot));
            self.pass_swings_on(foot);
        }
        self.engine.flush(&mut self.collector);
        let mut summary = Summary::of(&self.collector.tally, &self.engine);
        if let Some(mut balance) = self.balance.take().map(BalanceTracker::finish) {
            self.strides = std::mem::take(&mut balance.strides);
            self.heading.balance = (!balance.missing.contains(&Missing::Imu)).then_some(balance);
        }
        // Feet that shuffle under a chair move too, but that is no distance walked.
        if let Some(balance) = self.heading.balance.as_ref().filter(|_| summary.steps > 0) {
            (summary.speed_mps, summary.distance_m) = (balance.speed_mps, balance.distance_m);
        }
        let Collector { assessor, tally, .. } = &self.collector;
        let assessment =
            assessor.assess(tally, &summary, self.heading.affected.and_then(Affected::foot));
        let mut analysis = Analysis { summary, assessment, ..self.heading.clone() };
        analysis
            .warnings
            .extend(assessor.refusals().map(|refusal| format!("a model was not used: {refusal}")));
        analysis.warnings.extend(warnings::about(&analysis, self.engine.layouts()));
        if self.collector.writer.as_ref().is_some_and(|writer| writer.lost_samples) {
            analysis
                .warnings
                .push("some raw samples could not be stored; every step was".to_owned());
        }
        analysis
    }

    /// Gives the engine what a foot's path has found.
    fn pass_swings_on(&mut self, foot: Foot) {
        if let Some(balance) = &mut self.balance {
            let (swings, settled_s) = balance.take_swings(foot);
            self.engine.push_swings(foot, swings, settled_s);
        }
    }

    fn frame_writer(&mut self) -> Option<&mut Writer> {
        self.collector.writer.as_mut().filter(|_| self.saves_frames)
    }
}

/// Compares a stored session with the first ones before it, and gives what later ones will need.
fn add_baseline(analysis: &mut Analysis, store: &Store) -> Result<Measures, StoreError> {
    let mut measures = Measures::of(&analysis.summary, &analysis.assessment);
    if analysis.balance.as_ref().is_some_and(Balance::is_in_doubt) {
        measures.speed_mps = None;
        measures.distance_m = None;
    }
    // Simulated insoles of one model are all alike.
    if let Some(pair) = analysis.insole_pair.as_ref().filter(|_| !analysis.simulated) {
        measures.insoles += &format!(" {pair}");
    }
    let walks = store.walks()?;
    let earlier = walks.iter().filter(|walk| {
        walk.is_simulated == analysis.simulated
            && (Some(walk.started), Some(walk.id)) < (analysis.started, analysis.session_id)
    });
    let affected = analysis.affected.and_then(Affected::foot);
    analysis.assessment.changes_from_baseline =
        Baseline::changes(earlier.map(|walk| &walk.measures), &measures, affected);
    Ok(measures)
}

#[cfg(feature = "train")]
#[doc(hidden)]
impl Session {
    /// A session that keeps every step's curves, for `evenstep train`. No stability promise.
    pub fn for_training(options: SessionOptions) -> Session {
        let mut session = Session::new(SessionOptions { keep_steps: false, ..options });
        session.collector.assessor.keep_curves();
        session
    }

    pub fn into_walk(
        mut self,
        labels: crate::assessment::train::Labels,
    ) -> crate::assessment::train::Walk {
        let Analysis { summary, assessment, .. } = self.result();
        let layout = self.engine.layouts().iter().find_map(|(_, layout)| layout.clone());
        self.collector.assessor.take_walk(labels, summary, assessment, layout)
    }
}

impl FrameSink for Session {
    fn layout(&mut self, foot: Foot, layout: &Layout) {
        if self.engine.layouts()[foot].as_ref() != Some(layout) {
            self.engine.set_layout(foot, layout, &mut self.collector);
            self.collector.assessor.set_layout(foot, layout);
            self.balance.iter_mut().for_each(|balance| balance.layout(foot, layout));
            if let Some(writer) = self.frame_writer() {
                writer.layout(foot, layout);
            }
        }
    }

    #[inline]
    fn frame(&mut self, frame: &Frame<'_>) {
        let Frame { foot, time_s, pressure, imu, .. } = *frame;
        self.has_imu |= imu.is_some();
        if self.has_imu {
            self.balance.iter_mut().for_each(|balance| balance.frame(frame));
            self.pass_swings_on(foot);
        }
        if !pressure.is_empty() {
            self.engine.push_pressure(foot, time_s, pressure, &mut self.collector);
        }
        if imu.is_some() {
            self.engine.note_imu(foot, time_s, &mut self.collector);
        }
        if let Some(writer) = self.frame_writer() {
            writer.frame(frame);
        }
    }

    fn gap(&mut self, foot: Foot) {
        self.engine.gap(foot, &mut self.collector);
        self.collector.cuer.forget_steps();
        self.balance.iter_mut().for_each(|balance| balance.gap(foot));
        self.pass_swings_on(foot);
        if let Some(writer) = self.frame_writer() {
            writer.gap(foot);
        }
    }
}
