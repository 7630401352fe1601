//! The four feedback screens, their tour after a walk, and the check-in.

use super::{Trouble, confirmed, done, link, notes};
use crate::app::machine::{Machine, Outcome};
use crate::app::sheet::{Choice, Sheet, choice};
use crate::app::{Effect, Icon};
use crate::feedback::{CheckIn, Level, Screen, ScreenKind, Topic};

/// The answer to the check-in comes first.
const TOUR: [ScreenKind; 4] =
    [ScreenKind::BodySigns, ScreenKind::Mastery, ScreenKind::Modelling, ScreenKind::Persuasion];

pub(super) fn screen(app: &Machine, kind: ScreenKind) -> Outcome<Screen> {
    Ok(app.store()?.screen(kind, app.now(), &app.words.catalogue)?)
}

/// The button that ends a standing alarm, for the pages that show it.
pub(super) fn seen_to(app: &Machine, screen: &Screen) -> Outcome<Option<Choice>> {
    let is_shown = screen.cards.first().is_some_and(|card| card.key.ends_with("decline"));
    // A past walk's result shows the alarm of its day, which may have run out since.
    let is_standing = is_shown && app.store()?.has_standing_alarm(app.now())?;
    Ok(is_standing.then(|| {
        let yes = choice("yes-seen-to", Icon::TICK, |app| {
            app.store()?.see_to_alarm(app.now())?;
            app.update_cloud();
            app.back()
        });
        confirmed("seen-to", Icon::CALL, yes)
    }))
}

fn with_sharing(app: &Machine, kind: ScreenKind) -> Outcome<Sheet> {
    let screen = screen(app, kind)?;
    let share = screen.share_text.clone().map(|text| {
        choice("share", Icon::SHARE, move |app| app.ask_phone(Effect::ShareText(text.clone())))
    });
    let seen_to = seen_to(app, &screen)?;
    Ok(app.screen_page(screen).rows(seen_to).rows(share))
}

pub(super) fn page(app: &Machine, kind: ScreenKind) -> Outcome<Sheet> {
    let main = match kind {
        ScreenKind::BodySigns => {
            Some(link("check-in", Icon::FEELING, |app| check_in(app, |_| Ok(()))))
        }
        ScreenKind::Persuasion => Some(link("notes", Icon::NOTE, notes::page)),
        _ => None,
    };
    Ok(with_sharing(app, kind)?.main(main))
}

/// The check-in, and then the four screens in turn.
pub(super) fn after_walk(app: &Machine) -> Outcome<Sheet> {
    check_in(app, |app| app.go(|app| tour(app, 0)))
}

fn tour(app: &Machine, stop: usize) -> Outcome<Sheet> {
    let onward = match stop + 1 < TOUR.len() {
        true => link("next", app.words.onward(), move |app| tour(app, stop + 1)),
        false => done(Machine::back_to_first),
    };
    Ok(with_sharing(app, TOUR[stop])?.main(onward))
}

fn check_in(app: &Machine, then: fn(&mut Machine) -> Outcome) -> Outcome<Sheet> {
    question(app, 0, CheckIn::default(), then)
}

/// One question a page. Back goes to the one before, and any may be skipped.
fn question(
    app: &Machine,
    index: usize,
    answers: CheckIn,
    then: fn(&mut Machine) -> Outcome,
) -> Outcome<Sheet> {
    let questions = app.words.catalogue.questions();
    let (count, asked) = (questions.len(), questions.get(index).ok_or(Trouble::Failed)?);
    let answer = |key, icon, level| {
        let answers = with_answer(answers, asked.topic, level);
        choice(key, icon, move |app| {
            if index + 1 < count {
                return app.go(move |app| question(app, index + 1, answers, then));
            }
            if answers != CheckIn::default() {
                app.store()?.add_check_in(app.now(), answers)?;
                app.update_cloud();
            }
            app.back_by(count)?;
            then(app)
        })
    };
    let levels = [("low", Icon::LOW), ("medium", Icon::MEDIUM), ("high", Icon::HIGH)];
    let levels = levels.into_iter().zip(Level::ALL).zip(asked.answers.clone());
    let place = [("number", (index + 1).into()), ("count", count.into())];
    Ok(app
        .titled("check-in", asked.text.clone())
        .pictured(Icon::of(asked.picture))
        .saying(app.words.lines("question", &place))
        .rows(
            levels.map(|(((key, icon), level), label)| {
                answer(key, icon, Some(level)).labelled(label)
            }),
        )
        .rows([answer("skip", app.words.onward(), None)]))
}

fn with_answer(answers: CheckIn, topic: Topic, level: Option<Level>) -> CheckIn {
    match topic {
        Topic::Tiredness => CheckIn { tiredness: level, ..answers },
        Topic::Stiffness => CheckIn { stiffness: level, ..answers },
        Topic::Pain => CheckIn { pain: level, ..answers },
        Topic::Confidence => CheckIn { confidence: level, ..answers },
    }
}
