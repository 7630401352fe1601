//! Where an insole's sensors lie, so that no algorithm needs to know a device.

use serde::{Deserialize, Serialize};

/// The most sensors that one foot may have.
pub const MAX_SENSORS: usize = 8192;

/// The place of one sensor. Both feet use the same axes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sensor {
    /// From 0 at the heel to 1 at the toe.
    pub ap: f32,
    /// From 0 at the inner edge to 1 at the outer edge.
    pub ml: f32,
    /// The area that its pressure acts on. Leave it out when readings are forces.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub area_cm2: Option<f32>,
}

impl Sensor {
    /// A sensor of unknown area.
    pub fn at(ap: f32, ml: f32) -> Sensor {
        Sensor { ap, ml, area_cm2: None }
    }

    /// The same sensor with a known area.
    pub fn with_area_cm2(self, area_cm2: f32) -> Sensor {
        Sensor { area_cm2: Some(area_cm2), ..self }
    }

    /// The part of the foot that it lies under.
    pub fn region(&self) -> Region {
        match self.ap {
            ..0.31 => Region::Heel,
            ..0.60 => Region::Midfoot,
            ..0.82 => Region::Forefoot,
            _ => Region::Toes,
        }
    }
}

/// A band across the foot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Region {
    /// The rear 31 % of the insole.
    Heel,
    /// From 31 % to 60 %.
    Midfoot,
    /// From 60 % to 82 %: the ball of the foot.
    Forefoot,
    /// The front 18 %.
    Toes,
}

impl Region {
    /// From heel to toes.
    pub const ALL: [Region; 4] = [Region::Heel, Region::Midfoot, Region::Forefoot, Region::Toes];

    /// Its usual share of a sole's loaded area.
    pub(crate) fn eighths(self) -> f32 {
        [3.0, 2.0, 2.0, 1.0][self as usize]
    }
}

/// What a sensor's readings are in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Unit {
    /// Counts, or any unit that was not stated.
    #[default]
    Raw,
    /// Force in newtons.
    Newton,
    /// Pressure in kilopascals.
    Kilopascal,
    /// Pressure in newtons per square centimetre.
    NewtonPerCm2,
    /// Pressure in millimetres of mercury.
    MmHg,
}

/// The rectangle of cells that a dense insole's sensors are part of. Row 0 is at the toe.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Grid {
    /// Rows of cells.
    pub rows: usize,
    /// Columns of cells.
    pub columns: usize,
    /// Each sensor's cell, as `row * columns + column`. Other cells lie outside the sole.
    pub cells: Vec<u32>,
}

/// Why a layout was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LayoutError {
    /// There are no sensors, or too many.
    #[error("a layout needs 1 to {MAX_SENSORS} sensors, not {0}")]
    SensorCount(usize),
    /// A position is out of range. Sensors count from 1.
    #[error("sensor {0}: ap and ml must lie between 0 and 1")]
    Position(usize),
    /// An area is not positive, or only some sensors have one. Sensors count from 1.
    #[error("sensor {0}: give every sensor an area_cm2 between 0 and 1000, or give none")]
    Area(usize),
    /// The grid and the sensors disagree.
    #[error("the grid does not hold one cell for each sensor")]
    Grid,
    /// The text is not a layout file.
    #[error("not a layout file: {0}")]
    Syntax(String),
}

/// One insole's sensors, in the order of its readings.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct Layout {
    name: String,
    unit: Unit,
    sensor_count: usize,
    sensors: Vec<Sensor>,
    #[serde(skip_serializing_if = "Option::is_none")]
    grid: Option<Grid>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Unchecked {
    name: Option<String>,
    unit: Unit,
    sensor_count: Option<usize>,
    sensors: Vec<Sensor>,
    grid: Option<Grid>,
}

impl TryFrom<Unchecked> for Layout {
    type Error = LayoutError;

    fn try_from(file: Unchecked) -> Result<Layout, LayoutError> {
        let Unchecked { name, unit, sensor_count, sensors, grid } = file;
        let count = if sensors.is_empty() { sensor_count.unwrap_or(0) } else { sensors.len() };
        if !(1..=MAX_SENSORS).contains(&count) {
            return Err(LayoutError::SensorCount(count));
        }
        for (index, sensor) in sensors.iter().enumerate() {
            if ![sensor.ap, sensor.ml].iter().all(|at| (0.0..=1.0).contains(at)) {
                return Err(LayoutError::Position(index + 1));
            }
            if sensor.area_cm2.is_some() != sensors[0].area_cm2.is_some()
                || sensor.area_cm2.is_some_and(|area| !(area > 0.0 && area < 1000.0))
            {
                return Err(LayoutError::Area(index + 1));
            }
        }
        if let Some(grid) = &grid {
            let size = grid.rows.saturating_mul(grid.columns);
            if size > 4 * MAX_SENSORS
                || grid.cells.len() != count
                || grid.cells.iter().any(|&cell| cell as usize >= size)
            {
                return Err(LayoutError::Grid);
            }
        }
        let name = name.unwrap_or_else(|| "custom".to_owned());
        Ok(Layout { name, unit, sensor_count: count, sensors, grid })
    }
}

impl Layout {
    /// Sensors at known places. `name` identifies the insole model.
    pub fn placed(name: &str, sensors: Vec<Sensor>) -> Result<Layout, LayoutError> {
        Unchecked { name: Some(name.to_owned()), sensors, ..Default::default() }.try_into()
    }

    /// Sensors whose places are unknown. They give timing, and no pressure features.
    pub fn unplaced(name: &str, sensor_count: usize) -> Result<Layout, LayoutError> {
        let (name, sensor_count) = (Some(name.to_owned()), Some(sensor_count));
        Unchecked { name, sensor_count, ..Default::default() }.try_into()
    }

    /// The cells of a grid that `in_sole` marks, row by row from the toe, as seen from above.
    pub fn dense(
        name: &str,
        foot: super::Foot,
        columns: usize,
        in_sole: &[bool],
        cell_area_cm2: Option<f32>,
    ) -> Result<Layout, LayoutError> {
        let rows = in_sole.len().checked_div(columns).ok_or(LayoutError::Grid)?;
        let cells: Vec<usize> = (0..in_sole.len()).filter(|&cell| in_sole[cell]).collect();
        // Positions are shares of the sole itself, which may not fill the grid.
        let share_of = |axis: &dyn Fn(usize) -> usize| -> Vec<f32> {
            let low = cells.iter().map(|&cell| axis(cell)).min().unwrap_or(0);
            let high = cells.iter().map(|&cell| axis(cell)).max().unwrap_or(0);
            let span = (high - low + 1) as f32;
            cells.iter().map(|&cell| ((axis(cell) - low) as f32 + 0.5) / span).collect()
        };
        let sensors = (share_of(&|cell| cell / columns).into_iter())
            .zip(share_of(&|cell| cell % columns))
            .map(|(from_toe, from_left)| Sensor {
                ap: 1.0 - from_toe,
                ml: if foot == super::Foot::Right { from_left } else { 1.0 - from_left },
                area_cm2: cell_area_cm2,
            })
            .collect();
        let grid = Some(Grid { rows, columns, cells: cells.iter().map(|&c| c as u32).collect() });
        Unchecked { name: Some(name.to_owned()), sensors, grid, ..Default::default() }.try_into()
    }

    /// Reads a layout file: `{"sensors": [{"ap": 0.1, "ml": 0.5, "area_cm2": 12.0}]}`.
    pub fn from_json(text: &str) -> Result<Layout, LayoutError> {
        serde_json::from_str::<Unchecked>(text.trim_start_matches('\u{feff}'))
            .map_err(|error| LayoutError::Syntax(error.to_string()))?
            .try_into()
    }

    /// The same layout with readings in this unit.
    pub fn with_unit(self, unit: Unit) -> Layout {
        Layout { unit, ..self }
    }

    /// The insole model.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the readings are in.
    pub fn unit(&self) -> Unit {
        self.unit
    }

    /// How many readings a frame has.
    pub fn sensor_count(&self) -> usize {
        self.sensor_count
    }

    /// Where the sensors lie. Empty if that is unknown.
    pub fn sensors(&self) -> &[Sensor] {
        &self.sensors
    }

    /// The grid of a dense insole.
    pub fn grid(&self) -> Option<&Grid> {
        self.grid.as_ref()
    }

    /// Whether the sensors take the whole load, and do not just sample it at a few points.
    pub(crate) fn covers_the_sole(&self) -> bool {
        let area_cm2: f32 = self.sensors.iter().filter_map(|sensor| sensor.area_cm2).sum();
        area_cm2 >= 60.0 || self.sensor_count > 32
    }

    /// Whether loads come out in newtons.
    pub(crate) fn gives_newtons(&self) -> bool {
        let has_areas = self.sensors.first().is_some_and(|sensor| sensor.area_cm2.is_some());
        self.unit == Unit::Newton || (self.unit != Unit::Raw && has_areas)
    }

    /// The load that one unit of a sensor's reading stands for.
    pub(crate) fn load_weight(&self, index: usize) -> f32 {
        let Some(area_cm2) = self.sensors.get(index).and_then(|sensor| sensor.area_cm2) else {
            return 1.0;
        };
        match self.unit {
            Unit::Newton => 1.0,
            Unit::Raw | Unit::NewtonPerCm2 => area_cm2,
            Unit::Kilopascal => area_cm2 * 0.1,
            Unit::MmHg => area_cm2 * 0.013_332_2,
        }
    }
}
