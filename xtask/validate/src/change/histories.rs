//! Weeks of one real walk, played faster or slower, and what the screens say of them.

use std::path::Path;

use anyhow::Result;
use evenstep_core::assessment::Direction;
use evenstep_core::feedback::{Card, Catalogue, ScreenKind, Tone};
use evenstep_core::insole::Recording;
use evenstep_core::session::SessionOptions;
use rand::SeedableRng;
use rand_distr::{Distribution, StandardNormal};
use rand_pcg::Pcg64;

use super::{Person, morning};
use crate::figures::Basis::SemiSynthetic;
use crate::figures::Figure;
use crate::recordings::{altered, files, load, percent, quantile};

const PEOPLE: usize = 6;
const WALK_S: f64 = 60.0;
/// The pace of each day varies by this share.
const DAILY_NOISE: f64 = 0.015;

struct Wearer<'a> {
    person: Person,
    walk: &'a Recording,
    random: Pcg64,
}

impl Wearer<'_> {
    fn play(&self, day: f64, pace: f64, span_s: [f64; 2]) -> Result<()> {
        let mut session = self.person.session(day, SessionOptions::default())?;
        let within = |time_s: f64| (span_s[0]..span_s[1]).contains(&time_s);
        altered(self.walk, |frame, _| within(frame.time_s).then_some(frame.time_s / pace))
            .play(&mut session);
        Ok(session.finish().map(drop)?)
    }

    fn walk(&mut self, day: u32, pace: f64) -> Result<()> {
        let deviate: f64 = StandardNormal.sample(&mut self.random);
        self.play(day.into(), pace * (1.0 + DAILY_NOISE * deviate), [0.0, WALK_S])
    }

    fn walk_daily(&mut self, paces: &[f64]) -> Result<()> {
        (0..).zip(paces).try_for_each(|(day, &pace)| self.walk(day, pace))
    }

    fn cards(&self, day: f64) -> Result<Vec<Card>> {
        let mut cards = Vec::new();
        for kind in [ScreenKind::Home, ScreenKind::Result, ScreenKind::Persuasion] {
            cards
                .extend(self.person.store.screen(kind, morning(day), &Catalogue::default())?.cards);
        }
        Ok(cards)
    }

    /// Whether each of those screens has such a card.
    fn shows(&self, day: f64, key: &str) -> Result<bool> {
        Ok(self.cards(day)?.iter().filter(|card| card.key == key).count() == 3)
    }

    fn hears_of_gain(&self, day: f64) -> Result<bool> {
        Ok(self.cards(day)?.iter().any(|it| it.key == "up" && it.change == Some(Direction::Up)))
    }
}

fn alarm_outlasts_later_steps(wearer: &mut Wearer<'_>) -> Result<bool> {
    wearer.walk_daily(&[1.0, 1.0, 1.0, 1.0, 1.0, 0.57])?;
    let is_raised = wearer.shows(5.0, "decline")?;
    wearer.play(5.02, 1.0, [20.0, 27.0])?;
    let has_praise = wearer.cards(5.03)?.iter().any(|card| card.tone == Tone::Praise);
    wearer.walk(6, 1.0)?;
    let stands = wearer.shows(5.03, "decline")? && wearer.shows(7.0, "decline")?;
    Ok(is_raised && stands && !has_praise && !wearer.shows(8.0, "decline")?)
}

fn off_day_leaves_the_alarm_on(wearer: &mut Wearer<'_>) -> Result<bool> {
    wearer.walk_daily(&[1.0, 0.7, 1.0, 0.57])?;
    wearer.shows(3.0, "decline")
}

/// The first day of advice to tell the care team, if it then stays and nothing is urgent or a gain.
fn day_of_advice(wearer: &mut Wearer<'_>) -> Result<Option<f64>> {
    let (mut first_day, mut is_right) = (None, true);
    for day in 0..=42 {
        wearer.walk(day, 1.0 - 0.45 * f64::from(day) / 42.0)?;
        let day = f64::from(day);
        let is_advised = wearer.shows(day, "slow-decline")?;
        first_day = first_day.or(is_advised.then_some(day));
        is_right &= is_advised == first_day.is_some() && !wearer.hears_of_gain(day)?;
    }
    Ok(first_day.filter(|_| is_right))
}

/// The first day that it is told, if it is still told on the last.
fn day_of_gain(wearer: &mut Wearer<'_>) -> Result<Option<f64>> {
    let mut first_day = None;
    for day in 0..=42 {
        wearer.walk(day, 1.0 + 0.08 * f64::from(day) / 42.0)?;
        first_day = first_day.or(wearer.hears_of_gain(day.into())?.then_some(day.into()));
    }
    Ok(first_day.filter(|_| wearer.hears_of_gain(42.0).unwrap_or(false)))
}

/// What a history gives for each person.
fn each<T>(walks: &[Recording], history: fn(&mut Wearer<'_>) -> Result<T>) -> Result<Vec<T>> {
    let live = |(seed, walk)| {
        history(&mut Wearer { person: Person::new()?, walk, random: Pcg64::seed_from_u64(seed) })
    };
    (0..).zip(walks).map(live).collect()
}

pub fn figures(data: &Path) -> Result<Vec<Figure>> {
    let paths = files(&data.join("gaitpdb"), "_01.txt.gz")?;
    let chosen = paths.iter().step_by(paths.len().div_ceil(PEOPLE));
    let walks = chosen.map(|path| load(&[path])).collect::<Result<Vec<_>>>()?;
    let figure = |name: String, value| Figure::new(name, SemiSynthetic, value, 0);
    let share = |name: &str, right: usize| {
        figure(format!("{name}, % of {}", walks.len()), percent(right, walks.len())).at_least(100.0)
    };
    let mut figures = Vec::new();
    for (name, right) in [
        (
            "A fall of 43 % alarms for two days, whatever is walked next",
            each(&walks, alarm_outlasts_later_steps)?,
        ),
        (
            "It alarms after an off day among the first three",
            each(&walks, off_day_leaves_the_alarm_on)?,
        ),
    ] {
        figures.push(share(name, right.into_iter().filter(|&is_right| is_right).count()));
    }
    for (name, days) in [
        ("A loss of 45 % over six weeks gets its advice", each(&walks, day_of_advice)?),
        ("A gain of 8 % over 43 walks is told", each(&walks, day_of_gain)?),
    ] {
        let days: Vec<f64> = days.into_iter().flatten().collect();
        figures.push(share(name, days.len()));
        figures.push(figure(
            "The median day on which that is first said".to_owned(),
            quantile(days, 0.5),
        ));
    }
    Ok(figures)
}
