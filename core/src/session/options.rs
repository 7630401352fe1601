//! How a session is labelled and what it keeps.

use crate::insole::{Affected, Moment};

/// The settings of one session.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SessionOptions {
    /// Where the data comes from, such as a file's name or an insole's model.
    pub source: String,
    /// Whether the data is simulated. Results and screens then say so.
    pub simulated: bool,
    /// What the user wrote about it.
    pub note: Option<String>,
    /// The weaker side. A stored session takes the profile's where this is `None`.
    pub affected: Option<Affected>,
    /// When it began. A stored session reads the clock where this is `None`.
    pub started: Option<Moment>,
    /// Whether [`Analysis::steps`](super::Analysis::steps) is filled. Turn it off for a stored
    /// session to keep memory constant, and read the steps from the store.
    pub keep_steps: bool,
}

impl Default for SessionOptions {
    fn default() -> SessionOptions {
        SessionOptions {
            source: String::new(),
            simulated: false,
            note: None,
            affected: None,
            started: None,
            keep_steps: true,
        }
    }
}
