//! Compiles the whole Android app, and runs its service, permissions and sound under Robolectric.

use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::kotlin;
use crate::run::{command, quietly, sources};
use crate::suites::Count;

/// What MainActivity needs. Maven can neither follow androidx's version ranges nor open an AAR, so
/// each is named.
const TO_COMPILE: &[&str] = &[
    "androidx.activity:activity:1.9.3:aar",
    "androidx.activity:activity-compose:1.9.3:aar",
    "androidx.core:core:1.13.0:aar",
    "androidx.lifecycle:lifecycle-common:2.6.1",
    "androidx.lifecycle:lifecycle-viewmodel:2.6.1:aar",
    "androidx.savedstate:savedstate:1.2.1:aar",
];
/// Robolectric's own classes need Android 15's to load, though the tests run on Android 14's.
const TO_RUN: &[&str] = &[
    "androidx.test:monitor:1.8.0:aar",
    "androidx.test.espresso:espresso-idling-resource:3.7.0:aar",
    "org.robolectric:android-all:15-robolectric-12650502",
];

/// A jar, or the classes inside an AAR.
fn classes(coordinates: &str) -> Result<PathBuf> {
    let fetched = kotlin::jar(coordinates)
        .context("androidx is in Google's Maven repository: add that to Maven's settings.xml")?;
    if fetched.is_file() {
        return Ok(fetched);
    }
    let archives = sources(&fetched, &["aar"])?;
    quietly(
        command("jar", "--extract --file").args(archives).arg("classes.jar").current_dir(&fetched),
    )?;
    Ok(fetched.join("classes.jar"))
}

fn joined(libraries: &[&str], separator: &str) -> Result<String> {
    let paths = libraries.iter().map(|one| Ok(classes(one)?.display().to_string()));
    Ok(paths.collect::<Result<Vec<_>>>()?.join(separator))
}

pub fn set_up() -> Result<()> {
    kotlin::set_up()?;
    TO_COMPILE.iter().chain(TO_RUN).try_for_each(|one| classes(one).map(drop))
}

pub fn test() -> Result<Count> {
    kotlin::test_jar()?;
    let android = kotlin::android_api()?;
    let mut tests = kotlin::maven("android-demo/desktop", "-P service antrun:run surefire:test");
    tests.arg(format!("-Dandroid.dir={}", android.parent().context("no folder")?.display()));
    tests.arg(format!("-Dcompile.jars={}", joined(TO_COMPILE, ":")?));
    tests.arg(format!("-Drun.jars={}", joined(TO_RUN, ",")?));
    Count::of(&mut tests, kotlin::count_junit)
}
