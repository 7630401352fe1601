//! The home page, and the menu that leads everywhere else.

use super::{backup, feedback, goals, history, insoles, link, settings, walk_tests, walking};
use crate::app::machine::{Machine, Outcome};
use crate::app::sheet::{Sheet, choice};
use crate::app::{ButtonStyle, Icon};
use crate::feedback::ScreenKind;

pub(super) fn page(app: &Machine) -> Outcome<Sheet> {
    let use_real = app.is_practice().then(|| link("use-real", Icon::INSOLE, insoles::page));
    let today = feedback::screen(app, ScreenKind::Home)?;
    let seen_to = feedback::seen_to(app, &today)?;
    // Advice to contact the care team needs the room, and matters more than the next walk.
    let start_style = if seen_to.is_some() { ButtonStyle::Plain } else { ButtonStyle::Huge };
    Ok(app
        .screen_page(today)
        .rows(seen_to)
        .rows(walk_tests::offer(app)?)
        .rows(use_real.into_iter().chain(backup::warning(app)))
        .main(choice("start", Icon::PLAY, walking::start).styled(start_style))
        .corner(link("menu", Icon::MENU, menu)))
}

fn menu(app: &Machine) -> Outcome<Sheet> {
    let screen = |key, icon, kind| link(key, icon, move |app| feedback::page(app, kind));
    Ok(app.page("menu").rows([
        screen("progress", Icon::CHART, ScreenKind::Mastery),
        screen("my-step", Icon::HEEL, ScreenKind::Modelling),
        screen("how-i-feel", Icon::FEELING, ScreenKind::BodySigns),
        screen("words-for-me", Icon::STAR, ScreenKind::Persuasion),
        link("walk-test", Icon::CLOCK, walk_tests::page),
        link("goals", Icon::GOAL, goals::page),
        link("history", Icon::CALENDAR, |app| history::page(app, 0)),
        link("settings", Icon::SETTINGS, settings::page),
    ]))
}
