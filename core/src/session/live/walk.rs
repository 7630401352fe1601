//! A walk that is under way.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::oneshot;
use tokio::task::{JoinHandle, spawn_blocking};

use super::events::Hub;
use super::pump::Pump;
use super::{FootStatus, LiveError, Outcome, Subscription, WalkEvent};
use crate::insole::{Foot, Moment, PerFoot};
use crate::link::record::Body;
use crate::link::{Inbox, LinkOptions, Links, Pairing, Transport};
use crate::recording::trace::{Header, TraceError, TraceWriter};
use crate::session::{Session, SessionOptions};
use crate::sparse::Sensing;
use crate::store::Store;

/// The settings of one walk.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WalkOptions {
    /// How the session is labelled. Its source and whether it is simulated are filled in.
    pub session: SessionOptions,
    /// Where to keep the raw packets too. A file that already holds something is refused.
    pub trace: Option<PathBuf>,
    /// Whether to use the family's faster mode: 208 Hz for ORPHE. The others have none.
    pub high_rate: bool,
    /// Quality or battery life, for dense insoles that take sampling plans.
    pub sensing: Sensing,
}

/// A live walk. It outlasts dropped links, and is saved as it goes. Dropping it ends and saves it.
pub struct Walk {
    hub: Arc<Hub>,
    inbox: Arc<Inbox>,
    vibrator: Box<dyn Fn(Foot, f32, u32) -> bool + Send + Sync>,
    session_id: Option<i64>,
    stop: oneshot::Sender<()>,
    pump: JoinHandle<Result<Outcome, LiveError>>,
}

pub(super) async fn open_links(
    transport: Arc<dyn Transport>,
    pairing: &Pairing,
    options: &WalkOptions,
    hub: Arc<Hub>,
) -> Result<Links, LiveError> {
    let WalkOptions { high_rate, sensing, .. } = *options;
    let on_state = Arc::new(move |foot, state| hub.publish(WalkEvent::Link(foot, state)));
    Ok(Links::open(transport, pairing, LinkOptions { high_rate, sensing, on_state }).await?)
}

fn create_trace(path: &Path, header: &Header) -> io::Result<TraceWriter<File>> {
    let file = File::options().create(true).append(true).open(path)?;
    if file.metadata()?.len() > 0 {
        return Err(io::Error::new(
            io::ErrorKind::AlreadyExists,
            "the trace's file exists: choose a new name",
        ));
    }
    TraceWriter::new(file, header)
}

/// Does all the disk work of starting.
fn begin(
    store: Option<Store>,
    options: WalkOptions,
) -> Result<(Session, Option<TraceWriter<File>>), LiveError> {
    let WalkOptions { session: mut labels, trace, .. } = options;
    if let Some(store) = &store {
        labels.affected = labels.affected.or(store.profile()?.affected);
    }
    let started = Some(*labels.started.get_or_insert_with(Moment::now));
    let header =
        Header { simulated: labels.simulated, started, affected: labels.affected, origin_s: 0.0 };
    let trace =
        trace.map(|path| create_trace(&path, &header)).transpose().map_err(TraceError::Io)?;
    Ok((super::open_session(store.as_ref(), labels)?, trace))
}

impl Walk {
    /// Starts a walk with the store's paired insoles, and keeps it in that store.
    ///
    /// It returns without waiting for the insoles: [`subscribe`](Walk::subscribe) tells how they stand.
    pub async fn start(
        transport: Arc<dyn Transport>,
        store: &Store,
        options: WalkOptions,
    ) -> Result<Walk, LiveError> {
        let own = store.clone();
        let pairing =
            spawn_blocking(move || own.pairing()).await.map_err(|_| LiveError::Aborted)??;
        Walk::start_with(transport, &pairing.ok_or(LiveError::NotPaired)?, Some(store), options)
            .await
    }

    /// Starts a walk with these insoles, and keeps it if there is a store.
    pub async fn start_with(
        transport: Arc<dyn Transport>,
        pairing: &Pairing,
        store: Option<&Store>,
        mut options: WalkOptions,
    ) -> Result<Walk, LiveError> {
        options.session.simulated |= transport.simulated_speed().is_some();
        if options.session.source.is_empty() {
            options.session.source = format!("{} insoles", pairing.insole(Foot::Left).family);
        }
        options.session.insole_pair.get_or_insert_with(|| {
            // Sorted, so that swapping the feet keeps the pair, and hashed, so that no address is kept.
            let mut ids = Foot::BOTH.map(|foot| pairing.insole(foot).id.as_str());
            ids.sort_unstable();
            format!("{:08x}", crc32fast::hash(ids.join(" ").as_bytes()))
        });
        let (hub, store) = (Arc::new(Hub::new()), store.cloned());
        let links = open_links(transport, pairing, &options, hub.clone()).await?;
        // In a task of its own, a start that is abandoned half way still ends in good order.
        let starting = tokio::spawn(async move {
            let (session, trace) = match spawn_blocking(move || begin(store, options)).await {
                Ok(Ok(begun)) => begun,
                failure => {
                    links.close().await;
                    return Err(failure.ok().and_then(Result::err).unwrap_or(LiveError::Aborted));
                }
            };
            let (session_id, (stop, stopped)) = (session.id(), oneshot::channel());
            let (inbox, vibrator) = (links.inbox.clone(), Box::new(links.vibrator()));
            let pump = tokio::spawn(Pump::new(session, trace, hub.clone()).run(links, stopped));
            Ok(Walk { hub, inbox, vibrator, session_id, stop, pump })
        });
        starting.await.map_err(|_| LiveError::Aborted)?
    }

    /// Its number in the store.
    pub fn session_id(&self) -> Option<i64> {
        self.session_id
    }

    /// Listens from now on. There may be any number of listeners.
    pub fn subscribe(&self) -> Subscription {
        self.hub.subscribe()
    }

    /// How each insole stands now.
    pub fn status(&self) -> PerFoot<FootStatus> {
        self.hub.state().feet.clone()
    }

    /// Says whether anyone is looking, as at the start. While nobody is, no pressure is sent, and
    /// other events come once a second, or five times while a cue may fall due, which spares the
    /// battery. The result is the same.
    pub fn set_watched(&self, is_watched: bool) {
        self.hub.set_watched(is_watched);
    }

    /// Has the walk end and save itself once this long has passed without a step, in a pause too,
    /// for a wearer who forgets to stop. Listeners get [`WalkEvent::EndedIdle`]. `None`, as at the
    /// start, sets no limit.
    pub fn end_when_idle(&self, limit: Option<Duration>) {
        self.hub.state().idle_limit = limit;
    }

    /// Stops counting steps and storing samples. The insoles stay connected.
    pub fn pause(&self) {
        self.inbox.push(Foot::Left, Body::Pause);
    }

    /// Carries on after a pause.
    pub fn resume(&self) {
        self.inbox.push(Foot::Left, Body::Resume);
    }

    /// Asks an insole to vibrate, with a strength from 0 to 1. Returns false if its family cannot,
    /// or if too many requests wait. One that finds the link down is dropped.
    pub fn vibrate(&self, foot: Foot, strength: f32, duration_ms: u32) -> bool {
        (self.vibrator)(foot, strength, duration_ms)
    }

    /// Disconnects, saves, and gives the result. A walk that never got a sample is not kept.
    pub async fn stop(self) -> Result<Outcome, LiveError> {
        drop(self.stop);
        self.pump.await.map_err(|_| LiveError::Aborted)?
    }
}
