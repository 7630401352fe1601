//! The force model in the profile.
