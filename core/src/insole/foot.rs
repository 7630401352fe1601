//! Left and right.

use std::fmt;
use std::ops::{Index, IndexMut};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// One of the wearer's feet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Foot {
    /// The wearer's left.
    Left,
    /// The wearer's right.
    Right,
}

impl Foot {
    /// Left, then right.
    pub const BOTH: [Foot; 2] = [Foot::Left, Foot::Right];

    /// The opposite foot.
    pub fn other(self) -> Foot {
        match self {
            Foot::Left => Foot::Right,
            Foot::Right => Foot::Left,
        }
    }

    /// `left` or `right`.
    pub fn name(self) -> &'static str {
        match self {
            Foot::Left => "left",
            Foot::Right => "right",
        }
    }
}

impl fmt::Display for Foot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Foot {
    type Err = String;

    fn from_str(text: &str) -> Result<Foot, String> {
        Foot::BOTH
            .into_iter()
            .find(|foot| text.eq_ignore_ascii_case(foot.name()))
            .ok_or_else(|| "expected left or right".to_owned())
    }
}

/// A value for each foot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct PerFoot<T> {
    /// The left foot's.
    pub left: T,
    /// The right foot's.
    pub right: T,
}

impl<T> PerFoot<T> {
    /// Makes the left value, then the right.
    pub fn from_fn(mut make: impl FnMut(Foot) -> T) -> PerFoot<T> {
        PerFoot { left: make(Foot::Left), right: make(Foot::Right) }
    }

    /// Both values with their foot, left first.
    pub fn iter(&self) -> impl Iterator<Item = (Foot, &T)> {
        Foot::BOTH.into_iter().map(|foot| (foot, &self[foot]))
    }
}

impl<T> Index<Foot> for PerFoot<T> {
    type Output = T;

    fn index(&self, foot: Foot) -> &T {
        match foot {
            Foot::Left => &self.left,
            Foot::Right => &self.right,
        }
    }
}

impl<T> IndexMut<Foot> for PerFoot<T> {
    fn index_mut(&mut self, foot: Foot) -> &mut T {
        match foot {
            Foot::Left => &mut self.left,
            Foot::Right => &mut self.right,
        }
    }
}
