//! Opening the app: news of what happened while it was closed, and a new wearer's first questions.

use super::{backup, done, history, home, insoles, link};
use crate::app::cloud::{self, CloudState};
use crate::app::machine::{Machine, Outcome, Wait, blocking};
use crate::app::sheet::{Sheet, choice};
use crate::app::stores::Stores;
use crate::app::{Icon, Options};
use crate::insole::{Affected, Foot, Profile};

pub(in crate::app) fn open(app: &mut Machine) -> Outcome {
    // Whatever still holds the files lets go of them first.
    app.unsaved = None;
    app.stores = None;
    app.forget_places();
    let Options { folder, cloud_copy, .. } = app.options.clone();
    let opening = blocking(move || {
        let mut stores = Stores::open(&folder)?;
        let cloud_state = cloud::restore(&stores.real, cloud_copy.as_deref());
        stores.load()?;
        Ok((stores, cloud_state))
    });
    app.work(Wait::Briefly, opening, |app, (stores, cloud_state)| {
        app.stores = Some(stores);
        app.cloud.state = cloud_state;
        app.update_cloud();
        go_to_start(app)?;
        show_news(app)
    })
}

/// Home, or the welcome for someone who has not answered the first questions.
pub(super) fn go_to_start(app: &mut Machine) -> Outcome {
    match app.stores()?.profile.phone_hand {
        Some(_) => app.start_at(home::page),
        None => app.start_at(welcome),
    }
}

/// Each piece of news is a page on top of the start, and the gravest is shown first.
fn show_news(app: &mut Machine) -> Outcome {
    if let Some(&session_id) = app.store()?.recovered().last() {
        app.go(move |app| {
            let see = link("see-walk", Icon::STEPS, move |app| history::past_walk(app, session_id));
            Ok(app.page("recovered").pictured(Icon::STEPS).rows([see]).main(done(Machine::back)))
        })?;
    }
    if app.cloud.state == CloudState::Unrestored && app.stores()?.real.sessions()?.is_empty() {
        app.go(backup::unrestored)?;
    }
    if app.stores()?.was_set_aside {
        app.go(|app| {
            let next = choice("next", app.words.onward(), Machine::back);
            Ok(app.page("set-aside").pictured(Icon::WARNING).main(next))
        })?;
    }
    Ok(())
}

fn welcome(app: &Machine) -> Outcome<Sheet> {
    let begin = link("begin", app.words.onward(), |app| side(app, |app| app.go(insoles::page)));
    Ok(app.page("welcome").pictured(Icon::STEPS).main(begin))
}

/// Asks for the weaker side and then the hand, and goes on with `then`.
pub(super) fn side(app: &Machine, then: fn(&mut Machine) -> Outcome) -> Outcome<Sheet> {
    let answer = |(key, icon, affected)| {
        choice(key, icon, move |app| {
            change_profile(app, |profile| profile.affected = affected)?;
            app.go(move |app| hand(app, then))
        })
    };
    let answers = [
        ("left-side", Icon::LEFT, Some(Affected::Left)),
        ("right-side", Icon::RIGHT, Some(Affected::Right)),
        ("both-sides", Icon::BOTH, Some(Affected::Both)),
        ("not-sure", Icon::QUESTION, None),
    ];
    Ok(app.page("side").pictured(Icon::PERSON).rows(answers.map(answer)))
}

fn hand(app: &Machine, then: fn(&mut Machine) -> Outcome) -> Outcome<Sheet> {
    let answer = |(key, icon, hand)| {
        choice(key, icon, move |app| {
            change_profile(app, |profile| profile.phone_hand = Some(hand))?;
            then(app)
        })
    };
    let answers = [("left-hand", Icon::LEFT, Foot::Left), ("right-hand", Icon::RIGHT, Foot::Right)];
    Ok(app.page("hand").pictured(Icon::PHONE).rows(answers.map(answer)))
}

fn change_profile(app: &mut Machine, change: impl FnOnce(&mut Profile)) -> Outcome {
    let stores = app.stores_mut()?;
    let mut profile = stores.profile.clone();
    change(&mut profile);
    stores.save(profile, stores.cues)?;
    app.update_cloud();
    Ok(())
}
