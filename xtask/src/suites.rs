//! The test suites, and the one line that sums them up.

use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::run::{cargo, quietly, watch};
use crate::{
    android_bluetooth, api, apps, arm, btleplug, kotlin, lint, outside, phones, python, swift,
    tools,
};

/// Some tests or checks, with the toolchain that they need.
pub struct Suite<T = Count> {
    pub name: &'static str,
    /// If this fails, the suite is skipped.
    pub set_up: fn() -> Result<()>,
    pub run: fn() -> Result<T>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Count {
    pub passed: u32,
    pub failed: u32,
    pub skipped: u32,
}

impl Count {
    pub fn all_passed(passed: u32) -> Count {
        Count { passed, ..Count::default() }
    }

    /// Runs tests, and counts them from their output. A run without any test is an error.
    pub fn of(command: &mut Command, count: fn(&str) -> Count) -> Result<Count> {
        let (output, succeeded) = watch(command)?;
        let count = count(&output);
        ensure!(succeeded || count.failed > 0, "the tests did not run to their end");
        ensure!(count.passed + count.failed > 0, "no test ran");
        if count.failed > 0 {
            return Err(Failures { count, causes: causes(&output) }.into());
        }
        Ok(count)
    }
}

/// Tests that ran and did not all pass.
#[derive(Debug)]
struct Failures {
    count: Count,
    causes: String,
}

impl std::fmt::Display for Failures {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{} of its tests{}", self.count.failed, self.causes)
    }
}

impl std::error::Error for Failures {}

/// What Cargo, Maven and XCTest say of each failure, to be repeated at the end of a long log.
fn causes(output: &str) -> String {
    let lines: Vec<&str> = output.lines().collect();
    let is_cause = |at: &usize| {
        let follows_panic = lines[at.saturating_sub(1)].contains(" panicked at ");
        let marks = [" panicked at ", "[ERROR]   ", ": error: "];
        follows_panic || marks.iter().any(|mark| lines[*at].contains(mark))
    };
    (0..lines.len())
        .filter(is_cause)
        .take(20)
        .map(|at| format!("\n    {:.400}", lines[at]))
        .collect()
}

const SUITES: &[Suite] = &[
    Suite { name: "rust", set_up: || Ok(()), run: || rust("--skip bluez::") },
    Suite { name: "recordings", set_up: || Ok(()), run: with_recordings },
    Suite { name: "bluez", set_up: dbus, run: || rust("bluez::") },
    Suite { name: "fhir", set_up: || python::FHIR.python().map(drop), run: fhir },
    Suite { name: "captures", set_up: capture_tools, run: captures },
    Suite { name: "kotlin", set_up: kotlin::set_up, run: kotlin::test },
    Suite { name: "android-bluetooth", set_up: btleplug::set_up, run: android_bluetooth::test },
    Suite { name: "swift", set_up: swift::set_up, run: swift::test },
    Suite { name: "phones", set_up: phones::set_up, run: phones::check },
    Suite { name: "api", set_up: || Ok(()), run: api::check },
];

/// Each builds everything once or twice more, so they run only when named.
const PACKAGES: &[Suite] = &[
    Suite { name: "jar", set_up: kotlin::set_up, run: outside::jar },
    Suite { name: "install", set_up: || Ok(()), run: outside::install },
    Suite { name: "arm", set_up: arm::set_up, run: arm::test },
];

/// The fake BlueZ runs on a bus of its own.
pub fn dbus() -> Result<()> {
    ensure!(cfg!(target_os = "linux"), "the fake BlueZ needs Linux");
    tools::need("dbus-daemon", "dbus")
}

pub fn count_rust(output: &str) -> Count {
    let sum = |label: &str| {
        let results = output.lines().filter(|line| line.starts_with("test result:"));
        results
            .filter_map(|line| line.split_once(label)?.0.rsplit(' ').next()?.parse::<u32>().ok())
            .sum()
    };
    Count { passed: sum(" passed;"), failed: sum(" failed;"), skipped: 0 }
}

fn rust(filter: &str) -> Result<Count> {
    let test = format!("test --workspace --locked --no-fail-fast -- {filter}");
    Count::of(&mut cargo(&test), count_rust)
}

/// The public recordings cannot be fetched, so even CI may lack them. Their tests are then counted.
fn with_recordings() -> Result<Count> {
    const FILTER: &str = "--ignored with_recordings::";
    let beside = || crate::run::root().join("../shared/data");
    if std::env::var_os("EVENSTEP_DATA").map_or_else(beside, Into::into).is_dir() {
        return rust(FILTER);
    }
    let list = quietly(&mut cargo(&format!("test --workspace --locked -- {FILTER} --list")))?;
    let skipped = list.lines().filter(|line| line.ends_with(": test")).count().try_into()?;
    println!("{skipped} tests are skipped: they need the recordings that docs/data.md lists");
    Ok(Count { skipped, ..Count::default() })
}

fn fhir() -> Result<Count> {
    let mut test = cargo("test --workspace --test product -- --ignored fhir");
    Count::of(test.env("EVENSTEP_PYTHON", python::FHIR.python()?), count_rust)
}

fn capture_tools() -> Result<()> {
    tools::need("tshark", "tshark")?;
    python::CAPTURES.python().map(drop)
}

fn captures() -> Result<Count> {
    let mut test = cargo("test --workspace --test live -- --ignored captures::");
    Count::of(test.env("EVENSTEP_PYTHON", python::CAPTURES.python()?), count_rust)
}

/// Fetches all toolchains side by side. A failure shows again when its suite is run.
pub fn set_up() {
    let tests = SUITES.iter().chain(apps::SUITES).map(|suite| suite.set_up);
    std::thread::scope(|scope| {
        for set_up in tests.chain(lint::LINTERS.iter().map(|linter| linter.set_up)) {
            scope.spawn(set_up);
        }
    });
}

/// Runs those named, or else all, and gives each result. One whose toolchain cannot be had is named
/// and skipped, unless it was asked for or this is CI.
pub fn run_each<T>(all: &[&Suite<T>], names: &[&str]) -> Result<Vec<Result<T>>> {
    let known = all.iter().map(|suite| suite.name).collect::<Vec<_>>().join(", ");
    let find = |name: &&str| {
        let found = all.iter().find(|suite| suite.name == *name).copied();
        found.with_context(|| format!("there is no {name}: choose from {known}"))
    };
    let chosen = if names.is_empty() {
        all.to_vec()
    } else {
        names.iter().map(find).collect::<Result<_>>()?
    };
    let may_skip = names.is_empty() && std::env::var("CI").ok().is_none_or(|ci| ci != "true");
    let (mut results, mut summary) = (Vec::new(), String::new());
    for Suite { name, set_up, run } in chosen {
        let started = Instant::now();
        let result = match set_up() {
            Err(error) if may_skip => {
                summary += &format!("{name}: skipped: {error:#}\n");
                continue;
            }
            ready => ready.and_then(|()| run()),
        };
        summary += &match &result {
            Ok(_) => format!("{name}: ran in {} s\n", started.elapsed().as_secs()),
            Err(error) => format!("{name}: FAILED: {error:#}\n"),
        };
        results.push(result);
    }
    print!("\n{summary}");
    Ok(results)
}

pub fn test(names: &[&str]) -> Result<()> {
    let by_name = if names.is_empty() { &[] } else { PACKAGES };
    let all: Vec<_> = SUITES.iter().chain(apps::SUITES).chain(by_name).collect();
    let mut total = Count::default();
    for result in run_each(&all, names)? {
        let count = result.unwrap_or_else(|error| {
            error
                .downcast()
                .map_or(Count { failed: 1, ..Count::default() }, |Failures { count, .. }| count)
        });
        total.passed += count.passed;
        total.failed += count.failed;
        total.skipped += count.skipped;
    }
    println!("{} skipped\n{} passed, {} failed", total.skipped, total.passed, total.failed);
    if total.failed > 0 {
        // An error's message would follow the line that scripts look for.
        std::process::exit(1);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_runners_failure_is_picked_out_of_its_log() {
        let failures = [
            "thread 'a::b' (7) panicked at core/a.rs:1:2:",
            "assertion failed: is_so",
            "[ERROR]   WalkTest.a walk:9 Expected value to be true.",
            "WalkTests.swift:3: error: WalkTests.testA : XCTAssertTrue failed",
        ];
        let log = format!("test a::c ... ok\n{}\n[INFO] Total time: 3 s", failures.join("\n"));
        assert_eq!(super::causes(&log).split("\n    ").skip(1).collect::<Vec<_>>(), failures);
    }
}
