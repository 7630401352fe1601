//! Insoles for people who have none yet.

use std::sync::Arc;

use evenstep_core::assessment::Strategy;
use evenstep_core::insole::{Foot as Side, PerFoot, Recording};
use evenstep_core::simulate::insoles::{Options, SimulatedInsoles};
use evenstep_core::simulate::walker::{Walker, WalkerOptions};

use crate::error::{EvenstepError, Problem, Result, invalid};
use crate::mirror::Mirror;
use crate::radio::{Family, Radio, duration};
use crate::runtime::blocking;
use crate::wearer::Foot;

/// The walker then stands for a moment, and sets off again.
const LAP_S: f64 = 120.0;
const RATE_HZ: f64 = 100.0;
/// A lap is held in memory, and this keeps a dense one near 10 MB.
const DENSE_LAP_S: f64 = 30.0;
const DENSE_RATE_HZ: f64 = 50.0;

/// A simulated walker and their insoles.
#[derive(uniffi::Record)]
pub struct SimulatorOptions {
    /// The weaker side, which lands flat. If absent, the walker is healthy.
    #[uniffi(default = None)]
    pub affected: Option<Foot>,
    /// How many times faster than real time they walk, up to 1,000.
    #[uniffi(default = 1.0)]
    pub speed: f64,
    /// Their protocol. If absent, the open profile.
    #[uniffi(default = None)]
    pub family: Option<Family>,
    /// Whether they have IMUs and a range between the feet, which give the balance results.
    #[uniffi(default = false)]
    pub has_motion: bool,
    /// The same seed gives the same walker.
    #[uniffi(default = 0)]
    pub seed: i64,
    /// Whether they are open insoles of 52 × 20 cells, which heed a walk's `sensing`.
    #[uniffi(default = false)]
    pub is_dense: bool,
}

/// Two insoles that are always in range, on someone who walks once they are connected. Their
/// sessions are marked as simulated.
#[derive(uniffi::Object)]
pub struct Simulator(Arc<SimulatedInsoles>);

/// Makes a pair of simulated insoles.
#[uniffi::export]
pub async fn simulate_insoles(options: SimulatorOptions) -> Result<Arc<Simulator>> {
    blocking(move || {
        let mut insoles = Options::default();
        insoles.family = options.family.unwrap_or(Family::Open).try_into()?;
        (insoles.speed, insoles.seed) = (options.speed, options.seed.cast_unsigned());
        let (mut lap_s, mut rate_hz) = (LAP_S, RATE_HZ);
        if options.is_dense {
            (insoles, lap_s, rate_hz) = (insoles.with_dense_grid(), DENSE_LAP_S, DENSE_RATE_HZ);
        }
        let mut walker = options.affected.map_or_else(WalkerOptions::default, |foot| {
            let mut walker = WalkerOptions::hemiparetic(Mirror::of(foot));
            // As on the last day of a simulated history, so that a practice walk is no setback.
            (walker.strategy, walker.strategy_share) = (Some(Strategy::PlanarStride), 0.7);
            walker
        });
        (walker.seed, walker.has_imu, walker.has_range) =
            (insoles.seed, options.has_motion, options.has_motion);
        let mut recording = Recording::default();
        let walker = Walker::new(walker.walking_for_s(lap_s));
        let [left, right] = Side::BOTH.map(|side| insoles.layout(side));
        walker.play_pair(PerFoot { left: &left, right: &right }, rate_hz, &mut recording);
        let insoles = SimulatedInsoles::new(recording, &insoles).map_err(invalid)?;
        Ok(Arc::new(Simulator(Arc::new(insoles))))
    })
    .await
}

#[uniffi::export]
impl Simulator {
    /// The radio to scan, pair and walk with. It keeps the insoles alive.
    pub fn radio(&self) -> Arc<Radio> {
        Arc::new(Radio(self.0.clone()))
    }

    /// Drops one insole's link, and keeps it out of reach for this long of the walk's time.
    pub fn drop_out(&self, foot: Foot, seconds: f64) -> Result<()> {
        self.0.drop_out(Mirror::of(foot), duration(seconds)?);
        Ok(())
    }

    /// Drops both links and makes Bluetooth fail in this way. Without a problem, mends it.
    pub fn fail_with(&self, problem: Option<Problem>) -> Result<()> {
        let failure = |problem| EvenstepError::new(problem, "simulated").into_link_error();
        self.0.fail_with(problem.map(failure));
        Ok(())
    }
}
