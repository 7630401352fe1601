//! The wiring of every stage.
