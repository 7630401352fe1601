//! Four short questions after a walk.

use serde::Serialize;

use super::{Catalogue, Picture};

/// An answer. Three choices are as many as someone with aphasia should have to weigh.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Level {
    /// None, or not at all.
    Low,
    /// Some.
    Medium,
    /// A lot.
    High,
}

impl Level {
    /// From low to high.
    pub const ALL: [Level; 3] = [Level::Low, Level::Medium, Level::High];
}

/// What a question is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Topic {
    /// How tired.
    Tiredness,
    /// How stiff.
    Stiffness,
    /// How much pain.
    Pain,
    /// How sure on their feet.
    Confidence,
}

/// How the wearer says they feel. Any question may be left out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct CheckIn {
    /// How tired.
    pub tiredness: Option<Level>,
    /// How stiff.
    pub stiffness: Option<Level>,
    /// How much pain.
    pub pain: Option<Level>,
    /// How sure on their feet.
    pub confidence: Option<Level>,
}

impl Topic {
    /// As in JSON and in messages.
    pub(super) fn name(self) -> &'static str {
        ["tiredness", "stiffness", "pain", "confidence"][self as usize]
    }
}

impl CheckIn {
    pub(crate) fn answer(&self, topic: Topic) -> Option<Level> {
        [self.tiredness, self.stiffness, self.pain, self.confidence][topic as usize]
    }
}

/// A question of the check-in, ready to draw.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Question {
    /// Which answer of a [`CheckIn`] it fills.
    pub topic: Topic,
    /// Its picture.
    pub picture: Picture,
    /// Its words.
    pub text: String,
    /// The words for each [`Level`], from low to high.
    pub answers: [String; 3],
}

impl Catalogue {
    /// The check-in's questions, in order.
    pub fn questions(&self) -> Vec<Question> {
        let question = |(topic, picture): (Topic, Picture)| Question {
            topic,
            picture,
            text: self.text(&format!("ask-{}", topic.name()), &[]),
            answers: Level::ALL.map(|level| self.answer(topic, level)),
        };
        [
            (Topic::Tiredness, Picture::Rest),
            (Topic::Stiffness, Picture::Heel),
            (Topic::Pain, Picture::Feeling),
            (Topic::Confidence, Picture::Steps),
        ]
        .map(question)
        .into()
    }

    pub(crate) fn answer(&self, topic: Topic, level: Level) -> String {
        let level = ["low", "medium", "high"][level as usize];
        self.text(&format!("answer-{}", topic.name()), &[("level", level.into())])
    }
}
