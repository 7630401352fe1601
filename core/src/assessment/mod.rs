//! Findings from steps.
