//! Gives any bytes to a parser, and uses what it accepts. Only a panic, a hang or a blow-up of
//! memory is a finding. Checksums are repaired first, or the fuzzer would never get past them.

use std::io::Cursor;
use std::sync::LazyLock;

use evenstep_core::assessment::Model;
use evenstep_core::assessment::lab::resealed;
use evenstep_core::balance::ForceModel;
use evenstep_core::feedback::Catalogue;
use evenstep_core::insole::{Layout, Recording};
use evenstep_core::protocol::Family;
use evenstep_core::recording::trace::{Trace, capture};
use evenstep_core::recording::{self, ImportOptions, ReferenceForces};
use evenstep_core::session::{Session, SessionOptions};
use evenstep_core::simulate::walker::{Walker, WalkerOptions};

/// Runs `parser`: `trace` (with every family's packets), `capture`, `import`, or `json` (layouts,
/// models and translations).
pub fn parse(parser: &str, bytes: &[u8]) {
    let (mut options, mut words) = (SessionOptions::default(), Catalogue::default());
    let mut layout = None;
    if parser == "json" {
        let text = &String::from_utf8_lossy(bytes);
        options.models.extend(Model::from_json(&resealed(text)));
        options.balance.force_model = ForceModel::from_json(text).ok();
        let translation = Catalogue::translated("en", text).ok();
        layout = Layout::from_json(text).ok().filter(|layout| layout.sensor_count() <= 64);
        if options.models.is_empty()
            && options.balance.force_model.is_none()
            && layout.is_none()
            && translation.is_none()
        {
            return;
        }
        words = translation.unwrap_or_default();
    }
    let name = if options.balance.force_model.is_some() { "gaitpdb" } else { "moticon" };
    let mut session = Session::new(options);
    match parser {
        "trace" => drop(
            Trace::from_reader(Cursor::new(with_checks(bytes)))
                .and_then(|trace| trace.play(&mut session)),
        ),
        "capture" => {
            // The length chooses the family to name, or none.
            let family = Family::ALL.get(bytes.len() % (Family::ALL.len() + 1)).copied();
            let options = capture::Options { family, swaps_sides: false };
            let Ok(trace) = capture::open(Cursor::new(bytes.to_vec()), options) else { return };
            trace.play(&mut session).ok();
        }
        "import" => import(bytes, &mut session),
        "json" => match layout {
            Some(layout) => WALKER.play(&layout, 25.0, &mut session),
            None => WALKS[usize::from(name == "moticon")].play(&mut session),
        },
        _ => panic!("FUZZ_PARSER must be trace, capture, import or json"),
    }
    session.finish().expect("nothing is stored").report(&words);
}

static WALKER: LazyLock<Walker> =
    LazyLock::new(|| Walker::new(WalkerOptions::default().walking_for_s(16.0)));

/// On the layouts that the seeds' force model and other models were fitted on.
static WALKS: LazyLock<[Recording; 2]> = LazyLock::new(|| {
    [("gaitpdb", true, 5.0), ("moticon", false, 26.0)].map(|(name, has_imu, walk_s)| {
        let (mut options, mut frames) =
            (WalkerOptions::default().walking_for_s(walk_s), Recording::default());
        options.has_imu = has_imu;
        Walker::new(options).play(
            &Layout::built_in(name).expect("it is built in"),
            50.0,
            &mut frames,
        );
        frames
    })
});

fn import(bytes: &[u8], session: &mut Session) {
    // In the working folder, beside the signal file that a WFDB header may name.
    let path = format!("input-{}", std::process::id());
    std::fs::write(&path, bytes).expect("the working folder can be written");
    recording::read(&[&path], &import_options(bytes), session).ok();
    ReferenceForces::read(&path).ok();
}

/// A first line such as `time=1,left=2-3` names the columns, and one without a time gives a rate.
fn import_options(bytes: &[u8]) -> ImportOptions {
    let line = bytes.split(|&byte| byte == b'\n').next().unwrap_or_default();
    let line = String::from_utf8_lossy(line);
    let mut options = ImportOptions::default();
    options.columns.extend(line.parse().ok());
    options.rate_hz = (line.contains('=') && !line.contains("time")).then_some(50.0);
    options
}

/// The trace with the check of its header and of each record made right.
fn with_checks(bytes: &[u8]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    let length = |bytes: &[u8], at: usize| {
        Some(bytes.get(at..at + 3)?.iter().rev().fold(0, |n, &byte| n << 8 | usize::from(byte)))
    };
    let (mut start, mut end) = (0, length(&bytes, 10).map(|json| 14 + json));
    while let Some(check_at) = end.filter(|end| end + 4 <= bytes.len()) {
        let check = crc32fast::hash(&bytes[start..check_at]);
        bytes[check_at..check_at + 4].copy_from_slice(&check.to_le_bytes());
        start = check_at + 4;
        end = length(&bytes, start + 3).map(|payload| start + 12 + payload);
    }
    bytes
}

#[cfg(test)]
#[test]
fn repairing_a_whole_trace_changes_nothing() {
    let trace = include_bytes!("../../../core/tests/fixtures/version-1.trace");
    assert_eq!(with_checks(trace), trace);
}
