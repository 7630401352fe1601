//! Links the Android app's manifest and resources with aapt2, and reads the result back.

use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::run::{empty, quietly, root, write};
use crate::suites::Count;
use crate::{sdk, swift, tools};

const PACKAGE: &str = "org.evenstep.demo";
const FRAMEWORK: &str = "/usr/share/android-framework-res/framework-res.apk";

/// What a walk with the phone locked depends on, as aapt2 prints it.
const REQUIRED: &[&str] = &[
    "\"android.permission.BLUETOOTH_SCAN\"",
    "\"android.permission.BLUETOOTH_CONNECT\"",
    "\"android.permission.ACCESS_FINE_LOCATION\"",
    "\"android.permission.FOREGROUND_SERVICE\"",
    "\"android.permission.FOREGROUND_SERVICE_CONNECTED_DEVICE\"",
    "\"android.permission.POST_NOTIFICATIONS\"",
    "\"android.permission.VIBRATE\"",
    "\"android.permission.WAKE_LOCK\"",
    // connectedDevice
    "foregroundServiceType(0x01010599)=0x00000010",
    "dataExtractionRules(",
    "fullBackupContent(",
];

/// Debian 12's aapt2 knows only Android 10, so this runs beside Swift, in Debian 13.
fn tool(line: &str) -> Result<Command> {
    swift::tool(root(), line)
}

pub fn set_up() -> Result<()> {
    if quietly(tool("test -f")?.arg(FRAMEWORK)).is_err() {
        ensure!(tools::can_install(), "install aapt and android-framework-res, 14 or later");
        let _lock = tools::apt()?;
        quietly(&mut tool("apt-get update -qq")?)?;
        let install = "env PATH=/usr/sbin:/usr/bin DEBIAN_FRONTEND=noninteractive apt-get install";
        let packages = "-y -qq --no-install-recommends aapt android-framework-res";
        quietly(&mut tool(&format!("{install} {packages}"))?)?;
    }
    Ok(())
}

/// The app's manifest as Gradle would complete it: with its package, and the SDK's permissions.
fn merged() -> Result<String> {
    let read = |path| std::fs::read_to_string(root().join(path));
    let library = read("bindings/kotlin/src/android/AndroidManifest.xml")?;
    let uses: String = library.lines().filter(|line| line.contains("<uses-")).collect();
    let app = read("android-demo/app/src/main/AndroidManifest.xml")?;
    Ok(app
        .replace("${applicationId}", PACKAGE)
        .replacen("<manifest ", &format!("<manifest package=\"{PACKAGE}\" "), 1)
        .replacen("<uses-permission ", &format!("{uses}<uses-permission "), 1))
}

pub fn check() -> Result<Count> {
    let (app, out) =
        (root().join("android-demo/app/src/main"), empty(sdk::folder().join("aapt2"))?);
    let [manifest, resources, apk] =
        ["AndroidManifest.xml", "resources.zip", "app.apk"].map(|name| out.join(name));
    let text = merged()?;
    write(&manifest, &text)?;
    quietly(tool("aapt2 compile --dir")?.arg(app.join("res")).arg("-o").arg(&resources))?;
    let mut link = tool(&format!("aapt2 link -I {FRAMEWORK} --manifest"))?;
    quietly(link.arg(&manifest).arg("-o").arg(&apk).arg(&resources))?;
    let linked = quietly(tool("aapt2 dump xmltree --file AndroidManifest.xml")?.arg(&apk))?;
    for required in REQUIRED {
        ensure!(linked.contains(required), "the manifest lacks {required}");
    }
    ensure!(!linked.contains("permission.INTERNET"), "the app must not reach the internet");
    for rest in text.split("android:name=\".").skip(1) {
        let class = rest.split('"').next().context("a name has no end")?;
        let source = format!("kotlin/{PACKAGE}.{class}").replace('.', "/") + ".kt";
        ensure!(app.join(source).exists(), "the manifest names {class}, which does not exist");
    }
    Ok(Count::all_passed(1))
}
