//! The library, its generated bindings, and what the Kotlin and Swift tests run against.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::run::{cargo, command, copy, empty, quietly, root, run, target, write};
use crate::{suites, tools};

pub fn folder() -> PathBuf {
    target().join("sdk")
}

pub fn library_name() -> String {
    format!("{DLL_PREFIX}evenstep_ffi{DLL_SUFFIX}")
}

/// The library that tests load, once [`generate`] has run.
pub fn test_library() -> PathBuf {
    target().join("debug").join(library_name())
}

pub fn kotlin_source() -> PathBuf {
    folder().join("kotlin/org/evenstep/evenstep_ffi.kt")
}

pub fn swift_source() -> PathBuf {
    root().join("bindings/swift/Sources/Evenstep/Generated/Evenstep.swift")
}

/// Builds the library for tests, and generates the bindings from it: a stripped one cannot be read.
pub fn generate() -> Result<()> {
    // With the examples, the features are those of `cargo test`, whose build is then reused.
    run(&mut cargo("build --workspace --lib --bins --examples --locked"))?;
    generate_from(&test_library())
}

/// Builds the generator in the cache. It is slow to build and seldom changes.
pub fn generator() -> Result<PathBuf> {
    let built = tools::cache()?.join("bindgen");
    let mut build = cargo("build --locked --manifest-path xtask/bindgen/Cargo.toml --target-dir");
    quietly(build.arg(&built))?;
    Ok(built.join("debug/evenstep-bindgen"))
}

fn generate_from(library: &Path) -> Result<()> {
    let out = empty(folder().join("generated"))?;
    let args = "generate --config uniffi.toml --no-format -l kotlin -l swift --out-dir";
    run(command(generator()?, args).arg(&out).arg(library))?;
    let kotlin = std::fs::read_to_string(out.join("org/evenstep/evenstep_ffi.kt"))?;
    write(&kotlin_source(), discourage_unlisted(&kotlin)?)?;
    copy(&out.join("Evenstep.swift"), &swift_source())?;
    let module = root().join("bindings/swift/Sources/EvenstepFFI");
    copy(&out.join("EvenstepFFI.h"), &module.join("EvenstepFFI.h"))?;
    let map = "module EvenstepFFI {\n    header \"EvenstepFFI.h\"\n    export *\n}\n";
    write(&module.join("module.modulemap"), map)
}

/// Makes Kotlin warn about a `when` that names the placeholder case, and so has no `else`.
fn discourage_unlisted(kotlin: &str) -> Result<String> {
    let warning = "@Deprecated(\"Use `else`: a later release may add cases.\")";
    let marked = kotlin
        .replace("    UNLISTED;", &format!("    {warning} UNLISTED;"))
        .replace("    object Unlisted ", &format!("    {warning} object Unlisted "))
        .replacen("@file:Suppress(", "@file:Suppress(\"DEPRECATION\", ", 1);
    ensure!(marked.contains(") UNLISTED;"), "the generated Kotlin has changed its form");
    Ok(marked)
}

/// What a suite finds in `EVENSTEP_FIXTURES`, and a fake BlueZ on a private bus.
pub struct Fixtures {
    folder: PathBuf,
    bluez: Option<(Child, String)>,
}

impl Fixtures {
    /// Call it after [`generate`].
    pub fn new() -> Result<Fixtures> {
        let folder = empty(folder().join("fixtures"))?;
        let evenstep =
            |args| quietly(command(target().join("debug/evenstep"), args).current_dir(&folder));
        evenstep("simulate --device orphe --minutes 1 --loss 0.05 -o walk.trace")?;
        write(&folder.join("walk.json"), evenstep("replay walk.trace --json")?)?;
        let model = root().join("core/tests/research/fixtures/force-model-1-windowed.json");
        copy(&model, &folder.join("force-model.json"))?;
        let bluez = match suites::dbus() {
            Ok(()) => Some(start_bluez()?),
            Err(error) => {
                println!("the test through btleplug is skipped: {error}");
                None
            }
        };
        Ok(Fixtures { folder, bluez })
    }

    /// Tests use the system's radio only where `EVENSTEP_FAKE_BLUEZ` says that it is the fake.
    pub fn give_to(&self, command: &mut Command) {
        command.env("EVENSTEP_FIXTURES", &self.folder).env_remove("EVENSTEP_FAKE_BLUEZ");
        if let Some((_, address)) = &self.bluez {
            command.env("DBUS_SYSTEM_BUS_ADDRESS", address).env("EVENSTEP_FAKE_BLUEZ", address);
        }
    }
}

fn start_bluez() -> Result<(Child, String)> {
    let mut fake = command(target().join("debug/examples/fake_bluez"), "");
    // The Swift chroot shares /tmp.
    let mut child =
        fake.env("TMPDIR", "/tmp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let printed = child.stdout.take().and_then(|out| BufReader::new(out).lines().next());
    Ok((child, printed.context("the fake BlueZ did not start")??))
}

impl Drop for Fixtures {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        self.bluez.as_mut().map(|(child, _)| child.wait());
    }
}

#[cfg(test)]
mod tests {
    use super::root;

    #[test]
    fn the_hosted_workflow_pins_the_wrappers_gradle() {
        let read = |path: &str| std::fs::read_to_string(root().join(path)).unwrap();
        let workflow = read(".github/workflows/ci.yml");
        let pinned = workflow.split_once("gradle-version: ").unwrap().1.lines().next().unwrap();
        let wrapper = read("android-demo/gradle/wrapper/gradle-wrapper.properties");
        assert!(wrapper.contains(&format!("gradle-{pinned}-bin")));
    }

    #[test]
    fn the_manual_shows_the_quick_starts_that_the_tests_run() {
        let read = |path: &str| std::fs::read_to_string(root().join(path)).unwrap();
        for (page, source, start) in [
            ("kotlin", "kotlin/src/test/kotlin/quickstart/QuickStart.kt", "suspend fun"),
            ("swift", "swift/Tests/EvenstepTests/QuickStart.swift", "func"),
        ] {
            let source = read(&format!("bindings/{source}"));
            let code = &source[source.find(start).unwrap()..];
            assert!(read(&format!("docs/sdk-{page}.md")).contains(code), "{page}");
        }
    }
}
