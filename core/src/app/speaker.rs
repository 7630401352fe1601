//! Decides what sounds when: one thing at a time, the most pressing first, and nothing in a call.
//!
//! A warning cuts off all else, and waits for another warning or for the end of a call. What the
//! wearer asked to hear cuts off a reminder. A reminder is only of use at once, so it never waits.

use std::collections::VecDeque;
use std::time::Duration;

use tokio::time::Instant;

use super::sounds::{self, Chime};
use super::{Effect, Speech};

/// Lets a chime die away in a phone whose sound starts late, as over Bluetooth.
const AFTER_CHIME: Duration = Duration::from_millis(250);
/// A voice that never reports its end is given this long to start, and then this long for each
/// character: a third of the usual pace. It would otherwise keep the music low for good.
const VOICE_START: Duration = Duration::from_secs(5);
const VOICE_PER_CHARACTER: Duration = Duration::from_millis(200);

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) enum Rank {
    Reminder,
    Asked,
    Warning,
}

/// A chime, words, or one and then the other.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Turn {
    pub rank: Rank,
    pub chime: Option<Chime>,
    pub text: Option<String>,
}

struct Playing {
    turn: Turn,
    /// Set once its words have begun.
    speech_id: Option<i64>,
    until: Instant,
}

#[derive(Default)]
pub(super) struct Speaker {
    playing: Option<Playing>,
    waiting: VecDeque<Turn>,
    is_in_call: bool,
    last_speech_id: i64,
    /// What the phone has been told so far.
    is_ducking: bool,
    beats_per_minute: Option<f64>,
    must_hush: bool,
}

impl Speaker {
    pub fn offer(&mut self, turn: Turn) {
        let is_silent = turn.chime.is_none() && turn.text.is_none();
        let is_too_late = match turn.rank {
            Rank::Reminder => self.turns().any(|other| other.rank > Rank::Reminder),
            Rank::Asked | Rank::Warning => false,
        };
        if !is_silent && !is_too_late {
            self.withdraw(|other| other.rank < Rank::Warning);
            self.waiting.push_back(turn);
        }
    }

    fn turns(&self) -> impl Iterator<Item = &Turn> {
        self.playing.iter().map(|playing| &playing.turn).chain(&self.waiting)
    }

    /// Drops these turns, even in mid-word.
    pub fn withdraw(&mut self, is_unwanted: impl Fn(&Turn) -> bool) {
        self.must_hush |= self.playing.take_if(|playing| is_unwanted(&playing.turn)).is_some();
        self.waiting.retain(|turn| !is_unwanted(turn));
    }

    pub fn has(&self, rank: Rank) -> bool {
        self.turns().any(|turn| turn.rank == rank)
    }

    pub fn is_playing(&self, rank: Rank) -> bool {
        self.playing.as_ref().is_some_and(|playing| playing.turn.rank == rank)
    }

    pub fn set_in_call(&mut self, is_in_call: bool) {
        self.is_in_call = is_in_call;
        if let Some(cut_off) = self.playing.take_if(|_| is_in_call) {
            self.must_hush = true;
            self.waiting.push_front(cut_off.turn);
        }
    }

    pub fn said(&mut self, speech_id: i64) {
        self.playing.take_if(|playing| playing.speech_id == Some(speech_id));
    }

    /// When [`Speaker::advance`] is next needed.
    pub fn due(&self) -> Option<Instant> {
        self.playing.as_ref().map(|playing| playing.until)
    }

    /// Gives what the phone must do to bring its sound up to `now`.
    pub fn advance(&mut self, now: Instant, beat: Option<f64>, language: &str) -> Vec<Effect> {
        if self.is_in_call {
            self.waiting.retain(|turn| turn.rank == Rank::Warning);
        }
        let next_sound = self.next_sound(now, language);
        let mut effects = Vec::new();
        effects.extend(std::mem::take(&mut self.must_hush).then_some(Effect::Hush));
        // Ducking goes on through a call, since that is how the phone learns of its end.
        let is_needed = beat.is_some() || self.turns().next().is_some();
        let was_ducking = std::mem::replace(&mut self.is_ducking, is_needed);
        effects.extend((is_needed && !was_ducking).then_some(Effect::Duck(true)));
        let beat = beat.filter(|_| !self.is_in_call);
        if std::mem::replace(&mut self.beats_per_minute, beat) != beat {
            effects.push(Effect::Beat(beat.map(sounds::beat)));
        }
        effects.extend(next_sound);
        effects.extend((was_ducking && !is_needed).then_some(Effect::Duck(false)));
        effects
    }

    fn next_sound(&mut self, now: Instant, language: &str) -> Option<Effect> {
        if let Some(ended) = self.playing.take_if(|playing| playing.until <= now) {
            if ended.speech_id.is_some() {
                self.must_hush = true;
            } else if ended.turn.text.is_some() {
                return self.say(ended.turn, now, language);
            }
        }
        if self.playing.is_some() || self.is_in_call {
            return None;
        }
        let turn = self.waiting.pop_front()?;
        let Some(chime) = turn.chime else { return self.say(turn, now, language) };
        let until = now + chime.length() + AFTER_CHIME;
        self.playing = Some(Playing { turn, speech_id: None, until });
        Some(Effect::Play(chime.sound()))
    }

    fn say(&mut self, turn: Turn, now: Instant, language: &str) -> Option<Effect> {
        let text = turn.text.clone()?;
        self.last_speech_id += 1;
        let until = now + VOICE_START + VOICE_PER_CHARACTER * text.chars().count() as u32;
        self.playing = Some(Playing { turn, speech_id: Some(self.last_speech_id), until });
        Some(Effect::Say(Speech { id: self.last_speech_id, text, language: language.to_owned() }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(rank: Rank, text: &str) -> Turn {
        Turn { rank, chime: None, text: Some(text.to_owned()) }
    }

    fn heard(speaker: &mut Speaker, now: Instant, beat: Option<f64>) -> Vec<String> {
        let name = |effect| match effect {
            Effect::Say(speech) => speech.text,
            Effect::Play(_) => "chime".to_owned(),
            Effect::Beat(sound) => format!("Beat({})", sound.is_some()),
            other => format!("{other:?}"),
        };
        speaker.advance(now, beat, "en").into_iter().map(name).collect()
    }

    #[test]
    fn a_warning_cuts_in_and_is_never_cut_off() {
        let (mut speaker, now) = (Speaker::default(), Instant::now());
        speaker.offer(words(Rank::Asked, "page"));
        speaker.offer(words(Rank::Reminder, "heel"));
        assert_eq!(heard(&mut speaker, now, None), ["Duck(true)", "page"]);
        speaker.offer(words(Rank::Warning, "left lost"));
        assert_eq!(heard(&mut speaker, now, None), ["Hush", "left lost"]);
        speaker.offer(words(Rank::Warning, "right lost"));
        speaker.offer(words(Rank::Reminder, "heel"));
        speaker.said(1);
        assert_eq!(heard(&mut speaker, now, None), [""; 0]);
        speaker.said(2);
        assert_eq!(heard(&mut speaker, now, None), ["right lost"]);
        speaker.said(3);
        assert_eq!(heard(&mut speaker, now, None), ["Duck(false)"]);
    }

    #[test]
    fn words_follow_their_chime_and_a_stuck_voice_gives_the_music_back() {
        let mut speaker = Speaker::default();
        speaker.offer(Turn { chime: Some(Chime::Praise), ..words(Rank::Reminder, "good") });
        assert_eq!(heard(&mut speaker, Instant::now(), None), ["Duck(true)", "chime"]);
        for expected in [&["good"][..], &["Hush", "Duck(false)"]] {
            let due = speaker.due().unwrap();
            assert_eq!(heard(&mut speaker, due, None), expected);
        }
    }

    #[test]
    fn a_call_silences_all_and_only_the_beat_and_warnings_come_back() {
        let (mut speaker, now, beat) = (Speaker::default(), Instant::now(), Some(80.0));
        speaker.offer(words(Rank::Warning, "lost"));
        assert_eq!(heard(&mut speaker, now, beat), ["Duck(true)", "Beat(true)", "lost"]);
        speaker.set_in_call(true);
        speaker.offer(words(Rank::Asked, "page"));
        assert_eq!(heard(&mut speaker, now, beat), ["Hush", "Beat(false)"]);
        speaker.set_in_call(false);
        assert_eq!(heard(&mut speaker, now, beat), ["Beat(true)", "lost"]);
        speaker.said(2);
        assert_eq!(heard(&mut speaker, now, None), ["Beat(false)", "Duck(false)"]);
    }
}
