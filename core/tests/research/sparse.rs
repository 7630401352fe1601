//! Adaptive sensing: honesty of the evaluation, odd gait, and odd input.

use evenstep_core::assessment::Strategy;
use evenstep_core::insole::{Foot, Layout, Recording};
use evenstep_core::simulate::walker::WalkerOptions;
use evenstep_core::sparse::lab::{
    Method, Pursuit, Rebuilder, Run, Sampler, SamplingPlan, Sole, SparseError,
};
use proptest::prelude::*;

use crate::{altered, record, seeded};

const METHODS: [Method; 4] = [Method::Best, Method::Omp, Method::GlobalOmp, Method::Interpolation];
const CELLS: usize = 30 * 11;

fn grid() -> Layout {
    Layout::dense("test", Foot::Left, 11, &[true; CELLS], Some(0.7)).unwrap()
}

fn left_foot(strategy: Option<Strategy>, seconds: f64) -> Recording {
    let mut options = WalkerOptions::default().walking_for_s(seconds);
    options.strategy = strategy;
    altered(&record(options, &grid(), 30.0).1, |frame, _| {
        (frame.foot == Foot::Left).then_some(frame)
    })
}

fn run(frames: &Recording, method: Method, rate: f64) -> Run<'_> {
    Run::all(frames, method, rate, 1).unwrap().remove(0)
}

fn nmse(run: &Run<'_>) -> f64 {
    run.quality(run.whole()).nmse().unwrap()
}

#[test]
fn rebuilding_sees_only_cells_that_were_read_now_or_earlier() {
    let frames = left_foot(None, 10.0);
    for method in METHODS {
        let (honest, mut index) = (run(&frames, method, 0.2), 0);
        // Every unread cell is spoiled, and so is the whole of the last third.
        let cut = 2 * honest.read.len() / 3;
        let spoiled = altered(&frames, |frame, readings| {
            for (cell, reading) in (0..).zip(readings) {
                if index >= cut || !honest.read[index].contains(&cell) {
                    *reading = 9999.0;
                }
            }
            index += 1;
            Some(frame)
        });
        let blind = run(&spoiled, method, 0.2);
        assert!(blind.rebuilt[..cut] == honest.rebuilt[..cut], "{method:?}");
        assert!(blind.rebuilt[cut] != honest.rebuilt[cut]);
    }
}

#[test]
fn the_rate_covers_every_read_and_no_cell_is_read_twice() {
    let frames = left_foot(None, 30.0);
    for (method, rate) in
        [(Method::Best, 0.05), (Method::Best, 0.2), (Method::Best, 0.7), (Method::Omp, 0.2)]
    {
        let mut run = run(&frames, method, rate);
        let share = run.quality(run.whole()).share_read().unwrap();
        assert!(share <= rate && share > 0.85 * rate, "{method:?} read {share} at {rate}");
        assert_eq!(run.read.iter().any(|cells| cells.len() == CELLS), method == Method::Best);
        run.read.iter_mut().for_each(|cells| cells.sort_unstable());
        assert!(run.read.iter().all(|cells| cells.is_sorted_by(|a, b| a < b)));
    }
    assert_eq!(nmse(&run(&frames, Method::Best, 1.0)), 0.0);
}

#[test]
fn the_unit_of_the_readings_does_not_matter() {
    let frames = left_foot(None, 8.0);
    for gain in [2f32.powi(-20), 2f32.powi(20)] {
        let scaled = altered(&frames, |frame, readings| {
            readings.iter_mut().for_each(|reading| *reading *= gain);
            Some(frame)
        });
        assert_eq!(nmse(&run(&scaled, Method::Best, 0.2)), nmse(&run(&frames, Method::Best, 0.2)));
    }
}

#[test]
fn a_change_to_forefoot_landing_loses_no_step_and_is_relearned() {
    let mut frames = left_foot(Some(Strategy::HeelWalking), 40.0);
    let change = frames.frames().count();
    let later = altered(&left_foot(Some(Strategy::LowHeelPressure), 40.0), |mut frame, _| {
        frame.time_s += change as f64 / 30.0;
        Some(frame)
    });
    later.play(&mut frames);
    for rate in [0.05, 0.2] {
        let run = run(&frames, Method::Best, rate);
        let (gait, end) = (run.gait(run.whole()), run.whole().end);
        assert!(
            gait.steps > 60 && (gait.steps_kept, gait.steps_added) == (gait.steps, 0),
            "{gait:?}"
        );
        assert!(
            (change..end).all(|f| !run.is_loaded[f] || run.quality(f..f + 1).nmse().unwrap() < 0.5)
        );
        assert_eq!(run.pattern_changes, 1);
        let [soon, late] =
            [change..change + 200, end - 400..end].map(|part| run.quality(part).nmse().unwrap());
        assert!(late < soon && late < 0.02, "{soon} then {late}");
    }
    assert_eq!(run(&later, Method::Best, 0.2).pattern_changes, 0);
}

#[test]
fn empty_and_saturated_frames_have_defined_results() {
    let frames = left_foot(None, 4.0);
    let limited = |low: f32, high: f32| {
        altered(&frames, |frame, readings| {
            readings.iter_mut().for_each(|reading| *reading = reading.clamp(low, high));
            Some(frame)
        })
    };
    let (empty, clipped, stuck) = (limited(0.0, 0.0), limited(0.0, 3.0), limited(1e12, 1e12));
    for method in METHODS {
        let nothing = run(&empty, method, 0.2);
        assert!(nothing.rebuilt.iter().flatten().all(|&value| value == 0.0));
        assert_eq!(
            (nothing.quality(nothing.whole()).nmse(), nothing.ssim(nothing.whole())),
            (None, None)
        );
        assert!(nmse(&run(&clipped, method, 0.2)) < 0.3, "{method:?}");
        assert!(nmse(&run(&stuck, method, 0.2)) < 0.05, "{method:?}");
    }
}

#[test]
fn bad_rates_frames_and_layouts_are_refused() {
    let frames = left_foot(None, 2.0);
    let error = |frames: &Recording, rate| Run::all(frames, Method::Best, rate, 1).err().unwrap();
    for rate in [0.0, -0.1, 1.01, f64::NAN] {
        assert!(matches!(error(&frames, rate), SparseError::Rate(_)));
    }
    let short = altered(&frames, |frame, readings| readings.pop().map(|_| frame));
    assert_eq!(error(&short, 0.2), SparseError::FrameSize { found: CELLS - 1, expected: CELLS });
    let few = record(
        WalkerOptions::default().walking_for_s(1.0),
        &Layout::built_in("moticon").unwrap(),
        30.0,
    )
    .1;
    assert!(matches!(error(&few, 0.2), SparseError::NotDense { placed: 16, .. }));
    assert_eq!(error(&Recording::default(), 0.2), SparseError::NoFrames);
    assert!(Rebuilder::new(&Sole::new(&grid()).unwrap()).rebuild(&[(CELLS, 1.0)]).is_err());
    for method in METHODS {
        assert!(nmse(&run(&frames, method, 1e-9)).is_finite());
    }
}

#[test]
fn the_pursuit_agrees_with_scikit_learn() {
    #[derive(serde::Deserialize)]
    struct Problem {
        cells: Vec<[usize; 2]>,
        values: Vec<f64>,
        atoms: usize,
    }
    #[derive(serde::Deserialize)]
    struct Fixture {
        rows: usize,
        columns: usize,
        problems: Vec<Problem>,
        grids: Vec<Vec<f64>>,
    }
    // From `xtask/peers/sparse.py --fixture`.
    let fixture: Fixture =
        serde_json::from_str(include_str!("fixtures/scikit-learn-omp.json")).unwrap();
    for (problem, theirs) in fixture.problems.iter().zip(&fixture.grids) {
        let ours = Pursuit::new(fixture.rows, fixture.columns).solve(
            &problem.cells,
            &problem.values,
            problem.atoms,
        );
        assert!(
            ours.len() == theirs.len()
                && ours.iter().zip(theirs).all(|(a, b)| (a - b).abs() < 1e-6)
        );
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn a_plan_survives_the_wire_and_any_plan_that_decodes_is_safe(
        edits in prop::collection::vec((0..40usize, any::<u8>()), 0..3),
        readings in prop::collection::vec(prop_oneof![Just(0), Just(u32::MAX), any::<u32>()], CELLS),
    ) {
        let plan = Rebuilder::new(&Sole::new(&grid()).unwrap()).plan(0.2);
        let mut bytes = plan.encode();
        prop_assert_eq!(SamplingPlan::decode(&bytes, CELLS), Some(plan));
        prop_assert_eq!(SamplingPlan::decode(&bytes[1..], CELLS), None);
        bytes.truncate(bytes.len() - 4);
        edits.iter().for_each(|&(at, byte)| bytes[at] = byte);
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        if let Some(plan) = SamplingPlan::decode(&bytes, CELLS) {
            let mut sampler = Sampler::default();
            for frame in 0..20 {
                let mut seen = [false; CELLS];
                sampler.sample(&plan, |cell| {
                    assert!(!std::mem::replace(&mut seen[cell], true));
                    readings[(cell + frame) % CELLS]
                });
            }
        }
    }

    #[test]
    fn any_readings_are_rebuilt_into_numbers(
        frames in prop::collection::vec(prop::collection::vec((0..CELLS, prop::num::f32::ANY), 0..40), 1..40),
    ) {
        let mut host = Rebuilder::new(&Sole::new(&grid()).unwrap());
        for reads in frames {
            prop_assert!(host.rebuild(&reads).unwrap().iter().all(|value| value.is_finite()));
        }
        prop_assert!(SamplingPlan::decode(&host.plan(0.2).encode(), CELLS).is_some());
    }
}
