//! Goals, cues and the content of the screens.
