//! `evenstep simulate`.

use std::path::PathBuf;

use anyhow::Result;
use evenstep_core::insole::{Foot, FrameSink, PerFoot, Recording};
use evenstep_core::protocol::Family;
use evenstep_core::recording;
use evenstep_core::simulate::insoles::{Faults, Options, write_trace};
use evenstep_core::simulate::walker::{Walker, WalkerOptions};
use evenstep_core::sparse::Sensing;

use super::{TraceOut, positive};
use crate::input::LayoutArg;

/// No family samples much faster.
const WALKER_RATE_HZ: f64 = 200.0;
/// The hole before a recording is repeated, so that no step spans the seam.
const LAP_GAP_S: f64 = 1.0;

/// Plays a walker as these insoles would feel it.
pub(super) fn walker(
    options: &Options,
    affected: Option<Foot>,
    minutes: f64,
    has_imu: bool,
) -> impl Fn(&mut dyn FrameSink) + use<> {
    let mut walker = affected.map_or_else(WalkerOptions::default, WalkerOptions::hemiparetic);
    (walker.seed, walker.has_imu, walker.has_range) = (options.seed, has_imu, has_imu);
    // The standing at both ends is part of the time.
    let walker = Walker::new(walker.walking_for_s((60.0 * minutes - 4.0).max(0.0)));
    let [left, right] = Foot::BOTH.map(|foot| options.layout(foot));
    let rate_hz = if options.high_rate { WALKER_RATE_HZ } else { 100.0 };
    move |sink| walker.play_pair(PerFoot { left: &left, right: &right }, rate_hz, sink)
}

/// Plays a recording for so long, cutting it short or repeating it after a gap.
fn play_for(recording: &Recording, duration_s: f64, sink: &mut dyn FrameSink) {
    let times_s = recording.frames().map(|frame| frame.time_s);
    let (first_s, last_s) =
        times_s.fold((f64::MAX, f64::MIN), |(low, high), t| (low.min(t), high.max(t)));
    for foot in Foot::BOTH {
        recording.layout_of(foot).inspect(|layout| sink.layout(foot, layout));
    }
    let laps = (0..).map(|lap| f64::from(lap) * (last_s - first_s + LAP_GAP_S));
    for shift_s in laps.take_while(|shift_s| (0.0..duration_s).contains(shift_s)) {
        for mut frame in
            recording.frames().filter(|frame| frame.time_s + shift_s - first_s <= duration_s)
        {
            frame.time_s += shift_s;
            sink.frame(&frame);
        }
    }
}

/// Write the trace of two simulated insoles, with faults if you like
#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
#[command(after_help = "Examples:
  evenstep simulate --device orphe --affected left -o walk.trace
  evenstep simulate --from walk.txt --device ukaton --loss 0.2 --loss-foot left --offset-ms 622 -o walk.trace")]
pub struct Simulate {
    /// A recording for the insoles to feel, in place of the simulated walker. Repeat it for a second file
    #[arg(long, value_name = "FILE")]
    from: Vec<PathBuf>,
    #[command(flatten)]
    layout: LayoutArg,
    /// The insoles: open, orphe, brilliant-sole or ukaton
    #[arg(long, value_name = "FAMILY")]
    device: Family,
    /// The trace's length. A recording is cut or repeated to fit [default: 2, or the recording's]
    #[arg(long, value_name = "N", value_parser = positive)]
    minutes: Option<f64>,
    /// The simulated walker's weaker side [default: neither]
    #[arg(long, value_name = "SIDE", conflicts_with = "from")]
    affected: Option<Foot>,
    /// The same seed gives the same trace
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Use the family's faster mode
    #[arg(long)]
    high_rate: bool,
    /// Give the simulated walker an IMU on each foot, and a range between them
    #[arg(long, conflicts_with = "from")]
    imu: bool,
    /// Give the open insoles a grid of 52 × 20 cells
    #[arg(long)]
    dense: bool,
    /// How much of that grid is read: full, quality or battery
    #[arg(long, value_name = "MODE", default_value = "quality", requires = "dense")]
    sensing: Sensing,
    #[command(flatten)]
    out: TraceOut,
    #[command(flatten)]
    faults: FaultArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Faults")]
struct FaultArgs {
    /// The share of packets that are lost, from 0 to 1
    #[arg(long, value_name = "SHARE", default_value_t = 0.0)]
    loss: f64,
    /// The foot that loses them [default: both]
    #[arg(long, value_name = "SIDE")]
    loss_foot: Option<Foot>,
    /// The mean number of packets lost in a row
    #[arg(long, value_name = "N", default_value_t = Faults::default().burst_packets)]
    burst: f64,
    /// How far the right insole's clock is ahead of the left's
    #[arg(long, value_name = "N", default_value_t = 0.0)]
    offset_ms: f64,
    /// How much faster the right insole's clock runs
    #[arg(long, value_name = "N", default_value_t = 0.0)]
    drift_ppm: f64,
    /// The share of packets that come twice
    #[arg(long, value_name = "SHARE", default_value_t = 0.0)]
    duplicates: f64,
    /// The share of packets that overtake others
    #[arg(long, value_name = "SHARE", default_value_t = 0.0)]
    reordering: f64,
    /// The share of packets that are cut short
    #[arg(long, value_name = "SHARE", default_value_t = 0.0)]
    truncation: f64,
    /// The share of commands that an insole acknowledges and does not obey
    #[arg(long, value_name = "SHARE", default_value_t = 0.0)]
    lost_writes: f64,
    /// How often each link holds its packets back for 3 s
    #[arg(long, value_name = "N", default_value_t = 0.0)]
    stalls_per_hour: f64,
    /// How often each link drops for 3 s
    #[arg(long, value_name = "N", default_value_t = 0.0)]
    drops_per_hour: f64,
    /// The share of drops in which the insole reboots
    #[arg(long, value_name = "SHARE", default_value_t = 0.0)]
    reboots: f64,
    /// The connection interval
    #[arg(long, value_name = "N", default_value_t = Options::default().interval_ms)]
    interval_ms: f64,
}

impl FaultArgs {
    fn apply(&self, options: &mut Options) {
        for foot in Foot::BOTH {
            let faults = &mut options.faults[foot];
            faults.loss = if self.loss_foot == Some(foot.other()) { 0.0 } else { self.loss };
            (faults.burst_packets, faults.duplicates) = (self.burst, self.duplicates);
            (faults.reordering, faults.truncation) = (self.reordering, self.truncation);
            (faults.stalls_per_hour, faults.drops_per_hour) =
                (self.stalls_per_hour, self.drops_per_hour);
            faults.reboots = self.reboots;
            faults.lost_writes = self.lost_writes;
        }
        (options.faults.right.offset_ms, options.faults.right.drift_ppm) =
            (self.offset_ms, self.drift_ppm);
        options.interval_ms = self.interval_ms;
    }
}

impl Simulate {
    pub fn run(self) -> Result<()> {
        let mut options = Options::default();
        (options.family, options.seed, options.high_rate) =
            (self.device, self.seed, self.high_rate);
        if self.dense {
            anyhow::ensure!(self.device == Family::Open, "--dense needs --device open");
            options = options.with_dense_grid();
            options.sensing = self.sensing;
        }
        self.faults.apply(&mut options);
        options.check()?;
        if self.from.is_empty() {
            let play = walker(&options, self.affected, self.minutes.unwrap_or(2.0), self.imu);
            return self.out.write(|file| Ok(write_trace(play, &options, file)?));
        }
        let mut source = Recording::default();
        let mut warnings =
            recording::read(&self.from, &self.layout.import_options()?, &mut source)?.warnings;
        let is_unplaced =
            |foot| source.layout_of(foot).is_some_and(|layout| layout.sensors().is_empty());
        if self.device != Family::Open && Foot::BOTH.into_iter().any(is_unplaced) {
            warnings.push(
                "the sensors' places are unknown, so only the trace's timing means anything"
                    .to_owned(),
            );
        }
        warnings.iter().for_each(|warning| crate::output::warn(warning));
        let play = |sink: &mut dyn FrameSink| match self.minutes {
            Some(minutes) => play_for(&source, 60.0 * minutes, sink),
            None => source.play(sink),
        };
        self.out.write(|file| Ok(write_trace(play, &options, file)?))
    }
}
