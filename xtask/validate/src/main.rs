//! Prints every accuracy figure of docs/validation.md. Its tests hold them to their targets.

mod assessment;
mod balance;
mod bench;
mod bouts;
mod figures;
mod gait;
mod live;
mod motion;
mod recordings;
mod signal;
mod sparse;
mod strategies;

use anyhow::ensure;

/// Declares each topic once, for both the table and the tests.
macro_rules! topics {
    ($($topic:ident),*) => {
        type Measure = fn(&std::path::Path) -> anyhow::Result<Vec<figures::Figure>>;
        const TOPICS: &[(&str, Measure)] = &[$((stringify!($topic), $topic::figures)),*];

        #[cfg(test)]
        mod meets_its_targets {
            $(#[test]
            fn $topic() {
                super::assert_targets(stringify!($topic), super::$topic::figures);
            })*
        }
    };
}

topics!(gait, bouts, motion, signal, live, assessment, balance, sparse);

fn main() -> anyhow::Result<()> {
    let data = figures::data_folder();
    ensure!(data.is_dir(), "no recordings in {}: set EVENSTEP_DATA", data.display());
    let chosen: Vec<String> = std::env::args().skip(1).collect();
    if let [flag, path] = &chosen[..]
        && flag == "--write-reference"
    {
        return Ok(std::fs::write(path, assessment::shipped_reference(&data)?)?);
    }
    if let [flag, topics @ ..] = &chosen[..]
        && flag == "--bench"
    {
        return bench::run(&data, topics);
    }
    let is_known = |name: &String| TOPICS.iter().any(|(topic, _)| topic == name);
    ensure!(
        chosen.iter().all(is_known),
        "the topics are {:?}",
        TOPICS.iter().map(|t| t.0).collect::<Vec<_>>()
    );
    let mut failed = 0;
    for (topic, measure) in TOPICS {
        if chosen.is_empty() || chosen.iter().any(|name| name == topic) {
            println!("## {topic}\n\n{}", figures::TABLE_HEAD);
            for figure in measure(&data)? {
                failed += usize::from(!figure.passes());
                println!("{figure}");
            }
            println!();
        }
    }
    ensure!(failed == 0, "{failed} figures are out of bounds");
    Ok(())
}

#[cfg(test)]
fn assert_targets(topic: &str, measure: Measure) {
    use std::io::Write;

    let data = figures::data_folder();
    if !data.is_dir() {
        // Written past the test harness, which hides a passing test's output.
        writeln!(std::io::stderr(), "skipped: {topic} needs the recordings in EVENSTEP_DATA").ok();
        return;
    }
    let figures = measure(&data).expect("the recordings can be read");
    let failed: Vec<_> = figures.iter().filter(|f| !f.passes()).map(|f| f.to_string()).collect();
    assert!(failed.is_empty(), "out of bounds:\n{}", failed.join("\n"));
}
