//! Adaptive sensing for dense insoles.
