//! The list of goals, and making one easier or harder.

use super::{feedback, link};
use crate::app::Icon;
use crate::app::machine::{Machine, Outcome};
use crate::app::sheet::{Sheet, choice};
use crate::feedback::{Card, Goal, GoalKind, ScreenKind, SetBy};

/// Each goal with the card of the progress screen that words it.
fn with_cards(app: &Machine, cards: &[Card]) -> Outcome<Vec<(Goal, Card)>> {
    let with_card = |goal: Goal| {
        let key = format!("goal-{}", goal.kind.name());
        cards.iter().find(|card| card.key == key).map(|card| (goal, card.clone()))
    };
    Ok(app.store()?.goals(app.now())?.into_iter().filter_map(with_card).collect())
}

pub(super) fn page(app: &Machine) -> Outcome<Sheet> {
    let cards = feedback::screen(app, ScreenKind::Mastery)?.cards;
    let goals = with_cards(app, &cards)?;
    if goals.is_empty() {
        // Until there are goals, the first card says why.
        return Ok(app.page("goals").cards(cards.into_iter().take(1)));
    }
    let row = |(goal, card): (Goal, Card)| {
        link(&card.key, Icon::of(card.picture), move |app| one_goal(app, goal.kind))
            .labelled(card.heading.unwrap_or_default())
            .detailed(card.lines.into_iter().next())
    };
    Ok(app.page("goals").rows(goals.into_iter().map(row)))
}

fn one_goal(app: &Machine, kind: GoalKind) -> Outcome<Sheet> {
    let goals = with_cards(app, &feedback::screen(app, ScreenKind::Mastery)?.cards)?;
    let Some((goal, card)) = goals.into_iter().find(|(goal, _)| goal.kind == kind) else {
        // A goal that is left to the app may give way to one with more room to grow.
        return page(app);
    };
    let change = |(key, icon, target, set_by): (&str, Icon, u32, SetBy)| {
        let target = target.clamp(*kind.limits().start(), *kind.limits().end());
        choice(key, icon, move |app| {
            app.store()?.set_goal(kind, target, set_by)?;
            app.update_cloud();
            Ok(())
        })
    };
    let changes = [
        ("easier", Icon::MINUS, goal.target.saturating_sub(goal.step), SetBy::Wearer),
        ("harder", Icon::PLUS, goal.target.saturating_add(goal.step), SetBy::Wearer),
        ("automatic", Icon::AGAIN, goal.target, SetBy::Automatic),
    ];
    let changes = changes.into_iter().filter(|_| goal.set_by != SetBy::Therapist);
    Ok(app.page("goal").cards([card]).rows(changes.map(change)))
}
