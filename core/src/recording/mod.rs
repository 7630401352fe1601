//! Recordings on disk.

pub mod trace;
