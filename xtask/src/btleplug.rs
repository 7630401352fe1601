//! btleplug's Java half, from the very crate that the library is built with, and with our patch.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::run::{cargo, command, copy, empty, quietly, root, sources};
use crate::{kotlin, sdk, tools};

const PATCH: &str = "bindings/kotlin/src/android/btleplug.patch";
const JAVA: &str = "src/droidplug/java/src/main/java";
const PATCHED_PACKAGE: &str = "com/nonpolynomial/btleplug/android/impl";

pub fn set_up() -> Result<()> {
    tools::need("patch", "patch")?;
    kotlin::set_up()
}

/// Where Cargo has unpacked the crate.
pub fn folder() -> Result<PathBuf> {
    let list = "metadata --locked --format-version 1 --filter-platform aarch64-linux-android";
    let metadata = quietly(&mut cargo(list))?;
    let mut folders = (metadata.split("\"manifest_path\":\"").skip(1))
        .filter_map(|rest| Path::new(rest.split('"').next()?).parent());
    let found = folders.find(|folder| folder.join(JAVA).is_dir());
    found.map(Path::to_owned).context("btleplug's Java sources were not found")
}

/// Patches and compiles the Java, and gives the folder of its classes.
pub fn classes() -> Result<PathBuf> {
    set_up()?;
    let (original, java) = (folder()?.join(JAVA), empty(sdk::folder().join("btleplug-java"))?);
    for file in sources(&original, &["java"])? {
        copy(&file, &java.join(file.strip_prefix(&original)?))?;
    }
    let mut patch = command("patch", "--batch --forward --fuzz=0 -p0 --input");
    quietly(patch.arg(root().join(PATCH)).current_dir(java.join(PATCHED_PACKAGE)))
        .with_context(|| format!("{PATCH} no longer fits btleplug: bring it up to date"))?;
    let classes = empty(sdk::folder().join("btleplug"))?;
    let mut javac = command("javac", "--release 11 -nowarn -proc:none -classpath");
    javac.arg(kotlin::android_api()?).arg("-d").arg(&classes).args(sources(&java, &["java"])?);
    quietly(&mut javac)?;
    Ok(classes)
}
