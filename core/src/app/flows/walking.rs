//! A walk from Start to its result: the guarded Stop and Pause, its cues, and saving it.

use std::sync::Arc;

use super::{Trouble, feedback, history, home, insoles, link, walk_tests};
use crate::app::live_walk::LiveWalk;
use crate::app::machine::{Machine, Outcome, Wait, blocking};
use crate::app::sheet::{Choice, Sheet, choice};
use crate::app::sounds::Chime;
use crate::app::speaker::{Rank, Turn};
use crate::app::{Effect, Icon, Item, Notice, Panel, practice};
use crate::assessment::TestKind;
use crate::feedback::{Cue, CueKind, Tone};
use crate::link::{LinkState, Transport};
use crate::session::SessionOptions;
use crate::session::live::{self, Unsaved, Walk, WalkEvent, WalkOptions};

#[derive(Clone, Copy, PartialEq)]
pub(in crate::app) enum Ending {
    /// By the wearer, or by the system.
    Asked,
    /// For want of steps.
    Idle,
    /// A walk test's time is up.
    TestOver,
}

pub(super) fn start(app: &mut Machine) -> Outcome {
    start_as(app, None)
}

pub(super) fn start_as(app: &mut Machine, test: Option<TestKind>) -> Outcome {
    if app.store()?.pairing()?.is_none() {
        return app.go(insoles::page);
    }
    if app.is_practice() {
        let affected = app.stores()?.profile.affected;
        return start_on(app, test, practice::radio(affected, app.options.practice_speed, test));
    }
    app.with_radio(move |app, radio| match radio.is_location_off {
        // Android must scan for an insole before it can connect after a restart.
        true => Err(Trouble::LocationOff),
        false => start_on(app, test, async { Ok(radio.transport) }),
    })
}

fn start_on(
    app: &mut Machine,
    test: Option<TestKind>,
    radio: impl Future<Output = Outcome<Arc<dyn Transport>>> + Send + 'static,
) -> Outcome {
    let session = SessionOptions {
        started: Some(app.now()),
        keep_steps: false,
        catalogue: app.words.catalogue.clone(),
        test,
        ..SessionOptions::default()
    };
    let (store, options) = (app.store()?.clone(), WalkOptions { session, ..Default::default() });
    let starting = async move { Ok(Walk::start(radio.await?, &store, options).await?) };
    app.work(Wait::Briefly, starting, move |app, walk| {
        walk.end_when_idle(Some(app.options.idle_limit));
        app.walk.insert(LiveWalk::new(walk, test)).set_watched(app.is_visible);
        app.start_at(page)
    })
}

fn page(app: &Machine) -> Outcome<Sheet> {
    let (walk, words) = (app.walk.as_ref().ok_or(Trouble::Failed)?, &app.words);
    let stop = asked_twice("stop", Icon::STOP, |app| {
        end(app, Ending::Asked);
        Ok(())
    });
    if walk.test.is_some() {
        return Ok(walk_tests::running(app, walk, stop));
    }
    let warnings = walk.warnings(words);
    let plain = |key, icon| Panel::message(key, icon, Tone::Plain, words.lines(key, &[]));
    let hint = warnings.is_empty().then(|| match walk.reminder.clone() {
        _ if walk.is_paused => plain("not-counting", Icon::PAUSE),
        Some(text) => Panel::message("reminder", Icon::NOTE, Tone::Suggestion, vec![text]),
        None => plain("pocket", Icon::LOCK),
    });
    let sheet = app
        .page(walk.stage())
        .items(warnings.into_iter().map(Item::Panel))
        .items([Item::Feet(walk.feet(words))])
        .items(hint.map(Item::Panel));
    Ok(match walk.is_paused {
        true => sheet
            .main(choice("keep-walking", Icon::PLAY, |app| set_paused(app, false)))
            .corner(stop),
        false => {
            sheet.main(stop).corner(asked_twice("pause", Icon::PAUSE, |app| set_paused(app, true)))
        }
    })
}

/// "No" and Back take the places of Stop and Pause, so more touches on either spot never say yes.
fn asked_twice(key: &'static str, icon: Icon, action: fn(&mut Machine) -> Outcome) -> Choice {
    link(key, icon, move |app| {
        let no = match app.walk.as_ref().is_some_and(|walk| walk.is_paused) {
            true => choice("no", app.words.backward(), Machine::back),
            false => choice("keep-walking", Icon::STEPS, Machine::back),
        };
        let yes = choice(&format!("yes-{key}"), icon, action);
        Ok(app.page(key).pictured(Icon::REST).rows([yes]).main(no))
    })
}

fn set_paused(app: &mut Machine, is_paused: bool) -> Outcome {
    app.walk.iter_mut().for_each(|walk| walk.set_paused(is_paused));
    app.back_to_first()
}

pub(in crate::app) fn set_visible(app: &mut Machine, is_visible: bool) {
    let Some(walk) = &mut app.walk else { return };
    walk.set_watched(is_visible);
    // A phone must not go into a pocket one touch away from stopping or pausing.
    if !is_visible {
        app.back_to_first().ok();
    }
}

pub(in crate::app) fn take(app: &mut Machine, event: Option<WalkEvent>) {
    let Some(walk) = &mut app.walk else { return };
    event.iter().for_each(|event| walk.take(event));
    match event {
        Some(WalkEvent::Cue(cue)) => {
            if let (CueKind::InsoleLost, Some(foot)) = (cue.kind, cue.foot) {
                walk.lost_cues[foot] = Some(cue.text.clone());
            }
            let is_paused = walk.is_paused;
            play(app, cue, is_paused);
        }
        // A warning that waited for a call to end may no longer be true.
        Some(WalkEvent::Link(foot, LinkState::Streaming)) => {
            if let Some(text) = walk.lost_cues[foot].take() {
                app.speaker.withdraw(|turn| turn.text.as_ref() == Some(&text));
            }
        }
        Some(WalkEvent::EndedIdle) => end(app, Ending::Idle),
        Some(WalkEvent::EndedTest) => end(app, Ending::TestOver),
        None => end(app, Ending::Asked),
        Some(_) => {}
    }
}

fn play(app: &mut Machine, cue: Cue, is_paused: bool) {
    let (rank, chime) = match cue.kind {
        CueKind::TestStart | CueKind::TestTime | CueKind::TestStop => {
            return walk_tests::call(app, cue);
        }
        CueKind::InsoleLost | CueKind::BatteryLow => (Rank::Warning, Chime::Attention),
        _ if is_paused => return,
        CueKind::Better => (Rank::Reminder, Chime::Praise),
        _ => (Rank::Reminder, Chime::Reminder),
    };
    app.effects.extend(cue.vibration.then(|| Effect::Vibrate(chime.buzz_ms())));
    let (chime, text) = (cue.sound.then_some(chime), cue.speech.then_some(cue.text));
    app.speaker.offer(Turn { rank, chime, text });
}

/// Ends and saves the walk, if there is one.
pub(in crate::app) fn end(app: &mut Machine, ending: Ending) {
    let Some(LiveWalk { walk, test, .. }) = app.walk.take() else { return };
    // The call to stop may still be playing.
    app.speaker.withdraw(|turn| ending != Ending::TestOver || turn.rank != Rank::Warning);
    app.is_saving_walk = true;
    app.start_at(home::page).ok();
    let stopping = async { Ok(walk.stop().await) };
    let saved = move |app: &mut Machine, stopped: Result<live::Outcome, _>| {
        app.is_saving_walk = false;
        let (session_id, unsaved) = match stopped {
            Ok(outcome) => (outcome.analysis.session_id, outcome.unsaved),
            // Opening the store again recovers what had been saved.
            Err(_) => return super::first_run::open(app),
        };
        let is_saved = unsaved.is_none() && session_id.is_some();
        show_end(app, test, session_id, unsaved)?;
        if ending == Ending::Idle { tell_of_idle_end(app, is_saved) } else { Ok(()) }
    };
    app.work(Wait::Saying("saving"), stopping, saved).ok();
}

fn show_end(
    app: &mut Machine,
    test: Option<TestKind>,
    session_id: Option<i64>,
    unsaved: Option<Unsaved>,
) -> Outcome {
    if let Some(unsaved) = unsaved {
        let trouble = Trouble::from(unsaved.error().clone());
        app.unsaved = Some(unsaved);
        return app.start_at(move |app| Ok(unsaved_page(app, trouble)));
    }
    app.start_at(home::page)?;
    app.update_cloud();
    let Some(session_id) = session_id else {
        app.show_trouble(Trouble::NoAnswer, Arc::new(move |app| start_as(app, test)));
        return Ok(());
    };
    app.go(move |app| {
        let next = link("next", app.words.onward(), feedback::after_walk);
        Ok(history::result(app, session_id)?.main(next))
    })
}

fn unsaved_page(app: &Machine, trouble: Trouble) -> Sheet {
    trouble
        .page(app)
        .saying(app.words.lines("unsaved", &[]))
        .rows([choice("leave-unsaved", app.words.onward(), leave_unsaved)])
        .main(choice("try-again", Icon::AGAIN, save_again))
}

/// The store keeps what had been saved, and recovers it when the app next opens.
fn leave_unsaved(app: &mut Machine) -> Outcome {
    app.unsaved = None;
    app.start_at(home::page)
}

fn save_again(app: &mut Machine) -> Outcome {
    let unsaved = app.unsaved.take().ok_or(Trouble::Failed)?;
    let saving = blocking(|| Ok(unsaved.retry()));
    app.work(Wait::Saying("saving"), saving, |app, saved| match saved {
        Ok(analysis) => show_end(app, None, analysis.session_id, None),
        Err(unsaved) => show_end(app, None, None, Some(unsaved)),
    })
}

fn idle_lines(app: &Machine, is_saved: bool) -> Vec<String> {
    let minutes = (app.options.idle_limit.as_secs_f64() / 60.0).round().max(1.0);
    let mut lines = app.words.lines("idle-reason", &[("count", minutes.into())]);
    lines.extend(is_saved.then(|| app.words.text("idle-saved")));
    lines
}

/// Says so on the screen, in a notification, and in the ways that the wearer has chosen for cues.
fn tell_of_idle_end(app: &mut Machine, is_saved: bool) -> Outcome {
    let (words, cues) = (&app.words, app.stores()?.cues);
    let lines = idle_lines(app, is_saved);
    let title = words.text("title-idle");
    let text = cues.speech.then(|| format!("{title}. {}", lines.join(" ")));
    // How long someone has been still is not for a locked screen.
    let notice = Notice {
        channel: words.text("channel"),
        title,
        text: is_saved.then(|| words.text("idle-saved")),
    };
    let chime = cues.sound.then_some(Chime::Attention);
    app.speaker.offer(Turn { rank: Rank::Warning, chime, text });
    app.effects.extend(cues.vibration.then(|| Effect::Vibrate(Chime::Attention.buzz_ms())));
    app.effects.extend((!app.is_visible).then_some(Effect::Notify(notice)));
    app.go(move |app| {
        let next = choice("next", app.words.onward(), Machine::back);
        Ok(app.page("idle").pictured(Icon::REST).saying(idle_lines(app, is_saved)).main(next))
    })
}

impl Machine {
    /// The phone stays awake for a walk, and then until it is saved and its last warning is heard.
    pub(in crate::app) fn keep_running_as_needed(&mut self) {
        let is_finishing = self.is_saving_walk || self.speaker.is_playing(Rank::Warning);
        let notice = match &self.walk {
            Some(walk) => Some(walk.notice(&self.words, self.is_practice())),
            None => self.kept_running.clone().filter(|_| is_finishing),
        };
        if notice != self.kept_running {
            self.kept_running = notice.clone();
            self.effects.push(Effect::KeepRunning(notice));
        }
    }
}
