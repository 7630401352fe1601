//! `evenstep walk` and `evenstep record`.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, bail};
use evenstep_core::assessment::TestKind;
use evenstep_core::insole::{Foot, Recording};
use evenstep_core::link::{LinkState, Pairing, Scan, Transport};
use evenstep_core::protocol::Family;
use evenstep_core::session::live::{Outcome, Walk, WalkEvent, WalkOptions, pair};
use evenstep_core::simulate::insoles::{Options, SimulatedInsoles};
use evenstep_core::sparse::Sensing;
use evenstep_core::store::Store;

use super::display::Display;
use super::replay::Labels;
use super::{ensure_saved, insoles, inspect, positive, simulate};
use crate::database::Database;
use crate::output;

const DRAW_EVERY: Duration = Duration::from_millis(100);

#[derive(clap::Args)]
struct Live {
    /// Stop after this long [default: at Ctrl-C]
    #[arg(long, value_name = "N", value_parser = positive)]
    seconds: Option<f64>,
    /// Use the family's faster mode
    #[arg(long)]
    high_rate: bool,
    /// How much of a dense insole is read: full, quality or battery
    #[arg(long, value_name = "MODE", default_value = "quality")]
    sensing: Sensing,
    /// Use simulated insoles of this family, in place of the paired ones
    #[arg(long, value_name = "FAMILY")]
    simulate: Option<Family>,
    #[command(flatten)]
    database: Database,
}

async fn simulated(
    family: Family,
    test: Option<TestKind>,
) -> Result<(Arc<dyn Transport>, Pairing)> {
    let (mut options, mut recording) = (Options::default(), Recording::default());
    options.family = family;
    // A test needs an IMU for its distance, and a walker who outlasts it.
    let minutes = test.map_or(2.0, |kind| kind.duration_s() / 60.0 + 0.5);
    simulate::walker(&options, Some(Foot::Left), minutes, test.is_some())(&mut recording);
    let transport: Arc<dyn Transport> = Arc::new(SimulatedInsoles::new(recording, &options)?);
    let seen = Scan::start(transport.clone()).await?.finish_after(Duration::ZERO).await;
    let [one, other] = &seen[..] else { bail!("the simulated insoles were not found") };
    Ok((transport.clone(), pair(transport, one.insole.clone(), other.insole.clone()).await?))
}

/// Listens from now on for Ctrl-C, and for a request to end or a closed terminal.
#[cfg(unix)]
pub(super) fn interruption() -> Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut interrupt, mut terminate) =
        (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    let mut hang_up = signal(SignalKind::hangup())?;
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
            _ = hang_up.recv() => {}
        }
    })
}

#[cfg(not(unix))]
pub(super) fn interruption() -> Result<impl Future<Output = ()>> {
    Ok(async { tokio::signal::ctrl_c().await.unwrap_or_default() })
}

impl Live {
    async fn run(&self, mut options: WalkOptions, keeps: bool) -> Result<(Outcome, Option<Store>)> {
        let mut interruption = std::pin::pin!(interruption()?);
        let (store, (transport, pairing)) = match self.simulate {
            Some(family) => {
                let store = keeps.then(|| self.database.open()).transpose()?;
                (store, simulated(family, options.session.test).await?)
            }
            None => {
                let (store, pairing) = insoles::paired(&self.database)?;
                (keeps.then_some(store), (insoles::bluetooth(), pairing))
            }
        };
        (options.high_rate, options.session.keep_steps) = (self.high_rate, false);
        options.sensing = self.sensing;
        let walk = Walk::start_with(transport, &pairing, store.as_ref(), options).await?;
        let (mut events, mut display) = (walk.subscribe(), Display::new(self.simulate.is_some()));
        walk.set_watched(display.is_live());
        let mut time_up = std::pin::pin!(tokio::time::sleep(
            self.seconds.map_or(Duration::MAX, Duration::from_secs_f64)
        ));
        let mut draws = tokio::time::interval(DRAW_EVERY);
        draws.set_missed_tick_behavior(tokio::time::MissedTickBehavior::Skip);
        loop {
            tokio::select! {
                () = &mut interruption => break,
                () = &mut time_up => break,
                _ = draws.tick(), if display.is_live() => display.draw(&walk.status()),
                Some(event) = events.next() => match event {
                    WalkEvent::EndedTest => break,
                    event => display.take(event),
                },
            }
        }
        let status = walk.status();
        let outcome = walk.stop().await?;
        display.clear();
        if outcome.links.feet.iter().all(|(_, link)| link.samples == 0) {
            match status.left.link {
                LinkState::Reconnecting { cause } => bail!("nothing was recorded: {cause}"),
                _ => bail!("nothing was recorded: the insoles had not yet connected"),
            }
        }
        Ok((outcome, store))
    }
}

/// Walk with the paired insoles. Ctrl-C ends the session and saves it, and a test ends by itself
#[derive(clap::Args)]
pub struct Args {
    /// Keep the raw packets too, in this new file
    #[arg(long, value_name = "FILE.trace")]
    trace: Option<PathBuf>,
    #[command(flatten)]
    labels: Labels,
    #[command(flatten)]
    live: Live,
    /// Print JSON in place of the table
    #[arg(long)]
    json: bool,
}

impl Args {
    pub async fn run(self) -> Result<()> {
        let mut options = WalkOptions::default();
        options.trace = self.trace;
        self.labels.apply(&mut options.session);
        let (outcome, store) = self.live.run(options, true).await?;
        output::print_analysis(&outcome.analysis, store.as_ref(), self.json)?;
        ensure_saved(&outcome)
    }
}

/// Write the paired insoles' packets to a trace until Ctrl-C, without storing a session
#[derive(clap::Args)]
pub struct Record {
    /// The trace to write, which must be new
    #[arg(short, long, value_name = "FILE.trace")]
    output: PathBuf,
    #[command(flatten)]
    live: Live,
}

impl Record {
    pub async fn run(self) -> Result<()> {
        let mut options = WalkOptions::default();
        options.trace = Some(self.output.clone());
        let (outcome, _) = self.live.run(options, false).await?;
        output::print(&inspect::table(&outcome.links))?;
        match outcome.trace_error {
            Some(error) => bail!("{} is incomplete: {error}", self.output.display()),
            None => Ok(()),
        }
    }
}
