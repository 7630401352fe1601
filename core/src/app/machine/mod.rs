//! The app's state, and the one step that takes an input and gives a page and effects.

mod navigation;
mod work;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use tokio::sync::mpsc;
use tokio::time::Instant;

use self::work::Job;
pub(super) use self::work::{Radio, Wait, blocking};
use super::cloud::Cloud;
use super::flows::{Draft, Search, Trouble, first_run, walking};
use super::live_walk::LiveWalk;
use super::sheet::{Drawn, Sheet};
use super::speaker::{Rank, Speaker, Turn};
use super::stores::Stores;
use super::words::Words;
use super::{Effect, Event, Icon, Notice, Options, Update};
use crate::insole::Moment;
use crate::session::live::{Unsaved, WalkEvent};
use crate::store::Store;

pub(super) type Outcome<T = ()> = Result<T, Trouble>;
/// What a button does.
pub(super) type Action = Arc<dyn Fn(&mut Machine) -> Outcome + Send + Sync>;
/// A place that Back leads through. It is drawn afresh after every input, so it is never stale.
pub(super) type Place = Arc<dyn Fn(&Machine) -> Outcome<Sheet> + Send + Sync>;
type Sequel = Box<dyn FnOnce(&mut Machine) -> Outcome + Send>;
type RadioUse = Box<dyn FnOnce(&mut Machine, Radio) -> Outcome + Send>;

#[allow(clippy::large_enum_variant, reason = "a box would allocate for every event of a walk")]
pub(super) enum Input {
    Event(Event),
    /// `None` once the walk has no more.
    Walk(Option<WalkEvent>),
    /// The speaker's time has come.
    Time,
    /// Work that ran in the background has something to report.
    Sequel(Sequel),
}

pub(super) struct Machine {
    pub options: Options,
    pub words: Words,
    pub stores: Option<Stores>,
    pub cloud: Cloud,
    pub search: Search,
    pub draft: Draft,
    pub speaker: Speaker,
    pub walk: Option<LiveWalk>,
    /// A walk whose end is not stored yet.
    pub unsaved: Option<Unsaved>,
    /// The last notification that the app was kept running under.
    pub kept_running: Option<Notice>,
    pub is_saving_walk: bool,
    pub is_visible: bool,
    pub is_shutting_down: bool,
    pub effects: Vec<Effect>,
    pub post: mpsc::UnboundedSender<Input>,
    places: Vec<Place>,
    page_id: i64,
    drawn: Option<Drawn>,
    /// What Try again does.
    attempt: Action,
    job: Option<Job>,
    jobs_started: u64,
    radio_use: Option<RadioUse>,
}

impl Machine {
    pub fn new(options: Options, post: mpsc::UnboundedSender<Input>) -> Machine {
        post.send(Input::Sequel(Box::new(first_run::open))).ok();
        Machine {
            words: Words::of(&options),
            options,
            stores: None,
            cloud: Cloud::default(),
            search: Search::default(),
            draft: Draft::default(),
            speaker: Speaker::default(),
            walk: None,
            unsaved: None,
            kept_running: None,
            is_saving_walk: false,
            is_visible: true,
            is_shutting_down: false,
            effects: Vec::new(),
            post,
            places: Vec::new(),
            page_id: 0,
            drawn: None,
            attempt: Arc::new(first_run::open),
            job: None,
            jobs_started: 0,
            radio_use: None,
        }
    }

    /// The one step. Outside a walk it may read and write the store, so it blocks.
    pub fn take(&mut self, input: Input) -> Update {
        if let Err(trouble) = guarded(|| self.react(input)) {
            self.show_trouble(trouble, self.attempt.clone());
        }
        if self.is_shutting_down {
            self.abandon_job();
            self.speaker.withdraw(|_| true);
            walking::end(self, walking::Ending::Asked);
        }
        let beat = self.walk.as_ref().and_then(LiveWalk::beats_per_minute);
        let sounds = self.speaker.advance(Instant::now(), beat, &self.words.language);
        // Android lends the sound only to an app that it is keeping running, so that comes first.
        self.keep_running_as_needed();
        self.effects.extend(sounds);
        let drawn = self.draw();
        self.scan_as_needed(drawn.is_scanning);
        let is_new = self.drawn.as_ref().is_none_or(|before| before.page != drawn.page);
        let page = is_new.then(|| drawn.page.clone());
        self.drawn = Some(drawn);
        Update { page, effects: std::mem::take(&mut self.effects) }
    }

    fn react(&mut self, input: Input) -> Outcome {
        match input {
            Input::Event(event) => return self.react_to(event),
            Input::Sequel(sequel) => return sequel(self),
            Input::Walk(event) => walking::take(self, event),
            Input::Time => {}
        }
        Ok(())
    }

    fn react_to(&mut self, event: Event) -> Outcome {
        match event {
            Event::Pressed { page_id, key } => {
                let drawn = self.drawn.as_ref().filter(|drawn| drawn.page.id == page_id);
                if let Some(action) = drawn.and_then(|drawn| drawn.action(&key)) {
                    return action(self);
                }
            }
            Event::Typed { key, text } => self.draft.take(&key, &text),
            Event::Back => return self.back(),
            Event::Visible(is_visible) => self.set_visible(is_visible),
            Event::RadioGiven { radio: transport, is_location_off } => {
                if let Some(radio_use) = self.radio_use.take() {
                    return radio_use(self, Radio { transport, is_location_off });
                }
            }
            Event::RadioRefused(error) if self.radio_use.take().is_some() => {
                return Err(error.into());
            }
            Event::RadioRefused(_) => {}
            Event::Said(speech_id) => self.speaker.said(speech_id),
            Event::InCall(is_in_call) => self.speaker.set_in_call(is_in_call),
            Event::MustStop => walking::end(self, walking::Ending::Asked),
            Event::ShutDown => self.is_shutting_down = true,
        }
        Ok(())
    }

    fn set_visible(&mut self, is_visible: bool) {
        self.is_visible = is_visible;
        if is_visible {
            // The wearer may have been to the settings, for another language.
            self.words = Words::of(&self.options);
        } else {
            self.speaker.withdraw(|turn| turn.rank == Rank::Asked);
        }
        walking::set_visible(self, is_visible);
    }

    fn draw(&self) -> Drawn {
        let mut sheet = match (self.job.as_ref().map(|job| &job.wait), self.places.last()) {
            (Some(Wait::Saying(key) | Wait::UntilBack(key)), _) => {
                self.page("wait").pictured(Icon::CLOCK).saying(self.words.lines(key, &[]))
            }
            (_, Some(place)) => guarded(|| place(self)).unwrap_or_else(|why| self.unreadable(why)),
            (_, None) => self.page("opening").pictured(Icon::STEPS),
        };
        if self.job.is_some() {
            sheet.disable();
        }
        sheet.finish(self, self.page_id)
    }

    pub fn has_ended(&self) -> bool {
        self.is_shutting_down && self.job.is_none() && !self.cloud.is_writing()
    }

    /// Never ready while there is no walk.
    pub async fn next_walk_event(&mut self) -> Option<WalkEvent> {
        match &mut self.walk {
            Some(walk) => walk.events.next().await,
            None => std::future::pending().await,
        }
    }

    pub fn now(&self) -> Moment {
        self.options.phone.now()
    }

    pub fn stores(&self) -> Outcome<&Stores> {
        self.stores.as_ref().ok_or(Trouble::Failed)
    }

    pub fn stores_mut(&mut self) -> Outcome<&mut Stores> {
        self.stores.as_mut().ok_or(Trouble::Failed)
    }

    /// The store that the screens show: the practice one during practice.
    pub fn store(&self) -> Outcome<&Store> {
        Ok(self.stores()?.current())
    }

    pub fn is_practice(&self) -> bool {
        self.stores.as_ref().is_some_and(|stores| stores.is_practice)
    }

    pub fn ask_phone(&mut self, effect: Effect) -> Outcome {
        self.effects.push(effect);
        Ok(())
    }

    /// Reads the page aloud, or stops.
    pub fn toggle_reading(&mut self) -> Outcome {
        if self.speaker.has(Rank::Asked) {
            self.speaker.withdraw(|turn| turn.rank == Rank::Asked);
        } else {
            let text = self.drawn.as_ref().map(Drawn::spoken);
            self.speaker.offer(Turn { rank: Rank::Asked, chime: None, text });
        }
        Ok(())
    }
}

/// A fault of the app's own gets a page, like any other, and a walk under way goes on.
fn guarded<T>(work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or(Err(Trouble::Failed))
}
