//! Insoles that acknowledge a command and do not obey it.

use std::io::Cursor;

use evenstep_core::insole::{Foot, Recording, Unit};
use evenstep_core::protocol::Family;
use evenstep_core::recording::trace::Trace;
use evenstep_core::session::live::{Walk, WalkOptions};
use evenstep_core::simulate::insoles::Options;

use crate::{insoles, pair_both, trace, wait_s};

/// The trace of a live walk of 20 s.
async fn walk(options: &Options) -> Vec<u8> {
    let mut sound = Options::default();
    sound.family = options.family;
    let pairing = pair_both(insoles(&sound)).await.unwrap();
    let (folder, mut settings) = (tempfile::tempdir().unwrap(), WalkOptions::default());
    let path = settings.trace.insert(folder.path().join("walk.trace")).clone();
    let walk = Walk::start_with(insoles(options), &pairing, None, settings).await.unwrap();
    wait_s(20.0).await;
    walk.stop().await.unwrap();
    std::fs::read(path).unwrap()
}

#[tokio::test(start_paused = true)]
async fn lost_writes_are_repeated_on_the_same_link_in_every_family() {
    for &family in Family::ALL {
        let (mut delayed, mut uncalibrated) = (0, 0);
        for seed in 0..6 {
            let mut options = Options::default();
            (options.family, options.seed) = (family, seed);
            Foot::BOTH.into_iter().for_each(|foot| options.faults[foot].lost_writes = 0.15);
            for trace in [walk(&options).await, trace(&options, 16.0)] {
                let mut frames = Recording::default();
                let links = Trace::from_reader(Cursor::new(trace))
                    .unwrap()
                    .play(&mut frames)
                    .unwrap()
                    .links;
                for (foot, link) in links.feet.iter() {
                    // An ORPHE whose mode was not set would send twice as many.
                    assert!((1500..2400).contains(&link.samples), "{family} {seed}: {link:?}");
                    assert_eq!(link.connections, 1, "{family} {seed}");
                    let unit = frames.layout_of(foot).unwrap().unit();
                    uncalibrated += usize::from(family == Family::Orphe && unit != Unit::Newton);
                    delayed += usize::from(link.samples.abs_diff(1975) > 50);
                }
            }
        }
        assert!(delayed > 0, "no write to {family} was lost");
        // Three tries in a row fail for one insole in 50. A single try would for 15 of these 24.
        assert!(uncalibrated <= 2, "{uncalibrated}");
    }
}

#[tokio::test(start_paused = true)]
async fn an_orphe_that_never_gives_its_curves_walks_on_the_default_one_and_is_not_compared() {
    let mut options = Options::default();
    options.family = Family::Orphe;
    options.faults.left.lost_writes = 1.0;
    let (trace, mut frames) = (walk(&options).await, Recording::default());
    let links =
        Trace::from_reader(Cursor::new(trace.clone())).unwrap().play(&mut frames).unwrap().links;
    let units = Foot::BOTH.map(|foot| frames.layout_of(foot).unwrap().unit());
    assert_eq!((units, links.feet.left.connections), ([Unit::Raw, Unit::Newton], 1));
    let found = crate::replay(trace).analysis.assessment;
    let is_explained = found.notes.iter().any(|note| note.contains("different units"));
    assert!(is_explained && !found.asymmetry.loads_are_comparable, "{:?}", found.notes);
}
