//! A simulated survivor who walks day after day, and what their screens say.

use evenstep_core::assessment::Direction;
use evenstep_core::feedback::{Card, Catalogue, Goal, GoalKind, ScreenKind, Tone};
use evenstep_core::insole::{Affected, Foot, Moment, Profile, Recording};
use evenstep_core::session::{Analysis, SessionOptions};
use evenstep_core::simulate::walker::WalkerOptions;
use evenstep_core::store::Store;

use crate::{Desk, keep, layout, moment, record, walker};

pub const SCREENS: [ScreenKind; 6] = [
    ScreenKind::Home,
    ScreenKind::Result,
    ScreenKind::Mastery,
    ScreenKind::Modelling,
    ScreenKind::BodySigns,
    ScreenKind::Persuasion,
];

pub struct Survivor {
    pub store: Store,
    pub day: i64,
    pub desk: Desk,
}

impl Survivor {
    pub fn new(affected: Affected) -> Survivor {
        let (desk, mut profile) = (Desk::new(), Profile::default());
        profile.affected = Some(affected);
        let store = desk.store();
        store.set_profile(&profile).unwrap();
        Survivor { store, day: 0, desk }
    }

    pub fn now(&self) -> Moment {
        Moment::new(moment("2026-01-05T10:00Z").unix_ms() + self.day * 86_400_000, 0)
    }

    pub fn recording(&self, change: impl FnOnce(&mut WalkerOptions)) -> Recording {
        let walker = walker(0.0, |w| {
            *w = WalkerOptions::hemiparetic(Foot::Left).walking_for_s(70.0);
            w.seed = self.day as u64;
            change(w);
        });
        record(&walker, &layout("gaitpdb"), 50.0)
    }

    /// Stores the next day's walk.
    pub fn keep(
        &mut self,
        recording: &Recording,
        change: impl FnOnce(&mut SessionOptions),
    ) -> Analysis {
        self.day += 1;
        keep(&self.store, recording, |options| {
            options.started = Some(self.now());
            change(options);
        })
    }

    pub fn walk(&mut self, change: impl FnOnce(&mut WalkerOptions)) -> Analysis {
        self.keep(&self.recording(change), |_| {})
    }

    pub fn walk_for_days(&mut self, days: u32, change: impl Fn(&mut WalkerOptions)) {
        (0..days).for_each(|_| drop(self.walk(&change)));
    }

    pub fn cards(&self, kind: ScreenKind) -> Vec<Card> {
        self.store.screen(kind, self.now(), &Catalogue::default()).unwrap().cards
    }

    pub fn all_cards(&self) -> Vec<Card> {
        SCREENS.into_iter().flat_map(|kind| self.cards(kind)).collect()
    }

    pub fn says(&self, kind: ScreenKind, words: &str) -> bool {
        self.cards(kind).iter().any(|card| card.spoken.contains(words))
    }

    pub fn shows(&self, key: &str) -> bool {
        self.all_cards().iter().any(|card| card.key == key)
    }

    pub fn report(&self) -> String {
        self.store.period_report(Moment::default(), self.now(), &Catalogue::default()).unwrap()
    }

    pub fn claims(&self, direction: Direction) -> bool {
        self.all_cards().iter().any(|card| card.change == Some(direction))
    }

    pub fn claims_nothing(&self) -> bool {
        self.all_cards().iter().all(|card| card.change.is_none() && card.tone != Tone::Urgent)
    }

    pub fn goal(&self, kind: GoalKind) -> Goal {
        self.store.goals(self.now()).unwrap().into_iter().find(|goal| goal.kind == kind).unwrap()
    }
}
