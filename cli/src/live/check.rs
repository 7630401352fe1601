//! `evenstep check-insoles`.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use evenstep_core::insole::{Foot, PerFoot};
use evenstep_core::link::{Pairing, Scan, Transport};
use evenstep_core::protocol::Family;
use evenstep_core::session::live::{
    CheckOptions, CheckPrompt, CheckReport, CheckVerdict, Posture, check_insoles, pair,
};
use evenstep_core::simulate::insoles::lab::perform;
use evenstep_core::simulate::insoles::{Options, SimulatedInsoles};
use serde::Serialize;

use super::insoles::{self, Listen};
use crate::database::Database;
use crate::output;

const SIMULATED_SPEED: f64 = 20.0;
/// After Ctrl-C, the time that the links get to close.
const CLOSING: Duration = Duration::from_millis(500);

/// Check in two minutes that real insoles are what their codec assumes, and write a trace for a bug report
#[derive(clap::Args)]
pub struct Args {
    /// The trace to write, which must be new [default: insole-check-TIME.trace]
    #[arg(short, long, value_name = "FILE.trace")]
    output: Option<PathBuf>,
    /// Check the family's faster mode
    #[arg(long)]
    high_rate: bool,
    /// Check simulated insoles of this family on a simulated wearer, at speed
    #[arg(long, value_name = "FAMILY")]
    simulate: Option<Family>,
    #[command(flatten)]
    listen: Listen,
    #[command(flatten)]
    database: Database,
    /// Print JSON in place of the table
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Json<'a> {
    schema: u32,
    simulated: bool,
    trace: String,
    #[serde(flatten)]
    report: &'a CheckReport,
}

type Follow = Box<dyn Fn(&CheckPrompt) + Send + Sync>;

async fn simulated(family: Family) -> Result<(Arc<dyn Transport>, Pairing, Follow)> {
    let mut options = Options::default();
    options.family = family;
    options.speed = SIMULATED_SPEED;
    let layouts = PerFoot::from_fn(|foot| options.layout(foot));
    let insoles =
        Arc::new(SimulatedInsoles::new(perform(Posture::Walk, None, &layouts), &options)?);
    let seen = Scan::start(insoles.clone()).await?.finish_after(Duration::ZERO).await;
    let [one, other] = &seen[..] else { bail!("the simulated insoles were not found") };
    let pairing = pair(insoles.clone(), one.insole.clone(), other.insole.clone()).await?;
    let wearer = insoles.clone();
    let follow =
        move |it: &CheckPrompt| wearer.feel_from_now(perform(it.posture, it.foot, &layouts));
    Ok((insoles, pairing, Box::new(follow)))
}

impl Args {
    /// The paired insoles, or else the two in range. A wrong codec may be why none are paired.
    async fn choose(&self, transport: &Arc<dyn Transport>) -> Result<Pairing> {
        if self.database.db.exists()
            && let Some(pairing) = self.database.open()?.pairing()?
        {
            return Ok(pairing);
        }
        let mut seen = self.listen.run(transport.clone()).await?;
        seen.sort_by_key(|sighting| sighting.side.map_or(1, |side| 2 * side as u8));
        let [left, right] = &seen[..] else {
            bail!(
                "no insoles are paired, and {} are in range: switch on just your two",
                seen.len()
            );
        };
        let [left, right] = [left, right].map(|sighting| sighting.insole.clone());
        let paired = pair(transport.clone(), left.clone(), right.clone()).await;
        Ok(paired.unwrap_or_else(|error| {
            output::warn(&format!("they cannot be paired, and are checked all the same: {error}"));
            Pairing::new(left, right)
        }))
    }

    pub async fn run(self) -> Result<()> {
        let by_time =
            || jiff::ZonedDateTime::now().strftime("insole-check-%Y%m%d-%H%M%S.trace").to_string();
        let path = self.output.clone().unwrap_or_else(|| by_time().into());
        ensure!(!path.exists(), "{} exists: choose a new name", path.display());
        let (transport, pairing, follow) = match self.simulate {
            Some(family) => simulated(family).await?,
            None => {
                let transport = insoles::bluetooth();
                let pairing = self.choose(&transport).await?;
                insoles::wait_for_enter(
                    "Put the insoles on, and sit where you can get up and walk.",
                )?;
                (transport, pairing, Box::new(|_: &CheckPrompt| {}) as Follow)
            }
        };
        let mut options = CheckOptions::default();
        options.trace = Some(path.clone());
        options.high_rate = self.high_rate;
        let check = check_insoles(transport, &pairing, options, |prompt| {
            follow(&prompt);
            let CheckPrompt { number, count, seconds, text, .. } = prompt;
            eprintln!("{number:>2}/{count}  {text} ({seconds:.0} s)");
        });
        let checked = tokio::select! {
            checked = check => Some(checked),
            () = super::walk::interruption()? => None,
        };
        let Some(checked) = checked else {
            tokio::time::sleep(CLOSING).await;
            bail!("the check was stopped; {} has what came until then", path.display());
        };
        let report = checked.context("the insoles were not checked")?;
        let (simulated, trace) = (self.simulate.is_some(), path.display().to_string());
        if self.json {
            return output::print_json(&Json { schema: 1, simulated, trace, report: &report });
        }
        output::print(&describe(&report, simulated, &trace))
    }
}

fn describe(report: &CheckReport, simulated: bool, trace: &str) -> String {
    let mut text = String::new();
    for foot in Foot::BOTH {
        text += &format!("\nThe {foot} insole{}\n", if simulated { " (simulated)" } else { "" });
        for finding in report.findings.iter().filter(|finding| finding.foot == foot) {
            let verdict = match finding.verdict {
                CheckVerdict::Agrees => "ok",
                CheckVerdict::Disagrees => "WRONG",
                CheckVerdict::NotApplicable => "-",
                _ => "unclear",
            };
            let topic =
                serde_json::json!(finding.topic).as_str().unwrap_or_default().replace('_', " ");
            text += &format!("  {verdict:<9}{topic:<14}{}\n", finding.detail);
        }
    }
    let disagrees =
        report.findings.iter().any(|finding| finding.verdict == CheckVerdict::Disagrees);
    let conclusion = match (report.passed, disagrees) {
        (true, _) => "The insoles agree with their codec.",
        (_, true) => "The insoles disagree with their codec: do not trust their results yet.",
        _ => "Nothing disagrees, but not everything could be checked: try again.",
    };
    format!(
        "{text}\n{conclusion}\nFor a bug report, attach {trace}.\nIt holds no address or name, but it does hold your walk."
    )
}
