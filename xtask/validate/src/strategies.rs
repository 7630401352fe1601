//! The simulated strategies through each family's packets.

use std::io::Cursor;

use evenstep_core::assessment::Strategy;
use evenstep_core::insole::{Foot, FrameSink};
use evenstep_core::protocol::Family;
use evenstep_core::recording::trace::Trace;
use evenstep_core::session::{Session, SessionOptions};
use evenstep_core::simulate::insoles::{Options, write_trace};
use evenstep_core::simulate::walker::{Walker, WalkerOptions};

use crate::figures::Basis::Simulated;
use crate::figures::Figure;
use crate::recordings::percent;

const SPEEDS_MPS: [f64; 2] = [0.3, 1.2];

/// Whether exactly this strategy is found on this foot, and none on the other.
fn is_found(
    family: Family,
    speed_mps: f64,
    foot: Foot,
    strategy: Option<Strategy>,
) -> anyhow::Result<bool> {
    let mut walker = strategy
        .map_or_else(WalkerOptions::default, |_| WalkerOptions::hemiparetic(foot))
        .walking_for_s(45.0);
    (walker.speed_mps, walker.strategy, walker.seed) = (speed_mps, strategy, foot as u64);
    let (walker, mut options, mut bytes) = (Walker::new(walker), Options::default(), Vec::new());
    options.family = family;
    (options.faults.left.loss, options.faults.right.loss) = (0.02, 0.02);
    write_trace(
        |sink: &mut dyn FrameSink| walker.play(&options.layout(Foot::Left), 100.0, sink),
        &options,
        &mut bytes,
    )?;
    let mut session = Session::new(SessionOptions::default());
    Trace::from_reader(Cursor::new(bytes))?.play(&mut session)?;
    let assessment = session.finish()?.assessment;
    let has = |foot, expected: Option<Strategy>| {
        assessment.foot(foot).not_assessed.is_none()
            && assessment.foot(foot).strategies == expected.as_slice()
    };
    Ok(has(foot, strategy) && has(foot.other(), None))
}

pub fn figures() -> anyhow::Result<Vec<Figure>> {
    let figure = |strategy: Option<Strategy>| {
        let cases = Family::ALL
            .iter()
            .flat_map(|&family| SPEEDS_MPS.map(|mps| Foot::BOTH.map(|foot| (family, mps, foot))))
            .flatten();
        let found = cases
            .map(|(family, mps, foot)| is_found(family, mps, foot, strategy))
            .collect::<anyhow::Result<Vec<_>>>()?;
        let what = strategy.map_or("no strategy in a healthy walker".to_owned(), |strategy| {
            format!("{strategy} on its side alone")
        });
        let share = percent(found.iter().filter(|&&is_found| is_found).count(), found.len());
        Ok(Figure::new(
            format!("Four families, two speeds, either side: {what}, %"),
            Simulated,
            share,
            0,
        )
        .at_least(100.0))
    };
    Strategy::ALL.iter().copied().map(Some).chain([None]).map(figure).collect()
}
