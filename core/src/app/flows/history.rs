//! Past walks: their list, each one's result, its report, and deleting it.

use super::{feedback, guarded, link};
use crate::app::machine::{Machine, Outcome};
use crate::app::sheet::{Choice, Sheet, choice};
use crate::app::{Effect, Icon};
use crate::feedback::ScreenKind;
use crate::store::backup::is_in_brief;
use crate::store::{SessionRecord, SessionState};

const WALKS_A_PAGE: usize = 7;

/// The walks that have a result, newest first.
pub(super) fn finished_walks(app: &Machine) -> Outcome<impl Iterator<Item = SessionRecord>> {
    let sessions = app.store()?.sessions()?.into_iter().rev();
    Ok(sessions.filter(|session| session.state != SessionState::Recording))
}

/// The list, after leaving out the newest `skipped`.
pub(super) fn page(app: &Machine, skipped: usize) -> Outcome<Sheet> {
    let mut walks = finished_walks(app)?.skip(skipped);
    let rows = walks.by_ref().take(WALKS_A_PAGE).map(|walk| row(app, &walk));
    let rows = rows.collect::<Outcome<Vec<_>>>()?;
    if rows.is_empty() {
        return Ok(app.page("history").cards(feedback::screen(app, ScreenKind::Result)?.cards));
    }
    let older = link("older", Icon::CALENDAR, move |app| page(app, skipped + WALKS_A_PAGE));
    Ok(app.page("history").rows(rows).rows(walks.next().map(|_| older)))
}

fn row(app: &Machine, walk: &SessionRecord) -> Outcome<Choice> {
    let (words, session_id) = (&app.words, walk.id);
    let time = words.time(walk.started);
    // The result has a number only if the count can be trusted.
    let cards = app.store()?.result_screen(session_id, &words.catalogue)?.cards;
    let mut detail = match cards.into_iter().find_map(|card| Some((card.key, card.number?))) {
        Some((key, number)) if key.starts_with("test-") => {
            vec![time, format!("{} {}", words.number(number.value), number.label)]
        }
        Some((_, steps)) => {
            words.lines("walk-row", &[("time", time.into()), ("count", steps.value.into())])
        }
        None => vec![time],
    };
    detail.extend(walk.simulated.then(|| words.text("simulated")));
    let row =
        link(&format!("walk-{session_id}"), Icon::STEPS, move |app| past_walk(app, session_id));
    Ok(row.labelled(words.day(walk.started)).detailed(Some(detail.join("\n"))))
}

pub(super) fn result(app: &Machine, session_id: i64) -> Outcome<Sheet> {
    let screen = app.store()?.result_screen(session_id, &app.words.catalogue)?;
    let seen_to = feedback::seen_to(app, &screen)?;
    Ok(app.screen_page(screen).rows(seen_to))
}

pub(super) fn past_walk(app: &Machine, session_id: i64) -> Outcome<Sheet> {
    let delete = guarded("delete-walk", Icon::BIN, move |app| {
        app.store()?.delete_session(session_id)?;
        app.update_cloud();
        app.back_to_first()
    });
    Ok(result(app, session_id)?.rows(share_report(app, session_id)?).rows([delete]))
}

/// A walk of which a cloud copy kept only the totals has no report.
pub(super) fn share_report(app: &Machine, session_id: i64) -> Outcome<Option<Choice>> {
    let share = choice("choose-who", Icon::SHARE, move |app| {
        let html = app.store()?.session_report(session_id, &app.words.catalogue)?;
        app.ask_phone(Effect::ShareReport(html))
    });
    let offer = link("share-report", Icon::SHARE, move |app| {
        Ok(app.page("share-report").pictured(Icon::CHART).main(share.clone()))
    });
    Ok((!is_in_brief(app.store()?, session_id)?).then_some(offer))
}
