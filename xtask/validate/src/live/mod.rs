//! What the radio does to the results: real walks through simulated insoles, and the feet's alignment.

use std::io::Cursor;
use std::path::Path;

use anyhow::{Context, Result};
use evenstep_core::gait::Summary;
use evenstep_core::insole::{Foot, FrameSink};
use evenstep_core::protocol::Family;
use evenstep_core::recording::trace::Trace;
use evenstep_core::session::{Session, SessionOptions};
use evenstep_core::simulate::insoles::lab::{TimingErrors, play_clock_hand};
use evenstep_core::simulate::insoles::{Options, write_trace};

use crate::figures::{Basis, Figure};
use crate::recordings::{self, percent, quantile};

/// One foot loses a fifth of its packets, and the clocks are 622 ms and 80 ppm apart.
fn faulty(family: Family, seed: usize) -> Options {
    let mut options = Options::default();
    (options.family, options.seed) = (family, seed as u64);
    options.faults[Foot::BOTH[seed % 2]].loss = 0.2;
    (options.faults.right.offset_ms, options.faults.right.drift_ppm) = (622.0, 80.0);
    options
}

fn through_packets(
    play: impl Fn(&mut dyn FrameSink),
    options: &Options,
    sink: &mut dyn FrameSink,
) -> Result<()> {
    let mut bytes = Vec::new();
    write_trace(play, options, &mut bytes)?;
    Trace::from_reader(Cursor::new(bytes))?.play(sink)?;
    Ok(())
}

/// Left over right, so that a change of the longer side counts in full; and double support in ms.
fn measures(summary: Summary) -> Result<[f64; 2]> {
    let Summary { swing_ratio, longer_swing, double_support_s, .. } = summary;
    let power = if longer_swing == Some(Foot::Right) { -1 } else { 1 };
    let measures = || Some([swing_ratio?.powi(power), 1000.0 * double_support_s?]);
    measures().context("a walk has no swing ratio or no double support")
}

const RATIO_LIMIT: f64 = 0.03;
const SUPPORT_LIMIT_MS: f64 = 20.0;

/// `moves` holds each walk's change of swing ratio and of double support.
fn summarise(label: &str, moves: &[[f64; 2]], is_blind_at_midfoot: bool) -> [Figure; 5] {
    let figure = |what: &str, value, decimals| {
        Figure::new(
            format!("{label}, {} walks with faults: {what}", moves.len()),
            Basis::SemiSynthetic,
            value,
            decimals,
        )
    };
    let of =
        |measure: usize, share| quantile(moves.iter().map(|both| both[measure]).collect(), share);
    let within =
        moves.iter().filter(|[ratio, ms]| *ratio <= RATIO_LIMIT && *ms <= SUPPORT_LIMIT_MS);
    let (held_percent, held_ratio, held_ms) =
        if is_blind_at_midfoot { (82.0, 0.12, 100.0) } else { (95.0, 0.05, 48.0) };
    [
        figure("within both limits (%)", percent(within.count(), moves.len()), 0)
            .at_least(100.0)
            .known_short(held_percent),
        figure("median change of swing ratio", of(0, 0.5), 3).at_most(RATIO_LIMIT),
        figure("worst change of swing ratio", of(0, 1.0), 3)
            .at_most(RATIO_LIMIT)
            .known_short(held_ratio),
        figure("median change of double support (ms)", of(1, 0.5), 1).at_most(SUPPORT_LIMIT_MS),
        figure("worst change of double support (ms)", of(1, 1.0), 1)
            .at_most(SUPPORT_LIMIT_MS)
            .known_short(held_ms),
    ]
}

fn real_walks(data: &Path) -> Result<Vec<Figure>> {
    let plain = Family::ALL.iter().map(|&family| (family, true, Vec::new()));
    let mut cases: Vec<_> = plain.chain([(Family::Orphe, false, Vec::new())]).collect();
    for (seed, path) in recordings::files(&data.join("gaitpdb"), ".txt.gz")?.iter().enumerate() {
        let walk = recordings::load(&[path])?;
        let direct = measures(recordings::analyze(&walk)?.summary)?;
        for (family, folds_midfoot, moves) in &mut cases {
            let (mut options, mut session) =
                (faulty(*family, seed), Session::new(SessionOptions::default()));
            options.folds_midfoot = *folds_midfoot;
            through_packets(|sink| walk.play(sink), &options, &mut session)?;
            let live = measures(session.finish()?.summary)?;
            moves.push([0, 1].map(|measure| (live[measure] - direct[measure]).abs()));
        }
    }
    let figures = cases.iter().flat_map(|(family, folds, moves)| {
        let label = format!("`{family}`{}", if *folds { "" } else { " blind to the midfoot" });
        summarise(&label, moves, *family == Family::Orphe && !folds)
    });
    Ok(figures.collect())
}

fn alignment(interval_ms: f64) -> Result<Figure> {
    let mut worst_ms = 0.0f64;
    for (seed, &family) in Family::ALL.iter().enumerate() {
        let (mut options, mut errors) = (faulty(family, seed), TimingErrors::default());
        options.interval_ms = interval_ms;
        through_packets(|sink| play_clock_hand(3600.0, sink), &options, &mut errors)?;
        worst_ms = worst_ms.max(errors.worst_misalignment_ms());
    }
    let name = format!(
        "Feet apart at the worst moment of an hour, any family, {interval_ms} ms connection interval (ms)"
    );
    Ok(Figure::new(name, Basis::Simulated, worst_ms, 1).at_most(10.0))
}

pub fn figures(data: &Path) -> Result<Vec<Figure>> {
    let mut figures = real_walks(data)?;
    for interval_ms in [15.0, 30.0, 48.75] {
        figures.push(alignment(interval_ms)?);
    }
    Ok(figures)
}
