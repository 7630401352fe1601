//! Stands in for the wearer and the phone, and checks every page and effect on the way.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use evenstep_core::app::{
    App, Button, Effect, Event, Item, LiveFeet, Notice, Options, Page, Panel, Phone,
};
use evenstep_core::insole::Moment;
use evenstep_core::simulate::insoles::SimulatedInsoles;
use evenstep_core::store::{SessionRecord, Store};
use tempfile::TempDir;
use tokio::time::{Instant, timeout_at};

/// A Thursday morning, so that no test meets midnight.
pub const START_MS: i64 = 1_779_962_400_000;

pub struct TestPhone {
    started: Instant,
    pub language: Mutex<&'static str>,
}

impl Phone for TestPhone {
    fn now(&self) -> Moment {
        Moment::new(START_MS + self.started.elapsed().as_millis() as i64, 0)
    }

    fn languages(&self) -> Vec<String> {
        vec![self.language.lock().unwrap().to_string()]
    }

    /// In brackets, so that a number that did not come this way shows.
    fn number(&self, value: f64, _: &str) -> Option<String> {
        Some(format!("‹{value}›"))
    }

    fn date(&self, at: Moment, skeleton: &str, _: &str) -> Option<String> {
        Some(format!("«{}»", if skeleton == "jm" { 0 } else { at.unix_ms() / 86_400_000 }))
    }
}

pub struct Wearer {
    pub app: App,
    pub options: Options,
    pub phone: Arc<TestPhone>,
    pub insoles: Arc<SimulatedInsoles>,
    pub is_location_off: bool,
    pub effects: Vec<Effect>,
    pub kept_running: Option<Notice>,
    pub is_ducking: bool,
    pub is_beating: bool,
    /// Whether the voice reports that it has finished.
    pub finishes_speech: bool,
    page: Option<Page>,
    pub home: TempDir,
}

impl Wearer {
    pub async fn new() -> Wearer {
        Wearer::with("ar-XB", |_| ()).await
    }

    pub async fn with(language: &'static str, set: impl FnOnce(&mut Options)) -> Wearer {
        let home = tempfile::tempdir().unwrap();
        let phone = Arc::new(TestPhone { started: Instant::now(), language: language.into() });
        let mut options = Options::new(home.path().join("phone"));
        options.cloud_copy = Some(home.path().join("cloud-copy.db"));
        options.phone = phone.clone();
        set(&mut options);
        let mut wearer = Wearer {
            app: App::start(options.clone()),
            options,
            phone,
            insoles: crate::walking_insoles(),
            is_location_off: false,
            effects: Vec::new(),
            kept_running: None,
            is_ducking: false,
            is_beating: false,
            finishes_speech: true,
            page: None,
            home,
        };
        wearer.settle().await;
        wearer
    }

    pub async fn shut_down(&mut self) {
        self.app.send(Event::ShutDown);
        while let Some(update) = self.app.next().await {
            update.effects.into_iter().for_each(|effect| self.carry_out(effect));
        }
        assert!(self.kept_running.is_none() && !self.is_ducking && !self.is_beating);
    }

    pub async fn launch(&mut self) {
        self.app = App::start(self.options.clone());
        self.settle().await;
    }

    /// Opens the app on another phone, which has the same cloud copy.
    pub async fn move_to(&mut self, phone_name: &str) {
        self.shut_down().await;
        self.options.folder = self.home.path().join(phone_name);
        self.launch().await;
    }

    pub fn database(&self) -> PathBuf {
        self.options.folder.join("evenstep.db")
    }

    pub fn cloud_copy(&self) -> PathBuf {
        self.options.cloud_copy.clone().unwrap()
    }

    pub fn store(&self) -> Store {
        Store::open(self.database()).unwrap()
    }

    pub fn sessions(&self) -> Vec<SessionRecord> {
        self.store().sessions().unwrap()
    }

    pub fn run_sql(&self, statements: &str) {
        rusqlite::Connection::open(self.database()).unwrap().execute_batch(statements).unwrap();
    }

    pub fn page(&self) -> &Page {
        self.page.as_ref().unwrap()
    }

    pub fn key(&self) -> &str {
        &self.page().key
    }

    pub fn panels(&self) -> Vec<&Panel> {
        self.page()
            .items
            .iter()
            .filter_map(|item| match item {
                Item::Panel(panel) => Some(panel),
                _ => None,
            })
            .collect()
    }

    pub fn has_panel(&self, key: &str) -> bool {
        self.panels().iter().any(|panel| panel.key == key)
    }

    pub fn buttons(&self) -> Vec<&Button> {
        buttons_of(self.page())
    }

    pub fn has_button(&self, key: &str) -> bool {
        self.buttons().iter().any(|button| button.key == key)
    }

    pub fn feet(&self) -> Option<&LiveFeet> {
        self.page().items.iter().find_map(|item| match item {
            Item::Feet(feet) => Some(feet),
            _ => None,
        })
    }

    pub fn steps(&self) -> u32 {
        self.feet().map_or(0, |feet| feet.steps.trim_matches(['‹', '›']).parse().unwrap())
    }

    pub fn said(&self) -> Vec<&str> {
        self.effects
            .iter()
            .filter_map(|effect| match effect {
                Effect::Say(it) => Some(&*it.text),
                _ => None,
            })
            .collect()
    }

    /// Virtual time moves on only once the app has nothing left to do.
    pub async fn wait_s(&mut self, seconds: f64) {
        let until = Instant::now() + Duration::from_secs_f64(seconds);
        while let Ok(update) = timeout_at(until, self.app.next()).await {
            let update = update.expect("the app has ended");
            update.effects.into_iter().for_each(|effect| self.carry_out(effect));
            if let Some(page) = update.page {
                self.check_page(&page);
                self.page = Some(page);
            }
        }
    }

    pub async fn until(&mut self, is_so: impl Fn(&Wearer) -> bool) {
        for _ in 0..2000 {
            if is_so(self) {
                return;
            }
            self.wait_s(0.1).await;
        }
        panic!("stuck at {}", self.key());
    }

    pub async fn settle(&mut self) {
        self.wait_s(0.01).await;
        self.until(|wearer| wearer.key() != "wait").await;
    }

    pub async fn send(&mut self, event: Event) {
        self.app.send(event);
        self.settle().await;
    }

    /// Presses without waiting for what follows.
    pub fn press(&self, key: &str) {
        assert!(self.has_button(key), "no {key} on {}", self.key());
        self.app.send(Event::Pressed { page_id: self.page().id, key: key.to_owned() });
    }

    /// Presses each of these keys, which are set apart by spaces.
    pub async fn tap(&mut self, keys: &str) {
        for key in keys.split(' ') {
            self.press(key);
            self.settle().await;
        }
    }

    pub async fn enter(&mut self, key: &str, text: &str) {
        self.send(Event::Typed { key: key.to_owned(), text: text.to_owned() }).await;
    }

    pub async fn go_home(&mut self) {
        while self.page().can_go_back {
            self.send(Event::Back).await;
        }
    }

    pub async fn set_up(&mut self) {
        self.tap("begin left-side right-hand find-insoles insole-0 insole-1 use-these done").await;
    }

    pub async fn choose_cues(&mut self, keys: &str) {
        self.tap(&format!("menu settings cues {keys}")).await;
        self.wait_s(2.0).await;
        self.go_home().await;
        self.effects.clear();
    }

    pub async fn walk_on(&mut self, steps: u32) {
        let wanted = self.steps() + steps;
        self.until(|wearer| wearer.steps() >= wanted).await;
    }

    pub async fn take_walk(&mut self, steps: u32) {
        self.tap("start").await;
        self.walk_on(steps).await;
        self.tap("stop yes-stop").await;
        self.go_home().await;
    }

    fn carry_out(&mut self, effect: Effect) {
        let is_sound = matches!(effect, Effect::Play(_) | Effect::Say(_) | Effect::Beat(Some(_)));
        assert!(self.is_ducking || !is_sound, "a sound must have the focus");
        match &effect {
            Effect::AskForRadio => self.app.send(Event::RadioGiven {
                radio: self.insoles.clone(),
                is_location_off: self.is_location_off,
            }),
            Effect::Say(speech) => {
                self.check_words([&speech.text]);
                if self.finishes_speech {
                    self.app.send(Event::Said(speech.id));
                }
            }
            Effect::KeepRunning(notice) => {
                notice.iter().for_each(|notice| self.check_notice(notice));
                self.kept_running = notice.clone();
            }
            Effect::Notify(notice) => self.check_notice(notice),
            Effect::ShareText(text) => self.check_words([text]),
            Effect::Duck(is_on) => self.is_ducking = *is_on,
            Effect::Beat(sound) => self.is_beating = sound.is_some(),
            _ => {}
        }
        self.effects.push(effect);
    }

    fn check_notice(&self, notice: &Notice) {
        let words = || [&notice.channel, &notice.title].into_iter().chain(&notice.text);
        self.check_words(words());
        assert!(words().all(|text| !text.contains(char::is_numeric)), "a count is health data");
    }

    fn check_page(&self, page: &Page) {
        let mut keys: Vec<_> = buttons_of(page).iter().map(|button| &button.key).collect();
        keys.sort();
        assert!(keys.windows(2).all(|two| two[0] != two[1]), "{keys:?}");
        self.check_words([&page.title].into_iter().chain(&page.lines));
        self.check_words(page.banner.iter().chain(&page.notice));
        for button in buttons_of(page) {
            self.check_words(
                [&button.label].into_iter().chain(&button.detail).chain(&button.state),
            );
        }
        for item in &page.items {
            match item {
                Item::Panel(panel) => {
                    self.check_words([&panel.spoken].into_iter().chain(&panel.lines));
                    self.check_words(panel.feet.iter().map(|foot| &foot.label));
                    let bars = panel.chart.iter().flat_map(|chart| &chart.bars);
                    for number in bars.map(|bar| &bar.text).chain(&panel.number) {
                        assert!(!number.starts_with(char::is_numeric), "{number} has no locale");
                    }
                }
                Item::Field(field) => self.check_words([&field.label]),
                Item::Feet(live) => self
                    .check_words(live.feet.iter().map(|it| &it.spoken).chain([&live.steps_label])),
                _ => {}
            }
        }
    }

    fn check_words<'a>(&self, texts: impl IntoIterator<Item = &'a String>) {
        let is_pseudo = *self.phone.language.lock().unwrap() == "ar-XB";
        for text in texts {
            // An insole's name is its maker's.
            let text = text.replace("Open insole left", "").replace("Open insole right", "");
            let is_english = text.contains(|letter: char| letter.is_ascii_alphabetic());
            assert!(!(is_pseudo && is_english), "{text} is not from the catalogue");
        }
    }
}

fn buttons_of(page: &Page) -> Vec<&Button> {
    let fixed = [&page.main, &page.left_key, &page.right_key].into_iter().flatten();
    page.items
        .iter()
        .filter_map(|item| match item {
            Item::Button(button) => Some(button),
            _ => None,
        })
        .chain(fixed)
        .collect()
}
