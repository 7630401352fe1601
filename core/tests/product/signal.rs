//! A fault of the sensor is never a finding about the person.

use evenstep_core::assessment::{NotAssessed, Strategy};
use evenstep_core::feedback::{CueKind, CueSettings};
use evenstep_core::gait::{Event, SignalFault};
use evenstep_core::insole::{Foot, FrameSink, Layout, Recording, Sensor};
use evenstep_core::session::{Analysis, Session, SessionOptions};
use evenstep_core::simulate::walker::Activity::{ShiftWeight, Sit, Stand};

use crate::{
    Desk, altered, analyze, assert_same_times, assert_warns, keep, layout, record, walk, walker,
};

fn faults(analysis: &Analysis, foot: Foot) -> &[SignalFault] {
    &analysis.summary.foot(foot).quality.as_ref().unwrap().faults
}

#[track_caller]
fn assert_not_called_impaired(analysis: &Analysis) {
    let found = &analysis.assessment;
    assert!(found.left.strategies.is_empty() && found.right.strategies.is_empty(), "{found:?}");
    assert!(found.deviation.is_none_or(|deviation| deviation < 2.0), "{:?}", found.deviation_parts);
}

#[test]
fn a_clean_signal_is_neither_changed_nor_delayed() {
    let recording = walk(30.0, |_| {});
    let mut session = Session::new(SessionOptions::default());
    Foot::BOTH.into_iter().for_each(|foot| session.layout(foot, &layout("gaitpdb")));
    let mut contacts = 0;
    for frame in recording.frames() {
        session.frame(&frame);
        for event in session.take_events() {
            if let Event::Contact { time_s, .. } = event {
                assert_eq!(time_s, frame.time_s);
                contacts += 1;
            }
        }
    }
    let analysis = session.finish().unwrap();
    let quality = analysis.summary.left.quality.unwrap();
    assert!(contacts > 40 && analysis.warnings.is_empty() && quality.faults.is_empty());
    assert_eq!((quality.smoothing_s, quality.dropped_frames), (0.0, 0));
}

#[test]
fn cheap_sensors_keep_their_steps_and_give_no_false_finding() {
    for (seed, speed_mps) in [(1, 1.25), (2, 0.8), (3, 0.4), (4, 0.2)] {
        let walker =
            walker(60.0, |w| (w.seed, w.speed_mps, w.has_cheap_sensors) = (seed, speed_mps, true));
        let analysis = analyze(&record(&walker, &layout("gaitpdb"), 100.0));
        assert!(analysis.summary.steps.abs_diff(walker.landings()) <= 2, "{speed_mps} m/s");
        assert_not_called_impaired(&analysis);
        assert_warns(&analysis, "runs out of range");
    }
}

#[test]
fn cheap_sensors_find_no_steps_in_standing() {
    for (seed, name) in [(1, "gaitpdb"), (2, "single"), (3, "loadsol"), (4, "stappone")] {
        let activities = vec![Stand(120.0), ShiftWeight(40.0), Stand(5.0), Sit(60.0), Stand(10.0)];
        let still =
            walker(0.0, |w| (w.seed, w.activities, w.has_cheap_sensors) = (seed, activities, true));
        assert_eq!(analyze(&record(&still, &layout(name), 100.0)).summary.steps, 0, "{name}");
    }
}

#[test]
fn every_fill_value_is_missing_data() {
    let whole = walk(30.0, |_| {});
    for fill in [-1.0, -999.0, 65_535.0] {
        let is_lost = |time_s: f64| time_s % 0.37 < 0.03;
        let filled = analyze(&altered(&whole, |_, time_s, readings| {
            if is_lost(*time_s) {
                readings.fill(fill);
            }
            true
        }));
        let holed = analyze(&altered(&whole, |_, time_s, _| !is_lost(*time_s)));
        assert_same_times(&filled.steps, &holed.steps, 0.0);
        assert!(filled.summary.left.quality.unwrap().missing_share > 0.05);
    }
}

#[test]
fn a_low_rate_is_not_taken_for_uneven_steps() {
    let walker = walker(120.0, |w| (w.variability, w.speed_mps) = (0.03, 0.6));
    let swing_cv = |rate_hz| {
        let left = analyze(&record(&walker, &layout("gaitpdb"), rate_hz)).assessment.left;
        left.variability.unwrap().swing_cv
    };
    assert!(swing_cv(33.0).unwrap() < 1.15 * swing_cv(200.0).unwrap());
    assert_eq!(swing_cv(20.5), None);
}

#[test]
fn on_off_switches_give_steps_but_no_strategy() {
    let switches = altered(&walk(40.0, |_| {}), |_, _, readings| {
        readings.iter_mut().for_each(|reading| *reading = f32::from(*reading > 20.0));
        true
    });
    let analysis = analyze(&switches);
    assert!(analysis.summary.steps.abs_diff(walker(40.0, |_| {}).landings()) <= 2);
    assert_eq!(analysis.assessment.left.not_assessed, Some(NotAssessed::SensorRange));
    assert_not_called_impaired(&analysis);
}

#[test]
fn a_weak_sensor_is_named_and_is_no_strategy() {
    let whole = walk(40.0, |_| {});
    for (sensors, words) in
        [(0..1, "left sensor 1 reads far less"), (0..3, "its sensor seems weak")]
    {
        let analysis = analyze(&altered(&whole, |foot, _, readings| {
            let weak = &mut readings[if *foot == Foot::Left { sensors.clone() } else { 0..0 }];
            weak.iter_mut().for_each(|reading| *reading *= 0.2);
            true
        }));
        assert_warns(&analysis, words);
        assert!(analysis.assessment.left.strategies.is_empty());
    }
}

#[test]
fn a_sensor_that_fails_late_in_a_walk_is_named_and_gives_no_cue() {
    let broken = altered(&walk(300.0, |_| {}), |foot, time_s, readings| {
        if *foot == Foot::Left && *time_s > 270.0 {
            readings[..3].fill(0.0);
        }
        true
    });
    let (mut options, mut cues) = (SessionOptions::default(), CueSettings::default());
    cues.speech = true;
    options.cues = Some(cues);
    let mut session = Session::new(options);
    Foot::BOTH.into_iter().for_each(|foot| session.layout(foot, &layout("gaitpdb")));
    let mut heard: Vec<CueKind> = Vec::new();
    for frame in broken.frames() {
        session.frame(&frame);
        heard.extend(session.take_cues().map(|cue| cue.kind));
    }
    let analysis = session.finish().unwrap();
    assert_eq!((heard, faults(&analysis, Foot::Left)), (vec![], &[SignalFault::SilentHeel][..]));
    assert_warns(&analysis, "left sensor 1, 2, 3 hardly changed from 27");
    assert_not_called_impaired(&analysis);
}

/// The same walk with nothing felt under the front of the left foot.
fn without_forefoot(strategy: Option<Strategy>, feet: &[Foot]) -> Recording {
    altered(&walk(40.0, |w| w.strategy = strategy), |foot, _, readings| {
        readings[if *foot == Foot::Left { 5 } else { 8 }..].fill(0.0);
        feet.contains(foot)
    })
}

#[test]
fn the_other_foot_tells_heel_walking_from_a_dead_forefoot() {
    let dead = analyze(&without_forefoot(None, &Foot::BOTH));
    assert_eq!(faults(&dead, Foot::Left)[0], SignalFault::SilentForefoot);
    assert_eq!((dead.summary.left.stance_s, dead.summary.swing_ratio), (None, None));
    assert_not_called_impaired(&dead);
    let heel = analyze(&without_forefoot(Some(Strategy::HeelWalking), &Foot::BOTH));
    assert_eq!(heel.assessment.left.strategies, [Strategy::HeelWalking]);
}

#[test]
fn with_one_insole_both_are_named_unless_earlier_walks_can_tell() {
    let unclear = without_forefoot(Some(Strategy::HeelWalking), &[Foot::Left]);
    let analysis = analyze(&unclear);
    assert_eq!(analysis.assessment.left.not_assessed, Some(NotAssessed::HeelWalkingOrDeadSensor));
    assert_warns(&analysis, "heel walking or a dead sensor");
    for before in [Some(Strategy::HeelWalking), None] {
        let desk = Desk::new();
        let store = desk.store();
        keep(&store, &walk(40.0, |w| w.strategy = before), |_| {});
        let left = keep(&store, &unclear, |_| {}).assessment.left;
        assert_eq!(left.strategies, before.as_slice());
        assert_eq!(left.not_assessed, before.is_none().then_some(NotAssessed::SensorFault));
    }
}

#[test]
fn a_heel_sensor_alone_gives_stored_contacts_and_strides() {
    let walker = walker(40.0, |_| {});
    let heel = Layout::placed("heel", vec![Sensor::at(0.1, 0.5)]).unwrap();
    let mut recording = Recording::default();
    Foot::BOTH.into_iter().for_each(|foot| recording.layout(foot, &heel));
    for mut frame in record(&walker, &layout("gaitpdb"), 100.0).frames() {
        frame.pressure = &frame.pressure[..1];
        recording.frame(&frame);
    }
    let desk = Desk::new();
    let analysis = keep(&desk.store(), &recording, |_| {});
    assert!(analysis.summary.steps.abs_diff(walker.landings()) <= 2);
    assert!((analysis.summary.cadence_spm.unwrap() - 109.0).abs() < 1.5);
    assert!(desk.store().steps(1).map(Result::unwrap).eq(analysis.steps.iter().cloned()));
    assert!(analysis.steps.iter().all(|step| step.contact_only));
}

#[test]
fn clocks_that_disagree_leave_no_step_time_in_the_store() {
    for offset_s in [0.1, -0.25, 0.55] {
        let apart = altered(&walk(30.0, |_| {}), |foot, time_s, _| {
            *time_s += if *foot == Foot::Right { offset_s } else { 0.0 };
            true
        });
        let desk = Desk::new();
        let summary = keep(&desk.store(), &apart, |_| {}).summary;
        // Half a stride apart, a last landing falls on the other foot's and looks like a hop.
        let lost = u32::from(offset_s == 0.55);
        assert_eq!(
            (summary.steps + lost, summary.step_ratio),
            (walker(30.0, |_| {}).landings(), None)
        );
        assert!(desk.store().steps(1).all(|step| step.unwrap().step_s.is_none()), "{offset_s}");
    }
}
