//! How walks are cued, assessed and kept.

use std::path::{Path, PathBuf};

use anyhow::Context;
use evenstep_core::assessment::{Model, ModelKind};
use evenstep_core::feedback::CueSettings;
use evenstep_core::insole::Moment;

use crate::input::read_small_text;
use crate::wearer::Listing;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Show or choose the cues of a live walk
    Cues {
        /// The cues to turn on; all others go off
        #[arg(value_name = "CUE")]
        on: Vec<Channel>,
        /// The least time between reminders
        #[arg(long, value_name = "SECONDS")]
        interval_s: Option<f64>,
        #[command(flatten)]
        listing: Listing,
    },
    /// List, install or remove the models that stored sessions use
    Models {
        /// A model file from evenstep train
        #[arg(long, value_name = "FILE")]
        install: Option<PathBuf>,
        /// Go back to the default for this kind
        #[arg(long, value_name = "KIND")]
        remove: Option<Kind>,
        #[command(flatten)]
        listing: Listing,
    },
    /// Show or set how long raw samples are kept. Steps and results always stay
    KeepSamples {
        /// A number of days, or forever
        days: Option<String>,
        #[command(flatten)]
        listing: Listing,
    },
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Channel {
    Off,
    Sound,
    Speech,
    Vibration,
    InsoleVibration,
    Metronome,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Kind {
    Reference,
    Tree,
    Clusters,
    Rivermead,
}

const KINDS: [(ModelKind, &str); 4] = [
    (ModelKind::HealthyReference, "reference"),
    (ModelKind::StrategyTrees, "tree"),
    (ModelKind::PlanarClusters, "clusters"),
    (ModelKind::RivermeadLine, "rivermead"),
];

pub fn read_model(path: &Path) -> anyhow::Result<Model> {
    Model::from_json(&read_small_text(path)?).with_context(|| path.display().to_string())
}

fn switches(cues: &mut CueSettings) -> [(Channel, &'static str, &mut bool); 5] {
    [
        (Channel::Sound, "sound", &mut cues.sound),
        (Channel::Speech, "speech", &mut cues.speech),
        (Channel::Vibration, "vibration", &mut cues.vibration),
        (Channel::InsoleVibration, "insole-vibration", &mut cues.insole_vibration),
        (Channel::Metronome, "metronome", &mut cues.metronome),
    ]
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        match self {
            Command::Cues { on, interval_s, listing } => {
                let store = listing.database.open()?;
                let mut cues = store.cue_settings()?;
                cues.interval_s = interval_s.unwrap_or(cues.interval_s);
                let mut lines = Vec::new();
                for (channel, name, is_on) in switches(&mut cues) {
                    *is_on = on.contains(&channel) || (on.is_empty() && *is_on);
                    lines.extend(is_on.then(|| format!("{name} is on")));
                }
                store.set_cue_settings(&cues)?;
                listing.show(&cues, lines, "All cues are off.")
            }
            Command::Models { install, remove, listing } => {
                let model = install.as_deref().map(read_model).transpose()?;
                let store = listing.database.open()?;
                remove.map(|kind| store.remove_model(KINDS[kind as usize].0)).transpose()?;
                model.map(|model| store.install_model(&model)).transpose()?;
                let kinds: Vec<ModelKind> = store.models()?.iter().map(Model::kind).collect();
                let installed = KINDS.iter().filter(|(kind, _)| kinds.contains(kind));
                listing.show(
                    &kinds,
                    installed.map(|(_, name)| format!("{name} is installed")),
                    "The defaults are in use.",
                )
            }
            Command::KeepSamples { days, listing } => {
                let store = listing.database.open()?;
                if let Some(days) = days {
                    let number = (days != "forever").then(|| days.parse()).transpose();
                    let number = number.ok().with_context(|| {
                        format!("{days:?} is neither a number of days nor forever")
                    })?;
                    store.set_keep_samples_days(number, Moment::now())?;
                }
                let days = store.keep_samples_days()?;
                let line = days.map(|days| format!("Raw samples are kept for {days} days."));
                listing.show(
                    &serde_json::json!({"days": days}),
                    line,
                    "Raw samples are kept forever.",
                )
            }
        }
    }
}
