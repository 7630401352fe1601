//! The two apps: their tests and screenshots.

mod manifest;
mod service;
#[cfg(test)]
mod words;

use std::process::Command;

use anyhow::{Result, bail, ensure};

use crate::run::{command, empty, quietly, sources};
use crate::suites::{Count, Suite};
use crate::{kotlin, sdk, swift, tools};

/// `cargo xtask test` runs these after the SDK's own, and `cargo xtask setup` prepares them.
pub const SUITES: &[Suite] = &[
    Suite { name: "android-app", set_up: set_up_android, run: test_android },
    Suite { name: "android-service", set_up: service::set_up, run: service::test },
    Suite { name: "android-manifest", set_up: manifest::set_up, run: manifest::check },
    Suite { name: "ios-app", set_up: swift::set_up, run: test_ios },
];

/// Each page has a title here, but for those that the feedback screens and questions word.
const MESSAGES: &str = "core/src/app/english.ftl";
const FEEDBACK_PAGES: [&str; 7] =
    ["home", "result", "progress", "my-step", "how-i-feel", "words-for-me", "check-in"];

/// Skia needs these libraries even without a display, and Roboto is Android's face.
fn set_up_android() -> Result<()> {
    kotlin::set_up()?;
    let packages = "libgl1 libx11-6 libfontconfig1 fonts-roboto-unhinted";
    if tools::can_install()
        && quietly(command("dpkg", "--status").args(packages.split(' '))).is_err()
    {
        let _lock = tools::apt()?;
        let mut install = command("apt-get", "install -y -qq --no-install-recommends");
        quietly(install.args(packages.split(' ')).env("DEBIAN_FRONTEND", "noninteractive"))?;
    }
    Ok(())
}

fn test_android() -> Result<Count> {
    kotlin::test_jar()?;
    let pictures = empty(sdk::folder().join("screenshots"))?;
    let mut tests = kotlin::maven("android-demo/desktop", "antrun:run surefire:test");
    let os = std::env::consts::OS;
    let arch = if cfg!(target_arch = "aarch64") { "arm64" } else { "x64" };
    tests.arg(format!("-Dskiko.platform={os}-{arch}")).env("EVENSTEP_SCREENSHOTS", &pictures);
    let mut tests = with_small_disk(tests)?;
    let count = Count::of(&mut tests, kotlin::count_junit)?;
    let has_small_disk = tests.get_envs().any(|(name, _)| name == "EVENSTEP_SMALL_DISK");
    let messages = std::fs::read_to_string(crate::run::root().join(MESSAGES))?;
    let titled = messages.lines().filter_map(|it| it.strip_prefix("app-title-")?.split(' ').next());
    for page in titled.chain(FEEDBACK_PAGES).filter(|&page| has_small_disk || page != "full") {
        ensure!(pictures.join(format!("{page}.png")).exists(), "no test drew the page {page}");
    }
    Ok(count)
}

fn test_ios() -> Result<Count> {
    let views = sources(&crate::run::root().join("ios-demo/App"), &["swift"])?;
    quietly(swift::tool(crate::run::root(), "swiftc -parse -parse-as-library")?.args(views))?;
    Count::of(&mut swift::test_command("ios-demo")?, swift::count_xctest)
}

/// Gives tests a disk of 8 MB that they may fill, and that nothing else can see. Where one cannot
/// be mounted, they skip that test.
fn with_small_disk(tests: Command) -> Result<Command> {
    let disk = empty(sdk::folder().join("small-disk"))?;
    let mounted = || {
        let mut shell = command("unshare", "-m sh -c");
        shell.arg(r#"mount -t tmpfs -o size=8m tmpfs "$0" && exec "$@""#).arg(&disk);
        shell
    };
    if quietly(mounted().arg("true")).is_err() {
        return Ok(tests);
    }
    let mut wrapped = mounted();
    wrapped.arg(tests.get_program()).args(tests.get_args()).env("EVENSTEP_SMALL_DISK", &disk);
    wrapped.envs(tests.get_envs().filter_map(|(name, value)| Some((name, value?))));
    if let Some(folder) = tests.get_current_dir() {
        wrapped.current_dir(folder);
    }
    Ok(wrapped)
}

/// The Android app's tests draw each screen as they pass through it.
pub fn screenshots(args: &[&str]) -> Result<()> {
    let ["--out", out] = args else { bail!("usage: cargo xtask screenshots --out DIR") };
    let out = std::path::absolute(out)?;
    set_up_android()?;
    let count = test_android()?;
    let pictures = sources(&sdk::folder().join("screenshots"), &["png"])?;
    for picture in &pictures {
        crate::run::copy(picture, &out.join(picture.file_name().unwrap_or_default()))?;
    }
    ensure!(count.failed == 0, "a test failed, so some screens may be missing");
    println!("drew {} screens in {}", pictures.len(), out.display());
    Ok(())
}
