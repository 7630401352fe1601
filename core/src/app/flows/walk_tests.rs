//! A walk test: its offer, how to prepare for it, and its page and voice while it runs.

use super::{link, walking};
use crate::app::live_walk::LiveWalk;
use crate::app::machine::{Machine, Outcome};
use crate::app::sheet::{Choice, Sheet, choice};
use crate::app::sounds::Chime;
use crate::app::speaker::{Rank, Turn};
use crate::app::words::Words;
use crate::app::{Effect, Icon, Item, Panel};
use crate::assessment::TestKind;
use crate::feedback::{Cue, CueKind, Tone};

/// A row for the home page, on the days when a test is due.
pub(super) fn offer(app: &Machine) -> Outcome<Option<Choice>> {
    let row = |kind| {
        link("test-offer", Icon::GOAL, move |app| preparation(app, kind))
            .detailed(Some(app.words.text("test-offer")))
    };
    Ok(app.store()?.due_test(app.now())?.map(row))
}

pub(super) fn page(app: &Machine) -> Outcome<Sheet> {
    // A test asks for the wearer's hardest walking, which is no advice for someone who got worse.
    if app.store()?.has_standing_alarm(app.now())? {
        return Ok(app.page("test-later").pictured(Icon::CALL));
    }
    let row = |kind: TestKind| link(kind.name(), Icon::CLOCK, move |app| preparation(app, kind));
    Ok(app.page("walk-test").rows(TestKind::ALL.map(row)))
}

fn preparation(app: &Machine, kind: TestKind) -> Outcome<Sheet> {
    let start = choice("start-test", Icon::PLAY, move |app| walking::start_as(app, Some(kind)));
    Ok(app
        .page_with("test-ready", &[("minutes", kind.minutes().into())])
        .message("test-safety", Icon::PERSON)
        .message("test-place", Icon::STEPS)
        .message("test-voice", Icon::VOICE)
        .main(start))
}

/// It has no Pause, since the clock runs on through a rest.
pub(super) fn running(app: &Machine, walk: &LiveWalk, stop: Choice) -> Sheet {
    let sheet =
        app.page(walk.stage()).items(walk.warnings(&app.words).into_iter().map(Item::Panel));
    sheet
        .items(guide(walk, &app.words).map(Item::Panel))
        .items([Item::Feet(walk.feet(&app.words))])
        .main(stop)
}

/// The time left, or before and after it the words that were last said.
fn guide(walk: &LiveWalk, words: &Words) -> Option<Panel> {
    let (key, count) = match walk.test_left_s {
        Some(left_s @ 1..60) => ("test-seconds-left", left_s),
        Some(left_s @ 60..) => ("test-minutes-left", left_s.div_ceil(60)),
        Some(0) | None => {
            let lines = vec![walk.test_call.clone()?];
            return Some(Panel::message("test-call", Icon::VOICE, Tone::Suggestion, lines));
        }
    };
    let (number, label) = (words.number(count), words.text_with(key, &[("count", count.into())]));
    Some(Panel {
        spoken: format!("{number} {label}"),
        number: Some(number),
        number_label: Some(label),
        ..Panel::message("test-clock", Icon::CLOCK, Tone::Plain, Vec::new())
    })
}

/// The start and the stop must be heard. The time is only true at once, so it never waits.
pub(super) fn call(app: &mut Machine, cue: Cue) {
    let (rank, chime) = match cue.kind {
        CueKind::TestStart => (Rank::Warning, Some(Chime::Reminder)),
        CueKind::TestStop => (Rank::Warning, Some(Chime::Attention)),
        _ => (Rank::Reminder, None),
    };
    if cue.kind == CueKind::TestStop {
        app.speaker.withdraw(|_| true);
    }
    app.effects.extend(chime.map(|chime| Effect::Vibrate(chime.buzz_ms())));
    app.speaker.offer(Turn { rank, chime, text: Some(cue.text) });
}
