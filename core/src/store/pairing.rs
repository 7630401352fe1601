//! The two insoles that the wearer has chosen.
