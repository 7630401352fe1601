//! No health data or device address reaches the log.

use std::path::Path;

/// What a log line may name. Each is a cause, a side or a delay, and never a measurement.
const ALLOWED: [&str; 4] = ["", "error", "self.foot", "self.retry_ms"];

fn check(path: &Path, found: &mut usize) {
    if path.is_dir() {
        return path.read_dir().unwrap().for_each(|entry| check(&entry.unwrap().path(), found));
    }
    let source = std::fs::read_to_string(path).unwrap_or_default();
    assert!(!source.contains("use log::"), "{path:?} hides its log lines from this test");
    for call in source
        .split("log::")
        .skip(1)
        .filter_map(|rest| Some(rest.split_once("!(")?).filter(|(level, _)| level.len() <= 5))
    {
        let [_, text, rest] = call.1.splitn(3, '"').collect::<Vec<_>>()[..] else {
            panic!("{path:?}")
        };
        let inline = text.split('{').skip(1).map(|rest| rest.split(['}', ':']).next().unwrap());
        let mut names = inline.chain(rest.split(')').next().unwrap().split(',').map(str::trim));
        assert!(names.all(|name| ALLOWED.contains(&name)), "{path:?} logs {text:?}");
        *found += 1;
    }
}

#[test]
fn log_lines_name_only_causes() {
    let mut found = 0;
    check(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &mut found);
    assert!(found >= 3);
}
