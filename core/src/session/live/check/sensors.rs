//! Judges an insole's pressure sensors by how each responded to each part of the script.
//!
//! An insole is compared only with itself, so its gain does not matter. The thresholds are wide
//! guesses, meant to catch a wrong codec. None was fitted to hardware.

use super::measures::{Measures, Sums};
use super::report::CheckVerdict::{Agrees, Disagrees, NotApplicable, Unclear};
use super::report::{CheckTopic, Judgement};
use super::script::Posture;
use crate::insole::{Foot, Layout, Region, Sensor};
use crate::stats;

/// A response must exceed so many deviations of the unloaded reading, and this share of the
/// insole's largest response. Less is noise, or the lacing of the shoe.
const LEAST_DEVIATIONS: f64 = 4.0;
const LEAST_SHARE: f64 = 0.05;
/// One response is clearly more than another from this ratio.
const CLEARLY_MORE: f64 = 2.0;
/// Sensors between these are too near the midline to belong to an edge.
const MIDLINE_ML: std::ops::Range<f32> = 0.36..0.64;
/// A dense insole has cells that no foot reaches, and a few odd ones do not make its order wrong.
const DENSE_SENSORS: usize = 32;
const DENSE_ODD_SHARE: f64 = 0.05;
/// Under one foot of a standing adult. Sensors at a few points catch only part of it.
const WHOLE_SOLE_N: std::ops::Range<f64> = 120.0..1200.0;
const POINTS_N: std::ops::Range<f64> = 20.0..1500.0;
/// The slowest walkers take more than this with each foot in the time given.
const LEAST_STEPS: usize = 3;

pub(super) struct Responses<'a> {
    measures: &'a Measures,
    insole: Foot,
    layout: &'a Layout,
    lifted: &'a Sums,
    /// Each sensor's largest change from its unloaded reading, with its sign.
    largest: Vec<f64>,
    /// What a change must exceed to count.
    least: Vec<f64>,
}

/// The sensors that respond as their place predicts along one axis, and those that do the opposite.
#[derive(Default)]
struct Votes {
    with: usize,
    against: Vec<usize>,
}

fn numbered(sensors: &[usize]) -> String {
    const MOST_LISTED: usize = 12;
    let numbers: Vec<_> = sensors.iter().take(MOST_LISTED).map(|at| (at + 1).to_string()).collect();
    let more = if sensors.len() > MOST_LISTED { " and more" } else { "" };
    format!(
        "{} {}{more}",
        if sensors.len() == 1 { "sensor" } else { "sensors" },
        numbers.join(", ")
    )
}

impl<'a> Responses<'a> {
    pub fn judge(measures: &'a Measures, insole: Foot) -> Vec<(CheckTopic, Judgement)> {
        let Some(responses) = Responses::of(measures, insole) else {
            let detail = "no samples came while the feet were lifted".to_owned();
            return vec![(CheckTopic::SensorOrder, (Unclear, detail))];
        };
        let worn_on = responses.worn_on();
        let side = match worn_on {
            Some(foot) if foot == insole => (Agrees, format!("it felt the {foot} foot")),
            Some(foot) => (
                Disagrees,
                format!(
                    "it felt the {foot} foot: the insoles are swapped, or it gives the wrong side"
                ),
            ),
            None => {
                (Unclear, "it did not feel one foot's presses more than the other's".to_owned())
            }
        };
        let order = worn_on.map(|foot| responses.order(foot));
        vec![
            (CheckTopic::Side, side),
            (CheckTopic::Direction, responses.direction()),
            (CheckTopic::SensorOrder, order.unwrap_or((Unclear, "its side is unclear".to_owned()))),
            (CheckTopic::Units, responses.units()),
            (CheckTopic::Steps, responses.steps()),
        ]
    }

    fn of(measures: &'a Measures, insole: Foot) -> Option<Responses<'a>> {
        let layout = measures.layouts[insole].as_ref()?;
        let lifted =
            measures.sums(insole, Posture::Lift, None).filter(|sums| !sums.loads.is_empty())?;
        let mut responses =
            Responses { measures, insole, layout, lifted, largest: Vec::new(), least: Vec::new() };
        let sensors = 0..layout.sensor_count();
        let largest = |sensor| {
            let changes = super::script::parts()
                .map(|(posture, foot)| responses.change(sensor, posture, foot));
            changes.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or_default()
        };
        responses.largest = sensors.clone().map(largest).collect();
        let floor =
            LEAST_SHARE * responses.largest.iter().fold(0f64, |most, it| most.max(it.abs()));
        let least =
            |sensor| floor.max(LEAST_DEVIATIONS * lifted.deviation(sensor).unwrap_or_default());
        responses.least = sensors.map(least).collect();
        Some(responses)
    }

    fn change(&self, sensor: usize, posture: Posture, pressed: Option<Foot>) -> f64 {
        let mean =
            self.measures.sums(self.insole, posture, pressed).and_then(|sums| sums.mean(sensor));
        mean.zip(self.lifted.mean(sensor)).map_or(0.0, |(mean, lifted)| mean - lifted)
    }

    /// The size of a change that counts, whichever way the sensor is wired.
    fn response(&self, sensor: usize, posture: Posture, pressed: Foot) -> f64 {
        Some(self.change(sensor, posture, Some(pressed)).abs())
            .filter(|size| *size > self.least[sensor])
            .unwrap_or(0.0)
    }

    fn sensors(&self) -> std::ops::Range<usize> {
        0..self.layout.sensor_count()
    }

    fn is_beyond_doubt(&self, odd: &[usize]) -> bool {
        let count = self.layout.sensor_count();
        odd.len() as f64 > if count > DENSE_SENSORS { DENSE_ODD_SHARE * count as f64 } else { 0.0 }
    }

    fn worn_on(&self) -> Option<Foot> {
        let felt = |foot| -> f64 {
            let of_sensor =
                |sensor| Posture::PRESSES.map(|posture| self.response(sensor, posture, foot));
            self.sensors().flat_map(of_sensor).sum()
        };
        Foot::BOTH.into_iter().find(|&foot| felt(foot) > CLEARLY_MORE * felt(foot.other()))
    }

    fn direction(&self) -> Judgement {
        let falling: Vec<_> =
            self.sensors().filter(|&at| self.largest[at] < -self.least[at]).collect();
        // A high arch never touches the midfoot.
        let is_under_load = |at: usize| {
            self.layout.sensors().get(at).is_none_or(|it| it.region() != Region::Midfoot)
        };
        let is_flat = |&at: &usize| self.largest[at].abs() <= self.least[at];
        let flat: Vec<_> = self.sensors().filter(is_flat).filter(|&at| is_under_load(at)).collect();
        if self.is_beyond_doubt(&falling) {
            (Disagrees, format!("inverted: the reading of {} falls under load", numbered(&falling)))
        } else if self.sensors().all(|at| is_flat(&at)) {
            (
                Unclear,
                "no sensor responded: it was not worn, or its readings are elsewhere in the packet"
                    .to_owned(),
            )
        } else if !flat.is_empty() && self.layout.sensor_count() <= DENSE_SENSORS {
            (Unclear, format!("{} never responded: dead, or not pressed", numbered(&flat)))
        } else {
            (Agrees, "readings rise with load".to_owned())
        }
    }

    /// `expected` gives the posture that should load a sensor, and then the one that should not.
    fn votes(&self, foot: Foot, expected: impl Fn(&Sensor) -> Option<[Posture; 2]>) -> Votes {
        let mut votes = Votes::default();
        for (at, postures) in self.layout.sensors().iter().map(expected).enumerate() {
            let Some([near, far]) = postures.map(|both| both.map(|it| self.response(at, it, foot)))
            else {
                continue;
            };
            votes.with += usize::from(near > CLEARLY_MORE * far);
            votes.against.extend((far > CLEARLY_MORE * near).then_some(at));
        }
        votes
    }

    fn order(&self, foot: Foot) -> Judgement {
        if self.layout.sensors().is_empty() {
            return (NotApplicable, "its sensors' places are not stated".to_owned());
        }
        let along_expected = |sensor: &Sensor| match sensor.region() {
            Region::Heel => Some([Posture::Heel, Posture::Toes]),
            Region::Midfoot => None,
            Region::Forefoot | Region::Toes => Some([Posture::Toes, Posture::Heel]),
        };
        let across_expected = |sensor: &Sensor| match sensor.ml {
            ml if MIDLINE_ML.contains(&ml) => None,
            ..0.5 => Some([Posture::InnerEdge, Posture::OuterEdge]),
            _ => Some([Posture::OuterEdge, Posture::InnerEdge]),
        };
        let (along, across) = (self.votes(foot, along_expected), self.votes(foot, across_expected));
        let is_turned = |votes: &Votes| votes.against.len() > (4 * votes.with).max(1);
        let mut odd = [&along.against[..], &across.against].concat();
        odd.sort_unstable();
        odd.dedup();
        let has_edges =
            self.layout.sensors().iter().any(|sensor| across_expected(sensor).is_some());
        if is_turned(&along) {
            (
                Disagrees,
                "reversed: the heel's sensors feel the toes, and the toes' the heel".to_owned(),
            )
        } else if is_turned(&across) && !self.is_beyond_doubt(&along.against) {
            (
                Disagrees,
                "mirrored: the inner sensors feel the outer edge, and the outer the inner"
                    .to_owned(),
            )
        } else if self.is_beyond_doubt(&odd) {
            (
                Disagrees,
                format!("reordered: the wrong part of the foot is felt by {}", numbered(&odd)),
            )
        } else if along.with == 0 || (has_edges && across.with == 0) {
            (Unclear, "the presses were too alike: press each part alone, and harder".to_owned())
        } else {
            (Agrees, "heel, toes and edges are felt where the layout has them".to_owned())
        }
    }

    fn loads(&self, posture: Posture) -> &[f64] {
        self.measures.sums(self.insole, posture, None).map_or(&[], |sums| &sums.loads)
    }

    /// The unloaded level, and how far standing moves the load from it.
    fn standing(&self) -> Option<(f64, f64)> {
        let level = |posture| stats::median(self.loads(posture).iter().copied());
        let lifted = level(Posture::Lift)?;
        Some((lifted, (level(Posture::Stand)? - lifted).abs()))
    }

    fn units(&self) -> Judgement {
        if !self.layout.gives_newtons() {
            return (NotApplicable, "its readings are not taken for newtons".to_owned());
        }
        let plausible = if self.layout.covers_the_sole() { WHOLE_SOLE_N } else { POINTS_N };
        match self.standing() {
            Some((_, load_n)) if plausible.contains(&load_n) => {
                (Agrees, format!("standing adds {load_n:.0} N"))
            }
            Some((_, load_n)) if load_n > 0.0 => {
                let (low, high) = (plausible.start, plausible.end);
                (
                    Disagrees,
                    format!("standing adds {load_n:.1} N, where an adult adds {low} to {high}"),
                )
            }
            _ => (Unclear, "it felt no standing".to_owned()),
        }
    }

    fn steps(&self) -> Judgement {
        // A swing takes the load below half of standing's, and a stance carries twice as much.
        let (lifted, standing) = self.standing().unwrap_or((0.0, f64::INFINITY));
        let (mut is_loaded, mut steps) = (true, 0);
        for load in self.loads(Posture::Walk).iter().map(|load| (load - lifted).abs()) {
            let was_loaded = is_loaded;
            is_loaded = load > if was_loaded { standing / 2.0 } else { standing };
            steps += usize::from(is_loaded && !was_loaded);
        }
        let verdict = if steps >= LEAST_STEPS { Agrees } else { Unclear };
        (verdict, format!("it was loaded and unloaded {steps} times in the walk"))
    }
}
