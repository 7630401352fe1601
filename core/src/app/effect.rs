//! What a phone tells the app, and what the app asks of the phone.

use std::sync::Arc;

use crate::link::{LinkError, Transport};

/// Something that the wearer or the phone did.
#[derive(Clone)]
#[non_exhaustive]
pub enum Event {
    /// A button was pressed. It is ignored if its page has gone.
    Pressed {
        /// The page's `id`.
        page_id: i64,
        /// The button's `key`.
        key: String,
    },
    /// A field's text changed.
    Typed {
        /// The field's `key`.
        key: String,
        /// All that it now holds.
        text: String,
    },
    /// The system's own way of going back was used.
    Back,
    /// The app came into view, or left it. It starts in view.
    Visible(bool),
    /// The answer to [`Effect::AskForRadio`].
    RadioGiven {
        /// The way to the insoles.
        radio: Arc<dyn Transport>,
        /// Whether a scan would find nothing because Location is off.
        is_location_off: bool,
    },
    /// The other answer.
    RadioRefused(LinkError),
    /// The [`Speech`] with this `id` has ended, or has failed.
    Said(i64),
    /// A call has taken the phone's sound, or has given it back.
    InCall(bool),
    /// The system will not keep the app running, so any walk must end and be saved now.
    MustStop,
    /// Saves any walk, and ends the app.
    ShutDown,
}

/// Something that only a phone can do. Carry them out in order.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Effect {
    /// Ask for Bluetooth if it is not yet permitted, and answer with a radio or a refusal.
    AskForRadio,
    /// Keep the app running in a pocket, under this notification. `None` lets it sleep again.
    KeepRunning(Option<Notice>),
    /// Leave a notification for the wearer to find later.
    Notify(Notice),
    /// Lower other apps' sound and watch for calls, or stop that. Every sound falls between the two.
    Duck(bool),
    /// Play this once.
    Play(Sound),
    /// Say this, and answer with [`Event::Said`].
    Say(Speech),
    /// Cut off what is being played or said. A beat goes on.
    Hush,
    /// Play this over and over without a gap. `None` stops it.
    Beat(Option<Sound>),
    /// Vibrate for these milliseconds: off, on, off, on and so forth.
    Vibrate(Vec<u32>),
    /// Show a page of the phone's settings.
    OpenSettings(SettingsPlace),
    /// Let the wearer send this text to someone.
    ShareText(String),
    /// The same for a report, given as HTML.
    ShareReport(String),
    /// Delete any copy that was made of a report.
    ForgetReport,
}

/// A notification. It may show on a locked screen, so it holds no health data.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Notice {
    /// What the phone's settings call this kind of notification.
    pub channel: String,
    /// Its first line.
    pub title: String,
    /// Its second.
    pub text: Option<String>,
}

/// A short sound.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sound {
    /// A WAV file: 44 bytes of header, and then 16-bit samples of one channel.
    pub wav: Vec<u8>,
    /// Samples a second.
    pub rate_hz: u32,
}

/// Words to say.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Speech {
    /// For [`Event::Said`].
    pub id: i64,
    /// The words.
    pub text: String,
    /// Their language's tag.
    pub language: String,
}

/// Where in the phone's settings a trouble is put right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SettingsPlace {
    /// This app's permissions.
    App,
    /// The Bluetooth switch.
    Bluetooth,
    /// The Location switch.
    Location,
    /// What fills the storage.
    Storage,
}
