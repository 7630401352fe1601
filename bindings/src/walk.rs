//! A walk that is under way. Apps pull its events, so no code of theirs can hold it up.

use std::sync::{self, Arc, PoisonError, Weak};

use evenstep_core::session::live::{self, LiveError, PressureDisplay, Unsaved};
use evenstep_core::{gait, sparse};
use tokio::sync::{Mutex, OwnedMutexGuard, oneshot, watch};
use tokio::task::JoinHandle;

use crate::error::{EvenstepError, Problem, Result};
use crate::feedback::{Cue, SolePoint};
use crate::files::writing_error;
use crate::mirror::Mirror;
use crate::radio::{Radio, duration};
use crate::results::{Analysis, Step};
use crate::runtime::{blocking, cancellable, runtime, to_the_end, unless};
use crate::status::WalkStatus;
use crate::store::Store;
use crate::walk_test::TestKind;
use crate::wearer::Foot;

open_enum! {
    /// How much of a dense insole is read. Insoles that cannot sample sparsely ignore this.
    Sensing = sparse::Sensing {
        /// Every cell in every frame.
        Full,
        /// A fifth of the cells. Steps and the centre of pressure stay as they are.
        Quality,
        /// A twentieth of the cells. Steps stay, and pressure maps lose detail.
        Battery,
    }
}

/// The settings of one walk.
#[derive(Default, uniffi::Record)]
pub struct WalkOptions {
    #[uniffi(default = None)]
    pub note: Option<String>,
    /// If absent, `Quality`.
    #[uniffi(default = None)]
    pub sensing: Option<Sensing>,
    /// Whether to use the family's faster mode: 208 Hz for ORPHE. The others have none.
    #[uniffi(default = false)]
    pub high_rate: bool,
    /// A new file in which to keep the raw packets too.
    #[uniffi(default = None)]
    pub trace_path: Option<String>,
    /// Makes it a walk test. Say each of its cues, whatever the wearer has chosen. It ends by
    /// itself, and so do its events; `stop` then gives the result.
    #[uniffi(default = None)]
    pub test: Option<TestKind>,
}

record! {
    /// A circle inside `soleOutline`.
    Spot = live::Spot {
        centre: SolePoint,
        radius: f32,
        /// From 0 for no load to 1 for this place's recent peak.
        level: f32,
    }
}

record! {
    /// One foot's pressure, ready to draw.
    PressureFrame = live::PressureFrame {
        foot: Foot,
        time_s: f64,
        /// At most 96.
        spots: Vec<Spot>,
    }
}

/// Something that happened during a walk.
#[derive(uniffi::Enum)]
pub enum WalkEvent {
    /// The newest status. Every listener gets one first.
    StatusChanged { status: WalkStatus },
    /// A step in its final form, about a stride after the status counted it.
    StepTaken { step: Step },
    /// Something to play, say or show now.
    CueGiven { cue: Cue },
    /// The newest pressure, about 15 times a second for each foot. None comes while the last
    /// status says that the walk is paused or the foot is not `Streaming`, or while nobody watches.
    PressureChanged { frame: PressureFrame },
    /// This listener fell some 20 s behind, and missed steps or cues. The store has every step.
    Missed,
    /// No step came within `endWhenIdle`, so the walk has ended itself. `stop` gives the result.
    EndedIdle,
    /// Stands for later releases' cases. Never name it: use `else` or `default`.
    Unlisted,
}

/// How a walk ended.
#[derive(Clone, uniffi::Record)]
pub struct WalkResult {
    pub analysis: Analysis,
    /// Set if its end could not be stored. Make room and call `stop` again.
    pub saving_problem: Option<Problem>,
}

struct Running {
    walk: live::Walk,
    status: watch::Sender<WalkStatus>,
    keeper: JoinHandle<()>,
    claim: OwnedMutexGuard<()>,
}

async fn keep_status(
    mut events: live::Subscription,
    status: watch::Sender<WalkStatus>,
    walk: oneshot::Receiver<Weak<Walk>>,
) {
    let walk = walk.await.unwrap_or_default();
    while let Some(event) = events.next().await {
        if matches!(event, live::WalkEvent::EndedIdle | live::WalkEvent::EndedTest)
            && let Some(walk) = walk.upgrade()
        {
            // This frees the insoles and ends every listener. It waits for this task to end.
            tokio::spawn(walk.stop());
        }
        status.send_if_modified(|status| status.take(event));
    }
    status.send_if_modified(|status| status.beats_per_minute.take().is_some());
}

impl Running {
    async fn stop(self) -> Result<Ended> {
        let outcome = self.walk.stop().await?;
        // Whoever has the result then has the last status too.
        self.keeper.await.ok();
        drop(self.claim);
        log::info!("the walk has stopped");
        Ok(Ended { analysis: Mirror::of(outcome.analysis), unsaved: outcome.unsaved })
    }
}

struct Ended {
    analysis: Analysis,
    unsaved: Option<Unsaved>,
}

impl Ended {
    fn save_again(self) -> Ended {
        match self.unsaved.map(Unsaved::retry) {
            Some(Ok(analysis)) => Ended { analysis: Mirror::of(analysis), unsaved: None },
            Some(Err(unsaved)) => Ended { analysis: self.analysis, unsaved: Some(unsaved) },
            None => Ended { analysis: self.analysis, unsaved: None },
        }
    }

    fn result(&self) -> WalkResult {
        let problem = |unsaved: &Unsaved| EvenstepError::from(unsaved.error().clone()).problem();
        let saving_problem = self.unsaved.as_ref().map(problem);
        WalkResult { analysis: self.analysis.clone(), saving_problem }
    }
}

/// A live walk. It outlasts dropped links, and is saved as it goes. Releasing it ends and saves it.
#[derive(uniffi::Object)]
pub struct Walk {
    running: sync::Mutex<Option<Running>>,
    ended: Mutex<Option<Ended>>,
    status: watch::Receiver<WalkStatus>,
}

#[uniffi::export]
impl Store {
    /// Starts a walk with the paired insoles. It does not wait for them: its status tells.
    #[uniffi::method(default(options = None))]
    pub async fn start_walk(
        &self,
        radio: Arc<Radio>,
        options: Option<WalkOptions>,
    ) -> Result<Arc<Walk>> {
        let (claim, chosen) = (self.claim_insoles()?, options.unwrap_or_default());
        let options = self.work(move |desk| {
            let mut options = live::WalkOptions::default();
            options.session = desk.session_options(chosen.note);
            options.session.started = Some(desk.now());
            options.session.test = chosen.test.map(TryInto::try_into).transpose()?;
            options.sensing =
                chosen.sensing.map(TryInto::try_into).transpose()?.unwrap_or_default();
            (options.high_rate, options.trace) =
                (chosen.high_rate, chosen.trace_path.map(Into::into));
            Ok(options)
        });
        let (options, store) = (options.await?, self.core.clone());
        cancellable(async move {
            let walk = live::Walk::start(radio.0.clone(), &store, options).await;
            Ok(Walk::new(walk.map_err(writing_error)?, claim))
        })
        .await
    }
}

impl Walk {
    fn new(walk: live::Walk, claim: OwnedMutexGuard<()>) -> Arc<Walk> {
        log::info!("a walk has started");
        let (sender, status) = watch::channel(WalkStatus::default());
        let (introduce, introduced) = oneshot::channel();
        let keeper = tokio::spawn(keep_status(walk.subscribe(), sender.clone(), introduced));
        let running = sync::Mutex::new(Some(Running { walk, status: sender, keeper, claim }));
        let walk = Arc::new(Walk { running, ended: Mutex::default(), status });
        introduce.send(Arc::downgrade(&walk)).ok();
        walk
    }

    fn running(&self) -> sync::MutexGuard<'_, Option<Running>> {
        self.running.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn set_paused(&self, paused: bool) {
        if let Some(Running { walk, status, .. }) = &*self.running()
            && status.send_if_modified(|now| std::mem::replace(&mut now.paused, paused) != paused)
        {
            if paused { walk.pause() } else { walk.resume() }
        }
    }
}

impl Drop for Walk {
    fn drop(&mut self) {
        if let (Some(running), Ok(runtime)) = (self.running().take(), runtime()) {
            runtime.spawn(running.stop());
        }
    }
}

#[uniffi::export]
impl Walk {
    /// How it stands now.
    pub fn status(&self) -> WalkStatus {
        self.status.borrow().clone()
    }

    /// Listens from now on. Apps use `events`, which also cancels it. There may be any number.
    pub fn subscribe(&self) -> Arc<WalkSubscription> {
        let (events, mut status) =
            (self.running().as_ref().map(|r| r.walk.subscribe()), self.status.clone());
        status.mark_changed();
        let (told, display) = Default::default();
        let feed = Mutex::new(Feed { events, status, told, display });
        Arc::new(WalkSubscription { feed, cancelled: watch::Sender::new(false) })
    }

    /// Says whether anyone is looking, as at the start. Pass false when the screen goes off: no
    /// pressure is then sent, and the SDK wakes far less often. Steps and cues go on.
    pub fn set_watched(&self, watched: bool) {
        if let Some(Running { walk, .. }) = &*self.running() {
            walk.set_watched(watched);
        }
    }

    /// Has the walk end and save itself after this long without a step, in a pause too, for a
    /// wearer who forgets to stop. Listeners get `EndedIdle`. If absent, as at the start, it never does.
    pub fn end_when_idle(&self, seconds: Option<f64>) -> Result<()> {
        let limit = seconds.map(duration).transpose()?;
        if let Some(Running { walk, .. }) = &*self.running() {
            walk.end_when_idle(limit);
        }
        Ok(())
    }

    /// Stops counting steps and storing samples. The insoles stay connected.
    pub fn pause(&self) {
        self.set_paused(true);
    }

    /// Carries on after a pause.
    pub fn resume(&self) {
        self.set_paused(false);
    }

    /// Disconnects, saves and gives the result, even if the caller is cancelled meanwhile. Another
    /// call gives the result again, after trying to save whatever could not be.
    pub async fn stop(self: Arc<Self>) -> Result<WalkResult> {
        to_the_end(async move {
            let mut slot = self.ended.lock().await;
            let running = self.running().take();
            let ended = match (running, slot.take()) {
                (Some(running), _) => running.stop().await?,
                (None, Some(ended)) => blocking(|| Ok(ended.save_again())).await?,
                (None, None) => return Err(LiveError::Aborted.into()),
            };
            Ok(slot.insert(ended).result())
        })
        .await
    }
}

struct Feed {
    events: Option<live::Subscription>,
    status: watch::Receiver<WalkStatus>,
    /// The last status that this listener got.
    told: WalkStatus,
    display: PressureDisplay,
}

impl Feed {
    async fn next(&mut self) -> Option<WalkEvent> {
        while let Some(events) = &mut self.events {
            let event = tokio::select! {
                biased;
                Ok(()) = self.status.changed() => return Some(self.newest_status()),
                event = events.next() => event,
            };
            return Some(match event {
                Some(live::WalkEvent::Gait(gait::Event::Step(step))) => {
                    WalkEvent::StepTaken { step: Mirror::of(step) }
                }
                Some(live::WalkEvent::Cue(cue)) => WalkEvent::CueGiven { cue: Mirror::of(cue) },
                // Samples that were on their way when a link dropped must not pass for live ones.
                Some(live::WalkEvent::Pressure(pressure)) if self.told.is_live(pressure.foot) => {
                    WalkEvent::PressureChanged { frame: Mirror::of(self.display.draw(&pressure)) }
                }
                Some(live::WalkEvent::Missed(_)) => WalkEvent::Missed,
                Some(live::WalkEvent::EndedIdle) => WalkEvent::EndedIdle,
                Some(_) => continue,
                None => {
                    self.events = None;
                    break;
                }
            });
        }
        self.status.changed().await.ok().map(|()| self.newest_status())
    }

    fn newest_status(&mut self) -> WalkEvent {
        self.told = self.status.borrow_and_update().clone();
        WalkEvent::StatusChanged { status: self.told.clone() }
    }
}

/// One listener's events. Releasing it leaves the walk as it is.
#[derive(uniffi::Object)]
pub struct WalkSubscription {
    feed: Mutex<Feed>,
    cancelled: watch::Sender<bool>,
}

#[uniffi::export]
impl WalkSubscription {
    /// Waits for the next event. Gives nothing once the walk is over, or this is cancelled.
    pub async fn next(&self) -> Result<Option<WalkEvent>> {
        Ok(unless(&self.cancelled, async { self.feed.lock().await.next().await }).await.flatten())
    }

    /// Stops listening, and ends any wait.
    pub fn cancel(&self) {
        self.cancelled.send_replace(true);
    }
}
