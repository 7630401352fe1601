//! Type-checks the bindings for phones, which needs neither the NDK nor Xcode.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::run::{cargo, command, quietly, root, run};
use crate::suites::Count;
use crate::tools;

const TARGETS: [&str; 2] = ["aarch64-linux-android", "aarch64-apple-ios"];

pub fn is_installed(target: &str) -> bool {
    let folder = quietly(command("rustc", "--print target-libdir --target").arg(target));
    folder.is_ok_and(|folder| Path::new(folder.trim()).is_dir())
}

/// Debian's Rust with the standard library's source, unless rustup has added the targets.
fn debian_rust() -> Result<Option<PathBuf>> {
    if TARGETS.into_iter().all(is_installed) {
        return Ok(None);
    }
    ensure!(tools::can_install(), "run `rustup target add {}`", TARGETS.join(" "));
    unpack_debian_rust().map(Some)
}

/// Gives its `usr` folder.
pub fn unpack_debian_rust() -> Result<PathBuf> {
    let fill = |folder: &Path| {
        let _lock = tools::apt()?;
        quietly(command("bash", "xtask/toolchains/rust-source.sh").arg(folder)).map(drop)
    };
    Ok(tools::once("rust-source-1", fill)?.join("usr"))
}

pub fn debian_cargo(usr: &Path, args: &str) -> Command {
    let mut cargo = command(usr.join("bin/cargo"), args);
    cargo.env("RUSTC", usr.join("bin/rustc"));
    cargo.env("LD_LIBRARY_PATH", usr.join(format!("lib/{}-linux-gnu", std::env::consts::ARCH)));
    cargo
}

pub fn set_up() -> Result<()> {
    debian_rust().map(drop)
}

pub fn check() -> Result<Count> {
    let mut check = cargo("check");
    if let Some(usr) = debian_rust()? {
        check = debian_cargo(&usr, "check -Zbuild-std=std,panic_abort");
        check.env("RUSTC_BOOTSTRAP", "1");
    }
    check.args(["--locked", "--package", "evenstep-ffi", "--config", "profile.dev.opt-level=0"]);
    check.arg("--target-dir").arg(tools::cache()?.join("phones"));
    for target in TARGETS {
        // With `true` as the C compiler, SQLite is left out.
        let name = target.replace('-', "_");
        check.args(["--target", target]);
        check.env(format!("CC_{name}"), "true").env(format!("AR_{name}"), "true");
    }
    check.env("SDKROOT", root()).env("IPHONEOS_DEPLOYMENT_TARGET", "17.0");
    run(&mut check).context("the bindings do not compile for phones")?;
    Ok(Count::all_passed(TARGETS.len() as u32))
}
