//! The Kotlin half, built by Maven.

use std::env::consts::{ARCH, OS};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::run::{command, copy, quietly, root, run};
use crate::sdk::{self, Fixtures};
use crate::suites::Count;
use crate::tools;

fn need_maven() -> Result<()> {
    tools::need("javac", "default-jdk-headless")?;
    tools::need("mvn", "maven")
}

pub fn set_up() -> Result<()> {
    need_maven()?;
    android_api().and(sdk::generator()).map(drop)
}

/// Maven in this folder of the checkout. Its pom gets `sdk.dir`.
pub fn maven(folder: &str, args: &str) -> Command {
    let mut maven = command("mvn", "--batch-mode --no-transfer-progress -Dstyle.color=never");
    maven.args(args.split_whitespace()).arg(format!("-Dsdk.dir={}", sdk::folder().display()));
    // These builds are short, and the JVM's second compiler costs them more than it saves.
    let options = std::env::var("MAVEN_OPTS").unwrap_or_default();
    maven.env("MAVEN_OPTS", format!("-XX:TieredStopAtLevel=1 -XX:+UseSerialGC {options}"));
    maven.current_dir(root().join(folder));
    maven
}

/// One jar from Maven's repository, given as `group:artifact:version[:jar:classifier]`.
pub fn jar(coordinates: &str) -> Result<PathBuf> {
    let folder = tools::once(&coordinates.replace(':', "_"), |folder| {
        need_maven()?;
        // Maven's local repository is not safe for two downloads at once.
        let _lock = tools::lock("maven")?;
        let mut fetch = maven("", "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy");
        fetch.arg(format!("-Dartifact={coordinates}"));
        quietly(fetch.arg(format!("-DoutputDirectory={}", folder.display()))).map(drop)
    })?;
    Ok(crate::run::sources(&folder, &["jar"])?.pop().unwrap_or(folder))
}

pub fn ktlint() -> Result<PathBuf> {
    jar("com.pinterest.ktlint:ktlint-cli:1.8.0:jar:all")
}

pub fn android_api() -> Result<PathBuf> {
    jar("org.robolectric:android-all:14-robolectric-10818077")
}

/// Puts a library where JNA finds it in the jar.
pub fn bundle(library: &Path) -> Result<()> {
    let platform = format!("{}-{}", OS.replace("macos", "darwin"), ARCH.replace('_', "-"));
    copy(library, &sdk::folder().join("resources").join(platform).join(sdk::library_name()))
}

/// Builds the jar with the tests' library, for an app's tests to depend on, and gives its path.
pub fn test_jar() -> Result<PathBuf> {
    sdk::generate()?;
    bundle(&sdk::test_library())?;
    build_jar()
}

/// Compiles the Kotlin only if it has changed, which Maven would not notice by itself.
pub fn build_jar() -> Result<PathBuf> {
    let (folder, modified) =
        (sdk::folder().join("maven"), |path: &Path| path.metadata()?.modified());
    let mut inputs = crate::run::sources(&root().join("bindings/kotlin"), &["kt", "xml"])?;
    inputs.retain(|path| !path.starts_with(root().join("bindings/kotlin/src/test")));
    inputs.push(sdk::kotlin_source());
    let stamp = folder.join("compiled");
    let compiled = modified(&stamp).ok();
    if inputs.iter().any(|input| modified(input).ok() > compiled) {
        crate::run::empty(folder.clone())?;
        run(&mut maven("bindings/kotlin", "--quiet kotlin:compile@compile"))?;
        std::fs::File::create(stamp)?;
    }
    run(&mut maven("bindings/kotlin", "--quiet resources:resources jar:jar"))?;
    Ok(folder.join(format!("evenstep-jvm-{}.jar", env!("CARGO_PKG_VERSION"))))
}

/// Reads Surefire's last line, such as `Tests run: 9, Failures: 1, Errors: 0, Skipped: 0`.
pub fn count_junit(output: &str) -> Count {
    let line = output.lines().rfind(|line| line.contains("Tests run: ")).unwrap_or_default();
    let number = |label: &str| {
        let digits = line.split_once(label)?.1.split(|c: char| !c.is_ascii_digit()).next()?;
        digits.parse::<u32>().ok()
    };
    let [run, failures, errors, skipped] =
        ["Tests run: ", "Failures: ", "Errors: ", "Skipped: "].map(|l| number(l).unwrap_or(0));
    Count {
        passed: run.saturating_sub(failures + errors + skipped),
        failed: failures + errors,
        skipped,
    }
}

pub fn test() -> Result<Count> {
    test_jar()?;
    let fixtures = Fixtures::new()?;
    crate::run::empty(sdk::folder().join("maven/test-classes"))?;
    let mut tests = maven("bindings/kotlin", "kotlin:test-compile@test-compile surefire:test");
    fixtures.give_to(&mut tests);
    Count::of(&mut tests, count_junit)
}
