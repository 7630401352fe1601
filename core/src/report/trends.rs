//! Many sessions for the therapist.

use maud::{Markup, html};

use super::plot::{Plot, span};
use super::tables::{number, table};
use super::{Material, date};
use crate::assessment::{Baseline, Direction, Measure};
use crate::feedback::Walk;
use crate::insole::Foot;

fn title(measure: Measure) -> &'static str {
    match measure {
        Measure::Evenness => "Evenness: shorter swing as % of longer",
        Measure::HeelFirst => "Heel-first landings, %",
        Measure::Roll => "Heel-to-toe roll, % of the foot",
        Measure::Cadence => "Cadence, steps/min",
        Measure::Speed => "Speed, m/s",
    }
}

fn day(walk: &Walk) -> f64 {
    walk.started.unix_ms() as f64 / 86_400_000.0
}

fn dated_plot(title: &str, walks: &[Walk], y: [f64; 2]) -> Plot {
    let mut plot = Plot::new(title, "", span(walks.iter().map(day), 1.0), y);
    let mut ends: Vec<(f64, String)> =
        walks.first().into_iter().chain(walks.last()).map(|w| (day(w), date(w.started))).collect();
    ends.dedup_by(|a, b| a.1 == b.1);
    plot.set_x_ticks(ends);
    plot
}

pub(super) fn section(walks: &[Walk], material: &Material<'_>) -> Markup {
    let steps: u64 = walks.iter().map(|walk| u64::from(walk.steps)).sum();
    let most_steps = walks.iter().map(|walk| f64::from(walk.steps)).fold(10.0, f64::max);
    let mut step_plot = dated_plot("Steps in each walk", walks, [0.0, 1.1 * most_steps]);
    for walk in walks {
        step_plot.dot(Foot::Left, (day(walk), walk.steps.into()), 2.5, walk.measures.is_counted);
    }
    let changes = &material.analysis.assessment.changes_from_baseline;
    let change_rows = changes.iter().map(|change| {
        let decimals = if change.measure == Measure::Speed { 2 } else { 0 };
        let verdict = match change.direction {
            Direction::Up => "Higher",
            Direction::Same => "Within noise",
            Direction::Down => "Lower",
        };
        [
            title(change.measure).to_owned(),
            number(Some(change.before), decimals),
            number(Some(change.now), decimals),
            verdict.to_owned(),
        ]
    });
    html! {
        h3 { "Trends" }
        p { (walks.len()) " walks and " (steps) " steps. Measures of one foot are the affected foot's, or else the mean of both." }
        div.pair {
            (step_plot.figure(html! { "Hollow counts are too low, since an insole's data was missing." }))
            @for plot in Measure::ALL.iter().filter_map(|&measure| measure_plot(measure, walks, material)) { (plot) }
        }
        @if !changes.is_empty() { (table(["Last walk against the first three", "First", "Last", "Change"], change_rows)) }
        @if !material.rivermead.is_empty() {
            h3 { "Rivermead Mobility Index" }
            (table(["Answered on", "Score of 15"], material.rivermead.iter().map(|r| [date(r.at), r.score().to_string()])))
        }
    }
}

fn measure_plot(measure: Measure, walks: &[Walk], material: &Material<'_>) -> Option<Markup> {
    let all: Vec<(&Walk, f64)> = material.history.measured(measure).collect();
    let baseline = Baseline::of(measure, &all.iter().map(|&(_, value)| value).collect::<Vec<_>>());
    let noise = baseline.map(|b| [b.value - b.smallest_change, b.value + b.smallest_change]);
    let from = walks.first()?.started;
    let points: Vec<(f64, f64)> = all
        .iter()
        .filter(|(walk, _)| walk.started >= from)
        .map(|&(walk, value)| (day(walk), value))
        .collect();
    let [low, high] = span(
        points.iter().map(|point| point.1).chain(noise.into_iter().flatten()),
        2.0 * measure.smallest_change(),
    );
    let top = if measure == Measure::Cadence { high } else { high.min(102.0) };
    let mut plot = dated_plot(title(measure), walks, [low.max(-0.02 * top), top]);
    noise.inspect(|&range| plot.band("gap", &[(f64::MIN, range), (f64::MAX, range)]));
    points.iter().for_each(|&point| plot.dot(Foot::Left, point, 2.5, true));
    let caption = if noise.is_some() {
        "Grey cannot be told from the first walks on these insoles."
    } else {
        ""
    };
    (points.len() >= 2).then(|| plot.figure(html! { (caption) }))
}
