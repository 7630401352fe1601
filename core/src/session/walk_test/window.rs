//! Finds a test's time in a recording: from the first step, for as long as the test lasts.

use super::record::{FootRecord, Span};
use crate::assessment::TestKind;
use crate::balance::Stride;
use crate::insole::{Foot, PerFoot};

/// Standing for this much longer than a stride is a rest, or a wait at the start line.
pub(super) const MIN_REST_S: f64 = 3.0;
/// Someone who is told to stop takes their last step within this of the end, early or late. That
/// holds for the survivors of Felius et al. (2024), and a live test never runs on for so long.
const STOP_WITHIN_S: f64 = 6.0;
/// A first stride that is this much older than its landing began with a fidget.
const MAX_FIRST_SWING_S: f64 = 2.0;

/// One foot's share of the test, on that foot's clock.
#[derive(Clone, Copy)]
pub(super) struct Window {
    pub span_s: Span,
    /// Where the recording ends, if that is before the end of the span.
    pub recorded_until_s: f64,
    /// Earlier steps were left out as the way to the start line.
    pub has_approach: bool,
}

impl Window {
    pub fn recorded(&self) -> Span {
        [self.span_s[0], self.recorded_until_s]
    }
}

/// A foot has none if nothing says when the test began on its clock.
pub(super) fn find(
    kind: TestKind,
    feet: &PerFoot<FootRecord>,
    strides: &[Stride],
    has_separate_clocks: bool,
) -> PerFoot<Option<Window>> {
    PerFoot::from_fn(|foot| {
        let on_its_clock = if has_separate_clocks { &[foot][..] } else { &Foot::BOTH };
        let records = || on_its_clock.iter().map(|&foot| &feet[foot]);
        let mut landings_s: Vec<f64> = records().flat_map(|r| &r.landings_s).copied().collect();
        landings_s.sort_by(f64::total_cmp);
        let stride_s = records().map(FootRecord::stride_s).fold(0.0, f64::max);
        let first = first_landing(&landings_s, stride_s, kind.duration_s());
        let landing_s = *landings_s.get(first)?;
        let leads_to_it = |stride: &&Stride| {
            on_its_clock.contains(&stride.foot)
                && (landing_s - MAX_FIRST_SWING_S..landing_s).contains(&stride.start_s)
        };
        let start_s = strides.iter().find(leads_to_it).map_or(landing_s, |stride| stride.start_s);
        let end_s = start_s + kind.duration_s();
        let last_s = records().filter_map(|r| Some(r.span_s?[1])).fold(start_s, f64::max);
        Some(Window {
            span_s: [start_s, end_s],
            recorded_until_s: last_s.min(end_s),
            has_approach: first > 0,
        })
    })
}

/// The first landing, unless the recording plainly began on the way to the start line: walking
/// goes on well past the end, and a later start from standing fits the time at which it stops.
fn first_landing(landings_s: &[f64], stride_s: f64, duration_s: f64) -> usize {
    let overrun_s =
        |index: usize| landings_s[landings_s.len() - 1] - landings_s[index] - duration_s;
    if landings_s.is_empty() || overrun_s(0) <= STOP_WITHIN_S {
        return 0;
    }
    (1..landings_s.len())
        .filter(|&index| landings_s[index] - landings_s[index - 1] > stride_s + MIN_REST_S)
        .find(|&index| overrun_s(index).abs() <= STOP_WITHIN_S)
        .unwrap_or(0)
}
