//! Answers to the Rivermead Mobility Index (Collen et al. 1991).

use serde::Serialize;

use crate::insole::Moment;

/// One filling-in of the index: 14 questions and, as item 5, one observation.
///
/// Only item numbers are kept. The questions' wording is its authors', and is not part of Evenstep.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Rivermead {
    /// When it was answered.
    pub at: Moment,
    /// Whether each item, from the first, was a yes.
    pub answers: [bool; 15],
}

impl Rivermead {
    /// The answers of one day.
    pub fn new(at: Moment, answers: [bool; 15]) -> Rivermead {
        Rivermead { at, answers }
    }

    /// From 0 to 15; higher is more mobile.
    pub fn score(&self) -> u32 {
        self.answers.into_iter().map(u32::from).sum()
    }
}
