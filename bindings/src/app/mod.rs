//! The whole companion app as one object. The phone draws its pages and carries out its effects.

mod effect;
mod page;

use std::sync::Arc;

use evenstep_core::app::{self, Event};
use evenstep_core::feedback::Catalogue;
use evenstep_core::insole;

use self::effect::AppEffect;
use self::page::AppPage;
use crate::error::{EvenstepError, Problem, Result, invalid};
use crate::mirror::Mirror;
use crate::radio::{Radio, duration};
use crate::runtime::runtime;
use crate::store::WallClock;
use crate::wearer::Moment;

/// The phone's languages and formats. It is called on background threads. If it throws, the app
/// uses English, plain digits or ISO 8601.
#[uniffi::export(foreign)]
pub trait PhoneLocale: Send + Sync {
    /// The wearer's languages as BCP 47 tags, the favourite first.
    fn languages(&self) -> Result<Vec<String>, EvenstepError>;

    /// A number as the phone's region writes it in this language.
    fn number(&self, value: f64, language: String) -> Result<String, EvenstepError>;

    /// Likewise the parts of a moment that a Unicode date skeleton names, such as `jm`.
    fn date(&self, at: Moment, skeleton: String, language: String)
    -> Result<String, EvenstepError>;
}

struct Phone {
    clock: Arc<dyn WallClock>,
    locale: Arc<dyn PhoneLocale>,
}

impl app::Phone for Phone {
    fn now(&self) -> insole::Moment {
        self.clock.now().map_or_else(|_| insole::Moment::now(), Mirror::of)
    }

    fn languages(&self) -> Vec<String> {
        self.locale.languages().unwrap_or_default()
    }

    fn number(&self, value: f64, language: &str) -> Option<String> {
        self.locale.number(value, language.to_owned()).ok()
    }

    fn date(&self, at: insole::Moment, skeleton: &str, language: &str) -> Option<String> {
        self.locale.date(Moment::of(at), skeleton.to_owned(), language.to_owned()).ok()
    }
}

/// A translation of `englishMessages`. A message that it lacks stays English.
#[derive(uniffi::Record)]
pub struct AppTranslation {
    /// Its BCP 47 tag.
    pub language: String,
    pub messages: String,
}

/// The settings of the app.
#[derive(uniffi::Record)]
pub struct AppOptions {
    /// Where the databases are kept. The system must not back it up.
    pub folder: String,
    /// The one file that the system backs up, on the same disk. If absent, no backup is offered.
    #[uniffi(default = None)]
    pub cloud_copy: Option<String>,
    /// The languages on offer besides English.
    #[uniffi(default = [])]
    pub translations: Vec<AppTranslation>,
    /// Whether the system calls a scan "Location" when it asks, as Android does before 12.
    #[uniffi(default = false)]
    pub scans_by_location: bool,
    /// Whether the system also asks about notifications, as Android does from 13.
    #[uniffi(default = false)]
    pub asks_to_notify: bool,
    /// A walk ends itself after this long without a step. If absent, 30 minutes.
    #[uniffi(default = None)]
    pub idle_limit_s: Option<f64>,
    /// How many times faster than real time a practice walk runs.
    #[uniffi(default = 1.0)]
    pub practice_speed: f64,
}

record! {
    /// What has changed since the last call of `next`.
    AppUpdate = app::Update {
        /// The newest page, if it has changed.
        page: Option<AppPage>,
        /// What to do, in order.
        effects: Vec<AppEffect>,
    }
}

/// The running app. Keep one for as long as the process lives. All but `next` return at once.
#[derive(uniffi::Object)]
pub struct CompanionApp(app::App);

/// Starts the app. It throws only for a bad option: whatever fails later gets a page.
#[uniffi::export]
pub fn start_companion_app(
    options: AppOptions,
    locale: Arc<dyn PhoneLocale>,
    clock: Arc<dyn WallClock>,
) -> Result<Arc<CompanionApp>> {
    let translate = |one: &AppTranslation| Catalogue::translated(&one.language, &one.messages);
    let translations: Result<_, _> = options.translations.iter().map(translate).collect();
    let mut chosen = app::Options::new(options.folder);
    chosen.cloud_copy = options.cloud_copy.map(Into::into);
    chosen.phone = Arc::new(Phone { clock, locale });
    chosen.translations = translations.map_err(invalid)?;
    chosen.scans_by_location = options.scans_by_location;
    chosen.asks_to_notify = options.asks_to_notify;
    chosen.idle_limit = options.idle_limit_s.map_or(Ok(chosen.idle_limit), duration)?;
    chosen.practice_speed = options.practice_speed;
    let _in_runtime = runtime()?.enter();
    Ok(Arc::new(CompanionApp(app::App::start(chosen))))
}

#[uniffi::export]
impl CompanionApp {
    /// Waits for a new page or effects, and gives nothing once the app has shut down. Each update
    /// is given once, so keep to one listener.
    pub async fn next(&self) -> Option<AppUpdate> {
        Mirror::of(self.0.next().await)
    }

    /// A button was pressed. It is ignored if its page has gone.
    pub fn press(&self, page_id: i64, key: String) {
        self.0.send(Event::Pressed { page_id, key });
    }

    /// A field now holds this text.
    pub fn enter(&self, key: String, text: String) {
        self.0.send(Event::Typed { key, text });
    }

    /// The system's own way of going back was used.
    pub fn back(&self) {
        self.0.send(Event::Back);
    }

    /// The app came into view, or left it. It starts in view.
    pub fn set_visible(&self, visible: bool) {
        self.0.send(Event::Visible(visible));
    }

    /// Answers `AskForRadio`. Set `isLocationOff` if a scan would find nothing for that reason.
    #[uniffi::method(default(is_location_off = false))]
    pub fn give_radio(&self, radio: Arc<Radio>, is_location_off: bool) {
        self.0.send(Event::RadioGiven { radio: radio.0.clone(), is_location_off });
    }

    /// The other answer, such as `PermissionDenied`.
    pub fn refuse_radio(&self, problem: Problem) {
        self.0.send(Event::RadioRefused(EvenstepError::new(problem, "refused").into_link_error()));
    }

    /// The speech with this `id` has ended, or has failed.
    pub fn said(&self, speech_id: i64) {
        self.0.send(Event::Said(speech_id));
    }

    /// A call has taken the phone's sound, or has given it back.
    pub fn set_in_call(&self, in_call: bool) {
        self.0.send(Event::InCall(in_call));
    }

    /// The system will not keep the app running, so any walk must end and be saved now.
    pub fn must_stop(&self) {
        self.0.send(Event::MustStop);
    }

    /// Saves any walk and ends the app, as releasing it does. `next` gives the last effects first.
    pub fn shut_down(&self) {
        self.0.send(Event::ShutDown);
    }
}
