//! Words and figures from other people. Evenstep ships none; an app, a clinic or a family adds them.

use serde::{Deserialize, Serialize};

use crate::insole::Moment;

/// A few words for the wearer, from family or a therapist.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Note {
    /// Its number in the store.
    pub id: i64,
    /// When it was left.
    pub at: Moment,
    /// Who left it.
    pub author: String,
    /// What it says.
    pub text: String,
}

/// Another survivor's story, told with their consent.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Story {
    /// A few words above it.
    pub title: String,
    /// One sentence a line.
    pub text: String,
}

impl Story {
    /// A story with its title.
    pub fn new(title: impl Into<String>, text: impl Into<String>) -> Story {
        Story { title: title.into(), text: text.into() }
    }
}

/// A figure about people like the wearer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PeerFigure {
    /// The number.
    pub value: u32,
    /// The words after it, such as "steps a day in our walking group".
    pub label: String,
}

impl PeerFigure {
    /// A number with the words that follow it.
    pub fn new(value: u32, label: impl Into<String>) -> PeerFigure {
        PeerFigure { value, label: label.into() }
    }
}

/// What the modelling screen shows of other people.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Community {
    /// One is shown each day, in turn.
    pub stories: Vec<Story>,
    /// All are shown.
    pub peer_figures: Vec<PeerFigure>,
}
