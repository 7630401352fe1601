//! Fitting, storing and using a force model.

use evenstep_core::balance::calibration::{CalibrationError, CalibrationOptions, Trial, calibrate};
use evenstep_core::balance::{
    BalanceOptions, ForceBasis, ForceMethod, ForceModel, ForceModelError, Missing,
};
use evenstep_core::insole::{Foot, Layout, Recording};
use evenstep_core::recording::ReferenceForces;
use evenstep_core::simulate::walker::WalkerOptions;
use evenstep_core::simulate::walker::truth::Truth;
use evenstep_core::store::Store;
use proptest::prelude::*;

use crate::balance::{track_with, walk, walk_at};
use crate::{altered, record, seeded};

/// Fitted to the simulated walker on the gaitpdb layout, by the first release.
const VERSION_1: [&str; 2] = [
    include_str!("fixtures/force-model-1-windowed.json"),
    include_str!("fixtures/force-model-1-least-squares.json"),
];

fn forces(text: &str) -> ReferenceForces {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    ReferenceForces::read(&file).unwrap()
}

fn quick() -> CalibrationOptions {
    let mut options = CalibrationOptions::default();
    options.method = ForceMethod::LeastSquares;
    options
}

/// The walk as two numbered plates would see it, walking along -z, on a belt of this speed.
fn mot(truth: &Truth, belt_speed_mps: f64) -> String {
    let plate = |n| {
        ["vx", "vy", "vz", "px", "py", "pz"]
            .map(|name| format!("\tground_force_{n}_{name}"))
            .concat()
    };
    let mut text = format!("walk\nendheader\ntime{}{}", plate(1), plate(2));
    for instant in &truth.0 {
        text += &format!("\n{}", instant.time_s + 7.0);
        for foot in [instant.feet.right, instant.feet.left] {
            let ([fx, fy, fz, mx, my, _], [cos, sin]) = (foot.wrench, foot.heading);
            let turned = |x: f64, y: f64| (cos * x - sin * y, sin * x + cos * y);
            let ((fx, fy), (x, y)) =
                (turned(fx, fy), turned(-my / fz.max(1e-6), mx / fz.max(1e-6)));
            let (x, y) =
                (x + foot.centre_m[0] - belt_speed_mps * instant.time_s, y + foot.centre_m[1]);
            text += &format!("\t{:.3}\t{fz:.3}\t{:.3}\t{:.4}\t0\t{:.4}", -fy, -fx, -y, -x);
        }
    }
    text + "\n"
}

fn basis(frames: &Recording, model: &ForceModel, body_mass_kg: f64) -> (ForceBasis, Vec<Missing>) {
    let mut options = BalanceOptions::default();
    (options.force_model, options.body_mass_kg) = (Some(model.clone()), Some(body_mass_kg));
    options.leg_length_m = Some(0.91);
    let balance = track_with(frames, options);
    (balance.stability.unwrap().forces, balance.missing)
}

#[test]
fn numbered_plates_on_laboratory_axes_are_aligned_and_fitted() {
    let (walker, frames) = walk(16.0);
    let truth = Truth::of(&walker);
    for belt_speed_mps in [0.0, 1.25] {
        let trials = [Trial::new(frames.clone(), forces(&mot(&truth, belt_speed_mps)))];
        if belt_speed_mps > 0.0 {
            assert_eq!(
                calibrate(&trials, &quick()).unwrap_err(),
                CalibrationError::Reversed { trial: 1 }
            );
        }
        let mut options = quick();
        options.belt_speed_mps = belt_speed_mps;
        let found = calibrate(&trials, &options).unwrap();
        assert!((found.offsets_s[0] + 7.0).abs() < 0.005, "{:?}", found.offsets_s);
        for foot in Foot::BOTH {
            let [fx, _, fz, _, my, _] =
                found.model.held_out(foot).map(|score| score.correlation.unwrap());
            assert!(fx > 0.85 && fz > 0.99 && my > 0.98, "{fx} {fz} {my}");
        }
    }
}

#[test]
fn bad_trials_are_refused_with_their_cause() {
    let (walker, frames) = walk(16.0);
    let mut truth = Truth::of(&walker);
    let own = forces(&truth.forces_csv(0.0));
    let refusal = |trials: &[Trial]| calibrate(trials, &quick()).unwrap_err().to_string();

    let other_walk = walk_at(WalkerOptions::hemiparetic(Foot::Left).walking_for_s(16.0), 100.0).1;
    assert!(refusal(&[Trial::new(other_walk, own.clone())]).contains("do not match"));

    let one_foot = altered(&frames, |frame, _| (frame.foot == Foot::Left).then_some(frame));
    assert!(
        refusal(&[Trial::new(one_foot, own.clone())]).contains("no pressure from the right foot")
    );

    let pedar = record(
        WalkerOptions::default().walking_for_s(16.0),
        &Layout::built_in("pedar").unwrap(),
        50.0,
    )
    .1;
    let mixed = [Trial::new(frames.clone(), own.clone()), Trial::new(pedar, own)];
    assert!(refusal(&mixed).contains("trial 2: the left insole has another layout"));

    for instant in &mut truth.0 {
        instant.feet.right.wrench[0] = 80.0 * (instant.time_s * instant.time_s).sin();
    }
    assert!(
        refusal(&[Trial::new(frames.clone(), forces(&truth.forces_csv(0.0)))])
            .contains("right foot's fore-aft force")
    );

    truth.0.truncate(1000);
    assert!(
        refusal(&[Trial::new(frames, forces(&truth.forces_csv(0.0)))]).contains("at least 6 s")
    );
    assert!(refusal(&[]).contains("at least 6 s"));
}

#[test]
fn version_1_models_still_load_store_and_predict() {
    let (frames, folder) = (walk(12.0).1, tempfile::tempdir().unwrap());
    let store = Store::open(folder.path().join("test.db")).unwrap();
    assert_eq!(store.force_model().unwrap(), None);
    for text in VERSION_1 {
        let model = ForceModel::from_json(text).unwrap();
        store.set_force_model(Some(&model)).unwrap();
        assert_eq!(store.force_model().unwrap().as_ref(), Some(&model));
        assert_eq!(basis(&frames, &model, 75.0), (ForceBasis::ForceModel, vec![]));
    }
}

#[test]
fn a_model_for_another_insole_or_weight_is_not_used() {
    let model = ForceModel::from_json(VERSION_1[0]).unwrap();
    assert_eq!(
        basis(&walk(12.0).1, &model, 45.0),
        (ForceBasis::PressureOnly, vec![Missing::PlausibleForces])
    );
    let mut options = WalkerOptions::default().walking_for_s(12.0);
    (options.has_imu, options.has_range) = (true, true);
    let pedar = record(options, &Layout::built_in("pedar").unwrap(), 50.0).1;
    assert_eq!(
        basis(&pedar, &model, 75.0),
        (ForceBasis::PressureOnly, vec![Missing::MatchingLayout])
    );
}

#[test]
fn newer_and_oversized_models_are_refused() {
    assert_eq!(ForceModel::from_json(r#"{"version": 2}"#), Err(ForceModelError::Newer(2)));
    assert!(ForceModel::from_json(&" ".repeat(9 << 20)).unwrap_err().to_string().contains("8 MiB"));
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_damaged_model_is_refused_or_harmless(
        text in prop::sample::select(VERSION_1.to_vec()),
        edits in prop::collection::vec((any::<prop::sample::Index>(), "[0-9e,\\[\\]-]{0,2}"), 1..3),
    ) {
        let mut text = text.to_owned();
        for (at, new) in edits {
            let at = at.index(text.len());
            text.replace_range(at..=at, &new);
        }
        if let Ok(model) = ForceModel::from_json(&text) {
            prop_assert_eq!(&ForceModel::from_json(&model.to_json()).unwrap(), &model);
            basis(&walk(6.0).1, &model, 75.0);
        }
    }
}
