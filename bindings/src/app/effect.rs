//! What the app asks of the phone.

use evenstep_core::app::{self, Effect};

use crate::mirror::Mirror;

/// Something that only a phone can do. One that an app does not know may be left undone.
#[derive(Clone, Debug, PartialEq, uniffi::Enum)]
pub enum AppEffect {
    /// Ask for Bluetooth if it is not yet permitted, and call `giveRadio` or `refuseRadio`.
    AskForRadio,
    /// Keep the app running in a pocket, under this notification. Without one, let it sleep again.
    KeepRunning { notice: Option<AppNotice> },
    /// Leave a notification for the wearer to find later.
    Notify { notice: AppNotice },
    /// Lower other apps' sound and watch for calls, or stop that. Every sound falls between the two.
    Duck { is_on: bool },
    /// Play this once.
    Play { sound: AppSound },
    /// Say this, and then call `said`.
    Say { speech: AppSpeech },
    /// Cut off what is being played or said. A beat goes on.
    Hush,
    /// Play this over and over without a gap. Without a sound, stop.
    Beat { sound: Option<AppSound> },
    /// Vibrate: off, on, off, on and so forth.
    Vibrate { pattern_ms: Vec<i64> },
    /// Show a page of the phone's settings.
    OpenSettings { place: AppSettingsPlace },
    /// Let the wearer send this text to someone.
    ShareText { text: String },
    /// The same for a report.
    ShareReport { html: String },
    /// Delete any copy that was made of a report.
    ForgetReport,
    /// Stands for later releases' cases. Never name it: use `else` or `default`.
    Unlisted,
}

impl Mirror<Effect> for AppEffect {
    fn of(effect: Effect) -> AppEffect {
        match effect {
            Effect::AskForRadio => AppEffect::AskForRadio,
            Effect::KeepRunning(notice) => AppEffect::KeepRunning { notice: Mirror::of(notice) },
            Effect::Notify(notice) => AppEffect::Notify { notice: Mirror::of(notice) },
            Effect::Duck(is_on) => AppEffect::Duck { is_on },
            Effect::Play(sound) => AppEffect::Play { sound: Mirror::of(sound) },
            Effect::Say(speech) => AppEffect::Say { speech: Mirror::of(speech) },
            Effect::Hush => AppEffect::Hush,
            Effect::Beat(sound) => AppEffect::Beat { sound: Mirror::of(sound) },
            Effect::Vibrate(pattern_ms) => {
                AppEffect::Vibrate { pattern_ms: pattern_ms.into_iter().map(i64::from).collect() }
            }
            Effect::OpenSettings(place) => AppEffect::OpenSettings { place: Mirror::of(place) },
            Effect::ShareText(text) => AppEffect::ShareText { text },
            Effect::ShareReport(html) => AppEffect::ShareReport { html },
            Effect::ForgetReport => AppEffect::ForgetReport,
            _ => AppEffect::Unlisted,
        }
    }
}

record! {
    /// A notification. It may show on a locked screen, so it holds no health data.
    AppNotice = app::Notice {
        /// What the phone's settings call this kind of notification.
        channel: String,
        title: String,
        text: Option<String>,
    }
}

/// A short sound.
#[derive(Clone, Debug, PartialEq, uniffi::Record)]
pub struct AppSound {
    /// A WAV file: 44 bytes of header, and then 16-bit samples of one channel.
    pub wav: Vec<u8>,
    pub rate_hz: i32,
}

impl Mirror<app::Sound> for AppSound {
    fn of(sound: app::Sound) -> AppSound {
        AppSound { wav: sound.wav, rate_hz: Mirror::of(sound.rate_hz) }
    }
}

record! {
    /// Words to say.
    AppSpeech = app::Speech {
        id: i64,
        text: String,
        /// Their language's tag.
        language: String,
    }
}

open_enum! {
    /// Where in the phone's settings a trouble is put right.
    AppSettingsPlace = app::SettingsPlace {
        /// This app's permissions.
        App,
        Bluetooth,
        Location,
        Storage,
    }
}
