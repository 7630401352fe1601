//! Foot paths and the margin, with whole, partial and faulty input.

use evenstep_core::balance::{
    Balance, BalanceOptions, BalanceTracker, ForceBasis, Missing, Placement,
};
use evenstep_core::insole::{Foot, Frame, FrameSink, Imu, Layout, Recording};
use evenstep_core::simulate::walker::truth::Truth;
use evenstep_core::simulate::walker::{Activity, Walker, WalkerOptions};
use proptest::prelude::*;

use crate::{altered, record, seeded};

pub fn walk_at(mut options: WalkerOptions, rate_hz: f64) -> (Walker, Recording) {
    (options.has_imu, options.has_range) = (true, true);
    record(options, &Layout::built_in("gaitpdb").unwrap(), rate_hz)
}

pub fn walk(seconds: f64) -> (Walker, Recording) {
    walk_at(WalkerOptions::default().walking_for_s(seconds), 100.0)
}

pub fn track_with(frames: &Recording, options: BalanceOptions) -> Balance {
    let mut tracker = BalanceTracker::new(options);
    frames.play(&mut tracker);
    tracker.finish()
}

fn track(frames: &Recording) -> Balance {
    let mut options = BalanceOptions::default();
    options.keep_samples = true;
    track_with(frames, options)
}

/// The worst error of any stride, and how many strides were truly taken.
fn stride_error_m(walker: &Walker, balance: &Balance) -> (f64, usize) {
    let truth = Truth::of(walker).0;
    let apart_m = |a: [f64; 2], b: [f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]);
    let errors_m = balance.strides.iter().map(|stride| {
        let at = |time_s: f64| truth[(time_s * 200.0) as usize].feet[stride.foot].centre_m;
        (apart_m(at(stride.start_s), at(stride.end_s)) - stride.length_m).abs()
    });
    let moves = |foot| {
        truth
            .windows(2)
            .filter(move |p| apart_m(p[0].feet[foot].centre_m, p[1].feet[foot].centre_m) > 0.11)
    };
    (errors_m.fold(0.0, f64::max), moves(Foot::Left).count() + moves(Foot::Right).count())
}

#[test]
fn every_stride_is_measured_at_any_speed_and_rate_with_or_without_pressure() {
    for (speed_mps, rate_hz) in
        [(0.13, 100.0), (0.3, 50.0), (0.6, 500.0), (1.25, 62.5), (1.9, 200.0)]
    {
        let mut options = if speed_mps < 1.0 {
            WalkerOptions::hemiparetic(Foot::Right)
        } else {
            WalkerOptions::default()
        };
        (options.speed_mps, options.seed) = (speed_mps, rate_hz as u64);
        let (walker, frames) = walk_at(options.walking_for_s(40.0), rate_hz);
        let imu_alone = altered(&frames, |frame, readings| {
            readings.clear();
            Some(frame)
        });
        for balance in [track(&frames), track(&imu_alone)] {
            let (error_m, taken) = stride_error_m(&walker, &balance);
            assert!(error_m < 0.03, "{error_m} m at {speed_mps} m/s");
            assert!((taken..=taken + 1).contains(&balance.strides.len()), "at {speed_mps} m/s");
            assert!(
                (balance.speed_mps.unwrap() / speed_mps - 1.0).abs() < 0.04,
                "{speed_mps}: {:?}",
                balance.speed_mps
            );
        }
    }
}

#[test]
fn standing_shifting_and_sitting_make_no_strides() {
    let mut options = WalkerOptions::default();
    options.activities =
        vec![Activity::Stand(20.0), Activity::ShiftWeight(20.0), Activity::Sit(30.0)];
    let balance = track(&walk_at(options, 100.0).1);
    assert_eq!(
        (balance.strides.len(), balance.distance_m, balance.speed_mps),
        (0, Some(0.0), None)
    );
    assert_eq!(balance.missing, [Missing::Walking]);
}

#[test]
fn a_range_gives_uneven_steps_and_their_width() {
    let (walker, frames) =
        walk_at(WalkerOptions::hemiparetic(Foot::Left).walking_for_s(60.0), 100.0);
    let (balance, steps) = (track(&frames), walker.steps());
    for foot in Foot::BOTH {
        let times_s: Vec<f64> = steps
            .windows(2)
            .filter(|pair| pair[1].foot == foot)
            .map(|p| p[1].contact_s - p[0].contact_s)
            .collect();
        let true_m = 0.6 * times_s.iter().sum::<f64>() / times_s.len() as f64;
        assert!((balance.step_length_m[foot].unwrap() - true_m).abs() < 0.01);
    }
    assert!((balance.step_width_m.unwrap() - 0.19).abs() < 0.01);
    assert_eq!(balance.stability.unwrap().placement, Placement::Measured);
}

#[test]
fn a_long_walk_is_covered_once_from_start_to_stop() {
    let balance = track(&walk(150.0).1);
    assert!(
        balance
            .samples
            .windows(2)
            .all(|pair| (pair[1].time_s - pair[0].time_s - 0.02).abs() < 1e-9)
    );
    let stability = balance.stability.unwrap();
    let [starting, steady, stopping] =
        [stability.starting, stability.steady, stability.stopping].map(Option::unwrap);
    assert!(starting.duration_s < 2.5 && stopping.duration_s < 2.5 && steady.duration_s > 145.0);
    assert!(starting.mean_m < steady.mean_m && stopping.mean_m < steady.mean_m);
    assert_eq!(stability.forces, ForceBasis::PressureOnly);
    let view = balance.view.unwrap();
    assert_eq!(view.to_svg().matches("rotate(").count(), view.footprints.len());
    assert!(
        view.footprints.iter().all(|print| (print.foot == Foot::Left) == (print.centre_m[1] > 0.0))
    );
}

#[test]
fn each_missing_input_is_named_and_leaves_its_results_out() {
    let (_, frames) = walk(15.0);
    let without = |change: fn(Frame<'static>, &mut Vec<f32>) -> Option<Frame<'static>>| {
        track(&altered(&frames, change))
    };

    let no_imu = without(|frame, _| Some(frame.with_imu(None)));
    assert_eq!((no_imu.missing, no_imu.distance_m), (vec![Missing::Imu], None));

    let one_foot = without(|frame, _| (frame.foot == Foot::Right).then_some(frame));
    assert_eq!((one_foot.missing, one_foot.stability), (vec![Missing::SecondImu], None));
    assert!(one_foot.speed_mps.is_some());

    let no_pressure = without(|frame, readings| {
        readings.clear();
        Some(frame)
    });
    assert_eq!(no_pressure.missing, [Missing::Pressure]);
    assert!(no_pressure.step_width_m.is_some());

    for change in [
        |f: Frame<'static>, _: &mut Vec<f32>| Some(f.with_range_m(None)),
        |f: Frame<'static>, _: &mut Vec<f32>| Some(f.with_range_m(Some(0.3))),
    ] {
        let no_range = without(change);
        assert_eq!(no_range.missing, [Missing::Range, Missing::ForceModel, Missing::LegLength]);
        assert_eq!(
            (no_range.step_width_m, no_range.stability.unwrap().placement),
            (None, Placement::Assumed)
        );
    }

    let dead = without(|frame, readings| {
        readings.fill(3.0);
        Some(frame)
    });
    assert!(dead.stability.is_none() && dead.strides.len() == track(&frames).strides.len());

    let in_g = without(|f, _| {
        Some(f.with_imu(f.imu.map(|i| Imu::new(i.acc_mps2.map(|a| a / 9.81), i.gyr_dps))))
    });
    assert!(in_g.missing.contains(&Missing::Rest) && in_g.distance_m.is_none());

    // In radians, and on left-handed axes.
    for factor in [1f32.to_radians(), -1.0] {
        let wrong = track(&altered(&frames, |f, _| {
            Some(f.with_imu(f.imu.map(|i| Imu::new(i.acc_mps2, i.gyr_dps.map(|dps| dps * factor)))))
        }));
        assert!(wrong.missing.contains(&Missing::Rest), "{factor}: {:?}", wrong.missing);
        assert_eq!((wrong.strides, wrong.distance_m, wrong.stability), (Vec::new(), None, None));
    }
}

#[test]
fn a_stride_across_a_hole_is_left_out_and_not_guessed() {
    let (walker, frames) = walk(40.0);
    let holed = altered(&frames, |frame, _| {
        (frame.foot == Foot::Right || frame.time_s % 7.0 < 6.5).then_some(frame)
    });
    let balance = track(&holed);
    let (error_m, taken) = stride_error_m(&walker, &balance);
    assert!(error_m < 0.04 && balance.strides.len() < taken, "{error_m}");
    assert!(balance.missing.contains(&Missing::SomeStrides));
    assert!((balance.distance_m.unwrap() / track(&frames).distance_m.unwrap() - 1.0).abs() < 0.02);
}

#[test]
fn the_result_does_not_depend_on_how_the_feet_are_interleaved() {
    let (_, frames) = walk(80.0);
    let mut order: Vec<Frame<'_>> = frames.frames().collect();
    let arrival_s =
        |frame: &Frame<'_>| frame.time_s + if frame.foot == Foot::Right { 3.0 } else { 0.0 };
    order.sort_by(|a, b| arrival_s(a).total_cmp(&arrival_s(b)));
    let mut tracker = BalanceTracker::new(BalanceOptions::default());
    Foot::BOTH.into_iter().for_each(|foot| tracker.layout(foot, frames.layout_of(foot).unwrap()));
    order.iter().for_each(|frame| tracker.frame(frame));
    let (late, prompt) = (tracker.finish(), track(&frames));
    assert_eq!(late.strides, prompt.strides);
    let [late, prompt] = [late, prompt].map(|balance| balance.stability.unwrap().steady.unwrap());
    assert!(late.duration_s == prompt.duration_s && (late.mean_m - prompt.mean_m).abs() < 1e-3);
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn wild_values_never_panic_or_reach_the_result(
        faults in prop::collection::vec((0..2400usize, 0..5u8, prop::num::f32::ANY), 1..30),
    ) {
        let mut index = 0;
        let frames = altered(&walk(8.0).1, |mut frame, readings| {
            index += 1;
            for &(_, kind, value) in faults.iter().filter(|fault| fault.0 == index) {
                match kind {
                    0 => frame.time_s = value.into(),
                    1 => readings[0] = value,
                    2 => frame.range_m = Some(value),
                    3 => readings.truncate(3),
                    _ => frame.imu = Some(Imu::new([value; 3], [value; 3])),
                }
            }
            Some(frame)
        });
        // NaN or infinity would be written as null, and come back changed.
        let balance = track(&frames);
        let stored: Balance = serde_json::from_str(&serde_json::to_string(&balance).unwrap()).unwrap();
        prop_assert_eq!(stored, balance);
    }
}
