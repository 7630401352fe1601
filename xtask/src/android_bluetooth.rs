//! Runs the SDK's Android half on a JVM: our Kotlin and Rust, and btleplug's Java and JNI, over the
//! fake phone in xtask/android-bluetooth.
//!
//! The library is built for this machine from a copy of the sources, in which conditions on Android
//! are turned into conditions on Linux.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::run::{cargo, command, copy, empty, root, run, sources, target, write};
use crate::suites::Count;
use crate::{btleplug, kotlin, sdk, tools};

const HARNESS: &str = "xtask/android-bluetooth";
/// Each is the scenarios of one phone, which is rebooted between them. Scenarios.kt has them.
const PHONES: &[&[&str]] = &[
    &["dropped-links"],
    &["pairing", "reboot"],
    &["toggle"],
    &["switched-off"],
    &["scans"],
    &["revoked-permission"],
    &["abandoned-attempts"],
    &["refused-mtu"],
];

/// Copies a crate's manifest and `src`, taking Linux for Android.
fn copy_as_android(from: &Path, to: &Path) -> Result<()> {
    let files = sources(&from.join("src"), &["rs", "json", "ftl", "css", "sql", "md"])?;
    for file in files.into_iter().chain([from.join("Cargo.toml")]) {
        let text = std::fs::read_to_string(&file)?
            .replace("target_os = \"linux\"", "target_os = \"none\"")
            .replace("target_os = \"android\"", "target_os = \"linux\"");
        write(&to.join(file.strip_prefix(from)?), text)?;
    }
    Ok(())
}

/// Gives the folder that holds the library.
fn build_library() -> Result<PathBuf> {
    let (copied, built) =
        (sdk::folder().join("android-on-jvm"), tools::cache()?.join("android-on-jvm"));
    copy_as_android(&btleplug::folder()?, &copied.join("btleplug"))?;
    for member in ["core", "bindings"] {
        copy_as_android(&root().join(member), &copied.join(member))?;
    }
    let manifest = std::fs::read_to_string(root().join("Cargo.toml"))?;
    let shared =
        &manifest[manifest.find("[workspace.package]").context("no workspace.package")?..];
    let own = "[workspace]\nresolver = \"3\"\nmembers = [\"bindings\"]\nexclude = [\"btleplug\"]\n\n\
               [patch.crates-io]\nbtleplug = { path = \"btleplug\" }\n\n";
    write(&copied.join("Cargo.toml"), [own, shared].concat())?;
    copy(&root().join("Cargo.lock"), &copied.join("Cargo.lock"))?;
    let mut build = cargo("build --config profile.dev.opt-level=0 --target-dir");
    run(build.arg(&built).current_dir(&copied))?;
    Ok(built.join("debug"))
}

/// Gives the harness's own classes with Kotlin's library, and then all that the app would hold.
fn build_classes() -> Result<[Vec<PathBuf>; 2]> {
    kotlin::build_jar()?;
    let built = empty(sdk::folder().join("android-bluetooth"))?;
    let goals = "--quiet kotlin:compile@compile dependency:build-classpath@libraries";
    run(&mut kotlin::maven(HARNESS, goals))?;
    let libraries: Vec<_> =
        std::env::split_paths(&std::fs::read_to_string(built.join("libraries"))?).collect();
    let is_kotlin = |jar: &&PathBuf| jar.to_string_lossy().contains("kotlin-stdlib");
    let launcher =
        libraries.iter().filter(is_kotlin).cloned().chain([built.join("classes")]).collect();
    // The fakes come first, and so hide Android's own classes.
    let app = [built.join("classes"), sdk::folder().join("maven/classes"), btleplug::classes()?];
    Ok([launcher, app.into_iter().chain(libraries).collect()])
}

fn scenario(
    name: &str,
    library: &Path,
    classes: &[Vec<PathBuf>; 2],
    home: &Path,
) -> Result<Command> {
    let mut java =
        command("java", "-Xcheck:jni -ea -Xmx128m -XX:TieredStopAtLevel=1 -XX:+UseSerialGC");
    java.args(
        ["java", "jna"].map(|loader| format!("-D{loader}.library.path={}", library.display())),
    );
    java.arg("-cp").arg(std::env::join_paths(&classes[0])?).arg("phone.LauncherKt");
    java.arg(std::env::join_paths(&classes[1])?).arg(name);
    java.arg(target().join("debug/examples/piped_insoles")).current_dir(home);
    Ok(java)
}

/// A scenario must end well, and without the JVM finding fault with any use of JNI but JNA's own.
fn judge(mut java: Command) -> Result<()> {
    let output = java.output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let printed = String::from_utf8_lossy(&output.stdout);
    for warning in printed.split("WARNING").skip(1) {
        // The first frame outside the JVM, in a native stack or in one of Java.
        let is_caller = |line: &&str| {
            line.starts_with("C  [") || (line.starts_with("\tat ") && !line.contains("(java.base@"))
        };
        let caller = warning.lines().find(is_caller).unwrap_or_default();
        let is_jna = ["C  [jna", "UniffiLib", "com.sun.jna"].iter().any(|it| caller.contains(it));
        ensure!(is_jna, "JNI{warning}");
    }
    Ok(())
}

pub fn test() -> Result<Count> {
    ensure!(cfg!(target_os = "linux"), "the Android back end is run on Linux");
    sdk::generate()?;
    let (library, classes) = (build_library()?, build_classes()?);
    let passes = |name: &&&str, home: &Path| {
        let outcome = scenario(name, &library, &classes, home).and_then(judge);
        match &outcome {
            Ok(()) => println!("{name}: ok"),
            Err(error) => println!("{name}: FAILED: {error:#}"),
        }
        outcome.is_ok()
    };
    let run_phone = |names: &[&str]| -> Result<usize> {
        let home = empty(sdk::folder().join("android-bluetooth").join(names[0]))?;
        Ok(names.iter().filter(|name| passes(name, &home)).count())
    };
    // They mostly wait, so they run side by side.
    let passed = std::thread::scope(|scope| {
        let phones: Vec<_> = PHONES.iter().map(|names| scope.spawn(|| run_phone(names))).collect();
        phones.into_iter().map(|phone| phone.join().unwrap_or(Ok(0))).sum::<Result<usize>>()
    })?;
    let failed = PHONES.concat().len() - passed;
    ensure!(failed == 0, "{failed} of its scenarios");
    Ok(Count::all_passed(passed as u32))
}
