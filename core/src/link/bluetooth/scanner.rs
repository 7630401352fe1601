//! Shares the adapter's one scan between a person's scan and each foot's search for its insole.
//!
//! Android adds two rules. With the screen off it suspends a scan that has no filter, so a search
//! names addresses. And it silently ignores a sixth start within 30 s, so after a fifth the scan is
//! left as it is until another start would be heeded.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use btleplug::api::{BDAddr, Central, ScanFilter};
use btleplug::platform::Adapter;
use futures::future::BoxFuture;
use tokio::sync::Mutex;
use tokio::time::{Instant, sleep_until};
use uuid::Uuid;

use super::{IS_ANDROID, LinkError, translate};

const MOST_STARTS: usize = 5;
/// A second more than Android's, whose clock starts a little later.
const STARTS_WINDOW: Duration = Duration::from_secs(31);
/// A search listens for the last few insoles sought, so that both feet can share one start.
const MOST_SOUGHT: usize = 4;

/// One address, or every advertiser. That is unfiltered, as some ORPHE firmware lists no service.
type Want = Option<BDAddr>;

#[derive(Default)]
struct State {
    wants: Vec<Want>,
    sought: VecDeque<BDAddr>,
    /// The addresses that the scan under way is limited to, if it is.
    running: Option<Vec<BDAddr>>,
    /// The one that it was started on.
    adapter: Option<Adapter>,
    starts: VecDeque<Instant>,
    is_waiting_to_start: bool,
}

#[derive(Default)]
pub(super) struct Scanner(Mutex<State>);

/// A share in the scan, which stops when the last is given up.
pub(super) struct Listening(Option<(Arc<Scanner>, Adapter, Want)>);

impl State {
    fn is_as_wanted(&self) -> bool {
        match &self.running {
            None => self.wants.is_empty(),
            Some(_) if self.wants.is_empty() => false,
            Some(addresses) if self.wants.contains(&None) => addresses.is_empty(),
            Some(addresses) => self.wants.iter().flatten().all(|want| addresses.contains(want)),
        }
    }

    /// When a start will next be heeded, unless that is now.
    fn next_start(&mut self) -> Option<Instant> {
        self.starts.retain(|at| at.elapsed() < STARTS_WINDOW);
        let oldest = self.starts.front().filter(|_| IS_ANDROID && self.starts.len() >= MOST_STARTS);
        oldest.map(|&at| at + STARTS_WINDOW)
    }
}

/// btleplug's filter holds only services. Our patch to its Java reads a UUID that is zero but for
/// its last 48 bits as an address.
fn filter_for(addresses: &[BDAddr]) -> ScanFilter {
    let as_uuid = |&address: &BDAddr| Uuid::from_u128(u64::from(address).into());
    ScanFilter { services: addresses.iter().map(as_uuid).collect() }
}

impl Scanner {
    pub async fn listen(
        self: &Arc<Self>,
        adapter: &Adapter,
        want: Want,
    ) -> Result<Listening, LinkError> {
        let mut state = self.0.lock().await;
        state.wants.push(want);
        if let Some(address) = want {
            state.sought.retain(|&sought| sought != address);
            state.sought.push_front(address);
            state.sought.truncate(MOST_SOUGHT);
        }
        let listening = Listening(Some((self.clone(), adapter.clone(), want)));
        self.adjust(&mut state, adapter).await?;
        Ok(listening)
    }

    /// For when Bluetooth is off, which ends a scan without a word. The next to listen starts afresh.
    pub async fn forget_scan(&self) {
        let mut state = self.0.lock().await;
        if let (Some(_), Some(adapter)) = (state.running.take(), &state.adapter) {
            adapter.stop_scan().await.ok();
        }
    }

    async fn adjust(
        self: &Arc<Self>,
        state: &mut State,
        adapter: &Adapter,
    ) -> Result<(), LinkError> {
        if state.is_as_wanted() {
            return Ok(());
        }
        if let Some(at) = state.next_start() {
            if !std::mem::replace(&mut state.is_waiting_to_start, true) {
                tokio::spawn(self.clone().adjust_at(at, adapter.clone()));
            }
            return Ok(());
        }
        if state.running.take().is_some() {
            adapter.stop_scan().await.ok();
            if IS_ANDROID && state.wants.is_empty() {
                // btleplug holds a Java object for every address ever heard, and Android ends an
                // app that holds 51,200. Links keep their own handles.
                adapter.clear_peripherals().await.ok();
            }
        }
        if !state.wants.is_empty() {
            let is_for_all = state.wants.contains(&None);
            let addresses = if is_for_all { Vec::new() } else { state.sought.clone().into() };
            // Noted first, so that a start that is abandoned half way is still stopped.
            let filter = filter_for(state.running.insert(addresses));
            state.adapter = Some(adapter.clone());
            let started = adapter.start_scan(filter).await;
            started.map_err(translate).inspect_err(|_| state.running = None)?;
            state.starts.push_back(Instant::now());
        }
        Ok(())
    }

    fn adjust_at(self: Arc<Self>, at: Instant, adapter: Adapter) -> BoxFuture<'static, ()> {
        Box::pin(async move {
            sleep_until(at).await;
            let mut state = self.0.lock().await;
            state.is_waiting_to_start = false;
            self.adjust(&mut state, &adapter).await.ok();
        })
    }

    async fn release(self: Arc<Self>, adapter: Adapter, want: Want) {
        let mut state = self.0.lock().await;
        if let Some(index) = state.wants.iter().position(|&other| other == want) {
            state.wants.swap_remove(index);
        }
        self.adjust(&mut state, &adapter).await.ok();
    }
}

impl Listening {
    /// Returns once the scan has stopped, if nobody else needs it.
    pub async fn end(mut self) {
        if let Some((scanner, adapter, want)) = self.0.take() {
            // In a task, so that it is finished even if the caller is cancelled.
            tokio::spawn(scanner.release(adapter, want)).await.ok();
        }
    }
}

impl Drop for Listening {
    fn drop(&mut self) {
        if let (Some((scanner, adapter, want)), Ok(runtime)) =
            (self.0.take(), tokio::runtime::Handle::try_current())
        {
            runtime.spawn(scanner.release(adapter, want));
        }
    }
}
