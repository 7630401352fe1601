//! From frames to steps.
