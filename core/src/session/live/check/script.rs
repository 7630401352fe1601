//! What the wearer is asked to do during a check, and for how long.

use crate::insole::Foot;

/// What to do with the feet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Posture {
    /// Seated, with both feet off the floor.
    Lift,
    /// Seated, pressing one heel down.
    Heel,
    /// Seated, pressing the front of one foot down.
    Toes,
    /// Seated, pressing down the big toe's edge of one foot.
    InnerEdge,
    /// Seated, pressing down the little toe's edge of one foot.
    OuterEdge,
    /// Standing still.
    Stand,
    /// Walking.
    Walk,
}

impl Posture {
    pub(super) const PRESSES: [Posture; 4] =
        [Posture::Heel, Posture::Toes, Posture::InnerEdge, Posture::OuterEdge];

    /// The time to get into it, which is not measured.
    pub(super) fn settling_s(self) -> f64 {
        match self {
            Posture::Lift | Posture::Stand => 6.0,
            _ => 4.0,
        }
    }

    fn measured_s(self) -> f64 {
        match self {
            Posture::Walk => 20.0,
            _ => 4.0,
        }
    }

    fn instruction(self, foot: Option<Foot>) -> String {
        let side = foot.map_or(String::new(), |foot| foot.name().to_uppercase());
        let press = |part: &str| format!("Press down only {part}. Keep the other foot lifted.");
        match self {
            Posture::Lift => "Sit down, and hold both feet off the floor.".to_owned(),
            Posture::Heel => press(&format!("your {side} heel")),
            Posture::Toes => press(&format!("the toes and ball of your {side} foot")),
            Posture::InnerEdge => press(&format!("the inner edge of your {side} foot")),
            Posture::OuterEdge => press(&format!("the outer edge of your {side} foot")),
            Posture::Stand => "Stand up, and hold still on both feet.".to_owned(),
            Posture::Walk => "Walk about at your usual pace.".to_owned(),
        }
    }
}

/// One part of a check, which starts now.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CheckPrompt {
    /// Its place, from 1.
    pub number: u32,
    /// How many parts there are.
    pub count: u32,
    /// What to do.
    pub posture: Posture,
    /// The foot to press, if one is to be.
    pub foot: Option<Foot>,
    /// How long it lasts.
    pub seconds: f64,
    /// The instruction in English.
    pub text: String,
}

/// In order. Lifting comes first, since all else is measured from it.
pub(super) fn parts() -> impl Iterator<Item = (Posture, Option<Foot>)> {
    let presses =
        Foot::BOTH.into_iter().flat_map(|foot| Posture::PRESSES.map(|it| (it, Some(foot))));
    let last = [(Posture::Stand, None), (Posture::Walk, None)];
    [(Posture::Lift, None)].into_iter().chain(presses).chain(last)
}

pub(super) fn prompts() -> Vec<CheckPrompt> {
    let count = parts().count() as u32;
    let prompt = |(number, (posture, foot)): (u32, (Posture, _))| {
        let seconds = posture.settling_s() + posture.measured_s();
        CheckPrompt { number, count, posture, foot, seconds, text: posture.instruction(foot) }
    };
    (1..).zip(parts()).map(prompt).collect()
}
