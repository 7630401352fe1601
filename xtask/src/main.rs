//! Project automation: `cargo xtask TASK`.

mod run;

use anyhow::bail;
use run::{cargo, run};

const USAGE: &str = "usage: cargo xtask TASK
  test [rust]           run the tests
  lint                  run the formatters and linters, as CI does
  reference             fit the built-in healthy reference again, from the same recordings
  validate [TOPIC]...   print the accuracy figures, from the recordings in EVENSTEP_DATA";

fn main() -> anyhow::Result<()> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    match args.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["test"] | ["test", "rust"] => run(&mut cargo("test --workspace --locked")),
        ["lint"] => lint(),
        ["validate", ref topics @ ..] => {
            run(cargo("run --package evenstep-validate --").args(topics))
        }
        ["reference"] => run(cargo("run --package evenstep-validate -- --write-reference")
            .arg("core/src/assessment/gaitpdb_reference.json")),
        _ => bail!(USAGE),
    }
}

fn lint() -> anyhow::Result<()> {
    run(&mut cargo("fmt --all --check"))?;
    run(&mut cargo("clippy --workspace --all-targets --locked -- -D warnings"))
}
