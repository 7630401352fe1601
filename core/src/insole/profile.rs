//! Who wears the insoles.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::Foot;

/// The side that a stroke has weakened.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Affected {
    /// The left side.
    Left,
    /// The right side.
    Right,
    /// Both sides.
    Both,
}

impl Affected {
    /// The affected foot, if it is only one.
    pub fn foot(self) -> Option<Foot> {
        match self {
            Affected::Left => Some(Foot::Left),
            Affected::Right => Some(Foot::Right),
            Affected::Both => None,
        }
    }
}

impl From<Foot> for Affected {
    fn from(foot: Foot) -> Affected {
        if foot == Foot::Left { Affected::Left } else { Affected::Right }
    }
}

impl FromStr for Affected {
    type Err = String;

    fn from_str(text: &str) -> Result<Affected, String> {
        let both = text.eq_ignore_ascii_case("both").then_some(Affected::Both);
        (text.parse::<Foot>().ok().map(Affected::from).or(both))
            .ok_or_else(|| "expected left, right or both".to_owned())
    }
}

/// The wearer. A store has one.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Profile {
    /// What to call them in a report.
    pub name: Option<String>,
    /// The weaker side.
    pub affected: Option<Affected>,
    /// The side of the hand that holds the phone.
    pub phone_hand: Option<Foot>,
    /// For the balance measures.
    pub body_mass_kg: Option<f64>,
    /// From the hip to the floor, for the balance measures.
    pub leg_length_m: Option<f64>,
}
