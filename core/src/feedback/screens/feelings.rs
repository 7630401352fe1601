//! The check-ins of the last weeks, set beside the walking of those weeks.

use super::Writer;
use crate::feedback::catalogue::count;
use crate::feedback::progress::Period;
use crate::feedback::{Bar, Card, Chart, GoalKind, Level, Picture, Tone, Topic};
use crate::stats;

const SHOWN_WEEKS: i64 = 6;
/// The first and the latest answers are compared this many at a time.
const COMPARED_ANSWERS: usize = 5;
const FEWEST_COMPARED_ANSWERS: usize = 3;

/// The lower of the two middle answers, so that it is one that was given.
fn middle(mut answers: Vec<Level>) -> Option<Level> {
    answers.sort();
    answers.get(answers.len().checked_sub(1)? / 2).copied()
}

impl Writer<'_> {
    /// The days and answers of one question, oldest first.
    fn answers(&self, topic: Topic) -> Vec<(i64, Level)> {
        let check_ins = self.history.check_ins.iter();
        check_ins.filter_map(|(at, said)| Some((at.local_day(), said.answer(topic)?))).collect()
    }

    /// Confidence always, and the others if they have been a trouble.
    pub(super) fn weekly_feeling_cards(&self) -> Vec<Card> {
        let confidence = self.weeks_card(Topic::Confidence, Picture::Steps);
        let troubles = [
            (Topic::Pain, Picture::Feeling),
            (Topic::Tiredness, Picture::Rest),
            (Topic::Stiffness, Picture::Heel),
        ];
        let troubles = troubles.into_iter().filter_map(|(topic, it)| self.weeks_card(topic, it));
        self.confidence_card().into_iter().chain(confidence).chain(troubles).collect()
    }

    /// A bar a week for the usual answer, with that week's steps a day. `None` under two weeks.
    fn weeks_card(&self, topic: Topic, picture: Picture) -> Option<Card> {
        let (answers, steps) = (self.answers(topic), GoalKind::Steps.by_day(self.history));
        let week = |back: i64| {
            let (days, label) = Period::Week.days(self.history.today(), back, self.words);
            let given = answers.iter().filter(|(day, _)| days.contains(day));
            let level = middle(given.map(|&(_, level)| level).collect())?;
            let daily = stats::mean(steps.range(days).map(|(_, steps)| *steps)).unwrap_or(0.0);
            let values = [("answer", self.words.answer(topic, level).into()), count(daily)];
            let text = self.words.text("bar-feeling", &values);
            Some((level, Bar { label, value: Some(f64::from(level as u8 + 1)), text }))
        };
        let (levels, bars): (Vec<Level>, Vec<Bar>) =
            (0..SHOWN_WEEKS).rev().filter_map(week).unzip();
        let matters = topic == Topic::Confidence || levels.iter().any(|&level| level > Level::Low);
        let key = format!("weeks-{}", topic.name());
        (matters && bars.len() >= 2).then(|| Card {
            chart: Some(Chart { bars, full_value: Level::ALL.len() as f64 }),
            ..self.headed(Card::new(&key, picture, self.words.lines("weeks-legend", &[])), &key)
        })
    }

    /// Whether confidence has kept up with the walking.
    fn confidence_card(&self) -> Option<Card> {
        let answers = self.answers(Topic::Confidence);
        let span = COMPARED_ANSWERS.min(answers.len() / 2);
        let usual = |answers: &[(i64, Level)]| middle(answers.iter().map(|it| it.1).collect());
        let before = usual(&answers[..span]).filter(|_| span >= FEWEST_COMPARED_ANSWERS)?;
        let now = usual(&answers[answers.len() - span..])?;
        let has_gain = !self.trends.gains.is_empty();
        let (key, tone) = match now.cmp(&before) {
            std::cmp::Ordering::Greater if !self.has_alarm() => ("surer", Tone::Praise),
            std::cmp::Ordering::Less => ("less-sure", Tone::Suggestion),
            _ if has_gain && now < Level::High => ("better-than-it-feels", Tone::Plain),
            _ => return None,
        };
        let mut card =
            self.card(key, Picture::Feeling, &[("when", self.when(answers[0].0).into())]);
        if has_gain && now > before {
            card.lines.extend(self.words.lines("walking-agrees", &[]));
        }
        Some(card.with_tone(tone))
    }
}
