//! `evenstep demo`.

use std::io::Cursor;
use std::path::Path;

use anyhow::{Result, ensure};
use evenstep_core::feedback::Catalogue;
use evenstep_core::insole::{Affected, Foot, Moment};
use evenstep_core::protocol::Family;
use evenstep_core::recording::trace::Trace;
use evenstep_core::session::live::ReplayOptions;
use evenstep_core::simulate::insoles::{Options, write_trace};

use super::replay;
use super::simulate::walker;
use crate::database;
use crate::feedback::print_screens;
use crate::output::{OutputArgs, write_file};

/// Try it without insoles: a simulated survivor's walk, through simulated packets
#[derive(clap::Args)]
pub struct Demo {
    /// The insoles: open, orphe, brilliant-sole or ukaton
    #[arg(long, value_name = "FAMILY", default_value = "open")]
    device: Family,
    /// Fill a database with this many weeks of simulated recovery, and print its screens
    #[arg(long, value_name = "N", conflicts_with = "device")]
    weeks: Option<u32>,
    #[command(flatten)]
    output: OutputArgs,
}

impl Demo {
    pub fn run(self) -> Result<()> {
        if let Some(weeks) = self.weeks {
            return self.recovery(weeks);
        }
        let (mut options, mut bytes) = (Options::default(), Vec::new());
        options.family = self.device;
        // An ordinary day's radio: a little loss, and clocks that disagree.
        (options.faults.left.loss, options.faults.right.loss) = (0.01, 0.02);
        (options.faults.left.burst_packets, options.faults.right.burst_packets) = (1.1, 1.1);
        (options.faults.right.offset_ms, options.faults.right.drift_ppm) = (622.0, 20.0);
        write_trace(walker(&options, Some(Foot::Left), 2.0, true), &options, &mut bytes)?;
        let mut replay = ReplayOptions::default();
        replay.session.source = format!("demo on {} insoles", self.device);
        replay.session.affected = Some(Affected::Left);
        replay::run(Trace::from_reader(Cursor::new(bytes))?, replay, &self.output)
    }

    fn recovery(&self, weeks: u32) -> Result<()> {
        let path = self.output.db.as_deref().unwrap_or(Path::new(database::DEFAULT_PATH));
        let (store, now, words) = (database::open(path)?, Moment::now(), Catalogue::default());
        ensure!(
            store.sessions()?.is_empty(),
            "{} has sessions already; name a new file with --db",
            path.display()
        );
        store.add_simulated_history(weeks, now)?;
        if let Some(report) = &self.output.report {
            write_file(report, store.period_report(Moment::default(), now, &words)?.as_bytes())?;
        }
        print_screens(&store, now, &words, self.output.json)?;
        eprintln!(
            "\nThe simulated sessions are in {0}. Next: evenstep report --db {0}",
            path.display()
        );
        Ok(())
    }
}
