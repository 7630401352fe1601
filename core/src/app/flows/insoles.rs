//! Finding and pairing insoles, or practising without them.

use std::sync::Arc;

use tokio::task::AbortHandle;

use super::{Trouble, done, home, sides};
use crate::app::machine::{Input, Machine, Outcome, Wait};
use crate::app::sheet::{Choice, Sheet, choice};
use crate::app::words::side;
use crate::app::{ButtonStyle, Icon, practice};
use crate::link::{Insole, Scan, Sighting, Transport};
use crate::session::live;

/// What the page that lists insoles has found.
#[derive(Default)]
pub(in crate::app) struct Search {
    radio: Option<Arc<dyn Transport>>,
    scanning: Option<AbortHandle>,
    /// In the order first seen, so that no row moves from under a finger.
    found: Vec<Sighting>,
    /// The last two that were ticked.
    chosen: Vec<Insole>,
}

impl Search {
    fn see(&mut self, seen: Sighting) {
        match self.found.iter_mut().find(|known| known.insole.id == seen.insole.id) {
            Some(known) => *known = seen,
            None => self.found.push(seen),
        }
    }

    fn is_chosen(&self, insole: &Insole) -> bool {
        self.chosen.iter().any(|chosen| chosen.id == insole.id)
    }

    fn toggle(&mut self, insole: &Insole) {
        if self.is_chosen(insole) {
            return self.chosen.retain(|chosen| chosen.id != insole.id);
        }
        self.chosen.push(insole.clone());
        if self.chosen.len() > 2 {
            self.chosen.remove(0);
        }
    }
}

impl Drop for Search {
    fn drop(&mut self) {
        self.scanning.iter().for_each(AbortHandle::abort);
    }
}

/// Says what the phone is about to ask, and why.
pub(super) fn page(app: &Machine) -> Outcome<Sheet> {
    let mut sheet = app.page("insoles").message("why-bluetooth", Icon::BLUETOOTH);
    if app.options.scans_by_location {
        sheet = sheet.message("why-location", Icon::LOCK);
    }
    if app.options.asks_to_notify {
        sheet = sheet.message("why-notice", Icon::BELL);
    }
    Ok(sheet
        .rows((!app.is_practice()).then(|| choice("try-without", Icon::PLAY, practise)))
        .main(choice("find-insoles", Icon::INSOLE, find)))
}

fn practise(app: &mut Machine) -> Outcome {
    let filling = practice::begin(app.stores()?.clone(), app.now(), app.options.practice_speed);
    app.work(Wait::Saying("making-practice"), filling, |app, stores| {
        app.stores = Some(stores);
        app.start_at(home::page)
    })
}

fn find(app: &mut Machine) -> Outcome {
    app.with_radio(|app, radio| {
        if radio.is_location_off {
            return Err(Trouble::LocationOff);
        }
        app.search = Search::default();
        app.search.radio = Some(radio.transport);
        app.go(list)
    })
}

fn list(app: &Machine) -> Outcome<Sheet> {
    let Search { found, chosen, .. } = &app.search;
    let rows = found.iter().enumerate().map(|(index, seen)| row(app, index, seen));
    let mut sheet = app.page("choose-insoles").scanning().rows(rows);
    if found.len() < 2 {
        sheet = sheet.message("looking", Icon::BLUETOOTH);
    }
    let both = <[Insole; 2]>::try_from(chosen.clone()).ok();
    Ok(sheet.main(both.map(|both| choice("use-these", Icon::TICK, move |app| pair(app, &both)))))
}

fn row(app: &Machine, index: usize, seen: &Sighting) -> Choice {
    let label = match seen.side {
        Some(foot) => app.words.text_with("sided-insole", &[side(foot)]),
        None => app.words.text("insole"),
    };
    let insole = seen.insole.clone();
    let tick = choice(&format!("insole-{index}"), Icon::INSOLE, move |app| {
        app.search.toggle(&insole);
        Ok(())
    });
    tick.labelled(label)
        .detailed(Some(seen.insole.name.clone()).filter(|name| !name.trim().is_empty()))
        .styled(ButtonStyle::Choice)
        .on(app.search.is_chosen(&seen.insole))
}

impl Machine {
    /// The radio scans only while the wearer can see what it finds.
    pub(in crate::app) fn scan_as_needed(&mut self, is_list_shown: bool) {
        let radio = self.search.radio.clone().filter(|_| is_list_shown && self.is_visible);
        let Some(radio) = radio else {
            return self.search.scanning.take().iter().for_each(AbortHandle::abort);
        };
        if self.search.scanning.is_some() {
            return;
        }
        let post = self.post.clone();
        let scanning = async move {
            let mut scan = Scan::start(radio).await?;
            while let Some(seen) = scan.next().await {
                let see = |app: &mut Machine| {
                    app.search.see(seen);
                    Ok(())
                };
                post.send(Input::Sequel(Box::new(see))).ok();
            }
            Ok(())
        };
        self.search.scanning = Some(self.spawn(scanning, |app, ended| {
            // A failure that comes after the wearer has left the list is no longer news.
            if let (Err(trouble), Some(_)) = (ended, &app.search.scanning) {
                app.back_by(1)?;
                app.show_trouble(trouble, Arc::new(find));
            }
            Ok(())
        }));
    }
}

fn pair(app: &mut Machine, both: &[Insole; 2]) -> Outcome {
    let [one, other] = both.clone();
    app.with_radio(|app, radio| {
        let pairing = async { Ok(live::pair(radio.transport, one, other).await?) };
        app.work(Wait::UntilBack("connecting"), pairing, |app, pairing| {
            app.stores()?.real.set_pairing(&pairing)?;
            app.stores_mut()?.end_practice()?;
            app.update_cloud();
            app.start_at(home::page)?;
            app.go(|app| {
                let sheet = app.page("paired").pictured(Icon::TICK).rows([sides::offer()]);
                Ok(sheet.main(done(Machine::back)))
            })
        })
    })
}
