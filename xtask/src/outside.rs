//! The packages, used from outside the checkout as a newcomer would use them.

use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::run::{cargo, command, copy, empty, quietly, root, run, target};
use crate::suites::Count;
use crate::{kotlin, package, tools};

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Runs the quick start in a project that knows only the jar, and builds the AAR's classes.
pub fn jar() -> Result<Count> {
    let jar = package::jvm()?;
    let project = empty(tools::cache()?.join("scratch-jar"))?;
    let kotlin = root().join("bindings/kotlin");
    copy(&kotlin.join("scratch/pom.xml"), &project.join("pom.xml"))?;
    copy(&kotlin.join("scratch/Main.kt"), &project.join("src/Main.kt"))?;
    copy(
        &kotlin.join("src/test/kotlin/quickstart/QuickStart.kt"),
        &project.join("src/QuickStart.kt"),
    )?;
    let mut install = kotlin::maven("bindings/kotlin", "install:install-file");
    install.arg(format!("-Dfile={}", jar.display()));
    quietly(install.arg(format!("-DpomFile={}", jar.with_extension("pom").display())))?;
    let mut start = kotlin::maven("", "--quiet kotlin:compile exec:java");
    let printed = quietly(start.current_dir(project))?;
    print!("{printed}");
    ensure!(printed.contains("steps"), "the quick start did not reach its result");

    let classes = package::android_classes()?.join("classes.jar");
    let listed = quietly(command("jar", "--list --file").arg(classes))?;
    for class in ["org/evenstep/Btleplug", "com/nonpolynomial/btleplug/android/impl/Adapter"] {
        ensure!(listed.contains(&format!("{class}.class")), "the AAR lacks {class}");
    }
    Ok(Count::all_passed(2))
}

/// Installs the command from `cargo package` output and from the last commit, and runs its demo.
pub fn install() -> Result<Count> {
    let folder = empty(tools::cache()?.join("scratch-install"))?;
    run(&mut cargo("package -p evenstep-core -p evenstep-cli --no-verify --allow-dirty"))?;
    for name in ["core", "cli"] {
        let archive = target().join(format!("package/evenstep-{name}-{VERSION}.crate"));
        run(command("tar", "-xzf").arg(archive).current_dir(&folder))?;
    }
    // The core is not in a registry yet, so its package stands in.
    let core = folder.join(format!("evenstep-core-{VERSION}"));
    let mut packaged = cargo(&format!("install --path evenstep-cli-{VERSION} --config"));
    packaged.arg(format!("patch.crates-io.evenstep-core.path='{}'", core.display()));
    install_and_run(packaged, &folder, "packaged")?;
    let mut cloned = cargo("install evenstep-cli --locked --git");
    cloned.arg(format!("file://{}", root().display()));
    install_and_run(cloned, &folder, "cloned")?;
    Ok(Count::all_passed(2))
}

fn install_and_run(mut install: Command, folder: &Path, name: &str) -> Result<()> {
    // With the checkout's profile and build folder, most dependencies are not built again.
    install.args(["--debug", "--root", name, "--target-dir"]).arg(target());
    install.env("CARGO_PROFILE_DEV_OPT_LEVEL", "1").env("CARGO_PROFILE_DEV_DEBUG", "false");
    run(install.current_dir(folder))?;
    let printed =
        quietly(command(folder.join(name).join("bin/evenstep"), "demo").current_dir(folder))?;
    ensure!(printed.to_lowercase().contains("steps"), "the demo printed no result:\n{printed}");
    Ok(())
}
