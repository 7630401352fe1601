//! The whole companion app as a state machine: an [`Event`] goes in, and a [`Page`] and [`Effect`]s
//! come out. A phone's own code only draws the page and carries out the effects.
//!
//! ```
//! use evenstep_core::app::{App, Event, Options};
//!
//! # #[tokio::main(flavor = "current_thread")] async fn main() {
//! # let folder = tempfile::tempdir().unwrap();
//! let app = App::start(Options::new(folder.path()));
//! while let Some(update) = app.next().await {
//!     // A phone carries out `update.effects` here, and then draws the page.
//!     let Some(page) = update.page else { continue };
//!     match page.key.as_str() {
//!         "welcome" => app.send(Event::Pressed { page_id: page.id, key: "begin".to_owned() }),
//!         "side" => app.send(Event::ShutDown),
//!         _ => {}
//!     }
//! }
//! # }
//! ```
//!
//! Each file in `flows` holds the pages of one topic, as functions from the `Machine` to a `Sheet`:
//! a page, with what each of its buttons does. Their words are in `english.ftl`. To add a page, write
//! such a function and its messages, and give another page a button that leads to it.

mod cloud;
mod effect;
mod flows;
mod icon;
mod live_walk;
mod machine;
mod options;
mod page;
mod practice;
mod pseudo;
mod runner;
mod sheet;
mod sounds;
mod speaker;
mod stores;
mod words;

pub use effect::{Effect, Event, Notice, SettingsPlace, Sound, Speech};
pub use icon::Icon;
pub use options::{Options, Phone};
pub use page::{Button, ButtonStyle, Controls, Field, Item, LiveFeet, LiveFoot, Page, Panel};
pub use runner::{App, Update};
