//! Stride length against motion capture, and speed beside a vendor's.

use std::path::Path;

use anyhow::Context;
use evenstep_core::balance::{BalanceOptions, Stride};
use evenstep_core::insole::{Foot, Frame, FrameSink, Imu, PerFoot, Recording};

use super::{cells, mean, track};
use crate::figures::Basis::{Real, SemiSynthetic};
use crate::figures::Figure;
use crate::recordings::load;

const IMU_HZ: f64 = 204.8;
const MARKER_HZ: f64 = 100.0;

pub struct Reference {
    markers: Vec<Vec<String>>,
    strides: Vec<(Foot, f64, f64)>,
}

impl Reference {
    pub fn read(folder: &Path) -> anyhow::Result<Reference> {
        let mut strides = Vec::new();
        for row in csv::Reader::from_path(folder.join("stride_events_sample.csv"))?.records() {
            let row = row?;
            let seconds = |column: usize| row[column].parse::<f64>().map(|at| at / IMU_HZ);
            strides.push((row[1].parse().map_err(anyhow::Error::msg)?, seconds(2)?, seconds(3)?));
        }
        Ok(Reference { markers: cells(&folder.join("mocap_sample.csv.gz"), ',')?, strides })
    }

    fn heel_travel_m(&self, foot: Foot, from_s: f64, to_s: f64) -> Option<f64> {
        let name = if foot == Foot::Left { "L_FCC" } else { "R_FCC" };
        let x = self.markers[0].iter().position(|label| label == name)?;
        let at = |time_s: f64, column: usize| -> Option<f64> {
            self.markers.get(2 + (time_s * MARKER_HZ).round() as usize)?[column].parse().ok()
        };
        Some((at(to_s, x)? - at(from_s, x)?).hypot(at(to_s, x + 1)? - at(from_s, x + 1)?) / 1000.0)
    }

    /// For a length given to each listed stride.
    pub fn mean_error_m(&self, lengths_m: &[f64]) -> f64 {
        mean(self.strides.iter().zip(lengths_m).map(|(&(foot, from_s, to_s), length_m)| {
            self.heel_travel_m(foot, from_s, to_s).map_or(f64::NAN, |m| (m - length_m).abs())
        }))
    }

    /// An error for each listed stride. One that was not found counts with its whole length.
    fn errors_m(&self, found: &[Stride]) -> Option<Vec<f64>> {
        let error_m = |&(foot, from_s, to_s): &(Foot, f64, f64)| {
            let inside = |stride: &&Stride| {
                let middle_s = (stride.start_s + stride.end_s) / 2.0;
                stride.foot == foot && (from_s..to_s).contains(&middle_s)
            };
            match found.iter().filter(inside).collect::<Vec<_>>()[..] {
                [] => self.heel_travel_m(foot, from_s, to_s),
                [one] => Some((one.length_m - self.heel_travel_m(foot, from_s, to_s)?).abs()),
                // The list joins two strides of the turn, between which the foot rests for 0.5 s.
                // Both their errors are charged to it.
                ref parts => (parts.iter())
                    .map(|part| {
                        let (from_s, to_s) = (part.start_s, part.end_s);
                        Some((part.length_m - self.heel_travel_m(foot, from_s, to_s)?).abs())
                    })
                    .sum(),
            }
        };
        self.strides.iter().map(error_m).collect()
    }
}

/// The same walk with each foot's samples changed or dropped. `change` gets their number.
fn altered(walk: &Recording, change: impl Fn(usize, f64, Imu) -> Option<(f64, Imu)>) -> Recording {
    let mut out = Recording::default();
    for frame in walk.frames() {
        let number = (frame.time_s * IMU_HZ).round() as usize;
        if let Some((time_s, imu)) = frame.imu.and_then(|imu| change(number, frame.time_s, imu)) {
            out.frame(&Frame::new(frame.foot, time_s, &[]).with_imu(Some(imu)));
        }
    }
    out
}

/// The same path taken `times` as long: rates shrink with that, and accelerations other than
/// gravity with its square. Gravity follows the gyroscope, and is drawn to each rest's reading.
fn retimed(walk: &Recording, times: f32) -> Recording {
    let (mut out, mut gravity) = (Recording::default(), PerFoot::<Option<[f32; 3]>>::default());
    for (frame, imu) in walk.frames().filter_map(|frame| Some((frame, frame.imu?))) {
        let eighth_rad = imu.gyr_dps.map(|dps| -dps.to_radians() / IMU_HZ as f32 / 8.0);
        let turn = |vector| (0..4).fold(vector, |vector, _| turned(vector, eighth_rad));
        let now = turn(gravity[frame.foot].unwrap_or(imu.acc_mps2));
        let pull = if imu.gyr_dps.iter().all(|dps| dps.abs() < 12.0) { 0.1 } else { 0.0 };
        let towards = |share: f32| [0, 1, 2].map(|a| now[a] + share * (imu.acc_mps2[a] - now[a]));
        gravity[frame.foot] = Some(turn(towards(pull)));
        let imu = Imu::new(towards(times.powi(-2)), imu.gyr_dps.map(|dps| dps / times));
        out.frame(
            &Frame::new(frame.foot, frame.time_s * f64::from(times), &[]).with_imu(Some(imu)),
        );
    }
    out
}

/// Turns a vector about x, then y, then z.
fn turned(mut vector: [f32; 3], angles_rad: [f32; 3]) -> [f32; 3] {
    for (axis, angle) in angles_rad.into_iter().enumerate() {
        let (a, b, (sin, cos)) = ((axis + 1) % 3, (axis + 2) % 3, angle.sin_cos());
        (vector[a], vector[b]) =
            (cos * vector[a] - sin * vector[b], sin * vector[a] + cos * vector[b]);
    }
    vector
}

pub fn against_markers(data: &Path) -> anyhow::Result<Vec<Figure>> {
    let folder = data.join("gaitmap");
    let reference = Reference::read(&folder)?;
    let errors_cm = |walk: &Recording| -> anyhow::Result<Vec<f64>> {
        let strides = track(walk, BalanceOptions::default()).strides;
        let errors_m = reference.errors_m(&strides).context("a heel marker is missing")?;
        Ok(errors_m.iter().map(|error_m| 100.0 * error_m).collect())
    };
    let worst_mean_cm = |walks: Vec<Recording>| {
        walks
            .iter()
            .try_fold(0f64, |worst, walk| errors_cm(walk).map(|errors| worst.max(mean(errors))))
    };
    let walk = load(&[folder.join("imu_sample.csv.gz")])?;
    let thinned = |by: usize| {
        let from =
            |phase| altered(&walk, |n, time_s, imu| (n % by == phase).then_some((time_s, imu)));
        (0..by).map(from).collect()
    };
    let remounted = (1..=12u8).map(|n| {
        let angles_rad = [0.9, 1.7, 2.3].map(|step| step * f32::from(n));
        altered(&walk, |_, time_s, imu| {
            Some((
                time_s,
                Imu::new(turned(imu.acc_mps2, angles_rad), turned(imu.gyr_dps, angles_rad)),
            ))
        })
    });
    let biased = altered(&walk, |_, time_s, imu| {
        Some((time_s, Imu::new(imu.acc_mps2.map(|a| a + 0.15), imu.gyr_dps.map(|g| g + 3.0))))
    });
    let clipped = altered(&walk, |_, time_s, imu| {
        Some((
            time_s,
            Imu::new(imu.acc_mps2.map(|a| a.clamp(-78.5, 78.5)), imu.gyr_dps.map(|g| g * 1.02)),
        ))
    });
    let as_worn = load(&[folder.join("imu_sample_not_rotated.csv.gz")])?;
    let error = |case: &str, basis, walks| -> anyhow::Result<Figure> {
        Ok(Figure::new(
            format!("gaitmap stride length, {case}, cm"),
            basis,
            worst_mean_cm(walks)?,
            2,
        ))
    };
    let retimed_cm = |times: f32| -> anyhow::Result<Figure> {
        let mut strides = track(&retimed(&walk, times), BalanceOptions::default()).strides;
        for stride in &mut strides {
            stride.start_s /= f64::from(times);
            stride.end_s /= f64::from(times);
        }
        let errors_m = reference.errors_m(&strides).context("a heel marker is missing")?;
        let name = format!("gaitmap stride length, taking {times} times as long, cm");
        Ok(Figure::new(name, SemiSynthetic, 100.0 * mean(errors_m), 2))
    };
    let largest_cm = errors_cm(&walk)?.into_iter().fold(0.0, f64::max);
    Ok(vec![
        error("mean absolute error of all 57 strides", Real, vec![walk.clone()])?.at_most(2.0),
        Figure::new("gaitmap stride length, largest error, cm", Real, largest_cm, 1),
        error("on the sensors' own axes", Real, vec![as_worn])?.at_most(3.0),
        error("worst of 12 other mountings", SemiSynthetic, remounted.collect())?.at_most(3.0),
        error("every second sample (102 Hz), worse half", Real, thinned(2))?.at_most(4.2),
        error("every fourth sample (51 Hz), worst quarter", Real, thinned(4))?,
        error("3 deg/s and 0.15 m/s² added to each axis", SemiSynthetic, vec![biased])?
            .at_most(4.2),
        error("clipped at 8 g, gyroscope 2 % out of scale", SemiSynthetic, vec![clipped])?,
        retimed_cm(0.75)?.at_most(4.2),
        // Errors of the gravity estimate grow ninefold here. A false rest in swing costs 45 cm.
        retimed_cm(3.0)?.at_most(15.0),
    ])
}

pub fn against_moticon(data: &Path) -> anyhow::Result<Vec<Figure>> {
    // Speed, stride length and distance as printed in the vendor's two gait reports.
    let reports = [("102114", [1.123, 1.466, 10.04]), ("102137", [0.515, 1.047, 9.54])];
    let mut figures = Vec::new();
    for (name, vendor) in reports {
        let walk = load(&[data.join(format!("moticon/230927_{name}.txt"))])?;
        let balance = track(&walk, BalanceOptions::default());
        let steady = balance.strides.iter().filter(|stride| stride.steady);
        let ours = [balance.speed_mps, Some(mean(steady.map(|s| s.length_m))), balance.distance_m];
        let names = [("speed", "m/s"), ("steady stride", "m"), ("distance", "m")];
        for (((what, unit), ours), vendor) in names.into_iter().zip(ours).zip(vendor) {
            let name = format!("Moticon {name} {what} (vendor {vendor}), {unit}");
            figures.push(Figure::new(name, Real, ours.context("no strides were found")?, 3));
        }
    }
    Ok(figures)
}
