//! A measured figure, and whether it meets its target.

use std::fmt;
use std::path::{Path, PathBuf};

/// What a figure was measured on.
#[derive(Clone, Copy)]
pub enum Basis {
    Real,
    SemiSynthetic,
    Simulated,
}

#[derive(Clone, Copy)]
enum Bound {
    AtLeast(f64),
    AtMost(f64),
    Between(f64, f64),
}

impl Bound {
    fn admits(self, value: f64) -> bool {
        match self {
            Bound::AtLeast(limit) => value >= limit,
            Bound::AtMost(limit) => value <= limit,
            Bound::Between(least, most) => (least..=most).contains(&value),
        }
    }
}

pub struct Figure {
    name: String,
    basis: Basis,
    value: f64,
    decimals: usize,
    target: Option<Bound>,
    /// What the tests hold a figure to while it is known to miss its target.
    held: Option<Bound>,
}

impl Figure {
    /// `name` ends with the unit.
    pub fn new(name: impl Into<String>, basis: Basis, value: f64, decimals: usize) -> Figure {
        Figure { name: name.into(), basis, value, decimals, target: None, held: None }
    }

    pub fn at_least(self, limit: f64) -> Figure {
        Figure { target: Some(Bound::AtLeast(limit)), ..self }
    }

    pub fn at_most(self, limit: f64) -> Figure {
        Figure { target: Some(Bound::AtMost(limit)), ..self }
    }

    pub fn between(self, least: f64, most: f64) -> Figure {
        Figure { target: Some(Bound::Between(least, most)), ..self }
    }

    /// Keeps a missed target in the table as missed, while tests stop the figure getting worse.
    pub fn known_short(self, limit: f64) -> Figure {
        let held = self.target.map(|target| match target {
            Bound::AtLeast(_) => Bound::AtLeast(limit),
            Bound::AtMost(_) => Bound::AtMost(limit),
            Bound::Between(_, most) => Bound::Between(limit, most),
        });
        Figure { held, ..self }
    }

    pub fn passes(&self) -> bool {
        self.held.or(self.target).is_none_or(|bound| bound.admits(self.value))
    }
}

pub const TABLE_HEAD: &str = "| Figure | Data | Result | Target |\n|---|---|---|---|";

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let basis = match self.basis {
            Basis::Real => "real",
            Basis::SemiSynthetic => "semi-synthetic",
            Basis::Simulated => "simulated",
        };
        write!(f, "| {} | {basis} | {:.*} | ", self.name, self.decimals, self.value)?;
        match self.target {
            Some(Bound::AtLeast(limit)) => write!(f, "≥ {limit} ")?,
            Some(Bound::AtMost(limit)) => write!(f, "≤ {limit} ")?,
            Some(Bound::Between(least, most)) => write!(f, "{least} to {most} ")?,
            None => {}
        }
        let missed = self.target.is_some_and(|bound| !bound.admits(self.value));
        f.write_str(if missed { "**missed** |" } else { "|" })
    }
}

/// The folder of public recordings: `EVENSTEP_DATA`, or `../shared/data` beside the checkout.
pub fn data_folder() -> PathBuf {
    std::env::var_os("EVENSTEP_DATA").map_or_else(
        || Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/data"),
        PathBuf::from,
    )
}
