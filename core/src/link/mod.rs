//! The radio link to two insoles.
