//! Checks that each insole is in its own shoe, by having the wearer lean on the stronger side.

use super::{Trouble, done, link};
use crate::app::Icon;
use crate::app::machine::{Machine, Outcome, Wait};
use crate::app::sheet::{Choice, Sheet, choice};
use crate::app::words::side;
use crate::insole::Foot;
use crate::session::live::{Sides, check_sides_on, stronger_foot};

pub(super) fn offer() -> Choice {
    link("check-sides", Icon::EVEN, |app| match stronger_foot(&app.stores()?.profile) {
        Some(foot) => lean(app, foot),
        None => ask_stronger(app),
    })
}

fn ask_stronger(app: &Machine) -> Outcome<Sheet> {
    Ok(app.page("stronger-side").pictured(Icon::PERSON).rows([
        link("left-side", Icon::LEFT, |app| lean(app, Foot::Left)),
        link("right-side", Icon::RIGHT, |app| lean(app, Foot::Right)),
        choice("skip-check", Icon::CROSS, Machine::back),
    ]))
}

fn lean(app: &Machine, foot: Foot) -> Outcome<Sheet> {
    let check = choice("leaning", Icon::TICK, move |app| check(app, foot));
    Ok(app.page_with("check-sides", &[side(foot)]).pictured(Icon::PERSON).main(check))
}

fn check(app: &mut Machine, foot: Foot) -> Outcome {
    let pairing = app.stores()?.real.pairing()?.ok_or(Trouble::Failed)?;
    app.with_radio(move |app, radio| {
        let checking = async move { Ok(check_sides_on(radio.transport, &pairing, foot).await?) };
        let wait = Wait::UntilBack(match foot {
            Foot::Left => "keep-leaning-left",
            Foot::Right => "keep-leaning-right",
        });
        app.work(wait, checking, |app, sides| {
            let (key, icon) = match sides {
                Sides::Correct => ("sides-correct", Icon::TICK),
                Sides::Swapped => ("sides-swapped", Icon::BOTH),
                Sides::Unclear => ("sides-unclear", Icon::QUESTION),
            };
            app.go(move |app| Ok(app.page(key).pictured(icon).main(done(Machine::back_to_first))))
        })
    })
}
