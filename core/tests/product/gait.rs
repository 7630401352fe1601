//! Stance and swing.

use evenstep_core::assessment::Strategy;
use evenstep_core::gait::{Event, Stage, Step};
use evenstep_core::insole::{Foot, Frame, FrameSink, Layout, PerFoot, Recording, Sensor};
use evenstep_core::session::{Session, SessionOptions};
use evenstep_core::simulate::walker::Activity::{ShiftWeight, Sit, Stand, Walk};
use evenstep_core::simulate::walker::{Walker, WalkerOptions};
use proptest::prelude::*;

use crate::{
    altered, analyze, assert_same_times, layout, load, public, record, seeded, walk, walker,
};

#[track_caller]
fn assert_finds_every_step(walker: &Walker, recording: &Recording, within_s: f64) {
    let (mut found, truth) = (analyze(recording).steps, walker.steps());
    found.retain(|step| !step.cut_off);
    assert!(truth.len() > 10);
    for step in &truth {
        let is_it = |f: &Step| {
            f.foot == step.foot
                && (f.contact_s - step.contact_s).abs().max((f.off_s - step.off_s).abs())
                    <= within_s
        };
        let near = found
            .iter()
            .find(|f| f.foot == step.foot && f.off_s > step.contact_s)
            .map(|f| (f.contact_s, f.off_s));
        assert!(found.iter().any(is_it), "{step:?} was found as {near:?}");
    }
    assert_eq!(found.len(), truth.len());
}

/// A real walk where there is one, and a simulated one besides.
fn walks() -> Vec<Recording> {
    let real = Some(public("gaitpdb/JuPt17_01.txt.gz"))
        .filter(|path| path.exists())
        .map(|path| load(&[path]));
    real.into_iter()
        .chain([walk(30.0, |w| *w = WalkerOptions::hemiparetic(Foot::Right).walking_for_s(30.0))])
        .collect()
}

#[test]
fn every_rate_and_layout_gives_the_walkers_steps() {
    let walker = walker(30.0, |_| {});
    for name in ["single", "loadsol", "gaitpdb", "stappone", "moticon", "pedar"] {
        for rate_hz in [25.0, 100.0, 500.0] {
            assert_finds_every_step(
                &walker,
                &record(&walker, &layout(name), rate_hz),
                0.02 + 1.0 / rate_hz,
            );
        }
    }
}

#[test]
fn an_uneven_rate_is_no_gap() {
    let walker = walker(30.0, |_| {});
    let mut index = 0u64;
    let uneven = altered(&record(&walker, &layout("gaitpdb"), 500.0), |_, _, _| {
        index += 1;
        (index / 2).pow(2) % 23 < 7
    });
    assert_finds_every_step(&walker, &uneven, 0.03);
    assert_eq!(analyze(&uneven).summary.steady_steps as usize, walker.steps().len() - 4);
}

#[test]
fn stroke_gaits_are_followed_down_to_strides_of_over_five_seconds() {
    for strategy in Strategy::ALL.iter().copied().map(Some).chain([None]) {
        for speed_mps in [0.9, 0.3, 0.05] {
            let walker = walker(0.0, |w| {
                *w = WalkerOptions::hemiparetic(Foot::Left).walking_for_s(60.0);
                (w.speed_mps, w.strategy, w.swing_ratio) = (speed_mps, strategy, 1.7);
            });
            let within_s = 0.04 / speed_mps.sqrt();
            assert_finds_every_step(&walker, &record(&walker, &layout("gaitpdb"), 100.0), within_s);
        }
    }
}

#[test]
fn a_dragged_toe_is_neither_a_step_nor_an_announced_contact() {
    let walker = walker(0.0, |w| {
        *w = WalkerOptions::hemiparetic(Foot::Left).walking_for_s(40.0);
        w.toe_drag_share = 0.25;
    });
    let recording = record(&walker, &layout("gaitpdb"), 100.0);
    assert_finds_every_step(&walker, &recording, 0.05);
    let contacts =
        events(&recording).iter().filter(|event| matches!(event, Event::Contact { .. })).count();
    assert!(contacts <= walker.steps().len() + 2, "{contacts}");
}

#[test]
fn a_shuffle_with_short_swings_and_a_loaded_foot_is_walking() {
    let quick = altered(&walk(60.0, |w| w.speed_mps = 0.25), |_, time_s, readings| {
        *time_s *= 0.3;
        readings[5] = readings[5].max(70.0);
        true
    });
    let summary = analyze(&quick).summary;
    assert_eq!(summary.steps, walker(60.0, |w| w.speed_mps = 0.25).landings());
    assert!(summary.left.swing_s.unwrap() < 0.25);
}

#[test]
fn standing_shifting_weight_and_sitting_are_not_steps() {
    let rests = [
        Stand(120.0),
        ShiftWeight(60.0),
        Stand(5.0),
        Sit(120.0),
        Stand(10.0),
        Sit(5.0),
        Stand(10.0),
    ];
    for name in ["single", "gaitpdb", "stappone", "moticon"] {
        for (seed, noise_share) in [(1, 0.0), (2, 0.005), (3, 0.012), (4, 0.001)] {
            let cold = walker(0.0, |w| {
                (w.activities, w.seed, w.noise_share) = (rests.into(), seed, noise_share)
            });
            let contacts_s: Vec<f64> = analyze(&record(&cold, &layout(name), 50.0))
                .steps
                .iter()
                .map(|step| step.contact_s)
                .collect();
            assert_eq!(contacts_s, [0.0; 0], "{name} {seed}");
            let activities = [&[Walk(20.0)], &rests[..], &[Walk(20.0), Stand(2.0)]].concat();
            let warm = walker(0.0, |w| {
                (w.activities, w.seed, w.noise_share) = (activities, seed, noise_share)
            });
            let summary = analyze(&record(&warm, &layout(name), 50.0)).summary;
            assert_eq!((summary.steps, summary.bouts), (warm.landings(), 2), "{name} {seed}");
            assert!((34.0..40.0).contains(&summary.walking_s), "{}", summary.walking_s);
        }
    }
}

#[test]
fn rocking_from_foot_to_foot_is_not_walking_at_any_tempo() {
    for name in ["single", "gaitpdb"] {
        for (rate_hz, depth) in [(0.2, 0.45), (0.5, 0.35), (0.5, 0.5), (1.0, 0.4)] {
            let (mut recording, layout) = (Recording::default(), layout(name));
            Foot::BOTH.into_iter().for_each(|foot| recording.layout(foot, &layout));
            for (index, (foot, side)) in
                (0..6000).flat_map(|i| [(i, (Foot::Left, 1.0)), (i, (Foot::Right, -1.0))])
            {
                let time_s = f64::from(index) / 100.0;
                let load =
                    700.0 * (0.5 + side * depth * (std::f64::consts::TAU * rate_hz * time_s).sin());
                recording.frame(&Frame::new(
                    foot,
                    time_s,
                    &vec![load as f32; layout.sensor_count()],
                ));
            }
            assert_eq!(analyze(&recording).summary.steps, 0, "{name} at {rate_hz} Hz");
        }
    }
}

#[test]
fn first_and_last_steps_and_pauses_are_not_steady() {
    let steps = analyze(&walk(0.0, |w| {
        w.activities = vec![Stand(2.0), Walk(12.0), Stand(1.5), Walk(12.0), Stand(2.0)]
    }))
    .steps;
    for foot in Foot::BOTH {
        let own: Vec<&Step> = steps.iter().filter(|step| step.foot == foot).collect();
        let pause = own.iter().position(|step| step.stance_s > 2.0).unwrap();
        let unsteady: Vec<usize> = (0..own.len()).filter(|&index| !own[index].steady).collect();
        assert_eq!(unsteady, [0, pause, pause + 1, own.len() - 1]);
    }
}

#[test]
fn a_steps_times_are_those_of_the_walker() {
    let walker = walker(0.0, |w| *w = WalkerOptions::hemiparetic(Foot::Right).walking_for_s(90.0));
    let analysis = analyze(&record(&walker, &layout("gaitpdb"), 100.0));
    for (step, truth) in analysis.steps.iter().skip(2).zip(walker.steps().windows(4)) {
        let [own, other, this, next] = truth else { unreachable!() };
        let support_s = other.off_s - this.contact_s + this.off_s - next.contact_s;
        let expected = [
            this.contact_s - own.off_s,
            this.contact_s - own.contact_s,
            this.contact_s - other.contact_s,
            support_s,
        ];
        for (found, expected) in [step.swing_s, step.stride_s, step.step_s, step.double_support_s]
            .into_iter()
            .zip(expected)
        {
            assert!((found.unwrap() - expected).abs() < 0.04, "{found:?} against {expected}");
        }
        let features = &step.features;
        let stages_s =
            features.contact_stage_s + features.midstance_stage_s + features.propulsive_stage_s;
        assert!((f64::from(stages_s) - step.stance_s).abs() < 1e-3);
    }
    let summary = analysis.summary;
    assert_eq!(
        (summary.longer_swing, summary.longer_stance),
        (Some(Foot::Right), Some(Foot::Left))
    );
    assert!((summary.swing_ratio.unwrap() - 1.35).abs() < 0.04, "{:?}", summary.swing_ratio);
    // Over a stride the two feet together carry the body's weight.
    let carried_n = (summary.left.impulse.unwrap() + summary.right.impulse.unwrap())
        / summary.left.stride_s.unwrap();
    assert!((carried_n / (75.0 * 9.81) - 1.0).abs() < 0.05, "{carried_n}");
}

#[test]
fn a_landing_counts_though_the_data_stops_in_its_stance() {
    for recording in walks() {
        let whole = analyze(&recording).steps;
        for end_s in (0..24).map(|tick| 20.0 + 0.07 * f64::from(tick)) {
            let steps = analyze(&altered(&recording, |_, time_s, _| *time_s < end_s)).steps;
            let landed = |margin_s| whole.iter().filter(|s| s.contact_s < end_s - margin_s).count();
            assert!((landed(0.2)..=landed(0.0)).contains(&steps.len()), "cut at {end_s} s");
            for (step, truth) in steps.iter().zip(&whole).filter(|(step, _)| step.cut_off) {
                let errors_s = [
                    step.contact_s - truth.contact_s,
                    step.swing_s.unwrap() - truth.swing_s.unwrap(),
                    step.off_s - end_s,
                ];
                assert!(errors_s.iter().all(|error_s| error_s.abs() < 0.021), "{errors_s:?}");
                assert!(!step.steady && step.double_support_s.is_none() && truth.off_s > end_s);
                assert_eq!((step.features.cop_path, step.features.peak_heel), (None, None));
            }
        }
    }
}

#[test]
fn standing_is_no_step_wherever_the_data_stops() {
    let activities =
        vec![Stand(2.0), Walk(10.0), Stand(8.0), ShiftWeight(12.0), Sit(6.0), Stand(4.0)];
    let walker = walker(0.0, |w| w.activities = activities);
    for name in ["single", "gaitpdb"] {
        let recording = record(&walker, &layout(name), 50.0);
        for end_s in (0..90).map(|tick| 14.0 + 0.31 * f64::from(tick)) {
            let summary = analyze(&altered(&recording, |_, time_s, _| *time_s < end_s)).summary;
            assert_eq!(summary.steps, walker.landings(), "{name} cut at {end_s} s");
        }
    }
}

#[test]
fn a_gap_is_never_a_swing() {
    let whole = walk(60.0, |_| {});
    let gaps_s = [10.0..10.2, 20.3..20.75, 30.1..32.0, 40.0..47.0];
    let broken = analyze(&altered(&whole, |foot, time_s, _| {
        *foot == Foot::Right || !gaps_s.iter().any(|gap| gap.contains(time_s))
    }));
    let whole = analyze(&whole);
    for step in broken.steps.iter().filter(|step| step.foot == Foot::Left) {
        let original = whole
            .steps
            .iter()
            .find(|s| s.foot == step.foot && (s.contact_s - step.contact_s).abs() < 0.25)
            .unwrap();
        let from_s = original.contact_s - original.swing_s.unwrap_or(0.0);
        let touches = gaps_s.iter().any(|gap| gap.start < original.off_s && gap.end > from_s);
        assert!(!(touches && step.steady), "{step:?}");
        assert!(
            step.swing_s.is_none_or(|swing_s| (swing_s - original.swing_s.unwrap()).abs() < 0.02)
        );
    }
    assert_eq!(broken.summary.right.steps, whole.summary.right.steps);
    assert!(
        (broken.summary.swing_ratio.unwrap() - whole.summary.swing_ratio.unwrap()).abs() < 0.01
    );
    assert!(
        broken.warnings[0].contains("left foot's samples are missing, with 4 gaps"),
        "{:?}",
        broken.warnings
    );
}

#[test]
fn drift_spikes_and_drop_outs_leave_the_steps_alone() {
    for recording in walks() {
        let mut index = 0;
        let rough = altered(&recording, |_, time_s, readings| {
            index += 1;
            for reading in readings.iter_mut() {
                *reading = *reading * (1.0 - *time_s as f32 / 200.0) + 30.0 + *time_s as f32;
            }
            match index % 997 {
                _ if *time_s < 6.0 => {}
                0..8 => readings.fill(0.0),
                500 => readings[2] = 65_535.0,
                _ => {}
            }
            true
        });
        let (mut found, mut expected) = (analyze(&rough).steps, analyze(&recording).steps);
        // A drop-out on an edge rightly makes that step unsteady.
        found.iter_mut().chain(&mut expected).for_each(|step| step.steady = true);
        assert_same_times(&found, &expected, 0.06);
    }
}

#[test]
fn a_dead_sensor_a_dead_insole_and_a_missing_foot_are_named() {
    let whole = walk(30.0, |_| {});
    let steps = analyze(&whole).summary.left.steps;
    type Fault = fn(f64, &mut [f32]);
    let faults: [(Option<Fault>, &str); 6] = [
        (Some(|_, readings| readings[4] = 900.0), "right sensor 5 hardly changed"),
        (Some(|time_s, readings| readings[0] *= f32::from(time_s < 15.0)), "right sensor 1"),
        (Some(|time_s, readings| readings[5] = (977.0 * time_s).sin() as f32), "right sensor 6"),
        (Some(|_, readings| readings[..3].fill(0.0)), "right sensor 1, 2, 3"),
        (Some(|_, readings| readings.fill(7.0)), "right insole shows no steps"),
        (None, "no data from the right foot"),
    ];
    for (fault, warning) in faults {
        let analysis = analyze(&altered(&whole, |foot, time_s, readings| {
            *foot == Foot::Left || fault.map(|fault| fault(*time_s, readings)).is_some()
        }));
        assert_eq!(analysis.summary.left.steps, steps);
        assert!(
            analysis.warnings.iter().any(|said| said.contains(warning)),
            "{:?}",
            analysis.warnings
        );
    }
}

#[test]
fn a_layout_with_one_heel_sensor_still_times_the_heel_strike() {
    let places = [(0.83, 0.2), (0.67, 0.2), (0.78, 0.6), (0.65, 0.5), (0.63, 0.8), (0.18, 0.5)];
    let layout =
        Layout::placed("front-heavy", places.map(|(ap, ml)| Sensor::at(ap, ml)).into()).unwrap();
    let walker = walker(30.0, |_| {});
    assert_finds_every_step(&walker, &record(&walker, &layout, 100.0), 0.02);
}

fn events(recording: &Recording) -> Vec<Event> {
    let mut session = Session::new(SessionOptions::default());
    Foot::BOTH
        .into_iter()
        .for_each(|foot| session.layout(foot, recording.layout_of(foot).unwrap()));
    let mut events = Vec::new();
    for frame in recording.frames() {
        session.frame(&frame);
        events.extend(session.take_events());
    }
    events
}

#[test]
fn a_stance_is_announced_stage_by_stage_however_the_foot_lands() {
    for strategy in Strategy::ALL.iter().copied().map(Some).chain([None]) {
        let heard: String = (events(&walk(20.0, |w| w.strategy = strategy)).iter())
            .filter_map(|event| match *event {
                Event::Contact { foot: Foot::Left, .. } => Some('c'),
                Event::Stage { foot: Foot::Left, stage, .. } => {
                    Some(if stage == Stage::Midstance { 'm' } else { 'p' })
                }
                Event::FootOff { foot: Foot::Left, .. } => Some('o'),
                _ => None,
            })
            .collect();
        assert!(heard.starts_with(&"cmpo".repeat(14)), "{strategy:?}: {heard}");
    }
}

#[test]
fn swapping_the_feet_mirrors_the_result() {
    for recording in walks() {
        let swapped = analyze(&altered(&recording, |foot, _, _| {
            std::mem::replace(foot, foot.other()) != *foot
        }));
        let mut expected = analyze(&recording);
        expected.steps.iter_mut().for_each(|step| step.foot = step.foot.other());
        assert_eq!(swapped.steps, expected.steps);
        assert_eq!(
            (&swapped.summary.left, &swapped.assessment.left),
            (&expected.summary.right, &expected.assessment.right)
        );
        assert_eq!(swapped.summary.longer_swing, expected.summary.longer_swing.map(Foot::other));
        assert_eq!(swapped.assessment.deviation, expected.assessment.deviation);
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn offset_and_gain_leave_the_steps_alone(
        gains in [-3.0..3.0f32, -3.0..3.0f32],
        offsets in prop::array::uniform16(-500.0..3000.0f32),
    ) {
        for recording in walks() {
            let changed = altered(&recording, |foot, _, readings| {
                for (reading, offset) in readings.iter_mut().zip(&offsets[8 * *foot as usize..]) {
                    *reading = (*reading + offset) * 10f32.powf(gains[*foot as usize]);
                }
                true
            });
            assert_same_times(&analyze(&changed).steps, &analyze(&recording).steps, 0.002);
        }
    }

    #[test]
    fn chunking_and_interleaving_leave_the_result_alone(chunks in prop::collection::vec(1..700usize, 1..9)) {
        for recording in walks() {
            let mut feet = PerFoot::from_fn(|foot| recording.frames().filter(move |frame| frame.foot == foot).peekable());
            let mut session = Session::new(SessionOptions::default());
            Foot::BOTH.into_iter().for_each(|foot| session.layout(foot, recording.layout_of(foot).unwrap()));
            for &count in chunks.iter().cycle() {
                let next_s = PerFoot::from_fn(|foot| feet[foot].peek().map_or(f64::MAX, |frame| frame.time_s));
                let foot = if next_s.left < next_s.right { Foot::Left } else { Foot::Right };
                if feet[foot].by_ref().take(count).map(|frame| session.frame(&frame)).count() == 0 {
                    break;
                }
            }
            prop_assert_eq!(session.finish().unwrap(), analyze(&recording));
        }
    }

    #[test]
    fn no_frame_panics_or_leaves_a_number_that_is_not_finite(
        faults in prop::collection::vec((0..4000usize, any::<f64>(), any::<f32>(), 0..4u8), 1..60),
    ) {
        let mut index = 0;
        let analysis = analyze(&altered(&walk(20.0, |_| {}), |_, time_s, readings| {
            index += 1;
            for &(_, any_time, any_reading, kind) in faults.iter().filter(|fault| fault.0 == index) {
                match kind {
                    0 => *time_s = any_time,
                    1 => readings[index % 8] = f32::NAN,
                    _ => readings[index % 8] = any_reading,
                }
            }
            true
        }));
        let json = serde_json::to_string(&analysis).unwrap();
        prop_assert_eq!(serde_json::from_str::<evenstep_core::session::Analysis>(&json).unwrap(), analysis);
    }
}
