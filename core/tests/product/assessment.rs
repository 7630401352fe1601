//! Findings, and the cases in which there are none.

use evenstep_core::assessment::{NotAssessed, Part, Strategy};
use evenstep_core::insole::{Foot, FrameSink, Layout, Recording};
use evenstep_core::protocol::Family;
use evenstep_core::recording::trace::Trace;
use evenstep_core::simulate::insoles::{Options, write_trace};
use evenstep_core::simulate::walker::WalkerOptions;

use crate::{altered, analyze, analyze_with, layout, load, public, record, walk, walker};

fn hemiparetic(walk_s: f64, change: impl FnOnce(&mut WalkerOptions)) -> Recording {
    walk(0.0, |options| {
        *options = WalkerOptions::hemiparetic(Foot::Left).walking_for_s(walk_s);
        change(options);
    })
}

#[test]
fn a_strategy_is_found_on_its_own_side_of_any_placed_layout() {
    let dense = Layout::dense("dense", Foot::Right, 8, &[true; 160], Some(1.0)).unwrap();
    for layout in [layout("gaitpdb"), layout("moticon"), layout("pedar"), layout("loadsol"), dense]
    {
        for strategy in Strategy::ALL.iter().copied().map(Some).chain([None]) {
            let walker = walker(20.0, |w| (w.affected, w.strategy) = (Some(Foot::Right), strategy));
            let assessment = analyze(&record(&walker, &layout, 50.0)).assessment;
            assert_eq!(
                assessment.right.strategies,
                Vec::from_iter(strategy),
                "{}: {:?}",
                layout.name(),
                assessment.right.measures
            );
            assert_eq!(
                (assessment.left.strategies, assessment.left.not_assessed),
                (Vec::new(), None),
                "{}",
                layout.name()
            );
        }
    }
}

#[test]
fn the_share_of_steps_is_reported_and_decides() {
    for (share, is_found) in [(0.25, false), (0.75, true)] {
        let recording = hemiparetic(200.0, |w| {
            (w.strategy, w.strategy_share) = (Some(Strategy::PlanarStride), share)
        });
        let finding = analyze(&recording).assessment.left.findings[1];
        assert!(
            finding.strategy == Strategy::PlanarStride
                && finding.found == is_found
                && (finding.share - share).abs() < 0.1
        );
    }
}

#[test]
fn what_cannot_be_told_is_not_assessed_with_the_reason() {
    let healthy = walker(40.0, |_| {});
    let whole = record(&healthy, &layout("gaitpdb"), 100.0);
    let without = |sensors: &'static [usize]| {
        altered(&whole, |_, _, readings| {
            sensors.iter().all(|&sensor| std::mem::replace(&mut readings[sensor], 0.0) >= 0.0)
        })
    };
    let cases = [
        (walk(5.0, |_| {}), NotAssessed::TooFewSteps),
        (record(&healthy, &layout("single"), 100.0), NotAssessed::TooFewSensors),
        (record(&healthy, &layout("stappone"), 100.0), NotAssessed::TooFewSensors),
        (record(&healthy, &layout("gaitpdb"), 12.0), NotAssessed::PoorData),
        (altered(&whole, |_, time_s, _| *time_s % 0.5 < 0.3), NotAssessed::PoorData),
        (altered(&whole, |foot, _, _| *foot == Foot::Right), NotAssessed::NoData),
        (without(&[0]), NotAssessed::SensorFault),
        (without(&[0, 1, 2]), NotAssessed::SensorFault),
        (without(&[5]), NotAssessed::SensorFault),
        (
            altered(&whole, |_, _, readings| {
                let load = readings.iter().sum();
                readings.fill(load);
                true
            }),
            NotAssessed::SensorFault,
        ),
    ];
    for (recording, reason) in cases {
        let left = analyze(&recording).assessment.left;
        assert_eq!(
            (left.not_assessed, left.strategies, left.mobility, left.mahalanobis),
            (Some(reason), Vec::new(), None, None)
        );
    }
    // A heel that is never put down reads the same, but then the rest of the foot has the weight in time.
    let tiptoe = altered(
        &hemiparetic(40.0, |w| w.strategy = Some(Strategy::LowHeelPressure)),
        |foot, _, readings| {
            readings[..if *foot == Foot::Left { 3 } else { 0 }].fill(0.0);
            true
        },
    );
    assert_eq!(analyze(&tiptoe).assessment.left.strategies, [Strategy::LowHeelPressure]);
}

#[test]
fn asymmetry_has_its_direction_and_shows_tiring() {
    let steady =
        analyze_with(&hemiparetic(300.0, |_| {}), |o| o.affected = Some(Foot::Left.into()))
            .assessment
            .asymmetry;
    let (swing, push_off) = (steady.swing.unwrap(), steady.relative_push_off.unwrap());
    assert_eq!((swing.larger, push_off.larger), (Some(Foot::Left), Some(Foot::Right)));
    // Two swings that each vary by 5 % give a ratio that varies by 7 %.
    assert!(
        (swing.variability.unwrap() / 1.35 - 0.07).abs() < 0.02
            && swing.drift.unwrap().abs() < 0.05,
        "{swing:?}"
    );
    assert!(steady.overall_affected_over_other.unwrap() > 1.4);
    let tiring = analyze(&hemiparetic(300.0, |w| w.fatigue_per_min = 0.06)).assessment.asymmetry;
    assert!((tiring.swing.unwrap().drift.unwrap() - 0.2).abs() < 0.06, "{:?}", tiring.swing);
}

#[test]
fn a_difference_in_gain_is_not_taken_for_a_difference_in_load() {
    let even = walk(40.0, |_| {});
    assert!(analyze(&even).assessment.asymmetry.loads_are_comparable);
    let assessment = analyze(&altered(&even, |foot, _, readings| {
        readings
            .iter_mut()
            .for_each(|reading| *reading *= if *foot == Foot::Left { 1.3 } else { 1.0 });
        true
    }))
    .assessment;
    assert!(
        !assessment.asymmetry.loads_are_comparable
            && assessment.notes[0].contains("left insole reads")
    );
    assert!(assessment.asymmetry.relative_push_off.unwrap().value < 1.02);
}

#[test]
fn the_deviation_grows_with_impairment_and_is_the_sum_of_its_parts() {
    let recordings = [
        walk(90.0, |_| {}),
        hemiparetic(90.0, |_| {}),
        hemiparetic(90.0, |w| w.strategy = Some(Strategy::LowHeelPressure)),
    ];
    let [healthy, uneven, worse] = recordings.map(|recording| analyze(&recording).assessment);
    assert!(
        healthy.deviation < Some(2.0)
            && Some(2.0) < uneven.deviation
            && uneven.deviation < worse.deviation,
        "{:?}",
        [&healthy, &uneven, &worse].map(|a| a.deviation)
    );
    let sum: f64 = worse.deviation_parts.iter().map(|part| part.contribution).sum();
    assert!((worse.deviation.unwrap() - sum.exp().ln_1p()).abs() < 1e-3);
    assert!(worse.left.mahalanobis.unwrap().heel > 1.5 * worse.right.mahalanobis.unwrap().heel);
}

#[test]
fn on_another_insole_model_only_timing_is_compared() {
    let assessment = analyze(&record(&walker(40.0, |_| {}), &layout("moticon"), 100.0)).assessment;
    let parts: Vec<Part> = assessment.deviation_parts.iter().map(|part| part.part).collect();
    assert_eq!(parts, [Part::SwingVariability, Part::SwingAsymmetry]);
    assert!(!assessment.reference_matches_insole && assessment.left.mahalanobis.is_none());
    assert!(assessment.notes[0].contains("timing alone"));
}

#[test]
fn sensors_listed_from_the_toes_are_not_taken_for_a_way_of_walking() {
    let assessment = analyze(&altered(&walk(40.0, |_| {}), |foot, _, readings| {
        if *foot == Foot::Right {
            readings.reverse();
        }
        true
    }))
    .assessment;
    assert_eq!(
        (assessment.left.not_assessed, assessment.right.not_assessed),
        (None, Some(NotAssessed::SensorFault))
    );
    assert!(assessment.notes[0].contains("right foot rolls from toes to heel"));
    assert!(assessment.deviation < Some(2.0));
}

mod with_recordings {
    use super::*;

    #[test]
    #[ignore = "needs the public recordings"]
    fn a_real_healthy_walk_gets_no_strategy_through_any_family() {
        let path = public("gaitpdb/GaCo02_01.txt.gz");
        let recording = load(&[path]);
        for &family in Family::ALL {
            let (mut options, mut bytes, mut frames) =
                (Options::default(), Vec::new(), Recording::default());
            options.family = family;
            write_trace(|sink: &mut dyn FrameSink| recording.play(sink), &options, &mut bytes)
                .unwrap();
            Trace::from_reader(std::io::Cursor::new(bytes)).unwrap().play(&mut frames).unwrap();
            let assessment = analyze(&frames).assessment;
            for foot in [assessment.left, assessment.right] {
                assert_eq!((foot.strategies, foot.not_assessed), (Vec::new(), None), "{family}");
            }
        }
    }
}
