//! Says what went wrong in the wearer's words, and offers the way out.

use std::sync::Arc;

use super::first_run;
use crate::app::machine::{Action, Machine};
use crate::app::sheet::{Sheet, choice};
use crate::app::{Effect, Icon, SettingsPlace};
use crate::link::LinkError;
use crate::session::live::LiveError;
use crate::store::StoreError;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::app) enum Trouble {
    BluetoothOff,
    BluetoothStuck,
    NoBluetooth,
    Refused,
    LocationOff,
    NotAPair,
    NoAnswer,
    Unsupported,
    TooOld,
    Full,
    Failed,
}

impl Trouble {
    /// Its page's key and picture, and where in the phone's settings it is put right.
    fn look(self) -> (&'static str, Icon, Option<SettingsPlace>) {
        use SettingsPlace::{App, Bluetooth, Location, Storage};
        match self {
            Trouble::BluetoothOff => ("bluetooth-off", Icon::BLUETOOTH, Some(Bluetooth)),
            Trouble::BluetoothStuck => ("bluetooth-stuck", Icon::BLUETOOTH, Some(Bluetooth)),
            Trouble::NoBluetooth => ("no-bluetooth", Icon::BLUETOOTH, None),
            Trouble::Refused => ("refused", Icon::LOCK, Some(App)),
            Trouble::LocationOff => ("location-off", Icon::PHONE, Some(Location)),
            Trouble::NotAPair => ("not-a-pair", Icon::STEPS, None),
            Trouble::NoAnswer => ("no-answer", Icon::INSOLE, None),
            Trouble::Unsupported => ("unsupported", Icon::INSOLE, None),
            Trouble::TooOld => ("too-old", Icon::PHONE, None),
            Trouble::Full => ("full", Icon::PHONE, Some(Storage)),
            Trouble::Failed => ("failed", Icon::WARNING, None),
        }
    }

    /// Its page, which still lacks a way on.
    pub fn page(self, app: &Machine) -> Sheet {
        let (key, icon, place) = self.look();
        let settings = place.map(|place| {
            choice("open-settings", Icon::SETTINGS, move |app| {
                app.ask_phone(Effect::OpenSettings(place))
            })
        });
        app.page(key).pictured(icon).rows(settings)
    }
}

impl Machine {
    pub(in crate::app) fn show_trouble(&mut self, trouble: Trouble, attempt: Action) {
        let again = choice("try-again", Icon::AGAIN, move |app| {
            app.back_by(1)?;
            app.attempt(&attempt)
        });
        self.go(move |app| Ok(trouble.page(app).main(again.clone()))).ok();
    }

    /// Stands in for a page whose content cannot be read. Opening the stores again sets a damaged
    /// one aside.
    pub(in crate::app) fn unreadable(&self, trouble: Trouble) -> Sheet {
        let again: Action = match self.walk {
            Some(_) => Arc::new(|app| {
                super::walking::end(app, super::walking::Ending::Asked);
                Ok(())
            }),
            None => Arc::new(first_run::open),
        };
        trouble.page(self).main(choice("try-again", Icon::AGAIN, move |app| again(app)))
    }
}

impl From<LinkError> for Trouble {
    fn from(error: LinkError) -> Trouble {
        match error {
            LinkError::BluetoothOff => Trouble::BluetoothOff,
            LinkError::BluetoothAbsent => Trouble::NoBluetooth,
            LinkError::PermissionDenied => Trouble::Refused,
            LinkError::OutOfReach | LinkError::Disconnected | LinkError::NoData => {
                Trouble::NoAnswer
            }
            LinkError::MtuTooSmall { .. } | LinkError::Unsupported => Trouble::Unsupported,
            _ => Trouble::BluetoothStuck,
        }
    }
}

impl From<StoreError> for Trouble {
    fn from(error: StoreError) -> Trouble {
        match error {
            StoreError::Full => Trouble::Full,
            StoreError::Newer { .. } => Trouble::TooOld,
            _ => Trouble::Failed,
        }
    }
}

impl From<std::io::Error> for Trouble {
    fn from(error: std::io::Error) -> Trouble {
        StoreError::from(error).into()
    }
}

impl From<LiveError> for Trouble {
    fn from(error: LiveError) -> Trouble {
        match error {
            LiveError::Link(error) => error.into(),
            LiveError::Store(error) => error.into(),
            LiveError::SameInsole | LiveError::SameSide(_) | LiveError::MixedFamilies(..) => {
                Trouble::NotAPair
            }
            _ => Trouble::Failed,
        }
    }
}
