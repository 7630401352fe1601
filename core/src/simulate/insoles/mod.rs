//! Simulated insoles.
