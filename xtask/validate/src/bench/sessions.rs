//! Long replays, and years of history.

use anyhow::Context;
use evenstep_core::feedback::{Catalogue, ScreenKind};
use evenstep_core::insole::{Foot, Layout, Moment, Recording};
use evenstep_core::protocol::Family;
use evenstep_core::session::{Session, SessionOptions};
use evenstep_core::simulate::walker::{Walker, WalkerOptions};
use evenstep_core::store::Store;

use super::Bench;
use crate::balance::peers::fastest_s;
use crate::figures::Basis::{SemiSynthetic, Simulated};
use crate::figures::Figure;

pub fn replay(bench: &Bench) -> anyhow::Result<Vec<Figure>> {
    super::hour::write_hour(bench)?;
    let mut figures = Vec::new();
    let sources = [
        ("8 sensors", "--from hour.csv --layout gaitpdb --device open", SemiSynthetic),
        ("ORPHE with IMU", "--device orphe --imu", Simulated),
    ];
    for (index, (name, source, basis)) in sources.into_iter().enumerate() {
        let [short, long] = [60, 600].map(|minutes| {
            bench.run(&format!("simulate {source} --minutes {minutes} -o walk.trace"))?;
            bench.fastest(2, |run| {
                format!("replay walk.trace --json --db {index}-{minutes}-{run}.db")
            })
        });
        let (short, long) = (short?, long?);
        figures.extend([
            Figure::new(
                format!("{name}: ten-hour replay into the store, s"),
                basis,
                long.wall_s,
                1,
            ),
            Figure::new(
                format!("{name}: times as long as one hour"),
                basis,
                long.wall_s / short.wall_s,
                1,
            ),
            Figure::new(format!("{name}: its peak memory, MB"), basis, long.peak_mb, 1)
                .at_most(40.0),
            Figure::new(
                format!("{name}: times that of one hour"),
                basis,
                long.peak_mb / short.peak_mb,
                2,
            )
            .at_most(1.5),
        ]);
    }
    for family in Family::ALL {
        for (source, name, basis) in [
            ("--from hour.csv --layout gaitpdb", "pressure", SemiSynthetic),
            ("--imu", "pressure and IMU", Simulated),
        ] {
            let db = format!("{family}-{}.db", name.len());
            bench
                .run(&format!("simulate {source} --device {family} --minutes 60 -o walk.trace"))?;
            bench.run(&format!("replay walk.trace --db {db}"))?;
            figures.push(
                Figure::new(
                    format!("Stored for an hour of {family}, {name}, MB"),
                    basis,
                    bench.size_mb(&db)?,
                    1,
                )
                .at_most(8.0),
            );
        }
    }
    Ok(figures)
}

pub fn home(bench: &Bench) -> anyhow::Result<Vec<Figure>> {
    const DAYS: i64 = 5 * 365 + 1;
    let (store, mut frames) = (Store::open(bench.path("years.db"))?, Recording::default());
    let layout = Layout::built_in("gaitpdb").context("no layout")?;
    Walker::new(WalkerOptions::hemiparetic(Foot::Left).walking_for_s(60.0)).play(
        &layout,
        25.0,
        &mut frames,
    );
    let on = |day: i64| Moment::new((20_000 + day) * 86_400_000, 3600);
    for day in 0..DAYS {
        let mut options = SessionOptions::default();
        options.started = Some(on(day));
        let mut session = Session::stored(&store, options)?;
        frames.play(&mut session);
        session.finish()?;
    }
    let home = || store.screen(ScreenKind::Home, on(DAYS - 1), &Catalogue::default());
    anyhow::ensure!(home()?.cards[0].key == "today-steps", "the home screen is not of today");
    let open_ms = 1e3 * fastest_s(5, || Store::open(bench.path("years.db")));
    Ok(vec![
        Figure::new(
            "Home screen from five years of daily sessions, ms",
            Simulated,
            1e3 * fastest_s(20, home),
            1,
        )
        .at_most(20.0),
        Figure::new("Opening that store, ms", Simulated, open_ms, 1),
    ])
}
