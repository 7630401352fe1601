//! Runs the core on the processors of phones, under qemu: 64-bit ARM, and 32-bit, where `usize` is
//! narrower. Timings there mean nothing.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::run::{cargo, command, empty, quietly, run, target, write};
use crate::suites::{Count, count_rust};
use crate::{phones, tools};

/// Each target's name to Rust, to GCC, to qemu and to Debian.
const TARGETS: [[&str; 4]; 2] = [
    ["aarch64-unknown-linux-gnu", "aarch64-linux-gnu", "aarch64", "arm64"],
    ["armv7-unknown-linux-gnueabihf", "arm-linux-gnueabihf", "arm", "armhf"],
];
const FAMILIES: [&str; 4] = ["open", "orphe", "brilliant-sole", "ukaton"];

/// Debian's Rust and a sysroot with both targets, unless rustup has added them.
fn debian_rust() -> Result<Option<(PathBuf, PathBuf)>> {
    if TARGETS.iter().all(|[rust, ..]| phones::is_installed(rust)) {
        return Ok(None);
    }
    ensure!(tools::can_install(), "run `rustup target add {} {}`", TARGETS[0][0], TARGETS[1][0]);
    let usr = phones::unpack_debian_rust()?;
    let fill = |folder: &Path| {
        quietly(command("bash", "xtask/toolchains/rust-arm.sh").arg(folder).arg(&usr)).map(drop)
    };
    let sysroot = tools::once("rust-arm-1", fill)?;
    Ok(Some((usr, sysroot)))
}

pub fn set_up() -> Result<()> {
    tools::need("qemu-arm", "qemu-user")?;
    for [_, gcc, _, debian] in TARGETS {
        tools::need(&format!("{gcc}-gcc"), &format!("gcc-{gcc} libc6-dev-{debian}-cross"))?;
    }
    debian_rust().map(drop)
}

/// Writes a faulty trace of each family, and beside it the result that this machine gets.
fn write_traces() -> Result<PathBuf> {
    run(&mut cargo("build --workspace --lib --bins --examples --locked"))?;
    let folder = empty(target().join("arm-traces"))?;
    let evenstep =
        |args: &str| quietly(command(target().join("debug/evenstep"), args).current_dir(&folder));
    for family in FAMILIES {
        let faults =
            "--loss 0.05 --reordering 0.02 --offset-ms 622 --drift-ppm 80 --drops-per-hour 60";
        evenstep(&format!(
            "simulate --device {family} --affected left --minutes 1.2 {faults} -o {family}.trace"
        ))?;
        write(
            &folder.join(format!("{family}.json")),
            evenstep(&format!("replay {family}.trace --json"))?,
        )?;
    }
    Ok(folder)
}

fn cross_test() -> Result<Command> {
    let mut test = cargo("test");
    let debian = debian_rust()?;
    if let Some((usr, _)) = &debian {
        test = phones::debian_cargo(usr, "test");
    }
    // Without Bluetooth, which is btleplug's business, and unoptimised, which builds soonest.
    test.args("--locked --package evenstep-core --no-default-features --test portable".split(' '));
    test.args(["--config", "profile.dev.opt-level=0", "--target-dir"])
        .arg(tools::cache()?.join("arm"));
    for [rust, gcc, qemu, _] in TARGETS {
        let (name, compiler) = (rust.replace('-', "_"), format!("{gcc}-gcc"));
        let setting = |key: &str| format!("CARGO_TARGET_{}_{key}", name.to_uppercase());
        test.args(["--target", rust]).env(format!("CC_{name}"), &compiler);
        test.env(setting("LINKER"), compiler)
            .env(setting("RUNNER"), format!("qemu-{qemu} -L /usr/{gcc}"));
        if let Some((_, sysroot)) = &debian {
            test.env(setting("RUSTFLAGS"), format!("--sysroot={}", sysroot.display()));
        }
    }
    Ok(test)
}

pub fn test() -> Result<Count> {
    let traces = write_traces()?;
    let mut test = cross_test()?;
    test.args(["--no-fail-fast", "--", "--include-ignored"]).env("EVENSTEP_TRACES", traces);
    Count::of(&mut test, count_rust)
}
