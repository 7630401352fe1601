//! Simulated insoles of every family, on a radio with seeded faults.
//!
//! They speak the real protocols, so everything after the radio is exercised. Their sensors are
//! ideal, and their faults are modelled on field reports, not measured from hardware.

mod device;
#[cfg(any(test, feature = "lab"))]
#[doc(hidden)]
pub mod lab;
mod mapping;
mod radio;
#[cfg(any(test, feature = "lab"))]
mod subject;
mod survey;
mod tracer;
mod transport;

pub use tracer::write_trace;
pub use transport::SimulatedInsoles;

use crate::insole::{Foot, Layout, PerFoot, Unit};
use crate::protocol::{Family, Fitting};
use crate::sparse::Sensing;

/// What goes wrong with one insole. The default is nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Faults {
    /// The share of packets that are lost.
    pub loss: f64,
    /// The mean number of packets lost in a row.
    pub burst_packets: f64,
    /// The share of packets that come twice.
    pub duplicates: f64,
    /// The share of packets that overtake the one or two before them.
    pub reordering: f64,
    /// The share of packets that are cut short.
    pub truncation: f64,
    /// The share of writes that the insole acknowledges and does not obey.
    pub lost_writes: f64,
    /// How often packets are held back, to come all at once.
    pub stalls_per_hour: f64,
    /// How long they are held back.
    pub stall_s: f64,
    /// How often the link drops.
    pub drops_per_hour: f64,
    /// How long the insole is then out of reach.
    pub drop_s: f64,
    /// The share of drops in which the insole's clock restarts.
    pub reboots: f64,
    /// How far its clock is ahead, even after the host has set it.
    pub offset_ms: f64,
    /// How much faster than the host's its clock runs.
    pub drift_ppm: f64,
    /// The rate at which it samples, over the rate that it claims.
    pub rate_ratio: f64,
}

impl Default for Faults {
    fn default() -> Faults {
        Faults {
            loss: 0.0,
            burst_packets: 2.0,
            duplicates: 0.0,
            reordering: 0.0,
            truncation: 0.0,
            lost_writes: 0.0,
            stalls_per_hour: 0.0,
            stall_s: 3.0,
            drops_per_hour: 0.0,
            drop_s: 3.0,
            reboots: 0.0,
            offset_ms: 0.0,
            drift_ppm: 0.0,
            rate_ratio: 1.0,
        }
    }
}

/// A pair of simulated insoles.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Their protocol.
    pub family: Family,
    /// The same seed gives the same faults.
    pub seed: u64,
    /// What goes wrong with each.
    pub faults: PerFoot<Faults>,
    /// The side that the insole on each foot claims. Change it for two left ones, or swapped ones.
    pub sides: PerFoot<Foot>,
    /// The connection interval: packets leave in bursts this far apart.
    pub interval_ms: f64,
    /// The links' MTU. By default it is 23 for the open profile's eight sensors, and else 247.
    pub mtu: Option<u16>,
    /// Other sensors than the default eight, for the open profile.
    pub layouts: Option<PerFoot<Layout>>,
    /// Whether an insole with no midfoot sensor feels that load, half at the heel and half at the
    /// ball. A foot that lands flat does load those; turn it off for the worst case.
    pub folds_midfoot: bool,
    /// Whether a trace is of the family's faster mode. A live walk chooses for itself.
    pub high_rate: bool,
    /// How a dense open insole samples in a trace. A live walk chooses for itself.
    pub sensing: Sensing,
    /// How many times faster than real time a live pair runs.
    pub speed: f64,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            family: Family::Open,
            seed: 1,
            faults: PerFoot::default(),
            sides: PerFoot::from_fn(|foot| foot),
            // The shortest that iOS grants, and within Android's high priority.
            interval_ms: 15.0,
            mtu: None,
            layouts: None,
            folds_midfoot: true,
            high_rate: false,
            sensing: Sensing::default(),
            speed: 1.0,
        }
    }
}

/// Why insoles cannot be simulated.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SimulationError {
    /// An option makes no sense.
    #[error("the {name} must lie between {low} and {high}")]
    OutOfRange {
        /// The option.
        name: &'static str,
        /// Its least value.
        low: f64,
        /// Its greatest value.
        high: f64,
    },
    /// There is nothing for the insoles to feel.
    #[error("the recording has no pressure samples")]
    NoPressure,
    /// The trace cannot be written.
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

impl Options {
    /// The same with open insoles of 52 × 20 cells, 5 mm apart, which take sampling plans.
    pub fn with_dense_grid(self) -> Options {
        const ROWS: usize = 52;
        const COLUMNS: usize = 20;
        let layout = |foot: Foot| {
            let is_in_sole = |cell: usize| {
                let from_toe = ((cell / COLUMNS) as f32 + 0.5) / ROWS as f32;
                let from_left = ((cell % COLUMNS) as f32 + 0.5) / COLUMNS as f32;
                let outward = if foot == Foot::Right { from_left - 0.5 } else { 0.5 - from_left };
                // Round at both ends, widest at the ball, and leaning towards the big toe.
                let half_width =
                    (0.6 - 0.24 * from_toe) * (1.0 - (2.0 * from_toe - 1.0).powi(4)).sqrt();
                (outward - 0.1 * (from_toe - 0.35)).abs() <= half_width
            };
            let in_sole: Vec<bool> = (0..ROWS * COLUMNS).map(is_in_sole).collect();
            Layout::dense("open-52x20", foot, COLUMNS, &in_sole, Some(0.25))
                .expect("the sole has cells")
        };
        Options { family: Family::Open, layouts: Some(PerFoot::from_fn(layout)), ..self }
    }

    /// The sensors of the insole on this foot. Frames made for them reach it unchanged.
    pub fn layout(&self, foot: Foot) -> Layout {
        let layout = self.layouts.as_ref().map(|layouts| layouts[foot].clone());
        let fitting = Fitting { layout, ..Fitting::plain(self.sides[foot]) };
        (self.family.protocol().firmware)(&fitting).layout().clone().with_unit(Unit::Newton)
    }

    /// Refuses options that make no sense.
    pub fn check(&self) -> Result<(), SimulationError> {
        let of_faults = self.faults.iter().flat_map(|(_, faults)| {
            [
                ("loss", faults.loss, 0.0, 1.0),
                ("burst length in packets", faults.burst_packets, 1.0, 1e6),
                ("share of duplicates", faults.duplicates, 0.0, 1.0),
                ("share of reordering", faults.reordering, 0.0, 1.0),
                ("share of truncation", faults.truncation, 0.0, 1.0),
                ("share of lost writes", faults.lost_writes, 0.0, 1.0),
                ("number of stalls per hour", faults.stalls_per_hour, 0.0, 3600.0),
                ("stall in seconds", faults.stall_s, 0.0, 600.0),
                ("number of drops per hour", faults.drops_per_hour, 0.0, 3600.0),
                ("drop in seconds", faults.drop_s, 0.0, 86_400.0),
                ("share of reboots", faults.reboots, 0.0, 1.0),
                ("offset in ms", faults.offset_ms, -1e9, 1e9),
                ("drift in ppm", faults.drift_ppm, -50e3, 50e3),
                ("ratio of rates", faults.rate_ratio, 0.1, 10.0),
            ]
        });
        let own = [
            ("connection interval in ms", self.interval_ms, 7.5, 4000.0),
            ("speed", self.speed, 0.01, 1000.0),
        ];
        match of_faults.chain(own).find(|&(_, value, low, high)| !(low..=high).contains(&value)) {
            Some((name, _, low, high)) => Err(SimulationError::OutOfRange { name, low, high }),
            None => Ok(()),
        }
    }
}
