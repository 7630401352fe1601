//! `evenstep scan`, `pair`, `check-sides` and `forget`.

use std::io::IsTerminal;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use evenstep_core::insole::Foot;
use evenstep_core::link::{Bluetooth, Insole, Pairing, Scan, Sighting, Transport};
use evenstep_core::session::live::{Sides, check_sides_on, pair, stronger_foot};
use evenstep_core::store::Store;

use super::positive;
use crate::database::Database;
use crate::output;

pub(super) fn bluetooth() -> Arc<dyn Transport> {
    Arc::new(Bluetooth::new())
}

/// The store and its insoles. No database is made only to find that it has none.
pub(super) fn paired(database: &Database) -> Result<(Store, Pairing)> {
    let advice =
        || format!("no insoles are paired in {}: run `evenstep pair` first", database.db.display());
    ensure!(database.db.exists(), advice());
    let store = database.open()?;
    let pairing = store.pairing()?.with_context(advice)?;
    Ok((store, pairing))
}

#[derive(clap::Args)]
pub(super) struct Listen {
    /// How long to look for insoles
    #[arg(long, value_name = "N", default_value_t = 5.0, value_parser = positive)]
    seconds: f64,
}

impl Listen {
    pub async fn run(&self, transport: Arc<dyn Transport>) -> Result<Vec<Sighting>> {
        let scan = Scan::start(transport).await?;
        if std::io::stderr().is_terminal() {
            eprintln!("Looking for insoles…");
        }
        Ok(scan.finish_after(Duration::from_secs_f64(self.seconds)).await)
    }
}

fn table(seen: &[Sighting]) -> String {
    let mut text =
        format!("{:>2}  {:<24}{:<16}{:<7}{:>8}  Id\n", "#", "Name", "Family", "Side", "Signal");
    for (index, Sighting { insole, side, rssi_dbm, .. }) in seen.iter().enumerate() {
        let (side, signal) =
            (side.map_or("?", Foot::name), rssi_dbm.map_or("-".into(), |dbm| format!("{dbm} dBm")));
        let Insole { name, family, id, .. } = insole;
        text += &format!("{:>2}  {name:<24}{family:<16}{side:<7}{signal:>8}  {id}\n", index + 1);
    }
    text
}

const NONE_FOUND: &str = "switch them on, bring them close, and close other apps that use them";

/// List the insoles in range, the nearest first
#[derive(clap::Args)]
pub struct ScanArgs {
    #[command(flatten)]
    listen: Listen,
    /// Print JSON in place of the table
    #[arg(long)]
    json: bool,
}

impl ScanArgs {
    pub async fn run(self) -> Result<()> {
        match &self.listen.run(bluetooth()).await?[..] {
            seen if self.json => output::print_json(&seen),
            [] => output::print(&format!("No insoles were found: {NONE_FOUND}.")),
            seen => output::print(&table(seen)),
        }
    }
}

/// Choose two insoles and remember them. Walks then connect to no others
#[derive(clap::Args)]
pub struct Pair {
    /// Two names or ids from `evenstep scan`, or parts of them, in any order. Needed where more than two are in range
    #[arg(value_name = "INSOLE", num_args = 2)]
    insoles: Vec<String>,
    #[command(flatten)]
    listen: Listen,
    #[command(flatten)]
    database: Database,
}

fn find(seen: &[Sighting], wanted: &str) -> Result<Insole> {
    let plain = |text: &str| text.to_lowercase().replace('_', ":");
    let insoles = || seen.iter().map(|sighting| &sighting.insole);
    let matching = |fits: &dyn Fn(String) -> bool| -> Vec<_> {
        insoles().filter(|insole| fits(plain(&insole.id)) || fits(plain(&insole.name))).collect()
    };
    match (
        &matching(&|own| own == plain(wanted))[..],
        &matching(&|own| own.contains(&plain(wanted)))[..],
    ) {
        ([insole], _) | (_, [insole]) => Ok((*insole).clone()),
        (_, []) => bail!("no insole in range is called {wanted}: see `evenstep scan`"),
        (_, several) => bail!(
            "{} insoles in range match {wanted}: give an id from `evenstep scan`",
            several.len()
        ),
    }
}

fn ask(question: &str) -> Result<String> {
    eprint!("{question} ");
    Ok(std::io::stdin().lines().next().context("there was no answer")??)
}

/// Says something, and at a terminal waits until it has been read.
pub(super) fn wait_for_enter(request: &str) -> Result<()> {
    if std::io::stdin().is_terminal() {
        return ask(&format!("{request} Then press Enter.")).map(drop);
    }
    eprintln!("{request}");
    Ok(())
}

impl Pair {
    fn choose(&self, seen: &[Sighting]) -> Result<[Insole; 2]> {
        match (&self.insoles[..], seen) {
            ([one, other], _) => Ok([find(seen, one)?, find(seen, other)?]),
            (_, []) => bail!("no insoles were found: {NONE_FOUND}"),
            (_, [_]) => bail!("only one insole was found: {NONE_FOUND}"),
            (_, [one, other]) => Ok([one.insole.clone(), other.insole.clone()]),
            _ if std::io::stdin().is_terminal() => {
                eprint!("{}", table(seen));
                let answer = ask("Which two are yours? Give their numbers:")?;
                let numbered = |word: &str| {
                    Some(seen.get(word.parse::<usize>().ok()?.checked_sub(1)?)?.insole.clone())
                };
                let chosen: Option<Vec<_>> =
                    answer.replace(',', " ").split_whitespace().map(numbered).collect();
                chosen
                    .and_then(|chosen| chosen.try_into().ok())
                    .context("expected two numbers from the list")
            }
            _ => bail!("{} insoles are in range: name your two from `evenstep scan`", seen.len()),
        }
    }

    pub async fn run(self) -> Result<()> {
        let transport = bluetooth();
        let [one, other] = self.choose(&self.listen.run(transport.clone()).await?)?;
        let pairing = pair(transport, one, other).await?;
        self.database.open()?.set_pairing(&pairing)?;
        for foot in Foot::BOTH {
            let Insole { name, id, .. } = pairing.insole(foot);
            output::print(&format!("Paired {foot:<5}  {name}  ({id})"))?;
        }
        output::print("Put them on, and run `evenstep check-sides` or `evenstep walk`.")
    }
}

/// Check that the paired insoles are not swapped, by leaning on the stronger foot
#[derive(clap::Args)]
pub struct CheckSides {
    /// The foot to lean on [default: the profile's stronger side, or else you are asked; in a script, left]
    #[arg(long, value_name = "SIDE")]
    foot: Option<Foot>,
    /// If they are swapped, exchange them in the pairing, for insoles that report the wrong side
    #[arg(long)]
    fix: bool,
    #[command(flatten)]
    database: Database,
}

impl CheckSides {
    pub async fn run(self) -> Result<()> {
        let (store, pairing) = paired(&self.database)?;
        let foot = match self.foot.or(stronger_foot(&store.profile()?)) {
            Some(foot) => foot,
            None if std::io::stdin().is_terminal() => {
                let answer = ask("Which is your stronger side, left or right?")?;
                answer.trim().parse().map_err(anyhow::Error::msg)?
            }
            None => Foot::Left,
        };
        let side = foot.name().to_uppercase();
        wait_for_enter(&format!(
            "Hold on to something steady, put your weight on your {side} foot, and stay so."
        ))?;
        match check_sides_on(bluetooth(), &pairing, foot).await? {
            Sides::Correct => output::print("Left and right are correct."),
            Sides::Swapped if self.fix => {
                store.set_pairing(&pairing.swapped())?;
                output::print("The insoles were swapped. The pairing now matches your feet.")
            }
            Sides::Swapped => {
                bail!("the insoles are swapped: put each in the other shoe, or run this with --fix")
            }
            Sides::Unclear => {
                bail!("your weight was not clearly on one foot: lean further, and try again")
            }
        }
    }
}

/// Forget the paired insoles. Their sessions stay
#[derive(clap::Args)]
pub struct Forget {
    #[command(flatten)]
    database: Database,
}

impl Forget {
    pub fn run(self) -> Result<()> {
        self.database.open_existing()?.forget_pairing()?;
        output::print("No insoles are paired now.")
    }
}
