//! Runs the state machine as a task, and holds its output until the phone asks for it.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tokio::sync::{Notify, mpsc};
use tokio::task::spawn_blocking;
use tokio::time::{Instant, sleep_until};

use super::machine::{Input, Machine};
use super::{Effect, Event, Options, Page};

/// Some minutes of cues. Past it, a phone that is not listening loses the oldest sounds.
const MOST_WAITING_EFFECTS: usize = 64;

/// What has changed since the phone last asked.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Update {
    /// The newest page, if it differs from the last one given.
    pub page: Option<Page>,
    /// What to do, in order.
    pub effects: Vec<Effect>,
}

#[derive(Default)]
struct Outbox {
    waiting: Mutex<Waiting>,
    news: Notify,
}

#[derive(Default)]
struct Waiting {
    update: Update,
    has_ended: bool,
}

impl Outbox {
    fn waiting(&self) -> MutexGuard<'_, Waiting> {
        self.waiting.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn add(&self, update: Update) {
        let waiting = &mut self.waiting().update;
        waiting.page = update.page.or(waiting.page.take());
        waiting.effects.extend(update.effects);
        let mut excess = waiting.effects.len().saturating_sub(MOST_WAITING_EFFECTS);
        waiting.effects.retain(|effect| {
            let is_dropped = excess > 0 && is_sound(effect);
            excess -= usize::from(is_dropped);
            !is_dropped
        });
        self.news.notify_waiters();
    }
}

fn is_sound(effect: &Effect) -> bool {
    use Effect::{Beat, Duck, Hush, Play, Say, Vibrate};
    matches!(effect, Beat(_) | Duck(_) | Hush | Play(_) | Say(_) | Vibrate(_))
}

/// The running app. Dropping it shuts it down.
pub struct App {
    inbox: mpsc::UnboundedSender<Input>,
    outbox: Arc<Outbox>,
}

impl App {
    /// Starts the app on the current tokio runtime. Whatever fails from here on gets a page.
    pub fn start(options: Options) -> App {
        let ((inbox, inputs), outbox) = (mpsc::unbounded_channel(), Arc::<Outbox>::default());
        let (post, output) = (inbox.clone(), outbox.clone());
        tokio::spawn(async move {
            if run(options, post, inputs, &output).await.is_err() {
                log::error!("the app ended unexpectedly");
            }
            output.waiting().has_ended = true;
            output.news.notify_waiters();
        });
        App { inbox, outbox }
    }

    /// Tells the app what happened. It returns at once, and any thread may call it.
    pub fn send(&self, event: Event) {
        self.inbox.send(Input::Event(event)).ok();
    }

    /// Waits for a new page or effects. Gives `None` once the app has shut down. Each update is
    /// given once, so keep to one listener. It is safe to cancel.
    pub async fn next(&self) -> Option<Update> {
        loop {
            let news = self.outbox.news.notified();
            {
                let mut waiting = self.outbox.waiting();
                if waiting.update != Update::default() {
                    return Some(std::mem::take(&mut waiting.update));
                }
                if waiting.has_ended {
                    return None;
                }
            }
            news.await;
        }
    }
}

impl Drop for App {
    fn drop(&mut self) {
        self.send(Event::ShutDown);
    }
}

async fn run(
    options: Options,
    post: mpsc::UnboundedSender<Input>,
    mut inputs: mpsc::UnboundedReceiver<Input>,
    outbox: &Outbox,
) -> Result<(), tokio::task::JoinError> {
    let mut machine = spawn_blocking(|| Box::new(Machine::new(options, post))).await?;
    while !machine.has_ended() {
        let due = machine.speaker.due();
        let input = tokio::select! {
            biased;
            Some(input) = inputs.recv() => input,
            () = sleep_until(due.unwrap_or_else(Instant::now)), if due.is_some() => Input::Time,
            event = machine.next_walk_event() => Input::Walk(event),
        };
        let update;
        if machine.walk.is_some() && matches!(input, Input::Walk(_) | Input::Time) {
            // These come many times a second, and a walk's pages never touch the disk.
            update = machine.take(input);
        } else {
            (update, machine) = spawn_blocking(|| (machine.take(input), machine)).await?;
        }
        if update != Update::default() {
            outbox.add(update);
        }
    }
    // The files are closed before anyone hears that the app has ended.
    spawn_blocking(|| drop(machine)).await
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_phone_that_does_not_listen_loses_only_the_oldest_sounds() {
        let outbox = Outbox::default();
        let buzzes = (0..1000).map(|length_ms| Effect::Vibrate(vec![0, length_ms]));
        for effect in [Effect::KeepRunning(None)].into_iter().chain(buzzes) {
            outbox.add(Update { page: None, effects: vec![effect] });
        }
        let effects = &outbox.waiting().update.effects;
        assert_eq!(
            (effects.len(), &effects[0]),
            (MOST_WAITING_EFFECTS, &Effect::KeepRunning(None))
        );
        assert_eq!(effects.last(), Some(&Effect::Vibrate(vec![0, 999])));
    }
}
