//! The settings, the choice of cues, and deleting everything.

use super::{Draft, backup, first_run, guarded, history, insoles, link, sides};
use crate::app::machine::{Machine, Outcome, Wait, blocking};
use crate::app::sheet::{Choice, Sheet, choice};
use crate::app::sounds::Chime;
use crate::app::speaker::{Rank, Turn};
use crate::app::{ButtonStyle, Effect, Icon};
use crate::feedback::CueSettings;

/// Three times the usual interval.
const FEWER_CUES_INTERVAL_S: f64 = 90.0;

pub(super) fn page(app: &Machine) -> Outcome<Sheet> {
    let last_walk = history::finished_walks(app)?.next();
    let report = last_walk.map(|walk| history::share_report(app, walk.id)).transpose()?;
    let side_and_hand = |app: &Machine| first_run::side(app, |app| app.back_by(2));
    let backup = app.options.cloud_copy.as_ref().map(|_| link("backup", Icon::CLOUD, backup::page));
    Ok(app
        .page("settings")
        .rows([link("cues", Icon::BELL, cues)])
        .rows(report.flatten())
        .rows([link("side-and-hand", Icon::PERSON, side_and_hand)])
        .rows(backup)
        .rows(insole_rows(app)?)
        .rows([guarded("delete-all", Icon::BIN, delete_everything)]))
}

fn insole_rows(app: &Machine) -> Outcome<Vec<Choice>> {
    if app.is_practice() {
        return Ok(vec![link("use-real", Icon::INSOLE, insoles::page)]);
    }
    if app.store()?.pairing()?.is_none() {
        return Ok(vec![link("find-insoles", Icon::INSOLE, insoles::page)]);
    }
    let forget = guarded("forget", Icon::CROSS, |app| {
        app.store()?.forget_pairing()?;
        app.update_cloud();
        app.back_to_first()
    });
    Ok(vec![sides::offer(), forget])
}

fn delete_everything(app: &mut Machine) -> Outcome {
    app.draft = Draft::default();
    app.ask_phone(Effect::ForgetReport)?;
    app.turn_cloud_off()?;
    let (mut stores, folder) = (app.stores()?.clone(), app.options.folder.clone());
    let deleting = blocking(move || Ok(stores.delete_everything(&folder).map(|()| stores)?));
    app.work(Wait::Saying("deleting"), deleting, |app, stores| {
        app.stores = Some(stores);
        first_run::go_to_start(app)
    })
}

fn cues(app: &Machine) -> Outcome<Sheet> {
    let now = app.stores()?.cues;
    let switch = |key, icon, is_on, flipped: CueSettings| {
        let flip = move |app: &mut Machine| {
            let stores = app.stores_mut()?;
            stores.save(stores.profile.clone(), flipped)?;
            app.update_cloud();
            give_sample(app, now, flipped);
            Ok(())
        };
        choice(key, icon, flip).styled(ButtonStyle::Toggle).on(is_on)
    };
    let CueSettings { speech, sound, metronome, vibration, insole_vibration, .. } = now;
    let usual_s = CueSettings::default().interval_s;
    let is_fewer = now.interval_s > usual_s;
    let interval_s = if is_fewer { usual_s } else { FEWER_CUES_INTERVAL_S };
    let in_insole = CueSettings { insole_vibration: !insole_vibration, ..now };
    Ok(app.page("cues").rows([
        switch("speech", Icon::VOICE, speech, CueSettings { speech: !speech, ..now }),
        switch("sound", Icon::BELL, sound, CueSettings { sound: !sound, ..now }),
        switch("metronome", Icon::BEAT, metronome, CueSettings { metronome: !metronome, ..now }),
        switch("vibration", Icon::BUZZ, vibration, CueSettings { vibration: !vibration, ..now }),
        switch("insole-vibration", Icon::INSOLE, insole_vibration, in_insole)
            .detailed(Some(app.words.text("some-insoles"))),
        switch("fewer-cues", Icon::CLOCK, is_fewer, CueSettings { interval_s, ..now }),
    ]))
}

/// Turning a cue on gives a sample of it.
fn give_sample(app: &mut Machine, before: CueSettings, after: CueSettings) {
    app.speaker.offer(Turn {
        rank: Rank::Reminder,
        chime: (after.sound && !before.sound).then_some(Chime::Reminder),
        text: (after.speech && !before.speech).then(|| app.words.text("voice-sample")),
    });
    if after.vibration && !before.vibration {
        app.effects.push(Effect::Vibrate(Chime::Reminder.buzz_ms()));
    }
}
