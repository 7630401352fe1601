//! Understands the names that makers give their sensors' columns: `Left_Heel`, `L_toe`, `RFSR2`.
//!
//! A label is a sensor's only if every word of it is known, so that `left_total` or
//! `right_heel_strike` is never taken for one.

use crate::insole::{Foot, Layout, Sensor};

pub(super) const PLACED_BY_NAME: &str =
    "the sensors' places were estimated from their names; a layout gives exact ones";

/// Words that say only that this is a sensor, or give its unit.
const SENSOR_WORDS: [&str; 13] = [
    "fsr", "sensor", "sens", "pressure", "press", "force", "adc", "channel", "ch", "cell", "s",
    "p", "f",
];
const IDLE_WORDS: [&str; 17] = [
    "foot", "insole", "shoe", "raw", "value", "val", "reading", "head", "st", "nd", "rd", "th",
    "n", "kpa", "pa", "v", "mv",
];
/// Each part of the sole, with its middle on the layout's axes. These are estimates.
const PARTS: [(&[&str], f32, f32); 6] = [
    (&["heel", "hindfoot", "rearfoot", "rear", "back", "calcaneus"], 0.12, 0.5),
    (&["arch", "mid", "midfoot", "middle"], 0.45, 0.65),
    (&["ball", "fore", "forefoot", "front"], 0.72, 0.45),
    (&METATARSAL_WORDS, 0.72, 0.45),
    (&["toe", "toes"], 0.9, 0.35),
    (&["hallux", "bigtoe"], 0.9, 0.25),
];
/// A number after these says which of the five it is, from the inner edge.
const METATARSAL_WORDS: [&str; 6] = ["met", "meta", "metatarsal", "mt", "mth", "mtp"];
const EDGES: [(&[&str], f32); 2] = [
    (&["medial", "med", "inner", "inside", "in", "big"], 0.25),
    (&["lateral", "lat", "outer", "outside", "out", "little", "small"], 0.8),
];

/// A label's words in lower case. They also part where the case changes and around digits.
pub(super) fn words(label: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    let mut before = ' ';
    for letter in label.chars() {
        let starts_word = !before.is_alphanumeric()
            || before.is_numeric() != letter.is_numeric()
            || (before.is_lowercase() && letter.is_uppercase());
        if letter.is_alphanumeric() {
            words.extend(starts_word.then(String::new));
            words.last_mut().into_iter().for_each(|word| word.extend(letter.to_lowercase()));
        }
        before = letter;
    }
    words
}

/// What a label says of its sensor.
#[derive(Default)]
struct Name {
    foot: Option<Foot>,
    number: Option<u32>,
    place: Option<(f32, f32)>,
    edge_ml: Option<f32>,
    is_metatarsal: bool,
    says_sensor: bool,
}

impl Name {
    fn of(label: &str) -> Option<Name> {
        let mut name = Name::default();
        // Any unit may follow in brackets.
        let words = words(label.split(['(', '[']).next()?);
        words.iter().all(|word| name.learn(word) || name.learn_with_side(word)).then_some(name)
    }

    fn learn(&mut self, word: &str) -> bool {
        if let Some(foot) = side(word) {
            return self.foot.replace(foot).is_none();
        } else if let Ok(number) = word.parse() {
            return self.number.replace(number).is_none();
        } else if let Some(&(_, ap, ml)) = PARTS.iter().find(|part| part.0.contains(&word)) {
            self.place = Some((ap, ml));
            self.is_metatarsal = METATARSAL_WORDS.contains(&word);
        } else if let Some(&(_, ml)) = EDGES.iter().find(|edge| edge.0.contains(&word)) {
            self.edge_ml = Some(ml);
        } else if SENSOR_WORDS.contains(&word) {
            self.says_sensor = true;
        } else {
            return IDLE_WORDS.contains(&word);
        }
        true
    }

    /// A side may be joined to the front or the end of another word, as in `RFSR` and `heelL`.
    fn learn_with_side(&mut self, word: &str) -> bool {
        ["left", "right", "l", "r"].into_iter().any(|side| {
            let rest = word.strip_prefix(side).or(word.strip_suffix(side));
            rest.is_some_and(|rest| {
                !IDLE_WORDS.contains(&rest) && self.learn(rest) && self.learn(side)
            })
        })
    }

    fn is_sensor(&self) -> bool {
        self.number.is_some() || self.place.is_some() || self.edge_ml.is_some()
    }

    fn sensor(&self) -> Option<Sensor> {
        let (ap, ml) = self.place?;
        let which = self.number.filter(|number| self.is_metatarsal && (1..=5).contains(number));
        Some(Sensor::at(ap, self.edge_ml.or(which.map(|n| 0.05 + 0.16 * n as f32)).unwrap_or(ml)))
    }
}

fn side(word: &str) -> Option<Foot> {
    match word {
        "l" | "left" | "lt" | "lf" => Some(Foot::Left),
        "r" | "right" | "rt" | "rf" => Some(Foot::Right),
        _ => None,
    }
}

/// The side in a file's name, such as `walk_L.fsx`, `smith01R.fsx` or `left foot.csv`.
pub(super) fn side_in_file_name(path: &str) -> Option<Foot> {
    let stem = path.rsplit(['/', '\\']).next()?.split('.').next()?;
    words(stem).iter().rev().filter(|word| word.len() != 2).find_map(|word| side(word))
}

/// The columns of one foot's sensors: by number if they have only that, else as they stand.
/// `file_side` is the foot of those that name none.
pub(super) fn sensors(labels: &[String], foot: Foot, file_side: Option<Foot>) -> Vec<usize> {
    let names = || labels.iter().enumerate().filter_map(|(at, label)| Some((at, Name::of(label)?)));
    let has_sides =
        names().any(|(_, name)| name.foot.is_some() && (name.is_sensor() || name.says_sensor));
    let is_own = |name: &Name| match has_sides {
        true => name.foot == Some(foot),
        false => file_side == Some(foot) && (name.says_sensor || name.place.is_some()),
    };
    let mut own: Vec<(usize, Name)> = names().filter(|(_, name)| is_own(name)).collect();
    // Beside sensors, a plain `left_force` is their total.
    if own.iter().any(|(_, name)| name.is_sensor()) {
        own.retain(|(_, name)| name.is_sensor());
    } else {
        own.retain(|(_, name)| name.says_sensor);
    }
    if own.iter().all(|(_, name)| name.place.is_none()) {
        own.sort_by_key(|(_, name)| name.number);
    }
    own.into_iter().map(|(column, _)| column).collect()
}

/// Where the sensors lie, if each has a label that says so.
pub(super) fn layout<'a>(labels: impl Iterator<Item = Option<&'a String>>) -> Option<Layout> {
    let sensors = labels.map(|label| Name::of(label?)?.sensor());
    Layout::placed("named", sensors.collect::<Option<_>>()?).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found(header: &str, foot: Foot) -> Vec<usize> {
        sensors(&header.split(',').map(str::to_owned).collect::<Vec<_>>(), foot, None)
    }

    #[test]
    fn common_spellings_name_their_foot() {
        for label in [
            "Left_Heel",
            "L_toe",
            "LFSR2",
            "heelL",
            "LHeel",
            "fsr1_left",
            "Left Ball (N)",
            "L3",
            "pressure_left_4",
            "LeftBigToe",
            "L_MT5",
            "leftForce",
            "LF_1st_met_head",
        ] {
            assert_eq!(
                (found(label, Foot::Left), found(label, Foot::Right)),
                (vec![0], vec![]),
                "{label}"
            );
        }
    }

    #[test]
    fn other_columns_are_not_sensors() {
        let header =
            "left_total,left_heel_strike,L_cop_x,label,left,lat,left_acc_x,left_force,L2,L1,roll";
        assert_eq!((found(header, Foot::Left), found(header, Foot::Right)), (vec![9, 8], vec![]));
    }
}
