//! A simulated walker.
