//! The pages of the cloud copy: its switch, and what to do when it could not be restored or updated.

use super::{first_run, guarded, link};
use crate::app::cloud::{self, CloudState};
use crate::app::machine::{Machine, Outcome, Wait, blocking};
use crate::app::sheet::{Choice, Sheet, choice};
use crate::app::{ButtonStyle, Icon};

/// A row for the home page, for as long as new walks are not being backed up.
pub(super) fn warning(app: &Machine) -> Option<Choice> {
    let has_stopped = matches!(app.cloud.state, CloudState::Behind | CloudState::Unrestored);
    has_stopped.then(|| link("backup-stopped", Icon::WARNING, page))
}

pub(super) fn page(app: &Machine) -> Outcome<Sheet> {
    let flip = match app.cloud.state {
        CloudState::Unrestored => return unrestored(app),
        CloudState::Off => Machine::turn_cloud_on,
        CloudState::On | CloudState::Behind => Machine::turn_cloud_off,
    };
    let is_on = app.cloud.state != CloudState::Off;
    let switch = choice("backup", Icon::CLOUD, flip).styled(ButtonStyle::Toggle).on(is_on);
    if app.cloud.state != CloudState::Behind {
        return Ok(app.page("backup").pictured(Icon::CLOUD).rows([switch]));
    }
    let again = choice("try-again", Icon::AGAIN, |app| {
        app.update_cloud();
        Ok(())
    });
    Ok(app.page("backup-behind").pictured(Icon::WARNING).rows([switch]).main(again))
}

pub(super) fn unrestored(app: &Machine) -> Outcome<Sheet> {
    let give_up = guarded("delete-copy", Icon::BIN, |app| {
        app.turn_cloud_off()?;
        app.turn_cloud_on()?;
        app.back_by(2)
    });
    Ok(app
        .page("unrestored")
        .pictured(Icon::CLOUD)
        .rows([choice("not-now", app.words.onward(), Machine::back), give_up])
        .main(choice("try-again", Icon::AGAIN, restore_again)))
}

fn restore_again(app: &mut Machine) -> Outcome {
    let (store, file) = (app.stores()?.real.clone(), app.options.cloud_copy.clone());
    let restoring = blocking(move || Ok(cloud::restore(&store, file.as_deref())));
    app.work(Wait::Saying("restoring"), restoring, |app, state| {
        app.cloud.state = state;
        if state == CloudState::Unrestored {
            return Ok(());
        }
        app.stores_mut()?.load()?;
        app.update_cloud();
        first_run::go_to_start(app)
    })
}
