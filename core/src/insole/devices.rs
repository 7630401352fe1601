//! The layouts of the insoles whose files we read.

use super::{Layout, Sensor, Unit};

/// Fitted to the force and centre of pressure in Moticon's size 7 sample exports (Apache-2.0).
#[rustfmt::skip]
const MOTICON_AP_ML_AREA_CM2: [(f32, f32, f32); 16] = [
    (0.096, 0.391, 12.37), (0.083, 0.666, 11.05), (0.235, 0.411, 13.36), (0.212, 0.725, 13.12),
    (0.375, 0.439, 13.12), (0.348, 0.773, 13.02), (0.580, 0.258, 17.95), (0.488, 0.892, 18.23),
    (0.756, 0.226, 15.67), (0.741, 0.436, 12.41), (0.726, 0.616, 12.5), (0.707, 0.794, 12.66),
    (0.670, 0.962, 10.23), (0.913, 0.322, 10.13), (0.908, 0.582, 12.49), (0.859, 0.812, 6.49),
];

/// Thousandths of length and width, then mm² in sizes X and XW. From the tables of pressuRe
/// (Telfer and Li 2023, MIT).
#[rustfmt::skip]
const PEDAR_CELLS: [(u16, u16, u16, u16); 99] = [
    (54, 424, 172, 158), (45, 533, 176, 140), (42, 633, 176, 149), (45, 735, 176, 140),
    (55, 859, 176, 158), (123, 348, 172, 145), (123, 443, 172, 158), (123, 537, 172, 158),
    (123, 633, 172, 159), (123, 732, 172, 158), (123, 831, 172, 158), (123, 925, 172, 145),
    (200, 321, 176, 170), (200, 424, 176, 168), (200, 522, 176, 169), (200, 627, 176, 169),
    (200, 734, 176, 169), (200, 839, 176, 168), (200, 941, 176, 170), (272, 308, 172, 179),
    (272, 414, 172, 177), (272, 519, 172, 179), (272, 624, 172, 178), (272, 729, 172, 179),
    (272, 837, 172, 177), (272, 944, 172, 179), (342, 295, 175, 188), (342, 403, 175, 187),
    (342, 512, 175, 188), (342, 617, 175, 187), (342, 724, 175, 188), (342, 836, 175, 187),
    (342, 946, 175, 188), (414, 281, 178, 196), (414, 390, 178, 196), (414, 498, 178, 196),
    (414, 610, 178, 195), (414, 725, 178, 196), (414, 837, 178, 196), (414, 946, 178, 196),
    (484, 268, 172, 207), (484, 376, 172, 206), (484, 488, 172, 206), (484, 603, 172, 207),
    (484, 719, 172, 206), (484, 834, 172, 206), (484, 946, 172, 207), (550, 224, 173, 217),
    (550, 339, 173, 215), (550, 458, 173, 216), (550, 576, 173, 216), (550, 695, 173, 216),
    (550, 820, 173, 215), (550, 942, 173, 217), (611, 161, 176, 233), (611, 285, 176, 229),
    (611, 414, 176, 229), (611, 542, 176, 225), (611, 671, 176, 222), (611, 803, 176, 218),
    (611, 936, 176, 218), (667, 119, 173, 242), (667, 249, 173, 238), (667, 383, 173, 235),
    (667, 519, 173, 233), (667, 658, 173, 230), (667, 797, 173, 226), (667, 932, 173, 224),
    (725, 86, 178, 242), (725, 222, 178, 240), (725, 359, 178, 238), (725, 498, 178, 235),
    (725, 641, 178, 232), (725, 783, 178, 229), (725, 919, 178, 226), (783, 69, 174, 235),
    (783, 203, 174, 234), (783, 339, 174, 230), (783, 478, 174, 227), (783, 615, 174, 224),
    (783, 749, 174, 222), (783, 883, 174, 218), (842, 76, 171, 216), (842, 200, 171, 213),
    (842, 325, 171, 210), (842, 451, 171, 208), (842, 576, 171, 206), (842, 703, 171, 205),
    (842, 827, 171, 189), (901, 119, 168, 343), (901, 242, 168, 186), (901, 359, 168, 185),
    (901, 481, 168, 182), (901, 608, 168, 290), (901, 727, 168, 144), (956, 203, 173, 149),
    (964, 336, 173, 154), (964, 447, 174, 134), (956, 590, 174, 93),
];

/// Each size's area against X, or against XW for the wide ones.
const PEDAR_SIZES: [(&str, f32); 8] = [
    ("u", 0.732),
    ("v", 0.810),
    ("w", 0.903),
    ("x", 1.000),
    ("y", 1.111),
    ("uw", 0.722),
    ("vw", 0.809),
    ("xw", 1.000),
];

impl Layout {
    /// The names that [`Layout::built_in`] knows.
    pub const BUILT_IN: &[&str] = &["gaitpdb", "moticon", "pedar", "loadsol", "stappone", "single"];

    /// The layout of a known insole.
    pub fn built_in(name: &str) -> Option<Layout> {
        match name.to_ascii_lowercase().as_str() {
            "gaitpdb" => Some(gaitpdb()),
            "moticon" => Some(moticon(7.0)),
            "pedar" => Some(pedar("x")),
            "loadsol" => Some(loadsol()),
            "stappone" => Layout::unplaced("stappone", 12).ok(),
            "single" => Layout::unplaced("single", 1).ok(),
            _ => None,
        }
    }
}

fn placed(name: &str, unit: Unit, sensors: impl IntoIterator<Item = Sensor>) -> Layout {
    Layout::placed(name, sensors.into_iter().collect())
        .expect("built-in positions are in range")
        .with_unit(unit)
}

/// The Infotronic insole of PhysioNet's gaitpdb, from the approximate positions given there.
pub(crate) fn gaitpdb() -> Layout {
    let pairs = [0.3, 0.5, 0.7].into_iter().flat_map(|ap| [(ap, 0.75), (ap, 0.25)]);
    let places = [(0.1, 0.5)].into_iter().chain(pairs).chain([(0.9, 0.5)]);
    placed("gaitpdb", Unit::Newton, places.map(|(ap, ml)| Sensor::at(ap, ml)))
}

/// Areas are known for sizes 3 and 7, and taken to be linear in the size.
pub(crate) fn moticon(size: f32) -> Layout {
    let scale = 1.0 + (size.clamp(1.0, 9.0) - 7.0) * (1.0 - 0.702) / 4.0;
    let sensor = |(ap, ml, area): (f32, f32, f32)| Sensor::at(ap, ml).with_area_cm2(area * scale);
    placed("moticon", Unit::NewtonPerCm2, MOTICON_AP_ML_AREA_CM2.map(sensor))
}

/// An unknown size is taken as X, which changes loads by a factor and nothing else.
pub(crate) fn pedar(size: &str) -> Layout {
    let known = PEDAR_SIZES.into_iter().find(|(name, _)| *name == size);
    let (size, scale) = known.unwrap_or(("x", 1.0));
    let sensors = PEDAR_CELLS.map(|(ap, ml, regular_mm2, wide_mm2)| {
        let area_mm2 = if size.len() == 2 { wide_mm2 } else { regular_mm2 };
        Sensor::at(f32::from(ap) / 1000.0, f32::from(ml) / 1000.0)
            .with_area_cm2(f32::from(area_mm2) * scale / 100.0)
    });
    placed("pedar", Unit::Kilopascal, sensors)
}

/// Three large zones: heel, then the inner and outer front of the foot. Places and areas are estimates.
pub(crate) fn loadsol() -> Layout {
    let zones = [Sensor::at(0.18, 0.5), Sensor::at(0.72, 0.28), Sensor::at(0.66, 0.72)];
    placed("loadsol", Unit::Newton, zones.map(|zone| zone.with_area_cm2(55.0)))
}
