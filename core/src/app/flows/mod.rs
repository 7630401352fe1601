//! The app's pages and what their buttons do, a file for each topic.

mod backup;
mod feedback;
pub(super) mod first_run;
mod goals;
mod history;
mod home;
mod insoles;
mod notes;
mod settings;
mod sides;
mod trouble;
mod walk_tests;
pub(super) mod walking;

pub(super) use insoles::Search;
pub(super) use notes::Draft;
pub(super) use trouble::Trouble;

use super::machine::{Machine, Outcome};
use super::sheet::{Choice, Sheet, choice};
use super::{ButtonStyle, Icon};

/// A button that leads to another place.
fn link(
    key: &str,
    icon: Icon,
    place: impl Fn(&Machine) -> Outcome<Sheet> + Clone + Send + Sync + 'static,
) -> Choice {
    choice(key, icon, move |app| app.go(place.clone()))
}

fn done(action: fn(&mut Machine) -> Outcome) -> Choice {
    choice("done", Icon::TICK, action)
}

/// A button that asks before it does what cannot be undone. `key` names the button, the question's
/// page and, after `yes-`, the answer. The safe answer is the one under the thumb.
fn guarded(
    key: &'static str,
    icon: Icon,
    action: impl Fn(&mut Machine) -> Outcome + Send + Sync + 'static,
) -> Choice {
    confirmed(key, icon, choice(&format!("yes-{key}"), icon, action).styled(ButtonStyle::Danger))
}

/// A row that leads to a page with `yes` on it, where the large button says no.
fn confirmed(key: &'static str, icon: Icon, yes: Choice) -> Choice {
    link(key, icon, move |app| {
        let no = choice("no", app.words.backward(), Machine::back);
        Ok(app.page(key).pictured(icon).rows([yes.clone()]).main(no))
    })
}
