//! The Swift half: with the machine's own Swift, or else with Debian's in a chroot.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::run::{command, quietly, root, target};
use crate::sdk::{self, Fixtures};
use crate::suites::Count;
use crate::tools;

/// `None` where Swift is installed.
fn chroot() -> Result<Option<PathBuf>> {
    if tools::has("swift") {
        return Ok(None);
    }
    ensure!(tools::can_install(), "install Swift 6, or run as root on Debian to have it fetched");
    let fill = |folder: &Path| {
        tools::need("debootstrap", "debootstrap")?;
        drop(tools::apt()?);
        quietly(command("bash", "xtask/toolchains/swift.sh").arg(folder)).map(drop)
    };
    tools::once("swift-1", fill).map(Some)
}

pub fn set_up() -> Result<()> {
    quietly(&mut tool(root(), "swift --version")?).map(drop)
}

/// A program of the Swift toolchain with its arguments, to be run in `folder`.
pub fn tool(folder: &Path, line: &str) -> Result<Command> {
    let Some(chroot) = chroot()? else {
        let mut tool = command("env", line);
        tool.current_dir(folder);
        return Ok(tool);
    };
    let mut tool = command("unshare", "-m bash xtask/toolchains/enter.sh");
    tool.args([&chroot, root(), &target(), folder]).args(line.split_whitespace());
    Ok(tool)
}

/// `swift test` for a package of the checkout that uses the SDK, after building the library.
pub fn test_command(package: &str) -> Result<Command> {
    if cfg!(target_os = "macos") {
        crate::package::ios()?
    } else {
        sdk::generate()?
    }
    let (libraries, scratch) = (target().join("debug"), package.replace('/', "-"));
    let mut test = tool(&root().join(package), "swift test")?;
    test.arg("--scratch-path").arg(sdk::folder().join(scratch));
    if cfg!(target_os = "linux") {
        // Debian's Observation library has a symbol that nothing defines or calls.
        test.args(["-Xlinker", "--allow-shlib-undefined"]);
        for flag in ["-L", "-rpath="] {
            test.arg("-Xlinker").arg(format!("{flag}{}", libraries.display()));
        }
    }
    Ok(test)
}

/// Counts XCTest's lines, since Swift Testing ends the output with its own count of 0.
pub fn count_xctest(output: &str) -> Count {
    let cases = output.lines().filter(|line| line.starts_with("Test Case "));
    let count = |word| cases.clone().filter(|line| line.contains(word)).count() as u32;
    Count {
        passed: count("' passed ("),
        failed: count("' failed ("),
        skipped: count("' skipped ("),
    }
}

pub fn test() -> Result<Count> {
    let mut tests = test_command("bindings/swift")?;
    let fixtures = Fixtures::new()?;
    fixtures.give_to(&mut tests);
    Count::of(&mut tests, count_xctest)
}
