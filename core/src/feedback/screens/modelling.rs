//! Modelling: my step beside a typical step and my own best, and what others have done.

use super::Writer;
use crate::assessment::Strategy;
use crate::feedback::{BigNumber, Card, Detail, FootFigure, Picture};
use crate::insole::Foot;

pub(super) fn strategy_name(strategy: Strategy) -> &'static str {
    match strategy {
        Strategy::HeelWalking => "heel_walking",
        Strategy::PlanarStride => "planar_stride",
        Strategy::LowHeelPressure => "low_heel_pressure",
    }
}

impl Writer<'_> {
    pub(super) fn modelling(&self) -> Vec<Card> {
        let first = self.history.affected_foot().unwrap_or(Foot::Left);
        let mut cards: Vec<Card> =
            [first, first.other()].into_iter().filter_map(|foot| self.step_card(foot)).collect();
        match (cards.first_mut(), &self.history.latest) {
            (Some(card), _) => {
                card.lines.extend(self.words.lines("step-legend", &[]));
                if !self.history.reference_fits() {
                    card.lines.extend(self.words.lines("step-other-insole", &[]));
                }
            }
            (_, latest) => {
                let card = if latest.is_some() {
                    self.card("step-none", Picture::Insole, &[])
                } else {
                    self.no_walks()
                };
                cards.push(Card { feet: self.typical_figure(first).into_iter().collect(), ..card });
            }
        }
        let community = &self.history.community;
        let turn = self.history.today().rem_euclid(community.stories.len().max(1) as i64);
        cards.extend(community.stories.get(turn as usize).map(|story| {
            Card::new("story", Picture::Note, story.text.lines().map(str::to_owned).collect())
                .with_heading(story.title.clone())
        }));
        cards.extend(community.peer_figures.iter().map(|figure| Card {
            number: Some(BigNumber { value: figure.value, label: figure.label.clone() }),
            ..self.headed(Card::new("peers", Picture::Chart, Vec::new()), "peers-heading")
        }));
        cards
    }

    fn typical_figure(&self, foot: Foot) -> Option<FootFigure> {
        FootFigure::of(
            self.words.text("step-typical", &[]),
            foot,
            &self.history.reference().typical_step,
        )
    }

    fn step_card(&self, foot: Foot) -> Option<Card> {
        let figure = |detail: &Option<Detail>, label_key: &str| {
            let found = detail.as_ref()?.assessment.foot(foot);
            FootFigure::measured(self.words.text(label_key, &[]), foot, found)
        };
        let mine = figure(&self.history.latest, "step-mine")?;
        let found = self.history.latest.as_ref()?.assessment.foot(foot);
        // No strategy is not the same as a good roll, so that is said only where it was seen.
        let rolls = found.heel_first_share >= Some(0.8)
            && found.mobility.is_some_and(|m| m.ap_amplitude >= 2.0);
        let lines = match found.strategies.first() {
            Some(&strategy) => self.words.lines(&format!("step-{}", strategy_name(strategy)), &[]),
            None if rolls => self.words.lines("step-rolls", &[]),
            None => Vec::new(),
        };
        let is_followed = self.history.affected_foot().is_none_or(|affected| affected == foot);
        let best = figure(&self.history.best, "step-best").filter(|_| is_followed);
        Some(Card {
            feet: [Some(mine), best, self.typical_figure(foot)].into_iter().flatten().collect(),
            heading: Some(self.words.text("step-heading", &[("foot", foot.name().into())])),
            ..Card::new(&format!("step-{foot}"), Picture::Heel, lines)
        })
    }
}
