//! The simulated strategies through each family's packets.

use std::io::Cursor;

use evenstep_core::assessment::Strategy;
use evenstep_core::insole::{Foot, FrameSink};
use evenstep_core::protocol::Family;
use evenstep_core::recording::trace::Trace;
use evenstep_core::session::{Analysis, Session, SessionOptions};
use evenstep_core::simulate::insoles::{Options, write_trace};
use evenstep_core::simulate::walker::{Walker, WalkerOptions};

use crate::figures::Basis::Simulated;
use crate::figures::Figure;
use crate::recordings::percent;

const SPEEDS_MPS: [f64; 2] = [0.3, 1.2];

struct Outcome {
    /// Both feet were assessed, and exactly the strategy was found.
    is_found: bool,
    /// It was found on its foot, whatever else was withheld.
    is_named: bool,
    /// Something was said of the walker that is not so.
    is_wrong: bool,
    /// The error of the step count, in percent.
    miscount: f64,
}

/// One walk of a survivor with this strategy on this foot, or of a healthy person.
fn walk(
    family: Family,
    speed_mps: f64,
    foot: Foot,
    strategy: Option<Strategy>,
    has_cheap_sensors: bool,
) -> anyhow::Result<Outcome> {
    let mut walker = strategy
        .map_or_else(WalkerOptions::default, |_| WalkerOptions::hemiparetic(foot))
        .walking_for_s(45.0);
    (walker.speed_mps, walker.strategy, walker.seed) = (speed_mps, strategy, foot as u64);
    walker.has_cheap_sensors = has_cheap_sensors;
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
    let Analysis { summary, assessment, .. } = session.finish()?;
    let has = |foot, expected: Option<Strategy>| {
        assessment.foot(foot).not_assessed.is_none()
            && assessment.foot(foot).strategies == expected.as_slice()
    };
    let is_true = |foot, expected: Option<Strategy>| {
        assessment.foot(foot).strategies.iter().all(|&found| Some(found) == expected)
    };
    Ok(Outcome {
        is_found: has(foot, strategy) && has(foot.other(), None),
        is_named: assessment.foot(foot).strategies == strategy.as_slice(),
        is_wrong: !(is_true(foot, strategy) && is_true(foot.other(), None))
            || (strategy.is_none() && assessment.deviation > Some(2.0)),
        miscount: percent(
            summary.steps.abs_diff(walker.landings()) as usize,
            walker.landings() as usize,
        ),
    })
}

fn walks(strategy: Option<Strategy>, has_cheap_sensors: bool) -> anyhow::Result<Vec<Outcome>> {
    let cases = Family::ALL.iter().flat_map(|&family| SPEEDS_MPS.map(|mps| (family, mps)));
    let cases = cases.flat_map(|(family, mps)| Foot::BOTH.map(|foot| (family, mps, foot)));
    cases.map(|(family, mps, foot)| walk(family, mps, foot, strategy, has_cheap_sensors)).collect()
}

pub fn figures() -> anyhow::Result<Vec<Figure>> {
    let figure = |what: &str, value| {
        Figure::new(format!("Four families, two speeds, either side: {what}"), Simulated, value, 0)
    };
    let share = |walks: &[Outcome], test: fn(&Outcome) -> bool| {
        percent(walks.iter().filter(|walk| test(walk)).count(), walks.len())
    };
    let (mut figures, mut all_cheap) = (Vec::new(), Vec::new());
    for strategy in Strategy::ALL.iter().copied().map(Some).chain([None]) {
        let what = strategy.map_or("no strategy in a healthy walker".to_owned(), |strategy| {
            format!("{strategy} on its side alone")
        });
        let (ideal, cheap) = (walks(strategy, false)?, walks(strategy, true)?);
        figures.push(
            figure(&format!("{what}, %"), share(&ideal, |walk| walk.is_found)).at_least(100.0),
        );
        figures.push(figure("the same with cheap sensors, %", share(&cheap, |walk| walk.is_named)));
        all_cheap.extend(cheap);
    }
    let worst = all_cheap.iter().map(|walk| walk.miscount).fold(0.0, f64::max);
    figures.push(
        figure("cheap sensors, wrong findings, %", share(&all_cheap, |w| w.is_wrong)).at_most(0.0),
    );
    figures.push(figure("cheap sensors, worst error in steps, %", worst).at_most(5.0));
    Ok(figures)
}
