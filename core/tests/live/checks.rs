//! The check of insoles, on simulated ones that are right and that are wrong in one way each.

use std::sync::Arc;
use std::time::Duration;

use evenstep_core::insole::{Foot, Frame, FrameSink, Imu, Layout, PerFoot, Recording, Sensor};
use evenstep_core::link::LinkError;
use evenstep_core::protocol::Family;
use evenstep_core::recording::trace::{Ending, Trace};
use evenstep_core::session::live::CheckTopic::{self, *};
use evenstep_core::session::live::{
    CheckOptions, CheckReport, CheckVerdict, LiveError, Posture, check_insoles,
};
use evenstep_core::simulate::insoles::lab::perform;
use evenstep_core::simulate::insoles::{Options, SimulatedInsoles};

use crate::{insoles, pair_both};

/// Simulated insoles, and how the right one differs from what its codec assumes.
#[derive(Clone)]
struct Bench {
    options: Options,
    /// Where its sensors really lie.
    place: fn(&mut [Sensor]),
    distort: fn(&mut [f32], &mut Imu),
    /// What the wearer does when asked for a posture.
    obey: fn(Posture) -> Posture,
    settings: CheckOptions,
}

impl Bench {
    fn of(family: Family) -> Bench {
        let mut options = Options::default();
        options.family = family;
        Bench {
            options,
            place: |_| {},
            distort: |_, _| {},
            obey: |it| it,
            settings: CheckOptions::default(),
        }
    }

    fn feel(&self, posture: Posture, pressed: Option<Foot>) -> Recording {
        let assumed = PerFoot::from_fn(|foot| self.options.layout(foot));
        let mut sensors = assumed.right.sensors().to_vec();
        (self.place)(&mut sensors);
        let mut real = assumed.clone();
        if sensors != assumed.right.sensors() {
            real.right = Layout::placed("real", sensors).unwrap().with_unit(assumed.right.unit());
        }
        let mut felt = Recording::default();
        assumed.iter().for_each(|(foot, layout)| felt.layout(foot, layout));
        for frame in perform((self.obey)(posture), pressed, &real).frames() {
            let (mut forces_n, mut imu) = (frame.pressure.to_vec(), frame.imu.unwrap());
            if frame.foot == Foot::Right {
                (self.distort)(&mut forces_n, &mut imu);
            }
            felt.frame(&Frame::new(frame.foot, frame.time_s, &forces_n).with_imu(Some(imu)));
        }
        felt
    }

    async fn run(&self) -> CheckReport {
        let walking = self.feel(Posture::Walk, None);
        let insoles = Arc::new(SimulatedInsoles::new(walking, &self.options).unwrap());
        let (pairing, mut seconds) = (pair_both(insoles.clone()).await.unwrap(), 0.0);
        let report = check_insoles(insoles.clone(), &pairing, self.settings.clone(), |prompt| {
            insoles.feel_from_now(self.feel(prompt.posture, prompt.foot));
            seconds += prompt.seconds;
        });
        let report = report.await.unwrap();
        assert!((100.0..115.0).contains(&seconds) && report.links.duration_s < 120.0);
        report
    }

    /// The right insole must disagree on this topic in these words, and the left must be sound.
    async fn catches(&self, topic: CheckTopic, words: &str) -> Vec<CheckTopic> {
        let report = self.run().await;
        let wrong: Vec<_> =
            report.findings.iter().filter(|it| it.verdict == CheckVerdict::Disagrees).collect();
        let is_caught = wrong.iter().any(|it| it.topic == topic && it.detail.contains(words));
        let family = self.options.family;
        assert!(is_caught && !report.passed, "{family}: {:#?}", report.findings);
        assert!(
            topic == Side || wrong.iter().all(|it| it.foot == Foot::Right),
            "{family}: {wrong:#?}"
        );
        wrong.iter().map(|finding| finding.topic).collect()
    }
}

#[tokio::test(start_paused = true)]
async fn right_insoles_pass_on_an_ordinary_radio() {
    let mut benches: Vec<_> = Family::ALL.iter().copied().map(Bench::of).collect();
    let mut fast = Bench::of(Family::Orphe);
    fast.settings.high_rate = true;
    benches.extend([
        fast,
        Bench { options: Options::default().with_dense_grid(), ..Bench::of(Family::Open) },
    ]);
    for mut bench in benches {
        let faults = &mut bench.options.faults.right;
        faults.loss = if bench.options.layouts.is_some() { 0.002 } else { 0.025 };
        faults.duplicates = 0.002;
        faults.drift_ppm = 80.0;
        faults.offset_ms = 622.0;
        let report = bench.run().await;
        assert!(report.passed && report.findings.len() == 22, "{:#?}", report.findings);
    }
}

#[tokio::test(start_paused = true)]
async fn swapped_reordered_mirrored_and_inverted_insoles_are_caught_in_every_family() {
    for &family in Family::ALL {
        let mut swapped = Bench::of(family);
        swapped.options.sides = PerFoot::from_fn(Foot::other);
        assert_eq!(swapped.catches(Side, "swapped").await, [Side, Side]);

        let exchange_ends = |sensors: &mut [Sensor]| sensors.swap(0, sensors.len() - 1);
        let reordered = Bench { place: exchange_ends, ..Bench::of(family) };
        assert_eq!(reordered.catches(SensorOrder, "felt by sensors 1, ").await, [SensorOrder]);

        let mirror = |sensors: &mut [Sensor]| sensors.iter_mut().for_each(|it| it.ml = 1.0 - it.ml);
        let mirrored = Bench { place: mirror, ..Bench::of(family) };
        assert_eq!(mirrored.catches(SensorOrder, "mirrored").await, [SensorOrder]);

        let invert =
            |forces_n: &mut [f32], _: &mut Imu| forces_n.iter_mut().for_each(|n| *n = 500.0 - *n);
        let inverted = Bench { distort: invert, ..Bench::of(family) };
        assert_eq!(inverted.catches(Direction, "inverted").await, [Direction]);
    }
}

#[tokio::test(start_paused = true)]
async fn a_wrong_rate_is_caught_in_every_family_and_is_not_called_loss() {
    for &family in Family::ALL {
        // With stamps in steps of 10 ms, a rate that is a little low is the same as a little loss.
        let low = if family == Family::Ukaton { (0.7, "Hz") } else { (0.96, "at 96.") };
        for (ratio, words) in [(0.5, "at 50."), low, (2.0, "Hz")] {
            let mut bench = Bench::of(family);
            bench.options.faults.right.rate_ratio = ratio;
            assert!(!bench.catches(Rate, words).await.contains(&Loss), "{family} {ratio}");
        }
    }
}

#[tokio::test(start_paused = true)]
async fn wrong_units_a_bad_clock_and_loss_are_each_caught() {
    let orphe = || Bench::of(Family::Orphe);
    let too_small =
        |forces_n: &mut [f32], _: &mut Imu| forces_n.iter_mut().for_each(|n| *n /= 30.0);
    assert_eq!(
        Bench { distort: too_small, ..orphe() }.catches(Units, "standing adds").await,
        [Units]
    );
    let half_range = |_: &mut [f32], imu: &mut Imu| imu.acc_mps2 = imu.acc_mps2.map(|it| it / 2.0);
    assert_eq!(Bench { distort: half_range, ..orphe() }.catches(Gravity, "4.90").await, [Gravity]);
    let radians = |_: &mut [f32], imu: &mut Imu| imu.gyr_dps = imu.gyr_dps.map(f32::to_radians);
    assert_eq!(Bench { distort: radians, ..orphe() }.catches(Rotation, "°/s").await, [Rotation]);
    for drift_ppm in [-20_000.0, 1500.0, 20_000.0] {
        let mut bench = orphe();
        bench.options.faults.right.drift_ppm = drift_ppm;
        bench.catches(Clock, "its clock").await;
    }
    let mut lossy = orphe();
    lossy.options.faults.right.loss = 0.3;
    assert_eq!(lossy.catches(Loss, "were lost").await, [Loss]);
}

#[tokio::test(start_paused = true)]
async fn a_wearer_who_ignores_the_prompts_gets_neither_a_pass_nor_a_fault() {
    let habits: [fn(Posture) -> Posture; 2] = [|_| Posture::Stand, |_| Posture::Lift];
    for obey in habits {
        let report = Bench { obey, ..Bench::of(Family::Orphe) }.run().await;
        let is_fault = |verdict| verdict == CheckVerdict::Disagrees;
        assert!(
            !report.passed && !report.findings.iter().any(|it| is_fault(it.verdict)),
            "{report:#?}"
        );
    }
}

#[tokio::test(start_paused = true)]
async fn the_trace_holds_the_packets_and_what_disagreed() {
    let (folder, mut bench) = (tempfile::tempdir().unwrap(), Bench::of(Family::Ukaton));
    let path = bench.settings.trace.insert(folder.path().join("check.trace")).clone();
    bench.options.faults.right.rate_ratio = 0.5;
    let (report, found) = (bench.run().await, Trace::open(path).unwrap().inspect().unwrap());
    assert!(
        found.ending == Ending::Complete
            && found.notes[0].contains("right insole found: it samples at 50")
    );
    assert!(found.links.feet.left.samples.abs_diff(report.links.feet.left.samples) < 20);
}

#[tokio::test(start_paused = true)]
async fn insoles_that_are_away_or_unreadable_put_nobody_through_the_script() {
    let mut options = Options::default();
    options.family = Family::Ukaton;
    let pairing = pair_both(insoles(&options)).await.unwrap();
    let check =
        |insoles| check_insoles(insoles, &pairing, CheckOptions::default(), |_| panic!("a prompt"));
    let away = insoles(&options);
    away.drop_out(Foot::Left, Duration::from_secs(600));
    assert!(matches!(check(away).await, Err(LiveError::Link(LinkError::OutOfReach))));
    options.faults.right.truncation = 1.0;
    let report = check(insoles(&options)).await.unwrap();
    let verdicts: Vec<_> = report.findings.iter().map(|it| (it.topic, it.verdict)).collect();
    assert_eq!(verdicts, [(Packets, CheckVerdict::Agrees), (Packets, CheckVerdict::Disagrees)]);
}
