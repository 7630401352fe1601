//! Each language's formatter and linter.

use anyhow::{Result, ensure};

use crate::run::{cargo, command, quietly, root, run, sources, target};
use crate::suites::{Suite, run_each};
use crate::{kotlin, python, swift};

pub const LINTERS: &[Suite<()>] = &[
    Suite { name: "rust", set_up: has_clippy, run: rust },
    Suite { name: "python", set_up: || python::LINT.python().map(drop), run: python },
    Suite { name: "kotlin", set_up: || kotlin::ktlint().map(drop), run: || ktlint("") },
    Suite { name: "swift", set_up: swift::set_up, run: || swift_format("lint --strict") },
];

pub fn lint(names: &[&str]) -> Result<()> {
    let results = run_each(&LINTERS.iter().collect::<Vec<_>>(), names)?;
    ensure!(results.iter().all(Result::is_ok), "a linter found fault");
    Ok(())
}

pub fn format() -> Result<()> {
    run(&mut cargo("fmt --all"))?;
    swift_format("format --in-place")?;
    ktlint("--format")
}

fn has_clippy() -> Result<()> {
    quietly(&mut cargo("clippy --version")).and(quietly(&mut cargo("fmt --version"))).map(drop)
}

fn rust() -> Result<()> {
    run(&mut cargo("fmt --all --check"))?;
    // The workspace turns on every feature of the core, so its other builds are checked alone.
    ["--workspace --all-targets", "-p evenstep-core", "-p evenstep-core --no-default-features"]
        .iter()
        .try_for_each(|what| run(&mut cargo(&format!("clippy {what} --locked -- -D warnings"))))
}

fn python() -> Result<()> {
    let (python, files) = (python::LINT.python()?, sources(&root().join("xtask/peers"), &["py"])?);
    run(command(&python, "-m ruff check --no-cache").args(&files))?;
    run(command(&python, "-m ruff format --check --no-cache").args(&files))?;
    let mut mypy = command(&python, "-m mypy --strict --ignore-missing-imports --cache-dir");
    run(mypy.arg(target().join("mypy")).args(&files))
}

fn ktlint(args: &str) -> Result<()> {
    let mut ktlint = command("java", "-XX:TieredStopAtLevel=1 -jar");
    ktlint.arg(kotlin::ktlint()?).arg("--relative").args(args.split_whitespace());
    run(ktlint.args(sources(root(), &["kt", "kts"])?))
}

fn swift_format(args: &str) -> Result<()> {
    let mut format = swift::tool(root(), &format!("swift format {args}"))?;
    run(format.args(sources(root(), &["swift"])?))
}
