//! Walking live, and replaying a trace.
