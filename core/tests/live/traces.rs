//! Gait through simulated traces, and the format's fixture.

use std::io::Cursor;

use evenstep_core::protocol::Family;
use evenstep_core::recording::trace::{Ending, Trace, TraceError};
use evenstep_core::simulate::insoles::Options;

use crate::{replay, trace};

const FIXTURE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/version-1.trace");

/// Orphe-OSS/ORPHE-INSOLE.js, examples/fifo-guide: one insole lost 1123 of 3118 packets.
#[test]
fn report_01_one_sided_loss_is_not_asymmetry() {
    for &family in Family::ALL {
        let mut options = Options::default();
        options.family = family;
        let sound = replay(trace(&options, 180.0)).analysis.summary;
        options.faults.left.loss = 1123.0 / 3118.0;
        let lossy = replay(trace(&options, 180.0)).analysis.summary;
        assert!(
            lossy.swing_ratio.unwrap() < 1.03 && lossy.stance_ratio.unwrap() < 1.03,
            "{family}: {lossy:?}"
        );
        assert!(
            (lossy.double_support_s.unwrap() - sound.double_support_s.unwrap()).abs() < 0.02,
            "{family}"
        );
    }
}

#[test]
fn a_seed_decides_the_trace() {
    let mut options = Options::default();
    options.faults.left.loss = 0.2;
    let first = trace(&options, 5.0);
    assert!(first == trace(&options, 5.0));
    options.seed += 1;
    assert!(first != trace(&options, 5.0));
}

#[test]
fn a_cut_or_damaged_trace_replays_its_start_with_a_warning() {
    let whole = trace(&Options::default(), 60.0);
    let (mut zeroed, mut damaged, middle) = (whole.clone(), whole.clone(), whole.len() / 2);
    zeroed[middle..].fill(0);
    damaged[middle..][..40].fill(0xFF);
    let steps = replay(whole.clone()).analysis.steps;
    for (bytes, word) in
        [(whole[..middle].to_vec(), "cut short"), (zeroed, "cut short"), (damaged, "damaged")]
    {
        let analysis = replay(bytes).analysis;
        assert!(
            analysis.warnings.iter().any(|warning| warning.contains(word)),
            "{:?}",
            analysis.warnings
        );
        assert_eq!(analysis.steps[..45], steps[..45]);
    }
}

#[test]
fn other_files_and_later_versions_are_refused() {
    let open = |bytes: &[u8]| Trace::from_reader(Cursor::new(bytes.to_vec())).err().unwrap();
    assert!(matches!(open(b""), TraceError::NotATrace));
    assert!(matches!(open(b"time_s,left_1\n0,0\n"), TraceError::NotATrace));
    assert!(matches!(open(b"\x89EVSTEP\n\x02\0\0\0\0\0"), TraceError::Newer(2)));
    assert!(matches!(open(b"\x89EVSTEP\n\x01\0\xFF\xFF\xFF\xFF"), TraceError::Header));
}

#[test]
fn the_version_1_fixture_still_reads() {
    let inspection = Trace::open(FIXTURE).unwrap().inspect().unwrap();
    let (left, right) = (&inspection.links.feet.left, &inspection.links.feet.right);
    assert_eq!((inspection.ending, inspection.header.simulated), (Ending::Complete, true));
    assert_eq!(
        (left.family, left.samples, right.samples, right.malformed),
        (Some(Family::Open), 1198, 1124, 0)
    );
    assert!((inspection.links.clock_offset_ms.unwrap() - 622.0).abs() < 10.0);
    assert!((9..=13).contains(&replay(std::fs::read(FIXTURE).unwrap()).analysis.summary.steps));
}
