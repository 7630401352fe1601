//! A clinic's own models, fitted on simulated people.

use evenstep_core::assessment::train::{self, Labels, Walk};
use evenstep_core::assessment::{Model, ModelError, Strategy};
use evenstep_core::insole::{Foot, PerFoot, Recording};
use evenstep_core::session::{Session, SessionOptions};
use proptest::prelude::*;

use crate::{analyze_with, layout, record, seeded, walk, walker};

fn person(seed: u64, strategy: Option<Strategy>) -> Recording {
    let walker = walker(35.0, |w| {
        (w.seed, w.speed_mps) = (seed, 1.0 + 0.03 * (seed % 12) as f64);
        (w.affected, w.strategy) = (strategy.and(Some(Foot::Left)), strategy);
    });
    record(&walker, &layout("moticon"), 50.0)
}

/// Twelve healthy people, then twelve with a planar left foot.
pub fn clinic() -> Vec<Walk> {
    let walk = |seed: u64| {
        let strategy = (seed >= 12).then_some(Strategy::PlanarStride);
        let mut session = Session::for_training(SessionOptions::default());
        person(seed, strategy).play(&mut session);
        session.into_walk(Labels {
            person: seed.to_string(),
            group: if seed >= 12 { "stroke" } else { "healthy" }.to_owned(),
            strategies: PerFoot { left: Some(Vec::from_iter(strategy)), right: Some(Vec::new()) },
            rivermead: Some(if seed >= 12 { 8.0 } else { 13.0 } + (seed % 3) as f64),
        })
    };
    (0..24).map(walk).collect()
}

pub fn models(walks: &[&Walk]) -> [Model; 4] {
    [
        train::fit_reference(&walks[..12], "simulated walkers").unwrap(),
        train::fit_trees(walks).unwrap().0,
        train::fit_clusters(walks).unwrap().0,
        train::fit_rivermead(walks, "ap_amplitude").unwrap().0,
    ]
}

#[test]
fn fitted_models_survive_their_files_and_replace_the_defaults() {
    let walks = clinic();
    let walks: Vec<&Walk> = walks.iter().collect();
    let models = models(&walks);
    assert!(models.iter().all(|model| Model::from_json(&model.to_json()).unwrap() == *model));
    let assess =
        |recording: &Recording| analyze_with(recording, |options| options.models = models.to_vec());
    let (healthy, planar) = (
        assess(&person(40, None)).assessment,
        assess(&person(41, Some(Strategy::PlanarStride))).assessment,
    );
    assert!(
        healthy.reference_matches_insole
            && healthy.reference == "simulated walkers"
            && healthy.left.autoencoder_error.is_some()
    );
    assert!(planar.deviation.unwrap() > 5.0 + healthy.deviation.unwrap());
    assert_eq!(
        (healthy.left.strategies, planar.left.strategies),
        (Vec::new(), vec![Strategy::PlanarStride])
    );
    assert!(
        (planar.rivermead_estimate.unwrap() - 9.0).abs() < 1.0
            && (healthy.rivermead_estimate.unwrap() - 14.0).abs() < 1.0
    );

    let other = assess(&walk(35.0, |_| {}));
    assert!(
        other.assessment.rivermead_estimate.is_none()
            && other.warnings[0].contains("fitted on moticon")
    );

    assert_eq!(train::fit_trees(&walks).unwrap().1[0].confusion, [[36, 0], [0, 12]]);
    let differences = train::compare_groups(&walks, ["healthy", "stroke"]).unwrap();
    let p = |name| differences.iter().find(|difference| difference.measure == name).unwrap().p;
    assert!(p("ap_amplitude") < 1e-6 && p("cadence_spm") > 0.5);
}

#[test]
fn a_tree_follows_the_clinics_labels_and_not_the_default_rules() {
    let mut walks = clinic();
    for walk in &mut walks[12..] {
        walk.labels.strategies.left = Some(vec![Strategy::HeelWalking]);
    }
    let (model, _) = train::fit_trees(&walks.iter().collect::<Vec<_>>()).unwrap();
    let assessment = analyze_with(&person(50, Some(Strategy::PlanarStride)), |options| {
        options.models = vec![model]
    })
    .assessment;
    assert!(
        assessment.left.strategies.contains(&Strategy::HeelWalking)
            && assessment.right.strategies.is_empty()
    );
}

#[test]
fn data_that_cannot_bear_a_model_is_refused_with_the_cause() {
    let walks = clinic();
    let healthy: Vec<&Walk> = walks[..12].iter().collect();
    let refusals = [
        (train::fit_reference(&healthy[..5], "").map(drop), "needs 8 healthy people"),
        (train::fit_trees(&healthy).map(drop), "3 people with a strategy"),
        (train::fit_clusters(&healthy).map(drop), "healthy range"),
        (train::fit_rivermead(&healthy[..4], "ap_amplitude").map(drop), "needs 6 people"),
        (train::fit_rivermead(&healthy, "ml_amplitude").map(drop), "does not predict"),
        (train::compare_groups(&healthy, ["healthy", "stroke"]).map(drop), "two people"),
    ];
    for (outcome, cause) in refusals {
        assert!(
            outcome.clone().is_err_and(|error| error.to_string().contains(cause)),
            "{cause}: {outcome:?}"
        );
    }
}

const TREE: &str = include_str!("../fixtures/version-1-tree.json");

#[test]
fn a_model_file_may_be_reformatted_but_not_changed() {
    let pretty =
        serde_json::to_string_pretty(&serde_json::from_str::<serde_json::Value>(TREE).unwrap())
            .unwrap();
    assert_eq!(Model::from_json(&pretty), Model::from_json(TREE));
    assert!(matches!(
        Model::from_json(&TREE.replace("true", "false")),
        Err(ModelError::Damaged(_))
    ));
    assert_eq!(
        Model::from_json(&TREE.replace("\"version\":1", "\"version\":2")),
        Err(ModelError::Newer(2))
    );
    assert_eq!(Model::from_json("{}"), Err(ModelError::NotAModel));
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_damaged_model_is_refused_or_the_same(at in 0..TREE.len(), letter in "[ -~]?") {
        let mut text = TREE.to_owned();
        text.replace_range(at..=at, &letter);
        prop_assert!(Model::from_json(&text).ok().is_none_or(|model| Ok(model) == Model::from_json(TREE)));
    }
}
