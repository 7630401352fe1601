//! The centre of mass and the margin against those from markers.

use std::collections::HashMap;
use std::path::Path;

use evenstep_core::balance::lab::{self, Support, TICK_S};

use super::{cells, mean, rms};
use crate::figures::{Basis, Figure};

const MASS_KG: f64 = 79.4;
const FOOT_LENGTH_M: f64 = 0.27;
/// Left out at each end, where no filter has settled.
const EDGE: usize = 100;

/// A trial's columns, as means over each 20 ms. x is forward, y up and z to the right.
pub struct Trial(HashMap<String, Vec<f64>>);

impl Trial {
    /// Both trials. The second is cut where its belts stop, and its plates die soon after.
    pub fn both(data: &Path) -> anyhow::Result<[Trial; 2]> {
        Ok([Trial::read(data, "Pre", 60.0)?, Trial::read(data, "Post", 57.0)?])
    }

    fn read(data: &Path, name: &str, end_s: f64) -> anyhow::Result<Trial> {
        let rows = cells(&data.join(format!("treadmill/Unpert{name}_data.csv.gz")), ',')?;
        let column = |at: usize| -> Vec<f64> {
            rows[1..].iter().map(|row| row[at].parse().unwrap_or(f64::NAN)).collect()
        };
        let times_s = column(0);
        let resample = |values: Vec<f64>| -> Vec<f64> {
            let at = |time_s: f64| {
                let next = times_s.partition_point(|&t| t <= time_s).clamp(1, times_s.len() - 1);
                let share = (time_s - times_s[next - 1]) / (times_s[next] - times_s[next - 1]);
                values[next - 1] + share * (values[next] - values[next - 1])
            };
            let around =
                |tick| [-0.375, -0.125, 0.125, 0.375].map(|d| at((tick as f64 + d) * TICK_S));
            (1..(end_s / TICK_S) as usize).map(|tick| mean(around(tick))).collect()
        };
        let columns =
            rows[0].iter().enumerate().map(|(at, name)| (name.clone(), resample(column(at))));
        Ok(Trial(columns.collect()))
    }

    pub fn ticks(&self) -> usize {
        self.0["time"].len()
    }

    pub fn at(&self, column: &str, tick: usize) -> f64 {
        self.0[column][tick]
    }

    /// A point as x forward and y left, on ground that moves with the belts.
    fn on_ground(&self, name: &str) -> [Vec<f64>; 2] {
        let mut belt_m = 0.0;
        let forward = (0..self.ticks()).map(|tick| {
            belt_m +=
                (self.at("LeftBeltSpeed", tick) + self.at("RightBeltSpeed", tick)) / 2.0 * TICK_S;
            self.at(&format!("{name}_x"), tick) + belt_m
        });
        [forward.collect(), self.0[&format!("{name}_z")].iter().map(|z| -z).collect()]
    }
}

#[derive(Default)]
struct Errors {
    com_m: [Vec<f64>; 2],
    margin_m: Vec<f64>,
    agrees: Vec<f64>,
}

fn compare(trial: &Trial, with_forces: bool) -> Errors {
    let all = || 0..trial.ticks();
    let inner = || EDGE..trial.ticks() - EDGE;
    let (feet, truth) =
        (["LeftFoot", "RightFoot"].map(|f| trial.on_ground(f)), trial.on_ground("COM"));
    let height_m = mean(all().map(|tick| trial.at("COM_y", tick)));
    let shares = |tick| {
        let loads = ["LeftGRF_y", "RightGRF_y"].map(|plate| trial.at(plate, tick).max(0.0));
        loads.map(|load| load / (loads[0] + loads[1]))
    };
    let found = [(0, "x", 1.0), (1, "z", -1.0)].map(|(axis, name, sign)| {
        // The right plate's centre of pressure is broken, so each foot's point stands in for it.
        let cop = |t| shares(t)[0] * feet[0][axis][t] + shares(t)[1] * feet[1][axis][t];
        let push_n =
            |t| trial.at(&format!("LeftGRF_{name}"), t) + trial.at(&format!("RightGRF_{name}"), t);
        let cop_m: Vec<f64> = all().map(cop).collect();
        let push_mps2: Vec<f64> = all().map(|tick| sign * push_n(tick) / MASS_KG).collect();
        let com_m = if with_forces {
            lab::from_forces(&cop_m, &push_mps2, height_m)
        } else {
            lab::from_pressure(&cop_m, height_m)
        };
        // The foot's point lies behind its centre of pressure, by an amount that is not known.
        let offset_m = mean(inner().map(|tick| com_m[tick] - truth[axis][tick]));
        com_m.iter().map(|at_m| at_m - offset_m).collect::<Vec<f64>>()
    });
    let margins_m = |com_m: &[Vec<f64>; 2]| -> Vec<f64> {
        let xcom_m = [0, 1].map(|axis| lab::extrapolate(&com_m[axis], height_m));
        let support = |foot: usize, tick: usize| Support {
            // The left plate's centre of pressure passes 0.06 m ahead of that point in mid-roll.
            centre_m: [feet[foot][0][tick] + 0.06, feet[foot][1][tick]],
            heading: [1.0, 0.0],
            load_share: shares(tick)[foot],
        };
        let at = |t| {
            lab::margin_m(
                [xcom_m[0][t], xcom_m[1][t]],
                [0, 1].map(|f| support(f, t)),
                FOOT_LENGTH_M,
            )
        };
        inner().map(at).collect()
    };
    let margins: Vec<(f64, f64)> = margins_m(&found).into_iter().zip(margins_m(&truth)).collect();
    Errors {
        com_m: [0, 1].map(|axis| inner().map(|t| found[axis][t] - truth[axis][t]).collect()),
        margin_m: margins.iter().map(|(ours, theirs)| ours - theirs).collect(),
        agrees: margins.iter().map(|&(a, b)| f64::from(u8::from((a > 0.0) == (b > 0.0)))).collect(),
    }
}

pub fn figures(data: &Path) -> anyhow::Result<Vec<Figure>> {
    let trials = Trial::both(data)?;
    let mut figures = Vec::new();
    for (method, with_forces) in [("with forces", true), ("pressure only", false)] {
        let errors = trials.each_ref().map(|trial| compare(trial, with_forces));
        let figure = |name: &str, value, decimals| {
            Figure::new(format!("Treadmill, {method}: {name}"), Basis::Real, value, decimals)
        };
        for (axis, name) in ["fore-aft", "lateral"].into_iter().enumerate() {
            let [pre, post] = errors.each_ref().map(|e| 100.0 * rms(e.com_m[axis].iter().copied()));
            let row =
                figure(&format!("centre of mass, {name} RMS, worse trial, cm"), pre.max(post), 2);
            figures.push(if with_forces { row.at_most(1.0) } else { row });
        }
        let margin_m = rms(errors.iter().flat_map(|errors| errors.margin_m.iter().copied()));
        let agreement = mean(errors.iter().flat_map(|errors| errors.agrees.iter().copied()));
        figures.push(figure("margin RMS, cm", 100.0 * margin_m, 2));
        figures.push(figure("same class as from markers, %", 100.0 * agreement, 1));
    }
    Ok(figures)
}
